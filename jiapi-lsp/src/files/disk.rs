//! Finds and reads files, and notices that they change. Not every editor says so.

use std::collections::hash_map::DefaultHasher;
use std::hash::{Hash, Hasher};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{env, fs, io};

use jiapi_report::Sources;

/// A file that is younger can change again and keep its time.
const TICK: Duration = Duration::from_secs(2);

/// What tells that a file is as it was when it was read.
#[derive(Clone, Copy, PartialEq)]
pub struct Stamp(SystemTime, u64);

/// `None` if there is no such file, or it is too young to tell.
pub fn stamp(path: &Path) -> Option<Stamp> {
    let file = fs::metadata(path).ok()?;
    let time = file.modified().ok().filter(|time| !time.elapsed().is_ok_and(|age| age < TICK))?;
    Some(Stamp(time, file.len()))
}

/// Only a plain file is read: a pipe could keep the server waiting.
pub fn read(path: &Path) -> io::Result<String> {
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is no plain file"));
    }
    let mut sources = Sources::default();
    sources.read(path).map(|file| sources.text(file).into())
}

/// The files under `root` with one of the `extensions`, in order. It passes over hidden folders, those
/// of Cargo and npm, and links to folders, which can form a cycle.
pub fn find(root: &Path, extensions: &[String]) -> Vec<PathBuf> {
    let (mut found, mut folders) = (Vec::new(), vec![root.to_path_buf()]);
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            let (path, name) = (entry.path(), entry.file_name());
            if name.as_encoded_bytes().starts_with(b".") {
                continue;
            } else if !entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                found.extend(has_extension(&path, extensions).then_some(path));
            } else if name != "node_modules" && !path.join("CACHEDIR.TAG").exists() {
                folders.push(path);
            }
        }
    }
    found.sort();
    found
}

pub fn has_extension(path: &Path, extensions: &[String]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|extension| own == &extension[..]))
}

/// The folder of the user's cache for this set of built-in files.
pub fn cache_for(files: &[(String, String)]) -> PathBuf {
    let folder = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let cache = (folder("XDG_CACHE_HOME").or(folder("LOCALAPPDATA")))
        .or(folder("HOME").map(|home| home.join(".cache")));
    let mut hasher = DefaultHasher::new();
    files.hash(&mut hasher);
    cache.unwrap_or_else(env::temp_dir).join(format!("jiapi/{:016x}", hasher.finish()))
}

/// Writes a built-in file, so that an editor can show it. Another server may be doing the same.
pub fn show(path: &Path, text: &str) -> io::Result<()> {
    if path.exists() {
        return Ok(());
    }
    fs::create_dir_all(path.with_file_name(""))?;
    let draft = path.with_extension(std::process::id().to_string());
    fs::write(&draft, text)?;
    let mut permissions = fs::metadata(&draft)?.permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&draft, permissions)?;
    fs::rename(draft, path)
}
