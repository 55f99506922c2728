//! What a `Cargo.toml` says about its package and its workspace.

use std::path::{Path, PathBuf};
use std::{fs, io};

use toml_edit::{DocumentMut, Item};

pub const FILE: &str = "Cargo.toml";

pub struct Manifest {
    /// The folder that it is in.
    pub folder: PathBuf,
    /// The file as it was read.
    pub text: String,
    pub toml: DocumentMut,
}

impl Manifest {
    /// The manifest in `folder`, if there is one.
    pub fn of(folder: &Path) -> io::Result<Option<Manifest>> {
        let path = folder.join(FILE);
        let read = || {
            let text = fs::read_to_string(&path)?;
            let toml = text.parse().map_err(io::Error::other)?;
            io::Result::Ok(Manifest { folder: folder.into(), text, toml })
        };
        let failure = |error: io::Error| {
            let why = error.to_string();
            io::Error::other(format!("cannot read {}: {}", path.display(), why.trim_end()))
        };
        path.is_file().then(read).transpose().map_err(failure)
    }

    /// The manifest that Cargo takes when it runs in `folder`, which must exist.
    pub fn nearest(folder: &Path) -> io::Result<Option<Manifest>> {
        let folder = folder.canonicalize()?;
        folder.ancestors().find_map(|folder| Manifest::of(folder).transpose()).transpose()
    }

    pub fn get(&self, keys: &[&str]) -> Option<&Item> {
        keys.iter().try_fold(self.toml.as_item(), |item, key| item.get(key))
    }

    pub fn name(&self) -> Option<&str> {
        self.get(&["package", "name"])?.as_str()
    }

    /// The entries of the workspace's `members` or `exclude`.
    pub fn listed(&self, list: &str) -> impl Iterator<Item = &str> {
        let entries = self.get(&["workspace", list]).and_then(Item::as_array);
        entries.into_iter().flatten().filter_map(|entry| entry.as_str())
    }

    /// Whether the workspace leaves out the package in `folder`. Cargo knows no patterns here.
    pub fn excludes(&self, folder: &Path) -> bool {
        let has = |list| self.listed(list).any(|entry| folder.starts_with(self.folder.join(entry)));
        has("exclude") && !has("members")
    }

    /// The members that the workspace lists, as far as their manifests can be read.
    pub fn members(&self) -> Vec<Manifest> {
        let root = PathBuf::from(glob::Pattern::escape(&self.folder.to_string_lossy()));
        let matches = |entry| glob::glob(&root.join(entry).to_string_lossy()).ok();
        let folders = self.listed("members").filter_map(matches).flatten().flatten();
        let folders = folders.filter(|folder| !self.excludes(folder));
        folders.filter_map(|folder| Manifest::of(&folder).ok()?).collect()
    }

    /// The folders in which the package's library and binaries have their roots.
    pub fn source_folders(&self) -> Vec<PathBuf> {
        let binary = |index| self.get(&["bin"])?.get(index);
        let targets = self.get(&["lib"]).into_iter().chain((0..).map_while(binary));
        let roots = targets.filter_map(|target| target.get("path")?.as_str());
        let named = roots.filter_map(|root| Some(self.folder.join(Path::new(root).parent()?)));
        named.chain([self.folder.join("src")]).collect()
    }
}
