//! A tensor in other units, without a copy of its entries.

use symtensor::{Hints, Scratch, SymmetricTensor};

use crate::units::Units;

/// The form u ↦ A xᵐ, where x is u in the problem's own units.
pub(super) struct Rescaled<'a> {
    pub tensor: &'a dyn SymmetricTensor,
    pub units: &'a Units,
}

impl Rescaled<'_> {
    /// Turns a gradient with respect to x into one with respect to u.
    fn finish_vector(&self, out: &mut [f64]) {
        out.iter_mut().zip(&self.units.units).for_each(|(out, unit)| *out *= unit);
    }

    fn finish_matrix(&self, out: &mut [f64]) {
        for (row, &unit) in out.chunks_exact_mut(self.dim()).zip(&self.units.units) {
            self.finish_vector(row);
            beig_linalg::scale(unit, row);
        }
    }

    fn with_batch(&self, us: &[&[f64]], contract: impl FnOnce(&[&[f64]])) {
        let xs: Vec<Vec<f64>> = us.iter().map(|u| self.units.leave(u)).collect();
        contract(&xs.iter().map(Vec::as_slice).collect::<Vec<_>>());
    }
}

impl SymmetricTensor for Rescaled<'_> {
    fn order(&self) -> usize {
        self.tensor.order()
    }

    fn dim(&self) -> usize {
        self.tensor.dim()
    }

    fn contract_vector(&self, u: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        self.tensor.contract_vector(&self.units.leave(u), out, scratch);
        self.finish_vector(out);
    }

    fn contract_product(&self, u: &[f64], v: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        self.tensor.contract_product(&self.units.leave(u), &self.units.leave(v), out, scratch);
        self.finish_vector(out);
    }

    fn contract_matrix(&self, u: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        self.tensor.contract_matrix(&self.units.leave(u), out, scratch);
        self.finish_matrix(out);
    }

    fn contract_vector_batch(&self, us: &[&[f64]], outs: &mut [&mut [f64]], scratch: &mut Scratch) {
        self.with_batch(us, |xs| self.tensor.contract_vector_batch(xs, outs, scratch));
        outs.iter_mut().for_each(|out| self.finish_vector(out));
    }

    fn contract_matrix_batch(&self, us: &[&[f64]], outs: &mut [&mut [f64]], scratch: &mut Scratch) {
        self.with_batch(us, |xs| self.tensor.contract_matrix_batch(xs, outs, scratch));
        outs.iter_mut().for_each(|out| self.finish_matrix(out));
    }

    fn hints(&self) -> Hints {
        self.tensor.hints()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn is_the_form_in_other_units() {
        let (a, u) = (beig_gen::random_uniform(4, 3, 1).unwrap(), [0.3, -0.7, 1.1]);
        let units = Units { level: 1.0, units: vec![2.0, 0.5, 3.0] };
        let rescaled = Rescaled { tensor: &a, units: &units };
        let expected = a.scalar_at(&[0.6, -0.35, 3.3]).unwrap();
        assert!((rescaled.scalar_at(&u).unwrap() / expected - 1.0).abs() < 1e-13);
        symtensor::check_derivatives(&rescaled).unwrap();
    }
}
