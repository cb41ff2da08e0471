//! Reads one name with its index, and spells every sort of subscript as in `x_1`.

use crate::markup::{latex_letter, mathematica_letter};

/// The name at the start of the text, and the text after it.
pub(crate) fn read(text: &str) -> Option<(String, &str)> {
    if let Some(found) = wrapped(text) {
        return Some(found);
    }
    let (name, rest) = stem(text)?;
    if name.to_lowercase().ends_with("sqrt") {
        return Some((name, rest));
    }
    let indexed = if name.ends_with('_') {
        let inside = rest.strip_prefix('{').and_then(|inside| labels(inside, "}"));
        inside.map(|(labels, rest)| (name.clone() + &labels.join("_"), rest))
    } else {
        [("[[", "]]"), ("[", "]"), ("(", ")")].iter().find_map(|&(open, close)| {
            let (labels, rest) = labels(rest.strip_prefix(open)?, close)?;
            let whole = labels.iter().all(|label| label.bytes().all(|b| b.is_ascii_digit()));
            // `x1(2)` may be a product, and `f(1, 2)` is most likely a function.
            let fits = open != "(" || labels.len() == 1 && name.ends_with(char::is_alphabetic);
            (whole && fits).then(|| (format!("{name}{open}{}{close}", labels.join(",")), rest))
        })
    };
    Some(indexed.unwrap_or((name, rest)))
}

/// Mathematica's `Subscript[x, 1]`, or SymPy's `{x}_{1}`.
fn wrapped(text: &str) -> Option<(String, &str)> {
    [("Subscript[", ",", "]"), ("{", "}_{", "}")].iter().find_map(|&(open, middle, close)| {
        let (name, rest) = stem(text.strip_prefix(open)?.trim_start())?;
        let (labels, rest) = labels(rest.trim_start().strip_prefix(middle)?, close)?;
        Some((format!("{name}_{}", labels.join("_")), rest))
    })
}

/// A name up to its first bracket.
fn stem(text: &str) -> Option<(String, &str)> {
    let (mut name, mut rest) = (String::new(), text);
    if let Some((letter, after)) = latex_letter(text) {
        name.push(letter);
        rest = after;
        if !rest.starts_with('_') {
            return Some((name, rest));
        }
    }
    while let Some(c) = rest.chars().next() {
        let (c, after) = mathematica_letter(rest).unwrap_or((c, &rest[c.len_utf8()..]));
        match c {
            c if c.is_alphabetic() || c == '_' => name.push(c),
            _ if name.is_empty() => return None,
            '0'..='9' => name.push(c),
            '₀'..='₉' => name.push(char::from(b'0' + (c as u32 - '₀' as u32) as u8)),
            _ => break,
        }
        rest = after;
    }
    (!name.is_empty()).then_some((name, rest))
}

/// The words and whole numbers up to this closing bracket, and the text after it.
fn labels<'a>(text: &'a str, close: &str) -> Option<(Vec<&'a str>, &'a str)> {
    let is_gap = |c: char| c == ',' || c.is_whitespace();
    let (inside, rest) = text.split_at(text.find(|c: char| !c.is_alphanumeric() && !is_gap(c))?);
    let rest = rest.strip_prefix(close)?;
    let labels: Vec<&str> = inside.split(is_gap).filter(|label| !label.is_empty()).collect();
    (!labels.is_empty()).then_some((labels, rest))
}
