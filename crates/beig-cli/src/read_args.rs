//! The flags that say how a file is read. Doc comments here are the text of `--help`.

use clap::{Args, Parser, ValueEnum};
use symtensor_io::{Decimal, Separator};

#[derive(Debug, Clone, Args)]
#[command(next_help_heading = "Reading files")]
pub struct Reading {
    /// Average the entries over permutations, in place of refusing a tensor that is not symmetric
    #[arg(long)]
    pub symmetrize: bool,
    /// Array to read from a .mat or .npz file that holds several
    #[arg(long, value_name = "NAME", alias = "variable")]
    pub var: Option<String>,
    /// What the permutations are that a text file of entries does not list
    #[arg(long, default_value = "symmetric")]
    pub unlisted: Unlisted,
}

#[derive(Debug, Clone, Args)]
#[command(next_help_heading = "Reading files")]
pub struct TextReading {
    /// First index in a text file of entries [default: 1, unless a 0 occurs]
    #[arg(long, value_name = "BASE", alias = "base")]
    pub index_base: Option<IndexBase>,
    /// Dimension of a tensor in a text file of entries [default: as large as the indices need]
    #[arg(long, value_name = "N")]
    pub dim: Option<usize>,
    /// What the lines of a text file are [default: told from the numbers]
    #[arg(long)]
    pub layout: Option<Layout>,
    /// The columns that hold the indices, by name or by number from 1 [default: those before the values]
    #[arg(long, value_name = "A,B,…", value_delimiter = ',')]
    pub index_columns: Vec<String>,
    /// The column that holds the values [default: from the header, or else the last]
    #[arg(long, value_name = "COLUMN")]
    pub value_column: Option<String>,
    /// The variables of a formula, in the order of the tensor's axes [default: from the formula]
    #[arg(long, value_name = "X,Y,…", value_delimiter = ',')]
    pub variables: Option<Vec<String>>,
    #[command(flatten)]
    pub table: Table,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Reading files")]
pub struct ArrayReading {
    /// Array to read from a .mat or .npz file that holds several
    #[arg(long, value_name = "NAME", alias = "variable")]
    pub var: Option<String>,
    /// What the permutations are that a text file of entries does not list [default: zero]
    #[arg(long)]
    pub unlisted: Option<Unlisted>,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Reading files")]
pub struct SampleReading {
    /// The columns to take, by name or by number from 1 [default: those of numbers, less row labels]
    #[arg(long, value_name = "A,B,…", value_delimiter = ',')]
    pub columns: Vec<String>,
    /// Array to read from a .mat or .npz file that holds several
    #[arg(long, value_name = "NAME", alias = "variable")]
    pub var: Option<String>,
    #[command(flatten)]
    pub table: Table,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Reading edges")]
pub struct EdgeReading {
    /// The last field on each line of an edge list is the edge's weight
    #[arg(long, conflicts_with = "unweighted")]
    pub weighted: bool,
    /// Every field is a node, even if the last looks like a weight
    #[arg(long)]
    pub unweighted: bool,
    /// The columns that hold the nodes, by name or by number from 1 [default: from the header]
    #[arg(long, value_name = "A,B,…", value_delimiter = ',', alias = "node-column")]
    pub node_columns: Vec<String>,
    /// The column that names the edges, in a table with a row for each edge and node
    #[arg(long, value_name = "COLUMN")]
    pub edge_column: Option<String>,
    /// The column that holds the weights
    #[arg(long, value_name = "COLUMN", conflicts_with = "unweighted")]
    pub weight_column: Option<String>,
    /// The words for an empty cell, joined by commas, or none [default: those such as NA that only pad the rows]
    #[arg(long, value_name = "WORD", allow_hyphen_values = true)]
    pub missing: Option<String>,
}

#[derive(Debug, Clone, Args)]
#[command(next_help_heading = "Reading tables (`beig show` prints what is guessed)")]
pub struct Table {
    /// What separates the fields: blanks, tab, comma, semicolon, bar, brackets, mixed, or one character
    #[arg(long, value_name = "NAME")]
    pub separator: Option<Separator>,
    /// The decimal mark: point or comma
    #[arg(long, value_name = "MARK")]
    pub decimal: Option<Decimal>,
    /// The characters that open a comment, or none; / stands for //, and - for --
    #[arg(long, value_name = "MARKS", allow_hyphen_values = true)]
    pub comments: Option<String>,
    /// Skip this many lines at the top of the file
    #[arg(long, value_name = "N")]
    pub skip_lines: Option<usize>,
    /// The first row is a header
    #[arg(long, conflicts_with = "no_header")]
    pub header: bool,
    /// The first row is data
    #[arg(long)]
    pub no_header: bool,
    /// The first column holds row labels
    #[arg(long, conflicts_with = "no_row_labels")]
    pub row_labels: bool,
    /// The first column is data
    #[arg(long)]
    pub no_row_labels: bool,
}

#[derive(Debug, Clone, Parser)]
#[command(name = "--b-flags", no_binary_name = true, disable_help_flag = true)]
pub struct FlagsOfB {
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub text: TextReading,
}

impl FlagsOfB {
    /// Splits the text into words as a shell would, so that it may be pasted from `beig show`.
    pub fn from_text(text: &str) -> Result<Self, String> {
        let words = shlex::split(text).ok_or("a quotation mark is not closed")?;
        Self::try_parse_from(words).map_err(|error| {
            let message = error.to_string();
            message.lines().next().unwrap_or_default().trim_start_matches("error: ").into()
        })
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum IndexBase {
    #[value(name = "0")]
    Zero,
    #[value(name = "1")]
    One,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Layout {
    /// Indices and a value
    Coordinates,
    /// The rows of a matrix
    Grid,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Unlisted {
    /// Equal to the one that is listed
    Symmetric,
    /// Zero, as in FROSTT
    Zero,
}
