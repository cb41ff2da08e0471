//! Runs the numerical crates' tests on an emulated AArch64 processor, and so on the NEON kernels.

use std::process::Command;

use anyhow::{Result, ensure};

use crate::{capture, cargo, root, run as run_command};

const TARGET: &str = "aarch64-unknown-linux-gnu";
const LINKER: &str = "aarch64-linux-gnu-gcc";
const EMULATOR: &str = "qemu-aarch64";
/// Where Debian keeps the target's C library.
const SYSTEM_ROOT: &str = "/usr/aarch64-linux-gnu";
/// The crates that hold SIMD code, and the solvers on top of them.
const CRATES: [&str; 4] = ["beig-linalg", "symtensor", "beig-ternary", "beig-core"];
/// Emulated arithmetic is dozens of times slower, so each property gets few cases.
const PROPERTY_CASES: &str = "16";

/// `filters` go to the test programs, as after `cargo test --`.
pub fn run(filters: &[&str]) -> Result<()> {
    let is_installed = |program| Command::new(program).arg("--version").output().is_ok();
    let mut rustc = Command::new("rustc");
    rustc.args(["--print", "target-libdir", "--target", TARGET]).current_dir(root());
    let has_target = std::path::Path::new(capture(&mut rustc)?.trim()).is_dir();
    let needs = [
        (has_target, format!("Rust's target: rustup target add {TARGET}")),
        (is_installed(LINKER), format!("{LINKER}: apt-get install gcc-aarch64-linux-gnu")),
        (is_installed(EMULATOR), format!("{EMULATOR}: apt-get install qemu-user")),
    ];
    let missing: Vec<_> = needs.into_iter().filter(|need| !need.0).map(|need| need.1).collect();
    ensure!(
        missing.is_empty(),
        "no test was run, since these are not installed:\n  {}",
        missing.join("\n  ")
    );

    let setting = |name| format!("CARGO_TARGET_{}_{name}", TARGET.to_uppercase().replace('-', "_"));
    let mut test = cargo("test --tests --no-fail-fast --target");
    test.arg(TARGET)
        .args(CRATES.iter().flat_map(|name| ["--package", name]))
        .arg("--")
        .args(filters);
    test.env(setting("LINKER"), LINKER)
        .env(setting("RUNNER"), format!("{EMULATOR} -L {SYSTEM_ROOT}"));
    run_command(test.env("PROPTEST_CASES", PROPERTY_CASES))
}
