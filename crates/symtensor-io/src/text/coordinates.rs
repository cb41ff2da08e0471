//! From rows of indices and a value to a tensor.

use std::cmp::Ordering;

use symtensor::{Discarded, Permutations, SparseTensor, Symmetry, find_asymmetry, multiplicity};

use super::matrix::Matrix;
use super::room;
use crate::averaging;
use crate::binary::check_shape;
use crate::{Error, ErrorKind, IndexBase, MAX_FILE_DIM, Note, ReadOptions, Tensor, Unlisted};

/// The line of an entry that comes from memory.
const NO_LINE: usize = 0;

pub(crate) struct Coordinates<'a> {
    table: &'a Matrix,
    symmetrize: bool,
    order: usize,
    dim: usize,
    /// Each row's index, sorted and counted from 0.
    sorted: Vec<usize>,
}

/// The difference between the values of two permutations of one index.
struct Asymmetry {
    size: f64,
    row: usize,
    /// `None` if the other permutation is not listed, and so is 0.
    other_row: Option<usize>,
}

impl<'a> Coordinates<'a> {
    pub fn new(
        table: &'a Matrix,
        options: &ReadOptions,
        notes: &mut Vec<Note>,
    ) -> Result<Self, Error> {
        let order = table.width - 1;
        if order < 2 {
            let error = Error::malformed("an entry needs at least two indices and a value");
            return Err(error.at_line(table.lines[0]));
        }
        check_shape(order, options.dim.unwrap_or(1))?;
        let rows = || table.cells.chunks(table.width).map(|row| &row[..order]);
        let first = first_index(table, options, notes);
        let mut sorted = room::reserved(table.lines.len() * order)?;
        for (row, &line) in rows().zip(&table.lines) {
            for &index in row {
                sorted.push(
                    position(index, first, options.dim).map_err(|error| error.at_line(line))?,
                );
            }
            let start = sorted.len() - order;
            sorted[start..].sort_unstable();
        }
        let dim = options.dim.unwrap_or_else(|| sorted.iter().max().map_or(1, |last| last + 1));
        Ok(Self { table, symmetrize: options.symmetrize, order, dim, sorted })
    }

    fn index(&self, row: usize) -> &[usize] {
        &self.sorted[row * self.order..][..self.order]
    }

    /// The row's index as written, and its value.
    fn row(&self, row: usize) -> (&[f64], f64) {
        let cells = &self.table.cells[row * self.table.width..][..self.table.width];
        (&cells[..self.order], cells[self.order])
    }

    fn describe(&self, row: usize) -> String {
        let (index, value) = self.row(row);
        let index: Vec<String> = index.iter().map(f64::to_string).collect();
        match self.table.lines[row] {
            NO_LINE => format!("entry [{}] is {value:?}", index.join(", ")),
            line => format!("line {line} gives entry ({}) as {value:?}", index.join(",")),
        }
    }

    /// The row numbers, ordered by sorted index and then by the index as written.
    fn rows_in_order(&self) -> Result<Vec<usize>, Error> {
        // The leading indices are packed into one key, so that most comparisons need not read the
        // table.
        let bits = (self.dim.ilog2() + 1) as usize;
        let key =
            |row| self.index(row).iter().take(64 / bits).fold(0, |key, &i| key << bits | i as u64);
        let mut keyed: Vec<(u64, usize)> = room::reserved(self.table.lines.len())?;
        keyed.extend((0..self.table.lines.len()).map(|row| (key(row), row)));
        keyed.sort_unstable_by(|&(a_key, a), &(b_key, b)| {
            let written = || self.row(a).0.partial_cmp(self.row(b).0).unwrap_or(Ordering::Equal);
            let whole = || self.index(a).cmp(self.index(b)).then_with(written).then(a.cmp(&b));
            a_key.cmp(&b_key).then_with(whole)
        });
        let mut rows = room::reserved(keyed.len())?;
        rows.extend(keyed.iter().map(|&(_, row)| row));
        Ok(rows)
    }

