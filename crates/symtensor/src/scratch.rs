//! Working memory for contractions, and their division among threads.

use std::fmt;

use beig_linalg::{axpy, prefer_huge_pages};
use rayon::prelude::*;

/// The number of `f64` in a cache line, and in the widest register.
pub(crate) const LINE: usize = 8;

/// Working memory for contractions, owned by the caller.
///
/// It grows on first use and is then reused, so a loop of contractions allocates nothing. It also
/// says whether one contraction may use several threads.
#[derive(Default)]
pub struct Scratch {
    buffers: Vec<Vec<f64>>,
    parallel: bool,
}

impl Scratch {
    /// Scratch for contractions on the calling thread.
    pub fn new() -> Self {
        Self::default()
    }

    /// Scratch that lets a large contraction spread over the current rayon pool.
    ///
    /// The work is cut by the tensor's shape alone, so the result is the same to the last bit for
    /// any number of threads.
    pub fn parallel() -> Self {
        Self { parallel: true, ..Self::default() }
    }

    /// Whether a contraction may use the current rayon pool.
    pub fn is_parallel(&self) -> bool {
        self.parallel
    }

    /// Lends `len` numbers with unspecified values, and the rest of the scratch for nested calls.
    pub fn with<R>(&mut self, len: usize, work: impl FnOnce(&mut [f64], &mut Self) -> R) -> R {
        let mut buffer = self.buffers.pop().unwrap_or_default();
        if buffer.len() < len + LINE {
            drop(buffer);
            buffer = vec![0.0; len + LINE];
            prefer_huge_pages(&mut buffer);
        }
        let skip = buffer.as_ptr().align_offset(LINE * size_of::<f64>()).min(LINE);
        let result = work(&mut buffer[skip..skip + len], self);
        self.buffers.push(buffer);
        result
    }

    /// The number of parts into which to cut a contraction of `work` operations, if each part costs
    /// `overhead` more.
    ///
    /// A *part* is a share of a tensor's entries that one thread contracts; the results are then
    /// added. The count ignores the number of threads, so that the rounding does too.
    pub(crate) fn part_count(&self, work: usize, overhead: usize) -> usize {
        /// With fewer operations, handing a part to another thread costs more than it saves.
        const SMALLEST_PART: usize = 1 << 17;
        const MOST_PARTS: usize = 64;
        if !self.parallel || work < 2 * SMALLEST_PART {
            return 1;
        }
        let part_count = (work / SMALLEST_PART.max(8 * overhead)).clamp(2, MOST_PARTS);
        1 << part_count.ilog2()
    }

    /// Calls `part(number, out, work)` for each part, with `work_len` numbers of working memory,
    /// and adds up the outputs in a fixed order.
    pub(crate) fn sum_parts(
        &mut self,
        part_count: usize,
        work_len: usize,
        out: &mut [f64],
        part: impl Fn(usize, &mut [f64], &mut [f64]) + Sync,
    ) {
        if part_count == 1 {
            return self.with(work_len, |work, _| part(0, out, work));
        }
        let work_len = work_len.next_multiple_of(LINE);
        let stride = work_len + out.len().next_multiple_of(LINE);
        self.with(part_count * stride, |memory, _| {
            memory.par_chunks_exact_mut(stride).enumerate().for_each(|(number, chunk)| {
                let (work, partial) = chunk.split_at_mut(work_len);
                part(number, &mut partial[..out.len()], work);
            });
            out.fill(0.0);
            for chunk in memory.chunks_exact(stride) {
                axpy(1.0, &chunk[work_len..][..out.len()], out);
            }
        });
    }
}

impl fmt::Debug for Scratch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scratch").field("parallel", &self.parallel).finish_non_exhaustive()
    }
}
