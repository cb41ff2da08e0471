//! Which files each command reads and writes.

use std::path::PathBuf;

use symtensor_io::check_outputs;

use crate::args::Command;
use crate::failure::Failure;

/// Refuses, before the work, an output that could not be written or would replace a file of this run.
pub fn check(command: &Command) -> Result<(), Failure> {
    match command {
        Command::Extreme(args) => check_given(
            &[Some(&args.file), args.problem.given.b.as_ref()],
            &[args.certificate.as_ref()],
        ),
        Command::Solve(args) => check_given(
            &[Some(&args.file), args.problem.given.b.as_ref(), args.start.as_ref()],
            &[args.plot.as_ref()],
        ),
        Command::Stack(args) => {
            check_given(&[Some(&args.file), args.problem.given.b.as_ref()], &[args.out.as_ref()])
        }
        Command::Moments(args) => {
            check_given(&[Some(&args.file)], &[args.out.as_ref(), args.plot.as_ref()])
        }
        Command::Hypergraph(args) => check_given(&[Some(&args.file)], &[args.out.as_ref()]),
        Command::Kurtosis(args) => check_given(
            &[Some(&args.dt), Some(&args.kt), args.scan.mask.as_ref()],
            &[Some(&args.scan.out), args.direction.as_ref(), args.awf.as_ref()],
        ),
        Command::Peaks(args) => {
            check_given(&[Some(&args.fod), args.scan.mask.as_ref()], &[Some(&args.scan.out)])
        }
        Command::Gen(args) => check_given(&[], &[Some(&args.out)]),
        // Whether `convert` would lose its input is known only once that has been read.
        Command::Convert(args) => check_given(&[], &[Some(&args.output)]),
        Command::Check(_) | Command::All(_) | Command::Norm(_) | Command::Show(_) => Ok(()),
    }
}

fn check_given(inputs: &[Option<&PathBuf>], outputs: &[Option<&PathBuf>]) -> Result<(), Failure> {
    let inputs: Vec<_> = inputs.iter().flatten().map(|path| path.as_path()).collect();
    let outputs: Vec<_> = outputs.iter().flatten().map(|path| path.as_path()).collect();
    Ok(check_outputs(&inputs, &outputs)?)
}
