//! The map x ↦ T x^(m-1) and its Jacobian at complex points.

use std::borrow::Cow;

use beig_core::Kind;
use beig_linalg::{dot, fill_uniform, matvec};
use num_complex::Complex64 as C;
use symtensor::{PackedTensor, QuadraticPower, SymmetricTensor, multiplicity};

use crate::frame::even_units;
use crate::linear::{ONE, ZERO, bilinear};

/// B counts as (xᵀDx)^(m'/2) if the two differ by at most this fraction at random points. That
/// allows for the rounding of B's entries and of D.
const SAME_FORM: f64 = 1e-12;
/// Where B's terms cancel, the two may also differ by this fraction of the sum of the terms'
/// absolute values: a few roundings of each.
const TERM_ROUNDING: f64 = 8.0 * f64::EPSILON;
/// The two may never differ by more than this fraction, since the eigenvalues would move as much.
const LARGEST_DIFFERENCE: f64 = 1e-7;

/// A polynomial map's value and row-major Jacobian.
#[derive(Clone)]
pub(crate) struct Jet {
    pub value: Vec<C>,
    pub jacobian: Vec<C>,
}

impl Jet {
    pub fn new(dim: usize) -> Self {
        Self { value: vec![ZERO; dim], jacobian: vec![ZERO; dim * dim] }
    }
}

/// A tensor T divided by `size`, so that T x^(m-1) has components of about 1 when x does.
pub(crate) struct Form {
    pub order: usize,
    pub size: f64,
    /// For each component of the map, the size of its terms, which sets its rounding error.
    pub row_sizes: Vec<f64>,
    /// `None` for the form Σ xᵢᵐ.
    flat: Option<Flattened>,
}

/// The real matrix that takes the monomials of degree m - 2 to the upper triangle of the Jacobian.
struct Flattened {
    matrix: Vec<f64>,
    /// How to compute each monomial of degree 1 to m - 2: the number of an earlier monomial, and
    /// the variable to multiply it by. Monomial 0 is the constant 1.
    recipes: Vec<(usize, usize)>,
    /// The number of monomials of degree m - 2, which come last.
    heads: usize,
}

/// Working memory for [`Form::evaluate`].
#[derive(Default)]
pub(crate) struct Workspace {
    real: Vec<f64>,
    imaginary: Vec<f64>,
    triangle: Vec<f64>,
}

impl Form {
    pub fn identity(order: usize, dim: usize) -> Self {
        Self { order, size: 1.0, row_sizes: vec![1.0; dim], flat: None }
    }

    pub fn new(tensor: &PackedTensor) -> Result<Self, symtensor::Error> {
        let (order, dim) = (tensor.order(), tensor.dim());
        let size =
            Some(tensor.norm() / (dim as f64).sqrt()).filter(|&size| size > 0.0).unwrap_or(1.0);
        let (mut recipes, mut heads) = (Vec::new(), vec![(0, Vec::new())]);
        for _ in 2..order {
            let mut longer = Vec::new();
            for (number, index) in heads {
                for variable in index.last().copied().unwrap_or(0)..dim {
                    recipes.push((number, variable));
                    longer.push((recipes.len(), [&index[..], &[variable]].concat()));
                }
            }
            heads = longer;
        }
        let (mut matrix, mut row_sizes) = (Vec::new(), vec![0.0f64; dim]);
        for pair in (0..dim).flat_map(|i| (i..dim).map(move |j| [i, j])) {
            for (_, head) in &heads {
                let entry = tensor.get(&[&pair, &head[..]].concat())?;
                let term = entry / size * multiplicity(head);
                matrix.push(term * (order - 1) as f64);
                pair.iter().for_each(|&i| row_sizes[i] = row_sizes[i].max(term.abs()));
            }
        }
        Ok(Self {
            order,
            size,
            row_sizes,
            flat: Some(Flattened { matrix, recipes, heads: heads.len() }),
        })
    }

