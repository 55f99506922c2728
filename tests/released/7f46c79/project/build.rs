//! Has `jiapi` bring the checker up to date. Without `jiapi`, the last one is built.

use std::fs;
use std::process::{Command, ExitCode};

const SPEC: &str = "language.jiapi";

fn main() -> ExitCode {
    println!("cargo::rerun-if-changed={SPEC}");
    let changed = |path| fs::metadata(path).and_then(|file| file.modified()).ok();
    let arguments = ["gen", SPEC, "-o", "src", "--tests", "--cargo"];
    match Command::new("jiapi").args(arguments).status() {
        Ok(status) if !status.success() => return ExitCode::FAILURE,
        Err(error) if changed(SPEC) > changed("src/checker.rs") => {
            println!("cargo::rerun-if-env-changed=PATH");
            println!("cargo::warning=src/checker.rs may be stale, as `jiapi` cannot run: {error}");
        }
        _ => {}
    }
    ExitCode::SUCCESS
}
