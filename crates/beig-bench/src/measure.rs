//! Clocks, memory, and the inputs that the benchmarks share.

use std::hint::black_box;
use std::time::Instant;

use beig_core::{Options, Problem, Solution};
use beig_linalg::fill_uniform;

/// Two runs reached one eigenvalue if they differ by this fraction: ten times the residual
/// tolerance.
pub const SAME_VALUE: f64 = 1e-7;

/// The sizes (m, n) of the comparison with peers.
pub const SHAPES: [(usize, usize); 7] =
    [(3, 50), (3, 200), (4, 20), (4, 50), (4, 80), (6, 15), (8, 8)];

pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

pub fn timed<T>(work: impl FnOnce() -> T) -> (f64, T) {
    let began = Instant::now();
    let result = black_box(work());
    (began.elapsed().as_secs_f64(), result)
}

pub fn middle(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[(values.len() - 1) / 2]
}

/// The median seconds of a call, over about `budget` seconds, and the last result.
pub fn median<T>(budget: f64, mut work: impl FnMut() -> T) -> (f64, T) {
    let (began, mut times) = (Instant::now(), Vec::new());
    loop {
        let (seconds, result) = timed(&mut work);
        times.push(seconds);
        if began.elapsed().as_secs_f64() > budget {
            return (middle(times), result);
        }
    }
}

/// The median seconds to set up and solve a problem.
pub fn time_solve<'a>(
    problem: impl Fn() -> Result<Problem<'a>, beig_core::Error>,
    options: &Options,
) -> anyhow::Result<(f64, Solution)> {
    let (seconds, solution) = median(0.7, || problem()?.solve(options));
    Ok((seconds, solution?))
}

/// Starts with components uniform on [-1, 1].
pub fn uniform_starts(count: usize, dim: usize, seed: u64) -> Vec<Vec<f64>> {
    let start = |stream: usize| {
        let mut x = vec![0.0; dim];
        fill_uniform(seed, stream as u64, &mut x);
        x
    };
    (0..count).map(start).collect()
}

pub fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    (count > 0.0).then_some(sum / count)
}

pub fn mean_iterations(solution: &Solution) -> Option<f64> {
    mean(solution.runs.iter().map(|run| run.iterations as f64))
}

/// A field of a file under Linux's /proc.
pub fn proc_field(path: &str, name: &str) -> Option<String> {
    let text = std::fs::read_to_string(path).ok()?;
    Some(text.lines().find(|line| line.starts_with(name))?.split_once(':')?.1.trim().to_owned())
}

/// By how many megabytes the resident memory rose during `work`, at its highest. Linux only.
pub fn peak_memory<T>(work: impl FnOnce() -> T) -> (Option<f64>, T) {
    let megabytes = |name| {
        Some(
            proc_field("/proc/self/status", name)?.strip_suffix(" kB")?.parse::<f64>().ok()?
                * 1.024e-3,
        )
    };
    let before =
        std::fs::write("/proc/self/clear_refs", "5").ok().and_then(|()| megabytes("VmRSS"));
    let result = work();
    (megabytes("VmHWM").zip(before).map(|(peak, before)| peak - before), result)
}

/// The seconds that the threads of this process have run for. Linux only.
pub fn processor_seconds() -> Option<f64> {
    /// The seconds in a clock tick of /proc, on every Linux architecture in use.
    const TICK: f64 = 0.01;
    let text = std::fs::read_to_string("/proc/self/stat").ok()?;
    let times = text.rsplit_once(')')?.1.split_whitespace().skip(11).take(2);
    times.map(|ticks| Some(ticks.parse::<f64>().ok()? * TICK)).sum()
}
