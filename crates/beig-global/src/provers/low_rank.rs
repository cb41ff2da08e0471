//! Solves a form that depends on few directions in those directions.

use beig_check::{Ellipsoid, Evidence, LARGEST_MATRIX, MOST_COMPARED_ENTRIES, Monomials};
use beig_core::{Constraint, KindName};
use beig_linalg::{axpy, dot, fill_uniform, norm};
use symtensor::{SymmetricTensor, TuckerTensor, low_rank};

use super::part::{Parts, affords, is_large, offer_derived};
use super::prover::{Cost, Prover};
use crate::error::Error;
use crate::result::Extreme;
use crate::sos::dense;
use crate::work::Work;

/// Directions are sought only while the core's Gram matrix has at most this many rows, as at order 4 in
/// 25 variables. A larger core could not be proved.
const LARGEST_GRAM_MATRIX: f64 = 330.0;
/// The most directions that are sought, at any order.
const HIGHEST_RANK: usize = 25;
/// This many are always sought, since a core in so few variables can be subdivided.
const SUBDIVIDED_RANK: usize = 4;
/// The checker compares an entry in about this many seconds, and a comparison this brief is always made.
const SECONDS_PER_ENTRY: f64 = 1e-7;
const BRIEF_SECONDS: f64 = 0.5;
/// The ellipsoid's shadow is widened by these shares in turn, until the checker can confirm it.
const WIDENINGS: [f64; 3] = [1e-11, 1e-8, 1e-5];

pub(super) struct LowRank;

impl Prover for LowRank {
    fn cost(&self, _: &Work<'_>) -> Cost {
        Cost::Slight
    }

    fn applies(&self, work: &Work<'_>) -> bool {
        let (a, kind) = (work.a, work.problem.kind());
        let is_factored = a.tucker().is_some() || a.rank_one_terms().is_some();
        (kind == KindName::Z || kind == KindName::D && a.dim() <= LARGEST_MATRIX)
            && is_large(work)
            && (is_factored || Monomials::estimate(a.dim(), a.order()) <= MOST_COMPARED_ENTRIES)
    }

    fn attempt(&self, work: &mut Work<'_>) -> Result<(), Error> {
        let is_provable = |&rank: &usize| {
            Monomials::estimate(rank, work.a.order().div_ceil(2)) <= LARGEST_GRAM_MATRIX
        };
        let sought = (SUBDIVIDED_RANK..=HIGHEST_RANK).rfind(is_provable).unwrap_or(SUBDIVIDED_RANK);
        let most = work.a.tucker().map_or(sought, |given| given.core().dim());
        let Some(reduced) = low_rank(work.a, most) else { return Ok(()) };
        if !is_worth_comparing(work, &reduced) {
            return Ok(());
        }
        match work.problem.kind() {
            KindName::Z => on_sphere(work, reduced)?,
            _ => on_ellipsoid(work, &reduced)?,
        }
        if work.is_proved() {
            work.settle();
        }
        Ok(())
    }
}

/// Comparing stored entries one by one takes long on a large tensor. It is then done only if the budget
/// allows, and the two tensors are so near at one point that a proof may come of it.
fn is_worth_comparing(work: &Work<'_>, reduced: &TuckerTensor) -> bool {
    let a = work.a;
    let seconds = SECONDS_PER_ENTRY * Monomials::estimate(a.dim(), a.order());
    if a.tucker().is_some() || a.rank_one_terms().is_some() || seconds < BRIEF_SECONDS {
        return true;
    }
    let mut x = vec![0.0; a.dim()];
    fill_uniform(1, 0, &mut x);
    let (Ok(exact), Ok(mut difference)) = (a.vector_at(&x), reduced.vector_at(&x)) else {
        return false;
    };
    axpy(-1.0, &exact, &mut difference);
    affords(work, seconds) && norm(&difference) <= Extreme::PROVED_GAP * norm(&exact)
}

fn on_sphere(work: &mut Work<'_>, reduced: TuckerTensor) -> Result<(), Error> {
    let solved = Parts::new(work).solve(reduced.core(), Constraint::Z)?;
    solved.obstacle.into_iter().for_each(|obstacle| work.blame(obstacle));
    let x = if solved.height >= 0.0 {
        reduced.combination(&solved.vector)?
    } else {
        null_vector(&reduced)
    };
    let (core, basis) = reduced.into_parts();
    let evidence = |part| beig_check::LowRank {
        basis,
        core: core.values().collect(),
        ellipsoid: None,
        part: Box::new(part),
    };
    offer_derived(work, solved.proof.map(evidence).map(Evidence::LowRank));
    work.try_eigenvector(&x)
}

/// The ellipsoid xᵀDx ≤ 1 casts the shadow zᵀSz ≤ 1 on z = Vᵀx, with S = (VᵀD⁻¹V)⁻¹. The point that
/// casts z is x = D⁻¹V S z.
fn on_ellipsoid(work: &mut Work<'_>, reduced: &TuckerTensor) -> Result<(), Error> {
    let (dim, rank) = (work.a.dim(), reduced.core().dim());
    let Some(inverse) = dense::inverse(&dense::of_tensor(work.b)) else { return Ok(()) };
    let basis = faer::MatRef::from_column_major_slice(reduced.factors(), dim, rank);
    let solved_basis = dense::product(inverse.as_ref(), basis);
    let Some(shadow) = dense::inverse(&dense::product(basis.transpose(), solved_basis.as_ref()))
    else {
        return Ok(());
    };
    // The Frobenius norm of D⁻¹ is at least its largest eigenvalue, and the rest is the checker's margin.
    let least = 0.9 / inverse.norm_l2();
    for widening in WIDENINGS {
        let entry = |at: usize| {
            (1.0 - widening) * shadow[((at / rank).max(at % rank), (at / rank).min(at % rank))]
        };
        let widened: Vec<f64> = (0..rank * rank).map(entry).collect();
        let solved = Parts::new(work).solve(reduced.core(), Constraint::D(&widened))?;
        solved.obstacle.into_iter().for_each(|obstacle| work.blame(obstacle));
        let mut x = vec![0.0; dim];
        for (j, row) in widened.chunks(rank).enumerate() {
            axpy(dot(row, &solved.vector), solved_basis.col_as_slice(j), &mut x);
        }
        work.try_eigenvector(&if solved.height >= 0.0 { x } else { null_vector(reduced) })?;
        let Some(part) = solved.proof.map(Box::new) else { break };
        let (basis, core) = (reduced.factors().to_vec(), reduced.core().values().collect());
        let evidence = beig_check::LowRank {
            basis,
            core,
            ellipsoid: Some(Ellipsoid { shadow: widened, least }),
            part,
        };
        if offer_derived(work, Some(Evidence::LowRank(evidence))) {
            break;
        }
    }
    Ok(())
}

/// A vector orthogonal to all the directions. The form is zero there, which beats a core that is
/// negative everywhere.
fn null_vector(reduced: &TuckerTensor) -> Vec<f64> {
    let mut x = vec![0.0; reduced.dim()];
    fill_uniform(0, 0, &mut x);
    reduced.project_out(&mut x);
    x
}
