//! The fields of a NIfTI header that place the voxels. They are kept as they were read, so that an
//! output repeats them exactly.

use beig_linalg::{dot, normalize};

use crate::grid::Grid;

/// NIfTI's code for a form in scanner coordinates.
const SCANNER: i16 = 1;
/// NIfTI's code for millimetres.
const MILLIMETRES: u8 = 2;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Geometry {
    /// The sign of the qform, and the sides of a voxel.
    pub pixdim: [f64; 4],
    pub units: u8,
    /// A code of 0 means that the form is not set.
    pub qform_code: i16,
    pub sform_code: i16,
    /// The quaternion's b, c and d, and the offset.
    pub qform: [f64; 6],
    pub sform: [[f64; 4]; 3],
}

impl Geometry {
    /// Voxels with these sides, and no place in space.
    pub fn unplaced([x, y, z]: [f64; 3]) -> Self {
        let (qform, sform) = Default::default();
        Self { pixdim: [1.0, x, y, z], units: 0, qform_code: 0, sform_code: 0, qform, sform }
    }

    pub fn of(grid: &Grid) -> Self {
        let sized = Self::unplaced(grid.spacing());
        Self { units: MILLIMETRES, sform_code: SCANNER, sform: grid.rows(), ..sized }
    }

    /// The sides of a voxel, with 1 for any that the header leaves out.
    pub fn spacing(&self) -> [f64; 3] {
        [1, 2, 3].map(|k| if self.pixdim[k].is_normal() { self.pixdim[k].abs() } else { 1.0 })
    }

    /// The grid of the sform, or else of the qform.
    pub fn grid(&self, shape: [usize; 3]) -> Option<Grid> {
        self.sform_grid(shape).or_else(|| self.qform_grid(shape))
    }

    pub fn sform_grid(&self, shape: [usize; 3]) -> Option<Grid> {
        Grid::new(shape, self.sform).filter(|_| self.sform_code > 0)
    }

    fn qform_grid(&self, shape: [usize; 3]) -> Option<Grid> {
        /// As in NIfTI's own library, a smaller a² is the rounding of a half turn in `f32`.
        const HALF_TURN: f64 = 1e-7;
        let [b, c, d, offset @ ..] = self.qform;
        let square = 1.0 - dot(&[b, c, d], &[b, c, d]);
        let mut quaternion = [if square < HALF_TURN { 0.0 } else { square.sqrt() }, b, c, d];
        normalize(&mut quaternion);
        let [a, b, c, d] = quaternion;
        let rotation = [
            [a * a + b * b - c * c - d * d, 2.0 * (b * c - a * d), 2.0 * (b * d + a * c)],
            [2.0 * (b * c + a * d), a * a + c * c - b * b - d * d, 2.0 * (c * d - a * b)],
            [2.0 * (b * d - a * c), 2.0 * (c * d + a * b), a * a + d * d - b * b - c * c],
        ];
        let [x, y, z] = self.spacing();
        let z = if self.pixdim[0] < 0.0 { -z } else { z };
        let row =
            |i: usize| [rotation[i][0] * x, rotation[i][1] * y, rotation[i][2] * z, offset[i]];
        Grid::new(shape, [0, 1, 2].map(row)).filter(|_| self.qform_code > 0)
    }
}
