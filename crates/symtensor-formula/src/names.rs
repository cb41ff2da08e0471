//! Decides what each name in a formula means, and puts the variables in order.

use std::collections::{HashMap, HashSet};

use crate::assumption::{Assumption, record};
use crate::error::{Error, ErrorKind, list, quote};
use crate::head::Head;
use crate::source::Source;
use crate::spelling::{
    factorings, indexed_letters, is_function, is_pi, is_sqrt, may_be_product, natural_key, pieces,
    stem_and_index,
};
use crate::tokens::{Kind, Token};

pub(crate) const LIST_THEM: &str = "list the variables, as in `f(x, y) = …`";

/// How to read letters such as `xy` that are not known to be variables of their own.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Joined {
    Name,
    Product,
}

pub(crate) struct Variables {
    /// The variables, in the order of the tensor's axes.
    pub names: Vec<String>,
    /// The head or the caller lists the variables, so that none is a guess.
    pub are_listed: bool,
    /// Those of `e` and `E` that are variables.
    pub exponent_letters: String,
    /// The factors that each written name stands for.
    meanings: Vec<Vec<Kind>>,
}

/// A name in the expression.
struct Use<'a> {
    id: usize,
    name: &'a str,
    /// The byte offset of its first occurrence.
    at: usize,
    /// Every occurrence is directly followed by an opening bracket, like a function call.
    called: bool,
    /// The names that it is a product of, or just itself.
    factors: Vec<&'a str>,
}

impl Variables {
    /// `written` holds the distinct names in the text. `given` is the caller's list of variables,
    /// whose order overrides that of the head's arguments.
    pub fn new(
        source: Source<'_>,
        written: &[String],
        head: &Head<'_>,
        body: &[Token],
        given: Option<&[String]>,
        joined: Joined,
        assumptions: &mut Vec<Assumption>,
    ) -> Result<Self, Error> {
        let mut uses = uses(written, body);
        let arguments = if is_vector(head, &uses) { &[][..] } else { &head.arguments };
        let own: Vec<&str> = arguments.iter().map(|&(name, _)| name).collect();
        let given: Option<Vec<&str>> = given.map(|names| names.iter().map(|n| &**n).collect());
        if let Some(given) = &given {
            check_given(source, given, arguments)?;
        }
        let listed = if own.is_empty() { given.as_deref() } else { Some(&own[..]) };
        let mut resolver = Resolver {
            source,
            listed,
            joined,
            known: listed.unwrap_or_default().iter().copied().collect(),
            assumptions,
        };
        // Short names are resolved first, so that `x` and `y` are known when `xy` is reached. Names
        // such as `x1x2` come before all others, because they split with nothing known.
        uses.sort_by_key(|used| (indexed_letters(used.name).is_none(), used.name.len()));
        for used in &mut uses {
            used.factors = resolver.factors(used)?;
        }
        uses.sort_by_key(|used| used.at);
        resolver.check_uses(&uses, head)?;
        resolver.check_exponents(body)?;

        let known = resolver.known;
        let order = given.clone().or(listed.map(<[_]>::to_vec)).unwrap_or_else(|| {
            let mut order: Vec<&str> = known.iter().copied().collect();
            order.sort_by_cached_key(|&name| (natural_key(name), name));
            order
        });
        let axes: HashMap<&str, u32> = order.iter().copied().zip(0..).collect();
        let meaning = |factor: &&str| match axes.get(factor).filter(|_| known.contains(factor)) {
            Some(&axis) => Kind::Variable(axis),
            None if is_pi(factor) => Kind::Pi,
            None => Kind::Sqrt,
        };
        let mut meanings = vec![Vec::new(); written.len()];
        for used in &uses {
            meanings[used.id] = used.factors.iter().map(meaning).collect();
        }
        Ok(Self {
            names: order.into_iter().map(String::from).collect(),
            are_listed: listed.is_some(),
            exponent_letters: ["e", "E"].into_iter().filter(|name| known.contains(name)).collect(),
            meanings,
        })
    }

    /// The axes whose product a written name stands for.
    pub fn axes(&self, id: usize) -> impl Iterator<Item = u32> {
        self.meanings[id].iter().filter_map(|kind| match *kind {
            Kind::Variable(axis) => Some(axis),
            _ => None,
        })
    }

