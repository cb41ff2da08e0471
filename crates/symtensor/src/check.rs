//! Tests an implementation of [`SymmetricTensor`] against itself.

use std::ops::Range;

use beig_linalg::{assign, axpy, dot, fill_uniform, matvec, norm, power, scale};

use crate::index::check_shape;
use crate::interpolate::{self, half_turn};
use crate::{Error, Scratch, SymmetricTensor};

/// Half of the digits: far above rounding error, and below that of single precision.
const TOLERANCE: f64 = 1e-8;
/// The number of points at which the single contractions are tested.
const TRIALS: usize = 3;
/// Enough to fill two of the widest SIMD registers, and leave a remainder.
const LARGEST_BATCH: usize = 19;
/// Batches of very long vectors are cut to about this many numbers.
const BATCH_MEMORY: usize = 1 << 24;
/// A default matrix takes n products, which is slow above this dimension.
const LARGEST_MATRIX: usize = 500;
/// A norm in this range has lost nothing to overflow or underflow.
const SAFE_NORMS: Range<f64> = 1e-200..1e200;

/// Tests that a tensor's contractions are the derivatives of one homogeneous form.
///
/// At fixed random points it checks that A x^(m-1) has degree m - 1 and a symmetric Jacobian, and
/// that every other contraction agrees with it to 1e-8. The batch methods get one vector, and then
/// up to 19. The matrix forms are checked up to n = 500.
///
/// It works at every order. Errors are measured against the size of the whole result, so a fault in
/// a far smaller component can pass. A tensor whose terms cancel until fewer than eight digits are
/// left fails, as a stored tensor of very high order can.
///
/// # Errors
/// [`Error::Inconsistent`] names the first property that fails.
pub fn check_derivatives(tensor: &(impl SymmetricTensor + ?Sized)) -> Result<(), Error> {
    check_shape(tensor.order(), tensor.dim())?;
    let check = Check { tensor: &tensor, order: tensor.order(), dim: tensor.dim() };
    let count = (BATCH_MEMORY / check.dim).clamp(TRIALS, LARGEST_BATCH);
    let points: Vec<Vec<f64>> = (0..count as u64).map(|seed| check.point(seed)).collect();
    let xs: Vec<&[f64]> = points.iter().map(Vec::as_slice).collect();
    let directions: Vec<_> = (0..).zip(&xs).map(|(seed, x)| check.direction(x, seed)).collect();
    let ds: Vec<&[f64]> = directions.iter().map(Vec::as_slice).collect();
    for trial in 0..TRIALS {
        let (x, d) = (xs[trial], ds[trial]);
        check.derivatives(x, trial as u64)?;
        check.line("contract_line disagrees with contract_vector", x, d, &check.line_at(x, d))?;
    }
    [1, count].into_iter().try_for_each(|len| check.batches(&xs[..len], &ds[..len]))
}

struct Check<'a> {
    tensor: &'a dyn SymmetricTensor,
    order: usize,
    dim: usize,
}

/// Outputs start as NaN, which exposes a method that adds to its buffer or leaves it alone.
fn output(len: usize, contract: impl FnOnce(&mut [f64], &mut Scratch)) -> Vec<f64> {
    let mut out = vec![f64::NAN; len];
    contract(&mut out, &mut Scratch::new());
    out
}

/// The same as [`output`] for a batch. The results are returned one after another.
fn outputs(
    count: usize,
    len: usize,
    contract: impl FnOnce(&mut [&mut [f64]], &mut Scratch),
) -> Vec<f64> {
    output(count * len, |all, s| contract(&mut all.chunks_mut(len).collect::<Vec<_>>(), s))
}

/// Compares two results, relative to the larger of `size` and the expected one.
fn agree(property: &'static str, found: &[f64], expected: &[f64], size: f64) -> Result<(), Error> {
    let mut difference = found.to_vec();
    axpy(-1.0, expected, &mut difference);
    let error = norm(&difference) / size.max(norm(expected)).max(f64::MIN_POSITIVE);
    if error <= TOLERANCE { Ok(()) } else { Err(Error::Inconsistent { property, error }) }
}

