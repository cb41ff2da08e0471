//! When a bound is near enough to the value found to prove it.

use beig_check::{Interval, Value};

use crate::result::Extreme;

/// Where terms cancel, the gap may be this share of the sum of their sizes.
const CANCELLING_GAP: f64 = 1e-8;
/// The work goes on until the gap is this share of that sum, which the solvers can often reach.
const WANTED_CANCELLING_GAP: f64 = 1e-10;
/// No bound can show the sign of a value below this share of that sum.
const SIGN_UNKNOWABLE: f64 = 64.0 * f64::EPSILON;

/// The best height, as the checker sees it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Found {
    pub value: Value,
    /// Where the form is exactly zero, the size that a gap is measured against. Otherwise 0.
    pub zero_scale: f64,
}

impl Found {
    /// A height that the extreme is at or above. It lies a little below the enclosure, so that the
    /// checker also confirms it where the tensors are stored otherwise and their terms are summed in
    /// another order.
    pub fn attained(self) -> f64 {
        let Interval { low, high, .. } = self.value.enclosure;
        low - 2.0 * (high - low)
    }

    /// The width of the interval that holds the extreme, if this height bounds it.
    pub fn gap(self, bound: f64) -> f64 {
        bound - self.attained()
    }

    /// The least size that the height can have.
    fn size(self) -> f64 {
        self.value.enclosure.low.max(-self.value.enclosure.high).max(0.0)
    }

    pub fn is_proved_by(self, bound: f64) -> bool {
        self.gap(bound) <= self.allowed_gap()
    }

    /// Whether the bound proves the value, but leaves it fewer digits of its own than a proof usually does.
    pub fn is_proved_only_by_cancelling(self, bound: f64) -> bool {
        self.is_proved_by(bound) && self.gap(bound) > Extreme::PROVED_GAP * self.size()
    }

    /// Whether rounding leaves the height as many digits as a proof gives.
    pub fn is_certain(self) -> bool {
        self.gap(self.value.enclosure.high) < Extreme::PROVED_GAP * self.size()
    }

    /// Whether a height that is certain is the better answer. It must exceed what this one is sure to
    /// attain, and also either all that this one may be, or zero, about which rounding errors scatter.
    pub fn yields_to(self, certain: f64) -> bool {
        certain - self.attained() > Extreme::PROVED_GAP * certain.abs()
            && certain > self.value.enclosure.high.min(0.0)
    }

    /// The widest gap that counts as a proof.
    pub fn allowed_gap(self) -> f64 {
        let relative = Extreme::PROVED_GAP * self.size().max(self.zero_scale);
        relative.max(CANCELLING_GAP * self.value.term_sizes)
    }

    /// The gap beyond which more work is pointless. It is narrower than the allowed one where terms
    /// cancel, so that the value gets digits of its own, and its sign is settled if it can be.
    pub fn wanted_gap(self) -> f64 {
        let (size, terms) = (self.size(), self.value.term_sizes);
        let wanted =
            (Extreme::PROVED_GAP * size).max(WANTED_CANCELLING_GAP * terms.max(self.zero_scale));
        if size > SIGN_UNKNOWABLE * terms { wanted.min(size) } else { wanted }
    }
}
