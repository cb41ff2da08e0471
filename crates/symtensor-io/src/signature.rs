//! What a file is, from its first bytes.

pub(crate) const GZIP: &[u8] = b"\x1f\x8b";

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

/// Whether the text is meant as one JSON value, and not as printed Python lists or sets, which open
/// with the same brackets.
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
    // Truncated JSON counts as JSON, so that the JSON reader reports the truncation.
    serde_json::from_str::<serde::de::IgnoredAny>(text).err().is_none_or(|error| error.is_eof())
}

#[cfg(not(feature = "hif"))]
fn is_valid_json(_: &str) -> bool {
    false
}

/// Whether this is MATLAB's v7.3. Its header has the version 0x0200, in either byte order. The text
/// before that is free, and need not name the version.
pub(crate) fn is_matlab_hdf5(head: &[u8]) -> bool {
    matches!(head.get(124..128), Some(b"\0\x02IM" | b"\x02\0MI")) || head.starts_with(b"MATLAB 7.3")
}

/// The error message for a file whose first bytes show a well-known format that cannot be read.
pub(crate) fn foreign(head: &[u8]) -> Option<&'static str> {
    const SIGNATURES: [(&[&[u8]], &str); 13] = [
        (
            &[b"mrtrix image"],
            "this is an MRtrix image, not a tensor file; `beig kurtosis` and `beig peaks` read those",
        ),
        (&[b"NRRD000"], "this is an NRRD image, not a tensor file"),
        (&[b"\x89HDF"], "this is an HDF5 file; save the array as .npy, or from MATLAB with -v7"),
        (
            &[b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"],
            "this is a Python pickle; save the array with numpy.save",
        ),
        (&[b"PAR1", b"ARROW1"], "this is a Parquet or Arrow table; save it as CSV"),
        (&[b"SQLite format"], "this is an SQLite database; save the table as CSV"),
        (&[b"\xd0\xcf\x11\xe0"], "this is an Excel or Office document; save it as CSV"),
        (
            &[b"RDX2\n", b"RDX3\n", b"X\n\0\0\0"],
            "this is an R data file; save the table with write.csv",
        ),
        (
            &[b"BZh91AY", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd", b"7z\xbc\xaf"],
            "this is compressed with bzip2, xz, zstd or 7-Zip; unpack it, or use gzip",
        ),
        (&[b"%PDF"], "this is a PDF document"),
        (&[b"\x89PNG", b"\xff\xd8\xff"], "this is a picture"),
        (
            &[b"<?xml", b"<!DOCTYPE", b"<!doctype", b"<html"],
            "this is XML or a web page; save the data as CSV",
        ),
        (
            &[b"version https://git-lfs"],
            "this is a Git LFS pointer; fetch the file itself with git lfs pull",
        ),
    ];
    let has = |at: usize, magics: &[&[u8]]| {
        magics.iter().any(|magic| head.get(at..).is_some_and(|rest| rest.starts_with(magic)))
    };
    if has(344, &[b"n+1\0", b"ni1\0"]) || has(4, &[b"n+2\0"]) {
        return Some(
            "this is a NIfTI image, not a tensor file; `beig kurtosis` and `beig peaks` read those",
        );
    }
    if has(257, &[b"ustar\0", b"ustar  \0"]) {
        return Some("this is a tar archive; unpack it first");
    }
    SIGNATURES.into_iter().find(|(magics, _)| has(0, magics)).map(|(_, what)| what)
}
