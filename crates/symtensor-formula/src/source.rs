//! A formula's text, which turns a byte offset into the line and column of an error.

use crate::error::{Error, ErrorKind, Place};

#[derive(Clone, Copy)]
pub(crate) struct Source<'a>(pub &'a str);

impl Source<'_> {
    fn place(self, at: usize) -> Place {
        let before = &self.0[..at];
        let breaks = before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
        let column = before.chars().rev().take_while(|c| !matches!(c, '\n' | '\r'));
        Place { line: breaks + 1, column: column.filter(|&c| c != '\u{feff}').count() + 1 }
    }

    pub fn error(self, kind: ErrorKind, at: usize, message: impl Into<String>) -> Error {
        Error::new(kind, message).at(self.place(at))
    }

    pub fn malformed(self, at: usize, message: impl Into<String>) -> Error {
        self.error(ErrorKind::Malformed, at, message)
    }
}
