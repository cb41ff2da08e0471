//! How a table is written: the one value that guessing produces, and that parsing follows.

use std::fmt;
use std::str::FromStr;

use crate::error::quote;
use crate::{Error, IndexBase, Layout};

/// What separates the fields of a row. It parses from, and prints as, the argument of
/// `--separator`: `blanks`, `tab`, `comma`, `semicolon`, `bar`, `brackets`, `mixed`, or one character.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Separator {
    /// Any run of white space.
    #[default]
    Blanks,
    /// This character. Fields may be quoted, as in CSV.
    Char(char),
    /// The rows are in brackets, as Python and MATLAB write them.
    Brackets,
    /// Each row of numbers has its own, as in files that were joined.
    Mixed,
}

/// A separator prints as the first of its names.
const SEPARATORS: [(&str, Separator); 11] = [
    ("blanks", Separator::Blanks),
    ("space", Separator::Blanks),
    (" ", Separator::Blanks),
    ("tab", Separator::Char('\t')),
    ("\\t", Separator::Char('\t')),
    ("comma", Separator::Char(',')),
    ("semicolon", Separator::Char(';')),
    ("bar", Separator::Char('|')),
    ("pipe", Separator::Char('|')),
    ("brackets", Separator::Brackets),
    ("mixed", Separator::Mixed),
];

impl FromStr for Separator {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let named = SEPARATORS.iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
        match (named, text.parse()) {
            (Some(&(_, separator)), _) => Ok(separator),
            (None, Ok(c)) if !matches!(c, '"' | '\n' | '\r') => Ok(Self::Char(c)),
            _ => Err(Error::malformed(format!(
                "{} is no separator; give blanks, tab, comma, semicolon, bar, brackets or one character",
                quote(text)
            ))),
        }
    }
}

impl fmt::Display for Separator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (SEPARATORS.iter().find(|(_, separator)| separator == self), self) {
            (None, Self::Char(c)) => write!(f, "{c}"),
            (named, _) => f.write_str(named.map_or("", |(name, _)| name)),
        }
    }
}

/// The decimal mark. It parses from `point`, `.`, `comma` or `,`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Decimal {
    /// As in `0.5`.
    #[default]
    Point,
    /// As in `0,5`.
    Comma,
}

impl FromStr for Decimal {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text {
            "point" | "dot" | "." => Ok(Self::Point),
            "comma" | "," => Ok(Self::Comma),
            _ => Err(Error::malformed(format!(
                "{} is no decimal mark; give point or comma",
                quote(text)
            ))),
        }
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Point { "point" } else { "comma" })
    }
}

/// What a column of a table holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Role {
    /// Row labels, or anything else that is left out.
    Unused,
    /// An index of an entry.
    Index,
    /// The value of an entry.
    Value,
    /// Nodes.
    Node,
    /// The name of an edge: the rows that agree in it make one edge.
    Edge,
    /// The weight of an edge.
    Weight,
}

/// How a table was read. Each part is what the [`ReadOptions`](crate::ReadOptions) said, or else a guess.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dialect {
    /// What separates the fields.
    pub separator: Separator,
    /// The decimal mark of the values or weights.
    pub decimal: Decimal,
    /// The characters that open a comment. `/` stands for `//`.
    pub comments: String,
    /// The number of lines at the top of the file that are skipped.
    pub skip_lines: usize,
    /// Whether the first row after those lines names the columns.
    pub header: bool,
    /// Whether each row opens with a label.
    pub row_labels: bool,
    /// The role of each column, row labels included. It is empty if the roles follow from the
    /// rest: a grid, or edges of any size whose fields are all nodes but for a last weight.
    pub columns: Vec<Role>,
    /// What the rows of a tensor are. It is `None` for edges.
    pub layout: Option<Layout>,
    /// The first index of coordinate text.
    pub index_base: Option<IndexBase>,
    /// Whether the last field of each edge is its weight, where `columns` is empty.
    pub weighted: bool,
    /// The words that stand for an empty cell among nodes, such as `NA`, joined by commas.
    pub missing: String,
}

impl Dialect {
    /// The numbers of the columns with this role, counted from 1.
    fn numbers(&self, role: Role) -> Vec<String> {
        let columns = (1_usize..).zip(&self.columns).filter(|(_, own)| **own == role);
        columns.map(|(number, _)| number.to_string()).collect()
    }

    /// The command-line words that say all of this. They are not quoted for a shell.
    pub fn flags(&self) -> Vec<String> {
        let mut words = Vec::new();
        let mut say = |new: &[&str]| words.extend(new.iter().map(|word| word.to_string()));
        say(&["--separator", &self.separator.to_string()]);
        say(&["--decimal", &self.decimal.to_string()]);
        say(&["--comments", if self.comments.is_empty() { "none" } else { &self.comments }]);
        say(&["--skip-lines", &self.skip_lines.to_string()]);
        say(&[if self.header { "--header" } else { "--no-header" }]);
        say(&[if self.row_labels { "--row-labels" } else { "--no-row-labels" }]);
        match self.layout {
            Some(Layout::Grid) => say(&["--layout", "grid"]),
            Some(Layout::Coordinates) => say(&["--layout", "coordinates"]),
            None => {
                match &*self.missing {
                    "" => say(&["--missing", "none"]),
                    dashes if dashes.starts_with("--") => say(&[&format!("--missing={dashes}")]),
                    word => say(&["--missing", word]),
                }
                if !self.columns.contains(&Role::Weight) {
                    say(&[if self.weighted { "--weighted" } else { "--unweighted" }]);
                }
            }
        }
        if let Some(base) = self.index_base {
            say(&["--index-base", if base == IndexBase::Zero { "0" } else { "1" }]);
        }
        for (flag, role) in [
            ("--index-columns", Role::Index),
            ("--value-column", Role::Value),
            ("--node-columns", Role::Node),
            ("--edge-column", Role::Edge),
            ("--weight-column", Role::Weight),
        ] {
            if self.columns.contains(&role) {
                say(&[flag, &self.numbers(role).join(",")]);
            }
        }
        words
    }
}
