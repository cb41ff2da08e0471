//! Finds the few directions that a tensor depends on, if there are few.

use std::ops::ControlFlow;

use beig_linalg::{axpy, copy, dot, fill_uniform, matvec, norm, normalize, scale};

use crate::{CpTensor, PackedTensor, Scratch, SymmetricTensor, TuckerTensor};

/// A direction that is left with this share of the first one's length is rounding error.
const NEGLIGIBLE: f64 = 1e-13;
/// A direction this much shorter than the one before it is taken for noise. The lengths of a tensor
/// without structure fall far more slowly.
const DROP: f64 = 0.05;
/// There are this many more gradients than directions, so that they span those well.
const OVERSAMPLING: usize = 4;
/// Most tensors of low rank have no more directions than this, so these are looked for first.
const COMMON_RANK: usize = 4;

/// A Tucker tensor near `a`, with orthonormal factors, if `a` seems to depend on at most `most`
/// directions and on fewer than its dimension. Nothing is promised about how near it is.
///
/// It is `None` for a matrix-free tensor, and if memory runs short.
pub fn low_rank(a: &dyn SymmetricTensor, most: usize) -> Option<TuckerTensor> {
    let (dim, most) = (a.dim(), most.min(a.dim() - 1));
    if let Some(tucker) = a.tucker() {
        return orthonormalized(tucker).filter(|found| found.core().dim() <= most);
    }
    if let Some((weights, factors)) = a.rank_one_terms() {
        let basis =
            if weights.len() <= most { span(factors, dim)? } else { gradient_span(a, most)? };
        let terms = CpTensor::new(
            a.order(),
            basis.len() / dim,
            weights.into(),
            coordinates(&basis, factors, dim),
        );
        return TuckerTensor::new(terms.ok()?.to_packed().ok()?, dim, basis).ok();
    }
    let is_listed = a.visit_entries(&mut |_, _| ControlFlow::Break(()));
    orthonormalized(&interpolated(a, is_listed.then(|| gradient_span(a, most))??)?)
}

impl TuckerTensor {
    /// Removes from x its parts along the factors, which must be orthonormal.
    ///
    /// # Panics
    /// It may panic if x has not the tensor's dimension.
    pub fn project_out(&self, x: &mut [f64]) {
        // A second pass removes what rounding has left of them.
        let columns = self.factors().chunks_exact(self.dim());
        columns.clone().chain(columns).for_each(|column| axpy(-dot(column, x), column, x));
    }

    /// The same tensor with one more factor, on which it does not depend: a unit vector orthogonal to
    /// the others. Those must be orthonormal, and fewer than the dimension.
    pub fn with_null_direction(self) -> Option<Self> {
        let (dim, rank) = (self.dim(), self.core().dim());
        let mut null = beig_linalg::zeros(dim).ok().filter(|_| rank < dim)?;
        fill_uniform(u64::MAX - 3, 0, &mut null);
        self.project_out(&mut null);
        normalize(&mut null);
        let (core, mut factors) = self.into_parts();
        factors.try_reserve_exact(dim).ok()?;
        factors.extend(null);
        let padded =
            PackedTensor::from_fn(core.order(), rank + 1, |index| core.get(index).unwrap_or(0.0));
        Self::new(padded.ok()?, dim, factors).ok()
    }
}

fn orthonormalized(a: &TuckerTensor) -> Option<TuckerTensor> {
    let basis = span(a.factors(), a.dim())?;
    let rank = basis.len() / a.dim();
    let in_basis =
        TuckerTensor::new(a.core().clone(), rank, coordinates(&basis, a.factors(), a.dim()));
    TuckerTensor::new(in_basis.ok()?.to_packed().ok()?, a.dim(), basis).ok()
}

/// The coordinates of each column in an orthonormal basis, one column after another.
fn coordinates(basis: &[f64], columns: &[f64], dim: usize) -> Vec<f64> {
    let rank = basis.len() / dim;
    let mut all = vec![0.0; rank * (columns.len() / dim)];
    for (column, out) in columns.chunks_exact(dim).zip(all.chunks_exact_mut(rank)) {
        matvec(basis, column, out);
    }
    all
}

