//! `check_derivatives` passes what is right and names what is wrong, at every order.

use beig_linalg::scale;
use symtensor::*;

use crate::high_order::{Minimal, ORDERS};
use crate::properties::random;

/// Each built-in form, with entries of ordinary and of extreme sizes.
fn forms(order: usize, dim: usize) -> Vec<(&'static str, Box<dyn SymmetricTensor>)> {
    let mut forms: Vec<(_, Box<dyn SymmetricTensor>)> = Vec::new();
    let seed = order as u64;
    let cp = |rank: usize, size: f64| {
        let factors = random(seed, 1, rank * dim).iter().map(|u| size * u).collect();
        Box::new(CpTensor::new(order, dim, random(seed, 0, rank), factors).unwrap())
    };
    forms.push(("identity", Box::new(DiagonalTensor::identity(order, dim).unwrap())));
    forms.push(("diagonal", Box::new(DiagonalTensor::new(order, random(seed, 0, dim)).unwrap())));
    for (name, rank, size) in
        [("zero", 0, 1.0), ("rank one", 1, 1.0), ("huge", 5, 1e3), ("tiny", 5, 1e-3)]
    {
        forms.push((name, cp(rank, size)));
    }
    let index = |entry: u64| -> Vec<usize> {
        random(seed, entry, order).iter().map(|t| (t * t * dim as f64) as usize % dim).collect()
    };
    let sparse = SparseTensor::from_entries(order, dim, (0..6).map(|entry| (index(entry), 1.0)));
    forms.push(("sparse", Box::new(sparse.unwrap())));
    if order.is_multiple_of(2) {
        let c = random(seed, 2, dim);
        let entry = |at: usize| c[at / dim] * c[at % dim] + f64::from(at / dim == at % dim);
        let d: Vec<f64> = (0..dim * dim).map(entry).collect();
        forms.push(("sphere", Box::new(QuadraticPower::identity(order, dim).unwrap())));
        forms.push(("ellipsoid", Box::new(QuadraticPower::new(order, dim, &d).unwrap())));
    }
    if let Some(len) = unique_len(order, dim).ok().filter(|&len| len < 1000) {
        let packed = PackedTensor::from_unique(order, dim, random(seed, 3, len));
        forms.push(("packed", Box::new(packed.unwrap())));
        forms.push(("ones", Box::new(PackedTensor::from_fn(order, dim, |_| 1.0).unwrap())));
    }
    forms
}

