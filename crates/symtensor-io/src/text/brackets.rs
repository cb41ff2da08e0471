//! The one grammar for rows in brackets, as Python, MATLAB, R and Mathematica write them.
//!
//! Each innermost pair of brackets is a row, or a matrix whose rows end at `;` or at a line's end.
//! A name, a key or an assignment may come before a bracket, and a value may follow a row, as in
//! `{(1, 2): 0.5}` and `A(1, 2) = 0.5`.

use std::borrow::Cow;

use super::fields::{Cells, add};
use super::numbers::{is_data, number};
use crate::Error;
use crate::error::quote;

pub(crate) const OPENING: [char; 3] = ['(', '[', '{'];
pub(crate) const CLOSING: [char; 3] = [')', ']', '}'];
/// These bind a name or a row to what follows. Longer marks come first.
const BINDERS: [&str; 6] = [":=", "<-", "->", "=>", "=", ":"];

/// A callback that gets a row's line, items and value, and returns whether to go on.
type Visit<'v, 'a> =
    &'v mut dyn FnMut(usize, &mut Vec<Cow<'a, str>>, Option<&'a str>) -> Result<bool, Error>;

/// What follows the name that a text starts with. The name may be empty.
fn after_name(text: &str) -> &str {
    match text.starts_with(char::is_alphabetic) {
        true => text.trim_start_matches(|c: char| c.is_alphanumeric() || matches!(c, '_' | '.')),
        false => text,
    }
}

fn after_binder(text: &str) -> Option<&str> {
    BINDERS.iter().find_map(|mark| text.trim_start_matches([' ', '\t']).strip_prefix(mark))
}

/// If a line opens a bracket, perhaps after a name or an assignment, returns it from that bracket on.
pub(super) fn opening(line: &str) -> Option<&str> {
    let line = line.trim_start_matches([' ', '\t', '>']);
    let value = after_binder(after_name(line)).map_or(line, str::trim_start);
    Some(after_name(value)).filter(|rest| rest.starts_with(OPENING))
}

/// If the text starts with a NumPy scalar such as `np.int64(2)`, returns the `2` and the rest.
pub(super) fn scalar(text: &str) -> Option<(&str, &str)> {
    let rest = after_name(text.strip_prefix("np.")?).strip_prefix('(')?;
    let (inside, after) = Some(rest).filter(|rest| !rest.starts_with(OPENING))?.split_once(')')?;
    Some((inside.trim_matches('\''), after))
}

/// The label or number that a text starts with, and what follows it.
fn item(text: &str) -> Option<(&str, &str)> {
    if let Some(mark) = text.chars().next().filter(|c| matches!(c, '\'' | '"')) {
        let mut escaped = false;
        let end = text[1..].find(|c| {
            let closes = c == mark && !escaped;
            escaped = c == '\\' && !escaped;
            closes
        })?;
        return Some((&text[1..=end], &text[end + 2..]));
    }
    scalar(text).or_else(|| {
        let end = text.find(|c: char| c.is_whitespace() || ",:;=[](){}".contains(c));
        Some(text.split_at(end.unwrap_or(text.len())))
            .filter(|(word, _)| !word.is_empty() && *word != "...")
    })
}

struct Parser<'v, 'a> {
    rest: &'a str,
    line: usize,
    cells: Cells,
    visit: Visit<'v, 'a>,
    fields: Vec<Cow<'a, str>>,
    /// Whether the rows so far have values. All must agree.
    valued: Option<bool>,
    in_row: bool,
    stopped: bool,
}

