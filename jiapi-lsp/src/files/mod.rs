//! The files that a server knows. One that is open has the editor's text, and any other that on disk.

mod disk;
mod text;
pub(crate) mod uri;

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::rc::Rc;

pub(crate) use self::text::{Position, Text};

/// Files go by numbers, which they keep. A number is also the `file` of a span.
#[derive(Default)]
pub struct Files {
    all: Vec<File>,
    /// By each path that has led to a file, and by the URI of one that has no path.
    numbers: HashMap<PathBuf, u32>,
    changed: BTreeSet<u32>,
    /// As the editor spells each, and its identity.
    roots: Vec<(PathBuf, PathBuf)>,
    /// Those of the files under the roots that are read although they are not open.
    extensions: Vec<String>,
}

#[derive(Default)]
struct File {
    uri: String,
    /// Its identity, if it has a place on disk.
    path: Option<PathBuf>,
    text: Option<Text>,
    /// If it is open, what the editor calls its language, and its version.
    open: Option<(String, Option<i64>)>,
    /// Whether its text on disk is followed: it is under a root, or has been asked for.
    is_found: bool,
    is_wanted: bool,
    is_built_in: bool,
    stamp: Option<disk::Stamp>,
}

impl File {
    fn is_on_disk(&self) -> bool {
        self.open.is_none() && !self.is_built_in
    }
}

// What a language can ask.
impl Files {
    pub fn text(&self, file: u32) -> Option<&Rc<str>> {
        self.lines(file).map(Text::plain)
    }

    pub fn path(&self, file: u32) -> Option<&Path> {
        self.all.get(file as usize)?.path.as_deref()
    }

    /// The last part of its path.
    pub fn name(&self, file: u32) -> String {
        let name = self.path(file).and_then(Path::file_name).map(|name| name.display().to_string());
        name.unwrap_or_else(|| self.all[file as usize].uri.clone())
    }

    /// What the editor calls the language of an open file.
    pub fn language(&self, file: u32) -> Option<&str> {
        Some(&self.all.get(file as usize)?.open.as_ref()?.0)
    }

    pub fn is_open(&self, file: u32) -> bool {
        self.language(file).is_some()
    }

    pub fn is_built_in(&self, file: u32) -> bool {
        self.all.get(file as usize).is_some_and(|file| file.is_built_in)
    }

    /// Whether a file is under a root, or is open and not outside them.
    pub fn is_in_workspace(&self, file: u32) -> bool {
        let File { path, open, is_found, .. } = &self.all[file as usize];
        let is_inside = |path: &PathBuf| self.roots.iter().any(|(_, root)| path.starts_with(root));
        *is_found
            || open.is_some() && (self.roots.is_empty() || path.as_ref().is_none_or(is_inside))
    }

    /// The numbers of all that have a text.
    pub fn numbers(&self) -> impl Iterator<Item = u32> + use<'_> {
        (0..self.all.len() as u32).filter(|&file| self.text(file).is_some())
    }

    /// The number of the file at a path, whose changes are followed from now on. It need not exist.
    pub fn follow(&mut self, path: &Path) -> u32 {
        let file = self.at_path(path);
        if !std::mem::replace(&mut self.all[file as usize].is_wanted, true) {
            self.refresh(file);
        }
        file
    }

    /// Has the files under the roots with these extensions read, and followed.
    pub fn find(&mut self, extensions: &[String]) {
        self.extensions = extensions.into();
        self.poll();
    }

    /// Adds files that are part of the server, by their names and texts, and gives their numbers.
    pub fn add_built_in(&mut self, files: &[(String, String)]) -> Vec<u32> {
        let folder = disk::cache_for(files);
        let add = |(name, text): &(String, String)| {
            let parts = name.split(['/', '\\']).map(|part| part.trim_matches(['<', '>', '.']));
            let file = self.at_path(&parts.fold(folder.clone(), |path, part| path.join(part)));
            self.all[file as usize].is_built_in = true;
            self.set(file, Some(Text::new(text.clone())));
            file
        };
        files.iter().map(add).collect()
    }
}

// What the editor tells, and is told.
impl Files {
    pub(crate) fn lines(&self, file: u32) -> Option<&Text> {
        self.all.get(file as usize)?.text.as_ref()
    }

    pub(crate) fn version(&self, file: u32) -> Option<i64> {
        self.all.get(file as usize)?.open.as_ref()?.1
    }

    pub(crate) fn extensions(&self) -> &[String] {
        &self.extensions
    }

