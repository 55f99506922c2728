//! Packs the runtime's sources into the binary, so that `jiapi test --compiled` needs no checkout.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let runtime = Path::new(env!("CARGO_MANIFEST_DIR")).join("../jiapi-runtime");
    println!("cargo::rerun-if-changed={}", runtime.display());
    let mut files = vec![PathBuf::from("Cargo.toml")];
    for entry in fs::read_dir(runtime.join("src"))? {
        files.push(Path::new("src").join(entry?.file_name()));
    }
    files.sort();
    let entries: String = files
        .iter()
        .map(|file| format!("({file:?}, include_str!({:?})),", runtime.join(file)))
        .collect();
    let out_dir = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default());
    fs::write(out_dir.join("runtime_files.rs"), format!("&[{entries}]"))
}
