//! `beig stack`: the extreme eigenpair of each of many tensors.

mod report;

use std::path::Path;

use beig_core::{Options, PairedStack, StackB, stack_warnings};
use report::{Items, conclude, out_format, save, write_text};
use symtensor::TensorStack;
use symtensor_io::{
    ErrorKind, ReadOptions, Remarks, StackOrTensor, read_stack, read_stack_or_tensor,
};

use crate::args::Stack;
use crate::failure::Failure;
use crate::input::{headline, remark_on, remark_on_b, with};
use crate::output::{self, Facts, Report, count};
use crate::progress::{Timing, Watch};
use crate::stderr::warn;

pub fn run(args: &Stack) -> Result<(), Failure> {
    // A wrong extension is refused before the work.
    args.out.as_deref().map(out_format).transpose()?;
    let options = with(args.search.options(&args.common), args.starts, Options::starts);
    let loaded = read_stack(&args.file, &args.reading.apply(ReadOptions::new()))?;
    let (len, order, dim) = (loaded.value.len(), loaded.value.order(), loaded.value.dim());
    if len == 0 {
        return Err(Failure::input(format!("{}: the stack has no items", args.file.display())));
    }
    let mut remarks = remark_on(&args.file, &loaded.notes);
    let problem = PairedStack::new(StackFile { path: &args.file, stack: loaded.value })?;
    let problem = with(read_b(args, problem, &mut remarks)?, args.num, PairedStack::maxima);

    let watch = Watch::new(len, "items");
    let found = problem.solve_observed(&options, &|done| {
        watch.show(done, len);
        watch.control()
    })?;
    let Timing { seconds: solve_seconds, interrupted } = watch.finish();

    let (items, seed) = (Items::new(&found, dim, args.num.is_some()), args.common.seed);
    let Remarks { notes, caveats, .. } = remarks.clone();
    let facts =
        Facts { solve_seconds, order, dim, seed, interrupted, variables: None, notes, caveats };
    let warnings = stack_warnings(&items.errors, interrupted, "--json");
    let report = Report::new(items, &remarks, &warnings, facts);
    let content = format!("{} of order {order}, dimension {dim}", count(len, "tensor"));
    let printed = output::report(args.common.json, &report, |out| {
        write_text(out, args, &headline(&args.file, &content, &remarks), &report)
    });
    warn(&warnings);
    output::save_last([printed, conclude(&report)], args.out.as_deref(), |path| save(path, &report))
}

/// Gives the problem its kind and the file of `--b`, and adds the remarks on that file.
fn read_b<'a>(
    args: &'a Stack,
    problem: PairedStack<StackFile<'a>>,
    remarks: &mut Remarks,
) -> Result<PairedStack<StackFile<'a>>, Failure> {
    let Some((path, options)) = args.problem.b_file(&args.reading)? else {
        return Ok(problem.with_b(args.problem.kind, StackB::None)?);
    };
    let loaded = read_stack_or_tensor(path, &options).map_err(Failure::in_b_file)?;
    remarks.add(remark_on_b(path, &loaded.notes));
    let b = match loaded.value {
        StackOrTensor::Stack(stack) => StackB::Each(StackFile { path, stack }),
        StackOrTensor::Tensor(one) => StackB::Shared(one.to_packed()?.into_owned()),
    };
    let problem = problem.with_b(args.problem.kind, b);
    problem.map_err(|error| Failure::input(format!("{}: {error}", path.display())))
}

/// A stack whose errors name its file, so that the user can tell a bad A from a bad B.
struct StackFile<'a> {
    path: &'a Path,
    stack: symtensor_io::Stack,
}

impl TensorStack for StackFile<'_> {
    type Error = String;

    fn count(&self) -> usize {
        self.stack.len()
    }

    fn order(&self) -> usize {
        self.stack.order()
    }

    fn dim(&self) -> usize {
        self.stack.dim()
    }

    fn write_item(&self, index: usize, unique: &mut [f64]) -> Result<(), String> {
        self.stack.write_item(index, unique).map_err(|error| {
            let hint =
                if error.kind() == ErrorKind::NotSymmetric { "; see --symmetrize" } else { "" };
            format!("{}: {error}{hint}", self.path.display())
        })
    }
}
