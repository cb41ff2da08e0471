//! Separates the expression from what surrounds it: a leading `f(x, y) =` and a trailing `;`.

use std::collections::HashSet;

use crate::error::{Error, quote};
use crate::source::Source;
use crate::tokens::{Kind, Token};

/// The `f(x, y)` before `=`, the `(x, y)` before `->`, or the `@(x, y)` of a MATLAB function handle.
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
    if let Some(arrow) = body.iter().position(|token| token.kind == Kind::Arrow)
        && head.arguments.is_empty()
        && let Some(found) = match body[..arrow] {
            [Token { kind: Kind::Name(name), start, .. }] => Some(vec![(&*names[name], start)]),
            ref list => arguments(list, names).filter(|(_, rest)| rest.is_empty()).map(|all| all.0),
        }
    {
        (head.arguments, body) = (found, &body[arrow + 1..]);
    }
    while let [rest @ .., Token { kind: Kind::End | Kind::Comma, .. }] = body {
        body = rest;
    }
    let mut seen = HashSet::new();
    match head.arguments.iter().find(|(name, _)| !seen.insert(*name)) {
        Some(&(name, at)) => Err(source.malformed(at, format!("{} is listed twice", quote(name)))),
        None => Ok((head, body)),
    }
}

type Arguments<'a> = Vec<(&'a str, usize)>;

/// The names in a list such as `(x, y)`, `[x_, y_]` or `[{x_, y_}]`, and the tokens after it.
fn arguments<'a>(tokens: &'a [Token], names: &'a [String]) -> Option<(Arguments<'a>, &'a [Token])> {
    let depth = tokens.iter().take_while(|token| matches!(token.kind, Kind::Open(_))).count();
    let (opening, mut rest) = tokens.split_at(depth);
    let has_patterns = opening.first()?.kind == Kind::Open(']');
    let mut list = Vec::new();
    loop {
        let [Token { kind: Kind::Name(name), start, .. }, after @ ..] = rest else { return None };
        let name = names[*name].as_str();
        list.push((name.strip_suffix('_').filter(|_| has_patterns).unwrap_or(name), *start));
        match after {
            [Token { kind: Kind::Comma, .. }, more @ ..] => rest = more,
            _ => {
                let (closing, after) = after.split_at_checked(depth)?;
                let mut pairs = opening.iter().rev().zip(closing).map(|(a, b)| (a.kind, b.kind));
                let matched =
                    pairs.all(|pair| matches!(pair, (Kind::Open(a), Kind::Close(b)) if a == b));
                return matched.then_some((list, after));
            }
        }
    }
}
