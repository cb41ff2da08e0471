//! What to look for, and for how long.

/// The settings of [`norm`](crate::norm). Values are checked when it begins.
#[derive(Debug, Clone, Default, PartialEq)]
#[must_use]
pub struct Options {
    pub(crate) complex: bool,
    pub(crate) seconds: Option<f64>,
    pub(crate) seed: u64,
    pub(crate) threads: Option<usize>,
}

impl Options {
    /// The defaults: vectors as real or complex as the array, by a fixed amount of work, on all cores.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes complex vectors for a real array too. They can give a larger norm.
    pub fn complex(self, complex: bool) -> Self {
        Self { complex, ..self }
    }

    /// Works for this long, or until there is a proof, in place of a fixed amount.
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
