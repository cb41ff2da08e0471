//! Errors, hints and warnings.

use std::fmt::Display;
use std::io::{self, Write};

use crate::terminal::printable;

/// A line on stderr. If that is closed there is nobody to tell.
pub fn diagnose(level: &str, message: impl Display) {
    let _ = writeln!(io::stderr(), "{level}: {}", printable(&message.to_string()));
}
