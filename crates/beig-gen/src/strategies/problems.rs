//! Strategies for whole eigenproblems: A with its B.

use std::f64::consts::PI;
use std::fmt;
use std::ops::RangeInclusive;

use proptest::strategy::Strategy;
use symtensor::{CpTensor, PackedTensor, SymmetricTensor, Symmetry, unique_len};

use super::VALID;
use super::shrink::{Choices, from_choices};
use super::tensors::{
    choose_cp, choose_diagonally_dominant, choose_positive_definite, choose_tensor, choose_vector,
};

/// A general B has no more unique entries than this or than A, so that it adds little to a test's time.
const SMALL_B_ENTRIES: usize = 1000;
/// The powers of ten by which a badly scaled A, B and variable may differ from 1. The eigenvalues
/// then stay within the range of `f64` up to order 20.
const A_DECADES: f64 = 50.0;
const B_DECADES: f64 = 10.0;
const VARIABLE_DECADES: f64 = 2.0;

/// The eigenproblem A x^(m-1) = λ B x^(m'-1) with B x^m' = 1, and a vector to start from.
///
/// `Debug` lists every nonzero unique entry, so that a shrunk failure can be copied into a test.
#[derive(Clone, PartialEq)]
#[non_exhaustive]
pub struct TestProblem {
    /// The tensor A, of order m.
    pub a: PackedTensor,
    /// The positive definite tensor B, of even order m'. It is written out for every kind.
    pub b: PackedTensor,
    /// The structure of B, for a solver that treats the kinds apart.
    pub kind: ProblemKind,
    /// A nonzero vector, not normalised.
    pub start: Vec<f64>,
}

/// The structure of a [`TestProblem`]'s B.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ProblemKind {
    /// B is the identity matrix.
    Z,
    /// B xᵐ = Σ xᵢᵐ, with the even order of A.
    H,
    /// B is a positive definite matrix.
    D,
    /// B is any positive definite tensor.
    B,
}

/// A problem with its largest eigenvalue, which is exact but for the rounding of the entries.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct KnownAnswer {
    /// The problem.
    pub problem: TestProblem,
    /// The largest eigenvalue, between 1 and 2. The smallest eigenvalue of -A is its negative.
    pub largest: f64,
    /// An eigenvector for it, with B x^m' = 1.
    pub vector: Vec<f64>,
}

/// Problems of every kind, in which A is a [`tensor`](super::tensor). They shrink towards kind Z.
///
/// D is a [`positive_definite_matrix`](super::positive_definite_matrix). A general B is a
/// [`positive_definite_tensor`](super::positive_definite_tensor) of order 4, 6 or m, and is left
/// out where it would have more than 1000 unique entries and more than A.
pub fn problem(
    orders: RangeInclusive<usize>,
    dims: RangeInclusive<usize>,
) -> impl Strategy<Value = TestProblem> {
    from_choices(move |choices| {
        let a = choose_tensor(choices, &orders, &dims);
        choose_problem(choices, a)
    })
}

/// A [`problem`] in awkward units: A is multiplied by up to 10^±50, and each variable by up to
/// 10^±2. For kinds D and B, B has the same variables and is multiplied by up to 10^±10.
///
/// The factors shrink towards 1. The order must be at most 20.
pub fn badly_scaled_problem(
    orders: RangeInclusive<usize>,
    dims: RangeInclusive<usize>,
) -> impl Strategy<Value = TestProblem> {
    from_choices(move |choices| {
        let power_of_ten = |exponent: f64| libm::exp10(exponent.round());
        let a = choose_tensor(choices, &orders, &dims);
        let a_factor = power_of_ten(A_DECADES * choices.number());
        let b_factor = power_of_ten(B_DECADES * choices.number());
        let exponents = choices.numbers(a.dim()).into_iter();
        let units: Vec<f64> = exponents.map(|t| power_of_ten(VARIABLE_DECADES * t)).collect();
        let mut problem = choose_problem(choices, in_units(&a, a_factor, &units));
        if matches!(problem.kind, ProblemKind::D | ProblemKind::B) {
            problem.b = in_units(&problem.b, b_factor, &units);
        }
        problem
    })
}