    pub fn evaluate(&self, x: &[C], jet: &mut Jet, workspace: &mut Workspace) {
        let (dim, degree) = (x.len(), (self.order - 1) as f64);
        let Some(Flattened { matrix, recipes, heads }) = &self.flat else {
            jet.jacobian.fill(ZERO);
            for (i, x) in x.iter().enumerate() {
                let power = (2..self.order).fold(ONE, |power, _| power * x);
                (jet.value[i], jet.jacobian[i * dim + i]) = (power * x, power * degree);
            }
            return;
        };
        let Workspace { real, imaginary, triangle } = workspace;
        let count = recipes.len() + 1;
        real.resize(count, 0.0);
        imaginary.resize(count, 0.0);
        (real[0], imaginary[0]) = (1.0, 0.0);
        for (at, &(earlier, variable)) in (1..).zip(recipes) {
            let monomial = C::new(real[earlier], imaginary[earlier]) * x[variable];
            (real[at], imaginary[at]) = (monomial.re, monomial.im);
        }
        triangle.resize(dim * (dim + 1), 0.0);
        let (re, im) = triangle.split_at_mut(dim * (dim + 1) / 2);
        matvec(matrix, &real[count - heads..], re);
        matvec(matrix, &imaginary[count - heads..], im);
        let mut at = 0;
        for i in 0..dim {
            for j in i..dim {
                let entry = C::new(re[at], im[at]);
                (jet.jacobian[i * dim + j], jet.jacobian[j * dim + i]) = (entry, entry);
                at += 1;
            }
        }
        for (value, row) in jet.value.iter_mut().zip(jet.jacobian.chunks_exact(dim)) {
            *value = bilinear(row, x) * degree.recip();
        }
    }
}

/// Replaces B = (xᵀDx)^(m'/2) by D. They have the same eigenpairs, but the power also has a
/// continuum of solutions on the cone xᵀDx = 0.
pub(crate) fn simplify(kind: &Kind) -> Cow<'_, Kind> {
    match kind {
        Kind::B(b) => quadratic_root(b).map_or(Cow::Borrowed(kind), |d| Cow::Owned(Kind::D(d))),
        _ => Cow::Borrowed(kind),
    }
}

/// The matrix D for which B x^m' = (xᵀDx)^(m'/2), if there is one.
fn quadratic_root(b: &PackedTensor) -> Option<Vec<f64>> {
    fit_quadratic_root(b, &even_units(b)?, |x| sum_of_terms(b, x))
}

/// Whether [`simplify`] might replace B once it is packed. The sizes of B's terms are not at hand, so
/// this test allows the most for their rounding.
pub(crate) fn may_be_quadratic_power(b: &dyn SymmetricTensor) -> bool {
    let unit = |i: usize| {
        let axis: Vec<f64> = (0..b.dim()).map(|j| f64::from(i == j)).collect();
        let entry = b.scalar_at(&axis).ok()?;
        (entry > 0.0).then(|| entry.powf(-1.0 / b.order() as f64))
    };
    let units: Option<Vec<f64>> = (0..b.dim()).map(unit).collect();
    units.and_then(|units| fit_quadratic_root(b, &units, |_| f64::INFINITY)).is_some()
}

/// Computes a candidate for D at one random point, and tests it at eight others. B's diagonal is 1 in
/// the given units.
fn fit_quadratic_root(
    b: &dyn SymmetricTensor,
    units: &[f64],
    sum_of_terms: impl Fn(&[f64]) -> f64,
) -> Option<Vec<f64>> {
    let (order, dim) = (b.order() as f64, b.dim());
    let point = |stream: u64| {
        let mut x = vec![0.0; dim];
        fill_uniform(0, stream, &mut x);
        x
    };
    let x: Vec<f64> = point(0).iter().zip(units).map(|(x, unit)| x * unit).collect();
    let (matrix, vector) = (b.matrix_at(&x).ok()?, b.vector_at(&x).ok()?);
    let form = dot(&vector, &x);
    // D is half the Hessian of (B x^m')^(2/m').
    let entry = |at: usize| {
        (order - 1.0) * matrix[at] - (order - 2.0) * (vector[at / dim] * vector[at % dim]) / form
    };
    let d: Vec<f64> = (0..dim * dim).map(|at| entry(at) / form.powf(1.0 - 2.0 / order)).collect();
    let power = QuadraticPower::new(b.order(), dim, &d).ok()?;
    let lower = power.cholesky_factor()?;
    for mut x in (1..9).map(point) {
        // x ← L⁻ᵀx, where D = LLᵀ. At a plain random point, the largest terms of a stretched B
        // would hide any difference in the small ones.
        for i in (0..dim).rev() {
            let known: f64 = (i + 1..dim).map(|j| lower[j * dim + i] * x[j]).sum();
            x[i] = (x[i] - known) / lower[i * dim + i];
        }
        let (expected, found) = (b.scalar_at(&x).ok()?, power.scalar_at(&x).ok()?);
        let allowed = SAME_FORM * expected + TERM_ROUNDING * sum_of_terms(&x);
        if (expected - found).abs() > allowed.min(LARGEST_DIFFERENCE * expected) {
            return None;
        }
    }
    Some(d)
}

/// The sum of the absolute values of the terms of T xᵐ, which bounds its rounding error.
pub(crate) fn sum_of_terms(tensor: &PackedTensor, x: &[f64]) -> f64 {
    let terms = tensor.entries().map(|entry| {
        entry.index.iter().fold(entry.value * entry.multiplicity, |term, &i| term * x[i])
    });
    terms.map(f64::abs).sum()
}
