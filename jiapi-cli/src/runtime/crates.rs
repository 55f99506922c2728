//! The runtime as crates, on which a project depends by their paths.

use std::path::{Path, PathBuf};
use std::{fs, io};

use jiapi_codegen::tool::Output;

use super::carried::{self, CRATES, LSP, REPORT, RUNTIME};

/// Where a project keeps them, unless its author says otherwise.
pub const FOLDER: &str = "jiapi";

/// `cargo fmt --all` goes into a project's path dependencies.
const RUSTFMT: &str = "disable_all_formatting = true\n";

/// Writes the crates into `folder`, in place of any earlier version. A file of the user's stops it
/// before it has written any.
pub fn write(folder: &Path) -> io::Result<()> {
    let mut outputs = Vec::new();
    for each in CRATES {
        let files = each.files().filter(|(path, _)| !carried::is_licence(path));
        let root = folder.join(each.name);
        outputs.extend(files.map(|(path, text)| carried::marked(&root.join(path), text)));
    }
    carried::write_all(&outputs)?;
    for each in CRATES {
        let root = folder.join(each.name);
        each.write_licences(&root)?;
        carried::write_if_missing(&root.join("rustfmt.toml"), RUSTFMT)?;
        remove_stale(&root.join("src"), &outputs)?;
    }
    Ok(())
}

pub fn are_in(folder: &Path) -> bool {
    carried::is_marked(&folder.join(RUNTIME.name).join("src/lib.rs"))
}

/// Whether the Cargo package that holds `path` names the runtime's crate.
pub fn are_used_at(path: &Path) -> bool {
    let manifest = |folder: &Path| fs::read_to_string(folder.join("Cargo.toml")).ok();
    let nearest = path.canonicalize().ok().and_then(|path| path.ancestors().find_map(manifest));
    nearest.is_some_and(|manifest| manifest.contains(RUNTIME.name))
}

/// A module of an earlier version could clash with its successor, as `a.rs` does with `a/mod.rs`.
fn remove_stale(folder: &Path, current: &[Output]) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let path = entry.path();
        if entry.file_type()?.is_dir() {
            remove_stale(&path, current)?;
            if fs::read_dir(&path)?.next().is_none() {
                fs::remove_dir(path)?;
            }
        } else if current.iter().all(|output| output.path != path)
            && path.extension().is_some_and(|extension| extension == "rs")
            && carried::is_marked(&path)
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
        "\n[dependencies]\n{}\n{}  # optional: prints messages with excerpts\n{}  # optional: a language server",
        line(RUNTIME.name),
        line(REPORT.name),
        line(LSP.name)
    )
}
