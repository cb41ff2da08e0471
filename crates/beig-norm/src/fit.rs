//! From a point of the embedding to a rank-one fit, measured on the array itself.

use num_complex::Complex64;

use crate::array::Field;
use crate::embedding::Embedding;
use crate::form::{Form, roundings};

/// The roundings that one axis can add to an entry of the outer product, its complex product included.
const ROUNDINGS_PER_AXIS: usize = 16;

pub(crate) struct Fit {
    pub vectors: Vec<Vec<Complex64>>,
    pub value: f64,
    /// The norm is at least this.
    pub attained: f64,
    /// The Frobenius norm of what the fit leaves.
    pub error: f64,
}

impl Fit {
    pub fn at(form: &dyn Form, embedding: &Embedding, point: &[f64]) -> Self {
        let mut vectors = embedding.unit_vectors(point);
        let (mut overlap, mut sizes, mut terms) = (Complex64::ZERO, 0.0, 0);
        form.visit_with_product(&vectors, &mut |entry, product| {
            let term = entry.conj() * product;
            (overlap, sizes, terms) = (overlap + term, sizes + term.l1_norm(), terms + 1);
        });
        // The overlap becomes positive. A whole group takes its phase where one can, so that the
        // group's vectors stay equal.
        let axes = embedding.signing_group().map_or(&[0][..], |group| &group.axes);
        let turn = match embedding.field {
            Field::Real => overlap.re.signum().into(),
            Field::Complex => Complex64::cis(-overlap.arg() / axes.len() as f64),
        };
        axes.iter().for_each(|&axis| vectors[axis].iter_mut().for_each(|entry| *entry *= turn));
        let (value, mut squares) = (overlap.norm(), 0.0);
        form.visit_with_product(&vectors, &mut |entry, product| {
            squares += (entry - product * value).norm_sqr();
        });
        // A vector's length is 1 only to a rounding for each of its components.
        let components: usize =
            vectors.iter().map(|vector| vector.len() + ROUNDINGS_PER_AXIS).sum();
        let attained = (value - roundings(terms + components) * sizes).max(0.0);
        Self { vectors, value, attained, error: f64::sqrt(squares) }
    }
}
