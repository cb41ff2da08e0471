//! An image in memory: its numbers as the file stored them, and its place in space.

use std::fmt;

use crate::error::Error;

/// The numbers, in the narrowest type that holds them.
#[derive(Clone)]
pub(crate) enum Numbers {
    U8(Vec<u8>),
    I8(Vec<i8>),
    U16(Vec<u16>),
    I16(Vec<i16>),
    U32(Vec<u32>),
    I32(Vec<i32>),
    F32(Vec<f32>),
    F64(Vec<f64>),
}

/// The fields of a NIfTI header that place the voxels.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Geometry {
    /// The sign of the qform, and the sides of a voxel.
    pub pixdim: [f32; 4],
    pub units: u8,
    /// The header's `qform_code` and `sform_code`. A code of 0 means that the form is not set.
    pub codes: [i16; 2],
    /// The quaternion, its offset, and the three rows of the sform.
    pub forms: [f32; 18],
}

impl Geometry {
    /// Whether both headers have an affine, and the two differ by more than rounding.
    pub fn contradicts(&self, other: &Self) -> bool {
        const MILLIMETRES: f32 = 1e-2;
        let differ = |at: std::ops::Range<usize>| {
            at.into_iter().any(|k| (self.forms[k] - other.forms[k]).abs() > MILLIMETRES)
        };
        match [0, 1].map(|form| self.codes[form] > 0 && other.codes[form] > 0) {
            [_, true] => differ(6..18),
            [true, _] => differ(0..6),
            _ => false,
        }
    }
}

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
    pub(crate) scaling: Scaling,
    pub(crate) geometry: Geometry,
}

impl Image {
    /// The image with these values, one whole volume after another, and no place in space.
    ///
    /// # Errors
    /// If they are not a whole number of volumes.
    pub fn new(shape: [usize; 3], values: Vec<f64>) -> Result<Self, Error> {
        let voxels = shape.iter().fold(1, |count: usize, &side| count.saturating_mul(side));
        if values.is_empty() || !values.len().is_multiple_of(voxels) {
            return Err(Error::Shape(format!(
                "{} values are not whole volumes of {shape:?}",
                values.len()
            )));
        }
        let geometry = Geometry { pixdim: [1.0; 4], units: 0, codes: [0; 2], forms: [0.0; 18] };
        Ok(Self {
            shape,
            volumes: values.len() / voxels,
            numbers: Numbers::F64(values),
            scaling: Scaling::NONE,
            geometry,
        })
    }

    /// A new image with these numbers, and with this image's shape and affine.
    pub(crate) fn with(&self, volumes: usize, numbers: Numbers) -> Self {
        Self {
            shape: self.shape,
            volumes,
            numbers,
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
        let at = volume * self.voxels() + voxel;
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
