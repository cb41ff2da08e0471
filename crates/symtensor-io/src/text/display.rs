//! An array that MATLAB or Octave displayed in blocks: a page for each `A(:,:,k)`, and a group of
//! columns for each width of the window.

use symtensor::PackedTensor;

use super::header::SAMPLE;
use super::lines::{lines, uncommented};
use super::numbers::{NumberReader, number};
use super::room;
use crate::binary::cube;
use crate::error::Notation;
use crate::{DenseArray, Error, Note, ReadOptions, Tensor};

enum Heading {
    /// The indices after the two colons in `A(:,:,2,1) =`, counted from 1.
    Page(Vec<usize>),
    /// The first number in `Columns 7 through 9`.
    Columns(usize),
}

fn heading(line: &str) -> Option<Heading> {
    let line = line.trim();
    if let Some(rest) = line.strip_prefix("Columns ").or_else(|| line.strip_prefix("Column ")) {
        let words: Vec<&str> = rest.trim_end_matches(':').split(' ').take(4).collect();
        let ([first] | [first, "through" | "and", _]) = words[..] else { return None };
        return first.parse().ok().map(Heading::Columns);
    }
    let indices = line.strip_suffix(") =")?.split_once("(:,:,")?.1;
    indices.split(',').map(|index| index.parse().ok()).collect::<Option<_>>().map(Heading::Page)
}

/// Whether the text has two or more headed blocks, starting from page 1 or column 1. A single block
/// is read as a plain grid.
pub(super) fn is_in_blocks(text: &str) -> bool {
    let opens = match lines(text).take(SAMPLE).find_map(|(_, line)| heading(line)) {
        Some(Heading::Page(indices)) => indices.iter().all(|&index| index == 1),
        Some(Heading::Columns(first)) => first == 1,
        None => false,
    };
    opens && lines(text).filter_map(|(_, line)| heading(line)).nth(1).is_some()
}

struct Page {
    line: usize,
    indices: Vec<usize>,
    factor: f64,
    rows: Vec<Vec<f64>>,
}

pub(super) fn tensor(
    text: &str,
    options: &ReadOptions,
    notes: &mut Vec<Note>,
) -> Result<Tensor, Error> {
    let array = array(text, notes)?;
    let (order, dim) = cube(&array.shape)?;
    let packed = PackedTensor::from_dense(order, dim, &array.values, options.symmetry());
    packed.map(Tensor::Packed).map_err(|error| Notation::Matlab.explain(error))
}

pub(super) fn array(text: &str, notes: &mut Vec<Note>) -> Result<DenseArray, Error> {
    let pages = pages(text, notes)?;
    let (rows, columns) = (pages[0].rows.len(), pages[0].rows.first().map_or(0, Vec::len));
    // The last page has the last index on every further axis.
    let further = &pages[pages.len() - 1].indices;
    for (count, page) in pages.iter().enumerate() {
        let position = page.indices.iter().zip(further).rev().try_fold(
            0_usize,
            |position, (&index, &side)| {
                position.checked_mul(side)?.checked_add(index.checked_sub(1).filter(|&i| i < side)?)
            },
        );
        let fault = if page.rows.len() != rows || page.rows.iter().any(|row| row.len() != columns) {
            format!("the numbers from here on are not {rows}×{columns}")
        } else if position != Some(count) || page.indices.len() != further.len() {
            "this page is out of its place".into()
        } else {
            continue;
        };
        return Err(Error::malformed(fault).at_line(page.line));
    }
    notes.push(Note::Display);
    DenseArray::from_column_major([&[rows, columns], &further[..]].concat(), |at| {
        let page = &pages[at / (rows * columns)];
        Ok(page.factor * page.rows[at % rows][at / rows % columns])
    })
}

/// Reads the pages, of which there is at least one. A line such as `1.0e-03 *` scales its whole
/// page.
fn pages(text: &str, notes: &mut Vec<Note>) -> Result<Vec<Page>, Error> {
    let blank = |line, indices| Page { line, indices, factor: 1.0, rows: Vec::new() };
    let (mut done, mut page, mut row) = (Vec::new(), blank(1, Vec::new()), None);
    let mut reader = NumberReader::default();
    for (line, content) in lines(text).map(|(line, whole)| (line, uncommented(whole).trim())) {
        let factor =
            content.strip_suffix(" *").and_then(number).filter(|factor| factor.is_finite());
        match (heading(content), factor, &mut row) {
            (Some(Heading::Page(indices)), ..) => {
                let last = std::mem::replace(&mut page, blank(line, indices));
                if row.replace(0).is_some() {
                    room::push(&mut done, last)?;
                }
            }
            (Some(Heading::Columns(first)), ..) => {
                if page.rows.first().map_or(0, Vec::len) + 1 != first {
                    return Err(
                        Error::malformed("these columns are out of their place").at_line(line)
                    );
                }
                row = Some(0);
            }
            (None, Some(factor), _) if page.rows.is_empty() => page.factor = factor,
            _ if content.is_empty() || content == ">>" => {}
            (None, _, None) => notes.push(Note::Heading(line)),
            (None, _, Some(row)) => {
                if *row == page.rows.len() {
                    room::push(&mut page.rows, Vec::new())?;
                }
                for field in content.split_whitespace() {
                    room::push(&mut page.rows[*row], reader.read(line, field)?)?;
                }
                *row += 1;
            }
        }
    }
    reader.finish()?;
    room::push(&mut done, page)?;
    Ok(done)
}
