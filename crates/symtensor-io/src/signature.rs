//! What a file is, from its first bytes.

/// The length of the JSON string that the text begins with, quotes included.
pub(crate) fn string_len(text: &str) -> Option<usize> {
    let mut is_escaped = false;
    let is_end = |byte: u8| {
        let is_end = byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        is_end
    };
    Some(text.strip_prefix('"')?.bytes().position(is_end)? + 2)
}

/// Whether the text is meant as one JSON value. Printed Python lists and sets begin alike.
pub(crate) fn is_json(text: &str) -> bool {
    fn after(text: &str, bracket: char) -> Option<&str> {
        text.trim_start().strip_prefix(bracket).map(str::trim_start)
    }
    let has_key = |rest: &str| {
        string_len(rest).is_none_or(|len| !rest[len..].trim_start().starts_with([',', '}']))
    };
    let is_object = |text| {
        after(text, '{')
            .is_some_and(|rest| rest.starts_with('}') || rest.starts_with('"') && has_key(rest))
    };
    let is_nested = |rest: &str| rest.starts_with('[') && is_valid_json(text);
    is_object(text) || after(text, '[').is_some_and(|rest| is_object(rest) || is_nested(rest))
}

#[cfg(feature = "hif")]
fn is_valid_json(text: &str) -> bool {
    // A list that was cut short is JSON too, and gets that error.
    serde_json::from_str::<serde::de::IgnoredAny>(text).err().is_none_or(|error| error.is_eof())
}

#[cfg(not(feature = "hif"))]
fn is_valid_json(_: &str) -> bool {
    false
}
