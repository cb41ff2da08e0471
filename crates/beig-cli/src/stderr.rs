//! Errors, hints and warnings.

use std::fmt::Display;
use std::io::{self, Write};

use beig_core::{Concern, ConcernKind, Concerns};

use crate::terminal::printable;

pub fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| diagnose("warning", warning));
}

/// Writes a line to stderr. A failure to write is ignored, since there is nowhere left to report it.
pub fn diagnose(level: &str, message: impl Display) {
    let _ = writeln!(io::stderr(), "{level}: {}", printable(&message.to_string()));
}

/// Shows a result's warnings, but for those that the verdict of a text report has stated.
pub fn warn_beyond_verdict(result: &impl Concerns, is_json: bool) {
    let is_untold = |concern: &Concern| is_json || concern.kind == ConcernKind::Input;
    warn(
        &result
            .concerns()
            .into_iter()
            .filter(is_untold)
            .map(|concern| concern.message)
            .collect::<Vec<_>>(),
    );
}
