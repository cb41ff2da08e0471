//! The highest peaks of each voxel's fibre distribution.

use std::convert::Infallible;

use beig_core::{Control, Eigenpair, PairType, StackProblem};
use beig_ternary::{Goal, LANES, Search};

use crate::axes::Turn;
use crate::convention::Convention;
use crate::error::Error;
use crate::harmonics::{Basis, Harmonics};
use crate::image::Image;
use crate::numbers::Numbers;
use crate::options::Options;
use crate::pairing::Pairing;
use crate::summary::{Cause, Summary, Warning};
use crate::voxels::{self, Extremum, Forms, Task, check_values};

const MOST_PEAKS: usize = 100;
/// The number of voxels that are sampled to check the convention.
const SAMPLE: usize = 100;
/// The convention is doubted only if the negative lobes are deeper than this share of the peaks'
/// height. A constrained fit has about 0.025, and three times that if a factor √2 is misread.
const NEGATIVE_LOBES: f64 = 0.04;
/// Shares below this count as equally good.
const NO_LOBES: f64 = 0.01;
/// One basis fits clearly better than another if its negative lobes are shallower by this factor.
const CLEARLY: f64 = 2.0;
/// Below this order, cutting off the series makes negative lobes of its own, which smoothing removes.
const SHARP_ORDER: usize = 8;

/// The peaks of a scan.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct PeakMap {
    /// As from MRtrix3's `sh2peaks`: three volumes a peak, of amplitude times direction, highest
    /// first, with NaN where a voxel has fewer. The directions are in [these axes](Summary::axes).
    pub peaks: Image,
    /// The highest degree of the spherical harmonics.
    pub order: usize,
    /// How the voxels fared.
    pub summary: Summary,
}

/// The highest strict local maxima of each voxel's function on the sphere, from the coefficients of
/// its even spherical harmonics up to a degree from 2 to 16.
///
/// # Errors
/// If the number of volumes is not that of such a degree, the mask does not fit, or an option is invalid.
pub fn peaks(fod: &Image, mask: Option<&Image>, options: &Options) -> Result<PeakMap, Error> {
    peaks_observed(fod, mask, options, &|_| Control::Continue)
}

/// [`peaks`], with an observer as for [`kurtosis_observed`](crate::kurtosis_observed).
///
/// # Errors
/// As [`peaks`].
pub fn peaks_observed(
    fod: &Image,
    mask: Option<&Image>,
    options: &Options,
    observer: &(dyn Fn(usize) -> Control + Sync),
) -> Result<PeakMap, Error> {
    let Options { convention, count, threshold, .. } = *options;
    if !(1..=MOST_PEAKS).contains(&count) || !(0.0..f64::INFINITY).contains(&threshold) {
        let message = format!(
            "the number of peaks must be from 1 to {MOST_PEAKS}, and the threshold finite and not negative"
        );
        return Err(Error::Option(message));
    }
    let order = (2..=16).step_by(2).find(|order| (order + 1) * (order + 2) / 2 == fod.volumes).ok_or_else(|| {
        Error::Shape(format!("even harmonics up to a degree from 2 to 16 fill 6, 15, 28, 45, 66, 91, 120 or 153 volumes, but this image is {fod}"))
    })?;
    let mut pairing = Pairing::new("the image", fod, options.by_index);
    let mask = pairing.align_mask(mask)?;
    let mask = mask.as_deref();
    let turn = Turn::new(fod, options.input_axes, options.scanner_axes)?;
    let harmonics = Harmonics::new(order).map_err(beig_core::Error::from)?;
    let basis = harmonics.basis(convention);
    let task = Peaks { fod, order, basis, count, threshold, turn };
    let mut values = voxels::blank(fod, 3 * count)?;
    let volumes = values.chunks_mut(fod.voxels()).collect();
    let mut summary = beig_core::on_threads(options.threads, || {
        voxels::for_each(volumes, mask, observer, &task)
    })?;
    pairing.report(&mut summary);
    summary.note_axes(&turn);
    summary.warnings.extend(doubt_convention(task, &harmonics, mask, convention));
    Ok(PeakMap { peaks: fod.with(3 * count, Numbers::F32(values)), order, summary })
}

