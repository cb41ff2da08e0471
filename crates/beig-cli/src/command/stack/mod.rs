//! `beig stack`: the extreme eigenpair of each of many tensors.

mod report;

use std::path::Path;

use beig_core::{Eigenpair, Kind, Options, StackShape, solve_stack, solve_stack_maxima};
use report::{
    ItemError, Maximum, Report, Status, conclude, out_format, save, warnings, write_text,
};
use symtensor_io::{StackOrTensor, read_stack, read_stack_or_tensor};

use crate::args::Stack;
use crate::failure::Failure;
use crate::input::{b_note_texts, headline, note_texts, with};
use crate::output::{self, Facts, count};
use crate::progress::Watch;

/// Why an item has no result.
enum Fault {
    Item(Status, String),
    /// The flags do not suit any item of this shape.
    Usage(beig_core::Error),
}

impl From<beig_core::Error> for Fault {
    fn from(error: beig_core::Error) -> Self {
        match error {
            _ if error.affects_every_item() => Self::Usage(error),
            beig_core::Error::NotConverged => Self::Item(Status::NotConverged, error.to_string()),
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
    let (constraints, on_b) = read_constraints(args, stack)?;
    let notes = [note_texts(&loaded.notes), on_b].concat();

    let watch = Watch::new(stack.len(), "items");
    let item = |index| {
        if watch.is_interrupted() {
            return Err(Fault::Item(Status::Interrupted, String::new()));
        }
        watch.advance();
        let a = stack.item(index).map_err(|error| Fault::in_file(&args.file, error))?;
        let kind = match &constraints {
            Constraints::Shared(kind) => kind.clone(),
            Constraints::Each(path, all) => {
                let b = all.item(index).map_err(|error| Fault::in_file(path, error))?;
                args.problem.kind.with_b(Some(b))?
            }
        };
        Ok((a, kind))
    };
    let mut maxima = None;
    let results = match args.num {
        None => solve_stack(stack.len(), &options, item)?,
        Some(most) => {
            let all = solve_stack_maxima(stack.len(), most, &options, item)?;
            maxima = Some(
                all.iter()
                    .map(|pairs| pairs.iter().flatten().map(Maximum::from).collect())
                    .collect(),
            );
            let best = |pairs: Vec<_>| {
                pairs.into_iter().next().ok_or(beig_core::Error::NotConverged.into())
            };
            all.into_iter().map(|pairs| pairs.and_then(best)).collect()
        }
    };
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
    let errors: Vec<_> = faults
        .filter(|(_, fault)| fault.0 != Status::Interrupted)
        .map(|(item, fault)| ItemError { item, message: &fault.1 })
        .collect();
    let report = Report {
        values: pairs().map(|pair| pair.map(|pair| pair.value)).collect(),
        vectors: pairs().map(|pair| pair.map(|Eigenpair { vector, .. }| &vector[..])).collect(),
        status: results
            .iter()
            .map(|result| result.as_ref().map_or_else(|fault| fault.0, |_| Status::Converged))
            .collect(),
        warnings: warnings(&errors, interrupted),
        errors,
        maxima,
        facts: Facts {
            solve_seconds,
            order: stack.order(),
            dim: stack.dim(),
            seed: args.common.seed,
            interrupted,
            variables: None,
            notes: notes.clone(),
        },
    };
    let saved = out.map_or(Ok(()), |(path, format)| save(path, format, &report));
    let content = format!(
        "{} of order {}, dimension {}",
        count(stack.len(), "tensor"),
        stack.order(),
        stack.dim()
    );
    let printed = output::report(args.common.json, &report, |out| {
        write_text(out, args, &headline(&args.file, &content, &notes), &report)
    });
    saved.and(printed).and_then(|()| conclude(&report))
}

/// Faults that would be the same for every item are refused here.
fn read_constraints<'a>(
    args: &'a Stack,
    stack: &symtensor_io::Stack,
) -> Result<(Constraints<'a>, Vec<String>), Failure> {
    if stack.is_empty() {
        return Err(Failure::input(format!("{}: the stack has no items", args.file.display())));
    }
    let Some((path, options)) = args.problem.b_file(&args.reading)? else {
        let (constraint, notes) = args.problem.constraint(&args.reading, None)?;
        return Ok((Constraints::Shared(constraint.into_kind()?), notes));
    };
    let loaded = read_stack_or_tensor(path, &options).map_err(Failure::in_b_file)?;
    let (b, notes) = (loaded.value, b_note_texts(path, &loaded.notes));
    let shape = match &b {
        StackOrTensor::Stack(all) => StackShape::each(all.len(), all.order(), all.dim()),
        StackOrTensor::Tensor(one) => StackShape::shared(one.as_dyn().order(), one.as_dyn().dim()),
    };
    let kind = args.problem.kind;
    StackShape::each(stack.len(), stack.order(), stack.dim())
        .check_b(kind, shape)
        .map_err(|error| Failure::input(format!("{}: {error}", path.display())))?;
    let constraints = match b {
        StackOrTensor::Stack(all) => Constraints::Each(path, all),
        StackOrTensor::Tensor(one) => {
            Constraints::Shared(kind.with_b(Some(one.to_packed()?.into_owned()))?)
        }
    };
    Ok((constraints, notes))
}
