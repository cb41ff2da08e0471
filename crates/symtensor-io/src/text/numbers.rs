//! Reads numbers in the notations of spreadsheets, locales and Fortran.

use std::borrow::Cow;

use crate::error::quote;
use crate::{Decimal, Error, ErrorKind};

/// A field of more bytes than this is not copied to try the other notations on it.
const LONGEST: usize = 2000;

/// The number in a field, with a decimal point or comma, a typographic minus or Fortran's exponent.
/// It may be a fraction of two whole numbers.
pub(crate) fn number(field: &str) -> Option<f64> {
    field.parse().ok().or_else(|| {
        // This rejects most words without copying them.
        let starts = |c: char| c.is_ascii_digit() || "+-.,\u{2212}\u{2013}".contains(c);
        if !field.starts_with(starts) || field.ends_with(',') || field.len() > LONGEST {
            return None;
        }
        if let Some((above, below)) = field.split_once('/') {
            // Up to 2⁵³ both parts are exact, so the quotient is rounded once.
            let whole = |part: &str| {
                number(part).filter(|n| n.fract() == 0.0 && !part.contains(['/', ',']))
            };
            return Some(whole(above)? / whole(below)?);
        }
        let plain = field.chars().map(|c| match c {
            ',' => '.',
            '\u{2212}' | '\u{2013}' => '-',
            'd' | 'D' => 'e',
            other => other,
        });
        plain.collect::<String>().parse().ok()
    })
}

/// Whether a label is a number in digits, which `nan`, `1d2` and `1/2` are not.
pub(crate) fn is_numeral(field: &str) -> bool {
    field.ends_with(|c: char| c.is_ascii_digit())
        && !field.contains(['d', 'D', '/'])
        && number(field).is_some()
}

pub(super) fn count_numbers(fields: &[Cow<'_, str>]) -> usize {
    fields.iter().filter(|field| number(field).is_some()).count()
}

/// Whether a row is meant as numbers, even if it has a fault.
pub(super) fn is_data(fields: &[Cow<'_, str>]) -> bool {
    let (numbers, filled) =
        (count_numbers(fields), fields.iter().filter(|field| !field.is_empty()).count());
    numbers >= 2 && 2 * numbers > filled
        || fields.get(..2).is_some_and(|two| count_numbers(two) == 2)
}

/// Reads a file's numbers, and checks at the end that no comma or point in them could be a
/// thousands separator.
#[derive(Debug, Default)]
pub(crate) struct NumberReader {
    /// The line and text of the first number with a decimal point.
    point: Option<(usize, String)>,
    /// The line and text of the first number with a comma.
    comma: Option<(usize, String)>,
    /// A number such as `0,5`, or semicolons between the fields, showed that commas are decimal.
    comma_is_decimal: bool,
    /// The mark that the options give.
    given: Option<Decimal>,
}

impl NumberReader {
    pub fn new(given: Option<Decimal>, comma_is_decimal: bool) -> Self {
        Self { given, comma_is_decimal, ..Self::default() }
    }

    pub fn read(&mut self, line: usize, field: &str) -> Result<f64, Error> {
        let value = number(field).ok_or_else(|| not_a_number(field).at_line(line))?;
        if !value.is_finite() {
            let message = format!("{} is not a finite number", quote(field));
            return Err(Error::new(ErrorKind::NotFinite, message).at_line(line));
        }
        if let Some((whole, fraction)) = field.split_once(',') {
            let digits = whole.trim_start_matches(|c: char| !c.is_ascii_digit());
            let grouped =
                (1..=3).contains(&digits.len()) && !digits.starts_with('0') && fraction.len() == 3;
            self.comma_is_decimal |= !grouped;
            self.comma.get_or_insert_with(|| (line, quote(field)));
        } else if self.point.is_none()
            && let Some((_, fraction)) = field.split_once('.')
            // An index written as 1.0 or 1.0e+00 does not conflict with decimal commas, but 1.000
            // may mean a thousand.
            && (value.fract() != 0.0 || fraction.len() == 3)
        {
            self.point = Some((line, quote(field)));
        }
        Ok(value)
    }

    /// The decimal mark of all the numbers.
    pub fn finish(self) -> Result<Decimal, Error> {
        let (line, message) = match (self.given, self.comma, self.point) {
            (Some(Decimal::Comma), _, Some((line, number)))
            | (Some(Decimal::Point), Some((line, number)), _) => {
                let mark = self.given.unwrap_or_default();
                return Err(Error::malformed(format!(
                    "{number} is not written with a decimal {mark}"
                ))
                .at_line(line));
            }
            (Some(given), ..) => return Ok(given),
            (None, None, _) => return Ok(Decimal::Point),
            (None, Some((line, comma)), Some((other, point))) => {
                (line, format!("{comma} has a comma, but {point} on line {other} has a point"))
            }
            _ if self.comma_is_decimal => return Ok(Decimal::Comma),
            (None, Some((line, comma)), None) => (
                line,
                format!(
                    "the comma in {comma} may be a decimal comma (--decimal comma) or a thousands separator"
                ),
            ),
        };
        Err(Error::malformed(format!(
            "{message}; write all numbers with a decimal point and no separators"
        ))
        .at_line(line))
    }
}

fn not_a_number(field: &str) -> Error {
    let bare = field.trim_matches(['(', ')']);
    if field.is_empty() {
        Error::malformed("a field is empty")
    } else if bare
        .strip_suffix(['i', 'j'])
        .is_some_and(|rest| rest.ends_with(|c: char| c.is_ascii_digit()))
    {
        Error::complex()
    } else {
        Error::malformed(format!("{} is not a number", quote(field)))
    }
}
