//! Packs the runtime's sources into the binary, so that `jiapi test --compiled` needs no checkout.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let runtime = Path::new(env!("CARGO_MANIFEST_DIR")).join("../jiapi-runtime");
    println!("cargo::rerun-if-changed={}", runtime.display());
    let mut files = vec![PathBuf::from("Cargo.toml")];
    let mut folders = vec![PathBuf::from("src")];
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(runtime.join(&folder))? {
            let path = folder.join(entry?.file_name());
            if runtime.join(&path).is_dir() { folders.push(path) } else { files.push(path) }
        }
    }
    files.sort();
    let entries: String = files
        .iter()
        .map(|file| format!("({file:?}, include_str!({:?})),", runtime.join(file)))
        .collect();
    let out_dir = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default());
    fs::write(out_dir.join("runtime_files.rs"), format!("&[{entries}]"))
}