    /// Replaces each name with its factors, so that the power in `xy^2` applies to `y` alone.
    pub fn substitute(&self, body: &[Token]) -> Vec<Token> {
        let mut tokens = Vec::with_capacity(body.len());
        for &token in body {
            match token.kind {
                Kind::Name(id) => {
                    tokens.extend(self.meanings[id].iter().enumerate().map(|(k, &kind)| Token {
                        kind,
                        starts_line: token.starts_line && k == 0,
                        ..token
                    }))
                }
                _ => tokens.push(token),
            }
        }
        tokens
    }
}

fn uses<'a>(written: &'a [String], body: &[Token]) -> Vec<Use<'a>> {
    let mut uses: Vec<Option<Use<'a>>> = written.iter().map(|_| None).collect();
    for (k, token) in body.iter().enumerate() {
        if let Kind::Name(id) = token.kind {
            let first =
                Use { id, name: &written[id], at: token.start, called: true, factors: Vec::new() };
            uses[id].get_or_insert(first).called &= body
                .get(k + 1)
                .is_some_and(|next| matches!(next.kind, Kind::Open(_)) && next.start == token.end);
        }
    }
    uses.into_iter().flatten().collect()
}

/// Whether the head's only argument is the vector of all variables, as in `f(x) = x[1] x[2]`.
fn is_vector(head: &Head<'_>, uses: &[Use<'_>]) -> bool {
    matches!(head.arguments[..], [(vector, _)] if uses.iter().all(|used| used.name != vector)
    && uses.iter().any(|used| {
        let first = indexed_letters(used.name).map_or(used.name, |factors| factors[0]);
        stem_and_index(first).0 == vector
    }))
}

/// Checks that the caller's variables are distinct, and include all of the head's arguments.
fn check_given(
    source: Source<'_>,
    given: &[&str],
    arguments: &[(&str, usize)],
) -> Result<(), Error> {
    let mut seen = HashSet::new();
    if let Some(name) = given.iter().find(|name| !seen.insert(**name)) {
        let message = format!("the variable {} is listed twice", quote(name));
        return Err(Error::new(ErrorKind::Malformed, message));
    }
    match arguments.iter().find(|(name, _)| !seen.contains(name)) {
        Some(&(name, at)) => Err(not_listed(source, name, at, given)),
        None => Ok(()),
    }
}

fn not_listed(source: Source<'_>, name: &str, at: usize, listed: &[&str]) -> Error {
    let message = format!("{} is not one of the variables ({})", quote(name), list(listed));
    source.error(ErrorKind::Shape, at, message)
}

struct Resolver<'a, 'n> {
    source: Source<'a>,
    /// The variables, if the head or the caller lists them. Otherwise any name may be one.
    listed: Option<&'a [&'a str]>,
    joined: Joined,
    /// The variables found so far.
    known: HashSet<&'a str>,
    assumptions: &'n mut Vec<Assumption>,
}

