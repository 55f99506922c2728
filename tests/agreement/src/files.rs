//! Finds, writes and loads the files of specs.

use std::fs;
use std::path::{Path, PathBuf};

use jiapi_report::Format;
use jiapi_spec::ir::Spec;

/// The root of the repository.
pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).expect("the crate is in `tests`")
}

/// The spec in a file, or the errors for which `jiapi check` refuses it.
pub fn load(path: &Path) -> Result<Spec, String> {
    let (sources, compiled) = jiapi_codegen::tool::load(path).map_err(|error| error.to_string())?;
    let errors = compiled.diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
    compiled.spec.ok_or_else(|| errors.map(|error| sources.render(error, Format::Short)).collect())
}

/// The specs that we ship, as paths from the root of the repository.
pub fn shipped() -> Vec<PathBuf> {
    ending_in("jiapi")
}

/// Their grammars.
pub fn grammars() -> Vec<PathBuf> {
    ending_in("pest")
}

fn ending_in(wanted: &str) -> Vec<PathBuf> {
    let (mut specs, mut pending) =
        (Vec::new(), vec!["specs".into(), "tests/conformance/specs".into()]);
    while let Some(path) = pending.pop() {
        if let Ok(entries) = fs::read_dir(repository().join::<&PathBuf>(&path)) {
            pending.extend(entries.map(|entry| path.join(entry.unwrap().file_name())));
        } else if path.extension().is_some_and(|extension| extension == wanted) {
            specs.push(path);
        }
    }
    specs.sort();
    specs
}

/// Whether a file is a part of a spec, and so no spec of its own.
pub fn is_part(text: &str) -> bool {
    text.lines().any(|line| line.starts_with("part of "))
}

/// The text of a spec, with these further tests.
pub fn with_tests(text: &str, tests: &str) -> String {
    let code = text.lines().filter_map(|line| line.split("//").next());
    let dividers: usize = code.map(|line| line.matches("%%").count()).sum();
    format!("{text}\n{}{tests}", "%%\n".repeat(4_usize.saturating_sub(dividers)))
}

/// Writes a file, unless it is current: Cargo then has nothing to rebuild.
pub fn write(path: &Path, text: &str) {
    if !fs::read(path).is_ok_and(|old| old == text.as_bytes()) {
        fs::create_dir_all(path.parent().expect("a file is in a folder")).unwrap();
        fs::write(path, text).unwrap();
    }
}
