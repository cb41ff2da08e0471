//! The largest or smallest apparent kurtosis, MD² W x⁴ / (xᵀDx)², of each voxel.

use beig_core::{Control, Kind, PackedTensor, Which, solve_stack};
use beig_linalg::{max_abs, norm};
use beig_ternary::Goal;

use crate::axes::Turn;
use crate::convention::Convention;
use crate::error::Error;
use crate::image::Image;
use crate::numbers::Numbers;
use crate::options::Options;
use crate::pairing::Pairing;
use crate::summary::{Cause, Summary, Warning};
use crate::voxels::{self, Extremum, Task, check_values};

/// A voxel is skipped unless D's least eigenvalue is above this share of its trace. In tissue the
/// share is above a thousandth. Smaller ones come from fits that were clipped to be positive, whose
/// kurtosis is of order 1e10.
const LEAST_DIFFUSIVITY: f64 = 1e-5;
/// A voxel is skipped if D's trace is below this share of the [`typical_trace`]. It is background,
/// where the fit clipped all three eigenvalues.
const LEAST_TRACE: f64 = 1e-4;
/// The number of voxels that are sampled to find the typical trace and to check the convention.
const SAMPLE: usize = 2000;

/// A map of the extreme kurtosis.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct KurtosisMap {
    /// One volume, with NaN where a voxel has no result.
    pub kurtosis: Image,
    /// If [asked for](Options::directions): three volumes, of unit vectors in [these axes](Summary::axes).
    pub directions: Option<Image>,
    /// How the voxels fared.
    pub summary: Summary,
    which: Which,
}

impl KurtosisMap {
    /// The axonal water fraction, kmax / (kmax + 3).
    ///
    /// # Errors
    /// If this is a map of the smallest kurtosis.
    pub fn water_fraction(&self) -> Result<Image, Error> {
        Self::check_water_fraction(self.which)?;
        let fraction = |voxel| self.kurtosis.get(voxel, 0) / (self.kurtosis.get(voxel, 0) + 3.0);
        Ok(self.kurtosis.with(1, Numbers::F64((0..self.kurtosis.voxels()).map(fraction).collect())))
    }

    /// Whether a map of this end will have a [`water_fraction`](Self::water_fraction).
    ///
    /// # Errors
    /// If not.
    pub fn check_water_fraction(which: Which) -> Result<(), Error> {
        match which {
            Which::Largest => Ok(()),
            _ => Err(Error::Option("the axonal water fraction needs the largest kurtosis".into())),
        }
    }
}

/// The extreme apparent kurtosis of each voxel, from its diffusion matrix D, in 6 volumes or as
/// 3 × 3, and its kurtosis tensor W, in 15 volumes and without the factor MD².
///
/// # Errors
/// If the grids disagree, an image has the wrong number of volumes, or scanner axes are asked of a D
/// without an affine.
pub fn kurtosis(
    d: &Image,
    w: &Image,
    mask: Option<&Image>,
    options: &Options,
) -> Result<KurtosisMap, Error> {
    kurtosis_observed(d, w, mask, options, &|_| Control::Continue)
}

/// [`kurtosis`], calling `observer` with the number of voxels done, from any thread. An answer other
/// than [`Control::Continue`] leaves the rest NaN.
///
/// # Errors
/// As [`kurtosis`].
pub fn kurtosis_observed(
    d: &Image,
    w: &Image,
    mask: Option<&Image>,
    options: &Options,
    observer: &(dyn Fn(usize) -> Control + Sync),
) -> Result<KurtosisMap, Error> {
    if ![6, 9].contains(&d.volumes) || w.volumes != 15 {
        let hint = if d.volumes == 15 { "; give D first" } else { "" };
        return Err(Error::Shape(format!(
            "D needs 6 volumes and W 15, but D is {d} and W is {w}{hint}"
        )));
    }
    let mut pairing = Pairing::new("D", d, options.by_index);
    let (w, mask) = (pairing.align("W", w)?, pairing.align_mask(mask)?);
    let (w, mask) = (w.as_ref(), mask.as_deref());
    let turn = Turn::new(d, options.input_axes, options.scanner_axes && options.directions)?;
    let Options { convention, which, .. } = *options;
    let sample = voxels::sample(d, mask, SAMPLE).collect::<Vec<_>>();
    let least_trace = LEAST_TRACE * typical_trace(d, convention, &sample);
    let task = Extremes { d, w, convention, which, least_trace, turn };
    let (mut values, mut directions) =
        (voxels::blank(d, 1)?, voxels::blank(d, 3 * usize::from(options.directions))?);
    let volumes = [&mut values[..]].into_iter().chain(directions.chunks_mut(d.voxels())).collect();
    let mut summary = beig_core::on_threads(options.threads, || {
        voxels::for_each(volumes, mask, observer, &task)
    })?;
    pairing.report(&mut summary);
    if options.directions {
        summary.note_axes(&turn);
    }
    summary.warnings.extend(doubt_convention(d, convention, &sample));
    let directions = options.directions.then(|| d.with(3, Numbers::F64(directions)));
    Ok(KurtosisMap { kurtosis: d.with(1, Numbers::F64(values)), directions, summary, which })
}

