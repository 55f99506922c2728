//! Fails when a frozen file is changed, added or removed.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// Each has a folder of this name, and beside it `NAME.digests`.
const RELEASES: [&str; 1] = ["7f46c79"];

const WHY: &str = "These files stand for what users wrote against a release, and we cannot edit \
    our users' files. Restore them, and make Jiapi accept them as they are. What is new belongs in \
    tests/conformance, or in the folder of the next release.";

/// By a file's path under the release's folder, its digest.
type Digests = BTreeMap<String, String>;

/// FNV-1a, which unlike the standard library's hashes is the same in every Rust. A checkout may
/// have turned each LF into CRLF.
fn digest(text: &str) -> String {
    let step = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    format!("{:016x}", text.replace("\r\n", "\n").bytes().fold(0xcbf2_9ce4_8422_2325, step))
}

fn digests_under(folder: &Path) -> Digests {
    let mut digests = Digests::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let (name, path) = (entry.file_name().to_string_lossy().into_owned(), entry.path());
        if path.is_dir() {
            let inner = digests_under(&path).into_iter();
            digests.extend(inner.map(|(file, digest)| (format!("{name}/{file}"), digest)));
        } else {
            digests.insert(name, digest(&String::from_utf8_lossy(&fs::read(path).unwrap())));
        }
    }
    digests
}

fn differences(frozen: &Digests, found: &Digests) -> Vec<String> {
    let files: BTreeSet<_> = frozen.keys().chain(found.keys()).collect();
    let difference = |file| match (frozen.get(file), found.get(file)) {
        (old, new) if old == new => None,
        (None, Some(digest)) => Some(format!("added: {digest} {file}")),
        (_, None) => Some(format!("removed: {file}")),
        _ => Some(format!("changed: {file}")),
    };
    files.into_iter().filter_map(difference).collect()
}

#[test]
fn nothing_that_is_frozen_has_changed() {
    for release in RELEASES {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(release);
        let listing = fs::read_to_string(folder.with_extension("digests")).unwrap();
        let lines = listing.lines().map(|line| line.split_once(' ').unwrap());
        let frozen = lines.map(|(digest, file)| (file.into(), digest.into())).collect();
        let differences = differences(&frozen, &digests_under(&folder)).join("\n");
        assert!(differences.is_empty(), "in tests/released/{release}:\n{differences}\n\n{WHY}");
    }
}

#[test]
fn the_guard_sees_every_edit_but_that_of_line_ends() {
    let folder = tempfile::tempdir().unwrap();
    let write = |file, text| fs::write(folder.path().join(file), text).unwrap();
    fs::create_dir(folder.path().join("inner")).unwrap();
    ["converted", "inner/edited", "lost"].into_iter().for_each(|file| write(file, "one\n"));
    let frozen = digests_under(folder.path());

    write("converted", "one\r\n");
    write("inner/edited", "eno\n");
    write("new", "a");
    fs::remove_file(folder.path().join("lost")).unwrap();
    assert_eq!(
        differences(&frozen, &digests_under(folder.path())),
        ["changed: inner/edited", "removed: lost", "added: af63dc4c8601ec8c new"]
    );
}