    pub fn into_tensor(self, unlisted: Unlisted, notes: &mut Vec<Note>) -> Result<Tensor, Error> {
        let rows = self.rows_in_order()?;
        let mut filled_in = false;
        let mut entries = Vec::new();
        // These are the differences beyond an entry's own rounding, each with the entry's position.
        let mut gaps = Vec::new();
        let mut worst: Option<Asymmetry> = None;
        for group in rows.chunk_by(|&a, &b| self.index(a) == self.index(b)) {
            let value = |row: &usize| self.row(*row).1;
            let by_value = |a: &&usize, b: &&usize| value(a).total_cmp(&value(b));
            let (low, high) = (group.iter().min_by(by_value), group.iter().max_by(by_value));
            let (low, high) = (*low.unwrap_or(&group[0]), *high.unwrap_or(&group[0]));
            let index = self.index(group[0]);
            let mut count = group.len() as f64;
            let mut gap = Asymmetry {
                size: value(&high) - value(&low),
                row: low.min(high),
                other_row: Some(low.max(high)),
            };
            let first = group.iter().min().unwrap_or(&group[0]);
            if unlisted == Unlisted::Symmetric && !filled_in && value(first) != 0.0 {
                let listed = group.chunk_by(|&a, &b| self.row(a).0 == self.row(b).0).count();
                filled_in = (listed as f64) < multiplicity(index);
            }
            if unlisted == Unlisted::Zero {
                self.refuse_repeats(group)?;
                let farthest = if value(&high) > -value(&low) { high } else { low };
                if count < multiplicity(index) && value(&farthest).abs() > gap.size {
                    gap =
                        Asymmetry { size: value(&farthest).abs(), row: farthest, other_row: None };
                }
                count = multiplicity(index);
            }
            let allowed =
                if self.symmetrize { 0.0 } else { Symmetry::ROUNDING * value(first).abs() };
            let averaged = gap.size > allowed;
            room::push(
                &mut entries,
                (
                    index,
                    if averaged {
                        group.iter().map(value).sum::<f64>() / count
                    } else {
                        value(first)
                    },
                ),
            )?;
            if averaged && !self.symmetrize {
                room::push(&mut gaps, (entries.len() - 1, gap.size))?;
                if worst.as_ref().is_none_or(|worst| gap.size > worst.size) {
                    worst = Some(gap);
                }
            }
        }
        let largest = || rows.iter().map(|&row| self.row(row).1.abs()).fold(0.0, f64::max);
        if let Some(worst) = worst.filter(|worst| worst.size > Symmetry::ROUNDING * largest()) {
            let other = worst
                .other_row
                .map_or("a permutation of it is not listed, and so is 0".into(), |row| {
                    self.describe(row)
                });
            let difference = format!("{}, but {other}", self.describe(worst.row));
            let way = self.is_triangle(&rows).then(|| self.way_to_mirror(unlisted));
            return Err(Error::not_symmetric(&difference, way));
        }
        notes.extend(self.symmetrize.then(|| self.doubt(&rows, unlisted)).flatten());
        notes.extend(find_asymmetry(&entries, &gaps).map(Note::Averaged));
        // A header with sorted indices under it marks a list of unique entries, so filling in the
        // permutations needs no note. Any other file may be FROSTT, where unlisted entries are 0.
        let is_unique =
            self.table.names_values && (0..rows.len()).all(|row| self.row(row).0.is_sorted());
        notes.extend((filled_in && !is_unique).then_some(Note::Permutations));
        // Building the sparse tensor takes two copies of the entries: one to sort, and one to keep.
        room::check(entries.len() * (96 + 24 * self.order))?;
        Ok(Tensor::cheaper_form(SparseTensor::from_entries(self.order, self.dim, entries)?)?)
    }

    /// Whether the nonzero entries all have sorted indices, or all reverse-sorted ones, and no index
    /// has two values. `rows` are in order.
    fn is_triangle(&self, rows: &[usize]) -> bool {
        let nonzero = || rows.iter().map(|&row| self.row(row)).filter(|&(_, value)| value != 0.0);
        let is_upper = nonzero().all(|(index, _)| index.is_sorted());
        let is_lower = nonzero().all(|(index, _)| index.iter().rev().is_sorted());
        let conflicts = |pair: &[usize]| {
            let ((index, value), (next_index, next_value)) = (self.row(pair[0]), self.row(pair[1]));
            index == next_index && value != next_value
        };
        is_upper != is_lower && !rows.windows(2).any(conflicts)
    }

