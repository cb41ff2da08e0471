//! What a search looks for, and what it finds.

/// Which local extrema of each form are wanted.
#[derive(Debug, Clone, Copy)]
#[must_use]
pub struct Goal {
    /// The search maximises `sign` · A xᵐ.
    pub(crate) sign: f64,
    pub(crate) count: usize,
    pub(crate) tolerance: f64,
    /// The least value of `sign` · A xᵐ that is wanted.
    pub(crate) floor: f64,
    /// Whether rings and plateaus are left out. Otherwise a high one makes the search decline.
    pub(crate) strict_only: bool,
}

impl Goal {
    /// The `count` highest local maxima, each with a [residual](Extremum::residual) of at most
    /// `tolerance`. A count of 0 is taken as 1. A form that is not declined has at least one.
    pub fn maxima(count: usize, tolerance: f64) -> Self {
        let count = count.max(1);
        Self { sign: 1.0, count, tolerance, floor: f64::NEG_INFINITY, strict_only: false }
    }

    /// The same as [`maxima`](Self::maxima), for the lowest local minima.
    pub fn minima(count: usize, tolerance: f64) -> Self {
        Self { sign: -1.0, ..Self::maxima(count, tolerance) }
    }

    /// The `count` highest strict local maxima whose value is at least `threshold`. A form may have
    /// none: a ring or a plateau is not a peak, and is no reason to decline the form.
    ///
    /// This suits forms that are flat where they are low, such as fibre distributions. A low, sharp
    /// maximum on the flank of another is missed more often than by [`maxima`](Self::maxima).
    pub fn peaks(count: usize, tolerance: f64, threshold: f64) -> Self {
        Self { floor: threshold, strict_only: true, ..Self::maxima(count, tolerance) }
    }
}

/// A strict local maximum or minimum of A xᵐ on xᵀDx = 1.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Extremum {
    /// The value λ = A xᵐ.
    pub value: f64,
    /// The point x. For an even order, -x is the same extremum and is not listed.
    pub vector: [f64; 3],
    /// ‖A x^(m-1) - λ D x‖ in the norm of D⁻¹, divided by the larger of |λ| and half the range of the
    /// form's values.
    pub residual: f64,
    /// The number of climbs that led here.
    pub occurrences: usize,
    /// The number of Newton steps in the first of those climbs.
    pub steps: usize,
}
