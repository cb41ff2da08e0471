//! How many workers a solve has, and how many starts each keeps going.
//!
//! A pass over the tensor costs the same however few lanes are in use. So when there are too few
//! starts to fill a worker on every thread, the spare threads help with the other workers' passes.

use symtensor::Scratch;

use super::worker::{MOST_LANES, Worker};
use crate::local::contractor::Request;
use crate::local::job::{Job, LANES};
use crate::problem::iterate::HessianForm;

/// A tensor with this many entries is large enough for threads to share a pass.
const SHARED_PASS: usize = 1 << 19;
/// The matrices of a worker's lanes hold at most about this many numbers: 64 MB.
const MATRIX_NUMBERS: usize = 1 << 23;
/// The most lanes of a worker that cannot begin all its starts at once. They nearly always hold enough
/// requests of one sort to fill a pass. With more, an interrupted solve would lose more unfinished runs.
const REFILLED_LANES: usize = 48;

pub(super) struct Layout {
    pub workers: usize,
    pub lanes: usize,
    is_batched: bool,
    /// Whether one contraction may use several threads.
    is_spread: bool,
}

impl Layout {
    pub fn new(job: &Job<'_>, starts: usize, threads: usize) -> Self {
        let (a, all_starts) = (job.objective.problem.a_tensor(), job.options.start_count());
        let has_batches = match job.first_form() {
            HessianForm::Dense => a.hints().batches_matrices,
            _ => a.hints().batches_vectors,
        };
        // Batching changes the rounding, so whether to batch must not depend on the threads.
        if all_starts < LANES || !has_batches {
            return Self {
                workers: threads.min(starts),
                lanes: 1,
                is_batched: false,
                is_spread: all_starts < LANES,
            };
        }
        let width = job.width(Request::SingleVector).max(LANES);
        let is_large =
            symtensor::unique_len(a.order(), a.dim()).is_ok_and(|len| len >= SHARED_PASS);
        let useful = if is_large { starts / (2 * width) } else { starts.div_ceil(width) };
        // A second worker helps even if its batches are half empty, since not all work is batched.
        let workers = threads.min(useful.max(2)).min(starts);
        let most = match job.batches_both_phases() || job.single.is_some() {
            true => (MATRIX_NUMBERS / (2 * a.dim() * a.dim())).clamp(2 * LANES, MOST_LANES),
            false => MOST_LANES.min(2 * width),
        };
        let share = starts.div_ceil(workers);
        Self {
            workers,
            lanes: if share <= most { share } else { most.min(REFILLED_LANES) },
            is_batched: true,
            is_spread: threads > workers,
        }
    }

    pub fn worker(&self) -> Worker {
        let scratch = if self.is_spread { Scratch::parallel() } else { Scratch::new() };
        if self.is_batched { Worker::batched(self.lanes, scratch) } else { Worker::direct(scratch) }
    }
}
