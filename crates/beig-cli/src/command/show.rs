//! `beig show`: how a file is read, and what comes out.

use std::io::{self, Write};
use std::path::Path;

use beig_mri::Image;
use serde::Serialize;
use symtensor_io::{Preview, ReadOptions, Remarks, preview};

use super::check::read_certificate;
use crate::args::Show;
use crate::failure::Failure;
use crate::input::{headline, remark_on};
use crate::output::{self, count};
use crate::terminal::printable;

#[derive(Default, Serialize)]
struct Report {
    content: &'static str,
    summary: String,
    order: Option<usize>,
    dim: Option<usize>,
    flags: Vec<String>,
    lines: Vec<String>,
    other_readings: Vec<String>,
    notes: Vec<String>,
    warnings: Vec<String>,
}

pub fn run(args: &Show) -> Result<(), Failure> {
    let options = args.edges.apply(args.text.apply(args.reading.apply(ReadOptions::new())));
    let (report, remarks) = match preview(&args.file, args.content, &options) {
        Ok(Preview {
            content, summary, order, dim, lines, flags, notes, other_readings, ..
        }) => {
            let remarks = remark_on(&args.file, &notes);
            let Remarks { notes, warnings, .. } = remarks.clone();
            let (content, order, dim) = (content.name(), Some(order), Some(dim));
            let report = Report {
                content,
                summary,
                order,
                dim,
                flags,
                lines,
                other_readings,
                notes,
                warnings,
            };
            (report, remarks)
        }
        Err(error) if args.content.is_some() || !args.file.is_file() => return Err(error.into()),
        Err(error) => (other_input(&args.file).ok_or(error)?, Remarks::default()),
    };
    output::report(args.json, &report, |out| {
        writeln!(out, "{}", printable(&headline(&args.file, &report.summary, &remarks)))?;
        write_text(out, &report)
    })
}

/// Describes a certificate or a scan, which no flag reads in another way.
fn other_input(path: &Path) -> Option<Report> {
    let (content, summary) = if let Ok(proof) = read_certificate(path) {
        let (which, bound) = (proof.which(), proof.bound());
        (
            "certificate",
            format!("a certificate that claims the bound {bound:?} on the {which} eigenvalue"),
        )
    } else {
        let image = Image::read(path).ok()?;
        let ([x, y, z], volumes) = (image.shape(), count(image.volumes(), "volume"));
        ("image", format!("an image of {x}×{y}×{z} voxels, with {volumes}"))
    };
    Some(Report { content, summary, ..Report::default() })
}

fn write_text(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    if !report.flags.is_empty() {
        let words: Vec<_> = report.flags.iter().map(|word| quote_for_shell(word)).collect();
        writeln!(out, "Read as with: {}", printable(&words.join(" ")))?;
    }
    let mut lines = report.lines.iter().chain(&report.other_readings);
    lines.try_for_each(|line| writeln!(out, "{}", printable(line)))
}

/// Uses single quotes, so that the flags can also go between double quotes after `--b-flags`.
fn quote_for_shell(word: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "-_,.".contains(c);
    match !word.is_empty() && word.chars().all(is_plain) {
        true => word.into(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    }
}
