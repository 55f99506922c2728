//! Packs the library of specs into the crate, so that `include` needs no checkout.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let library = Path::new(env!("CARGO_MANIFEST_DIR")).join("../specs/library");
    println!("cargo::rerun-if-changed={}", library.display());
    let mut entries = Vec::new();
    for file in fs::read_dir(library)? {
        let file = file?;
        if file.path().extension().is_some_and(|extension| extension == "jiapi") {
            entries.push(format!("({:?}, include_str!({:?})),", file.file_name(), file.path()));
        }
    }
    entries.sort();
    let out_dir = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default());
    fs::write(out_dir.join("library.rs"), format!("&[{}]", entries.concat()))
}
