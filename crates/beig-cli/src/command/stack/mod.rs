//! `beig stack`: the extreme eigenpair of each of many tensors.

mod report;

use std::path::Path;

use beig_core::{ItemFault, Options, StackProblem};
use report::{
    ItemError, Maximum, Report, Status, conclude, out_format, save, warnings, write_text,
};
use symtensor_io::{StackOrTensor, read_stack, read_stack_or_tensor};

use crate::args::Stack;
use crate::failure::Failure;
use crate::input::{b_note_texts, headline, note_texts, with};
use crate::output::{self, Facts, count};
use crate::progress::{Timing, Watch};

fn in_file(path: &Path, error: &symtensor_io::Error) -> String {
    let asymmetric = error.kind() == symtensor_io::ErrorKind::NotSymmetric;
    format!("{}: {error}{}", path.display(), if asymmetric { "; see --symmetrize" } else { "" })
}

/// The problem, with what was read for its B.
struct Posed<'a> {
    problem: StackProblem,
    each_b: Option<(&'a Path, symtensor_io::Stack)>,
    notes: Vec<String>,
}

pub fn run(args: &Stack) -> Result<(), Failure> {
    let out =
        args.out.as_deref().map(|path| Ok::<_, Failure>((path, out_format(path)?))).transpose()?;
    let options = with(args.search.options(&args.common), args.starts, Options::starts);
    let loaded = read_stack(&args.file, &args.reading.options())?;
    let stack = &loaded.value;
    let Posed { problem, each_b, notes } = pose(args, stack)?;
    let problem = with(problem, args.num, StackProblem::maxima);
    let notes = [note_texts(&loaded.notes), notes].concat();

    let watch = Watch::new(stack.len(), "items");
    let fill = |index, a: &mut [f64], b: &mut [f64]| {
        stack.write_item(index, a).map_err(|error| in_file(&args.file, &error))?;
        let Some((path, all)) = &each_b else { return Ok(()) };
        all.write_item(index, b).map_err(|error| in_file(path, &error))
    };
    let found = problem.solve_observed(&options, fill, &|done| {
        watch.show(done, stack.len());
        watch.control()
    })?;
    let Timing { seconds: solve_seconds, interrupted } = watch.finish();

    let (mut status, mut errors) = (vec![Status::Converged; stack.len()], Vec::new());
    for &(item, ref fault) in &found.faults {
        status[item] = match fault {
            ItemFault::Interrupted => Status::Interrupted,
            ItemFault::NotConverged => Status::NotConverged,
            _ => Status::BadInput,
        };
        let is_error = status[item] != Status::Interrupted;
        errors.extend(is_error.then(|| ItemError { item, message: fault.to_string() }));
    }
    let has_result = || status.iter().map(|&status| status == Status::Converged);
    let maxima = found.maxima.iter().map(|pairs| pairs.iter().map(Maximum::from).collect());
    let maxima = args.num.map(|_| maxima.collect());
    let report = Report {
        values: has_result().zip(&found.values).map(|(has, &value)| has.then_some(value)).collect(),
        vectors: has_result()
            .zip(found.vectors.chunks(stack.dim()))
            .map(|(has, x)| has.then_some(x))
            .collect(),
        status,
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
fn pose<'a>(args: &'a Stack, stack: &symtensor_io::Stack) -> Result<Posed<'a>, Failure> {
    if stack.is_empty() {
        return Err(Failure::input(format!("{}: the stack has no items", args.file.display())));
    }
    let problem = StackProblem::new(stack.len(), stack.order(), stack.dim())?;
    let Some((path, options)) = args.problem.b_file(&args.reading)? else {
        let (constraint, notes) = args.problem.constraint(&args.reading, None)?;
        return Ok(Posed { problem: problem.kind(constraint.into_kind()?)?, each_b: None, notes });
    };
    let loaded = read_stack_or_tensor(path, &options).map_err(Failure::in_b_file)?;
    let (kind, notes) = (args.problem.kind, b_note_texts(path, &loaded.notes));
    let (problem, each_b) = match loaded.value {
        StackOrTensor::Stack(all) => {
            (problem.each_b(kind, all.len(), all.order(), all.dim()), Some((path, all)))
        }
        StackOrTensor::Tensor(one) => {
            let shared = kind.with_b(Some(one.to_packed()?.into_owned()));
            (shared.and_then(|kind| problem.kind(kind)), None)
        }
    };
    let problem =
        problem.map_err(|error| Failure::input(format!("{}: {error}", path.display())))?;
    Ok(Posed { problem, each_b, notes })
}
