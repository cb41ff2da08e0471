//! The report of a command whose result is a tensor's file.

use std::path::Path;

use serde::Serialize;
use symtensor_io::{Remarks, Tensor};

use crate::failure::Failure;
use crate::output;
use crate::stderr::warn;

#[derive(Serialize)]
struct Report<'a> {
    out: String,
    order: usize,
    dim: usize,
    notes: &'a [String],
    warnings: &'a [String],
}

/// The file has been replaced by now, so a failure to say so is only a warning.
pub fn announce(json: bool, path: &Path, tensor: &Tensor, remarks: &Remarks, text: &str) {
    let report = Report {
        out: path.display().to_string(),
        order: tensor.as_dyn().order(),
        dim: tensor.as_dyn().dim(),
        notes: &remarks.notes,
        warnings: &remarks.warnings,
    };
    let printed = output::report(json, &report, |out| writeln!(out, "{text}"));
    if let Err(Failure::NoResult(message)) = printed {
        warn(&[message]);
    }
}
