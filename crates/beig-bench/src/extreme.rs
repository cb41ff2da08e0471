//! The expected time to reach the best known value of a tensor that is too large for a proof.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use beig_core::{Control, Kind, Method, Observer, Problem, Run, Status, Step};
use beig_global::{Options, Progress, extreme, extreme_observed};

use crate::measure::{SAME_VALUE, timed};
use crate::report::{Report, Table, row};

const TENSORS: u64 = 4;
/// What each side gets on each tensor: once to learn the best value, and once to reach it often.
const SECONDS: f64 = 4.0;
const STARTS: usize = 4000;

/// Stops a solve at the first start that reaches the value.
struct FirstHit(f64, AtomicBool);

impl Observer for FirstHit {
    fn step(&self, _: &Step<'_>) -> Control {
        if self.1.load(Relaxed) { Control::StopAll } else { Control::Continue }
    }

    fn finished(&self, run: &Run) {
        self.1.fetch_or(run.status == Status::Converged && run.value >= self.0, Relaxed);
    }
}

/// Repeats a trial with new seeds, and returns the seconds for each one that hit.
fn seconds_a_hit(mut trial: impl FnMut(u64) -> anyhow::Result<bool>) -> anyhow::Result<f64> {
    let (mut spent, mut hits) = (0.0, 0);
    for seed in 1.. {
        let (seconds, is_hit) = timed(|| trial(seed));
        (spent, hits) = (spent + seconds, hits + u32::from(is_hit?));
        if spent > SECONDS && hits > 0 {
            break;
        }
    }
    Ok(spent / f64::from(hits))
}

pub fn run(seed: u64) -> anyhow::Result<Report> {
    let columns = ["kind", "(m,n)", "solve, s", "extreme, s", "ratio"];
    let mut table = Table::new("Reaching the best known value of Example 4", &columns);
    // The informed starts of `auto` are the same for every seed.
    let local = |seed| beig_core::Options::new().method(Method::Hybrid).starts(STARTS).seed(seed);
    for (name, kind, order, dim) in
        [("H", Kind::H, 4, 50), ("Z", Kind::Z, 4, 80), ("Z", Kind::Z, 3, 200)]
    {
        let (mut by_solve, mut by_extreme) = (1.0, 1.0);
        for number in 0..TENSORS {
            let a = beig_gen::random_uniform(order, dim, seed + number)?;
            let listed = Problem::new(&a, &kind)?.solve(&local(0))?;
            let searched = extreme(&a, &kind, &Options::new().seconds(SECONDS))?.value;
            let goal = (1.0 - SAME_VALUE)
                * listed.best().map_or(searched, |best| best.value.max(searched));
            by_solve *= seconds_a_hit(|seed| {
                let observer = FirstHit(goal, false.into());
                Problem::new(&a, &kind)?.solve_observed(&local(seed), &observer)?;
                Ok(observer.1.into_inner())
            })?;
            let stop = |progress: Progress| match progress.value >= Some(goal) {
                true => Control::StopAll,
                false => Control::Continue,
            };
            by_extreme *= seconds_a_hit(|seed| {
                Ok(extreme_observed(&a, &kind, &Options::new().seed(seed), &stop)?.value >= goal)
            })?;
        }
        let [local, global] =
            [by_solve, by_extreme].map(|product: f64| product.powf(1.0 / TENSORS as f64));
        table.rows.push(row![name, (order, dim), local, global, local / global]);
    }
    let mut report = Report::new(seed);
    report.tables.push(table);
    Ok(report)
}
