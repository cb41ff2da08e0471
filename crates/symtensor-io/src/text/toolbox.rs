//! The text that Tensor Toolbox's `export_data` writes: a keyword, the sizes, then the numbers.

use symtensor::{DenseBuilder, SparseTensor, unique_len};

use super::coordinates::Coordinates;
use super::lines::{lines, uncommented};
use super::matrix::Matrix;
use super::numbers::NumberReader;
use super::{entries, room};
use crate::binary::{cube, describe};
use crate::error::{Notation, quote};
use crate::kruskal::Kruskal;
use crate::{
    DenseArray, Doubt, DoubtKind, Error, ErrorKind, Layout, Note, ReadOptions, Tensor, Unlisted,
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Keyword {
    Tensor,
    Matrix,
    Sparse,
    Kruskal,
}

fn words(text: &str) -> impl Iterator<Item = (usize, &str)> {
    lines(text).flat_map(|(line, whole)| {
        let split = uncommented(whole).split(|c: char| c.is_whitespace() || c == ';');
        split
            .map(|word| word.trim_matches([',', '"']))
            .filter(|word| !word.is_empty())
            .map(move |word| (line, word))
    })
}

/// `None` if the text does not open with a keyword and an order.
pub(super) fn keyword(text: &str) -> Option<Keyword> {
    let mut opening = words(text);
    let (line, keyword) = opening.next()?;
    // In this format the order follows the keyword, alone on its line. Otherwise a word such as
    // "tensor" is only the title of a table.
    let (second, third) = (opening.next(), opening.next());
    if second.is_some_and(|(at, word)| {
        at == line || word.parse::<f64>().is_err() || third.is_some_and(|next| next.0 == at)
    }) {
        return None;
    }
    match keyword.to_ascii_lowercase().as_str() {
        "tensor" => Some(Keyword::Tensor),
        "matrix" => Some(Keyword::Matrix),
        "sptensor" => Some(Keyword::Sparse),
        "ktensor" => Some(Keyword::Kruskal),
        _ => None,
    }
}

/// The words after the keyword.
fn body(text: &str) -> Words<impl Iterator<Item = (usize, &str)>> {
    Words {
        words: words(text).skip(1).peekable(),
        reader: NumberReader::default(),
        most: text.len(),
    }
}

pub(super) fn tensor(
    text: &str,
    keyword: Keyword,
    options: &ReadOptions,
    notes: &mut Vec<Note>,
) -> Result<Tensor, Error> {
    let mut words = body(text);
    let sizes = words.sizes()?;
    let (order, dim) = cube(&sizes)?;
    let tensor = match keyword {
        Keyword::Tensor | Keyword::Matrix => words.dense(&sizes, options)?,
        Keyword::Sparse => match words.entries(order)? {
            table if table.lines.is_empty() => {
                Tensor::Sparse(SparseTensor::from_entries::<[usize; 0]>(order, dim, [])?)
            }
            table => Coordinates::new(&table, &options.clone().dim(dim), notes)?
                .into_tensor(Unlisted::Zero, notes)?,
        },
        Keyword::Kruskal => words.kruskal(sizes)?.into_tensor(options, Notation::MatlabReversed)?,
    };
    words.finish().map(|()| tensor)
}

pub(super) fn array(
    text: &str,
    keyword: Keyword,
    options: &ReadOptions,
    notes: &mut Vec<Note>,
) -> Result<DenseArray, Error> {
    let mut words = body(text);
    let sizes = words.sizes()?;
    let array = match keyword {
        Keyword::Matrix if is_by_rows(text, &sizes, options, notes) => {
            let values = words.numbers(words.room_for(&sizes)?)?;
            DenseArray::real(sizes, values)
        }
        Keyword::Tensor | Keyword::Matrix => {
            words.room_for(&sizes)?;
            DenseArray::from_column_major(sizes, |_| Ok(words.number()?.1))?
        }
        Keyword::Sparse => {
            entries::into_array(&words.entries(sizes.len())?, Some(&sizes), options, notes)?
        }
        Keyword::Kruskal => words.kruskal(sizes)?.into_array(options)?,
    };
    words.finish().map(|()| array)
}

/// Whether a `matrix` is written row by row. One number to a line does not show it: MATLAB then goes down
/// the columns, and pyttb along the rows.
fn is_by_rows(text: &str, sizes: &[usize], options: &ReadOptions, notes: &mut Vec<Note>) -> bool {
    let mut lines = words(text).skip(2 + sizes.len()).map(|(line, _)| line);
    let is_vector = sizes.iter().filter(|&&side| side > 1).count() < 2;
    if is_vector || lines.next() == lines.next() {
        return true;
    }
    if options.layout.is_none() {
        let assumed = "the matrix is read column by column, as MATLAB writes it, but pyttb writes it row by row";
        let remedy = "read it by rows with --layout grid, or save it as a tensor";
        notes.push(Note::Doubt(Doubt::new(DoubtKind::Layout, "", assumed, remedy)));
    }
    options.layout == Some(Layout::Grid)
}

struct Words<I: Iterator> {
    words: std::iter::Peekable<I>,
    reader: NumberReader,
    /// No more numbers than this fit in the text.
    most: usize,
}

impl<'a, I: Iterator<Item = (usize, &'a str)>> Words<I> {
    fn number(&mut self) -> Result<(usize, f64), Error> {
        let message = "the file is truncated: it has fewer numbers than its header declares";
        let (line, word) =
            self.words.next().ok_or_else(|| Error::new(ErrorKind::Truncated, message))?;
        Ok((line, self.reader.read(line, word)?))
    }

