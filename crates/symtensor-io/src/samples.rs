//! A table of samples from a file.

use std::path::Path;

use crate::binary::{Array, Numbers, describe};
use crate::source::{Found, read};
use crate::text::columns::{self, Columns};
use crate::{Column, Error, ErrorKind, Loaded, ReadOptions, text};

/// A table with one sample in each row, and one variable in each column.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SampleTable {
    /// Each column's name in the header, or else its place in the file, as "column 3".
    pub names: Vec<String>,
    /// The rows, one after another, with NaN where a value is missing.
    pub values: Vec<f64>,
}

/// Reads the columns of numbers in a table of text, or a binary matrix. A vector is one column. Dates, text
/// and row labels are left out with a note; [`data_columns`](ReadOptions::data_columns) chooses otherwise.
///
/// # Errors
/// If the file cannot be read or has no such columns.
pub fn read_samples(
    path: impl AsRef<Path>,
    options: &ReadOptions,
) -> Result<Loaded<SampleTable>, Error> {
    read(path.as_ref(), options, |source, log| {
        let from_array = |array: Array<'_>| from_array(array, options);
        let table = match source.find(options, Numbers::Real, &mut log.notes, from_array)? {
            Found::Array(table) => table,
            Found::Tensor(_) => {
                return Err(Error::unsupported("this is a tensor, not a table of samples"));
            }
            Found::Text(bytes) => {
                let text = text::decode(&bytes, &mut log.notes)?;
                columns::parse(&text, options, &mut log.notes)?
            }
        };
        let name = |(at, number): (usize, &usize)| {
            let own =
                table.names.as_ref().map(|names| names[at].clone()).filter(|name| !name.is_empty());
            own.unwrap_or_else(|| format!("column {number}"))
        };
        Ok(SampleTable {
            names: table.numbers.iter().enumerate().map(name).collect(),
            values: table.values,
        })
    })
}

fn from_array(array: Array<'_>, options: &ReadOptions) -> Result<Columns, Error> {
    let width = match array.shape[..] {
        [(1..)] => 1,
        [(1..), width @ (1..)] => width,
        _ => {
            let message = format!(
                "expected a matrix with one sample in each row, but found {}",
                describe(&array.shape)
            );
            return Err(Error::new(ErrorKind::Shape, message));
        }
    };
    let number = |column: &Column| match column {
        Column::Number(number) if (1..=width).contains(number) => Ok(*number),
        _ => Err(Error::new(
            ErrorKind::WhichColumns,
            format!("this array's columns have only the numbers 1 to {width}"),
        )),
    };
    let mut numbers: Vec<usize> =
        options.data_columns.iter().map(number).collect::<Result<_, _>>()?;
    let mut values = array.into_row_major()?;
    if numbers.is_empty() {
        numbers.extend(1..=width);
    } else {
        let mut chosen = text::room::reserved(values.len() / width * numbers.len())?;
        chosen.extend(
            values.chunks(width).flat_map(|row| numbers.iter().map(|number| row[number - 1])),
        );
        values = chosen;
    }
    Ok(Columns { names: None, numbers, values, first_incomplete: None })
}
