//! Splits a line into fields. The `csv` crate wants one delimiter for a whole file, and has no
//! runs of blanks.

use std::borrow::Cow;

use crate::Error;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Separator {
    /// Any run of white space.
    Blanks,
    Char(char),
}

impl Separator {
    fn matches(self, c: char) -> bool {
        match self {
            Self::Blanks => c.is_whitespace(),
            Self::Char(separator) => c == separator,
        }
    }
}

/// Replaces `fields` with the trimmed, unquoted fields of a line, less the empty ones at its end.
pub(crate) fn split<'a>(
    line: &'a str,
    separator: Separator,
    fields: &mut Vec<Cow<'a, str>>,
) -> Result<(), Error> {
    fields.clear();
    let padding = |c: char| c.is_whitespace() && Separator::Char(c) != separator;
    let mut rest = Some(line);
    while let Some(text) = rest.map(|text| text.trim_start_matches(padding)) {
        let (field, after) = match text.strip_prefix('"') {
            Some(quoted) => {
                let (field, after) = unquote(quoted)?;
                let mut following =
                    after.chars().skip_while(|&c| padding(c) && !separator.matches(c));
                if following.next().is_some_and(|c| !separator.matches(c)) {
                    return Err(Error::malformed("text follows a closing quotation mark"));
                }
                (field, after.split_once(|c| separator.matches(c)))
            }
            None => {
                let parts = text.split_once(|c| separator.matches(c));
                (Cow::Borrowed(parts.map_or(text, |(field, _)| field).trim_end()), parts)
            }
        };
        fields.push(field);
        rest = after.map(|(_, rest)| rest);
    }
    while fields.pop_if(|field| field.is_empty()).is_some() {}
    Ok(())
}

/// The text up to the closing quotation mark, and what follows that.
fn unquote(text: &str) -> Result<(Cow<'_, str>, &str), Error> {
    let mut end = 0;
    loop {
        end += text[end..]
            .find('"')
            .ok_or_else(|| Error::malformed("a quotation mark is not closed"))?;
        if !text[end + 1..].starts_with('"') {
            let inside = text[..end].trim();
            let field = if inside.contains('"') {
                inside.replace("\"\"", "\"").into()
            } else {
                inside.into()
            };
            return Ok((field, &text[end + 1..]));
        }
        end += 2;
    }
}