    /// The doubt about averaging, if that discards more than rounding. `rows` are in order.
    fn doubt(&self, rows: &[usize], unlisted: Unlisted) -> Option<Note> {
        let discarded = Discarded::measure(self.dim, self.is_triangle(rows), |visit| {
            for group in rows.chunk_by(|&a, &b| self.index(a) == self.index(b)) {
                let (index, values) =
                    (self.index(group[0]), group.iter().map(|&row| self.row(row).1));
                let count = match unlisted {
                    Unlisted::Symmetric => group.len() as f64,
                    Unlisted::Zero => multiplicity(index),
                };
                let (sum, norm) = (values.clone().sum::<f64>(), values.fold(0.0, f64::hypot));
                visit(Permutations::new(index, sum / count, norm / count.sqrt()));
            }
        })?;
        Some(Note::Doubt(averaging::doubt("the tensor", &discarded, self.way_to_mirror(unlisted))))
    }

    /// How to have a listed triangle mirrored. Plain coordinate text mirrors whatever it lists once.
    fn way_to_mirror(&self, unlisted: Unlisted) -> &'static str {
        match unlisted {
            _ if self.table.lines.first() == Some(&NO_LINE) => averaging::COPY_ENTRIES,
            Unlisted::Symmetric => "delete the lines whose value is 0",
            Unlisted::Zero => {
                "read its nonzero entries as plain coordinate text, without --unlisted zero or an \
             sptensor's header"
            }
        }
    }

    /// Refuses an index that is listed twice. Tensor Toolbox would add the values, while coordinate
    /// text takes them as one entry, so the meaning is unclear.
    fn refuse_repeats(&self, group: &[usize]) -> Result<(), Error> {
        match group.windows(2).find(|pair| self.row(pair[0]).0 == self.row(pair[1]).0) {
            Some(pair) => Err(Error::malformed(format!(
                "where unlisted entries are 0, each is listed once, but {} and {}",
                self.describe(pair[0]),
                self.describe(pair[1])
            ))),
            None => Ok(()),
        }
    }
}

/// The tensor with these entries, each an index from 0 and a value, and zeros elsewhere.
pub(crate) fn from_listed(
    (order, dim): (usize, usize),
    indices: &[usize],
    values: &[f64],
    options: &ReadOptions,
    notes: &mut Vec<Note>,
) -> Result<Tensor, Error> {
    let entries = || indices.chunks(order).zip(values.iter().copied());
    let mut table =
        Matrix { width: order + 1, lines: vec![NO_LINE; values.len()], ..Matrix::default() };
    table.cells = room::reserved(indices.len() + values.len())?;
    for (index, value) in entries() {
        // A sparse tensor of this entry alone names its fault.
        if index.iter().any(|&i| i >= dim) || !value.is_finite() {
            SparseTensor::from_entries(order, dim, [(index, value)])?;
        }
        table.cells.extend(index.iter().map(|&i| i as f64).chain([value]));
    }
    let options = options.clone().dim(dim).index_base(IndexBase::Zero);
    Coordinates::new(&table, &options, &mut Vec::new())?.into_tensor(Unlisted::Zero, notes)
}

/// The number of the first index: 0 or 1.
pub(super) fn first_index(table: &Matrix, options: &ReadOptions, notes: &mut Vec<Note>) -> usize {
    let has_zero = table.cells.chunks(table.width).any(|row| row[..table.width - 1].contains(&0.0));
    let base =
        options.index_base.unwrap_or(if has_zero { IndexBase::Zero } else { IndexBase::One });
    notes.push(Note::IndexBase(base));
    usize::from(base == IndexBase::One)
}

/// Checks an index that is written counting from `first`, and returns it counted from 0.
pub(super) fn position(index: f64, first: usize, dim: Option<usize>) -> Result<usize, Error> {
    if index.fract() != 0.0 || index.is_sign_negative() || index < first as f64 {
        return Err(Error::malformed(format!(
            "{index:?} is not an index: those are whole numbers from {first} up"
        )));
    }
    match (index as usize - first, dim) {
        (position, Some(dim)) if position >= dim => Err(Error::new(
            ErrorKind::Shape,
            format!("the index {index} is out of range for dimension {dim}"),
        )),
        (MAX_FILE_DIM.., _) => {
            let message = format!(
                "the index {index:e} is too large; the limit on the dimension is {MAX_FILE_DIM}"
            );
            Err(Error::new(ErrorKind::TooLarge, message))
        }
        (position, _) => Ok(position),
    }
}
