//! Finds the files of a spec: on the disk, or in the library that Jiapi carries.

use std::io::{self, ErrorKind};
use std::path::{Component, Path, PathBuf};

use jiapi_library::FILES as LIBRARY;
use jiapi_report::Sources;
use jiapi_spec::{Compiled, Document};

/// A larger file is not a spec that somebody wrote.
const LARGEST: usize = 1 << 20;

/// Reads and compiles a spec. The sources have its files, numbered as its spans are.
pub fn load(path: &Path) -> io::Result<(Sources, Compiled)> {
    let compiled = jiapi_spec::compile(read(path)?, &mut open);
    let mut sources = Sources::default();
    for file in &compiled.files.all {
        sources.add(file.document.path.display().to_string(), &file.document.text);
    }
    Ok((sources, compiled))
}

fn read(path: &Path) -> io::Result<Document> {
    let mut sources = Sources::default();
    let file = sources.read(path)?;
    if sources.text(file).len() > LARGEST {
        let problem = format!("cannot read {}: a spec's file can have 1 MiB", path.display());
        return Err(io::Error::new(ErrorKind::FileTooLarge, problem));
    }
    let location = path.canonicalize().unwrap_or(path.into());
    Ok(Document { path: path.into(), location: Some(location), text: sources.text(file).into() })
}

/// A link names a file beside the one that has it, or failing that, one of the library.
fn open(from: &Document, link: &str) -> io::Result<Document> {
    let beside: PathBuf = from
        .path
        .with_file_name("")
        .join(link)
        .components()
        .filter(|part| *part != Component::CurDir)
        .collect();
    if from.location.is_some() && beside.is_file() {
        return read(&beside);
    }
    let wanted = if from.location.is_some() { Path::new(link) } else { &beside };
    let shipped = |name: &str| Path::new("library").join(name);
    if let Some((name, text)) = LIBRARY.iter().find(|(name, _)| shipped(name) == wanted) {
        return Ok(Document { path: shipped(name), location: None, text: text.to_string() });
    }
    let mut problem = format!("there is no file {}", beside.display());
    if wanted.starts_with("library") {
        let names: Vec<_> = LIBRARY.iter().map(|(name, _)| *name).collect();
        problem += &format!("; the library has {}", names.join(", "));
    }
    Err(io::Error::new(ErrorKind::NotFound, problem))
}

/// What a build script prints to be run again when a file of the spec changes.
pub fn cargo_directives(compiled: &Compiled) -> String {
    let on_disk = compiled.files.all.iter().filter(|file| file.document.location.is_some());
    on_disk
        .map(|file| format!("cargo::rerun-if-changed={}\n", file.document.path.display()))
        .collect()
}