struct Peaks<'a> {
    fod: &'a Image,
    order: usize,
    basis: Basis,
    count: usize,
    threshold: f64,
    turn: Turn,
}

impl Task for Peaks<'_> {
    type Result = f32;

    fn order(&self) -> usize {
        self.order
    }

    fn goal(&self) -> Goal {
        Goal::peaks(self.count, beig_core::Options::DEFAULT_TOLERANCE, self.threshold)
    }

    fn read(
        &self,
        voxel: usize,
        entries: &mut [f64],
        coefficients: &mut [f64],
    ) -> Result<Option<[f64; 9]>, Cause> {
        coefficients
            .iter_mut()
            .enumerate()
            .for_each(|(volume, c)| *c = self.fod.get(voxel, volume));
        check_values(coefficients)?;
        self.basis.to_entries(coefficients, entries);
        Ok(None)
    }

    fn write(
        &self,
        peaks: impl ExactSizeIterator<Item = Extremum>,
        results: &mut [f32],
    ) -> Result<(), Cause> {
        if peaks.len() == 0 {
            return Err(Cause::NoPeak);
        }
        for (place, peak) in results.chunks_mut(3).zip(peaks) {
            place.copy_from_slice(&self.turn.apply(peak.vector).map(|x| (peak.value * x) as f32));
        }
        Ok(())
    }

    fn fall_back(&self, entries: &[f64], _: Option<[f64; 9]>) -> Option<Vec<Extremum>> {
        let fill = |_, to: &mut [f64], _: &mut [f64]| {
            to.copy_from_slice(entries);
            Ok::<_, Infallible>(())
        };
        let problem = StackProblem::new(1, self.order, 3).ok()?.maxima(MOST_PEAKS);
        let mut found = problem.solve(&beig_core::Options::new(), fill).ok()?;
        let all = found.maxima.pop().filter(|_| found.faults.is_empty())?;
        let is_peak =
            |pair: &&Eigenpair| pair.pair_type == PairType::Maximum && pair.value >= self.threshold;
        all.iter().filter(is_peak).map(Extremum::of).collect()
    }
}

impl Peaks<'_> {
    /// The summed depth of these voxels' distributions below zero, divided by their summed height.
    fn negative_share(&self, voxels: &[usize]) -> f64 {
        let (mut search, mut forms) = (Search::new(), Forms::new(self.order));
        let (mut below, mut above) = (0.0, 0.0);
        for voxels in voxels.chunks(LANES) {
            search.sample(self.order, forms.read(self, voxels), voxels::load, |_, range| {
                if let Some(range) = range {
                    (below, above) = (below - range.start().min(0.0), above + range.end());
                }
            });
        }
        below / above
    }
}

/// Warns if another basis fits better. A distribution is fitted to be nearly nonnegative, and
/// reading it in the wrong basis gives it large negative lobes.
fn doubt_convention(
    task: Peaks<'_>,
    harmonics: &Harmonics,
    mask: Option<&Image>,
    chosen: Convention,
) -> Option<Warning> {
    let sample = voxels::sample(task.fod, mask, SAMPLE).collect::<Vec<_>>();
    let own = Some(task.negative_share(&sample)).filter(|&own| own > NEGATIVE_LOBES)?;
    let fit = |convention| {
        let share = Peaks { basis: harmonics.basis(convention), ..task }.negative_share(&sample);
        (convention, share.max(NO_LOBES))
    };
    // Leaving out the √2 smooths any distribution, so that basis must beat MRtrix3's clearly.
    let (mrtrix, legacy) = (fit(Convention::Mrtrix), fit(Convention::Tournier07Legacy));
    let is_legacy = task.order >= SHARP_ORDER && mrtrix.1 > CLEARLY * legacy.1;
    let tournier = if is_legacy { legacy } else { mrtrix };
    let fits = [tournier, fit(Convention::Dipy), fit(Convention::Descoteaux07)];
    let (best, share) = fits.into_iter().min_by(|a, b| a.1.total_cmp(&b.1))?;
    (best != chosen && own > CLEARLY * share).then_some(Warning::OtherBasis(best))
}
