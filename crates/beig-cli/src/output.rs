//! Writing to stdout, and the look of numbers and tables.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use beig_global::Obstacle;
use serde::Serialize;
use symtensor_io::{Loaded, Remarks, Tensor};

use crate::failure::Failure;
use crate::progress::Timing;
use crate::stderr::warn;
use crate::terminal::{SafeJson, printable};

pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = BufWriter::new(io::stdout().lock());
    write(&mut out).and_then(|()| out.flush()).map_err(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Failure::NoResult(format!("could not write the output: {error}")),
    })
}

/// Ends a run by writing its output file, if one was asked for. A run that has failed may create the
/// file, but leaves an old one as it is.
pub fn save_last(
    outcomes: impl IntoIterator<Item = Result<(), Failure>>,
    path: Option<&Path>,
    save: impl FnOnce(&Path) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let mut failures = outcomes.into_iter().filter_map(Result::err);
    let failure = failures.find(|failure| !matches!(failure, Failure::ClosedPipe));
    match path {
        Some(path) if failure.is_some() && path.exists() => {
            warn(&[format!("{} is left as it was, since the run failed", path.display())]);
        }
        Some(path) => save(path)?,
        None => {}
    }
    failure.map_or(Ok(()), Err)
}

pub fn save_figure(path: &Path, svg: Result<String, beig_plot::Error>) -> Result<(), Failure> {
    let svg = svg.map_err(|error| Failure::NoResult(error.to_string()))?;
    Ok(symtensor_io::write_with(path, |out| out.write_all(svg.as_bytes()))?)
}