impl<'a> Parser<'_, 'a> {
    fn fault(&self) -> Error {
        let place = match self.rest.lines().next().map(str::trim) {
            None | Some("") => String::new(),
            Some(text) => format!(", at {}", quote(text)),
        };
        Error::malformed(format!("this is not a complete list of rows in brackets{place}"))
            .at_line(self.line)
    }

    /// Passes blanks, prompts, comments, commas and semicolons, and returns which of `,`, `;` and a line
    /// break were among them.
    fn gap(&mut self) -> Gap {
        let mut gap = Gap::default();
        loop {
            let is_continued = self.rest.strip_prefix("...").is_some_and(|rest| {
                self.in_row && rest.trim_start_matches(' ').starts_with(['\n', '\r'])
            });
            match self.rest.chars().next() {
                _ if is_continued => {
                    let rest = self.rest[3..].trim_start_matches(' ');
                    self.rest = rest.strip_prefix("\r\n").unwrap_or(&rest[1..]);
                    self.line += 1;
                }
                Some('>') if !self.in_row => self.rest = &self.rest[1..],
                // Inside a row of labels, `#x` and `%x` are labels.
                Some('#' | '%' | '`')
                    if !self.in_row
                        || self.cells == Cells::Numbers
                        || self.rest[1..].starts_with(' ') =>
                {
                    self.rest = self.rest.trim_start_matches(|c| c != '\n' && c != '\r');
                }
                Some(c) if c.is_whitespace() || matches!(c, ',' | ';' | '\u{feff}' | '\u{1a}') => {
                    self.rest = &self.rest[c.len_utf8()..];
                    let ends_line = c == '\n' || c == '\r' && !self.rest.starts_with('\n');
                    self.line += usize::from(ends_line);
                    gap.newline |= ends_line;
                    gap.comma |= c == ',';
                    gap.semicolon |= c == ';';
                }
                _ => return gap,
            }
        }
    }

    fn emit(&mut self, line: usize, value: Option<&'a str>) -> Result<(), Error> {
        if *self.valued.get_or_insert(value.is_some()) != value.is_some() {
            return Err(self.fault());
        }
        self.stopped = !(self.visit)(line, &mut self.fields, value).map_err(|e| e.or_line(line))?;
        self.fields.clear();
        Ok(())
    }

    /// Reads the items up to the closing bracket. The rows of a matrix are emitted, but for the
    /// last, whose line is returned. Lines end rows only in the `outermost` brackets.
    fn items(&mut self, outermost: bool) -> Result<usize, Error> {
        let (mut line, mut is_matrix) = (self.line, false);
        // The items that follow another after blanks alone, each with whether that one is quoted.
        let (mut joined, mut has_commas) = (Vec::new(), false);
        let (mut quoted, mut is_tight) = (false, true);
        loop {
            let before = self.rest.len();
            let gap = self.gap();
            let closes = self.rest.starts_with(CLOSING);
            let wraps = gap.comma && self.cells == Cells::Labels;
            let ends_row = gap.semicolon && is_matrix || gap.newline && outermost && !wraps;
            if closes || ends_row && !self.fields.is_empty() {
                if has_commas {
                    self.join(&joined, is_tight)?;
                }
                if closes {
                    self.rest = &self.rest[1..];
                    return Ok(line);
                }
                self.emit(line, None)?;
                (joined, has_commas) = (Vec::new(), false);
            }
            if self.stopped {
                return Ok(line);
            }
            if self.fields.is_empty() {
                line = self.line;
            } else if gap.comma || gap.semicolon {
                // In `(1; 2; 3)`, a spreadsheet has put semicolons for the commas.
                (has_commas, is_matrix) = (true, is_matrix || !gap.semicolon);
                is_tight &= gap.comma && before == self.rest.len() + 1;
            } else {
                is_matrix = true;
                joined.push((self.fields.len(), quoted));
            }
            let (word, rest) = item(self.rest).ok_or_else(|| self.fault())?;
            (quoted, self.rest) = (self.rest.starts_with(['\'', '"']), rest);
            add(&mut self.fields, word.into())?;
        }
    }

    /// In a row with both commas and blanks, the blanks are part of a label, as in `[New York, Oslo]`.
    /// Among numbers the commas are decimal, if each `is_tight` between its digits.
    fn join(&mut self, joined: &[(usize, bool)], is_tight: bool) -> Result<(), Error> {
        if self.cells == Cells::Numbers && !joined.is_empty() {
            let starts: Vec<usize> =
                joined.iter().map(|&(at, _)| at).chain([self.fields.len()]).collect();
            let cuts = [0].iter().chain(&starts).zip(&starts);
            self.fields = cuts.map(|(&from, &to)| self.fields[from..to].join(",").into()).collect();
            let message = "a row in brackets has both commas and blanks between its numbers";
            return is_tight
                .then_some(())
                .ok_or_else(|| Error::malformed(message).at_line(self.line));
        }
        // Joining from the left appends to one string, which keeps a long row linear.
        let mut head = 0;
        for &(at, quoted) in joined {
            head = if self.fields[at - 1].is_empty() { head } else { at - 1 };
            if !quoted && [head, at].iter().all(|&at| number(&self.fields[at]).is_none()) {
                let word = std::mem::take(&mut self.fields[at]);
                self.fields[head].to_mut().extend([" ", &word]);
            }
        }
        self.fields.retain(|field| !field.is_empty());
        Ok(())
    }

    /// Takes the number that follows a row on its line, unless that is the next row's key.
    fn value(&mut self) -> Option<&'a str> {
        let rest = after_binder(self.rest).unwrap_or(self.rest);
        let (word, after) = item(rest.trim_start_matches([' ', '\t', ',', ';']))
            .filter(|(word, after)| number(word).is_some() && !after.starts_with(':'))?;
        self.rest = after;
        Some(word)
    }

    fn all(&mut self) -> Result<(), Error> {
        // For each open bracket, whether it only wraps another, as in `array([`.
        let mut open: Vec<bool> = Vec::new();
        let (mut depth, mut assigned, mut array) = (0, false, None);
        // The depth of the last row, and whether it was the first thing in its parent.
        let (mut last_row, mut is_first) = (None, false);
        while !self.stopped {
            self.in_row = false;
            let gap = self.gap();
            let bare = after_name(self.rest);
            let name = &self.rest[..self.rest.len() - bare.len()];
            if self.rest.is_empty() && open.is_empty() && self.valued.is_some() {
                break;
            } else if self.rest.starts_with(CLOSING) {
                depth -= usize::from(!open.pop().ok_or_else(|| self.fault())?);
                (self.rest, last_row, is_first) = (&self.rest[1..], None, false);
            } else if !bare.starts_with(OPENING) {
                // This must be a key, or the one assignment.
                let after = item(self.rest).map(|(_, after)| after.trim_start_matches(' '));
                let is_key = depth > 0 || after.is_some_and(|rest| rest.starts_with(": "));
                let is_new = is_key || !std::mem::replace(&mut assigned, true);
                self.rest =
                    after.and_then(after_binder).filter(|_| is_new).ok_or_else(|| self.fault())?;
                (last_row, is_first) = (None, false);
            } else {
                // In `(0, 1) (0, 2)` and `[[(0, 1), (0, 2)]]`, the tuples are labels and not rows.
                let is_beside = depth == 0 && !(gap.comma || gap.semicolon || gap.newline);
                if last_row.take().is_some_and(|was_first| is_beside || depth > 1 && was_first) {
                    return Err(self.fault());
                }
                self.rest = &bare[1..];
                let start = (self.rest, self.line);
                self.in_row = true;
                self.gap();
                let is_key =
                    item(self.rest).is_some_and(|(_, after)| after_binder(after).is_some());
                if is_key
                    || after_name(self.rest).starts_with(OPENING) && scalar(self.rest).is_none()
                {
                    let wraps =
                        !name.is_empty() && bare.starts_with('(') && self.rest.starts_with(OPENING);
                    super::room::push(&mut open, wraps)?;
                    (depth, is_first) = (depth + usize::from(!wraps), is_first || !wraps);
                    continue;
                }
                (self.rest, self.line) = start;
                let line = self.items(depth == 0)?;
                while self.rest.starts_with(')') && open.pop_if(|wraps| *wraps).is_some() {
                    self.rest = &self.rest[1..];
                }
                // A row with a name is an entry of that array. Without a value, `atp[c]` is a label.
                let is_entry = depth == 0 && !name.is_empty();
                let fits = after_binder(self.rest).is_some() && *array.get_or_insert(name) == name;
                if self.stopped {
                    break;
                } else if is_entry && !fits {
                    return Err(self.fault());
                }
                let value = self.value();
                self.emit(line, value)?;
                last_row = value.is_none().then_some(std::mem::take(&mut is_first));
            }
        }
        Ok(())
    }
}