impl<'a> Resolver<'a, '_> {
    /// Splits a name into known variables, or else makes it a new variable.
    fn factors(&mut self, used: &Use<'a>) -> Result<Vec<&'a str>, Error> {
        let (name, stem) = (used.name, stem_and_index(used.name).0);
        let refuse = |message: String| Err(self.source.malformed(used.at, message));
        if self.known.contains(name) || is_sqrt(name) {
            return Ok(vec![name]);
        } else if is_pi(name) {
            self.assumptions.push(Assumption::Number(name.into()));
            return Ok(vec![name]);
        } else if is_function(name) || name.ends_with([')', ']']) && is_function(stem) {
            return refuse(format!(
                "{} is a function, and a form must be a polynomial; only `sqrt` of a number is read",
                quote(name)
            ));
        } else if ["nan", "inf", "infinity"].iter().any(|word| name.eq_ignore_ascii_case(word)) {
            let message = format!("{} is not a finite number", quote(name));
            return Err(self.source.error(ErrorKind::NotFinite, used.at, message));
        }
        let mut ways = factorings(name, &self.known);
        if let [first, second] = &ways[..] {
            let (first, second) = (first.join("*"), second.join("*"));
            return refuse(format!("{} may be {first} or {second}; write the `*`", quote(name)));
        }
        let factors = match (ways.pop(), self.listed) {
            (Some(factors), _) => factors,
            (None, Some(listed)) => return Err(not_listed(self.source, name, used.at, listed)),
            (None, None) if self.joined == Joined::Product && may_be_product(name) => pieces(name),
            (None, None) => indexed_letters(name).unwrap_or_else(|| vec![name]),
        };
        self.known.extend(&factors);
        Ok(factors)
    }

    /// Refuses each name that may have been meant another way, or records how it was read.
    fn check_uses(&mut self, uses: &[Use<'a>], head: &Head<'_>) -> Result<(), Error> {
        let not_called: HashSet<&str> = uses
            .iter()
            .filter(|used| !used.called || used.factors.len() > 1)
            .flat_map(|used| used.factors.iter().copied())
            .collect();
        let mut spellings = HashMap::new();
        for used in uses {
            let refuse = |message: String| Err(self.source.malformed(used.at, message));
            let (name, (stem, _)) = (used.name, stem_and_index(used.name));
            if used.factors.len() > 1 {
                let factors = used.factors.iter().map(|&factor| factor.into()).collect();
                record(self.assumptions, Assumption::Product { text: name.into(), factors });
            }
            if self.listed.is_some() {
                continue;
            }
            for &factor in &used.factors {
                let other = *spellings.entry(stem_and_index(factor)).or_insert(factor);
                if other != factor {
                    let (factor, other) = (quote(factor), quote(other));
                    return refuse(format!(
                        "{factor} may be another spelling of {other}; use one, or {LIST_THEM}"
                    ));
                }
            }
            if !self.known.contains(name) {
                continue;
            } else if head.name == Some(name) {
                return refuse(format!("{} is on both sides of `=`", quote(name)));
            } else if name.ends_with(')') && self.known.contains(stem) {
                let (name, stem) = (quote(name), quote(stem));
                return refuse(format!(
                    "{name} may be a variable or a multiple of {stem}; write the `*`, or {LIST_THEM}"
                ));
            } else if !not_called.contains(name) && stem.chars().count() > 1 {
                return refuse(format!(
                    "{} is not a known function; if it is a variable, write `*` after it",
                    quote(name)
                ));
            } else if !not_called.contains(name) {
                let (text, factors) = (format!("{name}(…)"), vec![name.into(), "(…)".into()]);
                record(self.assumptions, Assumption::Product { text, factors });
            } else if may_be_product(name) {
                record(self.assumptions, Assumption::OneVariable(name.into()));
            }
        }
        Ok(())
    }

    /// Refuses a number such as `2e1` or `2e-3` whose `e` may start a variable, or records that it
    /// was read as a number.
    fn check_exponents(&mut self, body: &[Token]) -> Result<(), Error> {
        let indexed: HashSet<&str> = self
            .known
            .iter()
            .filter_map(|name| name.split_at_checked(1))
            .filter(|(_, index)| index.starts_with(|c: char| c.is_ascii_digit()))
            .map(|(letter, _)| letter)
            .collect();
        for token in body.iter().filter(|token| matches!(token.kind, Kind::Number(_))) {
            let text = token.text(self.source);
            let Some(at) = text.find(['e', 'E']) else { continue };
            let (mantissa, letter) = (&text[..at], &text[at..=at]);
            let signed = !text[at + 1..].starts_with(|c: char| c.is_ascii_digit());
            let clashes =
                if signed { self.known.contains(letter) } else { indexed.contains(letter) };
            // In `(2e+3f)^2`, the text `2e+3` is probably the start of the sum 2e + 3f. That is not
            // so for `1e+3`, because nobody writes a coefficient of 1.
            let like_a_sum = !mantissa.contains('.')
                && mantissa != "1"
                && self.source.0[token.end..].starts_with(char::is_alphabetic);
            if clashes && (!signed || like_a_sum) {
                let message = format!(
                    "{} may be one number, or hold a variable; write `{mantissa}*{letter}…` for the \
                     variable, or the number without an exponent",
                    quote(text)
                );
                return Err(self.source.malformed(token.start, message));
            } else if clashes || like_a_sum {
                record(self.assumptions, Assumption::Number(text.into()));
            }
        }
        Ok(())
    }
}
