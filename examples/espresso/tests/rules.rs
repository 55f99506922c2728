//! Each dialect's rules, each on a small program. A line that ends in `//! Code` has that one error,
//! and no other line has any.

use std::path::Path;
use std::process::{Command, Output};

fn espresso(folder: &Path, args: &[&str]) -> Output {
    Command::new(env!("CARGO_BIN_EXE_espresso")).args(args).current_dir(folder).output().unwrap()
}

/// What is printed for these files, in the short format.
fn messages(files: &[(&str, &[u8])]) -> String {
    messages_in("espresso", files)
}

fn messages_in(dialect: &str, files: &[(&str, &[u8])]) -> String {
    let folder = tempfile::tempdir().unwrap();
    let mut args = vec!["--dialect", dialect, "--format", "short"];
    for (name, text) in files {
        std::fs::write(folder.path().join(name), text).unwrap();
        args.push(name);
    }
    let output = espresso(folder.path(), &args);
    let printed = String::from_utf8(output.stdout).unwrap();
    assert_eq!(output.status.code(), Some(i32::from(printed.contains(": error["))), "{printed}");
    printed
}

#[test]
fn each_marked_line_of_espresso_has_its_one_error() {
    assert_marks("espresso");
}

#[test]
fn each_marked_line_of_java_has_its_one_error() {
    assert_marks("java");
}

fn assert_marks(dialect: &str) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/programs").join(dialect);
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let text = std::fs::read_to_string(&path).unwrap();
        let marked = text
            .lines()
            .zip(1..)
            .filter_map(|(line, number)| Some(format!("{number} {}", line.split_once("//! ")?.1)));
        let printed = messages_in(dialect, &[("p", text.as_bytes())]);
        let found = printed.lines().map(|line| {
            let parts: Vec<_> = line.split([':', '[', ']']).collect();
            format!("{} {}", parts[1], parts[4])
        });
        assert_eq!(
            found.collect::<Vec<_>>(),
            marked.collect::<Vec<_>>(),
            "{}\n{printed}",
            path.display()
        );
    }
}

#[test]
fn the_samples_do_what_the_readme_shows() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    assert!(espresso(&root, &["examples/espresso/samples/Shapes.java"]).status.success());
    let output = espresso(&root, &["examples/espresso/samples/Mistakes.java"]);
    let printed = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(1));
    insta::assert_snapshot!(printed);
    let readme = std::fs::read_to_string(root.join("README.md")).unwrap();
    assert!(readme.contains(printed.split("\n\n").next().unwrap()));
}

#[test]
fn flow_errors_point_at_their_causes() {
    let here = Path::new(env!("CARGO_MANIFEST_DIR"));
    let output = espresso(here, &["--dialect", "java", "samples/Flow.java"]);
    insta::assert_snapshot!(String::from_utf8(output.stderr).unwrap());
}

#[test]
fn only_java_has_bare_elements_initializer_blocks_and_string_as_a_name() {
    for member in ["int[] a = {1};", "{}", "int String;"] {
        let program = format!("class A {{ {member} }}");
        assert_eq!(messages_in("java", &[("A", program.as_bytes())]), "");
        assert!(messages(&[("A", program.as_bytes())]).contains("error[Syntax]"), "{member}");
    }
}

#[test]
fn several_files_are_one_program() {
    let (a, b) = (b"class A extends B { int x; }", b"class B { int x; A a; }");
    assert_eq!(
        messages(&[("A.java", a), ("B.java", b)]),
        "A.java:1:25: error[Duplicate]: field `x` is inherited from B already\n"
    );
}

#[test]
fn a_syntax_error_names_its_place_and_cause() {
    let bodies = [
        "int x = 1 }",
        "x + 1; }",
        "int x = 2147483648; }",
        "char c = 'ab'; }",
        "f(\"a); }",
        "/* }",
        "int x = #; }",
        "this(); }",
        "{",
    ];
    let printed: String = bodies
        .iter()
        .map(|body| messages(&[("A", format!("class A {{ static {{ {body} }}").as_bytes())]))
        .collect();
    insta::assert_snapshot!(printed);
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    let text = "// café\r\nclass A { String s = \"é\"; int x = s; }";
    let utf16: Vec<_> =
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin1: Vec<_> = text.chars().map(|c| c as u8).collect();
    for bytes in [text.as_bytes(), format!("\u{feff}{text}").as_bytes(), &utf16, &latin1] {
        assert_eq!(
            messages(&[("A", bytes)]),
            "A:2:35: error[Mismatch]: expected int, found String\n"
        );
    }
}

#[test]
fn deep_programs_are_checked() {
    let (sum, open, close) = ("1 + ".repeat(100_000), "(".repeat(10_000), ")".repeat(10_000));
    let program = format!("class A {{ byte b = {open}{sum}1{close}; }}");
    for dialect in ["espresso", "java"] {
        let printed = messages_in(dialect, &[("A", program.as_bytes())]);
        assert!(printed.ends_with("expected byte, found int\n"), "{printed}");
    }
}

#[test]
fn stats_go_to_standard_error_and_a_missing_file_exits_2() {
    let here = Path::new(env!("CARGO_MANIFEST_DIR"));
    let stats =
        String::from_utf8(espresso(here, &["--stats", "samples/Shapes.java"]).stderr).unwrap();
    assert!(
        stats.starts_with("{\"nodes\":")
            && stats.contains("\"parse_ms\":")
            && stats.contains("\"check_ms\":"),
        "{stats}"
    );
    let missing = espresso(here, &["Missing.java"]);
    assert_eq!(missing.status.code(), Some(2));
    assert!(
        String::from_utf8(missing.stderr).unwrap().starts_with("error: cannot read Missing.java: ")
    );
}