/// Problems in which, from dimension 2 on, several eigenvectors share an eigenvalue.
///
/// | A | eigenvectors |
/// |---|---|
/// | of rank n - 2 or less, perhaps zero | a continuum with λ = 0, for a B of any kind |
/// | Σ (uᵣᵀx)ᵐ with orthonormal uᵣ | n that tie for the largest Z-eigenvalue |
/// | a multiple of B, for even m | every vector |
pub fn degenerate_problem(
    orders: RangeInclusive<usize>,
    dims: RangeInclusive<usize>,
) -> impl Strategy<Value = TestProblem> {
    #[derive(Clone, Copy)]
    enum Degeneracy {
        LowRank,
        Tie,
        MultipleOfB,
    }
    from_choices(move |choices| {
        let (order, dim) = (choices.size(&orders), choices.size(&dims));
        match choices.one_of(&[Degeneracy::LowRank, Degeneracy::Tie, Degeneracy::MultipleOfB]) {
            Degeneracy::MultipleOfB if order.is_multiple_of(2) => {
                let start = choose_vector(choices, dim);
                let b = choose_diagonally_dominant(choices, order, dim);
                let a = b.scaled(choices.number()).expect(VALID);
                TestProblem { a, b, kind: ProblemKind::B, start }
            }
            Degeneracy::Tie => {
                let start = choose_vector(choices, dim);
                let a = sum_of_powers(order, vec![1.0; dim], &choose_rotation(choices, dim));
                TestProblem { a, b: identity(2, dim), kind: ProblemKind::Z, start }
            }
            _ => {
                let rank = choices.size(&(0..=dim.saturating_sub(2)));
                let a = choose_cp(choices, order, dim, rank).to_packed().expect(VALID);
                choose_problem(choices, a)
            }
        }
    })
}

/// Problems of every kind that are diagonal in hidden variables y = U x, with their answers.
///
/// A xᵐ = Σ wᵣ yᵣᵐ and B x^m' = Σ yᵣ^m', with m' = 2 or m. So each weight wᵣ is an eigenvalue. One
/// is between 1 and 2, and is the largest; the others are in [-1, 1]. U is the identity for kind H,
/// a rotation for Z, and a rotation with rows scaled by 1/2 to 2 for D and B.
pub fn known_answer(
    orders: RangeInclusive<usize>,
    dims: RangeInclusive<usize>,
) -> impl Strategy<Value = KnownAnswer> {
    use ProblemKind::{B, D, H, Z};
    from_choices(move |choices| {
        let (order, dim) = (choices.size(&orders), choices.size(&dims));
        let kind = choices.one_of(if order.is_multiple_of(2) { &[Z, H, D, B] } else { &[Z, D] });
        let (mut weights, best) = (choices.numbers(dim), choices.size(&(0..=dim - 1)));
        let largest = 1.0 + weights[best].abs();
        weights[best] = largest;
        let start = choose_vector(choices, dim);
        let mut rows = if kind == H { identity_rows(dim) } else { choose_rotation(choices, dim) };
        let mut vector = rows[best].clone();
        if matches!(kind, D | B) {
            let lengths: Vec<f64> = choices.numbers(dim).into_iter().map(libm::exp2).collect();
            for (row, length) in rows.iter_mut().zip(&lengths) {
                row.iter_mut().for_each(|u| *u *= length);
            }
            vector.iter_mut().for_each(|x| *x /= lengths[best]);
        }
        let b = match kind {
            Z => identity(2, dim),
            D => sum_of_powers(2, vec![1.0; dim], &rows),
            H | B => sum_of_powers(order, vec![1.0; dim], &rows),
        };
        let problem = TestProblem { a: sum_of_powers(order, weights, &rows), b, kind, start };
        KnownAnswer { problem, largest, vector }
    })
}

