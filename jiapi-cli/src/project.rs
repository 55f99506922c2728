//! `jiapi new`: a small compiler to start from.

use std::path::Path;
use std::{fs, io};

use jiapi_codegen::tool::{Output, load};

use crate::runtime;

/// `PACKAGE` in these stands for the project's name.
const TEMPLATE: [(&str, &str); 9] = [
    // Cargo would leave a folder with a manifest out of this crate's package.
    ("Cargo.toml", include_str!("../template/manifest.toml")),
    (".gitignore", "/target\n"),
    ("README.md", include_str!("../template/README.md")),
    ("build.rs", include_str!("../template/build.rs")),
    (SPEC, include_str!("../template/language.jiapi")),
    ("sample.txt", include_str!("../template/sample.txt")),
    ("src/grammar.pest", include_str!("../template/src/grammar.pest")),
    ("src/main.rs", include_str!("../template/src/main.rs")),
    ("src/parser.rs", include_str!("../template/src/parser.rs")),
];

const SPEC: &str = "language.jiapi";

/// Cargo has folders of these names, or the project such dependencies.
const TAKEN: [&str; 7] =
    ["build", "deps", "examples", "incremental", "pest", "jiapi-runtime", "jiapi-report"];

/// Makes the project, whole or not at all, in a `folder` that does not exist yet.
pub fn create(folder: &Path) -> io::Result<()> {
    try_create(folder).map_err(|error| {
        io::Error::new(error.kind(), format!("cannot create {}: {error}", folder.display()))
    })
}

fn try_create(folder: &Path) -> io::Result<()> {
    if folder.symlink_metadata().is_ok() {
        return Err(io::Error::new(io::ErrorKind::AlreadyExists, "it exists; choose a new name"));
    }
    let name = package_name(folder)?;
    let parent = std::path::absolute(folder)?.with_file_name("");
    fs::create_dir_all(&parent)?;
    let scratch = tempfile::Builder::new().prefix(".jiapi").tempdir_in(parent)?;
    let draft = scratch.path().join("project");
    fs::create_dir_all(draft.join("src"))?;
    for (file, text) in TEMPLATE {
        fs::write(draft.join(file), text.replace("PACKAGE", &name))?;
    }
    runtime::write(&draft.join(runtime::FOLDER))?;
    let spec = load(&draft.join(SPEC))?.1.spec.expect("the template's spec has no errors");
    Output::of(&spec, &draft.join("src"), true).write()?;
    fs::rename(draft, folder)
}

/// The folder's name, with a dash for whatever Cargo does not allow.
fn package_name(folder: &Path) -> io::Result<String> {
    let name = folder.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let words = name.split(|c: char| !c.is_alphabetic() && !c.is_ascii_digit() && c != '_');
    let name = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("-");
    if !name.starts_with(char::is_alphabetic) {
        Err(io::Error::other("the name of a Cargo package starts with a letter"))
    } else if TAKEN.contains(&&name[..]) {
        Err(io::Error::other(format!("Cargo cannot build a project that is called `{name}`")))
    } else {
        Ok(name)
    }
}
