//! Replaces a file's text in one step, and keeps all else about the file.

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

/// Writes a file whole or not at all. It keeps its mode, and a symbolic link to it stays a link.
pub fn replace_file(path: &Path, text: &str) -> io::Result<()> {
    let path = target_of(path)?;
    let folder = path.parent().unwrap_or(&path);
    fs::create_dir_all(folder)?;
    // Made with `File` rather than by tempfile, a new one has the mode of any other source file.
    let mut draft = tempfile::Builder::new()
        .prefix(".jiapi")
        .make_in(folder, |path| fs::File::create_new(path))?;
    if let Ok(old) = fs::metadata(&path) {
        draft.as_file().set_permissions(old.permissions())?;
    }
    draft.write_all(text.as_bytes())?;
    draft.as_file().sync_all()?;
    draft.persist(&path)?;
    Ok(())
}

/// Where a path really leads, even if nothing is there yet. The system refuses a loop of links.
pub fn target_of(path: &Path) -> io::Result<PathBuf> {
    let path = &std::path::absolute(path)?;
    match (path.canonicalize(), path.parent().zip(path.file_name())) {
        (Err(error), Some((folder, name))) if error.kind() == ErrorKind::NotFound => {
            match fs::read_link(path) {
                Ok(link) => target_of(&folder.join(link)),
                Err(_) => Ok(target_of(folder)?.join(name)),
            }
        }
        (Err(error), None) if error.kind() == ErrorKind::NotFound => Ok(path.into()),
        (target, _) => target,
    }
}