    /// A built-in file is on disk once its URI has been given out.
    pub(crate) fn uri(&self, file: u32) -> &str {
        let file = &self.all[file as usize];
        if let File { is_built_in: true, path: Some(path), text: Some(text), .. } = file {
            // If that fails, the editor says that it cannot open the file.
            _ = disk::show(path, text.plain());
        }
        &file.uri
    }

    pub(crate) fn at_uri(&mut self, uri: &str) -> u32 {
        match uri::path_of(uri) {
            Some(path) => self.at_path(&path),
            None => self.number(uri.into(), || File { uri: uri.into(), ..File::default() }),
        }
    }

    fn at_path(&mut self, path: &Path) -> u32 {
        if let Some(&file) = self.numbers.get(path) {
            return file;
        }
        let identity = uri::identity(path);
        let spelled =
            |(root, real): &(PathBuf, PathBuf)| Some(root.join(identity.strip_prefix(real).ok()?));
        let uri = uri::uri_of(&self.roots.iter().find_map(spelled).unwrap_or(identity.clone()));
        let file =
            self.number(identity.clone(), || File { uri, path: Some(identity), ..File::default() });
        self.numbers.insert(path.into(), file);
        file
    }

    fn number(&mut self, key: PathBuf, new: impl FnOnce() -> File) -> u32 {
        *self.numbers.entry(key).or_insert_with(|| {
            self.all.push(new());
            self.all.len() as u32 - 1
        })
    }

    pub(crate) fn open(&mut self, uri: &str, language: &str, version: Option<i64>, text: Text) {
        let file = self.at_uri(uri);
        let entry = &mut self.all[file as usize];
        (entry.uri, entry.open) = (uri.into(), Some((language.into(), version)));
        self.edit(file, version, text);
    }

    pub(crate) fn edit(&mut self, file: u32, version: Option<i64>, text: Text) {
        let entry = &mut self.all[file as usize];
        entry.open.iter_mut().for_each(|open| open.1 = version);
        if !entry.is_built_in {
            entry.text = Some(text);
        }
        self.changed.insert(file);
    }

    pub(crate) fn close(&mut self, file: u32) {
        self.all[file as usize].open = None;
        self.changed.insert(file);
        self.distrust(file);
        self.poll();
    }

    /// Has the next poll read a file, whatever its time.
    pub(crate) fn distrust(&mut self, file: u32) {
        self.all[file as usize].stamp = None;
    }

    pub(crate) fn add_root(&mut self, root: PathBuf) {
        let identity = uri::identity(&root);
        self.roots.push((root, identity));
        self.touch_all();
    }

    pub(crate) fn remove_root(&mut self, root: &Path) {
        self.roots.retain(|(known, _)| known != root);
        self.touch_all();
    }

    /// Looks for changes on disk.
    pub(crate) fn poll(&mut self) {
        let roots = self.roots.iter().filter(|_| !self.extensions.is_empty());
        let paths: Vec<_> =
            roots.flat_map(|(root, _)| disk::find(root, &self.extensions)).collect();
        let found: BTreeSet<_> = paths.iter().map(|path| self.at_path(path)).collect();
        for file in 0..self.all.len() as u32 {
            let is_found = found.contains(&file);
            if std::mem::replace(&mut self.all[file as usize].is_found, is_found) != is_found {
                self.changed.insert(file);
            }
            self.refresh(file);
        }
    }

    fn refresh(&mut self, file: u32) {
        let entry = &mut self.all[file as usize];
        let path = entry.path.as_ref().filter(|_| entry.is_found || entry.is_wanted);
        let stamp = path.and_then(|path| disk::stamp(path));
        if entry.is_on_disk() && (stamp.is_none() || stamp != entry.stamp) {
            entry.stamp = stamp;
            let text = path.and_then(|path| disk::read(path).ok());
            self.set(file, text.map(Text::new));
        }
    }

    fn set(&mut self, file: u32, text: Option<Text>) {
        if self.text(file) != text.as_ref().map(Text::plain) {
            self.all[file as usize].text = text;
            self.changed.insert(file);
        }
    }

    pub(crate) fn has_changed(&self) -> bool {
        !self.changed.is_empty()
    }

    pub(crate) fn take_changed(&mut self) -> Vec<u32> {
        std::mem::take(&mut self.changed).into_iter().collect()
    }

    /// Has all files count as changed.
    pub(crate) fn touch_all(&mut self) {
        self.changed.extend(0..self.all.len() as u32);
    }
}
