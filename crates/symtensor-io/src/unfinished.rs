//! The temporary files of the writes that are under way.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::NamedTempFile;

static PATHS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn paths() -> MutexGuard<'static, Vec<PathBuf>> {
    PATHS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A guard that keeps a path in [`PATHS`] until it is dropped.
pub(crate) struct Listed(PathBuf);

impl Drop for Listed {
    fn drop(&mut self) {
        paths().retain(|path| *path != self.0);
    }
}

pub(crate) fn create_in(folder: &Path) -> io::Result<(NamedTempFile, Listed)> {
    let mut paths = paths();
    let file = tempfile::Builder::new().make_in(folder, |name| File::create_new(name))?;
    let path = file.path().to_owned();
    paths.push(path.clone());
    Ok((file, Listed(path)))
}

/// Removes the temporary files of the writes that are under way, and then calls `end`, during which
/// no write can begin. It is for a program that exits on a signal, when no destructor runs.
pub fn discard_unfinished_writes<R>(end: impl FnOnce() -> R) -> R {
    let paths = paths();
    // Errors are ignored, because a write that has just finished has renamed its file.
    paths.iter().for_each(|path| _ = std::fs::remove_file(path));
    end()
}
