//! javac as an oracle.

use std::path::PathBuf;
use std::process::Command;

/// For each file, javac's code for its first error, or `None` if it compiles.
pub fn errors(files: &[PathBuf]) -> Vec<Option<String>> {
    let output = Command::new("java")
        .args(["-XX:TieredStopAtLevel=1", "../espresso/oracle/Javac.java", "verdicts"])
        .args(files)
        .output()
        .expect("java runs");
    let verdicts = String::from_utf8_lossy(&output.stdout);
    let error =
        |line: &str| line.rsplit('\t').next().filter(|code| !code.is_empty()).map(str::to_string);
    let errors: Vec<_> = verdicts.lines().map(error).collect();
    assert_eq!(errors.len(), files.len(), "{}", String::from_utf8_lossy(&output.stderr));
    errors
}
