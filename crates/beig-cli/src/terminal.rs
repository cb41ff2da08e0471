//! Escapes the characters by which text from a file could control the terminal.

use std::io::{self, Write};

/// Control characters can move the cursor, and Unicode's separators and bidirectional marks can break
/// or reorder a line.
fn needs_escape(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The text on one line, with each such character written as `\u{…}`.
pub fn printable(text: &str) -> String {
    text.chars()
        .map(|c| if needs_escape(c) { c.escape_unicode().to_string() } else { c.into() })
        .collect()
}

/// Writes JSON with such characters escaped. A JSON parser reads back the original text.
pub struct SafeJson;

impl serde_json::ser::Formatter for SafeJson {
    fn write_string_fragment<W: Write + ?Sized>(
        &mut self,
        out: &mut W,
        text: &str,
    ) -> io::Result<()> {
        text.split_inclusive(needs_escape).try_for_each(|piece| {
            match piece.char_indices().next_back() {
                Some((at, c)) if needs_escape(c) => {
                    write!(out, "{}\\u{:04x}", &piece[..at], u32::from(c))
                }
                _ => out.write_all(piece.as_bytes()),
            }
        })
    }
}