    fn count(&mut self) -> Result<usize, Error> {
        match self.number()? {
            (_, number) if number >= 0.0 && number.fract() == 0.0 => Ok(number as usize),
            (line, number) => {
                Err(Error::malformed(format!("{number} is not a size")).at_line(line))
            }
        }
    }

    fn sizes(&mut self) -> Result<Vec<usize>, Error> {
        let mut sizes = Vec::new();
        for _ in 0..self.count()? {
            room::push(&mut sizes, self.count()?)?;
        }
        Ok(sizes)
    }

    fn numbers(&mut self, count: usize) -> Result<Vec<f64>, Error> {
        let mut numbers = Vec::new();
        for _ in 0..count {
            room::push(&mut numbers, self.number()?.1)?;
        }
        Ok(numbers)
    }

    fn finish(mut self) -> Result<(), Error> {
        match self.words.next() {
            Some((line, word)) => Err(Error::malformed(format!(
                "{} follows the last number that the header declares",
                quote(word)
            ))
            .at_line(line)),
            None => self.reader.finish().map(drop),
        }
    }

    /// The number of entries of a dense array, if the text is long enough to hold them.
    fn room_for(&self, sizes: &[usize]) -> Result<usize, Error> {
        let len = sizes.iter().try_fold(1_usize, |len, &side| len.checked_mul(side));
        len.filter(|&len| len <= self.most).ok_or_else(|| {
            let message =
                format!("the file is truncated: it is too short for {} numbers", describe(sizes));
            Error::new(ErrorKind::Truncated, message)
        })
    }

    fn dense(&mut self, sizes: &[usize], options: &ReadOptions) -> Result<Tensor, Error> {
        let (order, dim) = (sizes.len(), sizes[0]);
        unique_len(order, dim)?;
        let len = self.room_for(sizes)?;
        let mut builder = DenseBuilder::new(order, dim, options.symmetry())?;
        for _ in 0..len {
            builder.push(&[self.number()?.1])?;
        }
        builder
            .finish()
            .map(Tensor::Packed)
            .map_err(|error| Notation::MatlabReversed.explain(error))
    }

    fn entries(&mut self, order: usize) -> Result<Matrix, Error> {
        let mut table = Matrix { width: order + 1, ..Matrix::default() };
        for _ in 0..self.count()? {
            let (line, first) = self.number()?;
            room::push(&mut table.lines, line)?;
            room::push(&mut table.cells, first)?;
            for _ in 0..order {
                let (at, number) = self.number()?;
                if at != line {
                    return Err(Error::malformed(format!(
                        "an entry needs {order} indices and a value"
                    ))
                    .at_line(line));
                }
                room::push(&mut table.cells, number)?;
            }
        }
        Ok(table)
    }

    fn kruskal(&mut self, sides: Vec<usize>) -> Result<Kruskal, Error> {
        let rank = self.count()?;
        let weights = self.numbers(rank)?;
        let mut modes = Vec::new();
        for (mode, &dim) in (1..).zip(&sides) {
            self.words.next_if(|(_, word)| word.eq_ignore_ascii_case("matrix"));
            if self.sizes()? != [dim, rank] {
                return Err(Error::new(
                    ErrorKind::Shape,
                    format!("factor matrix {mode} is not {dim}×{rank}"),
                ));
            }
            let rows = self.numbers(dim.saturating_mul(rank))?;
            let mut factors = room::reserved(rows.len())?;
            factors.extend((0..dim * rank).map(|at| rows[at % dim * rank + at / dim]));
            modes.push(factors);
        }
        Ok(Kruskal { sides, weights, modes })
    }
}
