//! Asks Tint, through the script in `oracle`.

use std::fs;
use std::process::Command;

use serde_json::{Value, json};

use crate::Case;

/// Tint's verdicts on some shaders, each of which has a name.
pub fn judge(shaders: Vec<(String, String)>) -> Vec<Case> {
    let folder = tempfile::tempdir().unwrap();
    let (input, output) = (folder.path().join("in"), folder.path().join("out"));
    let rows: Vec<_> =
        shaders.iter().map(|(_, code)| json!({ "code": code }).to_string()).collect();
    fs::write(&input, rows.join("\n")).unwrap();
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/oracle/tint.js");
    let run = Command::new("node").arg(script).args([&input, &output]).output().unwrap();
    assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stderr));
    let verdicts = fs::read_to_string(output).unwrap();
    assert_eq!(verdicts.lines().count(), shaders.len());
    let case = |((name, code), verdict): ((String, String), &str)| {
        let verdict: Value = serde_json::from_str(verdict).unwrap();
        Case {
            name,
            code,
            is_valid: verdict["valid"].as_bool().unwrap(),
            line: verdict["line"].as_u64().map(|line| line as usize),
            message: verdict["message"].as_str().unwrap_or("valid").into(),
        }
    };
    shaders.into_iter().zip(verdicts.lines()).map(case).collect()
}
