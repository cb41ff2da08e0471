//! Ctrl-C, as a shell sends it.
#![cfg(unix)]

use std::process::{Child, Command, Stdio};
use std::time::Duration;

fn start(script: &str, folder: &std::path::Path) -> Child {
    let mut shell = Command::new("sh");
    shell
        .args(["-c", script, env!("CARGO_BIN_EXE_beig")])
        .current_dir(folder)
        .stdout(Stdio::null())
        .spawn()
        .unwrap()
}

/// Sends the signal once the command has begun to write, and returns its status and the files left.
fn interrupt_a_write(setting: &str) -> (Option<i32>, Vec<String>) {
    let folder = tempfile::tempdir().unwrap();
    let names = || {
        folder
            .path()
            .read_dir()
            .unwrap()
            .map(|file| file.unwrap().file_name().into_string().unwrap())
            .collect::<Vec<_>>()
    };
    let mut child =
        start(&format!("{setting} exec \"$0\" gen sine --dim 110 --out a.txt"), folder.path());
    while names().is_empty() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(1));
    }
    assert!(start(&format!("kill -INT {}", child.id()), folder.path()).wait().unwrap().success());
    (child.wait().unwrap().code(), names())
}

#[test]
fn an_interrupted_write_leaves_no_file() {
    // A test run in a shell's background inherits the signal as ignored, and no shell can undo that.
    let is_ignored = start("kill -INT $$", ".".as_ref()).wait().unwrap().success();
    let expected = if is_ignored { (Some(0), vec!["a.txt".into()]) } else { (Some(130), vec![]) };
    assert_eq!(interrupt_a_write(""), expected);
}

#[test]
fn an_ignored_signal_stays_ignored() {
    assert_eq!(interrupt_a_write("trap '' INT;"), (Some(0), vec!["a.txt".into()]));
}
