//! The expected time to reach the best known value of a tensor that is too large for a proof.

use beig_core::{Kind, Method, Problem};
use beig_global::{Options, extreme};

use crate::measure::{SAME_VALUE, timed};
use crate::report::{Report, Table, row};

/// What each side gets on each tensor.
const SECONDS: f64 = 20.0;

/// Repeats a trial with new seeds, and returns the seconds taken and every value reached.
fn trials(
    mut trial: impl FnMut(u64) -> anyhow::Result<Vec<f64>>,
) -> anyhow::Result<(f64, Vec<f64>)> {
    let (mut spent, mut values) = (0.0, Vec::new());
    for seed in 0.. {
        let (seconds, found) = timed(|| trial(seed));
        values.extend(found?);
        spent += seconds;
        if spent > SECONDS {
            break;
        }
    }
    Ok((spent, values))
}

pub fn run(seed: u64) -> anyhow::Result<Report> {
    let columns = [
        "kind",
        "(m,n)",
        "--seconds",
        "solve, hits",
        "extreme, hits",
        "solve, s a hit",
        "extreme, s a hit",
        "ratio",
    ];
    let mut table = Table::new("Reaching the best known value of Example 4", &columns);
    for (name, kind, order, dim, budget) in
        [("H", Kind::H, 4, 50, 0.1), ("Z", Kind::Z, 4, 80, 0.5), ("Z", Kind::Z, 3, 200, 1.0)]
    {
        let a = beig_gen::random_uniform(order, dim, seed)?;
        let local = trials(|seed| {
            // The informed starts of `auto` are the same for every seed.
            let options = beig_core::Options::new().method(Method::Hybrid).starts(1000).seed(seed);
            Ok(Problem::new(&a, &kind)?.solve(&options)?.runs.iter().map(|run| run.value).collect())
        })?;
        let global = trials(|seed| {
            Ok(vec![extreme(&a, &kind, &Options::new().seconds(budget).seed(seed))?.value])
        })?;
        let best = local.1.iter().chain(&global.1).copied().fold(f64::MIN, f64::max);
        let [(local_hits, local), (global_hits, global)] =
            [local, global].map(|(seconds, values)| {
                let hits =
                    values.iter().filter(|&&value| value >= best * (1.0 - SAME_VALUE)).count();
                (hits, (hits > 0).then(|| seconds / hits as f64))
            });
        let ratio = local.zip(global).map(|(local, global)| local / global);
        table.rows.push(row![
            name,
            (order, dim),
            budget,
            local_hits,
            global_hits,
            local,
            global,
            ratio
        ]);
    }
    let mut report = Report::new(seed);
    report.tables.push(table);
    Ok(report)
}
