//! Recognises the triangle of a matrix whose other half is left blank, as handbooks print it.

use crate::error::Error;

/// Two rows of one and two numbers are as likely a broken list.
const FEWEST_ROWS: usize = 3;

/// Refuses text whose rows hold 1, 2, …, n numbers, or n, …, 2, 1. Any other table shows by its second
/// row that it is not one of these.
pub(super) fn refuse_triangle(text: &str) -> Result<(), Error> {
    let mut widths = text.lines().map(numbers_in_row).filter(|&width| width > 0);
    let Some(first) = widths.next() else { return Ok(()) };
    let mut rows = 1;
    for width in widths {
        let expected = if first == 1 { rows + 1 } else { first.saturating_sub(rows) };
        if width != expected {
            return Ok(());
        }
        rows += 1;
    }
    if rows < FEWEST_ROWS || first != 1 && first != rows {
        return Ok(());
    }
    let last = if first == 1 { rows } else { 1 };
    let difference = format!("the rows go from {first} to {last} numbers");
    Err(Error::not_symmetric(&difference, Some("copy each entry across the diagonal")))
}

/// The count of numbers after any row label, or 0 if the line holds other words too.
fn numbers_in_row(line: &str) -> usize {
    let is_separator = |c: char| c.is_whitespace() || ",;|[]".contains(c);
    let is_number = |cell: &&str| cell.parse::<f64>().is_ok();
    let mut cells = line.split(is_separator).filter(|cell| !cell.is_empty()).peekable();
    cells.next_if(|cell| !is_number(cell) && !cell.starts_with(['#', '%']));
    cells.try_fold(0, |count, cell| is_number(&cell).then_some(count + 1)).unwrap_or(0)
}
