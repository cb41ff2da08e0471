//! One time budget and one progress bar for several calls of [`extreme`](crate::extreme).

use std::time::Instant;

use crate::error::Error;
use crate::options::Options;
use crate::progress::Progress;

/// A call keeps this part of an even share, though the work before it has overrun the budget.
const LEAST_SHARE: f64 = 0.25;

pub(crate) fn check_seconds(seconds: Option<f64>) -> Result<(), Error> {
    match seconds {
        Some(seconds) if !(seconds > 0.0 && seconds.is_finite()) => Err(Error::Seconds(seconds)),
        _ => Ok(()),
    }
}

/// The work of a question that reduces to a few extremes, such as the norm of an array.
#[derive(Debug, Clone, Copy)]
pub struct Budget {
    seconds: Option<f64>,
    began: Instant,
}

impl Budget {
    /// Starts the clock. Without `seconds`, each call does its default work.
    ///
    /// # Errors
    /// If the seconds are not positive and finite.
    pub fn new(seconds: Option<f64>) -> Result<Self, Error> {
        check_seconds(seconds)?;
        Ok(Self { seconds, began: Instant::now() })
    }

    /// Gives the next call its share of the time that is left, when `done` of `calls` are over.
    pub fn share(self, options: Options, done: usize, calls: usize) -> Options {
        let share = |seconds: f64| {
            let left = seconds - self.began.elapsed().as_secs_f64();
            (left / calls.saturating_sub(done).max(1) as f64)
                .max(LEAST_SHARE * seconds / calls as f64)
        };
        Options { seconds: self.seconds.map(share), ..options }
    }
}

impl Progress {
    /// The progress of the whole, from that of the call after `done` of `calls`.
    #[must_use]
    pub fn within(self, done: usize, calls: usize) -> Self {
        Self { fraction: (done as f64 + self.fraction) / calls as f64, ..self }
    }
}
