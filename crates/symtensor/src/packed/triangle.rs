//! Recognises an array of which only a triangle was filled in.

/// Watches where the nonzero entries of a row-major array lie.
pub(super) struct Triangle {
    order: usize,
    dim: usize,
    /// Whether every nonzero entry so far has a sorted index.
    is_upper: bool,
    /// Whether every nonzero entry so far has a reverse-sorted index.
    is_lower: bool,
}

impl Triangle {
    pub fn new(order: usize, dim: usize) -> Self {
        Self { order, dim, is_upper: true, is_lower: true }
    }

    /// Looks at the numbers from position `start` on. An ordinary array shows within its first rows
    /// that it is no triangle, and the rest is then not read.
    pub fn watch(&mut self, start: usize, numbers: &[f64]) {
        /// Runs of this many numbers are tested for zeros without branching.
        const RUN: usize = 64;
        for (first, run) in (start..).step_by(RUN).zip(numbers.chunks(RUN)) {
            if !self.is_upper && !self.is_lower {
                return;
            }
            if run.iter().fold(false, |any, &x| any | (x != 0.0)) {
                (first..).zip(run).filter(|(_, x)| **x != 0.0).for_each(|(at, _)| self.place(at));
            }
        }
    }

    fn place(&mut self, mut position: usize) {
        for _ in 1..self.order {
            let later = position % self.dim;
            position /= self.dim;
            let earlier = position % self.dim;
            self.is_upper &= earlier <= later;
            self.is_lower &= earlier >= later;
        }
    }

    /// Whether the entries lie on one side. A diagonal array is both upper and lower, and does not count.
    pub fn is_found(&self) -> bool {
        self.is_upper != self.is_lower
    }
}
