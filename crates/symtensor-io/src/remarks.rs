//! What a program tells its user about the reading of its inputs.

use std::fmt::Display;
use std::path::Path;

use crate::Note;

const FILE_AS_READ: &str =
    "This holds for the file as read, which may not be what it means: see the warnings.";
const INPUT_AS_READ: &str =
    "This holds for the input as read, which may not be what it means: see the warnings.";
const SYMMETRIC_PART: &str =
    "This is about the symmetric part: the entries were averaged over permutations.";

/// The [`Note`]s on one or more inputs, put into words.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Remarks {
    /// Every choice that was made in reading.
    pub notes: Vec<String>,
    /// The doubts among them. Each starts with the name of its file, if there is one.
    pub warnings: Vec<String>,
    /// Sentences that limit any verdict on what was read.
    pub caveats: Vec<String>,
}

impl Remarks {
    /// The remarks on a file, or without one, on a formula or an array in memory.
    pub fn new(file: Option<&Path>, notes: &[Note]) -> Self {
        let name = file.map(|path| format!("{}: ", path.display())).unwrap_or_default();
        let doubts = notes.iter().filter_map(Note::warning);
        let warnings: Vec<_> = doubts.map(|doubt| format!("{name}{doubt}")).collect();
        let as_read = if file.is_some() { FILE_AS_READ } else { INPUT_AS_READ };
        let caveats = [
            notes.contains(&Note::Symmetrized).then_some(SYMMETRIC_PART),
            (!warnings.is_empty()).then_some(as_read),
        ];
        Self {
            notes: notes.iter().map(Note::to_string).collect(),
            warnings,
            caveats: caveats.into_iter().flatten().map(String::from).collect(),
        }
    }

    /// Adds the remarks on another input, such as B. A caveat of both is kept once.
    pub fn add(&mut self, mut other: Self) {
        other.caveats.retain(|caveat| !self.caveats.contains(caveat));
        self.notes.append(&mut other.notes);
        self.warnings.append(&mut other.warnings);
        self.caveats.append(&mut other.caveats);
    }

    /// A verdict on what was read, followed by each caveat on a line of its own.
    pub fn qualify(&self, verdict: impl Display) -> String {
        self.caveats.iter().fold(verdict.to_string(), |text, caveat| text + "\n" + caveat)
    }
}
