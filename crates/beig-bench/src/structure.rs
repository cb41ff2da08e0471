//! The time to a proof from structure, and which of the paper's eigenvalues are the largest.

use beig_gen::*;
use beig_global::{Kind, Options, Which, extreme};
use symtensor::{SparseTensor, SymmetricTensor, TuckerTensor, low_rank};

use crate::measure::{median, timed, uniform_starts};
use crate::report::{Cell, Report, Table, row};

/// A quartic with random terms between each variable and its `parent`, if it has one.
fn coupled(
    dim: usize,
    seed: u64,
    parent: impl Fn(usize) -> Option<usize>,
) -> anyhow::Result<SparseTensor> {
    let mut entries = Vec::new();
    for (i, values) in uniform_starts(dim, 4, seed).into_iter().enumerate() {
        entries.push(([i; 4], 9.0 + values[3]));
        entries.extend(
            parent(i)
                .into_iter()
                .flat_map(|p| [[p, i, i, i], [p, p, i, i], [p, p, p, i]])
                .zip(values),
        );
    }
    Ok(SparseTensor::from_entries(4, dim, entries)?)
}

pub fn run(seed: u64) -> anyhow::Result<Report> {
    let columns = ["tensor", "(m,n)", "kind", "end", "λ", "proved by", "seconds"];
    let mut table = Table::new("Proofs from structure", &columns);
    let mut add = |name: &str, a: &dyn SymmetricTensor, kind: Kind, which: Which| {
        let (seconds, result) =
            timed(|| extreme(a, &kind, &Options::new().which(which).seed(seed)));
        let (result, letter) = (result?, if kind == Kind::H { "H" } else { "Z" });
        let proof = result
            .proof()
            .filter(|_| result.proved)
            .map_or("not proved".into(), |proof| proof.to_string());
        let shape = (a.order(), a.dim());
        table.rows.push(row![
            name,
            shape,
            letter,
            which.to_string(),
            Cell::number(result.value, 6),
            proof,
            seconds
        ]);
        anyhow::Ok(())
    };
    let (largest, smallest) = (Which::Largest, Which::Smallest);
    add("Example 1", &kolda_mayo_cubic(), Kind::Z, largest)?;
    add("Example 2", &kofidis_regalia(), Kind::H, largest)?;
    for (order, dim) in [(4, 20), (4, 50), (4, 80), (5, 10), (5, 20), (5, 30)] {
        add("Example 3", &sine(order, dim)?, Kind::Z, largest)?;
    }
    for (order, least) in [(3, 100_000), (4, 10_000), (5, 1000), (6, 100)] {
        for dim in [least, 10 * least, 100 * least] {
            match order {
                3 | 4 => add("Example 5", &arctan_reciprocal(order, dim)?, Kind::Z, largest)?,
                _ => add("Example 6", &random_sum(order, dim, seed)?, Kind::Z, largest)?,
            }
        }
    }
    let factors = uniform_starts(20, 60, seed).concat();
    add(
        "20 directions, packed",
        &TuckerTensor::new(random_uniform(4, 20, seed)?, 60, factors)?.to_packed()?,
        Kind::Z,
        largest,
    )?;
    add("orthogonal terms", &orthogonally_decomposable(4, 1000, seed)?, Kind::Z, largest)?;
    let two_entries =
        SparseTensor::from_entries(4, 10_000_000, [([0; 4], 1.0), ([0, 1, 2, 9], -2.0)])?;
    add("two entries", &two_entries, Kind::Z, largest)?;
    let blocks = coupled(3000, seed, |i| (i % 3 > 0).then(|| i - 1))?;
    add("1,000 blocks", &blocks, Kind::Z, smallest)?;
    add("1,000 blocks", &blocks, Kind::H, smallest)?;
    add("a chain", &coupled(1000, seed, |i| i.checked_sub(1))?, Kind::H, smallest)?;
    add("a tree", &coupled(1000, seed, |i| (i > 0).then_some(i / 3))?, Kind::H, largest)?;
    for (order, dim) in [(40, 2), (20, 3), (20, 4), (10, 5), (8, 6)] {
        add("Example 4", &random_uniform(order, dim, seed)?, Kind::Z, largest)?;
        add("Example 4", &random_uniform(order, dim, seed)?, Kind::H, largest)?;
    }
    add("Example 4", &random_uniform(2, 2000, seed)?, Kind::Z, largest)?;

    let mut report = Report::new(seed);
    report.tables = vec![table, looking(seed)?];
    Ok(report)
}

/// What the search for few directions costs a tensor that has none.
fn looking(seed: u64) -> anyhow::Result<Table> {
    let mut table = Table::new(
        "Looking for directions in Example 4",
        &["(m,n)", "looking, s", "extreme, s", "%"],
    );
    for (order, dim) in [(3, 15), (4, 12), (4, 25)] {
        let a = random_uniform(order, dim, seed)?;
        let looking = median(0.1, || low_rank(&a, 25)).0;
        let whole = median(0.3, || extreme(&a, &Kind::Z, &Options::new())).0;
        table.rows.push(row![(order, dim), looking, whole, 100.0 * looking / whole]);
    }
    Ok(table)
}