/// Prints a report as JSON, or as `text` writes it.
pub fn report(
    json: bool,
    report: &impl Serialize,
    text: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Failure> {
    print(|out| if json { write_json(out, report) } else { text(out) })
}

/// The JSON of a command on tensors: the library's result, then the keys that these commands share.
#[derive(Serialize)]
pub struct Report<T, F = Facts> {
    #[serde(flatten)]
    pub result: T,
    pub warnings: Vec<String>,
    #[serde(flatten)]
    pub facts: F,
}

impl<T, F> Report<T, F> {
    /// Lists the doubts about the files before the warnings of the solver.
    pub fn new(result: T, remarks: &Remarks, warnings: &[String], facts: F) -> Self {
        Self { result, warnings: [&remarks.warnings, warnings].concat(), facts }
    }
}

/// A library's result, and its verdict in words.
#[derive(Serialize)]
pub struct WithVerdict<T> {
    #[serde(flatten)]
    pub result: T,
    pub verdict: String,
}

/// What was read, and how the run went.
#[derive(Serialize)]
pub struct Facts {
    pub solve_seconds: f64,
    pub order: usize,
    pub dim: usize,
    pub seed: u64,
    pub interrupted: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub variables: Option<Vec<String>>,
    pub notes: Vec<String>,
    pub caveats: Vec<String>,
}

impl Facts {
    pub fn new(a: &Loaded<Tensor>, remarks: &Remarks, seed: u64, timing: Timing) -> Self {
        Self {
            solve_seconds: timing.seconds,
            order: a.value.as_dyn().order(),
            dim: a.value.as_dyn().dim(),
            seed,
            interrupted: timing.interrupted,
            variables: a.variables().map(Vec::from),
            notes: remarks.notes.clone(),
            caveats: remarks.caveats.clone(),
        }
    }

    /// As [`vector`], but if A came from a formula, each component has the name of its variable.
    pub fn vector(&self, x: &[f64]) -> String {
        named_vector(x, self.variables.as_deref().unwrap_or_default())
    }
}

/// How the run went, for a command that reads no symmetric tensor.
#[derive(Serialize)]
pub struct RunFacts {
    pub solve_seconds: f64,
    pub seed: u64,
    pub interrupted: bool,
    pub notes: Vec<String>,
    pub caveats: Vec<String>,
}

impl RunFacts {
    pub fn new(remarks: &Remarks, seed: u64, timing: Timing) -> Self {
        let (notes, caveats) = (remarks.notes.clone(), remarks.caveats.clone());
        Self {
            solve_seconds: timing.seconds,
            seed,
            interrupted: timing.interrupted,
            notes,
            caveats,
        }
    }
}

/// Names the flag for more time, if that may overcome one of the obstacles.
pub fn offer_seconds(
    out: &mut dyn Write,
    obstacles: impl IntoIterator<Item = Obstacle>,
) -> io::Result<()> {
    match obstacles.into_iter().any(Obstacle::may_yield_to_time) {
        true => writeln!(out, "--seconds S sets the time to spend."),
        false => Ok(()),
    }
}

pub fn write_json(out: &mut dyn Write, report: &impl Serialize) -> io::Result<()> {
    report.serialize(&mut serde_json::Serializer::with_formatter(&mut *out, SafeJson))?;
    writeln!(out)
}

/// Ten significant digits.
pub fn value(number: f64) -> String {
    match number.abs() {
        0.0 => "0".into(),
        size @ 1e-4..1e9 => format!("{number:.*}", (9.0 - size.log10().floor()) as usize),
        _ => format!("{number:.9e}"),
    }
}

pub fn residual(number: f64) -> String {
    format!("{number:.1e}")
}

/// All the components, or for a long vector the largest few, numbered from 1.
pub fn vector(x: &[f64]) -> String {
    named_vector(x, &[])
}

/// As [`vector`], with a name for each component.
pub fn named_vector(x: &[f64], names: &[String]) -> String {
    const SHOWN: usize = 6;
    let plain = (1e-2..1e3).contains(&x.iter().fold(0.0, |most: f64, x| most.max(x.abs())));
    let component = |x: &f64| if plain { format!("{x:7.4}") } else { format!("{x:10.3e}") };
    let (mut shown, is_cut): (Vec<usize>, _) = ((0..x.len()).collect(), x.len() > SHOWN);
    if is_cut {
        let by_size = |&i: &usize, &j: &usize| x[j].abs().total_cmp(&x[i].abs()).then(i.cmp(&j));
        shown.select_nth_unstable_by(SHOWN, by_size);
        shown.truncate(SHOWN);
        shown.sort_by(by_size);
    }
    let cell = |&i: &usize| match names.get(i) {
        Some(name) => format!("{name} = {}", component(&x[i])),
        None if is_cut => format!("x{} = {}", i + 1, component(&x[i])),
        None => component(&x[i]),
    };
    let cells = shown.iter().map(cell).collect::<Vec<_>>().join(if names.is_empty() && !is_cut {
        " "
    } else {
        ", "
    });
    format!("[{cells}{}]", if is_cut { ", …" } else { "" })
}

pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// Writes a table between blank lines, with all columns but the last aligned to the right. It writes
/// nothing if there are no rows.
pub fn table<const N: usize>(
    out: &mut dyn Write,
    header: [&str; N],
    rows: impl Iterator<Item = [String; N]>,
) -> io::Result<()> {
    let rows: Vec<[String; N]> = std::iter::once(header.map(String::from))
        .chain(rows.map(|row| row.map(|cell| printable(&cell))))
        .collect();
    if rows.len() == 1 {
        return Ok(());
    }
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..N - 1).map(width).collect();
    writeln!(out)?;
    for row in &rows {
        row.iter().zip(&widths).try_for_each(|(cell, &width)| write!(out, "{cell:>width$}  "))?;
        writeln!(out, "{}", row[N - 1])?;
    }
    writeln!(out)
}

/// How many rows of a long result a table shows.
pub const SHOWN_ROWS: usize = 20;

/// Says how many rows a table left out.
pub fn more_rows(out: &mut dyn Write, total: usize, where_to_look: &str) -> io::Result<()> {
    match total.saturating_sub(SHOWN_ROWS) {
        0 => Ok(()),
        more => writeln!(out, "{more} more not shown; {where_to_look} has them all."),
    }
}