#[test]
fn every_form_passes_at_every_order() {
    let mut failures = Vec::new();
    for (order, dim) in ORDERS.into_iter().flat_map(|m| [1, 2, 3, 8].map(|n| (m, n))) {
        for (name, tensor) in forms(order, dim) {
            for result in [check_derivatives(&tensor), check_derivatives(&Minimal(&tensor))] {
                failures.extend(result.err().map(|e| format!("{name} ({order}, {dim}): {e}")));
            }
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Fault {
    Degree,
    NotGradient,
    Scalar,
    Product,
    Matrix,
    Coefficient(usize),
    FirstVectorOnly,
    FirstMatrixOnly,
    FirstLineOnly,
    WholeRegistersOnly,
    SharedDirection,
}

struct Faulty<T>(T, Fault);

impl<T> Faulty<T> {
    /// Makes `out` wrong in the fourth digit, if this is the fault.
    fn spoil(&self, fault: Fault, out: &mut [f64]) {
        if self.1 == fault {
            scale(1.001, out);
        }
    }

    fn handled(&self, first_only: Fault, count: usize) -> usize {
        if self.1 == first_only { 1 } else { count }
    }
}

impl<T: SymmetricTensor> SymmetricTensor for Faulty<T> {
    fn order(&self) -> usize {
        self.0.order()
    }
    fn dim(&self) -> usize {
        self.0.dim()
    }
    fn contract_vector(&self, x: &[f64], out: &mut [f64], s: &mut Scratch) {
        self.0.contract_vector(x, out, s);
        self.spoil(Fault::NotGradient, &mut out[..1]);
        if self.1 == Fault::Degree {
            scale(x[0], out);
        }
    }
    fn contract_scalar(&self, x: &[f64], s: &mut Scratch) -> f64 {
        let mut out = [self.0.contract_scalar(x, s)];
        self.spoil(Fault::Scalar, &mut out);
        out[0]
    }
    fn contract_product(&self, x: &[f64], v: &[f64], out: &mut [f64], s: &mut Scratch) {
        self.0.contract_product(x, v, out, s);
        self.spoil(Fault::Product, out);
    }
    fn contract_matrix(&self, x: &[f64], out: &mut [f64], s: &mut Scratch) {
        self.0.contract_matrix(x, out, s);
        self.spoil(Fault::Matrix, out);
    }
    fn contract_line(&self, x: &[f64], d: &[f64], out: &mut [f64], s: &mut Scratch) {
        self.0.contract_line(x, d, out, s);
        (0..out.len()).for_each(|k| self.spoil(Fault::Coefficient(k), &mut out[k..=k]));
    }
    fn contract_vector_batch(&self, xs: &[&[f64]], outs: &mut [&mut [f64]], s: &mut Scratch) {
        let count = match self.1 {
            Fault::WholeRegistersOnly if xs.len() > 8 => xs.len() / 8 * 8,
            _ => self.handled(Fault::FirstVectorOnly, xs.len()),
        };
        self.0.contract_vector_batch(&xs[..count], &mut outs[..count], s);
    }
    fn contract_matrix_batch(&self, xs: &[&[f64]], outs: &mut [&mut [f64]], s: &mut Scratch) {
        let count = self.handled(Fault::FirstMatrixOnly, xs.len());
        self.0.contract_matrix_batch(&xs[..count], &mut outs[..count], s);
    }
    fn contract_line_batch(
        &self,
        xs: &[&[f64]],
        ds: &[&[f64]],
        outs: &mut [&mut [f64]],
        s: &mut Scratch,
    ) {
        for i in 0..self.handled(Fault::FirstLineOnly, xs.len()) {
            let d = if self.1 == Fault::SharedDirection { ds[0] } else { ds[i] };
            self.0.contract_line(xs[i], d, outs[i], s);
        }
    }
}

#[test]
fn each_fault_is_named_at_every_order() {
    let mut missed = Vec::new();
    for order in ORDERS {
        let mut faults = vec![
            (Fault::Degree, "contract_vector is not homogeneous"),
            (Fault::NotGradient, "contract_vector is not a gradient"),
            (Fault::Scalar, "contract_scalar "),
            (Fault::Product, "contract_product "),
            (Fault::Matrix, "contract_matrix "),
            (Fault::FirstVectorOnly, "contract_vector_batch "),
            (Fault::WholeRegistersOnly, "contract_vector_batch "),
            (Fault::FirstMatrixOnly, "contract_matrix_batch "),
            (Fault::FirstLineOnly, "contract_line_batch "),
            (Fault::SharedDirection, "contract_line_batch "),
        ];
        let coefficients = [0, 1, 2, order / 2, order - 1, order];
        faults.extend(coefficients.map(|k| (Fault::Coefficient(k), "contract_line ")));
        let chosen = ["rank one", "huge", "tiny", "ellipsoid"];
        for (name, tensor) in forms(order, 3).iter().filter(|(name, _)| chosen.contains(name)) {
            for &(fault, expected) in &faults {
                let result = check_derivatives(&Faulty(tensor, fault));
                if !result.as_ref().is_err_and(|error| error.to_string().starts_with(expected)) {
                    missed.push(format!("{fault:?} in {name} of order {order}: {result:?}"));
                }
            }
        }
    }
    assert!(missed.is_empty(), "{missed:#?}");
}
