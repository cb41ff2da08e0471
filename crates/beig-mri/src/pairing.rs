//! Pairs the voxels of several images by their place in space.

use std::borrow::Cow;

use beig_linalg::norm;

use crate::error::Error;
use crate::grid::{Grid, Reordering};
use crate::image::Image;
use crate::summary::{Summary, Warning};

/// Voxels whose centres are within this many sides of each other are the same. It allows for affines
/// that were rounded to `f32` or to a few decimals.
const SAME_PLACE: f64 = 0.02;
/// The error of a qform's rotation, in radians. Near a half turn, as in any radiological image, the
/// quaternion's first component is the root of a difference that was rounded to `f32`.
const QFORM_ANGLE: f64 = 1e-3;
/// However large the image, paired voxels are within this many sides, so each is the other's nearest.
const FARTHEST: f64 = 0.4;

/// Brings other images onto the grid of the first, and remembers what a user should be told of it.
pub(crate) struct Pairing<'a> {
    name: &'static str,
    first: &'a Image,
    by_index: bool,
    reindexed: Vec<&'static str>,
    warnings: Vec<Warning>,
}

impl<'a> Pairing<'a> {
    pub fn new(name: &'static str, first: &'a Image, by_index: bool) -> Self {
        Self { name, first, by_index, reindexed: Vec::new(), warnings: Vec::new() }
    }

    /// The other image, with its voxels in the order of the first. The volumes are left alone, since
    /// the programs that reorder voxels do not turn the tensors or harmonics in them.
    pub fn align<'b>(
        &mut self,
        name: &'static str,
        other: &'b Image,
    ) -> Result<Cow<'b, Image>, Error> {
        let (first_name, first) = (self.name, self.first);
        let other_shape =
            || Error::Shape(format!("{first_name} is {first}, but {name} is {other}"));
        let doubt = match (first.grid(), other.grid()) {
            (None, None) => None,
            (None, Some(_)) => Some(Warning::NoPlace(first_name)),
            (Some(_), None) => Some(Warning::NoPlace(name)),
            (Some(own), Some(theirs)) => {
                let (order, distance) = nearest_order(&own, &theirs).ok_or_else(other_shape)?;
                let is_same_grid = distance <= tolerance(first, other);
                if is_same_grid && order == Reordering::NONE {
                    None
                } else if self.by_index {
                    Some(Warning::OtherPlace(name))
                } else if is_same_grid {
                    self.reindexed.push(name);
                    return other.reordered(order, first).map(Cow::Owned);
                } else {
                    return Err(Error::Shape(format!(
                        "{name} is on another grid than {first_name}, with voxels up to {distance:.2} \
                         sides away; resample it, for instance with mrgrid, or give --by-index if \
                         only its affine is wrong"
                    )));
                }
            }
        };
        if first.shape != other.shape {
            return Err(other_shape());
        }
        let is_settled = self.by_index && matches!(doubt, Some(Warning::NoPlace(_)));
        self.warnings.extend(doubt.filter(|doubt| !is_settled && !self.warnings.contains(doubt)));
        Ok(Cow::Borrowed(other))
    }

    pub fn align_mask<'b>(
        &mut self,
        mask: Option<&'b Image>,
    ) -> Result<Option<Cow<'b, Image>>, Error> {
        match mask {
            Some(mask) if mask.volumes > 1 => Err(Error::Shape(format!(
                "a mask has one volume, but this is {mask}, beside {}",
                self.first
            ))),
            _ => mask.map(|mask| self.align("the mask", mask)).transpose(),
        }
    }

    pub fn report(self, summary: &mut Summary) {
        summary.reindexed = self.reindexed;
        summary.warnings.extend(self.warnings);
    }
}

/// The order of `theirs` that has the shape of `own` and lies nearest to it, with their distance.
fn nearest_order(own: &Grid, theirs: &Grid) -> Option<(Reordering, f64)> {
    Reordering::all()
        .filter(|&order| theirs.reordered(order).shape == own.shape)
        .map(|order| (order, own.distance(&theirs.reordered(order))))
        .min_by(|a, b| a.1.total_cmp(&b.1))
}

/// How far apart the rounding of their headers can put the voxels of two images on one grid.
fn tolerance(first: &Image, other: &Image) -> f64 {
    let has_sform = |image: &Image| image.geometry.sform_grid(image.shape).is_some();
    let angle = if has_sform(first) && has_sform(other) { 0.0 } else { QFORM_ANGLE };
    (SAME_PLACE + angle * norm(&first.shape.map(|side| side as f64))).min(FARTHEST)
}
