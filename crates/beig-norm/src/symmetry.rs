//! Finds the axes of a stored array that can be swapped.

use beig_linalg::max_abs;

use crate::form::{Group, Symmetry};

/// Entries that a swap exchanges may differ by this share of the largest, as those of an array that
/// was made symmetric in floats do. The bound is widened by what they really differ.
const ROUNDED: f64 = 1e-12;

/// `floats` has the shape `sides`, with one more axis if its entries are complex. The remainder is
/// multiplied by `scale`.
pub(crate) fn find(floats: &[f64], sides: &[usize], scale: f64) -> Symmetry {
    let (allowed, mut worst) = (ROUNDED * max_abs(floats), 0.0_f64);
    let mut groups: Vec<Group> = Vec::new();
    for (axis, &side) in sides.iter().enumerate() {
        let joined = groups.iter_mut().filter(|group| group.side == side).find_map(|group| {
            Some((swap_difference(floats, sides, [group.axes[0], axis], allowed)?, group))
        });
        match joined {
            Some((difference, group)) => {
                worst = worst.max(difference);
                group.axes.push(axis);
            }
            None => groups.push(Group { axes: vec![axis], side }),
        }
    }
    // Any ordering of a group of k axes takes fewer than 2k swaps with the first of them.
    let swaps = 2.0 * sides.len() as f64;
    Symmetry { groups, remainder: worst * scale * swaps * (floats.len() as f64).sqrt() }
}

/// The most that a float changes when two axes are swapped, unless it is more than `allowed`.
fn swap_difference(floats: &[f64], sides: &[usize], axes: [usize; 2], allowed: f64) -> Option<f64> {
    let [slow, fast] = axes.map(|axis| floats.len() / sides[..=axis].iter().product::<usize>());
    let (side, mut worst) = (sides[axes[0]], 0.0_f64);
    for block in floats.chunks_exact(side * slow) {
        for (i, j) in (0..side).flat_map(|i| (0..i).map(move |j| (i, j))) {
            for between in (0..slow).step_by(side * fast) {
                let run = |i: usize, j: usize| &block[i * slow + between + j * fast..][..fast];
                let differences = run(i, j).iter().zip(run(j, i)).map(|(a, b)| (a - b).abs());
                worst = differences.fold(worst, f64::max);
            }
            if worst > allowed {
                return None;
            }
        }
    }
    Some(worst)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_axes_that_are_not_neighbours() {
        let entry = |at: usize| ((at / 6 + 1) * (at % 3 + 1) + 7 * (at / 3 % 2)) as f64;
        let mut floats: Vec<f64> = (0..18).map(entry).collect();
        let axes = |floats: &[f64]| -> Vec<Vec<usize>> {
            find(floats, &[3, 2, 3], 1.0).groups.into_iter().map(|group| group.axes).collect()
        };
        assert_eq!(axes(&floats), [vec![0, 2], vec![1]]);
        floats[17 - 1] += 1e-13;
        assert!(find(&floats, &[3, 2, 3], 1.0).remainder > 1e-13);
        floats[17 - 1] += 1e-6;
        assert_eq!(axes(&floats), [[0], [1], [2]]);
    }
}
