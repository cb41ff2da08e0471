//! Judges whether text that failed to read as a table was meant as a formula. That decides whether
//! the formula parser is tried, and whose error the user sees.

use symtensor_formula::{is_power_or_product, without_comment};

use super::lines::lines;
use super::numbers::number;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Likeness {
    /// The text has a row of numbers, or no name, or no operator at all, as in `i j value`.
    Table,
    /// Its only operators are signs inside words, as in `x+y`, but also in `my-title` and `1+2i`.
    Either,
    /// It has a power, a product, `=`, or a sign that stands alone.
    Formula,
}

pub(super) fn likeness(text: &str) -> Likeness {
    let (mut most, mut has_name) = (Likeness::Table, false);
    for line in lines(text).map(|(_, line)| without_comment(line)) {
        let words = || {
            let is_gap = |c: char| c.is_whitespace() || matches!(c, ',' | ';' | '|' | '"');
            line.split(is_gap).map(|word| word.trim_matches(['[', ']'])).filter(|w| !w.is_empty())
        };
        let is_number = |word: &&str| number(word).is_some();
        let others = || words().filter(|word| !is_number(word));
        let named = others().any(|word| word.contains(char::is_alphabetic));
        let multiplies = line.contains(is_power_or_product);
        // Two numbers side by side mark a table's row. `(1, 2)` counts, but the product `3 (2` does
        // not.
        let has_row = words().zip(words().skip(1)).any(|(a, b)| {
            is_number(&a.trim_start_matches('(')) && is_number(&b.trim_end_matches(')'))
        });
        // Formulas such as `0,5 x^2` and `x ^ 2 -3 y ^ 2` also have numbers side by side.
        if has_row && !(named && multiplies && !starts_with_indices(line)) {
            return Likeness::Table;
        }
        has_name |= named;
        let sign = |c: char| matches!(c, '+' | '-' | '\u{2212}' | '\u{2013}');
        if multiplies || line.contains('=') || others().any(|word| word.chars().all(sign)) {
            most = Likeness::Formula;
        } else if others().any(|word| word.contains(sign)) {
            most = most.max(Likeness::Either);
        }
    }
    if has_name { most } else { Likeness::Table }
}

/// Whether a line opens with two whole numbers, and so is an entry whatever its value looks like.
fn starts_with_indices(line: &str) -> bool {
    [&[' ', '\t'][..], &[','], &[';']].iter().any(|gaps| {
        let fields = line.split(*gaps).map(str::trim).filter(|field| !field.is_empty());
        fields.take(2).filter(|field| field.bytes().all(|b| b.is_ascii_digit())).count() == 2
    })
}
