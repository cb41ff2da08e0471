//! Hands an array in text to the reader of its format, and decides what the rows of a table are.

use std::collections::BTreeSet;

use super::coordinates::Coordinates;
use super::fields::Cells;
use super::format::Format;
use super::header::has_lone_zero;
use super::layout::is_like_entries;
use super::lines::{lines, uncommented};
use super::matrix::Matrix;
use super::names::is_missing;
use super::numbers::{NumberReader, number};
use super::resaved::undo_resaving;
use super::{display, entries, room, toolbox};
use crate::{DenseArray, Doubt, DoubtKind, Error, Layout, Note, ReadOptions, Unlisted};

/// Fewer entries than this may all have sorted indices by chance.
const FEWEST_SORTED: usize = 3;
const CHOOSE_LAYOUT: &str = "choose with --layout coordinates or --layout grid";

pub(crate) fn parse(
    text: &str,
    options: &ReadOptions,
    notes: &mut Vec<Note>,
) -> Result<DenseArray, Error> {
    let text = &*undo_resaving(text, Cells::Numbers, notes)?;
    if let Some(vector) = vector(text, options, notes)? {
        return Ok(vector);
    }
    match Format::detect(text, options, notes).map_err(|error| mention_complex(text, error))? {
        Format::Toolbox(keyword) => toolbox::array(text, keyword, options, notes),
        Format::Frostt(header) => {
            listed(&header.entries(text, options, notes)?, Some(&header.sizes), options, notes)
        }
        Format::Display => display::array(text, notes),
        Format::Formula(tensor) => DenseArray::from_tensor(&tensor),
        Format::Table(mut table) => {
            let layout = options.layout.unwrap_or_else(|| guess_layout(&table, options, notes));
            if layout == Layout::Grid {
                notes.push(Note::Grid);
                return Ok(DenseArray::real(vec![table.lines.len(), table.width], table.cells));
            }
            notes.extend(table.doubt.take());
            listed(&table, options.shape.as_deref(), options, notes)
        }
    }
}

/// Adds the remedy to an error in a text that has complex numbers, such as `1+2j`.
fn mention_complex(text: &str, error: Error) -> Error {
    let mut words = text.split([' ', '\t', '\r', '\n', ',', ';', '(', ')', '[', ']', '"']);
    let is_complex = |word: &str| {
        let imaginary =
            word.strip_suffix(['i', 'j']).and_then(|rest| rest.rsplit(['+', '-']).next());
        imaginary.is_some_and(|digits| digits.parse::<f64>().is_ok())
    };
    match words.any(is_complex) {
        true => error
            .adding("; complex numbers are not read from text, so save the array as .npy or .mat"),
        false => error,
    }
}

/// The vector, if every line is one number, below a name if there is one.
fn vector(
    text: &str,
    options: &ReadOptions,
    notes: &mut Vec<Note>,
) -> Result<Option<DenseArray>, Error> {
    let rest = || {
        lines(text)
            .filter(|&(line, _)| line > options.skip_lines.unwrap_or(0))
            .map(|(line, whole)| (line, uncommented(whole).trim()))
            .filter(|(_, cell)| !cell.is_empty())
    };
    let is_name = |cell: &str| {
        let bare = cell.trim_matches('"');
        bare.starts_with(char::is_alphabetic)
            && bare.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | ' '))
            && number(cell).is_none()
            && !is_missing(cell)
            && toolbox::keyword(text).is_none()
    };
    let header = rest().next().filter(|&(_, cell)| options.header.unwrap_or_else(|| is_name(cell)));
    let cells = || rest().skip(usize::from(header.is_some()));
    // A comma may stand between two numbers, unless it is known to be the decimal mark.
    let is_number =
        |cell: &str| number(cell).is_some() && (options.decimal.is_some() || !cell.contains(','));
    if cells().next().is_none() || !cells().all(|(_, cell)| is_number(cell)) {
        return Ok(None);
    }
    let (mut values, mut reader) = (Vec::new(), NumberReader::new(options.decimal, false));
    cells().try_for_each(|(line, cell)| room::push(&mut values, reader.read(line, cell)?))?;
    reader.finish()?;
    notes.extend(header.map(|(line, _)| Note::Heading(line)));
    let is_settled = options.header.is_some() || options.shape.is_some();
    if !is_settled && has_lone_zero(rest().map(|(_, cell)| cell)) {
        let (assumed, remedy) = (
            "is read as an entry, though pandas writes it as a header",
            "choose with --header or --no-header",
        );
        notes.push(Note::Doubt(Doubt::new(DoubtKind::Header, "0", assumed, remedy)));
    }
    Ok(Some(DenseArray::real(vec![values.len()], values)))
}

