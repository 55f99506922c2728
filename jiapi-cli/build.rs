//! Packs the crates that a generated checker needs into the binary, which then needs no checkout.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let crates = [
        ("jiapi-runtime", jiapi_runtime::FOLDER),
        ("jiapi-report", jiapi_report::FOLDER),
        ("jiapi-lsp", jiapi_lsp::FOLDER),
    ];
    let mut entries = Vec::new();
    for (name, folder) in crates.map(|(name, folder)| (name, Path::new(folder))) {
        println!("cargo::rerun-if-changed={}", folder.display());
        // In a packaged crate, Cargo has taken the paths out of the manifest.
        let original = Some(folder.join("Cargo.toml.orig")).filter(|path| path.exists());
        let manifest = original.unwrap_or(folder.join("Cargo.toml"));
        let mut pending = vec![("Cargo.toml".to_string(), manifest)];
        pending.extend(
            ["LICENSE-APACHE", "LICENSE-MIT", "src"].map(|it| (it.into(), folder.join(it))),
        );
        while let Some((file, path)) = pending.pop() {
            if path.is_file() {
                entries.push(format!("({name:?}, {file:?}, include_str!({path:?})),"));
                continue;
            }
            for entry in fs::read_dir(path)? {
                let entry = entry?;
                pending.push((format!("{file}/{}", entry.file_name().display()), entry.path()));
            }
        }
    }
    entries.sort();
    let out_dir = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default());
    fs::write(out_dir.join("runtime_files.rs"), format!("&[{}]", entries.concat()))
}
