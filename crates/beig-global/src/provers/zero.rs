//! The zero tensor, whose only eigenvalue is 0.

use beig_check::{Certificate, Evidence, is_zero};

use super::prover::{Cost, Prover};
use crate::error::Error;
use crate::work::Work;

pub(super) struct Zero;

impl Prover for Zero {
    fn cost(&self, _: &Work<'_>) -> Cost {
        Cost::Slight
    }

    fn applies(&self, work: &Work<'_>) -> bool {
        is_zero(work.a)
    }

    fn attempt(&self, work: &mut Work<'_>) -> Result<(), Error> {
        work.offer(Some(Certificate::new(work.end, 0.0, Evidence::Zero)));
        // Every vector is an eigenvector, but only a solve marks one as converged.
        work.try_start(&work.search().best.vector.clone()).map(drop)
    }
}
