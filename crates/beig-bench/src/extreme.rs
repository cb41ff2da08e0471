//! The expected time to reach the best known value of a tensor that is too large for a proof.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use beig_core::{Control, Kind, Method, Observer, Problem, Run, Status, Step};
use beig_global::{Options, Progress, extreme, extreme_observed};

use crate::measure::{SAME_VALUE, timed};
use crate::report::{Report, Table, row};

const TENSORS: u64 = 4;
/// The time that `extreme` gets to find a tensor's best known value, and the least time that each
/// solver then spends on repeated trials to reach it.
const SECONDS: f64 = 4.0;
const STARTS: usize = 4000;

/// Stops a solve at the first start that reaches the goal.
struct FirstHit {
    goal: f64,
    is_hit: AtomicBool,
}

impl Observer for FirstHit {
    fn step(&self, _: &Step<'_>) -> Control {
        if self.is_hit.load(Relaxed) { Control::StopAll } else { Control::Continue }
    }

    fn finished(&self, run: &Run) {
        self.is_hit.fetch_or(run.status == Status::Converged && run.value >= self.goal, Relaxed);
    }
}

/// Repeats a trial with new seeds, and returns the total seconds divided by the number of hits.
fn seconds_per_hit(mut trial: impl FnMut(u64) -> anyhow::Result<bool>) -> anyhow::Result<f64> {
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
    // The method is not `auto`, whose informed starts would make the trials of all seeds alike.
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
            by_solve *= seconds_per_hit(|seed| {
                let observer = FirstHit { goal, is_hit: false.into() };
                Problem::new(&a, &kind)?.solve_observed(&local(seed), &observer)?;
                Ok(observer.is_hit.into_inner())
            })?;
            let stop = |progress: Progress| match progress.value >= Some(goal) {
                true => Control::StopAll,
                false => Control::Continue,
            };
            by_extreme *= seconds_per_hit(|seed| {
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
