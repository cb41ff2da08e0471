//! Keeps a user's text from acting on the terminal that shows it.

use std::io::{self, Write};

/// Controls can move the cursor, and the marks of direction can reorder a line.
fn is_active(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The text on one line, with each active character spelt out.
pub fn printable(text: &str) -> String {
    text.chars()
        .map(|c| if is_active(c) { c.escape_unicode().to_string() } else { c.into() })
        .collect()
}

/// Writes JSON with those characters as escapes, which a parser reads back as they were.
pub struct SafeJson;

impl serde_json::ser::Formatter for SafeJson {
    fn write_string_fragment<W: Write + ?Sized>(
        &mut self,
        out: &mut W,
        text: &str,
    ) -> io::Result<()> {
        text.split_inclusive(is_active).try_for_each(|piece| {
            match piece.char_indices().next_back() {
                Some((at, c)) if is_active(c) => {
                    write!(out, "{}\\u{:04x}", &piece[..at], u32::from(c))
                }
                _ => out.write_all(piece.as_bytes()),
            }
        })
    }
}
