//! Runs an example's binary from its tests: on texts, on marked programs and on a corpus. Every
//! function here panics where a test should fail.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use jiapi_runtime::{Diagnostic, Span};

/// The path of an example's binary, as `env!("CARGO_BIN_EXE_…")` gives it.
pub struct Example(pub &'static str);

/// What an example said about one program of a corpus.
pub struct Judged {
    pub file: String,
    /// The columns of `verdicts.tsv` after the file and the verdict.
    pub details: Vec<String>,
    /// The messages, in the short format.
    pub printed: String,
    /// Whether the verdict is the listed one, and was reached without a fault of the spec.
    pub agrees: bool,
}

impl Judged {
    pub fn errors(&self) -> impl Iterator<Item = &str> {
        self.printed.lines().filter(|line| line.contains(": error["))
    }
}

impl Example {
    pub fn run(&self, folder: &Path, args: &[&str]) -> Output {
        Command::new(self.0).args(args).current_dir(folder).output().expect("the example runs")
    }

    /// What is printed for these files, in the short format. The exit code must agree with it.
    pub fn messages(&self, files: &[(&str, &[u8])]) -> String {
        self.messages_with(&[], files)
    }

    /// The same with further options.
    pub fn messages_with(&self, options: &[&str], files: &[(&str, &[u8])]) -> String {
        let folder = tempfile::tempdir().expect("a temporary folder");
        let mut args = [options, &["--format", "short"]].concat();
        for (name, text) in files {
            fs::write(folder.path().join(name), text).expect("the file is written");
            args.push(name);
        }
        let output = self.run(folder.path(), &args);
        let printed = String::from_utf8_lossy(&output.stdout).into_owned();
        let expected = i32::from(printed.contains(": error["));
        assert_eq!(output.status.code(), Some(expected), "{output:?}");
        printed
    }

    /// Holds each program in `folder` against its [marks](jiapi_report::MarkedProgram).
    pub fn assert_marked(&self, options: &[&str], folder: &Path) {
        jiapi_report::assert_marked(folder, |text| {
            let diagnostic = |message: &str| {
                let (line, code) = line_and_code(message).expect("a message in the short format");
                let start = text.split_inclusive('\n').take(line - 1).map(str::len).sum();
                let words = message.split_once("]: ").map_or("", |(_, words)| words);
                Diagnostic::error(code.to_string(), Span::new(0, start..start), words)
            };
            let printed = self.messages_with(options, &[("program", text.as_bytes())]);
            printed.lines().map(diagnostic).collect()
        });
    }

    /// Runs each program in the `verdicts.tsv` of the folder that an environment `variable` names.
    pub fn judge_corpus(&self, variable: &str) -> Vec<Judged> {
        let corpus = std::env::var_os(variable).unwrap_or_else(|| panic!("{variable} is not set"));
        let corpus = PathBuf::from(corpus);
        let verdicts = fs::read_to_string(corpus.join("verdicts.tsv")).expect("verdicts.tsv");
        let judge = |row: &str| {
            let [file, verdict, details @ ..] = &row.split('\t').collect::<Vec<_>>()[..] else {
                panic!("malformed row: {row}")
            };
            let output = self.run(&corpus, &["--format", "short", file]);
            let printed = String::from_utf8_lossy(&output.stdout).into_owned();
            let agrees = output.status.code() == Some(i32::from(*verdict == "reject"))
                && !printed.contains("[SpecFault]");
            let details = details.iter().map(|column| column.to_string()).collect();
            Judged { file: file.to_string(), details, printed, agrees }
        };
        let judged: Vec<_> = verdicts.lines().skip(1).map(judge).collect();
        assert!(!judged.is_empty(), "the corpus is empty");
        judged
    }
}

/// The line and the code of a message in the short format.
pub fn line_and_code(message: &str) -> Option<(usize, &str)> {
    let line = message.split(':').nth(1)?.parse().ok()?;
    Some((line, message.split(['[', ']']).nth(1)?))
}
