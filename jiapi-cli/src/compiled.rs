//! `jiapi test --compiled`: builds a spec's checker with Cargo, and runs its tests or programs.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::{env, fs};

use jiapi_spec::ir::{Feature, Spec};
use serde_json::Value;

use crate::runtime::crates;
use crate::runtime::dependencies::PEST;
use crate::say;

const MANIFEST: &str = r#"
[package]
name = "spec-tests"
edition = "2024"

[dependencies]
jiapi-runtime = { path = "jiapi/jiapi-runtime", features = FEATURES }
PEST

[profile.dev]
debug = false
incremental = false

[workspace]
exclude = ["jiapi"]
"#;

/// Builds a program from the `source` that `spec` has given, and has `run` tell whether it passes.
pub fn run(
    spec: &Spec,
    source: &str,
    needs_pest: bool,
    run: impl FnOnce(&Path) -> io::Result<bool>,
) -> io::Result<bool> {
    // One project is kept and reused, so that the runtime is compiled once.
    let project = cache()?.join(concat!("tests-", env!("CARGO_PKG_VERSION")));
    let lock = prepare(&project, spec, source, needs_pest).map_err(|error| {
        let help = "set JIAPI_CACHE to a folder that can be written";
        io::Error::new(
            error.kind(),
            format!("cannot build in {}: {error}; {help}", project.display()),
        )
    })?;
    if !cargo(&project, &["fetch", "--offline"])?.status.success() {
        let fetch = cargo(&project, &["fetch"])?;
        if !fetch.status.success() {
            let why = String::from_utf8_lossy(&fetch.stderr);
            return Err(io::Error::other(format!(
                "Cargo cannot fetch the runtime's dependencies:\n{why}"
            )));
        }
    }
    let Some(program) = build(&project)? else {
        let has_rust = !spec.header.rust.is_empty() || spec.has_rust();
        let cause = if has_rust {
            "look at the spec's `use` lines and its Rust"
        } else {
            "this is a bug in jiapi"
        };
        say(&format!("error: {} does not compile: {cause}", project.join("src/main.rs").display()));
        return Ok(false);
    };
    let passed = run(&program).map_err(|error| {
        io::Error::new(error.kind(), format!("cannot run {}: {error}", program.display()))
    })?;
    drop(lock);
    Ok(passed)
}

/// The program that Cargo has built, unless rustc finds errors in the generated code.
fn build(project: &Path) -> io::Result<Option<PathBuf>> {
    // The tests run here, whichever target the user's own builds are for.
    let args = ["build", "--offline", "--quiet", "--target=host-tuple", "--message-format=json"];
    let build = cargo(project, &args)?;
    let (mut program, mut is_faulty) = (None, false);
    for line in String::from_utf8_lossy(&build.stdout).lines() {
        let Ok(event) = serde_json::from_str::<Value>(line) else { continue };
        if let Some(message) = event["message"]["rendered"].as_str() {
            say(message.strip_suffix('\n').unwrap_or(message));
        }
        if event["target"]["name"] == "spec-tests" {
            is_faulty |= event["message"]["level"] == "error";
            program = event["executable"].as_str().map(PathBuf::from).or(program);
        }
    }
    match program {
        Some(program) if build.status.success() => Ok(Some(program)),
        _ if is_faulty => Ok(None),
        _ => Err(io::Error::other(format!(
            "Cargo cannot build the runtime in {}; look at its settings:\n{}",
            project.display(),
            String::from_utf8_lossy(&build.stderr).trim_end()
        ))),
    }
}

fn cache() -> io::Result<PathBuf> {
    let folder = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let shared = || {
        folder("XDG_CACHE_HOME")
            .or(folder("LOCALAPPDATA"))
            .or(env::home_dir().map(|home| home.join(".cache")))
    };
    let cache = folder("JIAPI_CACHE").or_else(|| Some(shared()?.join("jiapi")));
    std::path::absolute(
        cache.ok_or(io::Error::other("there is no home folder to build in; set JIAPI_CACHE"))?,
    )
}

/// Writes the project, and gives the lock that keeps other runs out of it.
fn prepare(project: &Path, spec: &Spec, source: &str, needs_pest: bool) -> io::Result<fs::File> {
    fs::create_dir_all(project)?;
    let lock = fs::File::create(project.join("lock"))?;
    lock.lock()?;
    let features = Vec::from_iter(spec.features(&|_| true).into_iter().map(Feature::name));
    let manifest = MANIFEST.replace("FEATURES", &format!("{features:?}"));
    update(
        &project.join("Cargo.toml"),
        &manifest.replace("PEST", if needs_pest { PEST } else { "" }),
    )?;
    crates::write(&project.join(crates::FOLDER))?;
    update(&project.join("src/main.rs"), source)?;
    Ok(lock)
}

/// Leaves a file that is current alone, so that Cargo does not rebuild it.
fn update(path: &Path, text: &str) -> io::Result<()> {
    if fs::read(path).is_ok_and(|old| old == text.as_bytes()) {
        return Ok(());
    }
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    fs::write(path, text)
}

fn cargo(project: &Path, args: &[&str]) -> io::Result<Output> {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    // In a folder that it shared with another cache, Cargo could take that one's tests for these.
    cargo.env("CARGO_TARGET_DIR", "target").env("CARGO_BUILD_BUILD_DIR", "target");
    cargo.args(args).current_dir(project).output().map_err(|error| match error.kind() {
        ErrorKind::NotFound => io::Error::new(
            error.kind(),
            "compiling the tests needs Cargo, which is not on the PATH",
        ),
        _ => error,
    })
}
