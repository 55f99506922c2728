//! Makes a new package a member of the workspace around it, as `cargo new` does.

use std::io;
use std::path::{Component, Path, PathBuf};

use glob::{MatchOptions, Pattern};
use jiapi_codegen::tool::replace_file;
use toml_edit::{Array, DocumentMut, Item, RawString, Table, Value, value};

use crate::manifest::{self, Manifest};

/// What a member takes from `workspace.package`. Its edition and its files are its own.
const INHERITED: [&str; 6] = ["version", "authors", "license", "homepage", "repository", "publish"];

/// A workspace, and the place in it of a package that is yet to be made.
pub struct Workspace {
    root: Manifest,
    /// From the root, with `/` between its parts.
    member: String,
}

impl Workspace {
    /// The workspace that Cargo will take a package in `folder` to be in. The path is a real one.
    pub fn around(folder: &Path) -> io::Result<Option<Workspace>> {
        for above in folder.ancestors().skip(1) {
            let Some(root) = Manifest::of(above)? else { continue };
            if root.get(&["workspace"]).is_some() && !root.excludes(folder) {
                let parts = folder.iter().skip(above.iter().count()).map(|part| part.to_str());
                let parts: Option<Vec<_>> = parts.collect();
                let member =
                    parts.ok_or(io::Error::other("Cargo needs a path in UTF-8"))?.join("/");
                return Ok(Some(Workspace { root, member }));
            }
        }
        Ok(None)
    }

    pub fn manifest_path(&self) -> PathBuf {
        self.root.folder.join(manifest::FILE)
    }

    /// Fails if a member has this name: Cargo would then build none of them.
    pub fn ensure_unused(&self, name: &str) -> io::Result<()> {
        match self.root.members().iter().chain([&self.root]).find(|each| each.name() == Some(name))
        {
            Some(other) => Err(io::Error::other(format!(
                "its workspace has a package `{name}` already, in {}; choose a new name",
                other.folder.display()
            ))),
            None => Ok(()),
        }
    }

    /// Has a member's manifest take what the workspace offers.
    pub fn hand_down(&self, manifest: &mut DocumentMut) {
        let inherit = |is_dotted| {
            let mut table = Table::from_iter([("workspace", true)]);
            table.set_dotted(is_dotted);
            Item::Table(table)
        };
        for key in INHERITED {
            if self.root.get(&["workspace", "package", key]).is_some() {
                manifest["package"][key] = inherit(true);
            }
        }
        if self.root.get(&["workspace", "lints"]).is_some() {
            manifest["lints"] = inherit(false);
        }
    }

    /// Adds the package to `members` unless an entry covers it, and tells whether it did.
    pub fn enrol(&self) -> io::Result<bool> {
        if self.root.listed("members").any(|entry| self.is_covered_by(entry)) {
            return Ok(false);
        }
        let write = || {
            let mut toml = self.root.toml.clone();
            let members = toml["workspace"].as_table_like_mut().and_then(|workspace| {
                workspace.entry("members").or_insert(value(Array::new())).as_array_mut()
            });
            let members = members.ok_or(io::Error::other("`workspace.members` is not a list"))?;
            append(members, &Pattern::escape(&self.member));
            replace_file(&self.manifest_path(), &saved_like(&self.root.text, toml.to_string()))
        };
        write().map(|()| true).map_err(|error| {
            let path = self.manifest_path();
            io::Error::new(error.kind(), format!("cannot add it to {}: {error}", path.display()))
        })
    }

    fn is_covered_by(&self, entry: &str) -> bool {
        let entry = Path::new(entry).strip_prefix(&self.root.folder).unwrap_or(Path::new(entry));
        let entry: PathBuf = entry.components().filter(|part| *part != Component::CurDir).collect();
        let options = MatchOptions { require_literal_separator: true, ..MatchOptions::new() };
        Pattern::new(&entry.to_string_lossy())
            .is_ok_and(|pattern| pattern.matches_with(&self.member, options))
    }
}

/// Adds an entry, on a line of its own if the last has one. A comment stays with its entry.
fn append(list: &mut Array, entry: &str) {
    let text = |raw: Option<&RawString>| raw.and_then(RawString::as_str).unwrap_or("").to_string();
    let mut end = text(Some(list.trailing()));
    let mut lead = String::new();
    if let Some(last) = list.iter_mut().last() {
        end.insert_str(0, &text(last.decor().suffix()));
        last.decor_mut().set_suffix("");
        let before = text(last.decor().prefix());
        lead = before.rfind('\n').map_or(" ", |at| &before[at..]).into();
    }
    if let Some(at) = end.rfind('\n') {
        let own_line = if lead.starts_with('\n') { &lead } else { "\n    " };
        (lead, end) = (format!("{}{own_line}", &end[..at]), end[at..].into());
    }
    list.push_formatted(Value::from(entry).decorated(lead, ""));
    list.set_trailing(end);
}

/// `new` with the line ends and the byte-order mark of `old`, which toml_edit does not keep.
fn saved_like(old: &str, new: String) -> String {
    let mark = if old.starts_with('\u{feff}') { "\u{feff}" } else { "" };
    let new =
        if old.contains("\r\n") { new.replace("\r\n", "\n").replace('\n', "\r\n") } else { new };
    format!("{mark}{}", new.trim_start_matches('\u{feff}'))
}
