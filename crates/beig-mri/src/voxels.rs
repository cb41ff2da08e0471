//! Runs a solver over the voxels of an image, and counts how they fared.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use beig_core::Control;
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

/// Calls `solve(memory, voxel, results)` for each voxel inside the mask. Its results, which begin as
/// NaN, go to that voxel of each of the `volumes`.
pub(crate) fn for_each<T: Copy + From<f32> + Send, M>(
    volumes: Vec<&mut [T]>,
    mask: Option<&Image>,
    observer: &Observer<'_>,
    memory: impl Fn() -> M + Sync + Send,
    solve: impl Fn(&mut M, usize, &mut [T]) -> Result<(), Cause> + Sync,
) -> Summary {
    let mut blocks: Vec<Vec<&mut [T]>> = Vec::new();
    for volume in volumes {
        blocks.resize_with(volume.len().div_ceil(BLOCK), Vec::new);
        blocks
            .iter_mut()
            .zip(volume.chunks_mut(BLOCK))
            .for_each(|(block, stretch)| block.push(stretch));
    }
    let (done, is_stopped) = (AtomicUsize::new(0), AtomicBool::new(false));
    let run = |memory: &mut M, (number, mut block): (usize, Vec<&mut [T]>)| {
        let (mut summary, mut results) = (Summary::default(), vec![f32::NAN.into(); block.len()]);
        let is_skipped = is_stopped.load(Relaxed);
        for at in 0..block[0].len() {
            results.fill(f32::NAN.into());
            let outcome = match is_inside(mask, number * BLOCK + at) {
                false => Err(Cause::Masked),
                true if is_skipped => Err(Cause::Interrupted),
                true => solve(memory, number * BLOCK + at, &mut results),
            };
            match outcome {
                Ok(()) => summary.solved += 1,
                Err(cause) => *summary.skipped.entry(cause).or_default() += 1,
            }
            block.iter_mut().zip(&results).for_each(|(stretch, &result)| stretch[at] = result);
        }
        let total = done.fetch_add(block[0].len(), Relaxed) + block[0].len();
        is_stopped.fetch_or(observer(total) != Control::Continue, Relaxed);
        summary
    };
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
