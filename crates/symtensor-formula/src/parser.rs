//! Expands a formula's tokens into a polynomial, by recursive descent.
//!
//! ```text
//! sum     = product {("+" | "-") product}
//! product = signed {("*" | "/") signed | power}
//! signed  = {"+" | "-"} power
//! power   = atom [superscript | "^" {"+" | "-"} atom]
//! atom    = number | variable | ["sqrt"] group | "\frac" group group | "\sqrt" group group
//! group   = "(" sum ")"
//! ```

use num_traits::{One, ToPrimitive};
use symtensor::MAX_ORDER;

use crate::assumption::{Assumption, record};
use crate::budget::{Budget, Excess, MAX_TERMS};
use crate::coefficient::Coefficient;
use crate::error::{Error, ErrorKind, quote};
use crate::polynomial::{Factor, Polynomial};
use crate::source::Source;
use crate::tokens::{Kind, Token, plain_number};

/// Brackets may nest this deep. That allows Horner's form at the highest degree, and keeps the
/// recursion well within a thread's stack.
const MAX_NESTING: usize = MAX_ORDER;

pub(crate) fn expand(
    source: Source<'_>,
    tokens: &[Token],
    assumptions: &mut Vec<Assumption>,
) -> Result<Polynomial, Error> {
    let budget = Budget::new(tokens.len());
    let mut parser = Parser { source, tokens, next: 0, depth: 0, budget, assumptions };
    let polynomial = parser.sum()?;
    match parser.peek() {
        None => Ok(polynomial),
        Some(token) => Err(parser.unexpected(token)),
    }
}

struct Parser<'a> {
    source: Source<'a>,
    tokens: &'a [Token],
    next: usize,
    depth: usize,
    budget: Budget,
    assumptions: &'a mut Vec<Assumption>,
}