/// An orthonormal basis of the columns, however they differ in length.
fn span(columns: &[f64], dim: usize) -> Option<Vec<f64>> {
    let mut basis = copy(columns).ok()?;
    basis
        .chunks_exact_mut(dim)
        .filter(|column| column.iter().any(|&x| x != 0.0))
        .for_each(normalize);
    let rank = gram_schmidt(&mut basis, dim).len();
    basis.truncate(rank * dim);
    (rank > 0).then_some(basis)
}

/// An orthonormal basis of the gradients at random points, less what seems to be noise.
fn gradient_span(a: &dyn SymmetricTensor, most: usize) -> Option<Vec<f64>> {
    let attempt = |rank: usize, allows_noise: bool| {
        let (dim, count) = (a.dim(), rank + OVERSAMPLING);
        let (mut points, mut basis) =
            (beig_linalg::zeros(count * dim).ok()?, beig_linalg::zeros(count * dim).ok()?);
        fill_uniform(u64::MAX - 4, 0, &mut points);
        points.chunks_exact_mut(dim).for_each(normalize);
        let (xs, mut outs): (Vec<_>, Vec<_>) =
            points.chunks(dim).zip(basis.chunks_mut(dim)).unzip();
        a.contract_vector_batch(&xs, &mut outs, &mut Scratch::parallel());
        let lengths = gram_schmidt(&mut basis, dim);
        let drops_at = |&k: &usize| allows_noise && lengths[k] < DROP * lengths[k - 1];
        let found =
            if lengths.len() <= rank { lengths.len() } else { (1..=rank).rfind(drops_at)? };
        basis.truncate(found * dim);
        (found > 0).then_some(basis)
    };
    attempt(most.min(COMMON_RANK), false).or_else(|| attempt(most, true))
}

/// Makes the first columns orthonormal, taking the longest that is left each time, until the rest
/// are negligible. Returns the lengths that they had when they were taken.
fn gram_schmidt(columns: &mut [f64], dim: usize) -> Vec<f64> {
    let mut lengths: Vec<f64> = Vec::new();
    loop {
        let (done, rest) = columns.split_at_mut(lengths.len() * dim);
        let longest =
            rest.chunks_exact(dim).map(norm).enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
        let least = lengths.first().map_or(0.0, |first| NEGLIGIBLE * first);
        let Some((at, length)) =
            longest.filter(|&(_, length)| length > least && length.is_finite())
        else {
            return lengths;
        };
        let (taken, others) = rest.split_at_mut(dim);
        if at > 0 {
            taken.swap_with_slice(&mut others[(at - 1) * dim..][..dim]);
        }
        // A second pass removes what rounding has left along the earlier columns.
        done.chunks_exact(dim).for_each(|earlier| axpy(-dot(earlier, taken), earlier, taken));
        normalize(taken);
        others.chunks_exact_mut(dim).for_each(|other| axpy(-dot(taken, other), taken, other));
        lengths.push(length);
    }
}

/// The Tucker tensor on this basis that agrees with `a` on as many variables as the basis has columns.
/// Gauss-Jordan elimination chooses them, and leaves factors that are the identity there.
fn interpolated(a: &dyn SymmetricTensor, mut basis: Vec<f64>) -> Option<TuckerTensor> {
    let (dim, rank) = (a.dim(), basis.len() / a.dim());
    let mut places = vec![None; dim];
    for j in 0..rank {
        let mut column = basis[j * dim..][..dim].to_vec();
        let pivot = (0..dim).max_by(|&i, &k| column[i].abs().total_cmp(&column[k].abs()))?;
        scale(column[pivot].recip(), &mut column);
        basis.chunks_exact_mut(dim).for_each(|other| axpy(-other[pivot], &column, other));
        basis[j * dim..][..dim].copy_from_slice(&column);
        places[pivot] = Some(j);
    }
    let (mut core, mut index_in_core) = (PackedTensor::zeros(a.order(), rank).ok()?, Vec::new());
    a.visit_entries(&mut |index, entry| {
        index_in_core.clear();
        index_in_core.extend(index.iter().map_while(|&i| places[i]));
        match index_in_core.len() < index.len() || core.set(&index_in_core, entry).is_ok() {
            true => ControlFlow::Continue(()),
            false => ControlFlow::Break(()),
        }
    });
    TuckerTensor::new(core, dim, basis).ok()
}
