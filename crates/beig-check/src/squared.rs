//! A form over x ≥ 0, as a form of twice the order in y, where xᵢ = yᵢ².

use std::ops::ControlFlow;

use symtensor::{DiagonalTensor, EntryVisitor, Hints, Scratch, SymmetricTensor};

use crate::end::End;
use crate::entries::Entries;
use crate::interval::Interval;

/// The tensor whose form is A (y²)ᵐ.
///
/// Each entry that it lists is rounded toward one end of the spectrum. Every monomial in y is a square,
/// so a bound at that end for the listed entries also holds for A over x ≥ 0.
#[derive(Clone, Copy)]
pub struct Squared<'a> {
    a: &'a dyn SymmetricTensor,
    end: End,
}

impl<'a> Squared<'a> {
    /// The tensor of `a`, with its entries rounded toward this end.
    pub fn new(a: &'a dyn SymmetricTensor, end: End) -> Self {
        Self { a, end }
    }

    /// Σ yᵢ^(2m'), which is what the constraint Σ xᵢ^m' becomes.
    ///
    /// # Errors
    /// If twice the order is past the limit.
    pub fn constraint(b_order: usize, dim: usize) -> Result<DiagonalTensor, symtensor::Error> {
        DiagonalTensor::identity(2 * b_order, dim)
    }

    /// The entry at `doubled`, which is `index` with each variable twice.
    fn entry(&self, index: &[usize], doubled: &[usize], entry: f64) -> f64 {
        let coefficient = Interval::multiplicity(index) * Entries::Rounded.enclose(entry);
        let Interval { low, high } = coefficient * Interval::multiplicity(doubled).recip();
        if self.end == End::Largest { high } else { low }
    }

    /// Calls `work` with x = y², and with A x^(m-1).
    fn at(
        &self,
        y: &[f64],
        scratch: &mut Scratch,
        work: impl FnOnce(&[f64], &[f64], &mut Scratch),
    ) {
        scratch.with(2 * y.len(), |memory, scratch| {
            let (x, image) = memory.split_at_mut(y.len());
            x.iter_mut().zip(y).for_each(|(x, y)| *x = y * y);
            self.a.contract_vector(x, image, scratch);
            work(x, image, scratch);
        });
    }

    /// The weights of diag(A x^(m-1)) and of diag(y) A x^(m-2) diag(y) in this tensor's matrix.
    fn shares(&self) -> (f64, f64) {
        let first = ((self.order() - 1) as f64).recip();
        (first, 1.0 - first)
    }
}

impl SymmetricTensor for Squared<'_> {
    fn order(&self) -> usize {
        2 * self.a.order()
    }

    fn dim(&self) -> usize {
        self.a.dim()
    }

    fn contract_vector(&self, y: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        self.at(y, scratch, |_, image, _| (0..y.len()).for_each(|i| out[i] = y[i] * image[i]));
    }

    fn contract_product(&self, y: &[f64], v: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        let (first, second) = self.shares();
        self.at(y, scratch, |x, image, scratch| {
            scratch.with(y.len(), |w, scratch| {
                (0..y.len()).for_each(|i| w[i] = y[i] * v[i]);
                self.a.contract_product(x, w, out, scratch);
            });
            (0..y.len()).for_each(|i| out[i] = first * image[i] * v[i] + second * y[i] * out[i]);
        });
    }

    fn contract_matrix(&self, y: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        let (first, second) = self.shares();
        self.at(y, scratch, |x, image, scratch| {
            self.a.contract_matrix(x, out, scratch);
            for (i, row) in out.chunks_exact_mut(y.len()).enumerate() {
                row.iter_mut().zip(y).for_each(|(entry, other)| *entry *= second * (y[i] * other));
                row[i] += first * image[i];
            }
        });
    }

    fn hints(&self) -> Hints {
        let of_a = self.a.hints();
        // A search sizes its work by the listed entries, and factors list none.
        let factors = self.a.rank_one_terms().map(|(_, factors)| factors);
        let factors = factors.or_else(|| Some(self.a.tucker()?.factors()));
        Hints::default()
            .forms_matrix(of_a.forms_matrix)
            .scratch_bytes(of_a.scratch_bytes)
            .multiplications(factors.map_or(of_a.multiplications, <[f64]>::len))
    }

    fn diagonal_entries(&self) -> Option<Vec<f64>> {
        // These must equal the entries that are listed, so A must list its own.
        self.a.visit_entries(&mut |_, _| ControlFlow::Break(())).then_some(())?;
        let axis = vec![0; self.order()];
        let rounded = |entry| {
            if entry == 0.0 { 0.0 } else { self.entry(&axis[..self.a.order()], &axis, entry) }
        };
        Some(self.a.diagonal_entries()?.into_iter().map(rounded).collect())
    }

    fn visit_entries(&self, visit: &mut EntryVisitor<'_>) -> bool {
        let mut doubled = Vec::with_capacity(self.order());
        self.a.visit_entries(&mut |index, entry| {
            doubled.clear();
            doubled.extend(index.iter().flat_map(|&i| [i, i]));
            match self.entry(index, &doubled, entry) {
                0.0 => ControlFlow::Continue(()),
                rounded => visit(&doubled, rounded),
            }
        })
    }
}

impl std::fmt::Debug for Squared<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Squared")
            .field("order", &self.order())
            .field("end", &self.end)
            .finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use symtensor::{PackedTensor, SparseTensor, check_derivatives};

    use super::*;

    #[test]
    fn its_entries_lie_just_beyond_the_form_of_the_squares() {
        let a = PackedTensor::from_fn(3, 3, |i| (1.0 + (i[0] + 2 * i[1] + 5 * i[2]) as f64).sin())
            .unwrap();
        let (y, exact) = ([0.5, -2.0, 1.5], a.scalar_at(&[0.25, 4.0, 2.25]).unwrap());
        let [high, low] = [End::Largest, End::Smallest].map(|end| {
            let (squared, mut entries) = (Squared::new(&a, end), Vec::new());
            check_derivatives(&squared).unwrap();
            squared.visit_entries(&mut |index, entry| {
                entries.push((index.to_vec(), entry));
                ControlFlow::Continue(())
            });
            SparseTensor::from_entries(6, 3, entries).unwrap().scalar_at(&y).unwrap()
        });
        assert!(low < exact && exact < high && high - low < 1e-11);
    }
}
