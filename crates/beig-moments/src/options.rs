//! What to look for, and for how long.

use beig_global::Which;

use crate::error::Error;

/// Which moment.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Order {
    /// The skewness, m₃ / m₂^(3/2).
    Third,
    /// The kurtosis, m₄ / m₂².
    #[default]
    Fourth,
}

impl Order {
    /// 3 or 4.
    pub fn number(self) -> usize {
        if self == Self::Third { 3 } else { 4 }
    }

    /// "skewness" or "kurtosis".
    pub fn name(self) -> &'static str {
        if self == Self::Third { "skewness" } else { "kurtosis" }
    }

    /// The definition, as a phrase.
    pub fn definition(self) -> &'static str {
        match self {
            Self::Third => "m3 / m2^(3/2), with divisor N",
            Self::Fourth => {
                "m4 / m2^2, with divisor N and not the excess, so a normal distribution has 3"
            }
        }
    }
}

impl TryFrom<usize> for Order {
    type Error = Error;

    fn try_from(order: usize) -> Result<Self, Error> {
        [Self::Third, Self::Fourth]
            .into_iter()
            .find(|one| one.number() == order)
            .ok_or(Error::Order(order))
    }
}

/// The settings of [`moments`](crate::moments). Values are checked when it begins.
#[derive(Debug, Clone, Default, PartialEq)]
#[must_use]
pub struct Options {
    pub(crate) order: Order,
    pub(crate) which: Which,
    pub(crate) num: Option<usize>,
    pub(crate) seconds: Option<f64>,
    pub(crate) seed: u64,
    pub(crate) threads: Option<usize>,
}

impl Options {
    /// The defaults: the largest kurtosis, by a fixed amount of work, on all cores.
    pub fn new() -> Self {
        Self::default()
    }

    /// The skewness or the kurtosis.
    pub fn order(self, order: Order) -> Self {
        Self { order, ..self }
    }

    /// The largest or the smallest.
    pub fn which(self, which: Which) -> Self {
        Self { which, ..self }
    }

    /// The number of directions. Each is the extreme among the combinations that are uncorrelated with
    /// those before it. Default: 1.
    pub fn num(self, num: usize) -> Self {
        Self { num: Some(num), ..self }
    }

    /// Works for this long in all, or until there are proofs, in place of a fixed amount.
    pub fn seconds(self, seconds: f64) -> Self {
        Self { seconds: Some(seconds), ..self }
    }

    /// The seed of the search. Default: 0.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The most threads to use. Default: the current rayon pool.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }
}
