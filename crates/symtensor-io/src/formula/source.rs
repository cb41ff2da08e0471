//! A formula's text, which turns a byte offset into the line and column of an error.

use crate::{Error, ErrorKind};

#[derive(Clone, Copy)]
pub(super) struct Source<'a>(pub &'a str);

impl Source<'_> {
    /// The line and the column in characters, both from 1.
    pub fn place(self, at: usize) -> (usize, usize) {
        let before = &self.0[..at];
        let breaks = before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
        let column = before.chars().rev().take_while(|c| !matches!(c, '\n' | '\r'));
        (breaks + 1, column.filter(|&c| c != '\u{feff}').count() + 1)
    }

    pub fn error(self, kind: ErrorKind, at: usize, message: impl Into<String>) -> Error {
        let (line, column) = self.place(at);
        Error::new(kind, message).at_line(line).at_column(column)
    }

    pub fn malformed(self, at: usize, message: impl Into<String>) -> Error {
        self.error(ErrorKind::Malformed, at, message)
    }
}
