//! Vectors from a file, one to a row.

use std::path::Path;

use crate::binary::{Array, Numbers, describe};
use crate::source::{Found, read};
use crate::text::columns::{self, Columns};
use crate::{Error, ErrorKind, Loaded, Note, ReadOptions, text};

/// Reads vectors of `dim` components, such as starts, from the rows of a table or a binary matrix. A
/// single vector may also stand in a column.
///
/// # Errors
/// If the file cannot be read, has another shape, or lacks a component.
pub fn read_vectors(
    path: impl AsRef<Path>,
    dim: usize,
    options: &ReadOptions,
) -> Result<Loaded<Vec<Vec<f64>>>, Error> {
    read(path.as_ref(), options, |source, log| {
        let from_array = |array: Array<'_>| Ok((array.shape.clone(), array.into_row_major()?));
        let (shape, values) =
            match source.find(options, Numbers::Real, &mut log.notes, from_array)? {
                Found::Array(array) => array,
                Found::Tensor(_) => {
                    return Err(Error::unsupported("this is a tensor, not a list of vectors"));
                }
                Found::Text(bytes) => {
                    let table = table_of_width(
                        &text::decode(&bytes, &mut Vec::new())?,
                        dim,
                        options,
                        &mut log.notes,
                    )?;
                    if let Some(line) = table.first_incomplete {
                        return Err(Error::malformed("a component is missing").at_line(line));
                    }
                    let width = table.numbers.len();
                    (vec![table.values.len() / width, width], table.values)
                }
            };
        match shape[..] {
            [(1..), len] | [len] if len == dim => {}
            [len, 1] if len == dim => {}
            _ => {
                let message = format!(
                    "expected a vector of {dim} components in each row, but found {}",
                    describe(&shape)
                );
                return Err(Error::new(ErrorKind::Shape, message));
            }
        }
        Ok(values.chunks(dim.max(1)).map(Vec::from).collect())
    })
}

/// The table as it is guessed, unless that fails or is in doubt, and every row, or a lone column, is `dim`
/// numbers.
fn table_of_width(
    text: &str,
    dim: usize,
    options: &ReadOptions,
    notes: &mut Vec<Note>,
) -> Result<Columns, Error> {
    let mut guesses = Vec::new();
    let guessed = columns::parse(text, options, &mut guesses);
    let is_sure = guessed.as_ref().is_ok_and(|table| table.numbers.len() == dim)
        && guesses.iter().all(|note| note.warning().is_none());
    if !is_sure {
        let (bare, mut others) = (options.clone().header(false).row_labels(false), Vec::new());
        if let Ok(table) = columns::parse(text, &bare, &mut others)
            && (table.numbers.iter().copied().eq(1..=dim)
                || table.numbers == [1] && table.values.len() == dim)
        {
            notes.append(&mut others);
            return Ok(table);
        }
    }
    notes.append(&mut guesses);
    guessed
}
