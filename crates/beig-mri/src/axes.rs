//! The axes in which directions are given.

use std::fmt;
use std::str::FromStr;

use beig_linalg::{axpy, norm};

use crate::error::Error;
use crate::image::Image;

/// The axes of tensors, harmonics or directions. No image file records them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Axes {
    /// Those of the affine's space: right, anterior and superior. MRtrix3 always uses them.
    Scanner,
    /// Those of the b-vectors, in which DIPY fits. FSL and BIDS define them as the image's axes, with
    /// the first reversed if the affine's determinant is positive.
    Bvec,
    /// Those along which the voxels are stored.
    Image,
}

impl Axes {
    const ALL: [Self; 3] = [Self::Scanner, Self::Bvec, Self::Image];

    /// Its name in a sentence.
    pub(crate) fn phrase(self) -> &'static str {
        match self {
            Self::Scanner => "scanner axes",
            Self::Bvec => "the axes of the b-vectors",
            Self::Image => "the image's axes",
        }
    }
}

/// `scanner`, `bvec` or `image`.
impl fmt::Display for Axes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Scanner => "scanner",
            Self::Bvec => "bvec",
            Self::Image => "image",
        })
    }
}

impl FromStr for Axes {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::ALL.into_iter().find(|one| one.to_string().eq_ignore_ascii_case(text)).ok_or_else(
            || Error::Option(format!("{text:?} names no axes; use `scanner`, `bvec` or `image`")),
        )
    }
}

/// Takes directions from the axes of the input to those of the output.
#[derive(Clone, Copy)]
pub(crate) struct Turn {
    pub from: Axes,
    /// Each of the input's axes as a unit vector in scanner space, or `None` to leave directions alone.
    to_scanner: Option<[[f64; 3]; 3]>,
}

impl Turn {
    pub fn new(image: &Image, from: Axes, wants_scanner: bool) -> Result<Self, Error> {
        if !wants_scanner || from == Axes::Scanner {
            return Ok(Self { from, to_scanner: None });
        }
        let grid = image.grid().ok_or_else(|| {
            Error::Option("scanner axes need an affine, and this image has none".into())
        })?;
        let mut axes = grid.directions();
        if from == Axes::Bvec && grid.determinant() > 0.0 {
            axes[0] = axes[0].map(|x| -x);
        }
        Ok(Self { from, to_scanner: Some(axes) })
    }

    pub fn to(&self) -> Axes {
        if self.to_scanner.is_some() { Axes::Scanner } else { self.from }
    }

    /// The direction in the output's axes. It keeps its length even if the affine has a shear.
    pub fn apply(&self, x: [f64; 3]) -> [f64; 3] {
        let Some(axes) = &self.to_scanner else { return x };
        let mut turned = [0.0; 3];
        axes.iter().zip(x).for_each(|(axis, component)| axpy(component, axis, &mut turned));
        let factor = norm(&x) / norm(&turned);
        turned.map(|component| factor * component)
    }
}