#[derive(Default)]
struct Gap {
    comma: bool,
    semicolon: bool,
    newline: bool,
}

/// Visits the rows of a text that starts on `line`. A text of any other form is an error.
pub(super) fn scan<'a>(
    text: &'a str,
    line: usize,
    cells: Cells,
    visit: Visit<'_, 'a>,
) -> Result<(), Error> {
    Parser {
        rest: text,
        line,
        cells,
        visit,
        fields: Vec::new(),
        valued: None,
        in_row: false,
        stopped: false,
    }
    .all()
}

/// Checks that a whole text follows the grammar, and returns whether its rows have values.
pub(super) fn check(text: &str, line: usize, cells: Cells) -> Result<bool, Error> {
    let mut first = None;
    scan(text, line, cells, &mut |_, fields, value| {
        if first.is_none() && cells == Cells::Numbers && !is_data(fields) {
            return Err(Error::malformed("the brackets hold no row of numbers"));
        }
        first = Some(value.is_some());
        Ok(true)
    })?;
    Ok(first == Some(true))
}

/// The items of the one list in a cell.
pub(crate) fn list_items(cell: &str) -> Result<Vec<Cow<'_, str>>, Error> {
    let mut items = Vec::new();
    scan(cell, 1, Cells::Labels, &mut |_, fields, _| {
        fields.drain(..).try_for_each(|field| add(&mut items, field)).map(|()| true)
    })
    .map_err(|_| Error::malformed(format!("{} is not a list of labels", quote(cell))))?;
    Ok(items)
}
