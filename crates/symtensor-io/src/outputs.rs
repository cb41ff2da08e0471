//! Keeps a run from replacing a file that it reads, or writing one file twice.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};

use crate::edges::benson::sizes_file;
use crate::write::{target, write_tensor};
use crate::{Error, ErrorKind, Tensor};

/// Checks, before any work, that each output could be written without the loss of an input or of
/// another output. Files are compared by identity, so links and other spellings of a path are seen
/// through. The file of sizes beside an input in Benson's format is an input too.
///
/// # Errors
/// Of kind [`SameFile`](ErrorKind::SameFile) for such a loss, and [`Io`](ErrorKind::Io) if an
/// output's folder is missing, or the output exists and may not be replaced.
pub fn check_outputs(inputs: &[&Path], outputs: &[&Path]) -> Result<(), Error> {
    let companions: Vec<PathBuf> =
        inputs.iter().filter_map(|path| sizes_file(path).ok()?).collect();
    let inputs = || inputs.iter().copied().chain(companions.iter().map(PathBuf::as_path));
    let mut earlier: Vec<PathBuf> = Vec::new();
    for &output in outputs {
        let refuse =
            |message: String| Err(Error::new(ErrorKind::SameFile, message).in_file(output));
        if let Some(input) = inputs().find(|input| is_same_file(input, output)) {
            return refuse(format!("this output would replace the input {}", input.display()));
        }
        let target = target(output).map_err(|error| error.in_file(output))?;
        if earlier.iter().any(|other| is_same_name(other, &target) || is_same_file(other, &target))
        {
            return refuse("this file is already an output".into());
        }
        earlier.push(target);
    }
    Ok(())
}

/// Whether the file already has the very bytes that [`write_tensor`] would give it. Only then is
/// nothing lost by writing a tensor over the file it came from, which may also hold other arrays,
/// comments, or entries that were averaged.
pub fn is_saved_in(path: impl AsRef<Path>, tensor: &Tensor) -> bool {
    let path = path.as_ref();
    let compare = || {
        let folder = tempfile::tempdir().ok()?;
        let copy = folder.path().join(path.file_name()?);
        write_tensor(&copy, tensor).ok()?;
        have_same_bytes(path, &copy).ok()
    };
    path.is_file() && compare() == Some(true)
}

fn have_same_bytes(first: &Path, second: &Path) -> io::Result<bool> {
    let mut first = BufReader::new(File::open(first)?);
    let mut second = BufReader::new(File::open(second)?);
    loop {
        let (left, right) = (first.fill_buf()?, second.fill_buf()?);
        let len = left.len().min(right.len());
        if len == 0 || left[..len] != right[..len] {
            return Ok(left.is_empty() && right.is_empty());
        }
        first.consume(len);
        second.consume(len);
    }
}

/// Only regular files are compared, since that opens them, and opening a named pipe would block.
fn is_same_file(first: &Path, second: &Path) -> bool {
    first.is_file() && second.is_file() && same_file::is_same_file(first, second).unwrap_or(false)
}

/// Compares the resolved paths of files that may not exist yet. The usual file systems of macOS and
/// Windows ignore case.
fn is_same_name(first: &Path, second: &Path) -> bool {
    let folded = |path: &Path| path.to_string_lossy().to_lowercase();
    first == second || cfg!(any(target_os = "macos", windows)) && folded(first) == folded(second)
}
