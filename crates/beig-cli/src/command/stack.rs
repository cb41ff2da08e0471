use std::io::{self, Write};
use std::path::Path;

use beig_core::{Eigenpair, Kind, Options, PackedTensor, solve_stack};
use serde::Serialize;
use symtensor_io::{StackOrTensor, read_stack, read_stack_or_tensor, write_array, write_with};

use crate::args::{self, Stack};
use crate::failure::Failure;
use crate::input::{headline, note_texts, with};
use crate::output::{self, SHOWN_ROWS, count, diagnose};
use crate::progress::Watch;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(into = "&str")]
enum Status {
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

/// Why an item has no result.
enum Fault {
    Item(Status, String),
    /// The flags do not suit any item of this shape.
    Usage(beig_core::Error),
}

impl From<beig_core::Error> for Fault {
    fn from(error: beig_core::Error) -> Self {
        use beig_core::Error as E;
        match error {
            E::GeapOrders { .. } | E::SshopmNeedsZ | E::OddOrderForH(_) | E::OddOrderOfB(_) => {
                Self::Usage(error)
            }
            E::NotConverged => Self::Item(Status::NotConverged, error.to_string()),
            _ => Self::Item(Status::BadInput, error.to_string()),
        }
    }
}

impl Fault {
    fn in_file(path: &Path, error: symtensor_io::Error) -> Self {
        let asymmetric = error.kind() == symtensor_io::ErrorKind::NotSymmetric;
        Self::Item(
            Status::BadInput,
            format!(
                "{}: {error}{}",
                path.display(),
                if asymmetric { "; see --symmetrize" } else { "" }
            ),
        )
    }
}

#[derive(Serialize)]
struct Report<'a> {
    values: Vec<Option<f64>>,
    vectors: Vec<Option<&'a [f64]>>,
    status: Vec<Status>,
    errors: Vec<ItemError<'a>>,
    solve_seconds: f64,
    order: usize,
    dim: usize,
    seed: u64,
    interrupted: bool,
    notes: Vec<String>,
}

#[derive(Serialize)]
struct ItemError<'a> {
    item: usize,
    message: &'a str,
}

#[derive(Clone, Copy)]
enum OutFormat {
    Npy,
    Csv,
    Json,
}

/// The B of each item.
enum Constraints<'a> {
    Shared(Kind),
    Each(&'a Path, symtensor_io::Stack),
}

pub fn run(args: &Stack) -> Result<(), Failure> {
    let out =
        args.out.as_deref().map(|path| Ok::<_, Failure>((path, out_format(path)?))).transpose()?;
    let options = with(args.search.options(&args.common), args.starts, Options::starts);
    let loaded = read_stack(&args.file, &args.reading.options())?;
    let stack = &loaded.value;
    let constraints = read_constraints(args, stack)?;

    let watch = Watch::new(stack.len(), "items");
    let results = solve_stack(stack.len(), &options, |index| {
        if watch.is_interrupted() {
            return Err(Fault::Item(Status::Interrupted, String::new()));
        }
        watch.advance();
        let a = stack.item(index).map_err(|error| Fault::in_file(&args.file, error))?;
        let kind = match &constraints {
            Constraints::Shared(kind) => kind.clone(),
            Constraints::Each(path, all) => {
                let b = all.item(index).map_err(|error| Fault::in_file(path, error))?;
                to_kind(args, b).map_err(beig_core::Error::from)?
            }
        };
        Ok((a, kind))
    })?;
    let (solve_seconds, interrupted) = watch.finish();

    let sort_out = |result| match result {
        Ok(pair) => Ok(Ok(pair)),
        Err(Fault::Item(status, message)) => Ok(Err((status, message))),
        Err(Fault::Usage(error)) => Err(error),
    };
    let results: Vec<Result<Eigenpair, _>> =
        results.into_iter().map(sort_out).collect::<Result<_, _>>()?;
    let pairs = || results.iter().map(|result| result.as_ref().ok());
    let faults = results
        .iter()
        .enumerate()
        .filter_map(|(item, result)| Some((item, result.as_ref().err()?)));
    let report = Report {
        values: pairs().map(|pair| pair.map(|pair| pair.value)).collect(),
        vectors: pairs().map(|pair| pair.map(|Eigenpair { vector, .. }| &vector[..])).collect(),
        status: results
            .iter()
            .map(|result| result.as_ref().map_or_else(|fault| fault.0, |_| Status::Converged))
            .collect(),
        errors: faults
            .filter(|(_, fault)| fault.0 != Status::Interrupted)
            .map(|(item, fault)| ItemError { item, message: &fault.1 })
            .collect(),
        solve_seconds,
        order: stack.order(),
        dim: stack.dim(),
        seed: args.common.seed,
        interrupted,
        notes: note_texts(&loaded.notes),
    };
    let saved = out.map_or(Ok(()), |(path, format)| save(path, format, &report));
    let content = format!(
        "{} of order {}, dimension {}",
        count(stack.len(), "tensor"),
        stack.order(),
        stack.dim()
    );
    let printed = output::print(|out| match args.common.json {
        true => output::write_json(out, &report),
        false => write_text(out, args, &headline(&args.file, &content, &loaded.notes), &report),
    });
    saved.and(printed).and_then(|()| conclude(&report))
}

