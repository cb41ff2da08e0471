//! Tells the format of a tensor or an array in text.

use super::likeness::{self, Likeness, likeness};
use super::matrix::Matrix;
use super::{display, frostt, ragged, toolbox};
use crate::{Error, ErrorKind, Note, ReadOptions, Tensor, formula};

pub(super) enum Format {
    Toolbox(toolbox::Keyword),
    Frostt(frostt::Header),
    Display,
    /// A table and a formula are known only by reading them.
    Table(Matrix),
    Formula(Tensor),
}

impl Format {
    pub fn detect(text: &str, options: &ReadOptions, notes: &mut Vec<Note>) -> Result<Self, Error> {
        if text.starts_with("%%MatrixMarket") {
            return Err(Error::unsupported(
                "Matrix Market files cannot be read; save the matrix as .npy or as a grid",
            ));
        }
        // Skipping lines says that the text is a plain table, whatever it opens with.
        if options.skip_lines.unwrap_or(0) == 0 {
            if let Some(keyword) = toolbox::keyword(text) {
                return Ok(Self::Toolbox(keyword));
            }
            if let Some(header) = frostt::header(text) {
                return Ok(Self::Frostt(header));
            }
            if display::is_in_blocks(text) {
                return Ok(Self::Display);
            }
        }
        if likeness::opens_with_rational(text) {
            return formula::parse(text, options, notes).map(Self::Formula);
        }
        ragged::refuse_triangle(text)?;
        // Reading as a table is tried first, because a table may have a formula for its title.
        let earlier = notes.len();
        let not_a_table = match Matrix::parse(text, options, notes) {
            Ok(table) => return Ok(Self::Table(table)),
            Err(error) if error.kind() == ErrorKind::TooLarge => return Err(error),
            Err(error) => error,
        };
        notes.truncate(earlier);
        let tensor = match likeness(text) {
            Likeness::Table => Err(not_a_table),
            Likeness::Either => formula::parse(text, options, notes).map_err(|error| {
                not_a_table.adding(&format!("; and read as a formula, it fails: {error}"))
            }),
            Likeness::Formula => formula::parse(text, options, notes),
        };
        tensor.map(Self::Formula)
    }
}
