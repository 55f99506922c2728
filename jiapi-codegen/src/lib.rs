//! Generates a Rust type checker from a Jiapi spec. A build script needs only [`build`].

#![warn(missing_docs)]

mod checker;
mod file;
mod generator;
mod load;
mod names;
mod output;
mod replace;
mod rules;
mod tidy;
mod tree;
mod values;

use std::path::Path;

use jiapi_report::Format;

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
    build_or_exit(spec.as_ref(), false);
}

/// Like [`build`], for a checker that works bottom-up. Its file's name ends in `_bottom_up.rs`.
pub fn build_bottom_up(spec: impl AsRef<Path>) {
    build_or_exit(spec.as_ref(), true);
}

fn build_or_exit(path: &Path, bottom_up: bool) {
    if let Err(problem) = try_build(path, bottom_up) {
        eprintln!("error: {problem}");
        std::process::exit(1);
    }
}

fn try_build(path: &Path, bottom_up: bool) -> Result<(), Box<dyn std::error::Error>> {
    let out_dir =
        std::env::var_os("OUT_DIR").ok_or("OUT_DIR is not set: call this from a build script")?;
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
    let mut output = jiapi_spec::with_stack_for(spec, |spec| {
        tool::Output::of(&spec, Path::new(&out_dir), false)
    });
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
    pub use crate::file::test_program;
    pub use crate::load::{cargo_directives, load};
    pub use crate::output::Output;
    pub use crate::replace::{replace_file, target_of};
}