impl Parser<'_> {
    fn peek(&self) -> Option<Token> {
        self.tokens.get(self.next).copied()
    }

    fn take(&mut self, wanted: impl Fn(Kind) -> bool) -> Option<Token> {
        self.peek().filter(|token| wanted(token.kind)).inspect(|_| self.next += 1)
    }

    /// The text from this token to the last one taken.
    fn since(&self, first: Token) -> &str {
        &self.source.0[first.start..self.tokens[self.next - 1].end]
    }

    fn sum(&mut self) -> Result<Polynomial, Error> {
        let mut sum = self.product()?;
        // The sign is only peeked at here, because `product` reads it as part of the next term.
        while let Some(sign) = self.peek().filter(|token| is_sign(token.kind)) {
            let term = self.product()?;
            sum.add(term, &mut self.budget).map_err(|excess| self.limit_error(excess, sign))?;
        }
        Ok(sum)
    }

    fn product(&mut self) -> Result<Polynomial, Error> {
        let mut product = self.signed(Self::power)?;
        // This holds the `/` token while the last factor was a divisor.
        let mut slash = None;
        while let Some(token) = self.peek() {
            let result = match token.kind {
                Kind::Over => {
                    self.next += 1;
                    let divisor = self.signed(Self::power)?;
                    product.times(&self.reciprocal(&divisor, token)?, &mut self.budget)
                }
                Kind::Times => {
                    self.next += 1;
                    product.times(&self.signed(Self::power)?, &mut self.budget)
                }
                Kind::Number(_)
                | Kind::Pi
                | Kind::Variable(_)
                | Kind::Sqrt
                | Kind::Root
                | Kind::Fraction
                | Kind::Open(_) => {
                    product.times(&self.implied_factor(token, slash)?, &mut self.budget)
                }
                _ => break,
            };
            product = result.map_err(|excess| self.limit_error(excess, token))?;
            slash = (token.kind == Kind::Over).then_some(token);
        }
        Ok(product)
    }

    fn reciprocal(&mut self, divisor: &Polynomial, slash: Token) -> Result<Polynomial, Error> {
        let divisor = divisor.constant();
        let message = match divisor.map(|d| d.power(&Coefficient::whole(-1), &mut self.budget)) {
            Some(Ok(value)) => return Ok(Polynomial::term(Vec::new(), value, slash.start)),
            Some(Err(Excess::Domain)) => "this divides by zero",
            Some(Err(excess)) => return Err(self.limit_error(excess, slash)),
            None => "this divides by a variable, and a form must be a polynomial",
        };
        Err(self.source.malformed(slash.start, message))
    }

    /// Reads a factor that has no `*` before it. `slash` is set if it follows a divisor.
    fn implied_factor(&mut self, first: Token, slash: Option<Token>) -> Result<Polynomial, Error> {
        let text = first.text(self.source);
        if first.starts_line {
            let message = "there is no operator between this line and the one before";
            return Err(self.source.malformed(first.start, message));
        } else if matches!(first.kind, Kind::Number(_)) {
            let message = format!("an operator is missing before {}", quote(text));
            return Err(self.source.malformed(first.start, message));
        }
        self.check_neighbours(first)?;
        let factor = self.power()?;
        if let Some(slash) = slash {
            let text = self.since(slash);
            // In a polynomial, `1/2x` can only mean x/2. But `1/2pi` may mean π/2 or 1/(2π).
            if factor.constant().is_some() {
                let message = format!(
                    "in {}, it is not clear where the divisor ends; add brackets",
                    quote(text)
                );
                return Err(self.source.malformed(slash.start, message));
            }
            let divisor = self.source.0[slash.end..first.start].trim().into();
            record(self.assumptions, Assumption::Divisor(divisor));
        }
        Ok(factor)
    }

    /// Refuses a factor that may be a part of the one before it: an index, or the ½ of 2½.
    fn check_neighbours(&mut self, first: Token) -> Result<(), Error> {
        use Kind::{Close, Fraction, Number, Open, Variable};
        let kind = |offset: usize| self.tokens.get(self.next - 1 + offset).map(|token| token.kind);
        let is_exponent = self.next > 1 && self.tokens[self.next - 2].kind == Kind::Caret;
        let message = match std::array::from_fn::<_, 8, _>(kind) {
            [
                Some(Variable(_) | Close(']')),
                Some(Open(']')),
                Some(Number(_)),
                Some(Close(_)),
                ..,
            ]
            | [
                Some(Variable(_) | Close(']')),
                Some(Open(']')),
                Some(Open(']')),
                Some(Number(_)),
                Some(Close(_)),
                ..,
            ] => {
                "this may be an index or a factor; put an index right after its name, as in \
                 `x[1]` or `x[1, 2]`, or write the `*`"
            }
            [
                Some(Number(_)),
                Some(Fraction),
                _,
                Some(Number(_)),
                Some(Close(_)),
                _,
                Some(Number(_)),
                Some(Close(_)),
            ] if !is_exponent => {
                "a number before a fraction may be added to it or multiply it; write `+` or `\\cdot`"
            }
            _ => return Ok(()),
        };
        Err(self.source.malformed(first.start, message))
    }

    fn signed(
        &mut self,
        operand: fn(&mut Self) -> Result<Polynomial, Error>,
    ) -> Result<Polynomial, Error> {
        let (mut negative, mut last) = (false, None::<Token>);
        while let Some(sign) = self.take(is_sign) {
            let minus = sign.kind == Kind::Minus;
            // Some typesetters repeat the sign where a line breaks.
            if minus && sign.starts_line && last.is_some_and(|last| last.kind == Kind::Minus) {
                let message = "a minus ends the line before and starts this one; keep one of them";
                return Err(self.source.malformed(sign.start, message));
            }
            (negative, last) = (negative != minus, Some(sign));
        }
        let value = operand(self)?;
        match last.filter(|_| negative) {
            Some(sign) => value.negated(&mut self.budget).map_err(|e| self.limit_error(e, sign)),
            None => Ok(value),
        }
    }

    fn power(&mut self) -> Result<Polynomial, Error> {
        let first = self.next;
        let base = self.atom()?;
        let Some(caret) = self.take(is_power) else { return Ok(base) };
        let exponent = match caret.kind {
            Kind::Superscript(exponent) => {
                let mut size =
                    Coefficient::decimal(&(exponent.abs() as u64).to_string(), exponent.abs());
                if exponent < 0.0 {
                    size.negate();
                }
                Some(size)
            }
            _ => self.signed(Self::atom)?.constant(),
        };
        if let Some(second) = self.take(is_power) {
            let message = "languages differ on a power of a power; add brackets";
            return Err(self.source.malformed(second.start, message));
        }
        self.raise(base, exponent, self.tokens[first])
    }

    /// Raises `base` to a power. `exponent` is `None` if it is not a constant.
    fn raise(
        &mut self,
        base: Polynomial,
        exponent: Option<Coefficient>,
        first: Token,
    ) -> Result<Polynomial, Error> {
        if let (Some(base), Some(exponent)) = (base.constant(), &exponent) {
            return match base.power(exponent, &mut self.budget) {
                Ok(value) => Ok(Polynomial::term(Vec::new(), value, first.start)),
                Err(Excess::Domain) => {
                    let text = quote(self.since(first));
                    let message = format!("{text} is not a finite real number");
                    Err(self.source.error(ErrorKind::NotFinite, first.start, message))
                }
                Err(excess) => Err(self.limit_error(excess, first)),
            };
        }
        let whole = exponent.and_then(|exponent| self.whole_exponent(&exponent, first));
        let Some(exponent) = whole.filter(|&whole| whole >= 0.0) else {
            let message = format!(
                "{} is not a polynomial: the power of a variable must be a whole number from 0 up",
                quote(self.since(first))
            );
            return Err(self.source.malformed(first.start, message));
        };
        base.power(exponent as usize, first.start, &mut self.budget)
            .map_err(|excess| self.limit_error(excess, first))
    }

    /// The whole number that the exponent of a variable is, or is meant as.
    fn whole_exponent(&mut self, exponent: &Coefficient, first: Token) -> Option<f64> {
        if let Ok(Some(exact)) = exponent.value.rational(&mut self.budget)
            && exact.denominator.is_one()
        {
            return exact.center.to_f64();
        }
        let nearest = exponent.as_float.whole()?;
        let text = self.since(first).into();
        record(self.assumptions, Assumption::WholePower(text));
        Some(nearest)
    }

    fn atom(&mut self) -> Result<Polynomial, Error> {
        let Some(token) = self.take(|_| true) else {
            let end = self.tokens.last().map_or(self.source.0.trim_end().len(), |last| last.end);
            return Err(self.source.malformed(end, "the formula ends where a term should be"));
        };
        match token.kind {
            Kind::Number(nearest) => {
                let value = Coefficient::decimal(&plain_number(token.text(self.source)), nearest);
                Ok(Polynomial::term(vec![], value, token.start))
            }
            Kind::Pi => Ok(Polynomial::term(vec![], Coefficient::pi(), token.start)),
            Kind::Variable(axis) => {
                let monomial = vec![Factor { axis, power: 1 }];
                Ok(Polynomial::term(monomial, Coefficient::whole(1), token.start))
            }
            Kind::Open(close) => self.bracketed(token, close),
            Kind::Sqrt => {
                let radicand = self.argument(token)?;
                self.raise(radicand, Some(Coefficient::half()), token)
            }
            Kind::Root => {
                let (degree, radicand) = (self.argument(token)?, self.argument(token)?);
                let exponent = self.reciprocal(&degree, token)?.constant();
                self.raise(radicand, exponent, token)
            }
            Kind::Fraction => {
                let (above, below) = (self.argument(token)?, self.argument(token)?);
                let quotient = above.times(&self.reciprocal(&below, token)?, &mut self.budget);
                quotient.map_err(|excess| self.limit_error(excess, token))
            }
            _ => {
                let message =
                    format!("a term is missing before {}", quote(token.text(self.source)));
                Err(self.source.malformed(token.start, message))
            }
        }
    }

    /// Reads an argument of a root or a fraction.
    fn argument(&mut self, function: Token) -> Result<Polynomial, Error> {
        if self.peek().is_some_and(|next| matches!(next.kind, Kind::Open(_))) {
            return self.atom();
        }
        let message = format!("`{}` needs brackets", function.text(self.source));
        Err(self.source.malformed(function.start, message))
    }

    fn bracketed(&mut self, open: Token, close: char) -> Result<Polynomial, Error> {
        if self.depth == MAX_NESTING {
            let message = format!("brackets are nested more than {MAX_NESTING} deep");
            return Err(self.source.error(ErrorKind::TooLarge, open.start, message));
        }
        self.depth += 1;
        let inside = self.sum()?;
        self.depth -= 1;
        match self.take(|_| true) {
            Some(token) if token.kind == Kind::Close(close) => Ok(inside),
            Some(token) => Err(self.unexpected(token)),
            None => Err(self.source.malformed(open.start, "this bracket is not closed")),
        }
    }

    /// The error for a token that is left over after a complete expression.
    fn unexpected(&self, token: Token) -> Error {
        let message = match token.kind {
            Kind::Close(_) => "this bracket does not match an open one",
            Kind::Comma => {
                "a comma cannot stand here; write numbers with a decimal point and no separators"
            }
            Kind::End | Kind::Equals => "there must be one formula, with nothing after it",
            Kind::Arrow => "an arrow may only follow the arguments, as in `f := (x, y) -> …`",
            _ => "`@` may only start a function handle, as in `f = @(x, y) …`",
        };
        self.source.malformed(token.start, message)
    }

    fn limit_error(&self, excess: Excess, token: Token) -> Error {
        let (kind, message) = match excess {
            Excess::Degree => {
                (ErrorKind::TooLarge, format!("the degree is limited to {MAX_ORDER}"))
            }
            Excess::Terms => (
                ErrorKind::TooLarge,
                format!("the formula is too large to expand: the limit is {MAX_TERMS} terms"),
            ),
            Excess::Work => (
                ErrorKind::TooLarge,
                "the formula takes too much arithmetic to expand: the limit is a few million products of short numbers, and fewer of long ones".into(),
            ),
            Excess::Overflow => (ErrorKind::NotFinite, "a coefficient overflows".into()),
            Excess::Underflow => (ErrorKind::NotFinite, "a coefficient underflows".into()),
            Excess::Domain => (ErrorKind::NotFinite, "a coefficient is not a real number".into()),
        };
        self.source.error(kind, token.start, message)
    }
}

fn is_sign(kind: Kind) -> bool {
    matches!(kind, Kind::Plus | Kind::Minus)
}

fn is_power(kind: Kind) -> bool {
    matches!(kind, Kind::Caret | Kind::Superscript(_))
}
