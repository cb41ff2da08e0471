//! What a column's name says about its content.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Meaning {
    Weight,
    /// The value of an entry. It serves as a weight where no column is called that.
    Value,
    Node,
    Edge,
    /// Perhaps a weight. This and the next two meanings are never acted on without a warning.
    Count,
    /// Something that has members, and so perhaps an edge.
    Group,
    /// Something that is said of a row, and so perhaps not data.
    Remark,
    Unknown,
}

/// The first meaning that has one of a name's words is the name's. Plurals count too.
const WORDS: [(Meaning, &str); 7] = [
    (Meaning::Weight, "weight wt"),
    (
        Meaning::Remark,
        "type label year date time timestamp timeset comment note role \
         kind month day datetime remark description title color colour category direction \
         directed interaction size",
    ),
    (Meaning::Value, "value val coef coeff coefficient"),
    (Meaning::Count, "count freq frequency score strength multiplicity"),
    (
        Meaning::Node,
        "node vertex vertices member source target from to src dst \
         author item tag col column user person actor \
         player participant character student gene protein drug",
    ),
    (Meaning::Edge, "edge hyperedge simplex eid he hedge"),
    (
        Meaning::Group,
        "id group paper team event set complex pathway reaction basket transaction order project movie \
         article publication meeting session committee film scene email thread course club net",
    ),
];
/// Text of more bytes or words than this is not taken for a column's name.
const LONGEST: usize = 64;
const MOST_WORDS: usize = 3;

/// The words of a name in lower case: `FromNodeId` and `from_node_id2` have the same three.
fn words(name: &str) -> Vec<String> {
    let (mut spaced, mut after_small) = (String::new(), false);
    for c in name.chars() {
        if after_small && c.is_uppercase() {
            spaced.push(' ');
        }
        after_small = c.is_lowercase();
        spaced.push(if c.is_alphabetic() { c.to_ascii_lowercase() } else { ' ' });
    }
    spaced.split_whitespace().map(String::from).collect()
}

fn among(list: &str, word: &str) -> bool {
    list.split(' ').any(|known| known.eq_ignore_ascii_case(word))
}

pub(crate) fn meaning(name: &str) -> Meaning {
    let words = if name.len() <= LONGEST { words(name) } else { Vec::new() };
    let has = |list: &str| {
        let is_listed = |word: &str| {
            among(list, word) || word.strip_suffix('s').is_some_and(|w| among(list, w))
        };
        words.len() <= MOST_WORDS
            && words
                .iter()
                .any(|word| is_listed(word) || word.strip_suffix("id").is_some_and(is_listed))
    };
    match WORDS.iter().find(|(_, list)| has(list)).map(|&(meaning, _)| meaning) {
        // `node_weight` and `author_count` describe something else than the edge.
        Some(Meaning::Weight) if has("node vertex") => Meaning::Remark,
        Some(Meaning::Value | Meaning::Count) if has(WORDS[4].1) => Meaning::Remark,
        // A numbered name is one of several alike, as are R's `V1` and MATLAB's `Var1`.
        Some(Meaning::Weight) => Meaning::Weight,
        Some(_) if stem(name).is_some() => Meaning::Node,
        None if stem(name).is_some_and(|stem| among("v x n var", stem)) => Meaning::Node,
        None if has("name") => Meaning::Node,
        found => found.unwrap_or(Meaning::Unknown),
    }
}

/// The `node` of `node2`.
pub(crate) fn stem(name: &str) -> Option<&str> {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    (stem.len() < name.len() && stem.starts_with(char::is_alphabetic)).then_some(stem)
}

pub(super) fn is_letter(name: &str) -> bool {
    name.len() == 1 && name.starts_with(char::is_alphabetic)
}

/// Whether a name is common for a column: a known word, or a single letter as in `i` or `i2`.
pub(super) fn is_usual(name: &str) -> bool {
    is_letter(stem(name).unwrap_or(name)) || meaning(name) != Meaning::Unknown
}

/// Whether a name differs in form from the other names, two or more of which are a series such as
/// `i, j, k` or `node1, node2`.
pub(crate) fn is_outsider(name: &str, names: &[String]) -> bool {
    fn series(name: &str) -> Option<&str> {
        let case = if name.starts_with(char::is_uppercase) { "A-Z" } else { "a-z" };
        stem(name).or(is_letter(name).then_some(case))
    }
    let mut all = names.iter().filter_map(|name| series(name));
    let shared = all.clone().zip(all.by_ref().skip(1)).find(|(a, b)| a == b);
    shared.is_some_and(|(shared, _)| series(name) != Some(shared))
}

/// Whether a name is that of a column of values, and nothing more.
pub(crate) fn is_value(name: &str) -> bool {
    matches!(meaning(name), Meaning::Value | Meaning::Weight)
        && name.chars().all(char::is_alphabetic)
        && words(name).len() == 1
}

/// Whether a name is that of one end of a link, as in Gephi.
pub(crate) fn is_end(name: &str) -> bool {
    among("source target from to src dst", name)
}

/// Whether pandas or R gave this name, or none, to a column of row labels.
pub(crate) fn is_unnamed(name: &str) -> bool {
    name.is_empty() || name.starts_with("Unnamed: ") || name == "...1"
}

/// Whether a name is usual for a column that numbers the rows.
pub(super) fn is_counter(name: &str) -> bool {
    among("index idx id no", name)
}

/// Whether R or pandas write this word in a cell that has no value.
pub(crate) fn is_missing(field: &str) -> bool {
    matches!(field, "NA" | "NaN" | "nan" | "<NA>" | "None" | "NULL" | "#N/A")
}
