//! `jiapi new`: a small compiler to start from.

use std::path::{Path, PathBuf};
use std::{fs, io};

use jiapi_codegen::tool::{Output, load, target_of};
use toml_edit::DocumentMut;

use crate::workspace::Workspace;
use crate::{manifest, runtime};

/// Under its own name, it would have Cargo leave the template out of this crate's package.
const MANIFEST: &str = include_str!("../template/manifest.toml");

/// `PACKAGE` in these stands for the project's name.
const TEMPLATE: [(&str, &str); 11] = [
    (".gitignore", "/target\n"),
    (".vscode/settings.json", include_str!("../template/vscode.json")),
    ("README.md", include_str!("../template/README.md")),
    ("build.rs", include_str!("../template/build.rs")),
    (SPEC, include_str!("../template/language.jiapi")),
    ("language.pest", include_str!("../template/language.pest")),
    ("programs/names.txt", include_str!("../template/programs/names.txt")),
    ("programs/types.txt", include_str!("../template/programs/types.txt")),
    ("samples/interest.txt", include_str!("../template/samples/interest.txt")),
    ("samples/mistake.txt", include_str!("../template/samples/mistake.txt")),
    ("src/main.rs", include_str!("../template/src/main.rs")),
];

const SPEC: &str = "language.jiapi";

/// Cargo has folders of these names, or the project such a dependency.
const TAKEN: [&str; 5] = ["build", "deps", "examples", "incremental", "pest"];

/// Makes the project, whole or not at all, in a `folder` that does not exist yet. Gives the manifest
/// of the workspace, if the project had to be added to one.
pub fn create(folder: &Path) -> io::Result<Option<PathBuf>> {
    try_create(folder).map_err(|error| {
        io::Error::new(error.kind(), format!("cannot create {}: {error}", folder.display()))
    })
}

fn try_create(folder: &Path) -> io::Result<Option<PathBuf>> {
    if folder.symlink_metadata().is_ok() {
        return Err(io::Error::new(io::ErrorKind::AlreadyExists, "it exists; choose a new name"));
    }
    let name = package_name(folder)?;
    let folder = &target_of(folder)?;
    let workspace = Workspace::around(folder)?;
    let mut manifest: DocumentMut = MANIFEST.parse().expect("the template's manifest is TOML");
    manifest["package"]["name"] = toml_edit::value(&name);
    runtime::dependencies::add_all_to(&mut manifest);
    if let Some(workspace) = &workspace {
        workspace.ensure_unused(&name)?;
        workspace.hand_down(&mut manifest);
    }

    let parent = folder.with_file_name("");
    fs::create_dir_all(&parent)?;
    let scratch = tempfile::Builder::new().prefix(".jiapi").tempdir_in(parent)?;
    let draft = scratch.path().join("project");
    fill(&draft, &name, &manifest)?;
    fs::rename(&draft, folder)?;
    let Some(workspace) = workspace else { return Ok(None) };
    match workspace.enrol() {
        Ok(is_added) => Ok(is_added.then(|| workspace.manifest_path())),
        Err(error) => fs::rename(folder, draft).and(Err(error)),
    }
}

fn fill(folder: &Path, name: &str, manifest: &DocumentMut) -> io::Result<()> {
    let sources = folder.join("src");
    fs::create_dir_all(&sources)?;
    fs::write(folder.join(manifest::FILE), manifest.to_string())?;
    for (file, text) in TEMPLATE {
        fs::create_dir_all(folder.join(file).with_file_name(""))?;
        fs::write(folder.join(file), text.replace("PACKAGE", name))?;
    }
    runtime::modules::write(&sources)?;
    let spec = load(&folder.join(SPEC))?.1.spec.expect("the template's spec has no errors");
    jiapi_spec::with_stack_for(spec, |spec| Output::of(&spec, &sources, true)).write()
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
