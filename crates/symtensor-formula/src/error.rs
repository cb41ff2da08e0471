//! The error type, and the safe quoting of a user's text in its messages.

use std::fmt;

/// The kind of an [`Error`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text is not a polynomial, has two likely meanings, or loses its digits to cancellation.
    Malformed,
    /// The polynomial is not homogeneous of degree 2 or more, or not in the listed variables.
    Shape,
    /// A coefficient is NaN, infinite, complex or out of the range of a float.
    NotFinite,
    /// The text, the degree or the number of terms is past a limit.
    TooLarge,
}

/// A place in the text. Both numbers count from 1, and the column is in characters.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Place {
    pub line: usize,
    pub column: usize,
}

/// Why a formula could not be read, and where.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub struct Error {
    kind: ErrorKind,
    place: Option<Place>,
    message: String,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, place: None, message: message.into() }
    }

    pub(crate) fn from_tensor(error: symtensor::Error) -> Self {
        use symtensor::Error as E;
        let kind = match error {
            E::NotFinite { .. } | E::Overflow { .. } => ErrorKind::NotFinite,
            E::TooLarge { .. } => ErrorKind::TooLarge,
            _ => ErrorKind::Shape,
        };
        Self::new(kind, error.to_string())
    }

    pub(crate) fn at(self, place: Place) -> Self {
        Self { place: Some(place), ..self }
    }

    pub(crate) fn adding(self, remark: impl fmt::Display) -> Self {
        Self { message: format!("{}; {remark}", self.message), ..self }
    }

    /// The kind of failure.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The line, counting from 1, unless the error is about the formula as a whole.
    pub fn line(&self) -> Option<usize> {
        self.place.map(|place| place.line)
    }

    /// The column in that line, in characters and counting from 1.
    pub fn column(&self) -> Option<usize> {
        self.place.map(|place| place.column)
    }

    /// What is wrong, without the line and column that `Display` puts first.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(Place { line, column }) = self.place {
            write!(f, "line {line}, column {column}: ")?;
        }
        f.write_str(&self.message)
    }
}

/// The start of a user's text, safe to put in a message.
pub fn quote(text: &str) -> String {
    let start: String = text.chars().take(40).collect();
    format!("{start:?}{}", if start.len() < text.len() { "…" } else { "" })
}

/// Joins names with commas, and leaves out the middle of a long list.
pub fn list<S: std::borrow::Borrow<str>>(names: &[S]) -> String {
    const SHOWN: usize = 30;
    match names {
        [.., last] if names.len() > SHOWN => {
            format!("{}, …, {}", names[..SHOWN - 1].join(", "), last.borrow())
        }
        _ => names.join(", "),
    }
}
