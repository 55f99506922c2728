//! The commands, as a user calls them.

mod adopting;
mod cargo_settings;
mod docs;
mod explaining;
mod families;
mod generated_code;
mod generating;
mod grammars;
mod highlighting;
mod input;
mod json_output;
mod json_trees;
mod links;
mod memory;
mod packaging;
mod pages;
mod parts;
mod profiling;
mod released;
mod serving;
mod spec_editing;
mod testing;
mod trapping;
mod verifying;
mod workspaces;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const TINY: &str = include_str!("../../../specs/tiny.jiapi");

struct Outcome {
    code: i32,
    out: String,
    err: String,
}

fn jiapi(folder: &Path, args: &[&str]) -> Outcome {
    let mut command = Command::new(env!("CARGO_BIN_EXE_jiapi"));
    outcome(command.args(args).current_dir(folder).env("JIAPI_CACHE", env!("CARGO_TARGET_TMPDIR")))
}

fn outcome(command: &mut Command) -> Outcome {
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Outcome {
        code: output.status.code().unwrap(),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

/// Runs Cargo with `jiapi` on the path.
fn cargo(project: &Path, args: &[&str]) -> Outcome {
    let here = Path::new(env!("CARGO_BIN_EXE_jiapi")).with_file_name("");
    let path = std::env::var_os("PATH").unwrap();
    let path = std::env::join_paths([here].into_iter().chain(std::env::split_paths(&path)));
    outcome(cargo_in(project).args(args).env("PATH", path.unwrap()))
}

fn cargo_without_jiapi(project: &Path, args: &[&str]) -> Outcome {
    outcome(cargo_in(project).args(args))
}

/// It builds where the next run finds its work again.
fn cargo_in(project: &Path) -> Command {
    let mut command = Command::new(env!("CARGO"));
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join("projects");
    command.current_dir(project).env("CARGO_TARGET_DIR", target);
    command
}

fn folder_with(name: &str, spec: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), spec).unwrap();
    folder
}

fn edit(path: &Path, old: &str, new: &str) {
    let text = fs::read_to_string(path).unwrap();
    assert!(text.contains(old), "{old}");
    fs::write(path, text.replace(old, new)).unwrap();
}

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// The specs that we ship.
fn shipped() -> Vec<PathBuf> {
    let folders = [
        "specs",
        "specs/library",
        "examples/lalrpop/src",
        "examples/tree-sitter/src",
        "jiapi-cli/template",
    ];
    folders.into_iter().flat_map(specs_in).collect()
}

fn specs_in(folder: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(root().join(folder)).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|extension| extension == "jiapi")).collect()
}
