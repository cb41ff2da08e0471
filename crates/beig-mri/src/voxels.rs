//! Runs a solver over the voxels of an image, and counts how they fared.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use beig_core::{Control, Eigenpair};
use beig_ternary::{Goal, LANES, Lane, Search};
use rayon::prelude::*;

use crate::error::Error;
use crate::image::Image;
use crate::summary::{Cause, Summary, Warning};

/// Called with the number of voxels done, from any thread.
pub(crate) type Observer<'a> = dyn Fn(usize) -> Control + Sync + 'a;

/// The voxels that a thread takes at once: some milliseconds of work.
const BLOCK: usize = 512;

fn is_inside(mask: Option<&Image>, voxel: usize) -> bool {
    // NaN is outside.
    mask.is_none_or(|mask| mask.get(voxel, 0).abs() > 0.0)
}

pub(crate) fn check_values(values: &[f64]) -> Result<(), Cause> {
    match values.iter().all(|value| value.is_finite()) {
        true if values.iter().all(|&value| value == 0.0) => Err(Cause::Empty),
        true => Ok(()),
        false => Err(Cause::NotFinite),
    }
}

/// Up to `most` of the voxels inside the mask whose first volume is not zero, spread over them all.
pub(crate) fn sample(
    image: &Image,
    mask: Option<&Image>,
    most: usize,
) -> impl Iterator<Item = usize> {
    let used = move || {
        (0..image.voxels())
            .filter(move |&voxel| is_inside(mask, voxel) && image.get(voxel, 0).abs() > 0.0)
    };
    used().step_by(used().count().div_ceil(most).max(1))
}

/// Allocates this many volumes of the image's shape, full of NaN.
pub(crate) fn blank<T: Copy + From<f32>>(image: &Image, volumes: usize) -> Result<Vec<T>, Error> {
    let (len, mut values) = (image.voxels().saturating_mul(volumes), Vec::new());
    values.try_reserve_exact(len).map_err(|_| beig_core::Error::OutOfMemory(len))?;
    values.resize(len, f32::NAN.into());
    Ok(values)
}

/// An extreme value of a voxel's form, and the point where it is reached.
pub(crate) struct Extremum {
    pub value: f64,
    pub vector: [f64; 3],
}

impl Extremum {
    pub fn of(pair: &Eigenpair) -> Option<Self> {
        Some(Self { value: pair.value, vector: pair.vector[..].try_into().ok()? })
    }
}

/// What one sort of map does with a voxel: how it reads the form, and how it writes the extrema.
pub(crate) trait Task: Sync {
    type Result: Copy + From<f32> + Send;

    fn order(&self) -> usize;

    fn goal(&self) -> Goal;

    /// Writes the unique entries of the voxel's tensor, and returns its D, or `None` for the sphere.
    /// `scratch` is as long as `entries`.
    fn read(
        &self,
        voxel: usize,
        entries: &mut [f64],
        scratch: &mut [f64],
    ) -> Result<Option<[f64; 9]>, Cause>;

    /// Writes one number for each output volume, from the extrema, best first. They begin as NaN.
    fn write(
        &self,
        extrema: impl ExactSizeIterator<Item = Extremum>,
        results: &mut [Self::Result],
    ) -> Result<(), Cause>;

    /// Solves a form that the [`Search`] has declined. Returns `None` if that does not converge.
    fn fall_back(&self, entries: &[f64], d: Option<[f64; 9]>) -> Option<Vec<Extremum>>;
}

/// Room for the forms of one batch of voxels.
pub(crate) struct Forms {
    entries: Vec<f64>,
    scratch: Vec<f64>,
}

/// A voxel and its form.
pub(crate) struct Form<'a> {
    voxel: usize,
    entries: &'a [f64],
    /// What [`Task::read`] returned. After an error, the entries mean nothing.
    d: Result<Option<[f64; 9]>, Cause>,
}

