//! Rows as Python prints them: lists, tuples and sets, alone or inside a list or a dictionary.

use std::borrow::Cow;

use super::fields::{Visit, add};
use super::numbers::number;
use crate::Error;

/// Whether the rows have values.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Printed {
    Plain,
    /// A number follows each row, as in `{(1, 2): 0.5}`, and is given as its last field.
    Valued,
}

const WRAPPERS: [&str; 7] =
    ["frozenset(", "set(", "array(", "np.array(", "tensor(", "EdgeView(", "dict_values("];

fn unwrapped(text: &str) -> &str {
    WRAPPERS.iter().find_map(|wrapper| text.strip_prefix(wrapper)).unwrap_or(text)
}

/// How many brackets a text opens with.
pub(super) fn depth(text: &str) -> usize {
    let marks = unwrapped(text).chars().filter(|c| !c.is_whitespace());
    marks.take_while(|c| matches!(c, '[' | '(' | '{')).count()
}

/// If the text starts with a NumPy scalar such as `np.int64(2)`, returns the `2` and the rest.
pub(super) fn scalar(text: &str) -> Option<(&str, &str)> {
    let rest =
        text.strip_prefix("np.")?.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
    let (inside, after) = rest.strip_prefix('(')?.split_once(')')?;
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
        let end = text.find(|c: char| c.is_whitespace() || ",:;[](){}".contains(c));
        Some(text.split_at(end.unwrap_or(text.len())))
            .filter(|(word, _)| !word.is_empty() && *word != "...")
    })
}

/// Visits each innermost pair of brackets as a row. A text of any other form is an error.
pub(super) fn scan<'a>(
    text: &'a str,
    first_line: usize,
    visit: Visit<'_, 'a>,
) -> Result<Printed, Error> {
    let (mut rest, mut line, mut row_line) = (text, first_line, first_line);
    let (mut depth, mut fields) = (0usize, Vec::new());
    // `open`: the items being read belong to a row. `closed`: the depth of a row that has ended but
    // is not yet visited, since a value may follow. `found`: the kind that all rows must share.
    let (mut open, mut closed, mut found) = (false, None, None);
    let (mut wrappers, mut after_comma, mut closed_line) = (0usize, false, 0);
    // The current row's bracket directly follows another opening bracket.
    let mut first_in_parent = false;
    loop {
        let fault = move || {
            Error::malformed("this is not a complete list of lists, tuples or sets").at_line(line)
        };
        let inner = unwrapped(rest);
        wrappers += usize::from(inner.len() < rest.len());
        rest = inner;
        let next = rest.chars().next();
        let mut value = None;
        match next {
            Some('#' | '`') if !open => {
                rest = &rest[rest.find(['\n', '\r']).unwrap_or(rest.len())..]
            }
            Some(c) if c.is_whitespace() || matches!(c, ',' | ':' | '\u{feff}' | '\u{1a}') => {
                rest = &rest[c.len_utf8()..];
                line += usize::from(c == '\n' || c == '\r' && !rest.starts_with('\n'));
                after_comma |= c == ',';
                if c == ':' && open {
                    // What came before is a dictionary's key.
                    fields.pop().filter(|_| fields.is_empty()).ok_or_else(fault)?;
                    open = false;
                }
                continue;
            }
            Some(')') if depth == 0 && wrappers > 0 => {
                (wrappers, rest) = (wrappers - 1, &rest[1..])
            }
            Some(']' | ')' | '}') => {
                depth = depth.checked_sub(1).ok_or_else(fault)?;
                rest = &rest[1..];
                if open {
                    (open, closed, after_comma, closed_line) = (false, Some(depth), false, line);
                }
                // A wrapper inside a list closes right after its row.
                if wrappers > 0 && next != Some(')') && rest.starts_with(')') {
                    (wrappers, rest) = (wrappers - 1, &rest[1..]);
                }
                continue;
            }
            None | Some('[' | '(' | '{') => {}
            Some(_) => {
                let (word, after) = item(rest).ok_or_else(fault)?;
                rest = after;
                if open {
                    // Without quotation marks, `[New York, Oslo]` has two labels.
                    let unquoted = |word: &str| {
                        let at = word.as_ptr() as usize - text.as_ptr() as usize;
                        (number(word).is_none() && !text[..at].ends_with(['\'', '"'])).then_some(at)
                    };
                    match fields.last_mut().filter(|_| !after_comma) {
                        Some(Cow::Borrowed(last)) if uses_commas(last, text, after) => {
                            match (unquoted(last), unquoted(word)) {
                                (Some(from), Some(to)) => *last = &text[from..to + word.len()],
                                _ => add(&mut fields, word.into())?,
                            }
                        }
                        _ => add(&mut fields, word.into())?,
                    }
                    after_comma = false;
                    continue;
                }
                if !after.starts_with(':') || depth == 0 {
                    let follows = closed.is_some() && line == closed_line && number(word).is_some();
                    value = Some(follows.then_some(word).ok_or_else(fault)?);
                }
            }
        }
        let opens = matches!(next, Some('[' | '(' | '{'));
        if let Some(at) = closed.take_if(|_| opens || next.is_none() || value.is_some()) {
            // In `(0, 1) (0, 2)` and `[[(0, 1), (0, 2)]]`, the tuples are labels and not rows. Such
            // text is refused.
            let beside =
                at == 0 && line == closed_line && !after_comma || at > 1 && first_in_parent;
            let kind = if value.is_some() { Printed::Valued } else { Printed::Plain };
            if opens && at == depth && beside || *found.get_or_insert(kind) != kind {
                return Err(fault());
            }
            fields.extend(value.map(Cow::Borrowed));
            if !visit(row_line, &fields)? {
                return Ok(kind);
            }
            fields.clear();
        }
        if opens {
            if !fields.is_empty() {
                return Err(fault());
            }
            first_in_parent = open;
            (open, depth, row_line, rest) = (true, depth + 1, line, &rest[1..]);
        } else if next.is_none() {
            return found.filter(|_| depth == 0).ok_or_else(fault);
        }
    }
}

/// Whether the current row separates its items by commas: the nearest comma or bracket before
/// `last`, or in `after`, is a comma.
fn uses_commas(last: &str, text: &str, after: &str) -> bool {
    /// The search covers only this many characters each way, which keeps the whole scan linear.
    const REACH: usize = 100;
    let before = &text[..last.as_ptr() as usize - text.as_ptr() as usize];
    let is_mark = |c: &char| ",[](){}".contains(*c);
    before.chars().rev().take(REACH).find(is_mark) == Some(',')
        || after.chars().take(REACH).find(is_mark) == Some(',')
}

/// The items of the one list in a cell.
pub(crate) fn list_items(cell: &str) -> Result<Vec<Cow<'_, str>>, Error> {
    let mut items = Vec::new();
    let mut keep = |_, fields: &[_]| {
        fields.iter().cloned().try_for_each(|f| add(&mut items, f)).map(|()| true)
    };
    let fault =
        |_| Error::malformed(format!("{} is not a list of labels", crate::error::quote(cell)));
    scan(cell, 1, &mut keep).map_err(fault)?;
    Ok(items)
}
