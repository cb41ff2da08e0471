//! Errors, hints and warnings.

use std::fmt::Display;
use std::io::{self, Write};

/// A line on stderr. If that is closed there is nobody to tell.
pub fn diagnose(level: &str, message: impl Display) {
    let _ = writeln!(io::stderr(), "{level}: {message}");
}
