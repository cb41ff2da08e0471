//! Runs a solver over the voxels of an image, and counts how they fared.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use beig_core::Control;
use beig_core::support::{Goal, Maximum, TernarySearch};
use rayon::prelude::*;

use crate::error::Error;
use crate::image::Image;
use crate::summary::{Cause, Summary, Warning};

/// Called with the number of voxels done, from any thread.
pub(crate) type Observer<'a> = dyn Fn(usize) -> Control + Sync + 'a;

/// The voxels that a thread takes at once: some milliseconds of work.
const BLOCK: usize = 512;

/// Checks that an image goes with the first, and warns if it lies elsewhere.
pub(crate) fn check_beside(
    (first_name, first): (&str, &Image),
    (name, other): (&'static str, &Image),
) -> Result<Option<Warning>, Error> {
    if first.shape != other.shape {
        return Err(Error::Shape(format!("{first_name} is {first}, but {name} is {other}")));
    }
    Ok(first.geometry.contradicts(&other.geometry).then_some(Warning::OtherPlace(name)))
}

pub(crate) fn check_mask(
    first: (&str, &Image),
    mask: Option<&Image>,
) -> Result<Option<Warning>, Error> {
    match mask {
        Some(mask) if mask.volumes > 1 => Err(Error::Shape(format!(
            "a mask has one volume, but this is {mask}, beside {}",
            first.1
        ))),
        Some(mask) => check_beside(first, ("the mask", mask)),
        None => Ok(None),
    }
}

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

/// Volumes full of NaN.
pub(crate) fn blank<T: Copy + From<f32>>(image: &Image, volumes: usize) -> Result<Vec<T>, Error> {
    let (len, mut values) = (image.voxels().saturating_mul(volumes), Vec::new());
    values.try_reserve_exact(len).map_err(|_| beig_core::Error::OutOfMemory(len))?;
    values.resize(len, f32::NAN.into());
    Ok(values)
}

/// The work for each voxel, on either side of a [`TernarySearch`].
pub(crate) trait Task: Sync {
    type Result: Copy + From<f32> + Send;

    fn order(&self) -> usize;

    fn goal(&self) -> Goal;

    /// Writes the voxel's unique entries, with as many numbers of `scratch`, and returns its D.
    fn load(
        &self,
        voxel: usize,
        entries: &mut [f64],
        scratch: &mut [f64],
    ) -> Result<Option<[f64; 9]>, Cause>;

    /// Writes the results, which begin as NaN.
    fn write(&self, maxima: &[Maximum], results: &mut [Self::Result]) -> Result<(), Cause>;

    /// The maxima by the general solver, where the search is in doubt.
    fn generally(&self, entries: &[f64], d: Option<[f64; 9]>) -> Option<Vec<Maximum>>;
}

/// What a thread keeps from voxel to voxel.
struct Memory {
    search: Option<TernarySearch>,
    entries: Vec<f64>,
    scratch: Vec<f64>,
}

impl Memory {
    fn new(order: usize) -> Self {
        let entries = vec![0.0; (order + 1) * (order + 2) / 2];
        Self { search: TernarySearch::new(order), scratch: entries.clone(), entries }
    }

    /// Solves up to a voxel for each lane, and calls `take(voxel, maxima)` for each.
    fn solve(
        &mut self,
        task: &impl Task,
        voxels: &[usize],
        mut take: impl FnMut(usize, Result<&[Maximum], Cause>),
    ) {
        let Self { search, entries, scratch } = self;
        if let Some(search) = search {
            for (lane, &voxel) in voxels.iter().enumerate() {
                if let Ok(d) = task.load(voxel, entries, scratch) {
                    search.load(lane, entries.iter().copied(), d.as_ref());
                }
            }
            search.run(task.goal());
        }
        for (lane, &voxel) in voxels.iter().enumerate() {
            match search.as_ref().and_then(|search| search.maxima(lane)) {
                Some(maxima) => take(voxel, Ok(maxima)),
                None => {
                    let found = task
                        .load(voxel, entries, scratch)
                        .and_then(|d| task.generally(entries, d).ok_or(Cause::NotConverged));
                    take(voxel, found.as_deref().map_err(|&cause| cause));
                }
            }
        }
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
            .for_each(|(block, stretch)| block.push(stretch));
    }
    let (done, is_stopped) = (AtomicUsize::new(0), AtomicBool::new(false));
    let run = |memory: &mut Memory, (number, mut block): (usize, Vec<&mut [T::Result]>)| {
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
        for voxels in inside.chunks(TernarySearch::LANES) {
            memory.solve(task, voxels, |voxel, maxima| {
                results.fill(f32::NAN.into());
                count(maxima.and_then(|maxima| task.write(maxima, &mut results)));
                for (stretch, &result) in block.iter_mut().zip(&results) {
                    stretch[voxel - first] = result;
                }
            });
        }
        let total = done.fetch_add(block[0].len(), Relaxed) + block[0].len();
        is_stopped.fetch_or(observer(total) != Control::Continue, Relaxed);
        summary
    };
    let memory = || Memory::new(task.order());
    let mut summary = blocks.into_par_iter().enumerate().map_init(memory, run).reduce(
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
