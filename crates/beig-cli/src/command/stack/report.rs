//! A stack's results on the screen and in files.

use std::io::{self, Write};
use std::path::Path;

use beig_core::Eigenpair;
use serde::Serialize;
use symtensor_io::{write_array, write_with};

use crate::args::Stack;
use crate::failure::Failure;
use crate::output::{self, Facts, SHOWN_ROWS, count};
use crate::stderr::warn;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(into = "&str")]
pub enum Status {
    Converged,
    NotConverged,
    BadInput,
    Interrupted,
}

impl From<Status> for &str {
    fn from(status: Status) -> Self {
        match status {
            Status::Converged => "converged",
            Status::NotConverged => "not_converged",
            Status::BadInput => "bad_input",
            Status::Interrupted => "interrupted",
        }
    }
}

#[derive(Serialize)]
pub struct Report<'a> {
    pub values: Vec<Option<f64>>,
    pub vectors: Vec<Option<&'a [f64]>>,
    pub status: Vec<Status>,
    pub errors: Vec<ItemError>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub maxima: Option<Vec<Vec<Maximum>>>,
    pub warnings: Vec<String>,
    #[serde(flatten)]
    pub facts: Facts,
}

#[derive(Serialize)]
pub struct Maximum {
    value: f64,
    vector: Vec<f64>,
    r#type: &'static str,
}

impl From<&Eigenpair> for Maximum {
    fn from(pair: &Eigenpair) -> Self {
        Self { value: pair.value, vector: pair.vector.clone(), r#type: pair.pair_type.name() }
    }
}

#[derive(Serialize)]
pub struct ItemError {
    pub item: usize,
    pub message: String,
}

#[derive(Clone, Copy)]
pub enum OutFormat {
    Npy,
    Csv,
    Json,
}

pub fn out_format(path: &Path) -> Result<OutFormat, Failure> {
    output::check_folder(path)?;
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

pub fn save(path: &Path, format: OutFormat, report: &Report<'_>) -> Result<(), Failure> {
    let values: Vec<f64> = report.values.iter().map(|value| value.unwrap_or(f64::NAN)).collect();
    Ok(match format {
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
    for (item, &status) in report.status.iter().enumerate() {
        write!(out, "{item},{}", <&str>::from(status))?;
        match report.values[item].zip(report.vectors[item]) {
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
    let (total, solved) = (report.values.len(), report.values.iter().flatten().count());
    let (extreme, letter, seconds) =
        (args.search.which, args.problem.letter(), report.facts.solve_seconds);
    writeln!(
        out,
        "{headline}\nThe {extreme} {letter}-eigenpair of each: {solved} of {total} converged in {seconds:.4} s"
    )?;
    let row = |item: usize| {
        let value = report.values[item].map_or("-".into(), output::value);
        [
            item.to_string(),
            value,
            report.vectors[item].map_or(<&str>::from(report.status[item]).into(), output::vector),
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

pub fn warnings(errors: &[ItemError], interrupted: bool) -> Vec<String> {
    const NAMED: usize = 5;
    let stop =
        interrupted.then(|| "interrupted; the items that were not reached have no value".into());
    let named =
        errors.iter().take(NAMED).map(|error| format!("item {}: {}", error.item, error.message));
    let rest = (errors.len() > NAMED)
        .then(|| format!("{} failed in all; --json has each cause", count(errors.len(), "item")));
    stop.into_iter().chain(named).chain(rest).collect()
}

/// Shows the warnings, and fails only if there is no result at all.
pub fn conclude(report: &Report<'_>) -> Result<(), Failure> {
    warn(&report.warnings);
    if report.status.contains(&Status::Converged) {
        Ok(())
    } else if report.status.iter().all(|&status| status == Status::BadInput) {
        Err(Failure::input("every item is invalid"))
    } else {
        Err(Failure::NoResult("no item converged".into()))
    }
}
