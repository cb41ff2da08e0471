//! Undoes what a spreadsheet does to text that it opens and saves. Each line keeps its number.

use std::borrow::Cow;

use super::fields::Cells;
use super::lines::lines;
use super::numbers::is_numeral;
use super::room;
use crate::{Error, Note};

const SEPARATORS: [char; 4] = [',', ';', '\t', '|'];
const LINE_ENDS: [char; 2] = ['\n', '\r'];
/// Quotation marks more than this many bytes apart are taken as strays, not as the ends of a cell.
const LONGEST_CELL: usize = 4096;

/// Repairs one of four things: printed lists that were cut into cells, whole rows that were quoted
/// as one cell, a matrix that was pasted without its brackets, or line breaks inside quoted cells.
pub(crate) fn undo_resaving<'a>(
    text: &'a str,
    cells: Cells,
    notes: &mut Vec<Note>,
) -> Result<Cow<'a, str>, Error> {
    let rows = || lines(text).map(|(_, line)| line).filter(|line| !line.starts_with(['#', '%']));
    // This is cheap, because most files fail a test on their first row.
    let all = |test: fn(&str) -> bool| rows().next().is_some() && rows().all(test);
    if cells == Cells::Labels && all(is_list_in_cells) && rows().any(|line| line.starts_with('"')) {
        rewrite(text, |line, out| out.extend(line.chars().filter(|&c| c != '"')))
    } else if all(|line| only_cell(line).is_some()) {
        notes.push(Note::OneColumn);
        rewrite(text, |line, out| {
            out.push_str(&only_cell(line).map_or(line.into(), |cell| cell.replace("\"\"", "\"")));
        })
    } else if cells == Cells::Numbers && rows().nth(1).is_none() && all(is_bare_matrix) {
        let mut out = room::string(text.len() + 3)?;
        out.extend(["[", text, "\n]"]);
        Ok(out.into())
    } else {
        join_cells(text, notes)
    }
}

/// pandas writes a missing value of a lone column as `""`, which would pass for a blank line.
pub(super) fn name_quoted_gaps(text: &str) -> Result<Cow<'_, str>, Error> {
    if !text.contains("\n\"\"") {
        return Ok(text.into());
    }
    rewrite(text, |line, out| out.push_str(if line.trim() == "\"\"" { "NA" } else { line }))
}

/// Whether a line is a matrix without its brackets, as in `4 1; 1 3`.
fn is_bare_matrix(line: &str) -> bool {
    let is_row = |row: &str| row.split([' ', ',']).filter(|word| is_numeral(word)).count() > 1;
    let mut rows = line.trim_end_matches(';').split(';');
    rows.clone().count() > 1
        && line.contains(' ')
        && !line.contains(['[', '(', '{'])
        && rows.all(is_row)
}

/// The content of a line that is a whole row in one quoted cell.
fn only_cell(line: &str) -> Option<&str> {
    let line = line.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
    let cell = line.strip_prefix('"')?.strip_suffix('"')?;
    let is_row =
        cell.contains(SEPARATORS) || cell.contains(' ') && cell.split_whitespace().all(is_numeral);
    (is_row && cell.split("\"\"").all(|part| !part.contains('"'))).then_some(cell)
}

/// Whether a line is one printed list, which may have been cut into cells at its commas.
fn is_list_in_cells(line: &str) -> bool {
    let is_edge = |c: char| matches!(c, '"' | ' ') || SEPARATORS.contains(&c);
    let list = line.trim_matches(is_edge);
    let inside = list.trim_matches(['(', '[', '{', '}', ']', ')']);
    list.starts_with(['(', '[', '{'])
        && list.ends_with([')', ']', '}'])
        && !inside.contains(['(', '[', '{', '}', ']', ')'])
}

/// Rewrites each line with `write`, which must not lengthen it: the output is reserved only once.
fn rewrite(text: &str, write: impl Fn(&str, &mut String)) -> Result<Cow<'static, str>, Error> {
    let mut out = room::string(text.len())?;
    for line in text.split_inclusive(LINE_ENDS) {
        let content = line.trim_end_matches(LINE_ENDS);
        write(content, &mut out);
        out.push_str(&line[content.len()..]);
    }
    Ok(out.into())
}

/// The offset of the quotation mark that closes the one at `at`, if a separator or a line's end
/// follows it.
fn cell_end(text: &str, at: usize) -> Option<usize> {
    let (bytes, mut end) = (text.as_bytes(), at + 1);
    loop {
        let reach = bytes.get(end..bytes.len().min(at + LONGEST_CELL))?;
        end += reach.iter().position(|&byte| byte == b'"')?;
        match bytes.get(end + 1) {
            Some(b'"') => end += 2,
            None | Some(b',' | b';' | b'\t' | b'|' | b'\n' | b'\r') => return Some(end),
            Some(_) => return None,
        }
    }
}

/// Replaces each line break inside a quoted cell by a blank. The breaks are put back after the
/// cell's row, so that later lines keep their numbers.
fn join_cells<'a>(text: &'a str, notes: &mut Vec<Note>) -> Result<Cow<'a, str>, Error> {
    let (mut out, mut copied, mut from, mut moved_breaks) = (String::new(), 0, 0, 0);
    let copy = |out: &mut String, part: &str, moved_breaks: &mut usize| {
        let (row, rest) = part.split_at(part.find(LINE_ENDS).unwrap_or(part.len()));
        out.push_str(row);
        if !rest.is_empty() {
            out.extend(std::iter::repeat_n('\n', std::mem::take(moved_breaks)));
        }
        out.push_str(rest);
    };
    while let Some(at) = text[from..].find('"').map(|at| from + at) {
        let (before, after) = (text[..at].chars().next_back(), &text[at + 1..]);
        let opens = before.is_none_or(|c| SEPARATORS.contains(&c) || LINE_ENDS.contains(&c));
        let Some(end) = opens.then(|| cell_end(text, at)).flatten() else {
            from = at + 1;
            continue;
        };
        from = end + 1;
        // A quotation mark alone in its cell means "as above".
        let is_ditto = after.starts_with(SEPARATORS) || after.starts_with(LINE_ENDS);
        if is_ditto || !text[at..end].contains(LINE_ENDS) {
            continue;
        }
        if copied == 0 {
            notes.push(Note::LineBreak(
                lines(&text[..end])
                    .find(|(_, line)| {
                        line.as_ptr() as usize + line.len() > text.as_ptr() as usize + at
                    })
                    .map_or(1, |(number, _)| number),
            ));
            out = room::string(2 * text.len())?;
        }
        copy(&mut out, &text[copied..at], &mut moved_breaks);
        let cell = text[at..end].replace("\r\n", "\n");
        moved_breaks += cell.matches(LINE_ENDS).count();
        out.push_str(&cell.replace(LINE_ENDS, " "));
        copied = end;
    }
    if copied == 0 {
        return Ok(text.into());
    }
    copy(&mut out, &text[copied..], &mut moved_breaks);
    Ok(out.into())
}
