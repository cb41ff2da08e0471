//! Batches of vectors in SIMD lanes, in either precision, and their division among threads.

use std::ops::Range;

use beig_linalg::axpy;
use rayon::prelude::*;

use crate::index::Counts;
use crate::isa::InstructionSet;
use crate::kernel::Form;
use crate::kernel::lanes::real::Real;
use crate::kernel::lanes::triangles::Triangles;
use crate::kernel::lanes::{line, matrix, vector};
use crate::scratch::{LINE, Scratch};

/// The most lanes of any register.
const WIDEST: usize = 16;
/// A part of the tensor has at least this many entries, so that it is worth handing to a thread.
const SMALLEST_PART: usize = 1 << 18;
/// Every part computes all the heads again, so it also has at least this many entries for each
/// head.
const ENTRIES_PER_HEAD: usize = 48;
const MOST_PARTS: usize = 32;

pub(super) struct Batched<'a, T> {
    pub counts: &'a Counts,
    pub coefficients: &'a [T],
    /// The factor that turns the stored coefficients into the true ones.
    pub unit: f64,
    pub instruction_set: InstructionSet,
}

impl<T: Real> Batched<'_, T> {
    /// The number of vectors in a *group*, which fills the lanes of a register.
    pub fn width(&self) -> usize {
        match self.instruction_set.lanes() {
            1 => 1,
            doubles => doubles * size_of::<f64>() / size_of::<T>(),
        }
    }

    /// The number of rows to take together: the most whose weights and sums all stay in registers.
    fn height(&self) -> usize {
        match self.instruction_set {
            InstructionSet::Avx512 | InstructionSet::Neon => 8,
            _ => 5,
        }
    }

    /// The instruction set for a group. One that fills at most half an AVX-512 register uses AVX2,
    /// of which a processor runs more instructions at once. Each lane gets the same operations
    /// either way, and so the same bits.
    fn set_for(&self, xs: &[&[f64]]) -> InstructionSet {
        match self.instruction_set {
            InstructionSet::Avx512 if 2 * xs.len() <= self.width() => InstructionSet::Avx2,
            set => set,
        }
    }

    /// The number of `f64` of scratch that hold this many registers.
    fn room(&self, registers: usize) -> usize {
        (registers * self.instruction_set.lanes()).next_multiple_of(LINE)
    }

    /// The number of parts into which the tensor is cut. It depends on the shape alone, so that the
    /// number of threads does not change the rounding.
    fn part_count(&self) -> usize {
        let Counts { order, .. } = *self.counts;
        let smallest = SMALLEST_PART.max(ENTRIES_PER_HEAD * self.counts.all(order - 2));
        (self.counts.all(order) / smallest).clamp(1, MOST_PARTS)
    }

    pub fn vectors(&self, xs: &[&[f64]], outs: &mut [&mut [f64]], scratch: &mut Scratch) {
        let (room, unit, height) =
            (self.room(vector::work_len(self.counts)), self.unit, self.height());
        self.sum_parts(outs, room, scratch, |form, group, outs, work| {
            let xs = &xs[group];
            self.set_for(xs).dispatch(vector::Kernel { form, unit, xs, height, outs, work });
        });
    }

    pub fn lines(
        &self,
        xs: &[&[f64]],
        ds: &[&[f64]],
        outs: &mut [&mut [f64]],
        scratch: &mut Scratch,
    ) {
        let (room, unit, height) =
            (self.room(line::work_len(self.counts)), self.unit, self.height());
        self.sum_parts(outs, room, scratch, |form, group, outs, work| {
            let (xs, ds) = (&xs[group.clone()], &ds[group]);
            self.set_for(xs).dispatch(line::Kernel { form, unit, xs, ds, height, outs, work });
        });
    }

    /// Calls `run(part, group, outs, work)` for each part of the tensor and each group, which is a
    /// range of `outs`, and adds up the parts' results in a fixed order.
    fn sum_parts(
        &self,
        outs: &mut [&mut [f64]],
        room: usize,
        scratch: &mut Scratch,
        run: impl Fn(Form<'_, T>, Range<usize>, &mut [&mut [f64]], &mut [f64]) + Sync,
    ) {
        let Some(len) = outs.first().map(|out| out.len()) else { return };
        let (count, width, parts) = (outs.len(), self.width(), self.part_count());
        let form = |part| Form::part(self.counts, self.coefficients, part, parts);
        let group = |number: usize| number * width..count.min((number + 1) * width);
        if parts == 1 {
            return scratch.with(room, |work, _| {
                for (number, outs) in outs.chunks_mut(width).enumerate() {
                    run(form(0), group(number), outs, work);
                }
            });
        }
        // Each job is one part of the tensor, for one group.
        let job = |number: usize, partial: &mut [f64], work: &mut [f64]| {
            let group = group(number / parts);
            let mut rows: [&mut [f64]; WIDEST] = Default::default();
            rows.iter_mut().zip(partial.chunks_mut(len)).for_each(|(row, chunk)| *row = chunk);
            run(form(number % parts), group.clone(), &mut rows[..group.len()], work);
        };
        let jobs = parts * count.div_ceil(width);
        scratch.with(jobs * width * len, |partials, scratch| {
            if scratch.is_parallel() {
                scratch.with(jobs * room, |work, _| {
                    let memory =
                        partials.par_chunks_mut(width * len).zip(work.par_chunks_mut(room));
                    memory
                        .enumerate()
                        .for_each(|(number, (partial, work))| job(number, partial, work));
                });
            } else {
                scratch.with(room, |work, _| {
                    partials
                        .chunks_mut(width * len)
                        .enumerate()
                        .for_each(|(number, partial)| job(number, partial, work));
                });
            }
            for (at, out) in outs.iter_mut().enumerate() {
                out.fill(0.0);
                for number in at / width * parts..(at / width + 1) * parts {
                    axpy(1.0, &partials[(number * width + at % width) * len..][..len], out);
                }
            }
        });
    }

    pub fn matrices(&self, xs: &[&[f64]], outs: &mut [&mut [f64]], scratch: &mut Scratch) {
        self.triangles(xs, outs, scratch, |triangles, outs| triangles.unfold(self.unit, outs));
    }

    /// Hands each group's matrices to `write`, still in their lanes.
    pub fn triangles<Out: Send>(
        &self,
        xs: &[&[f64]],
        outs: &mut [Out],
        scratch: &mut Scratch,
        write: impl Fn(Triangles<'_, T>, &mut [Out]) + Sync,
    ) {
        let room = self.room(matrix::work_len(self.counts));
        let run = |xs: &[&[f64]], outs: &mut [Out], work: &mut [f64]| {
            let form = Form::part(self.counts, self.coefficients, 0, 1);
            write(self.set_for(xs).dispatch(matrix::Kernel { form, xs, work }), outs);
        };
        let width = self.width();
        if scratch.is_parallel() && xs.len() > width && self.part_count() > 1 {
            return scratch.with(xs.len().div_ceil(width) * room, |work, _| {
                let groups = xs.par_chunks(width).zip(outs.par_chunks_mut(width));
                groups
                    .zip(work.par_chunks_mut(room))
                    .for_each(|((xs, outs), work)| run(xs, outs, work));
            });
        }
        scratch.with(room, |work, _| {
            xs.chunks(width).zip(outs.chunks_mut(width)).for_each(|(xs, outs)| run(xs, outs, work));
        });
    }
}
