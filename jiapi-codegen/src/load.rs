//! Finds the files of a spec: on the disk, or in the library that Jiapi carries.

use std::collections::HashMap;
use std::io::{self, ErrorKind};
use std::path::{Component, Path, PathBuf};

use jiapi_library::FILES as LIBRARY;
use jiapi_report::{Format, Sources};
use jiapi_runtime::Diagnostic;
use jiapi_spec::{Compiled, Document, File};

/// A larger file is not a spec that somebody wrote.
const LARGEST: usize = 1 << 20;

/// About the encoding of each file that has been read.
type Warnings = HashMap<PathBuf, Diagnostic>;

/// Reads and compiles a spec. The sources have its files, numbered as its spans are.
pub fn load(path: &Path) -> io::Result<(Sources, Compiled)> {
    let mut warnings = Warnings::new();
    let root = read(path, &mut warnings)?;
    let mut on_disk = |path: &Path| path.is_file().then(|| read(path, &mut warnings));
    let mut compiled = jiapi_spec::compile(root, &mut |from, link| open(from, link, &mut on_disk));
    let (mut sources, mut first) = (Sources::default(), Vec::new());
    for File { document, .. } in &compiled.files.all {
        let file = sources.add(document.path.display().to_string(), &document.text);
        if let Some(mut warning) = warnings.remove(&document.path) {
            warning.span.file = file;
            first.push(warning);
        }
    }
    compiled.diagnostics.splice(..0, first);
    Ok((sources, compiled))
}

fn read(path: &Path, warnings: &mut Warnings) -> io::Result<Document> {
    let mut sources = Sources::default();
    let file = sources.read(path)?;
    warnings.extend(sources.encoding_warning(file).map(|warning| (path.into(), warning)));
    document(path, path.canonicalize().unwrap_or(path.into()), sources.text(file))
}

/// A file of a spec, unless it is too large.
pub fn document(path: &Path, location: PathBuf, text: &str) -> io::Result<Document> {
    if text.len() > LARGEST {
        let problem = format!("cannot read {}: a spec's file can have 1 MiB", path.display());
        return Err(io::Error::new(ErrorKind::FileTooLarge, problem));
    }
    Ok(Document { path: path.into(), location: Some(location), text: text.into() })
}

/// The files of the library.
pub fn library() -> impl Iterator<Item = Document> {
    LIBRARY.iter().map(|(name, text)| Document::in_memory(&format!("library/{name}"), text))
}

/// A link names a file beside the one that has it, or failing that, one of the library. `read` gives
/// the file at a path, if there is one.
pub fn open(
    from: &Document,
    link: &str,
    read: impl FnOnce(&Path) -> Option<io::Result<Document>>,
) -> io::Result<Document> {
    let beside: PathBuf = from
        .path
        .with_file_name("")
        .join(link)
        .components()
        .filter(|part| *part != Component::CurDir)
        .collect();
    if let Some(found) = from.location.as_ref().and_then(|_| read(&beside)) {
        return found;
    }
    let wanted = if from.location.is_some() { Path::new(link) } else { &beside };
    if let Some(shipped) = library().find(|shipped| shipped.path == wanted) {
        return Ok(shipped);
    }
    let mut problem = format!("there is no file {}", beside.display());
    if wanted.starts_with("library") {
        let names: Vec<_> = LIBRARY.iter().map(|(name, _)| *name).collect();
        problem += &format!("; the library has {}", names.join(", "));
    }
    Err(io::Error::new(ErrorKind::NotFound, problem))
}

/// What a build script prints, to be run again when a file of the spec changes, and to have the
/// warnings shown. Cargo hides all else that a script prints, unless it fails.
pub fn cargo_directives(sources: &Sources, compiled: &Compiled) -> String {
    let on_disk = compiled.files.all.iter().filter(|file| file.document.location.is_some());
    let files =
        on_disk.map(|file| format!("cargo::rerun-if-changed={}\n", file.document.path.display()));
    let warnings = compiled.diagnostics.iter().filter(|_| compiled.spec.is_some());
    let show = |warning| format!("cargo::warning={}", sources.render(warning, Format::Short));
    files.chain(warnings.map(show)).collect()
}