fn out_format(path: &Path) -> Result<OutFormat, Failure> {
    if path.parent().is_some_and(|folder| !folder.as_os_str().is_empty() && !folder.is_dir()) {
        return Err(Failure::input(format!("{}: the folder does not exist", path.display())));
    }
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

fn to_kind(args: &Stack, b: PackedTensor) -> Result<Kind, symtensor::Error> {
    Ok(if args.problem.kind == args::Kind::D { Kind::D(b.to_dense()?) } else { Kind::B(b) })
}

/// Faults that would be the same for every item are refused here.
fn read_constraints<'a>(
    args: &'a Stack,
    stack: &symtensor_io::Stack,
) -> Result<Constraints<'a>, Failure> {
    if stack.is_empty() {
        return Err(Failure::input(format!("{}: the stack has no items", args.file.display())));
    }
    let Some((path, options)) = args.problem.b_file(&args.reading)? else {
        return Ok(Constraints::Shared(args.problem.constraint(&args.reading)?.into_kind()?));
    };
    let b = read_stack_or_tensor(path, &options).map_err(Failure::in_b_file)?.value;
    let (count, order, dim) = match &b {
        StackOrTensor::Stack(all) => (all.len(), all.order(), all.dim()),
        StackOrTensor::Tensor(one) => (stack.len(), one.as_dyn().order(), one.as_dyn().dim()),
    };
    let fault = if count != stack.len() {
        format!("it has {count} items, but the stack has {}", stack.len())
    } else if dim != stack.dim() {
        format!("its dimension is {dim}, but the stack's is {}", stack.dim())
    } else if args.problem.kind == args::Kind::D && order != 2 {
        format!("--kind d needs matrices, but the order is {order}")
    } else {
        return Ok(match b {
            StackOrTensor::Stack(all) => Constraints::Each(path, all),
            StackOrTensor::Tensor(one) => {
                Constraints::Shared(to_kind(args, one.to_packed()?.into_owned())?)
            }
        });
    };
    Err(Failure::input(format!("{}: {fault}", path.display())))
}

fn save(path: &Path, format: OutFormat, report: &Report<'_>) -> Result<(), Failure> {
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
        (1..=report.dim).map(|i| format!(",x{i}")).collect::<String>()
    )?;
    for (item, &status) in report.status.iter().enumerate() {
        write!(out, "{item},{}", <&str>::from(status))?;
        match report.values[item].zip(report.vectors[item]) {
            Some((value, vector)) => {
                [value].iter().chain(vector).try_for_each(|number| write!(out, ",{number:?}"))?
            }
            None => write!(out, "{}", ",".repeat(report.dim + 1))?,
        }
        writeln!(out)?;
    }
    Ok(())
}

fn write_text(
    out: &mut dyn Write,
    args: &Stack,
    headline: &str,
    report: &Report<'_>,
) -> io::Result<()> {
    let (total, solved) = (report.values.len(), report.values.iter().flatten().count());
    let (extreme, letter, seconds) =
        (args.search.extreme(), args.problem.letter(), report.solve_seconds);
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

/// Warns of the failed items, and fails only if there is no result at all.
fn conclude(report: &Report<'_>) -> Result<(), Failure> {
    const NAMED: usize = 5;
    if report.interrupted {
        diagnose("warning", "interrupted; the items that were not reached have no value");
    }
    report
        .errors
        .iter()
        .take(NAMED)
        .for_each(|error| diagnose("warning", format!("item {}: {}", error.item, error.message)));
    if report.errors.len() > NAMED {
        diagnose(
            "warning",
            format!("{} failed in all; --json has each cause", count(report.errors.len(), "item")),
        );
    }
    if report.status.contains(&Status::Converged) {
        Ok(())
    } else if report.status.iter().all(|&status| status == Status::BadInput) {
        Err(Failure::input("every item is invalid"))
    } else {
        Err(Failure::NoResult("no item converged".into()))
    }
}
