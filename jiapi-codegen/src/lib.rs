//! Generates a Rust type checker from a Jiapi spec. A build script needs only [`build`], or
//! [`Family`] for several specs that share a tree.

#![warn(missing_docs)]

mod checker;
mod family;
mod file;
mod generator;
mod load;
mod names;
mod output;
mod print;
mod replace;
mod rules;
mod tree;
mod values;

use std::path::{Path, PathBuf};

use jiapi_report::Format;
use jiapi_spec::ir::Spec;

pub use crate::family::Family;

/// Generates the checker of `spec` into Cargo's `OUT_DIR`, from a build script:
///
/// ```no_run
/// jiapi_codegen::build("src/tiny.jiapi");
/// ```
///
/// The crate takes it in with `mod tiny { include!(concat!(env!("OUT_DIR"), "/tiny.rs")); }`. Cargo
/// runs the script again when a file of the spec changes, and shows its warnings. If the spec has errors,
/// they are printed and the build script ends with a failure.
pub fn build(spec: impl AsRef<Path>) {
    or_exit(try_build(spec.as_ref(), false));
}

/// Like [`build`], for a checker that works bottom-up. Its file's name ends in `_bottom_up.rs`.
pub fn build_bottom_up(spec: impl AsRef<Path>) {
    or_exit(try_build(spec.as_ref(), true));
}

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

fn or_exit(outcome: Outcome<()>) {
    if let Err(problem) = outcome {
        eprintln!("error: {problem}");
        std::process::exit(1);
    }
}

fn out_dir() -> Outcome<PathBuf> {
    Ok(std::env::var_os("OUT_DIR")
        .ok_or("OUT_DIR is not set: call this from a build script")?
        .into())
}

/// Compiles a spec, and tells Cargo of its files and its warnings.
fn load_for_cargo(path: &Path, bottom_up: bool) -> Outcome<Spec> {
    let (sources, mut compiled) = tool::load(path)?;
    if let Some(spec) = compiled.spec.as_ref().filter(|_| bottom_up) {
        let mut derived = jiapi_spec::compile_bottom_up(spec);
        compiled.diagnostics.retain(|warning| warning.code == "Encoding");
        derived.diagnostics.splice(..0, compiled.diagnostics);
        compiled = derived;
    }
    print!("{}", tool::cargo_directives(&sources, &compiled));
    let Some(spec) = compiled.spec else {
        sources.print(&compiled.diagnostics, Format::Human);
        return Err(format!("{} has errors", path.display()).into());
    };
    Ok(spec)
}

fn try_build(path: &Path, bottom_up: bool) -> Outcome<()> {
    let (folder, spec) = (out_dir()?, load_for_cargo(path, bottom_up)?);
    let mut output =
        jiapi_spec::with_stack_for(spec, |spec| tool::Output::of(&spec, &folder, false));
    if bottom_up {
        let stem = output.path.file_stem().unwrap_or_default().to_string_lossy();
        output.path = output.path.with_file_name(format!("{stem}_bottom_up.rs"));
    }
    Ok(output.write()?)
}

/// What the `jiapi` command is built from. It changes with that command, so it is no part of this
/// crate's API.
#[doc(hidden)]
pub mod tool {
    pub use crate::family::family_output;
    pub use crate::file::{checking_program, test_program};
    pub use crate::load::{cargo_directives, document, library, load, open};
    pub use crate::output::Output;
    pub use crate::replace::{replace_file, target_of};
}
