//! Errors, hints and warnings.

use std::fmt::Display;
use std::io::{self, Write};

use crate::terminal::printable;

pub fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| diagnose("warning", warning));
}

/// A line on stderr. If that is closed there is nobody to tell.
pub fn diagnose(level: &str, message: impl Display) {
    let _ = writeln!(io::stderr(), "{level}: {}", printable(&message.to_string()));
}
