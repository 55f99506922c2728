//! The listed verdicts of the conformance suite, of Tint's tests and of real programs.

use std::io::{BufRead, BufReader};
use std::path::PathBuf;

use crate::{Case, Comparison};

pub fn read(name: &str) -> Vec<Case> {
    let folder = PathBuf::from(std::env::var_os("WGSL_CORPUS").expect("WGSL_CORPUS is set"));
    let file = std::fs::File::open(folder.join(format!("{name}.jsonl.gz"))).unwrap();
    let case = |line: String| {
        let row: serde_json::Value = serde_json::from_str(&line).unwrap();
        Case {
            name: row["test"].as_str().unwrap().into(),
            code: row["code"].as_str().unwrap().into(),
            is_valid: row["valid"].as_bool().unwrap(),
            line: row["line"].as_u64().map(|line| line as usize),
            message: String::new(),
        }
    };
    BufReader::new(flate2::read::GzDecoder::new(file))
        .lines()
        .map(Result::unwrap)
        .map(case)
        .collect()
}

#[test]
#[ignore = "needs the corpora in WGSL_CORPUS"]
fn each_corpus_gets_its_verdicts() {
    for name in ["programs", "tint", "cts"] {
        Comparison::of(&read(name)).assert_agrees(name).assert_on_the_line();
    }
}
