//! The interface between the driver and a way of proving.

use crate::error::Error;
use crate::work::Work;

/// The shares of a time budget by which the early attempts and the late ones end.
pub(super) const EARLY_SHARE: f64 = 0.6;
pub(super) const LATE_SHARE: f64 = 0.85;

/// What an attempt costs, which decides how much search comes before it.
pub(crate) enum Cost {
    /// It is tried before any search.
    Slight,
    /// It is worth a search of this many seconds on one core first.
    Moderate { search_seconds: f64 },
    /// It waits for the whole of the default search.
    High,
}

pub(crate) trait Prover {
    fn cost(&self, work: &Work<'_>) -> Cost;

    /// Whether an attempt could help, once the search that its cost asks for is done.
    fn applies(&self, work: &Work<'_>) -> bool;

    /// Offers `work` any checked certificate that it finds, and any vector that may beat the best.
    fn attempt(&self, work: &mut Work<'_>) -> Result<(), Error>;
}
