//! `jiapi runtime`: writes out what a generated checker needs, as crates or as modules.

mod bundle;
mod carried;
pub mod crates;
pub mod dependencies;
mod let_chains;
pub mod modules;

use std::io;
use std::path::{Path, PathBuf};

use crate::manifest::Manifest;
use crate::say;

/// Writes the runtime in the form that is asked for, or else in the one that is there.
pub fn write(output: Option<&Path>, as_modules: bool) -> io::Result<()> {
    let found = match output {
        Some(folder) if as_modules || modules::are_in(folder) => vec![folder.into()],
        Some(_) => Vec::new(),
        None if as_modules => vec![modules::usual_folder()?],
        None => modules_of_project(),
    };
    for folder in &found {
        modules::write(folder)?;
        if let Some(advice) = modules::advice(folder)? {
            say(&advice);
        }
    }
    let folder = output.unwrap_or(Path::new(crates::FOLDER));
    if found.is_empty() || !as_modules && crates::are_in(folder) {
        crates::write(folder)?;
        if found.is_empty() && !crates::are_used_at(folder) {
            say(&format!("Add to Cargo.toml:\n{}", crates::dependencies(folder)));
        }
    }
    Ok(())
}

/// The folders that have the modules, in the current package and in the members that it lists.
fn modules_of_project() -> Vec<PathBuf> {
    let mut folders = vec![PathBuf::from("src")];
    if let Ok(Some(nearest)) = Manifest::nearest(Path::new(".")) {
        let members = nearest.members();
        folders = members.iter().chain([&nearest]).flat_map(Manifest::source_folders).collect();
    }
    folders.retain(|folder| modules::are_in(folder));
    folders.sort();
    folders.dedup();
    folders
}

/// Whether the Cargo package that holds `path` has the runtime, in either form.
pub fn is_available_at(path: &Path) -> bool {
    let has_modules = |manifest: Manifest| {
        let around = path.canonicalize().unwrap_or_default();
        let around = around.ancestors().take_while(|folder| folder.starts_with(&manifest.folder));
        around.map(PathBuf::from).chain(manifest.source_folders()).any(|it| modules::are_in(&it))
    };
    crates::are_used_at(path) || Manifest::nearest(path).ok().flatten().is_some_and(has_modules)
}
