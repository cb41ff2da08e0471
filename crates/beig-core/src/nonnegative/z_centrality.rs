//! A nonnegative Z-eigenvector, as the limit of a flow from the uniform vector.

use beig_linalg::{Lanczos, axpby, dot, matvec, max_abs, norm, power, scale, zeros};
use symtensor::{Scratch, SymmetricTensor, check_shape};

use super::noda::matrix;
use super::options::PerronOptions;
use crate::concern::{Concern, ConcernKind, Concerns};
use crate::error::Error;
use crate::observer::Control;
use crate::threads::on_threads;

/// The default limit on the steps. It is ample, since each step at least halves the error unless the
/// eigenvector is nearly degenerate.
const DEFAULT_STEPS: usize = 2000;
/// Lanczos finds the leading eigenvector of A x^(m-2) to this fraction of x's current residual.
const INNER_ACCURACY: f64 = 1e-5;

/// A nonnegative Z-eigenpair of a nonnegative tensor.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct ZCentrality {
    /// The Z-eigenvalue: A xᵐ at the vector of length 1.
    pub value: f64,
    /// The eigenvector, with sum 1.
    pub vector: Vec<f64>,
    /// ‖A x^(m-1) - λx‖ / λ at the vector of length 1.
    pub residual: f64,
    /// The number of steps.
    pub iterations: usize,
    /// Whether the residual reached the tolerance.
    pub converged: bool,
}

impl ZCentrality {
    /// A note that a program should show with every Z-centrality.
    pub const NOTE: &str =
        "Z-centrality need not be unique; this is the one reached from the uniform vector";

    /// The reasons to doubt this result. A program should show them to its user.
    pub fn warnings(&self) -> Vec<String> {
        self.messages()
    }
}

impl Concerns for ZCentrality {
    fn concerns(&self) -> Vec<Concern> {
        let Self { residual, iterations, .. } = self;
        Vec::from_iter((!self.converged).then(|| {
            ConcernKind::NotConverged.saying(format!(
                "not converged: the residual is {residual:.1e} after {iterations} iterations"
            ))
        }))
    }
}

/// Z-eigenvector centrality: each step moves x halfway to the leading eigenvector of A x^(m-2), both
/// with sum 1, as in XGI. **The limit may be a saddle, and other nonnegative Z-eigenvectors may exist.**
///
/// `observer` gets the residual of each iterate, and can end the iteration. By default there are
/// at most 2,000 steps.
///
/// # Errors
/// If an option is invalid, or a contraction is negative, zero or not finite.
pub fn z_centrality(
    a: &dyn SymmetricTensor,
    options: &PerronOptions,
    observer: &(dyn Fn(f64) -> Control + Sync),
) -> Result<ZCentrality, Error> {
    options.validate()?;
    check_shape(a.order(), a.dim())?;
    on_threads(options.threads, || {
        let (mut x, mut other, scratch) =
            (zeros(a.dim())?, zeros(a.dim())?, &mut Scratch::parallel());
        x.fill(1.0);
        let mut iterations = 0;
        loop {
            // Once the largest component is 1, only negligible terms of A x^(m-1) can underflow.
            scale(max_abs(&x).recip(), &mut x);
            let (value, residual) = value_and_residual(a, &x, &mut other, scratch)?;
            let converged = residual <= options.tolerance;
            let is_over = observer(residual) != Control::Continue
                || iterations >= options.max_iterations.unwrap_or(DEFAULT_STEPS);
            if converged || is_over {
                scale(x.iter().sum::<f64>().recip(), &mut x);
                return Ok(ZCentrality { value, vector: x, residual, iterations, converged });
            }
            leading_eigenvector(a, &x, INNER_ACCURACY * residual, &mut other, scratch)?;
            other.iter_mut().for_each(|entry| *entry = entry.abs());
            axpby(other.iter().sum::<f64>().recip(), &other, x.iter().sum::<f64>().recip(), &mut x);
            iterations += 1;
        }
    })?
}

/// The Z-eigenvalue and the relative residual at x/‖x‖. `image` is workspace.
fn value_and_residual(
    a: &dyn SymmetricTensor,
    x: &[f64],
    image: &mut [f64],
    scratch: &mut Scratch,
) -> Result<(f64, f64), Error> {
    a.contract_vector(x, image, scratch);
    if let Some(component) = image.iter().position(|&y| y < 0.0) {
        return Err(Error::NotNonnegative(component));
    }
    let (length, quotient) = (norm(x), dot(x, image) / dot(x, x));
    match quotient {
        0.0 => return Err(Error::EmptyHypergraph),
        _ if !quotient.is_finite() => return Err(Error::NotFinite("A")),
        _ => axpby(-1.0, x, quotient.recip(), image),
    }
    Ok((quotient * power(length.recip(), a.order() - 2), norm(image) / length))
}

fn leading_eigenvector(
    a: &dyn SymmetricTensor,
    x: &[f64],
    accuracy: f64,
    out: &mut [f64],
    scratch: &mut Scratch,
) -> Result<(), Error> {
    let formed = matrix(a, x, scratch)?;
    let negated = |v: &[f64], out: &mut [f64]| {
        match &formed {
            Some(matrix) => matvec(matrix, v, out),
            None => a.contract_product(x, v, out, scratch),
        }
        scale(-1.0, out);
    };
    let [mut first, mut second, mut third] = [zeros(x.len())?, zeros(x.len())?, zeros(x.len())?];
    let mut lanczos =
        Lanczos::new(negated, None, [&mut first, &mut second, &mut third]).starting_at(x);
    lanczos.run(|ritz, _| ritz.error <= accuracy * ritz.value.abs());
    lanczos.lowest_vector(out);
    Ok(())
}
