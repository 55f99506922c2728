//! Has Neovim use a server, with the settings that the docs give. `NEOVIM` is its command, if not `nvim`.

use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs};

use serde_json::{Value, json};

const PAGE: &str = include_str!("../../../docs/editors.md");
const SESSION: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/neovim/session.lua");

/// A name in the first of some files, and what the editor must be told of it.
pub struct Session<'s> {
    /// Their lines will end in CRLF.
    pub files: &'s [(&'s str, &'s str)],
    /// A pattern of Vim's, which finds a use of it.
    pub usage: &'s str,
    /// Its first line.
    pub hover: &'s str,
    /// Each as `FILE:LINE`.
    pub definition: &'s str,
    pub references: &'s [&'s str],
    /// The code of the message, when it lacks its last letter; and the text under that.
    pub message: &'s str,
}

impl Session<'_> {
    /// Runs it in a new folder, where the commands are those beside a `binary`.
    pub fn run(&self, binary: &str) {
        self.run_with(binary, "");
    }

    /// The same with `more` settings.
    pub fn run_with(&self, binary: &str, more: &str) {
        let folder =
            tempfile::Builder::new().prefix("é d%it").tempdir().expect("a temporary folder");
        let settings = PAGE.split("```lua\n").nth(1).and_then(|rest| rest.split("```").next());
        let settings = [settings.expect("the page has settings"), more].concat();
        for (name, text) in
            self.files.iter().chain(&[(".git/HEAD", ""), (".init.lua", &settings[..])])
        {
            crate::client::write(&folder.path().join(name), &text.replace('\n', "\r\n"));
        }
        let path = env::var_os("PATH").unwrap_or_default();
        let path =
            [Path::new(binary).with_file_name("")].into_iter().chain(env::split_paths(&path));
        let mut editor = Command::new(env::var_os("NEOVIM").unwrap_or("nvim".into()));
        editor.args([
            "--headless",
            "-n",
            "-i",
            "NONE",
            "-u",
            ".init.lua",
            self.files[0].0,
            "-S",
            SESSION,
        ]);
        editor.env("PATH", env::join_paths(path).expect("a path")).env("USAGE", self.usage);
        editor.envs(
            ["CACHE", "CONFIG", "DATA", "STATE"]
                .map(|it| (format!("XDG_{it}_HOME"), folder.path().join(".home"))),
        );
        let output =
            editor.current_dir(&folder).stdin(Stdio::null()).output().expect("Neovim starts");
        let seen =
            fs::read(folder.path().join("seen.json")).unwrap_or_else(|_| panic!("{output:?}"));
        let expected = json!({
            "hover": self.hover,
            "definition": [self.definition],
            "references": self.references,
            "messages": [self.message],
            "has_symbols": true,
            "is_completed": true,
            "is_renamed": true,
        });
        assert_eq!(serde_json::from_slice::<Value>(&seen).expect("JSON"), expected, "{output:?}");
    }
}
