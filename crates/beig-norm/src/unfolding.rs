//! The spectral norm of an array that is laid out as a matrix. It bounds the array's own, over real
//! and complex vectors alike.

use beig_global::{Kind, Obstacle, Options, PackedTensor, extreme};
use beig_linalg::norm;
use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, Par};
use rayon::prelude::*;

use crate::array::Field;
use crate::form::roundings;

/// The proof for a Gram matrix of this many rows takes about a second.
const MOST_ROWS: usize = 2000;
/// So many columns are gathered for one matrix product.
const BLOCK: usize = 256;

/// Some axes of an array, as sides with strides, that count through one index of a matrix.
struct Axes(Vec<(usize, usize)>);

impl Axes {
    fn len(&self) -> usize {
        self.0.iter().map(|(side, _)| side).product()
    }

    fn offset(&self, index: usize) -> usize {
        let step = |(offset, rest): (usize, usize), &(side, stride): &(usize, usize)| {
            (offset + rest % side * stride, rest / side)
        };
        self.0.iter().rev().fold((0, index), step).0
    }
}

/// The least bound on the norm of `scale` times the array, from each axis against the rest, and from
/// the cut nearest the middle. Unfoldings are left out once `multiplications` are used up.
pub(crate) fn least_bound(
    floats: &[f64],
    sides: &[usize],
    field: Field,
    scale: f64,
    mut multiplications: f64,
) -> Result<f64, Obstacle> {
    let before = |cut: usize| sides[..cut].iter().product::<usize>();
    let (order, len) = (sides.len(), before(sides.len()));
    let middle = (1..order).max_by_key(|&cut| before(cut).min(len / before(cut))).unwrap_or(1);
    let mut obstacle = Obstacle::TooLarge;
    // A matrix has one unfolding, and its transpose.
    let singles = (0..if order == 2 { 1 } else { order }).map(|axis| axis..axis + 1);
    let cuts = (middle > 1 && middle < order - 1).then_some(0..middle).into_iter().chain(singles);
    let affordable = cuts.filter_map(|inside| {
        let mut axes = [true, false].map(|is_inside| {
            let chosen = (0..order).filter(|axis| inside.contains(axis) == is_inside);
            Axes(chosen.map(|axis| (sides[axis], floats.len() / before(axis + 1))).collect())
        });
        axes.sort_by_key(Axes::len);
        let size = axes[0].len() * field.parts();
        let cost = size as f64 * (floats.len() as f64 + 2.0 * (size as f64).powi(2));
        if size > MOST_ROWS {
            return None;
        }
        if cost > multiplications {
            obstacle = Obstacle::OutOfTime;
            return None;
        }
        multiplications -= cost;
        Some(axes)
    });
    let unfoldings = affordable.collect::<Vec<_>>().into_par_iter();
    unfoldings
        .filter_map(|axes| bound(floats, &axes, field, scale))
        .reduce_with(f64::min)
        .ok_or(obstacle)
}

/// The root of the largest eigenvalue of M M*, which the engine proves as it does any other.
fn bound(floats: &[f64], [rows, columns]: &[Axes; 2], field: Field, scale: f64) -> Option<f64> {
    // A complex row becomes two: its real part, and then its imaginary part.
    let starts: Vec<usize> = (0..rows.len())
        .flat_map(|row| (0..field.parts()).map(move |part| rows.offset(row) + part))
        .collect();
    let mut gram = Mat::zeros(starts.len(), starts.len());
    for first in (0..columns.len()).step_by(BLOCK) {
        let offsets: Vec<usize> =
            (first..columns.len().min(first + BLOCK)).map(|j| columns.offset(j)).collect();
        let entry = |i: usize, j: usize| scale * floats[starts[i] + offsets[j]];
        let block = Mat::from_fn(starts.len(), offsets.len(), entry);
        matmul(&mut gram, Accum::Add, &block, block.transpose(), 1.0, Par::Seq);
    }
    // A Hermitian matrix has the eigenvalues of the real one with [re, -im; im, re] for each entry.
    let entry = |index: &[usize]| match (field, index[0], index[1]) {
        (Field::Real, i, j) => gram[(i, j)],
        (_, i, j) if i % 2 == j % 2 => gram[(i, j)] + gram[(i ^ 1, j ^ 1)],
        (_, i, j) => gram[(i, j)] - gram[(i ^ 1, j ^ 1)],
    };
    let matrix = PackedTensor::from_fn(2, starts.len(), entry).ok()?;
    drop(gram);
    let largest = extreme(&matrix, &Kind::Z, &Options::new()).ok()?.bound?;
    // Each entry is a sum over the columns, so its error is that many roundings of |M| |M|ᵀ.
    let error = roundings(2 * columns.len() + 8) * (scale * norm(floats)).powi(2);
    Some((largest + error).sqrt() * (1.0 + roundings(2)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn time_is_blamed_only_where_it_would_help() {
        for (side, expected) in
            [(MOST_ROWS, Obstacle::OutOfTime), (MOST_ROWS + 1, Obstacle::TooLarge)]
        {
            let found = least_bound(&vec![0.0; side * side], &[side; 2], Field::Real, 1.0, 1e6);
            assert_eq!(found, Err(expected));
        }
    }
}
