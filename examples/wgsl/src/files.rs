//! Shaders in files, and the check of a crate's shaders from its build script.

use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use jiapi_report::{Format, Sources};
use jiapi_runtime::{Diagnostic, Span};

use crate::parser::LARGEST;

/// Checks the shader at `path`, or every `.wgsl` file under that folder, from a build script:
///
/// ```no_run
/// wgsl::build("src/shaders");
/// ```
///
/// Cargo runs the script again when a shader changes, and shows the warnings. If there are errors, or
/// there is no shader, that is printed and the script ends with a failure.
pub fn build(path: impl AsRef<Path>) {
    let path = path.as_ref();
    println!("cargo::rerun-if-changed={}", path.display());
    let problem = match check_all(path) {
        Ok(0) => return,
        Ok(1) => "a shader has errors".into(),
        Ok(count) => format!("{count} shaders have errors"),
        Err(error) => error.to_string(),
    };
    eprintln!("error: {problem}");
    std::process::exit(1);
}

/// Gives the number of shaders that have errors.
fn check_all(path: &Path) -> io::Result<usize> {
    let mut shaders = Vec::new();
    find(path, &mut shaders).map_err(|error| unreadable(path, error))?;
    if shaders.is_empty() {
        return Err(io::Error::other(format!("there is no .wgsl file in {}", path.display())));
    }
    shaders.sort();
    let mut invalid = 0;
    for shader in shaders {
        let mut sources = Sources::default();
        let messages = match read(&mut sources, &shader)? {
            Some(error) => vec![error],
            None => crate::check(sources.text(0)),
        };
        let (errors, warnings): (Vec<_>, Vec<_>) =
            messages.into_iter().partition(Diagnostic::is_error);
        for warning in warnings {
            print!("cargo::warning={}", sources.render(&warning, Format::Short));
        }
        sources.print(&errors, Format::Human);
        invalid += usize::from(!errors.is_empty());
    }
    Ok(invalid)
}

/// Links to folders are not followed, since they can form a cycle.
fn find(path: &Path, shaders: &mut Vec<PathBuf>) -> io::Result<()> {
    if !fs::metadata(path)?.is_dir() {
        shaders.push(path.into());
        return Ok(());
    }
    for entry in fs::read_dir(path)? {
        let (is_folder, path) =
            entry.and_then(|entry| Ok((entry.file_type()?.is_dir(), entry.path())))?;
        if is_folder {
            find(&path, shaders)?;
        } else if path.extension().is_some_and(|extension| extension == "wgsl") {
            shaders.push(path);
        }
    }
    Ok(())
}

fn unreadable(path: &Path, error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot read {}: {error}", path.display()))
}

/// Adds a file to `sources`, or standard input for `-`. The standard allows no encoding but UTF-8, so any
/// other gives an error.
pub(crate) fn read(sources: &mut Sources, path: &Path) -> io::Result<Option<Diagnostic>> {
    let (name, stream): (_, io::Result<Box<dyn Read>>) = match path.to_str() {
        Some("-") => ("<stdin>".into(), Ok(Box::new(io::stdin()))),
        _ => (path.display().to_string(), fs::File::open(path).map(|file| Box::new(file) as _)),
    };
    let mut bytes = Vec::new();
    // One byte more lets the parser say that there are too many.
    let outcome = stream.and_then(|stream| stream.take(LARGEST as u64 + 1).read_to_end(&mut bytes));
    outcome.map_err(|error| unreadable(path, error))?;
    let is_cut = bytes.len() > LARGEST;
    let (text, is_utf8) = match String::from_utf8(bytes) {
        Ok(text) => (text, true),
        Err(error) => (String::from_utf8_lossy(error.as_bytes()).into(), false),
    };
    let has_returns = !is_cut && text.contains('\r');
    let text = if has_returns { text.replace("\r\n", "\n").replace('\r', "\n") } else { text };
    let flaw = (!is_utf8 && !is_cut).then(|| text.find(char::REPLACEMENT_CHARACTER)).flatten();
    let file = sources.add(name, text);
    Ok(flaw.map(|at| {
        let span = Span::new(file, at..at + char::REPLACEMENT_CHARACTER.len_utf8());
        Diagnostic::error("Encoding", span, "this is not UTF-8")
            .with_help("save the shader as UTF-8")
    }))
}
