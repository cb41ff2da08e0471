//! A packed tensor in single precision: twice the lanes, and half the bytes.

use beig_linalg::{max_abs, prefer_huge_pages};

use super::batch::Batched;
use crate::index::Counts;
use crate::isa::InstructionSet;
use crate::scratch::Scratch;
use crate::single_matrix::SingleMatrix;
use crate::tensor::{Hints, Sealed, SinglePrecision, SymmetricTensor};

/// With fewer entries, a contraction is not where a solver spends its time.
const FEWEST_ENTRIES: usize = 2000;
/// At a higher order, the monomials of a unit vector come close to underflow in `f32`.
const HIGHEST_ORDER: usize = 12;
/// A coefficient this far below the largest adds nothing, and its products would be subnormal,
/// which some processors handle slowly.
const NEGLIGIBLE: f32 = 1e-15;

pub(super) struct SingleTensor {
    counts: Counts,
    coefficients: Vec<f32>,
    /// The largest coefficient, which the others are divided by.
    unit: f64,
    instruction_set: InstructionSet,
}

impl SingleTensor {
    /// Returns `None` if the copy would not be faster, or does not fit in memory.
    pub fn new(exact: &Batched<'_, f64>) -> Option<Self> {
        let Batched { counts, instruction_set, .. } = *exact;
        let is_useful = counts.all(counts.order) >= FEWEST_ENTRIES
            && counts.order <= HIGHEST_ORDER
            && instruction_set.lanes() > 1;
        let unit =
            is_useful.then(|| max_abs(exact.coefficients)).filter(|unit| unit.is_normal())?;
        let (mut coefficients, factor) = (Vec::new(), unit.recip());
        coefficients.try_reserve_exact(exact.coefficients.len()).ok()?;
        prefer_huge_pages(&mut coefficients);
        let narrow = exact.coefficients.iter().map(|c| (c * factor) as f32);
        coefficients.extend(narrow.map(|c| if c.abs() < NEGLIGIBLE { 0.0 } else { c }));
        Some(Self { counts: counts.clone(), coefficients, unit, instruction_set })
    }

    fn batched(&self) -> Batched<'_, f32> {
        let Self { ref counts, ref coefficients, unit, instruction_set } = *self;
        Batched { counts, coefficients, unit, instruction_set }
    }
}

impl SymmetricTensor for SingleTensor {
    fn order(&self) -> usize {
        self.counts.order
    }

    fn dim(&self) -> usize {
        self.counts.dim
    }

    fn contract_vector(&self, x: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        self.contract_vector_batch(&[x], &mut [out], scratch);
    }

    fn contract_matrix(&self, x: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        self.contract_matrix_batch(&[x], &mut [out], scratch);
    }

    fn contract_vector_batch(&self, xs: &[&[f64]], outs: &mut [&mut [f64]], scratch: &mut Scratch) {
        self.batched().vectors(xs, outs, scratch);
    }

    fn contract_matrix_batch(&self, xs: &[&[f64]], outs: &mut [&mut [f64]], scratch: &mut Scratch) {
        self.batched().matrices(xs, outs, scratch);
    }

    fn contract_line(&self, x: &[f64], d: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        self.contract_line_batch(&[x], &[d], &mut [out], scratch);
    }

    fn contract_line_batch(
        &self,
        xs: &[&[f64]],
        ds: &[&[f64]],
        outs: &mut [&mut [f64]],
        scratch: &mut Scratch,
    ) {
        self.batched().lines(xs, ds, outs, scratch);
    }

    fn hints(&self) -> Hints {
        let hints = Hints::default().batches_vectors(true).batches_matrices(true);
        hints.forms_matrix(true).batch_width(self.batched().width())
    }
}

impl Sealed for SingleTensor {}

impl SinglePrecision for SingleTensor {
    fn contract_single_matrices(
        &self,
        xs: &[&[f64]],
        outs: &mut [&mut SingleMatrix],
        scratch: &mut Scratch,
    ) {
        assert_eq!(xs.len(), outs.len(), "one output is needed for each input");
        assert!(xs.iter().all(|x| x.len() == self.dim()), "an input has the wrong length");
        assert!(outs.iter().all(|out| out.dim == self.dim()), "an output has the wrong dimension");
        self.batched().triangles(xs, outs, scratch, |triangles, outs| {
            SingleMatrix::write(&triangles, self.unit, self.instruction_set, outs);
        });
    }
}
