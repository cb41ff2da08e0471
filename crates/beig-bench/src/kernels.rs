//! The packed kernels on one core, against its peak rate of multiply-adds and its read bandwidth.

use std::hint::black_box;
use std::time::Instant;

use beig_bench::{dense_contraction, read};
use pulp::{Simd, WithSimd};
use symtensor::{InstructionSet, Scratch, SingleMatrix, SinglePrecision, SymmetricTensor};

use crate::measure::{SHAPES, timed, uniform_starts};
use crate::report::{Report, Table, row};

const BATCH: usize = 8;
const ROUNDS: usize = 1 << 16;

/// Independent chains of multiply-adds, enough to hide their latency. Returns how many were done.
struct Chains;

impl WithSimd for Chains {
    type Output = usize;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> usize {
        let (a, b) = (simd.splat_f64s(black_box(0.5)), simd.splat_f64s(black_box(1e-9)));
        let mut chains = black_box([a; 12]);
        for _ in 0..ROUNDS {
            for chain in &mut chains {
                *chain = simd.mul_add_e_f64s(a, b, *chain);
            }
        }
        black_box(chains).len() * ROUNDS * S::F64_LANES
    }
}

/// The core's peak rate, in multiply-adds per second.
fn peak(set: InstructionSet) -> f64 {
    let (seconds, count) = fastest(|| {
        #[cfg(target_arch = "x86_64")]
        if let (InstructionSet::Avx2, Some(simd)) = (set, pulp::x86::V3::try_new()) {
            return Simd::vectorize(simd, Chains);
        }
        black_box(set);
        pulp::Arch::new().dispatch(Chains)
    });
    count as f64 / seconds
}

/// The speed-up of a bare multiply-add loop on two threads, measured now. It is below 2 where two
/// virtual cores share a physical one.
pub fn two_thread_gain() -> f64 {
    let work = || (0..40).map(|_| pulp::Arch::new().dispatch(Chains)).sum::<usize>();
    let together = timed(|| std::thread::scope(|scope| (scope.spawn(work), work()).1)).0;
    2.0 * timed(work).0 / together
}

/// The seconds per call, from the fastest of many bursts of calls. The fastest is taken because
/// other work on the machine can only add time.
fn time(entries: usize, mut work: impl FnMut()) -> f64 {
    let burst = (1_000_000 / entries).max(1);
    fastest(|| (0..burst).for_each(|_| work())).0 / burst as f64
}

/// Repeats a call for a second, and returns its shortest time with the first call's result.
fn fastest<T>(mut work: impl FnMut() -> T) -> (f64, T) {
    let (began, mut best) = (Instant::now(), timed(&mut work));
    while began.elapsed().as_secs() < 1 {
        best.0 = best.0.min(timed(&mut work).0);
    }
    best
}

/// The seconds for each vector of a full batch in single precision: for A x^(m-1), and for A x^(m-2).
fn time_single(a: &dyn SinglePrecision, entries: usize, seed: u64) -> anyhow::Result<(f64, f64)> {
    let (width, scratch) = (a.hints().batch_width, &mut Scratch::new());
    let starts = uniform_starts(width, a.dim(), seed);
    let (xs, mut outs) = (starts.iter().map(Vec::as_slice).collect::<Vec<_>>(), starts.clone());
    let mut outs: Vec<&mut [f64]> = outs.iter_mut().map(Vec::as_mut_slice).collect();
    let mut matrices = vec![SingleMatrix::default(); width];
    matrices.iter_mut().try_for_each(|matrix| matrix.reserve(a.dim()))?;
    let mut matrices: Vec<_> = matrices.iter_mut().collect();
    let vectors = time(entries, || a.contract_vector_batch(&xs, &mut outs, scratch));
    let matrices = time(entries, || a.contract_single_matrices(&xs, &mut matrices, scratch));
    Ok((vectors / width as f64, matrices / width as f64))
}

pub fn run(seed: u64) -> anyhow::Result<Report> {
    let mut report = Report::new(seed);
    report.notes.push(format!(
        "One core, and the fastest call in a second of calls. The share of FMA peak counts 2 multiply-adds an entry for A x^(m-1) and 3 for A x^(m-2). The peak in f32 is twice that in f64. A batch has {BATCH} vectors, or fills the lanes in f32."
    ));
    let best = InstructionSet::fastest();
    for set in
        InstructionSet::available().filter(|&set| set == best || set != InstructionSet::Portable)
    {
        let columns = [
            "(m,n)",
            "FMA peak, G/s",
            "read, GB/s",
            "vector, µs",
            "vector / read",
            "dense / vector",
            "batch, µs a vector",
            "batch, % of peak",
            "matrix, µs",
            "matrix batch, µs a vector",
            "matrix batch, % of peak",
            "line, µs",
            "f32 batch, % of peak",
            "f32 matrix batch, % of peak",
        ];
        let mut table = Table::new(format!("Kernels with {set}"), &columns);
        for (order, dim) in SHAPES.into_iter().chain([(4, 200)]) {
            // The time of a kernel does not depend on the values.
            let mut a = beig_gen::sine(order, dim)?;
            a.set_instruction_set(set)?;
            let (values, starts) =
                (a.values().collect::<Vec<_>>(), uniform_starts(BATCH, dim, seed));
            let (entries, x, scratch) = (values.len(), &starts[0], &mut Scratch::new());
            let (xs, mut outs) =
                (starts.iter().map(Vec::as_slice).collect::<Vec<_>>(), starts.clone());
            let mut outs: Vec<&mut [f64]> = outs.iter_mut().map(Vec::as_mut_slice).collect();
            let mut out = vec![0.0; dim * dim];

            let reading = time(entries, || _ = black_box(read(black_box(&values))));
            let vector = time(entries, || a.contract_vector(x, &mut out[..dim], scratch));
            let peak = peak(set);
            let batch =
                time(entries, || a.contract_vector_batch(&xs, &mut outs, scratch)) / BATCH as f64;
            let matrix = time(entries, || a.contract_matrix(x, &mut out, scratch));
            let mut matrices = vec![0.0; BATCH * dim * dim];
            let mut matrices: Vec<&mut [f64]> = matrices.chunks_mut(dim * dim).collect();
            let matrix_batch =
                time(entries, || a.contract_matrix_batch(&xs, &mut matrices, scratch))
                    / BATCH as f64;
            let line = time(entries, || a.contract_line(x, xs[1], &mut out[..=order], scratch));
            let single = a
                .single_precision()
                .map(|single| time_single(&*single, entries, seed))
                .transpose()?;
            let dense = (order > 4).then(|| a.to_dense()).transpose()?;
            let dense = dense
                .map(|dense| time(dense.len(), || _ = black_box(dense_contraction(&dense, x))));
            let share = |each: f64, seconds: f64| 100.0 * each * entries as f64 / seconds / peak;
            table.rows.push(row![
                (order, dim),
                peak / 1e9,
                8e-9 * entries as f64 / reading,
                vector * 1e6,
                vector / reading,
                dense.map(|dense| dense / vector),
                batch * 1e6,
                share(2.0, batch),
                matrix * 1e6,
                matrix_batch * 1e6,
                share(3.0, matrix_batch),
                line * 1e6,
                single.map(|(vectors, _)| share(1.0, vectors)),
                single.map(|(_, matrices)| share(1.5, matrices)),
            ]);
        }
        report.tables.push(table);
    }
    Ok(report)
}
