//! What the spelling of a name suggests: its place in order, its index, and its factors.

use std::collections::HashSet;

const FUNCTIONS: [&str; 38] = [
    "abs",
    "acos",
    "acosh",
    "arccos",
    "arcsin",
    "arctan",
    "asin",
    "asinh",
    "atan",
    "atanh",
    "cbrt",
    "ceil",
    "conj",
    "cos",
    "cosh",
    "cot",
    "cuberoot",
    "det",
    "dot",
    "erf",
    "exp",
    "factorial",
    "floor",
    "ln",
    "log",
    "log10",
    "log2",
    "max",
    "min",
    "norm",
    "pow",
    "sin",
    "sinh",
    "sum",
    "surd",
    "tan",
    "tanh",
    "vpa",
];
const SHORT_GREEK: [&str; 9] = ["chi", "eta", "mu", "nu", "phi", "psi", "rho", "tau", "xi"];

pub(crate) fn is_function(name: &str) -> bool {
    FUNCTIONS.iter().any(|function| name.eq_ignore_ascii_case(function))
}

pub(crate) fn is_pi(name: &str) -> bool {
    matches!(name, "pi" | "Pi" | "PI" | "π")
}

pub(crate) fn is_sqrt(name: &str) -> bool {
    name.eq_ignore_ascii_case("sqrt")
}

/// Whether a name may be meant as a product: it has two to four letters, and is no Greek letter's.
pub(crate) fn may_be_product(name: &str) -> bool {
    name.chars().all(char::is_alphabetic)
        && (2..=4).contains(&name.chars().count())
        && !SHORT_GREEK.contains(&name)
        && !matches!(name, "beta" | "zeta" | "iota")
}

/// Splits `x1`, `x_1`, `x[1]` and `x(1)` alike into `x` and `1`. The index is empty if there is
/// none.
pub(crate) fn stem_and_index(name: &str) -> (&str, &str) {
    let open = name.trim_end_matches([')', ']']);
    let stem = open.trim_end_matches(|c: char| c.is_ascii_digit());
    match &open[stem.len()..] {
        "" => (name, ""),
        index => (stem.trim_end_matches(['_', '(', '[']), index),
    }
}

/// A sorting key that compares runs of digits by their value, so that x2 comes before x10.
pub(crate) fn natural_key(name: &str) -> Vec<(usize, &[u8])> {
    let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    runs.map(|run| {
        let value = &run[run.iter().take_while(|&&b| b == b'0').count()..];
        (if run[0].is_ascii_digit() { value.len() } else { 0 }, value)
    })
    .collect()
}

/// Whether a letter is one that people take for a coordinate.
pub(crate) fn is_coordinate(letter: char) -> bool {
    matches!(letter, 'w'..='z' | 'W'..='Z')
}

/// Cuts a name before each letter but the first.
pub(crate) fn pieces(name: &str) -> Vec<&str> {
    let later = name.match_indices(char::is_alphabetic).map(|(at, _)| at).filter(|&at| at > 0);
    let cuts: Vec<usize> = [0].into_iter().chain(later).chain([name.len()]).collect();
    cuts.windows(2).map(|cut| &name[cut[0]..cut[1]]).collect()
}

/// The factors of a name such as `x1x2` or `x_1y_2`, if each is one letter and an index.
pub(crate) fn indexed_letters(name: &str) -> Option<Vec<&str>> {
    let factors = pieces(name);
    let indexed = factors.iter().all(|part| !stem_and_index(part).1.is_empty());
    (name.starts_with(char::is_alphabetic) && factors.len() > 1 && indexed).then_some(factors)
}

/// The ways to split a name into known names. At most two are kept, which is enough to show that
/// the split is ambiguous.
pub(crate) fn factorings<'a>(name: &'a str, known: &HashSet<&str>) -> Vec<Vec<&'a str>> {
    let mut ways: Vec<Vec<Vec<&str>>> = vec![Vec::new(); name.len() + 1];
    ways[0].push(Vec::new());
    for start in 0..name.len() {
        let before = std::mem::take(&mut ways[start]);
        for end in (start + 1..=name.len()).filter(|_| !before.is_empty()) {
            if let Some(part) = name.get(start..end).filter(|part| known.contains(part)) {
                let room = 2 - ways[end].len();
                ways[end].extend(before.iter().take(room).map(|way| [way, &[part][..]].concat()));
            }
        }
    }
    ways.pop().unwrap_or_default()
}
