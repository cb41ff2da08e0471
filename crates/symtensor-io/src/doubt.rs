//! A guess that may have misread a file, and the warning that says so.

use std::fmt;

use crate::error::quote;

/// What a [`Doubt`] is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DoubtKind {
    /// A line that could be data was skipped.
    SkippedLine,
    /// A line could be a header or data.
    Header,
    /// The lines could be cut into fields in another way.
    Separator,
    /// A column could number the rows or hold data.
    RowLabels,
    /// A column was left out, or could have another role.
    Columns,
    /// A label could be punctuation, a comment or an empty cell.
    Label,
    /// The rows could be entries or the rows of a matrix.
    Layout,
    /// The numbers look like a triangle, and were not mirrored.
    Triangle,
    /// Averaging over permutations discarded more than rounding.
    Asymmetry,
    /// A part of a formula could have another meaning.
    Formula,
    /// The last row of samples could hold the totals of the others.
    Totals,
}

/// A guess that may have misread a file. `Display` gives the warning.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Doubt {
    /// What is in doubt.
    pub kind: DoubtKind,
    /// The text in question. It is empty if the doubt is about the whole file.
    pub text: String,
    /// The line of that text, counted from 1.
    pub line: Option<usize>,
    /// What was assumed, as a phrase that follows the quoted text: "is read as a header".
    pub assumed: String,
    /// How to settle the doubt, as a phrase that names the flags.
    pub remedy: String,
}

impl Doubt {
    pub(crate) fn new(
        kind: DoubtKind,
        text: impl Into<String>,
        assumed: impl Into<String>,
        remedy: impl Into<String>,
    ) -> Self {
        Self { kind, text: text.into(), line: None, assumed: assumed.into(), remedy: remedy.into() }
    }

    /// The note of this doubt, about text on this line.
    pub(crate) fn on_line(self, line: usize) -> crate::Note {
        crate::Note::Doubt(Self { line: Some(line), ..self })
    }
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        if !self.text.is_empty() {
            write!(f, "{} ", quote(&self.text))?;
        }
        write!(f, "{}; {}", self.assumed, self.remedy)
    }
}