fn listed(
    table: &Matrix,
    sides: Option<&[usize]>,
    options: &ReadOptions,
    notes: &mut Vec<Note>,
) -> Result<DenseArray, Error> {
    if options.unlisted == Some(Unlisted::Symmetric) {
        let options =
            ReadOptions { dim: sides.and_then(|sides| sides.first().copied()), ..options.clone() };
        let tensor =
            Coordinates::new(table, &options, notes)?.into_tensor(Unlisted::Symmetric, notes)?;
        return DenseArray::from_tensor(&tensor);
    }
    let indices = || table.cells.chunks(table.width).map(|row| &row[..table.width - 1]);
    let may_be_unique = table.lines.len() >= FEWEST_SORTED
        && (indices().all(<[f64]>::is_sorted)
            || indices().all(|index| index.iter().rev().is_sorted()))
        && indices().any(|index| index.first() != index.last());
    if may_be_unique && options.unlisted.is_none() {
        let assumed = "only sorted indices are listed, as for a symmetric tensor, but their permutations are read as 0";
        let remedy = "choose with --unlisted symmetric or --unlisted zero";
        notes.push(Note::Doubt(Doubt::new(DoubtKind::Triangle, "", assumed, remedy)));
    }
    entries::into_array(table, sides, options, notes)
}

/// Whether two columns could be a vector: labels beside its entries, or entries cut at a decimal comma.
fn could_be_vector(table: &Matrix) -> bool {
    let rows = || table.cells.chunks(2);
    table.width == 2
        && rows().all(|row| row[0].fract() == 0.0)
        && (table.lines.len() > 2 || rows().all(|row| row[1] >= 0.0 && row[1].fract() == 0.0))
}

/// Whether some column of indices starts above 1, and uses less than half of the values up to its largest.
fn skips_indices(table: &Matrix) -> bool {
    (0..table.width - 1).any(|axis| {
        let used: BTreeSet<u64> =
            table.cells.chunks(table.width).map(|row| row[axis] as u64).collect();
        used.first() > Some(&1)
            && used.last().is_some_and(|&largest| largest > 2 * used.len() as u64)
    })
}

/// A table is a list of entries if all its columns but the last can be indices, and a matrix otherwise.
/// Where the other reading is plausible too, a doubt says so.
fn guess_layout(table: &Matrix, options: &ReadOptions, notes: &mut Vec<Note>) -> Layout {
    let is_symmetric = options.unlisted == Some(Unlisted::Symmetric);
    if table.names_values || options.index_base.is_some() || is_symmetric {
        return Layout::Coordinates;
    }
    if let Some(shape) = &options.shape {
        let is_listed = table.width == shape.len() + 1
            && table.has_indices()
            && shape[..] != [table.lines.len(), table.width];
        return if is_listed { Layout::Coordinates } else { Layout::Grid };
    }
    let rows = || table.cells.chunks(table.width);
    let has_fraction = |row: &[f64]| row.iter().any(|cell| cell.fract() != 0.0);
    let mut doubt = |assumed: &str, remedy: &str| {
        notes.push(Note::Doubt(Doubt::new(DoubtKind::Layout, "", assumed, remedy)))
    };
    let is_voigt = (table.lines.len(), table.width) == (3, 6);
    if !table.has_indices() {
        let opens_with_indices = |row: &&[f64]| {
            row.len() > 2 && row[..2].iter().all(|&cell| cell >= 0.0 && cell.fract() == 0.0)
        };
        if is_voigt {
            let assumed = "the 3×6 table is read as a matrix, though it could be a piezoelectric tensor in Voigt's notation";
            doubt(assumed, "give all 3×3×3 entries, or confirm with --layout grid");
        } else if could_be_vector(table) {
            doubt(
                "the two columns are read as a matrix, though the first could be labels, or the part before a decimal comma",
                "give a vector one number to a line, with --decimal if it has commas, or confirm with --layout grid",
            );
        } else if 2 * rows().filter(opens_with_indices).filter(|row| has_fraction(row)).count()
            > table.lines.len()
        {
            doubt(
                "the rows are read as a matrix, though most open with whole numbers, as entries do",
                CHOOSE_LAYOUT,
            );
        }
        return Layout::Grid;
    }
    let is_whole = !rows().any(has_fraction);
    if is_whole && entries::into_array(table, None, options, &mut Vec::new()).is_err() {
        doubt(
            "the whole numbers are read as a matrix, since they are no valid list of entries",
            CHOOSE_LAYOUT,
        );
        return Layout::Grid;
    }
    let may_be_matrix = is_whole && table.lines.len() <= table.width || skips_indices(table);
    if is_voigt || !is_like_entries(table) || may_be_matrix {
        doubt(
            "each line is read as indices and a value, though it could be a row of a matrix",
            CHOOSE_LAYOUT,
        );
    }
    Layout::Coordinates
}
