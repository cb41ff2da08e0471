//! Errors, hints and warnings.

use std::fmt::Display;
use std::io::{self, Write};

use crate::terminal::printable;

pub fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| diagnose("warning", warning));
}

/// Writes a line to stderr. A failure to write is ignored, since there is nowhere left to report it.
pub fn diagnose(level: &str, message: impl Display) {
    let _ = writeln!(io::stderr(), "{level}: {}", printable(&message.to_string()));
}