/// Gives A a start, and a B of any kind that suits its shape.
fn choose_problem(choices: &mut Choices<'_>, a: PackedTensor) -> TestProblem {
    let (order, dim) = (a.order(), a.dim());
    let most_entries = a.values().len().max(SMALL_B_ENTRIES);
    let suits = |&b_order: &usize| {
        b_order.is_multiple_of(2) && unique_len(b_order, dim).is_ok_and(|len| len <= most_entries)
    };
    let b_orders: Vec<usize> = [4, 6, order].into_iter().filter(suits).collect();
    let mut kinds = vec![ProblemKind::Z, ProblemKind::D];
    kinds.extend(order.is_multiple_of(2).then_some(ProblemKind::H));
    kinds.extend((!b_orders.is_empty()).then_some(ProblemKind::B));

    let (kind, start) = (choices.one_of(&kinds), choose_vector(choices, dim));
    let b = match kind {
        ProblemKind::Z => identity(2, dim),
        ProblemKind::H => identity(order, dim),
        ProblemKind::D => {
            let matrix = choose_positive_definite(choices, dim);
            PackedTensor::from_dense(2, dim, &matrix, Symmetry::Check).expect(VALID)
        }
        ProblemKind::B => {
            let b_order = choices.one_of(&b_orders);
            choose_diagonally_dominant(choices, b_order, dim)
        }
    };
    TestProblem { a, b, kind, start }
}

/// The rows of a product of Givens rotations, one for each pair of axes. It shrinks to the identity.
fn choose_rotation(choices: &mut Choices<'_>, dim: usize) -> Vec<Vec<f64>> {
    let mut rows = identity_rows(dim);
    let planes = (0..dim).flat_map(|i| (i + 1..dim).map(move |j| (i, j)));
    for ((i, j), half_turns) in planes.zip(choices.numbers(dim * dim.saturating_sub(1) / 2)) {
        let (sin, cos) = libm::sincos(PI * half_turns);
        for row in &mut rows {
            (row[i], row[j]) = (cos * row[i] - sin * row[j], sin * row[i] + cos * row[j]);
        }
    }
    rows
}

fn identity_rows(dim: usize) -> Vec<Vec<f64>> {
    (0..dim).map(|i| (0..dim).map(|j| f64::from(i == j)).collect()).collect()
}

/// The tensor of the form Σ xᵢᵐ.
fn identity(order: usize, dim: usize) -> PackedTensor {
    PackedTensor::from_fn(order, dim, |index| f64::from(index[0] == index[order - 1])).expect(VALID)
}

/// The tensor of the form Σ wᵣ (uᵣᵀx)ᵐ, for the rows uᵣ of a square matrix.
fn sum_of_powers(order: usize, weights: Vec<f64>, rows: &[Vec<f64>]) -> PackedTensor {
    let terms = CpTensor::new(order, rows.len(), weights, rows.concat());
    terms.and_then(|terms| terms.to_packed()).expect(VALID)
}

/// The tensor of the form `factor` · A yᵐ, where yᵢ = `units[i]` · xᵢ.
fn in_units(a: &PackedTensor, factor: f64, units: &[f64]) -> PackedTensor {
    let values = a
        .entries()
        .map(|entry| entry.index.iter().fold(factor * entry.value, |value, &i| value * units[i]));
    PackedTensor::from_unique(a.order(), a.dim(), values.collect::<Vec<_>>()).expect(VALID)
}

impl fmt::Debug for TestProblem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let listed = |tensor: &PackedTensor| {
            let nonzero = tensor.entries().filter(|entry| entry.value != 0.0);
            let entries: Vec<_> = nonzero.map(|entry| (entry.index, entry.value)).collect();
            format!("order {}, dim {}, entries {entries:?}", tensor.order(), tensor.dim())
        };
        f.debug_struct("TestProblem")
            .field("a", &format_args!("{}", listed(&self.a)))
            .field("b", &format_args!("{}", listed(&self.b)))
            .field("kind", &self.kind)
            .field("start", &format_args!("{:?}", self.start))
            .finish()
    }
}
