//! Chooses the kernel, its memory and its share of the threads for each contraction.

use super::PackedTensor;
use super::batch::Batched;
use super::single::SingleTensor;
use crate::index::{advance_sorted, sorted_multiplicity};
use crate::kernel::{Form, GROUP, lanes, line, matrix, vector};
use crate::tensor::{EntryVisitor, SinglePrecision};
use crate::{Hints, Scratch, SymmetricTensor};

/// Tensors with more entries than this are read from memory, not from a cache.
const UNCACHED: usize = 1 << 22;

impl PackedTensor {
    fn form(&self, part: usize, parts: usize) -> Form<'_> {
        Form::part(&self.counts, &self.coefficients, part, parts)
    }

    fn batched(&self) -> Batched<'_, f64> {
        let Self { counts, coefficients, instruction_set, .. } = self;
        Batched { counts, coefficients, unit: 1.0, instruction_set: *instruction_set }
    }

    /// The number of parts for a contraction in which every part has its own work to do on all the
    /// monomials of this degree.
    fn part_count(&self, degree: usize, scratch: &Scratch) -> usize {
        scratch.part_count(self.corrections.len(), self.counts.all(degree))
    }

    /// Whether a batch can afford `work_len` numbers of working memory for each vector. At a high
    /// order, the memory for one vector is already larger than the tensor.
    fn affords_batch(&self, work_len: usize) -> bool {
        work_len * GROUP <= self.corrections.len().max(UNCACHED)
    }

    fn lines_use_lanes(&self) -> bool {
        self.order() > 2 && self.affords_batch(lanes::line::work_len(&self.counts))
    }

    fn vectors_use_lanes(&self) -> bool {
        self.affords_batch(lanes::vector::work_len(&self.counts))
    }

    fn matrices_use_lanes(&self) -> bool {
        self.order() > 2 && self.affords_batch(lanes::matrix::work_len(&self.counts))
    }

    fn check(&self, inputs: &[&[f64]], outs: &[&mut [f64]], out_len: usize) {
        assert_eq!(inputs.len(), outs.len(), "one output is needed for each input");
        assert!(inputs.iter().all(|x| x.len() == self.dim()), "an input has the wrong length");
        assert!(outs.iter().all(|out| out.len() == out_len), "an output has the wrong length");
    }
}

impl SymmetricTensor for PackedTensor {
    fn order(&self) -> usize {
        self.counts.order
    }

    fn dim(&self) -> usize {
        self.counts.dim
    }

    fn contract_vector(&self, x: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        self.check(&[x], &[out], self.dim());
        let parts = self.part_count(self.order() - 2, scratch);
        scratch.sum_parts(parts, vector::work_len(&self.counts), out, |part, out, work| {
            let form = self.form(part, parts);
            self.instruction_set.dispatch(vector::Kernel { form, x, out, work });
        });
    }

    fn contract_matrix(&self, x: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        self.check(&[x], &[out], self.dim() * self.dim());
        let parts = self.part_count(self.order() - 1, scratch).min(self.part_count(2, scratch));
        scratch.sum_parts(parts, matrix::work_len(&self.counts), out, |part, out, work| {
            let form = self.form(part, parts);
            self.instruction_set.dispatch(matrix::Kernel { form, x, out, work });
        });
    }

    fn contract_line(&self, x: &[f64], d: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        self.check(&[x], &[out], self.order() + 1);
        self.check(&[d], &[out], self.order() + 1);
        let parts = self.part_count(self.order() - 2, scratch);
        scratch.sum_parts(parts, line::work_len(&self.counts), out, |part, out, work| {
            let form = self.form(part, parts);
            self.instruction_set.dispatch(line::Kernel { form, x, d, out, work });
        });
    }

    fn contract_vector_batch(&self, xs: &[&[f64]], outs: &mut [&mut [f64]], scratch: &mut Scratch) {
        self.check(xs, outs, self.dim());
        if !self.vectors_use_lanes() {
            return xs.iter().zip(outs).for_each(|(x, out)| self.contract_vector(x, out, scratch));
        }
        self.batched().vectors(xs, outs, scratch);
    }

    fn contract_matrix_batch(&self, xs: &[&[f64]], outs: &mut [&mut [f64]], scratch: &mut Scratch) {
        self.check(xs, outs, self.dim() * self.dim());
        if !self.matrices_use_lanes() {
            return xs.iter().zip(outs).for_each(|(x, out)| self.contract_matrix(x, out, scratch));
        }
        self.batched().matrices(xs, outs, scratch);
    }

    fn contract_line_batch(
        &self,
        xs: &[&[f64]],
        ds: &[&[f64]],
        outs: &mut [&mut [f64]],
        scratch: &mut Scratch,
    ) {
        self.check(xs, outs, self.order() + 1);
        self.check(ds, outs, self.order() + 1);
        if !self.lines_use_lanes() {
            // Each line is one part, so that a batch gives the same bits with any scratch.
            return scratch.with(line::work_len(&self.counts), |work, _| {
                for ((x, d), out) in xs.iter().zip(ds).zip(outs) {
                    let form = self.form(0, 1);
                    self.instruction_set.dispatch(line::Kernel { form, x, d, out, work });
                }
            });
        }
        self.batched().lines(xs, ds, outs, scratch);
    }

    fn hints(&self) -> Hints {
        // For a matrix, a product with A x⁰ is just a pass over the entries.
        let matrix = self.order() == 2;
        let one_vector =
            [vector::work_len, matrix::work_len, line::work_len].map(|len| len(&self.counts));
        let in_lanes =
            [lanes::matrix::work_len, lanes::line::work_len].map(|len| len(&self.counts));
        let batch =
            GROUP * in_lanes.into_iter().filter(|&len| self.affords_batch(len)).fold(0, usize::max);
        Hints::default()
            // A contraction that is spread over threads has at least two parts, each with its own
            // memory.
            .scratch_bytes(2 * size_of::<f64>() * one_vector.into_iter().fold(batch, usize::max))
            .batches_vectors(!matrix && self.vectors_use_lanes())
            .batches_matrices(self.matrices_use_lanes())
            .batch_width(self.batched().width())
            .forms_matrix(!matrix || self.dim() <= 64)
    }

    fn single_precision(&self) -> Option<Box<dyn SinglePrecision>> {
        let has_lanes =
            self.vectors_use_lanes() && self.lines_use_lanes() && self.matrices_use_lanes();
        Some(Box::new(has_lanes.then(|| SingleTensor::new(&self.batched()))??))
    }

    fn diagonal_entries(&self) -> Option<Vec<f64>> {
        (0..self.dim()).map(|i| self.get(&vec![i; self.order()]).ok()).collect()
    }

    fn exact_form(&self) -> Option<&dyn crate::ExactForm> {
        self.exact_form.as_deref()
    }

    fn visit_entries(&self, visit: &mut EntryVisitor<'_>) -> bool {
        let mut index = vec![0; self.order()];
        for slot in (0..self.corrections.len()).rev() {
            if self.coefficients[slot] != 0.0
                && visit(&index, self.decode(slot, sorted_multiplicity(&index))).is_break()
            {
                break;
            }
            advance_sorted(&mut index, self.dim());
        }
        true
    }
}
