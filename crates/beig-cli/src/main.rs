//! The `beig` command: eigenpairs of a real symmetric tensor in a file.
//!
//! ```text
//! beig gen kofidis-regalia --out a.npy
//! beig extreme a.npy
//! beig solve a.npy
//! beig all a.npy --json
//! ```

mod args;
mod choices;
mod command;
mod failure;
mod files;
mod input;
mod output;
mod progress;
mod read_args;
mod scan_args;
mod stderr;
mod terminal;

use std::process::ExitCode;

use clap::Parser;

use crate::args::{Cli, Command};
use crate::failure::Failure;

fn main() -> ExitCode {
    progress::handle_interrupts();
    run(Cli::parse().command).map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn run(command: Command) -> Result<(), Failure> {
    files::check(&command)?;
    match command {
        Command::Extreme(args) => command::extreme::run(&args),
        Command::Check(args) => command::check::run(&args),
        Command::Solve(args) => command::solve::run(&args),
        Command::All(args) => command::all::run(&args),
        Command::Norm(args) => command::norm::run(&args),
        Command::Moments(args) => command::moments::run(&args),
        Command::Stack(args) => command::stack::run(&args),
        Command::Hypergraph(args) => command::hypergraph::run(&args),
        Command::Kurtosis(args) => command::scan::kurtosis(&args),
        Command::Peaks(args) => command::scan::peaks(&args),
        Command::Show(args) => command::show::run(&args),
        Command::Gen(args) => command::generate::run(&args),
        Command::Convert(args) => command::convert::run(&args),
    }
}