impl Forms {
    pub fn new(order: usize) -> Self {
        let len = (order + 1) * (order + 2) / 2;
        Self { entries: vec![0.0; LANES * len], scratch: vec![0.0; len] }
    }

    /// Reads at most [`LANES`] voxels.
    pub fn read(&mut self, task: &impl Task, voxels: &[usize]) -> impl Iterator<Item = Form<'_>> {
        let Self { entries, scratch } = self;
        voxels.iter().zip(entries.chunks_exact_mut(scratch.len())).map(|(&voxel, entries)| {
            let d = task.read(voxel, entries, scratch);
            Form { voxel, entries, d }
        })
    }
}

#[inline]
pub(crate) fn load(form: &Form<'_>, lane: Lane<'_>) {
    if let Ok(d) = &form.d {
        lane.load(form.entries.iter().copied(), d.as_ref());
    }
}

/// Does the task for each voxel inside the mask. Its results go to that voxel of each of the
/// `volumes`, which begin as NaN.
pub(crate) fn for_each<T: Task>(
    volumes: Vec<&mut [T::Result]>,
    mask: Option<&Image>,
    observer: &Observer<'_>,
    task: &T,
) -> Summary {
    let mut blocks: Vec<Vec<&mut [T::Result]>> = Vec::new();
    for volume in volumes {
        blocks.resize_with(volume.len().div_ceil(BLOCK), Vec::new);
        blocks
            .iter_mut()
            .zip(volume.chunks_mut(BLOCK))
            .for_each(|(block, chunk)| block.push(chunk));
    }
    let (done, is_stopped) = (AtomicUsize::new(0), AtomicBool::new(false));
    let run = |(search, forms): &mut (Search, Forms),
               (number, mut block): (usize, Vec<&mut [T::Result]>)| {
        let (mut summary, mut results) = (Summary::default(), vec![f32::NAN.into(); block.len()]);
        let mut count = |outcome| match outcome {
            Ok(()) => summary.solved += 1,
            Err(cause) => *summary.skipped.entry(cause).or_default() += 1,
        };
        let (first, is_skipped) = (number * BLOCK, is_stopped.load(Relaxed));
        let mut inside = Vec::with_capacity(BLOCK);
        for voxel in first..first + block[0].len() {
            match is_inside(mask, voxel) {
                false => count(Err(Cause::Masked)),
                true if is_skipped => count(Err(Cause::Interrupted)),
                true => inside.push(voxel),
            }
        }
        for voxels in inside.chunks(LANES) {
            search.solve(
                task.order(),
                task.goal(),
                forms.read(task, voxels),
                load,
                |form, found| {
                    results.fill(f32::NAN.into());
                    count(match found {
                        Some(found) => task.write(
                            found
                                .iter()
                                .map(|one| Extremum { value: one.value, vector: one.vector }),
                            &mut results,
                        ),
                        None => form
                            .d
                            .and_then(|d| {
                                task.fall_back(form.entries, d).ok_or(Cause::NotConverged)
                            })
                            .and_then(|found| task.write(found.into_iter(), &mut results)),
                    });
                    for (volume, &result) in block.iter_mut().zip(&results) {
                        volume[form.voxel - first] = result;
                    }
                },
            );
        }
        let total = done.fetch_add(block[0].len(), Relaxed) + block[0].len();
        is_stopped.fetch_or(observer(total) != Control::Continue, Relaxed);
        summary
    };
    let workspace = || (Search::new(), Forms::new(task.order()));
    let mut summary = blocks.into_par_iter().enumerate().map_init(workspace, run).reduce(
        Summary::default,
        |mut all, part| {
            all.solved += part.solved;
            part.skipped
                .into_iter()
                .for_each(|(cause, count)| *all.skipped.entry(cause).or_default() += count);
            all
        },
    );
    let (failed, left) = (summary.count(Cause::NotConverged), summary.count(Cause::Interrupted));
    summary.warnings.extend((failed > 0).then_some(Warning::NotConverged(failed)));
    summary.warnings.extend((left > 0).then_some(Warning::Interrupted));
    summary
}
