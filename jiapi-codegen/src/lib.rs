//! Generates a Rust type checker from a Jiapi spec. A build script needs only [`build`].

#![warn(missing_docs)]

mod arena;
mod checker;
mod file;
mod harness;
mod names;
mod notation;
mod output;
mod rules;
mod syntax;
mod tidy;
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
/// runs the script again when the spec changes, and shows its warnings. If the spec has errors,
/// they are printed and the build script ends with a failure.
pub fn build(spec: impl AsRef<Path>) {
    if let Err(problem) = try_build(spec.as_ref()) {
        eprintln!("error: {problem}");
        std::process::exit(1);
    }
}

fn try_build(path: &Path) -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed={}", path.display());
    let out_dir =
        std::env::var_os("OUT_DIR").ok_or("OUT_DIR is not set: call this from a build script")?;
    let (sources, compiled) = tool::load(path)?;
    let Some(spec) = compiled.spec else {
        sources.print(&compiled.diagnostics, Format::Human);
        return Err(format!("{} has errors", path.display()).into());
    };
    for warning in &compiled.diagnostics {
        print!("cargo::warning={}", sources.render(warning, Format::Short));
    }
    Ok(tool::Output::of(&spec, Path::new(&out_dir)).write()?)
}

/// What the `jiapi` command is built from. It changes with that command, so it is no part of this
/// crate's API.
#[doc(hidden)]
pub mod tool {
    use std::io;
    use std::path::Path;

    use jiapi_report::Sources;
    use jiapi_spec::Compiled;

    pub use crate::file::test_program;
    pub use crate::output::Output;

    /// Reads and compiles a spec, which is file 0 of the sources.
    pub fn load(path: &Path) -> io::Result<(Sources, Compiled)> {
        let mut sources = Sources::default();
        let file = sources.read(path)?;
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let compiled = jiapi_spec::compile(&name, sources.text(file));
        Ok((sources, compiled))
    }
}
