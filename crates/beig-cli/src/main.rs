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
mod input;
mod output;
mod progress;
mod scan_args;
mod stderr;
mod terminal;

use std::process::ExitCode;

use clap::Parser;

use crate::args::{Cli, Command};

fn main() -> ExitCode {
    progress::handle_interrupts();
    let result = match Cli::parse().command {
        Command::Extreme(args) => command::extreme::run(&args),
        Command::Check(args) => command::check::run(&args),
        Command::Solve(args) => command::solve::run(&args),
        Command::All(args) => command::all::run(&args),
        Command::Stack(args) => command::stack::run(&args),
        Command::Hypergraph(args) => command::hypergraph::run(&args),
        Command::Kurtosis(args) => command::scan::kurtosis(&args),
        Command::Peaks(args) => command::scan::peaks(&args),
        Command::Gen(args) => command::generate::run(&args),
        Command::Convert(args) => command::convert::run(&args),
    };
    result.map_or_else(|failure| failure.report(), |()| ExitCode::SUCCESS)
}
