//! From rows of indices and a value to an array, in which what is not listed is zero.

use super::coordinates::{first_index, position};
use super::matrix::Matrix;
use super::room;
use crate::{DenseArray, Error, ErrorKind, Note, ReadOptions};

/// Without `sides`, each is as long as its indices need.
pub(super) fn into_array(
    table: &Matrix,
    sides: Option<&[usize]>,
    options: &ReadOptions,
    notes: &mut Vec<Note>,
) -> Result<DenseArray, Error> {
    let (order, first) = (table.width - 1, first_index(table, options, notes));
    let rows = || table.cells.chunks(table.width).zip(table.lines.iter().copied());
    if let Some(sides) = sides.filter(|sides| sides.len() != order) {
        let message = format!("the entries have {order} indices, but the shape is {sides:?}");
        return Err(Error::new(ErrorKind::Shape, message));
    }
    let mut shape = sides.map_or(vec![1; order], Vec::from);
    for (row, line) in rows() {
        for (side, &index) in shape.iter_mut().zip(row) {
            let at = position(index, first, sides.map(|_| *side))
                .map_err(|error| error.at_line(line))?;
            *side = (*side).max(at + 1);
        }
    }
    let mut array = DenseArray::zeros(shape)?;
    let mut places = room::reserved(table.lines.len())?;
    for (row, line) in rows() {
        let step = |place, (side, &index): (&usize, &f64)| place * side + index as usize - first;
        let place = array.shape.iter().zip(row).fold(0, step);
        array.values[place] = row[order];
        places.push((place, line));
    }
    // Tensor Toolbox would add the values of a repeated index, and other programs keep the last.
    places.sort_unstable();
    match places.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        Some(pair) => {
            Err(Error::malformed(format!("this entry is also listed on line {}", pair[0].1))
                .at_line(pair[1].1))
        }
        None => Ok(array),
    }
}
