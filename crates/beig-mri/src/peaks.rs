//! The highest peaks of each voxel's fibre distribution.

use beig_core::support::{Goal, TernarySearch};
use beig_core::{Control, Kind, PackedTensor, PairType, Which, solve_stack_maxima};

use crate::convention::Convention;
use crate::error::Error;
use crate::harmonics::Basis;
use crate::image::{Image, Numbers};
use crate::options::Options;
use crate::summary::{Cause, Summary, Warning};
use crate::voxels::{self, check_mask, check_values};

const MOST_PEAKS: usize = 100;
/// The number of voxels on which the convention is judged.
const SAMPLE: usize = 100;
/// Distributions whose lowest value is this share of their highest, and twice what it is in the
/// other basis, were not fitted in this one.
const NEGATIVE_LOBES: f64 = 0.1;

/// The peaks of a scan.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct PeakMap {
    /// As from MRtrix3's `sh2peaks`: three volumes a peak, of amplitude times direction, highest
    /// first, with NaN where a voxel has fewer.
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
    let misplaced = check_mask(("the image", fod), mask)?;
    let basis = Basis::new(order, convention).map_err(beig_core::Error::from)?;
    let goal = Goal {
        which: Which::Largest,
        count,
        floor: threshold,
        tolerance: beig_core::Options::DEFAULT_TOLERANCE,
        strict_only: true,
    };
    let solve = |memory: &mut Memory, voxel: usize, results: &mut [f32]| {
        memory.load(fod, voxel, &basis)?;
        let mut places = results.chunks_mut(3);
        let mut put = |value: f64, x: &[f64]| {
            places.next().into_iter().flatten().zip(x).for_each(|(to, x)| *to = (value * x) as f32)
        };
        match memory.search.as_mut().and_then(|search| {
            search.load(0, memory.entries.iter().copied(), None);
            search.run(goal);
            search.maxima(0)
        }) {
            Some(maxima) => maxima.iter().for_each(|peak| put(peak.value, &peak.vector)),
            None => {
                let item = |_| {
                    Ok::<_, beig_core::Error>((
                        PackedTensor::from_unique(order, 3, memory.entries.clone())?,
                        Kind::Z,
                    ))
                };
                let all = solve_stack_maxima(1, MOST_PEAKS, &beig_core::Options::new(), item);
                let all =
                    all.ok().and_then(|mut all| all.pop()?.ok()).ok_or(Cause::NotConverged)?;
                let strict = all
                    .iter()
                    .filter(|pair| pair.pair_type == PairType::Maximum && pair.value >= threshold);
                strict.for_each(|pair| put(pair.value, &pair.vector));
            }
        }
        if results[0].is_nan() { Err(Cause::NoPeak) } else { Ok(()) }
    };
    let mut values = voxels::blank(fod, 3 * count)?;
    let volumes = values.chunks_mut(fod.voxels()).collect();
    let mut summary = beig_core::on_threads(options.threads, || {
        voxels::for_each(volumes, mask, observer, || Memory::new(order, fod), solve)
    })?;
    summary.warnings.extend(
        misplaced.into_iter().chain(doubt_convention(fod, mask, order, &basis, convention)),
    );
    Ok(PeakMap { peaks: fod.with(3 * count, Numbers::F32(values)), order, summary })
}

/// What a thread keeps from voxel to voxel.
struct Memory {
    search: Option<TernarySearch>,
    coefficients: Vec<f64>,
    entries: Vec<f64>,
}

impl Memory {
    fn new(order: usize, fod: &Image) -> Self {
        Self {
            search: TernarySearch::new(order),
            coefficients: vec![0.0; fod.volumes],
            entries: vec![0.0; fod.volumes],
        }
    }

    fn load(&mut self, fod: &Image, voxel: usize, basis: &Basis) -> Result<(), Cause> {
        self.coefficients
            .iter_mut()
            .enumerate()
            .for_each(|(volume, c)| *c = fod.get(voxel, volume));
        check_values(&self.coefficients)?;
        basis.to_entries(&self.coefficients, &mut self.entries);
        Ok(())
    }
}

/// A distribution is fitted to be nearly nonnegative, which the wrong basis undoes.
fn doubt_convention(
    fod: &Image,
    mask: Option<&Image>,
    order: usize,
    basis: &Basis,
    chosen: Convention,
) -> Option<Warning> {
    let other = if chosen == Convention::Mrtrix { Convention::Dipy } else { Convention::Mrtrix };
    let (mut memory, sample) =
        (Memory::new(order, fod), voxels::sample(fod, mask, SAMPLE).collect::<Vec<_>>());
    let [own, theirs] = [basis, &Basis::new(order, other).ok()?].map(|basis| {
        let ranges = sample.iter().filter_map(|&voxel| {
            memory.load(fod, voxel, basis).ok()?;
            let search = memory.search.as_mut()?;
            search.load(0, memory.entries.iter().copied(), None);
            search.ranges().next()
        });
        let (below, above) = ranges
            .fold((0.0, 0.0), |(below, above), (low, high)| (below - low.min(0.0), above + high));
        below / above
    });
    (own > NEGATIVE_LOBES && own > 2.0 * theirs).then_some(Warning::OtherBasis(other))
}