impl Check<'_> {
    fn scalar_at(&self, x: &[f64]) -> f64 {
        self.tensor.contract_scalar(x, &mut Scratch::new())
    }

    fn vector_at(&self, x: &[f64]) -> Vec<f64> {
        output(self.dim, |out, s| self.tensor.contract_vector(x, out, s))
    }

    fn matrix_at(&self, x: &[f64]) -> Vec<f64> {
        output(self.dim * self.dim, |out, s| self.tensor.contract_matrix(x, out, s))
    }

    fn line_at(&self, x: &[f64], d: &[f64]) -> Vec<f64> {
        output(self.order + 1, |out, s| self.tensor.contract_line(x, d, out, s))
    }

    fn random(&self, seed: u64, stream: u64, length: f64) -> Vec<f64> {
        let mut vector = vec![0.0; self.dim];
        fill_uniform(seed, stream, &mut vector);
        scale(length / norm(&vector), &mut vector);
        vector
    }

    /// A point where the form is large for the point's length, and about 1 in size.
    ///
    /// In most directions a form of high order is so small that it underflows, or is lost in the
    /// rounding of its terms. So this is the best of m random directions.
    fn point(&self, seed: u64) -> Vec<f64> {
        let lengths = (0..self.order as u64).filter_map(|stream| {
            Some((stream, self.unit_size_at(&self.random(seed, stream, 1.0))?))
        });
        let (stream, length) = lengths.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((0, 1.0));
        self.random(seed, stream, length)
    }

    /// A direction d close to x. Then, at any order, no coefficient of A (x + αd)ᵐ is negligible or
    /// lost to cancellation.
    fn direction(&self, x: &[f64], seed: u64) -> Vec<f64> {
        let mut d = self.random(seed, u64::MAX, 2.0 * norm(x) / (self.order + 1) as f64);
        axpy(1.0, x, &mut d);
        d
    }

    /// The length along a unit vector at which ‖A x^(m-1)‖ ‖x‖ = 1, unless it is zero or not finite.
    fn unit_size_at(&self, unit: &[f64]) -> Option<f64> {
        let mut x = unit.to_vec();
        [0, 4, -4, 8, -8, 12, -12, 16, -16].into_iter().find_map(|exponent| {
            let length = 2f64.powi(exponent);
            assign(length, unit, &mut x);
            let size = norm(&self.vector_at(&x)) * length;
            SAFE_NORMS.contains(&size).then(|| length / size.powf(1.0 / self.order as f64))
        })
    }

    /// Tests A x^(m-1) itself, and the scalar, product and matrix against it.
    fn derivatives(&self, x: &[f64], seed: u64) -> Result<(), Error> {
        let (&Self { tensor, order, dim }, length) = (self, norm(x));
        let [u, v] = [0, 1].map(|k| self.random(seed, u64::MAX - k, length));
        let [ju, jv] = [&u, &v].map(|direction| {
            let vector =
                |x: &[f64], out: &mut [f64], s: &mut Scratch| tensor.contract_vector(x, out, s);
            output(dim, |out, s| interpolate::product(order, vector, x, direction, out, s))
        });
        let vector = self.vector_at(x);
        let size = norm(&vector).max(norm(&ju)).max(norm(&jv));
        let vectors =
            |property, found: &[f64], wanted: &[f64]| agree(property, found, wanted, size);
        let scalars = |property, found, wanted| agree(property, &[found], &[wanted], size * length);

        vectors(
            "contract_vector does not overwrite its output with finite numbers",
            &vector,
            &vector,
        )?;
        let mut rescaled = self.vector_at(&x.iter().map(|x| -1.5 * x).collect::<Vec<_>>());
        scale(power(-1.5, order - 1).recip(), &mut rescaled);
        vectors("contract_vector is not homogeneous of degree m - 1", &rescaled, &vector)?;
        scalars("contract_vector is not a gradient", dot(&v, &ju), dot(&u, &jv))?;
        scalars(
            "contract_scalar disagrees with contract_vector",
            self.scalar_at(x),
            dot(&vector, x),
        )?;
        let product = output(dim, |out, s| tensor.contract_product(x, &u, out, s));
        vectors("contract_product disagrees with contract_vector", &product, &ju)?;
        if dim <= LARGEST_MATRIX {
            let product = output(dim, |out, _| matvec(&self.matrix_at(x), &u, out));
            vectors("contract_matrix disagrees with contract_vector", &product, &ju)?;
        }
        Ok(())
    }

    /// Tests the coefficients of A (x + αd)ᵐ, by the values that they predict at d and at m + 1
    /// points cos θ x + sin θ d. The reverse, recovering coefficients from values, is
    /// ill-conditioned at high order.
    fn line(
        &self,
        property: &'static str,
        x: &[f64],
        d: &[f64],
        line: &[f64],
    ) -> Result<(), Error> {
        let scalar = |x: &[f64], s: &mut Scratch| self.tensor.contract_scalar(x, s);
        // The default `contract_line` is right whenever `contract_scalar` is, but it is less
        // accurate than this test demands, so it passes untested.
        if line == output(line.len(), |out, s| interpolate::line(scalar, x, d, out, s)) {
            return Ok(());
        }
        let (size, length) = (norm(&self.vector_at(x)) * norm(x), norm(x));
        let mut point = x.to_vec();
        for (sin, cos) in (0..line.len()).map(|i| half_turn(i, line.len())).chain([(1.0, 0.0)]) {
            assign(cos, x, &mut point);
            axpy(sin, d, &mut point);
            let term = |k: usize| line[k] * power(cos, self.order - k) * power(sin, k);
            let terms = (0..line.len()).map(term);
            // The rounding error grows with the terms of this sum, and with the form's size at the
            // point.
            let size = size * power(norm(&point) / length, self.order)
                + terms.clone().map(f64::abs).sum::<f64>();
            agree(property, &[terms.sum()], &[self.scalar_at(&point)], size)?;
        }
        Ok(())
    }

    fn batches(&self, xs: &[&[f64]], ds: &[&[f64]]) -> Result<(), Error> {
        let (&Self { tensor, order, dim }, count) = (self, xs.len());
        let vectors = outputs(count, dim, |outs, s| tensor.contract_vector_batch(xs, outs, s));
        for (x, vector) in xs.iter().zip(vectors.chunks(dim)) {
            let property = "contract_vector_batch disagrees with contract_vector";
            agree(property, vector, &self.vector_at(x), 0.0)?;
        }
        let lines =
            outputs(count, order + 1, |outs, s| tensor.contract_line_batch(xs, ds, outs, s));
        for ((x, d), line) in xs.iter().zip(ds).zip(lines.chunks(order + 1)) {
            if line != self.line_at(x, d) {
                self.line("contract_line_batch disagrees with contract_line", x, d, line)?;
            }
        }
        if dim <= LARGEST_MATRIX {
            let len = dim * dim;
            let matrices = outputs(count, len, |outs, s| tensor.contract_matrix_batch(xs, outs, s));
            for (x, matrix) in xs.iter().zip(matrices.chunks(len)) {
                let property = "contract_matrix_batch disagrees with contract_matrix";
                agree(property, matrix, &self.matrix_at(x), 0.0)?;
            }
        }
        Ok(())
    }
}
