//! An image in memory: its numbers as the file stored them, and its place in space.

use std::fmt;

use crate::error::Error;
use crate::geometry::Geometry;
use crate::grid::{Grid, Reordering};
use crate::numbers::{Numbers, Stride, count};

/// A voxel's value is `slope` times the stored number, plus `intercept`.
#[derive(Clone, Copy)]
pub(crate) struct Scaling {
    pub slope: f64,
    pub intercept: f64,
}

impl Scaling {
    pub const NONE: Self = Self { slope: 1.0, intercept: 0.0 };
}

/// Volumes of one shape. As in NIfTI, the first axis runs fastest, and the volumes slowest.
#[derive(Clone)]
pub struct Image {
    pub(crate) shape: [usize; 3],
    pub(crate) volumes: usize,
    pub(crate) numbers: Numbers,
    /// Whether the numbers are stored with the volumes fastest instead, as MRtrix3 prefers.
    pub(crate) is_interleaved: bool,
    pub(crate) scaling: Scaling,
    pub(crate) geometry: Geometry,
}

impl Image {
    /// The image with these values, one whole volume after another, and no place in space.
    ///
    /// # Errors
    /// If they are not a whole number of volumes.
    pub fn new(shape: [usize; 3], values: Vec<f64>) -> Result<Self, Error> {
        let voxels = count(&shape);
        if values.is_empty() || !values.len().is_multiple_of(voxels) {
            return Err(Error::Shape(format!(
                "{} values are not whole volumes of {shape:?}",
                values.len()
            )));
        }
        Ok(Self {
            shape,
            volumes: values.len() / voxels,
            numbers: Numbers::F64(values),
            is_interleaved: false,
            scaling: Scaling::NONE,
            geometry: Geometry::unplaced([1.0; 3]),
        })
    }

    /// Places the image in space. The affine's three rows take (i, j, k, 1) to scanner coordinates.
    ///
    /// # Errors
    /// If the affine is singular or not finite.
    pub fn with_affine(self, rows: [[f64; 4]; 3]) -> Result<Self, Error> {
        let grid = Grid::new(self.shape, rows)
            .ok_or_else(|| Error::Option("the affine is singular or not finite".into()))?;
        Ok(Self { geometry: Geometry::of(&grid), ..self })
    }

    /// The three rows of the affine, if there is one. For NIfTI it is the sform, or else the qform.
    pub fn affine(&self) -> Option<[[f64; 4]; 3]> {
        self.grid().map(|grid| grid.rows())
    }

    pub(crate) fn grid(&self) -> Option<Grid> {
        self.geometry.grid(self.shape)
    }

    /// A copy with the voxels in this order, which puts them on the grid of `like`.
    pub(crate) fn reordered(&self, order: Reordering, like: &Self) -> Result<Self, Error> {
        let (voxel_step, volume_step) =
            if self.is_interleaved { (self.volumes, 1) } else { (1, self.voxels()) };
        let [x, y, z] = [0, 1, 2].map(|k| Stride {
            len: self.shape[order.axes[k]],
            step: voxel_step * count(&self.shape[..order.axes[k]]),
            is_reversed: order.is_reversed[k],
        });
        let volumes = Stride { len: self.volumes, step: volume_step, is_reversed: false };
        let no_room = |_| beig_core::Error::OutOfMemory(self.voxels() * self.volumes);
        let numbers = self.numbers.gather(&[x, y, z, volumes]).map_err(no_room)?;
        Ok(Self { scaling: self.scaling, ..like.with(self.volumes, numbers) })
    }

    /// A new image with these numbers, and with this image's shape and affine.
    pub(crate) fn with(&self, volumes: usize, numbers: Numbers) -> Self {
        Self {
            shape: self.shape,
            volumes,
            numbers,
            is_interleaved: false,
            scaling: Scaling::NONE,
            geometry: self.geometry,
        }
    }

    /// The three sides.
    pub fn shape(&self) -> [usize; 3] {
        self.shape
    }

    /// The number of voxels in a volume.
    pub fn voxels(&self) -> usize {
        self.shape.iter().product()
    }

    /// The number of volumes, over all the further axes.
    pub fn volumes(&self) -> usize {
        self.volumes
    }

    /// One value, with the file's scaling applied.
    ///
    /// # Panics
    /// If there is no such voxel or volume.
    #[inline]
    pub fn get(&self, voxel: usize, volume: usize) -> f64 {
        let at = if self.is_interleaved {
            assert!(volume < self.volumes, "there is no volume {volume}");
            voxel * self.volumes + volume
        } else {
            volume * self.voxels() + voxel
        };
        let stored: f64 = match &self.numbers {
            Numbers::U8(all) => all[at].into(),
            Numbers::I8(all) => all[at].into(),
            Numbers::U16(all) => all[at].into(),
            Numbers::I16(all) => all[at].into(),
            Numbers::U32(all) => all[at].into(),
            Numbers::I32(all) => all[at].into(),
            Numbers::F32(all) => all[at].into(),
            Numbers::F64(all) => all[at],
        };
        stored * self.scaling.slope + self.scaling.intercept
    }
}

/// The shape, such as `96×96×60×15`.
impl fmt::Display for Image {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [x, y, z] = self.shape;
        write!(f, "{x}×{y}×{z}")?;
        if self.volumes > 1 { write!(f, "×{}", self.volumes) } else { Ok(()) }
    }
}

impl fmt::Debug for Image {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Image({self})")
    }
}