struct Extremes<'a> {
    d: &'a Image,
    w: &'a Image,
    convention: Convention,
    which: Which,
    least_trace: f64,
    turn: Turn,
}

impl Task for Extremes<'_> {
    type Result = f64;

    fn order(&self) -> usize {
        4
    }

    fn goal(&self) -> Goal {
        let goal = if self.which == Which::Largest { Goal::maxima } else { Goal::minima };
        goal(1, beig_core::Options::DEFAULT_TOLERANCE)
    }

    fn read(
        &self,
        voxel: usize,
        entries: &mut [f64],
        _: &mut [f64],
    ) -> Result<Option<[f64; 9]>, Cause> {
        let matrix = diffusion(self.d, self.convention, voxel);
        check_values(&matrix)?;
        entries
            .copy_from_slice(&self.convention.kurtosis().map(|volume| self.w.get(voxel, volume)));
        if check_values(entries) == Err(Cause::NotFinite) {
            return Err(Cause::NotFinite);
        }
        // Dividing D by its mean eigenvalue MD takes care of the factor MD².
        let safe = normalised(matrix).filter(|_| trace(&matrix) > self.least_trace);
        safe.map(Some).ok_or(Cause::NotPositiveDefinite)
    }

    fn write(
        &self,
        mut extrema: impl ExactSizeIterator<Item = Extremum>,
        results: &mut [f64],
    ) -> Result<(), Cause> {
        let Extremum { value, vector } = extrema.next().ok_or(Cause::NotConverged)?;
        let x = self.turn.apply(vector);
        results[0] = value;
        results[1..].iter_mut().zip(x).for_each(|(to, component)| *to = component / norm(&x));
        Ok(())
    }

    fn fall_back(&self, entries: &[f64], d: Option<[f64; 9]>) -> Option<Vec<Extremum>> {
        if max_abs(entries) == 0.0 {
            return Some(vec![Extremum { value: 0.0, vector: [1.0, 0.0, 0.0] }]);
        }
        let d = d?;
        let item = |_| {
            Ok::<_, beig_core::Error>((
                PackedTensor::from_unique(4, 3, entries)?,
                Kind::D(d.into()),
            ))
        };
        let mut pairs = solve_stack(1, &beig_core::Options::new().which(self.which), item).ok()?;
        Some(vec![Extremum::of(&pairs.pop()?.ok()?)?])
    }
}

fn diffusion(d: &Image, convention: Convention, voxel: usize) -> [f64; 9] {
    let volumes = if d.volumes == 9 { [0, 1, 2, 1, 4, 5, 2, 5, 8] } else { convention.diffusion() };
    volumes.map(|volume| d.get(voxel, volume))
}

fn trace(d: &[f64; 9]) -> f64 {
    d[0] + d[4] + d[8]
}

/// The trace of D in tissue. It is the 95th percentile, since most of an image may be background.
fn typical_trace(d: &Image, convention: Convention, sample: &[usize]) -> f64 {
    let mut traces: Vec<f64> = sample
        .iter()
        .map(|&voxel| trace(&diffusion(d, convention, voxel)))
        .filter(|trace| trace.is_finite())
        .collect();
    traces.sort_by(f64::total_cmp);
    traces.get(traces.len() * 19 / 20).copied().unwrap_or(0.0)
}

/// D divided by its mean eigenvalue, or `None` if it fails the test of [`LEAST_DIFFUSIVITY`].
fn normalised(matrix: [f64; 9]) -> Option<[f64; 9]> {
    let scaled = matrix.map(|entry| entry * (3.0 / trace(&matrix)));
    let ([a, b, c, _, d, e, _, _, f], least) = (scaled, 3.0 * LEAST_DIFFUSIVITY);
    let (a, d, f) = (a - least, d - least, f - least);
    let determinant = a * (d * f - e * e) - b * (b * f - e * c) + c * (b * e - d * c);
    (trace(&matrix) > 0.0 && a > 0.0 && a * d > b * b && determinant > 0.0).then_some(scaled)
}

/// Warns if most D are not positive definite, or if clearly more would be in another convention.
fn doubt_convention(d: &Image, chosen: Convention, sample: &[usize]) -> Option<Warning> {
    let definite = |convention| {
        sample
            .iter()
            .filter(|&&voxel| normalised(diffusion(d, convention, voxel)).is_some())
            .count()
    };
    let orders = [Convention::Dipy, Convention::Mrtrix, Convention::DipyCli];
    let (own, best) = (definite(chosen), orders.into_iter().max_by_key(|&other| definite(other))?);
    // Noise in the background does not make another convention better by a fifth.
    let is_better = 5 * definite(best) > 6 * own;
    (is_better || 2 * own < sample.len())
        .then_some(Warning::NotPositiveDefinite(is_better.then_some(best)))
}
