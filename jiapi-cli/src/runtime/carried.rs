//! The files of `jiapi-runtime`, `jiapi-report` and `jiapi-lsp`, which the binary carries.

use std::path::Path;
use std::{fs, io};

use jiapi_codegen::tool::Output;
use jiapi_spec::MARK;

/// The crate that each file belongs to, its path there, and its text.
const FILES: &[(&str, &str, &str)] = include!(concat!(env!("OUT_DIR"), "/runtime_files.rs"));

pub const RUNTIME: Crate = Crate { name: "jiapi-runtime" };
pub const REPORT: Crate = Crate { name: "jiapi-report" };
pub const LSP: Crate = Crate { name: "jiapi-lsp" };
pub const CRATES: [Crate; 3] = [RUNTIME, REPORT, LSP];

#[derive(Clone, Copy)]
pub struct Crate {
    pub name: &'static str,
}

impl Crate {
    /// Its name in Rust.
    pub fn module(self) -> String {
        self.name.replace('-', "_")
    }

    /// The path and the text of each file.
    pub fn files(self) -> impl Iterator<Item = (&'static str, &'static str)> {
        FILES.iter().filter(move |file| file.0 == self.name).map(|&(_, path, text)| (path, text))
    }

    pub fn file(self, path: &str) -> Option<&'static str> {
        self.files().find(|file| file.0 == path).map(|(_, text)| text)
    }

    pub fn write_licences(self, folder: &Path) -> io::Result<()> {
        let mut licences = self.files().filter(|(path, _)| is_licence(path));
        licences.try_for_each(|(path, text)| write_if_missing(&folder.join(path), text))
    }
}

pub fn is_licence(path: &str) -> bool {
    path.starts_with("LICENSE")
}

/// A file of Rust or TOML, under the line that lets it be replaced.
pub fn marked(path: &Path, text: &str) -> Output {
    let comment = if path.extension().is_some_and(|end| end == "toml") { "#" } else { "//" };
    Output::new(path, format!("{comment} {MARK}. `jiapi runtime` replaces this file.\n{text}"))
}

pub fn is_marked(path: &Path) -> bool {
    path.is_file() && fs::read_to_string(path).is_ok_and(|text| Output::is_generated(&text))
}

/// Writes all of these files, or none if one of the user's is in the way.
pub fn write_all(outputs: &[Output]) -> io::Result<()> {
    outputs.iter().try_for_each(Output::ensure_ours)?;
    outputs.iter().try_for_each(Output::write)
}

/// For a file that has no mark, so that one of the user's cannot be told from ours.
pub fn write_if_missing(path: &Path, text: &str) -> io::Result<()> {
    if path.exists() { Ok(()) } else { Output::new(path, text.into()).write() }
}
