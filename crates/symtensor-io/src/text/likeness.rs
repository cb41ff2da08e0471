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
    /// Or it may be one term, such as `x y z`.
    Either,
    /// It has a power, a product, `=`, a sign that stands alone, or the markup of a printer.
    Formula,
}

/// Only LaTeX and Mathematica write these.
const MARKUP: [&str; 6] = ["\\", "_{", "$", "Subscript[", "Sqrt[", "Function["];

pub(super) fn likeness(text: &str) -> Likeness {
    let (mut most, mut has_name) = (Likeness::Table, false);
    // Mathematica's comments may hold numbers, and no table has such a comment.
    if text
        .split_once("(*")
        .is_some_and(|(before, after)| after.contains("*)") && without_comment(before) == before)
    {
        return Likeness::Formula;
    }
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
        has_name |= named && !is_assigned_entry(line);
        let has_markup = MARKUP.iter().any(|mark| line.contains(mark));
        let sign = |c: char| matches!(c, '+' | '-' | '\u{2212}' | '\u{2013}');
        if multiplies
            || has_markup
            || line.contains('=')
            || others().any(|word| word.chars().all(sign))
        {
            most = Likeness::Formula;
        } else if others().any(|word| word.contains(sign)) {
            most = most.max(Likeness::Either);
        }
    }
    match most {
        _ if !has_name => Likeness::Table,
        Likeness::Table if is_one_term(text) => Likeness::Either,
        most => most,
    }
}

/// Whether the text opens with a term that holds one of Julia's fractions, as `4 // 3 * x^2` does.
/// A table's reader would take that for the number 4 and a comment.
pub(super) fn opens_with_rational(text: &str) -> bool {
    let mut content = lines(text).filter(|(_, line)| !without_comment(line).trim().is_empty());
    content.next().is_some_and(|(_, line)| {
        let before = without_comment(line);
        let is_row = before.trim().contains([' ', '\t', ',', ';']) && !before.contains(['(', '*']);
        line[before.len()..].strip_prefix("//").is_some_and(|after| {
            !is_row
                && before.trim_end().ends_with(|c: char| c.is_ascii_digit())
                && after.trim_start().starts_with(|c: char| c.is_ascii_digit())
                && after.contains(is_power_or_product)
        })
    })
}

/// Whether a line gives numbers to a name, as `A(1,2) = 0.5` does and `x^2 = 1` does not.
fn is_assigned_entry(line: &str) -> bool {
    line.split_once('=').is_some_and(|(name, value)| {
        let is_name = |word: &str| word.contains(char::is_alphabetic) && number(word).is_none();
        !name.contains(is_power_or_product) && !value.split([' ', ';', '[', ']']).any(is_name)
    })
}

/// Whether text without operators is one line of factors, and not a title or a table's header.
fn is_one_term(text: &str) -> bool {
    let mut content = lines(text).map(|(_, line)| without_comment(line).trim());
    let Some(line) = content.find(|line| !line.is_empty()) else { return false };
    let is_factor = |letters: &str| {
        letters.chars().nth(1).is_none()
            || letters.chars().all(|c| matches!(c, 'w'..='z') || !c.is_ascii())
            || matches!(letters, "sqrt" | "pi" | "Pi")
    };
    content.all(str::is_empty)
        && !line.starts_with(['i', 'I'])
        && line.split(|c: char| !c.is_alphabetic()).all(is_factor)
}

/// Whether a line opens with two whole numbers, and so is an entry whatever its value looks like.
fn starts_with_indices(line: &str) -> bool {
    [&[' ', '\t'][..], &[','], &[';']].iter().any(|gaps| {
        let fields = line.split(*gaps).map(str::trim).filter(|field| !field.is_empty());
        fields.take(2).filter(|field| field.bytes().all(|b| b.is_ascii_digit())).count() == 2
    })
}
