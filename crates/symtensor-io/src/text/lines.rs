//! Decodes bytes into numbered lines, and strips a line's comment.

use std::borrow::Cow;

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Error, Note};

/// The text, with a note if its encoding had to be guessed.
pub(crate) fn decode<'a>(bytes: &'a [u8], notes: &mut Vec<Note>) -> Result<Cow<'a, str>, Error> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [0, _, ..] => (UTF_16BE, 0),
        [_, 0, ..] => (UTF_16LE, 0),
        _ => (UTF_8, 0),
    });
    let bytes = &bytes[mark..];
    let (text, guessed) = match (encoding == UTF_8).then(|| std::str::from_utf8(bytes)) {
        Some(Ok(text)) => (text.into(), false),
        Some(Err(_)) if mark == 0 => (convert(bytes, WINDOWS_1252)?.into(), true),
        _ => (Cow::from(convert(bytes, encoding)?), false),
    };
    if text.contains('\0') {
        return Err(Error::unsupported("the file is neither text nor a known binary format"));
    }
    notes.extend(guessed.then_some(Note::Windows1252));
    Ok(text)
}

fn convert(bytes: &[u8], encoding: &'static Encoding) -> Result<String, Error> {
    let (mut decoder, mut text) = (encoding.new_decoder_without_bom_handling(), String::new());
    let most = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
    text.try_reserve_exact(most.unwrap_or(usize::MAX)).map_err(super::room::exhausted)?;
    match decoder.decode_to_string_without_replacement(bytes, &mut text, true).0 {
        DecoderResult::InputEmpty => Ok(text),
        _ => Err(Error::malformed(format!("the text is not valid {}", encoding.name()))),
    }
}

/// The lines that hold anything, with their numbers. Any of LF, CRLF and CR ends a line.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let all = text.split('\n').flat_map(|line| line.trim_end_matches('\r').split('\r'));
    // Joining files leaves byte-order marks inside, and DOS ends a file with Ctrl-Z.
    let blank = |c: char| c != '\t' && c.is_whitespace() || matches!(c, '\u{feff}' | '\u{1a}');
    let empty =
        |line: &str| line.chars().all(|c| c.is_whitespace() || matches!(c, ',' | ';' | '"' | '|'));
    (1..).zip(all.map(move |line| line.trim_matches(blank))).filter(move |(_, line)| !empty(line))
}

/// A spreadsheet's error values. They start with `#`, but must not be skipped as comments.
const SPREADSHEET_ERRORS: [&str; 7] =
    ["#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"];

/// A line of numbers without its comment.
pub(crate) fn uncommented(line: &str) -> &str {
    without_comment(line, "#%/")
}

/// A line of numbers up to the first of these marks that opens a comment.
pub(super) fn without_comment<'a>(line: &'a str, marks: &str) -> &'a str {
    let opens = |at: usize, mark: char| match mark {
        '/' => line[at..].starts_with("//"),
        '-' => line[at..].starts_with("--"),
        // "5%" is a percentage, and must not be read as 5.
        '%' => !line[..at].ends_with(|c: char| c.is_ascii_digit()),
        _ => !SPREADSHEET_ERRORS.iter().any(|error| line[at..].starts_with(error)),
    };
    let first = |mark| line.match_indices(mark).map(|(at, _)| at).find(|&at| opens(at, mark));
    line[..marks.chars().filter_map(first).min().unwrap_or(line.len())].trim_end()
}
