//! The Ng-Qi-Zhou iteration.

use symtensor::support::{check_shape, max_abs, power, scale};
use symtensor::{Scratch, SymmetricTensor};

use crate::error::{Error, require};
use crate::linalg::buffer::zeros;
use crate::linalg::roots::root;
use crate::observer::Control;
use crate::threads::on_threads;

/// Powers of components stop here, short of underflow.
const FLOOR: f64 = 1e-250;
/// A power below this is held up by the floor, and counts as zero.
const VANISHED: f64 = 1e30 * FLOOR;
/// The shift, as a share of the radius: enough to stop cycling, and little enough not to slow the rest.
const SHIFT: f64 = 0.2;

/// The settings of [`perron`] and [`centrality`](crate::centrality).
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct PerronOptions {
    tolerance: f64,
    pub(crate) max_iterations: Option<usize>,
    pub(crate) threads: Option<usize>,
}

impl Default for PerronOptions {
    fn default() -> Self {
        Self { tolerance: Self::DEFAULT_TOLERANCE, max_iterations: None, threads: None }
    }
}

impl PerronOptions {
    /// The default tolerance.
    pub const DEFAULT_TOLERANCE: f64 = 1e-10;

    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// The iteration has converged when the bounds agree to this relative accuracy. Default: 1e-10.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// The most threads to use. Default: the current rayon pool. The result does not depend on it.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// The most iterations. Default: 100,000, and for a hypergraph as many as visit 10⁹ edges, if
    /// that is more. Long chains need many.
    pub fn max_iterations(self, max_iterations: usize) -> Self {
        Self { max_iterations: Some(max_iterations), ..self }
    }
}

pub(crate) const DEFAULT_ITERATIONS: usize = 100_000;

/// The largest H-eigenvalue of a nonnegative tensor, and its nonnegative eigenvector.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Perron {
    /// The estimate A xᵐ / Σ xᵢᵐ of the spectral radius.
    pub value: f64,
    /// A lower bound on the spectral radius, which holds whether or not the iteration converged.
    pub lower: f64,
    /// An upper bound, likewise.
    pub upper: f64,
    /// The eigenvector, with sum 1.
    pub vector: Vec<f64>,
    /// The number of iterations.
    pub iterations: usize,
    /// Whether the bounds agree to the tolerance.
    pub converged: bool,
}

/// The H-spectral radius of a nonnegative tensor of any order, by the Ng-Qi-Zhou iteration.
///
/// Each step takes x ← (A x^(m-1) + s x^\[m-1\])^\[1/(m-1)\]. The least and greatest of
/// (A x^(m-1))ᵢ / xᵢ^(m-1) bracket the answer, and the shift s, a fifth of the current estimate,
/// keeps the iteration from cycling.
///
/// **Requirements:** no negative entry, which the caller must ensure; and for a positive
/// eigenvector, a tensor that is connected (weakly irreducible).
///
/// **Reference:** Ng, Qi and Zhou, 2009.
///
/// # Errors
/// If an option is invalid, or a contraction is negative or not finite.
pub fn perron(a: &dyn SymmetricTensor, options: &PerronOptions) -> Result<Perron, Error> {
    perron_observed(a, options, &|_| Control::Continue)
}

/// The bounds on the spectral radius after some iterations.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Bracket {
    /// The number of iterations so far.
    pub iterations: usize,
    /// The lower bound.
    pub lower: f64,
    /// The upper bound.
    pub upper: f64,
}

/// [`perron`], calling `observer` at every iterate. An answer other than [`Control::Continue`] ends
/// the iteration with the bounds so far.
///
/// # Errors
/// As [`perron`].
pub fn perron_observed(
    a: &dyn SymmetricTensor,
    options: &PerronOptions,
    observer: &(dyn Fn(Bracket) -> Control + Sync),
) -> Result<Perron, Error> {
    on_threads(options.threads, || iterate(a, options, observer))?
}

pub(crate) fn iterate(
    a: &dyn SymmetricTensor,
    options: &PerronOptions,
    observer: &(dyn Fn(Bracket) -> Control + Sync),
) -> Result<Perron, Error> {
    require(
        options.tolerance > 0.0 && options.tolerance < 1.0,
        "the tolerance",
        "between 0 and 1",
    )?;
    check_shape(a.order(), a.dim())?;
    let (degree, scratch) = (a.order() - 1, &mut Scratch::parallel());
    let (mut x, mut image) = (zeros(a.dim())?, zeros(a.dim())?);
    x.fill(1.0);
    let mut iterations = 0;
    loop {
        a.contract_vector(&x, &mut image, scratch);
        if let Some(component) = image.iter().position(|&y| y < 0.0) {
            return Err(Error::NotNonnegative(component));
        }
        let (mut lower, mut upper, mut form, mut mass) = (f64::INFINITY, 0.0f64, 0.0, 0.0);
        for (&x, &y) in x.iter().zip(&image) {
            let raised = power(x, degree);
            upper = upper.max(y / raised);
            if raised > VANISHED {
                lower = lower.min(y / raised);
            }
            (form, mass) = (form + x * y, mass + x * raised);
        }
        if !form.is_finite() {
            return Err(Error::NotFinite("A"));
        }
        let value = (form / mass).max(lower).min(upper);
        let converged = upper - lower <= options.tolerance * upper;
        let stopped = observer(Bracket { iterations, lower, upper }) != Control::Continue;
        if converged
            || stopped
            || iterations >= options.max_iterations.unwrap_or(DEFAULT_ITERATIONS)
        {
            scale(x.iter().sum::<f64>().recip(), &mut x);
            return Ok(Perron { value, lower, upper, vector: x, iterations, converged });
        }
        for (y, &x) in image.iter_mut().zip(&x) {
            *y = *y / value + SHIFT * power(x, degree);
        }
        let largest = max_abs(&image);
        for (x, y) in x.iter_mut().zip(&image) {
            *x = root((y / largest).max(FLOOR), degree);
        }
        iterations += 1;
    }
}
