//! Where the voxels of an image lie, and the 48 orders in which the same voxels can be stored.

use beig_linalg::{axpy, dot, norm};

/// A lattice of voxels in scanner space.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Grid {
    pub shape: [usize; 3],
    /// The vector from one voxel to the next, along each axis.
    pub steps: [[f64; 3]; 3],
    /// The centre of the first voxel.
    pub origin: [f64; 3],
}

/// A permutation of the axes with flips. The new axis k runs along the old axis `axes[k]`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Reordering {
    pub axes: [usize; 3],
    pub is_reversed: [bool; 3],
}

impl Reordering {
    pub const NONE: Self = Self { axes: [0, 1, 2], is_reversed: [false; 3] };

    /// All of them, starting with [`Self::NONE`].
    pub fn all() -> impl Iterator<Item = Self> {
        let permutations = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
        permutations
            .into_iter()
            .flat_map(|axes| (0..8).map(move |flips| Self { axes, is_reversed: bits(flips) }))
    }
}

fn bits(number: u8) -> [bool; 3] {
    [1, 2, 4].map(|bit| number & bit != 0)
}

impl Grid {
    /// The grid of an affine with these three rows, unless it is singular or not finite.
    pub fn new(shape: [usize; 3], rows: [[f64; 4]; 3]) -> Option<Self> {
        let column = |k: usize| rows.map(|row| row[k]);
        let grid = Self { shape, steps: [0, 1, 2].map(column), origin: column(3) };
        (grid.determinant().is_normal() && grid.origin.iter().all(|x| x.is_finite()))
            .then_some(grid)
    }

    pub fn rows(&self) -> [[f64; 4]; 3] {
        let [a, b, c] = self.steps;
        [0, 1, 2].map(|i| [a[i], b[i], c[i], self.origin[i]])
    }

    pub fn determinant(&self) -> f64 {
        let [a, b, c] = self.steps;
        dot(&a, &[(1, 2), (2, 0), (0, 1)].map(|(i, j)| b[i] * c[j] - b[j] * c[i]))
    }

    /// The sides of a voxel.
    pub fn spacing(&self) -> [f64; 3] {
        self.steps.map(|step| norm(&step))
    }

    /// The unit vector along each axis.
    pub fn directions(&self) -> [[f64; 3]; 3] {
        self.steps.map(|step| step.map(|x| x / norm(&step)))
    }

    /// The centre of the voxel that is last along these axes, and first along the others.
    fn corner(&self, is_last: [bool; 3]) -> [f64; 3] {
        let mut point = self.origin;
        for axis in (0..3).filter(|&axis| is_last[axis]) {
            axpy((self.shape[axis] - 1) as f64, &self.steps[axis], &mut point);
        }
        point
    }

    /// The same voxels, stored in another order.
    pub fn reordered(&self, Reordering { axes, is_reversed }: Reordering) -> Self {
        let shape = axes.map(|axis| self.shape[axis]);
        let permuted = Self { shape, steps: axes.map(|axis| self.steps[axis]), ..*self };
        let step = |k: usize| permuted.steps[k].map(|x| if is_reversed[k] { -x } else { x });
        Self { shape, steps: [0, 1, 2].map(step), origin: permuted.corner(is_reversed) }
    }

    /// The largest distance between voxels of the same index, in units of this grid's shortest step.
    /// The difference is affine in the index, so the largest is at a corner.
    pub fn distance(&self, other: &Self) -> f64 {
        let gap = |is_last| {
            let (own, theirs) = (self.corner(is_last), other.corner(is_last));
            norm(&[0, 1, 2].map(|i| own[i] - theirs[i]))
        };
        let shortest = self.spacing().into_iter().fold(f64::INFINITY, f64::min);
        (0..8).map(bits).map(gap).fold(0.0, f64::max) / shortest
    }
}
