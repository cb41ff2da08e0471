//! What a column's name says about its content.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Meaning {
    Weight,
    /// A count or a value, which serves as a weight where no column is called that.
    Amount,
    Node,
    Edge,
    /// Something that has members, such as a paper or a team.
    Group,
    /// A date, a type or a remark.
    Remark,
    Unknown,
}

const WEIGHTS: &str = "weight weights wt";
const AMOUNTS: &str = "value values val vals coef coeff coefficient count counts freq frequency \
    strength multiplicity score";
const REMARKS: &str = "type kind label year month day date time timestamp timeset datetime comment \
    comments remark remarks note notes description title color colour category directed direction \
    interaction role size";
const NODES: &str = "node nodes vertex vertices tag tags member members author authors item items \
    column col source target from to src dst participant participants person user actor player \
    gene genes protein proteins drug drugs character student";
const EDGES: &str = "edge edges hyperedge hyperedges hedge he eid edgeid simplex net";
const GROUPS: &str = "group paper article publication team event meeting set complex pathway \
    reaction basket transaction order session project committee movie film scene email thread \
    course club id";
/// Text of more bytes than this is not taken for a column's name.
const LONGEST: usize = 64;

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
    let has = |list: &str| words.iter().any(|word| among(list, word));
    match words.len() {
        0 | 4.. => Meaning::Unknown,
        _ if has(WEIGHTS) && has("node vertex") => Meaning::Remark,
        _ if has(WEIGHTS) => Meaning::Weight,
        _ if has(REMARKS) && stem(name).is_none() => Meaning::Remark,
        _ if has(AMOUNTS) && has(NODES) => Meaning::Remark,
        _ if has(AMOUNTS) && stem(name).is_none() => Meaning::Amount,
        _ if has(NODES) || has("nodeid") => Meaning::Node,
        // R and MATLAB name columns V1 and Var1.
        1 if stem(name).is_some() && has("v x n var id") => Meaning::Node,
        _ if has(EDGES) => Meaning::Edge,
        _ if has(GROUPS) && stem(name).is_none() => Meaning::Group,
        _ if has("name names") => Meaning::Node,
        _ => Meaning::Unknown,
    }
}

/// The `node` of `node2`.
pub(crate) fn stem(name: &str) -> Option<&str> {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    (stem.len() < name.len() && stem.starts_with(char::is_alphabetic)).then_some(stem)
}

/// Whether a name is common for a column: a known word, or a single letter as in `i` or `i2`.
pub(crate) fn is_usual(name: &str) -> bool {
    let short = stem(name).unwrap_or(name);
    short.len() == 1 && short.starts_with(char::is_alphabetic)
        || name == "row"
        || meaning(name) != Meaning::Unknown
}

/// Whether a word shows that its line is a title, though other words in it could name columns.
pub(super) fn is_prose(word: &str) -> bool {
    among(
        "list lists table of the my for in with and per all data dataset weighted graph hypergraph network file",
        word,
    )
}

pub(super) fn is_value(name: &str) -> bool {
    among("value values val vals weight coef coeff coefficient", name)
}

/// Whether a name is that of one end of a link, as in Gephi.
pub(crate) fn is_end(name: &str) -> bool {
    among("source target from to src dst", name)
}

/// Whether a name, such as `authors`, suggests that each cell holds several nodes.
pub(crate) fn is_plural(name: &str) -> bool {
    const PLURALS: &str = "nodes vertices tags members authors items participants genes proteins \
        drugs edge edges hyperedge hyperedges simplex";
    among(PLURALS, name)
}

/// Whether pandas or R gave this name, or none, to a column of row labels.
pub(crate) fn is_unnamed(name: &str) -> bool {
    name.is_empty() || name.starts_with("Unnamed: ") || name == "...1"
}

/// Whether a name, such as `index`, is usual for a column that numbers the rows.
pub(super) fn is_counter(name: &str) -> bool {
    name == "X" || among("index idx level_0 id no no. nr # rownames", name)
}
