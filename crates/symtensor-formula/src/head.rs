//! Separates the expression from what surrounds it: a leading `f(x, y) =` and a trailing `;`.

use std::collections::HashSet;

use crate::error::{Error, quote};
use crate::source::Source;
use crate::tokens::{Kind, Token};

/// The `f(x, y)` before `=`, or the `@(x, y)` of a MATLAB function handle.
#[derive(Default)]
pub(crate) struct Head<'a> {
    /// The name of the form.
    pub name: Option<&'a str>,
    /// Each argument, with its byte offset in the text.
    pub arguments: Vec<(&'a str, usize)>,
}

/// Returns the head, which may be empty, and the tokens of the expression.
pub(crate) fn split<'a>(
    source: Source<'_>,
    tokens: &'a [Token],
    names: &'a [String],
) -> Result<(Head<'a>, &'a [Token]), Error> {
    let (mut head, mut body) = (Head::default(), tokens);
    if let Some(equals) = tokens.iter().position(|token| token.kind == Kind::Equals) {
        let wrong = || {
            let message =
                "only a name, or a name and its arguments as in `f(x, y)`, may precede `=`";
            source.malformed(tokens[equals].start, message)
        };
        let [Token { kind: Kind::Name(name), .. }, list @ ..] = &tokens[..equals] else {
            return Err(wrong());
        };
        head.name = Some(&names[*name]);
        if !list.is_empty() {
            let whole = arguments(list, names).filter(|(_, rest)| rest.is_empty());
            head.arguments = whole.ok_or_else(wrong)?.0;
        }
        body = &tokens[equals + 1..];
    }
    if let [Token { kind: Kind::Handle, .. }, list @ ..] = body
        && head.arguments.is_empty()
        && let Some(found) = arguments(list, names)
    {
        (head.arguments, body) = found;
    }
    while let [rest @ .., Token { kind: Kind::Semicolon | Kind::Comma, .. }] = body {
        body = rest;
    }
    let mut seen = HashSet::new();
    match head.arguments.iter().find(|(name, _)| !seen.insert(*name)) {
        Some(&(name, at)) => Err(source.malformed(at, format!("{} is listed twice", quote(name)))),
        None => Ok((head, body)),
    }
}

type Arguments<'a> = Vec<(&'a str, usize)>;

/// The names in a list such as `(x, y)`, and the tokens after it.
fn arguments<'a>(tokens: &'a [Token], names: &'a [String]) -> Option<(Arguments<'a>, &'a [Token])> {
    let [Token { kind: Kind::Open(close), .. }, rest @ ..] = tokens else { return None };
    let (mut list, mut rest) = (Vec::new(), rest);
    loop {
        let [Token { kind: Kind::Name(name), start, .. }, next, after @ ..] = rest else {
            return None;
        };
        list.push((names[*name].as_str(), *start));
        match next.kind {
            Kind::Comma => rest = after,
            kind => return (kind == Kind::Close(*close)).then_some((list, after)),
        }
    }
}
