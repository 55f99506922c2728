//! The runtime as modules of the user's own crate, which can then be packaged.

use std::path::{Path, PathBuf};
use std::{fs, io};

use toml_edit::{DocumentMut, Item};

use super::bundle::{Reach, bundle};
use super::carried::{self, CRATES, Crate, LSP, REPORT, RUNTIME};
use super::dependencies;
use crate::manifest::{FILE, Manifest};

fn file(folder: &Path, of: Crate) -> PathBuf {
    folder.join(of.module()).join("mod.rs")
}

pub fn are_in(folder: &Path) -> bool {
    carried::is_marked(&file(folder, RUNTIME))
}

/// Where the current package has the modules, or else its root.
pub fn usual_folder() -> io::Result<PathBuf> {
    let Some(manifest) = Manifest::nearest(Path::new("."))? else { return Ok("src".into()) };
    if manifest.get(&["package"]).is_none() {
        let problem = "this is a workspace; run this in the package that has the checker";
        return Err(io::Error::other(problem));
    }
    let mut folders = manifest.source_folders();
    let has_root = |folder: &PathBuf| root_in(folder).is_some();
    let chosen = folders.iter().position(|folder| are_in(folder));
    Ok(folders.swap_remove(chosen.or(folders.iter().position(has_root)).unwrap_or(0)))
}

/// Writes the modules into `folder`, in place of any earlier version.
pub fn write(folder: &Path) -> io::Result<()> {
    let reach = reach(package_at(folder).as_ref());
    let module = |each: Crate| {
        let text = bundle(&each.module(), &|path| each.file(&format!("src/{path}")), reach);
        carried::marked(&file(folder, each), &text)
    };
    carried::write_all(&CRATES.map(module))?;
    CRATES.iter().try_for_each(|each| each.write_licences(&folder.join(each.module())))
}

fn package_at(folder: &Path) -> Option<Manifest> {
    let folder = std::path::absolute(folder).ok()?;
    Manifest::nearest(folder.ancestors().find(|folder| folder.exists())?).ok()?
}

fn reach(package: Option<&Manifest>) -> Reach {
    match package.and_then(|manifest| manifest.get(&["lib", "proc-macro"])?.as_bool()) {
        Some(true) => Reach::Crate,
        _ => Reach::Public,
    }
}

/// What the package has yet to do about the modules in `folder`, if anything.
pub fn advice(folder: &Path) -> io::Result<Option<String>> {
    let package = package_at(folder);
    let toml = package.as_ref().map(|manifest| manifest.toml.clone()).unwrap_or_default();
    let manifest = shown(&package.as_ref().map_or(Path::new(""), |it| &it.folder).join(FILE));
    let mut steps = Vec::new();

    let is_used = |name: &&str| toml.get("dependencies").and_then(|all| all.get(name)).is_some();
    let paths: Vec<_> = CRATES.iter().map(|each| each.name).filter(is_used).collect();
    if !paths.is_empty() {
        steps.push(format!("Remove {} from {manifest}.", paths.join(" and ")));
    }
    let is_new = !is_declared(folder, RUNTIME)?;
    let mut wanted = vec![RUNTIME];
    wanted.extend((is_new || is_declared(folder, REPORT)?).then_some(REPORT));
    wanted.extend(is_declared(folder, LSP)?.then_some(LSP));
    let missing = missing_from(&toml, &wanted);
    if !missing.is_empty() {
        steps.push(format!("Add to {manifest}:\n\n{}", missing.to_string().trim()));
    }
    if is_new {
        steps.push(declarations(folder, reach(package.as_ref())));
    }
    Ok((!steps.is_empty()).then(|| steps.join("\n\n")))
}

/// The `mod` lines, and where they go.
fn declarations(folder: &Path, reach: Reach) -> String {
    let root = root_in(folder);
    let word = match (&root, reach) {
        (Some(root), Reach::Public) if root.ends_with("lib.rs") => "pub mod",
        _ => "mod",
    };
    format!(
        "Add to {}:\n\n{word} {}; // optional: prints messages with excerpts\n{word} {};",
        root.as_deref().map_or("your crate's root".into(), shown),
        REPORT.module(),
        RUNTIME.module()
    )
}

fn root_in(folder: &Path) -> Option<PathBuf> {
    ["lib.rs", "main.rs"].map(|file| folder.join(file)).into_iter().find(|root| root.exists())
}

/// The path from the current folder, if it is inside that.
fn shown(path: &Path) -> String {
    let here = Path::new(".").canonicalize().unwrap_or_default();
    path.strip_prefix(here).unwrap_or(path).display().to_string()
}

/// The dependencies that these modules need and `manifest` lacks.
fn missing_from(manifest: &DocumentMut, wanted: &[Crate]) -> DocumentMut {
    let mut missing = DocumentMut::new();
    for &each in wanted {
        for mut dependency in dependencies::of(each).into_iter().filter(|it| !it.is_in(manifest)) {
            if dependency.is_in(&missing) {
                continue;
            }
            if let (true, Item::Value(value)) = (each.name != RUNTIME.name, &mut dependency.entry) {
                value.decor_mut().set_suffix(format!("  # for {}", each.module()));
            }
            dependency.add_to(&mut missing);
        }
    }
    missing
}

/// Whether a file in `folder` has the `mod` line.
fn is_declared(folder: &Path, module: Crate) -> io::Result<bool> {
    let line = format!("mod {};", module.module());
    let paths = fs::read_dir(folder)?.flatten().map(|entry| entry.path());
    let mut sources =
        paths.filter(|path| path.is_file() && path.extension() == Some("rs".as_ref()));
    Ok(sources.any(|path| fs::read_to_string(path).is_ok_and(|text| text.contains(&line))))
}
