//! Uses the product as a newcomer would, from an empty folder outside the checkout: first through a
//! git URL, then through the archives that `cargo package` makes, then as the README says.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::{capture, cargo, root, run as run_command};

const LIBRARIES: &[&str] = &[
    "beig-linalg",
    "symtensor",
    "symtensor-formula",
    "symtensor-io",
    "beig-ternary",
    "beig-core",
    "beig-check",
    "beig-global",
    "beig-norm",
    "beig-moments",
    "beig-mri",
    "beig-gen",
    "beig-homotopy",
    "beig-plot",
    "beig-bench",
];
/// Libraries, and crates that each must not depend on.
const NOT_PULLED_IN: [(&str, &[&str]); 2] = [
    ("beig-core", &["symtensor-io", "zip", "serde_json", "clap", "indicatif", "plotters"]),
    ("beig-check", &["beig-core", "beig-global", "beig-ternary"]),
];

enum Source {
    Git(String),
    /// The folder of the unpacked archives.
    Packages(PathBuf),
}

pub fn run() -> Result<()> {
    let folder = tempfile::tempdir()?;
    for (name, source) in [("git", snapshot(folder.path())?), ("packages", unpack(folder.path())?)]
    {
        let home = folder.path().join(format!("from-{name}"));
        fs::create_dir_all(home.join(".cargo"))?;
        fs::write(home.join(".cargo/config.toml"), source.config()?)?;
        for library in LIBRARIES {
            println!("{library}, from {name}");
            use_library(&home, library, &source)?;
        }
        println!("beig, installed from {name}");
        install(&home, &source)?;
    }
    println!("the README's program");
    follow_readme(folder.path())
}

/// Runs the README's program that follows its dependency line, beside a clone of the snapshot.
fn follow_readme(folder: &Path) -> Result<()> {
    let readme = fs::read_to_string(root().join("README.md"))?;
    let readme = &readme[readme.find("```toml").context("the README has no toml block")?..];
    let block = |language: &str| {
        let (_, rest) = readme
            .split_once(&format!("```{language}"))
            .with_context(|| format!("the README has no {language} block"))?;
        anyhow::Ok(rest.split_once("```").context("a block of the README does not end")?.0)
    };
    capture(Command::new("git").args(["clone", "beig.git", "beig"]).current_dir(folder))?;
    let project = folder.join("from-readme");
    fs::create_dir_all(project.join("src"))?;
    let manifest = format!("[package]\nname = 'from-readme'\nedition = '2024'\n{}", block("toml")?);
    fs::write(project.join("Cargo.toml"), manifest)?;
    fs::write(project.join("src/main.rs"), block("rust")?)?;
    let target = root().join("target/consumer");
    run_command(cargo("run --quiet --target-dir").arg(target).current_dir(project))
}

/// A repository that holds the working tree, so that changes are tried before they are committed.
fn snapshot(folder: &Path) -> Result<Source> {
    let repository = folder.join("beig.git");
    capture(Command::new("git").args(["init", "--bare"]).arg(&repository))?;
    for words in [
        "add --all",
        "-c user.name=beig -c user.email=beig@example.invalid -c commit.gpgsign=false commit --message snapshot",
    ] {
        capture(
            Command::new("git")
                .env("GIT_DIR", &repository)
                .env("GIT_WORK_TREE", root())
                .current_dir(root())
                .args(words.split(' ')),
        )?;
    }
    Ok(Source::Git(format!("file://{}", repository.display())))
}

