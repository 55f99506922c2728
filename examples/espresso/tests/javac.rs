//! The Java dialect against javac. These tests run with `--ignored`, and need `java` from a JDK and
//! `python3`. `JAVAC_SEED` chooses other generated programs.

use std::path::{Path, PathBuf};
use std::process::Command;

use example_driver::testing::Example;

fn oracle(file: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("oracle").join(file)
}

fn stdout(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Prints the figures for these files of `folder`, and gives each on which the verdicts differ,
/// with what both checkers say.
fn differences(what: &str, folder: &Path, files: &[String]) -> Vec<(String, String)> {
    let mut javac = Command::new("java");
    javac.args(["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"]).arg(oracle("Javac.java"));
    let verdicts = stdout(javac.arg("verdicts").args(files).current_dir(folder));
    assert!(!files.is_empty() && verdicts.lines().count() == files.len());
    let (mut differences, mut rejected, mut on_line) = (Vec::new(), 0, 0);
    for row in verdicts.lines() {
        let [file, line, code] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("malformed row: {row}")
        };
        let output = Example(env!("CARGO_BIN_EXE_espresso"))
            .run(folder, &["--dialect", "java", "--format", "short", file]);
        let printed = String::from_utf8(output.stdout).unwrap();
        rejected += usize::from(line != "0");
        on_line += usize::from(printed.starts_with(&format!("{file}:{line}:")));
        if output.status.code() != Some(i32::from(line != "0")) || printed.contains("SpecFault") {
            let text = std::fs::read(folder.join(file)).unwrap();
            let text = String::from_utf8_lossy(&text);
            differences
                .push((file.into(), format!("{text}\njavac: line {line} {code}\n{printed}")));
        }
    }
    let (all, agreed) = (files.len(), files.len() - differences.len());
    println!("{what}: verdicts: {agreed} of {all}; first lines: {on_line} of {rejected}");
    differences
}

fn assert_none(differences: &[(String, String)]) {
    let shown: Vec<_> = differences.iter().map(|(file, said)| format!("{file}\n{said}")).collect();
    assert!(shown.is_empty(), "{}", shown.join("\n"));
}

fn generated(what: &str, families: &[&str], count: usize) -> Vec<(String, String)> {
    let folder = tempfile::tempdir().unwrap();
    let seed = std::env::var("JAVAC_SEED").unwrap_or("1".into());
    let mut files = Vec::new();
    for family in families {
        let mut python = Command::new("python3");
        python.arg("-B").arg(oracle("gencases.py")).args([family, &*count.to_string()]);
        stdout(python.arg(folder.path()).arg(&seed));
        files.extend((0..count).map(|n| format!("{family}-{n}.java")));
    }
    differences(what, folder.path(), &files)
}

#[test]
#[ignore = "needs a JDK and Python"]
fn mutants_get_javacs_verdict() {
    assert_none(&generated("mutants", &["mutants"], 2000));
}

#[test]
#[ignore = "needs a JDK and Python"]
fn programs_aimed_at_each_rule_get_javacs_verdict() {
    let families =
        ["flow", "fields", "overloads", "casts", "constants", "hierarchies", "modifiers"];
    assert_none(&generated("aimed programs", &families, 500));
}

#[test]
#[ignore = "needs a JDK and Python"]
fn programs_aimed_at_labels_fractions_escapes_and_inherited_methods_get_javacs_verdict() {
    let families = ["labels", "fractions", "escapes", "inherited"];
    assert_none(&generated("finer aimed programs", &families, 500));
}

#[test]
#[ignore = "needs a JDK"]
fn corner_cases_get_javacs_verdict_unless_marked() {
    let (folder, mut files) = (tempfile::tempdir().unwrap(), Vec::new());
    for (line, number) in std::fs::read_to_string(oracle("cases.txt")).unwrap().lines().zip(1..) {
        let (kind, case) = line.strip_prefix('!').map_or(("line", line), |case| ("known", case));
        let program = match case.chars().next() {
            None | Some('#') => continue,
            Some(' ') => {
                format!("class T {{ void f(boolean p, int n, Object o, String s) {{{case} }} }}")
            }
            Some(_) => case.into(),
        };
        let file = format!("{kind}-{number}.java");
        std::fs::write(folder.path().join(&file), program).unwrap();
        files.push(file);
    }
    let (known, unknown): (Vec<_>, Vec<_>) = differences("corner cases", folder.path(), &files)
        .into_iter()
        .partition(|(file, _)| file.starts_with("known"));
    assert_none(&unknown);
    let marked = files.iter().filter(|file| file.starts_with("known")).count();
    assert_eq!(known.len(), marked, "a program that is marked `!` gets javac's verdict");
}

#[test]
#[ignore = "needs a JDK, and the corpus in ESPRESSO_CORPUS"]
fn corpus_programs_without_imports_get_javacs_verdict() {
    let corpus =
        PathBuf::from(std::env::var_os("ESPRESSO_CORPUS").expect("ESPRESSO_CORPUS is set"));
    let imports = |file: &str| {
        let text = std::fs::read(corpus.join(file)).unwrap();
        String::from_utf8_lossy(&text).lines().any(|line| line.trim_start().starts_with("import"))
    };
    let verdicts = std::fs::read_to_string(corpus.join("verdicts.tsv")).unwrap();
    let files = verdicts.lines().skip(1).filter_map(|row| row.split('\t').next());
    let files: Vec<_> = files.filter(|file| !imports(file)).map(String::from).collect();
    assert_none(&differences("corpus", &corpus, &files));
}
