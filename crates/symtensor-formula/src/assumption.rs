//! How ambiguous text was read.

use std::fmt;
use std::mem::discriminant;

use crate::error::quote;

/// A long formula would repeat itself, so only this many assumptions of one variant are kept.
const MAX_ALIKE: usize = 3;

/// The meaning given to text that could have another. `Display` gives a short phrase.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Assumption {
    /// Text that could be one name, or a function, was read as a product.
    #[non_exhaustive]
    Product {
        /// The text, such as `xy`.
        text: String,
        /// Its factors.
        factors: Vec<String>,
    },
    /// This name could be a product, and was read as one variable.
    OneVariable(String),
    /// This text, such as `pi` or `2e-3`, could hold a variable, and was read as a number.
    Number(String),
    /// The formula divides by this alone, and not by the factor after it, as in `1/2x`.
    Divisor(String),
    /// The coefficient of this monomial was taken as zero, though it is not known to be exactly so.
    /// Either it cancels to hundreds of bits, or the monomial has the wrong degree and it cancels
    /// to the rounding of floats.
    Zero(String),
    /// The exponent in this power is a whole number to within rounding, and was taken as one.
    WholePower(String),
}

impl Assumption {
    /// The assumption that `text` is the product of these `factors`.
    pub fn product(text: &str, factors: &[String]) -> Self {
        Self::Product { text: text.into(), factors: factors.into() }
    }
}

impl fmt::Display for Assumption {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Product { text, factors } => write!(f, "{text} is read as {}", factors.join("*")),
            Self::OneVariable(name) => write!(f, "{name} is one variable, not a product"),
            Self::Number(text) => write!(f, "{} is read as a number", quote(text)),
            Self::Zero(monomial) => {
                write!(f, "the coefficient of {monomial} cancels to rounding, and is taken as zero")
            }
            Self::WholePower(text) => {
                write!(f, "the exponent in {} is rounded to a whole number", quote(text))
            }
            Self::Divisor(text) => {
                write!(f, "the divisor is {} alone, without the factor after it", quote(text))
            }
        }
    }
}

/// Adds an assumption, unless the list already has it or has enough of its variant.
pub(crate) fn record(assumptions: &mut Vec<Assumption>, new: Assumption) {
    let alike = assumptions.iter().filter(|other| discriminant(*other) == discriminant(&new));
    if alike.count() < MAX_ALIKE && !assumptions.contains(&new) {
        assumptions.push(new);
    }
}