fn unpack(folder: &Path) -> Result<Source> {
    let (target, unpacked) = (folder.join("packaging"), folder.join("unpacked"));
    let package = "package --workspace --exclude xtask --exclude beig-benches --exclude beig-guard --exclude beig-python --no-verify --allow-dirty --target-dir";
    capture(cargo(package).arg(&target))?;
    for name in LIBRARIES.iter().copied().chain(["beig-cli"]) {
        let is_it = |file: &str| {
            file.strip_prefix(name).is_some_and(|rest| {
                rest.starts_with('-') && rest[1..].starts_with(char::is_numeric)
            })
        };
        let mut files = fs::read_dir(target.join("package"))?.flatten();
        let archive = files.find(|file| {
            file.file_name().to_str().is_some_and(|file| is_it(file) && file.ends_with(".crate"))
        });
        fs::create_dir_all(unpacked.join(name))?;
        let mut tar = Command::new("tar");
        tar.args(["--strip-components=1", "-xzf"])
            .arg(archive.with_context(|| format!("{name} was not packaged"))?.path());
        capture(tar.current_dir(unpacked.join(name)))?;
    }
    Ok(Source::Packages(unpacked))
}

impl Source {
    /// Cargo's configuration. Packaged crates depend on each other by version, so it patches
    /// crates.io to point at the unpacked archives.
    fn config(&self) -> Result<String> {
        let mut config =
            format!("[build]\ntarget-dir = '{}'\n", root().join("target/consumer").display());
        if let Self::Packages(folder) = self {
            config.push_str("[patch.crates-io]\n");
            LIBRARIES.iter().try_for_each(|name| {
                writeln!(config, "{name}.path = '{}'", folder.join(name).display())
            })?;
        }
        Ok(config)
    }
}

/// The example that opens a crate's front page, as a program.
fn front_page_example(library: &str) -> Result<String> {
    let source = fs::read_to_string(root().join("crates").join(library).join("src/lib.rs"))?;
    let docs = source.lines().filter_map(|line| line.strip_prefix("//!")).map(str::trim);
    let code = docs.skip_while(|line| *line != "```").skip(1).take_while(|line| *line != "```");
    let body: String =
        code.filter(|line| !line.starts_with("# Ok")).map(|line| format!("{line}\n")).collect();
    ensure!(body.contains("assert"), "{library} has no example on its front page");
    Ok(format!("fn main() -> Result<(), Box<dyn std::error::Error>> {{\n{body}Ok(())\n}}\n"))
}

fn use_library(home: &Path, library: &str, source: &Source) -> Result<()> {
    let project = home.join(format!("uses-{library}"));
    let dependency = match source {
        Source::Git(url) => format!("{{ git = '{url}' }}"),
        Source::Packages(_) => "'*'".into(),
    };
    fs::create_dir_all(project.join("src"))?;
    let manifest = format!(
        "[package]\nname = 'uses-{library}'\nedition = '2024'\n[dependencies]\n{library} = {dependency}\n"
    );
    fs::write(project.join("Cargo.toml"), manifest)?;
    fs::write(project.join("src/main.rs"), front_page_example(library)?)?;
    capture(cargo("run").current_dir(&project))?;
    if let Some((_, too_heavy)) = NOT_PULLED_IN.iter().find(|(name, _)| *name == library) {
        let tree = capture(cargo("tree --prefix none").current_dir(&project))?;
        let unwanted = tree
            .lines()
            .find(|line| line.split(' ').next().is_some_and(|name| too_heavy.contains(&name)));
        ensure!(unwanted.is_none(), "{library} pulls in {unwanted:?}");
    }
    Ok(())
}

fn install(home: &Path, source: &Source) -> Result<()> {
    let mut install =
        cargo("install --quiet --debug --config .cargo/config.toml --root . --target-dir");
    install.arg(root().join("target/consumer")).current_dir(home);
    match source {
        Source::Git(url) => install.args(["--git", url, "beig-cli"]),
        Source::Packages(folder) => install.arg("--path").arg(folder.join("beig-cli")),
    };
    run_command(&mut install)?;
    let beig = |words: &str| {
        capture(Command::new(home.join("bin/beig")).args(words.split(' ')).current_dir(home))
    };
    beig("gen kofidis-regalia --out a.npy")?;
    for command in ["extreme a.npy", "solve a.npy", "all a.npy"] {
        ensure!(
            beig(command)?.contains("0.889322"),
            "`beig {command}` did not find the largest eigenvalue"
        );
    }
    Ok(())
}
