//! A stack's results on the screen and in files.

use std::io::{self, Write};
use std::path::Path;

use beig_core::{Eigenpair, ItemError, ItemStatus, PairType, StackSolution};
use serde::Serialize;
use symtensor_io::{write_array, write_with};

use crate::args::Stack;
use crate::failure::Failure;
use crate::output::{self, SHOWN_ROWS};

type Report<'a> = output::Report<Items<'a>>;

/// The result of each item. One that has no result has `None` for its value and its vector.
#[derive(Serialize)]
pub struct Items<'a> {
    values: Vec<Option<f64>>,
    vectors: Vec<Option<&'a [f64]>>,
    status: Vec<ItemStatus>,
    pub errors: Vec<ItemError>,
    #[serde(skip_serializing_if = "Option::is_none")]
    maxima: Option<Vec<Vec<Maximum<'a>>>>,
}

impl<'a> Items<'a> {
    pub fn new(found: &'a StackSolution<String>, dim: usize, with_maxima: bool) -> Self {
        let status = found.statuses();
        let has_result = || status.iter().map(|&status| status == ItemStatus::Converged);
        let maxima = found.maxima.iter().map(|pairs| pairs.iter().map(Maximum::new).collect());
        Self {
            values: has_result()
                .zip(&found.values)
                .map(|(has, &value)| has.then_some(value))
                .collect(),
            vectors: has_result()
                .zip(found.vectors.chunks(dim))
                .map(|(has, x)| has.then_some(x))
                .collect(),
            status,
            errors: found.errors(),
            maxima: with_maxima.then(|| maxima.collect()),
        }
    }
}

#[derive(Serialize)]
struct Maximum<'a> {
    value: f64,
    vector: &'a [f64],
    r#type: PairType,
}

impl<'a> Maximum<'a> {
    fn new(pair: &'a Eigenpair) -> Self {
        Self { value: pair.value, vector: &pair.vector, r#type: pair.pair_type }
    }
}

#[derive(Clone, Copy)]
pub enum OutFormat {
    Npy,
    Csv,
    Json,
}

pub fn out_format(path: &Path) -> Result<OutFormat, Failure> {
    match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("npy") => Ok(OutFormat::Npy),
        Some("csv") => Ok(OutFormat::Csv),
        Some("json") => Ok(OutFormat::Json),
        _ => Err(Failure::input(format!(
            "{}: the name for --out must end in .npy, .csv or .json",
            path.display()
        ))),
    }
}

pub fn save(path: &Path, report: &Report<'_>) -> Result<(), Failure> {
    let values: Vec<f64> =
        report.result.values.iter().map(|value| value.unwrap_or(f64::NAN)).collect();
    Ok(match out_format(path)? {
        OutFormat::Npy => write_array(path, &[values.len()], &values),
        OutFormat::Json => write_with(path, |out| output::write_json(out, report)),
        OutFormat::Csv => write_with(path, |out| write_csv(out, report)),
    }?)
}

fn write_csv(out: &mut dyn Write, report: &Report<'_>) -> io::Result<()> {
    writeln!(
        out,
        "item,status,value{}",
        (1..=report.facts.dim).map(|i| format!(",x{i}")).collect::<String>()
    )?;
    for (item, &status) in report.result.status.iter().enumerate() {
        write!(out, "{item},{status}")?;
        match report.result.values[item].zip(report.result.vectors[item]) {
            Some((value, vector)) => {
                [value].iter().chain(vector).try_for_each(|number| write!(out, ",{number:?}"))?
            }
            None => write!(out, "{}", ",".repeat(report.facts.dim + 1))?,
        }
        writeln!(out)?;
    }
    Ok(())
}

pub fn write_text(
    out: &mut dyn Write,
    args: &Stack,
    headline: &str,
    report: &Report<'_>,
) -> io::Result<()> {
    let (total, solved) =
        (report.result.values.len(), report.result.values.iter().flatten().count());
    let (extreme, letter, seconds) =
        (args.search.which, args.problem.letter(), report.facts.solve_seconds);
    writeln!(
        out,
        "{headline}\nThe {extreme} {letter}-eigenpair of each: {solved} of {total} converged in {seconds:.4} s"
    )?;
    let row = |item: usize| {
        let value = report.result.values[item].map_or("-".into(), output::value);
        [
            item.to_string(),
            value,
            report.result.vectors[item]
                .map_or(report.result.status[item].to_string(), output::vector),
        ]
    };
    output::table(out, ["item", "eigenvalue", "eigenvector"], (0..total.min(SHOWN_ROWS)).map(row))?;
    output::more_rows(
        out,
        total,
        &args.out.as_ref().map_or("--out FILE".into(), |path| path.display().to_string()),
    )?;
    writeln!(
        out,
        "Each is the best of several starts, which is not proven to be the global {extreme}."
    )
}

/// Fails only if there is no result at all.
pub fn conclude(report: &Report<'_>) -> Result<(), Failure> {
    if report.result.status.contains(&ItemStatus::Converged) {
        Ok(())
    } else if report.result.status.iter().all(|&status| status == ItemStatus::BadInput) {
        Err(Failure::input("every item is invalid"))
    } else {
        Err(Failure::NoResult("no item converged".into()))
    }
}
