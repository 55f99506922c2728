//! `jiapi runtime`: writes out the crates that a generated checker needs, which the binary carries.

use std::path::{Path, PathBuf};
use std::{fs, io};

use jiapi_codegen::tool::Output;
use jiapi_spec::MARK;

const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/runtime_files.rs"));

/// Where a project keeps them, unless its author says otherwise.
pub const FOLDER: &str = "jiapi";

/// Writes the crates into `folder`, in place of any earlier version. A file of the user's stops it
/// before it has written any.
pub fn write(folder: &Path) -> io::Result<()> {
    let marked = |&(name, text): &(&str, &str)| {
        let comment = if name.ends_with(".toml") { "#" } else { "//" };
        let mark = format!("{comment} {MARK}. `jiapi runtime` replaces this file.");
        Output::new(&folder.join(name), format!("{mark}\n{text}"))
    };
    let outputs: Vec<_> = FILES.iter().map(marked).collect();
    outputs.iter().try_for_each(Output::ensure_ours)?;
    outputs.iter().try_for_each(Output::write)?;
    for sources in ["jiapi-runtime/src", "jiapi-report/src"] {
        remove_stale(&folder.join(sources), &outputs)?;
    }
    Ok(())
}

/// A module of an earlier version could clash with its successor, as `a.rs` does with `a/mod.rs`.
fn remove_stale(folder: &Path, current: &[Output]) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let path = entry.path();
        if entry.file_type()?.is_dir() {
            remove_stale(&path, current)?;
        } else if current.iter().all(|output| output.path != path)
            && path.extension().is_some_and(|extension| extension == "rs")
            && fs::read_to_string(&path).is_ok_and(|text| Output::is_generated(&text))
        {
            fs::remove_file(path)?;
        }
    }
    Ok(())
}

/// The lines of a manifest for the crates in `folder`.
pub fn dependencies(folder: &Path) -> String {
    let line = |name| {
        let path: PathBuf = folder.join(name).components().collect();
        format!("{name} = {{ path = {:?} }}", path.to_string_lossy())
    };
    format!(
        "\n[dependencies]\n{}\n{}  # optional: prints messages with excerpts",
        line("jiapi-runtime"),
        line("jiapi-report")
    )
}

/// Whether the Cargo package that holds `path` names the runtime.
pub fn is_dependency_at(path: &Path) -> bool {
    let manifest = |folder: &Path| fs::read_to_string(folder.join("Cargo.toml")).ok();
    let nearest = path.canonicalize().ok().and_then(|path| path.ancestors().find_map(manifest));
    nearest.is_some_and(|manifest| manifest.contains("jiapi-runtime"))
}
