//! The commands, as a user calls them.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const TINY: &str = include_str!("../../specs/tiny.jiapi");

struct Outcome {
    code: i32,
    out: String,
    err: String,
}

fn jiapi(folder: &Path, args: &[&str]) -> Outcome {
    let mut command = Command::new(env!("CARGO_BIN_EXE_jiapi"));
    let output = command
        .args(args)
        .current_dir(folder)
        .env("JIAPI_CACHE", env!("CARGO_TARGET_TMPDIR"))
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Outcome {
        code: output.status.code().unwrap(),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

fn folder_with(name: &str, spec: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), spec).unwrap();
    folder
}

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

#[test]
fn every_spec_passes_its_own_tests_without_a_warning() {
    let specs = ["specs", "specs/library", "conformance/specs"]
        .iter()
        .flat_map(|folder| fs::read_dir(root().join(folder)).unwrap());
    for spec in specs.map(|entry| entry.unwrap().path()).filter(|path| path.is_file()) {
        let tests = fs::read_to_string(&spec)
            .unwrap()
            .lines()
            .filter(|line| line.starts_with("test "))
            .count();
        let run = jiapi(&root(), &["test", "--compiled", spec.to_str().unwrap()]);
        assert_eq!((run.code, &run.err[..]), (0, ""), "{}\n{}", spec.display(), run.out);
        assert!(run.out.ends_with(&format!("\n{tests} passed, 0 failed\n")), "{}", run.out);
    }
}

/// Each `jiapi` block of the page is a whole spec.
#[test]
fn the_specs_in_the_language_reference_pass_their_tests() {
    let page = fs::read_to_string(root().join("docs/language.md")).unwrap();
    let specs: Vec<_> =
        page.split("```jiapi\n").skip(1).map(|rest| rest.split("```").next().unwrap()).collect();
    assert!(specs.len() >= 5);
    for spec in specs {
        let run =
            jiapi(folder_with("page.jiapi", spec).path(), &["test", "--compiled", "page.jiapi"]);
        assert_eq!((run.code, &run.err[..]), (0, ""), "{spec}\n{}", run.out);
        assert!(run.out.starts_with("ok"), "{spec}");
    }
}

#[test]
fn a_failed_test_shows_the_values_that_differ() {
    let altered = TINY
        .replace("Literal(char))) == int", "Literal(char))) == long")
        .replace("== [Ambiguous]", "== []")
        .replace("!(short :=T int)", "short :=T int");
    let more = "test \"all\" : forall t in [int, long] : int :=T t\ntest \"fault\" : [1][2] == 1\n";
    let run = jiapi(
        folder_with("tiny.jiapi", &(altered + more)).path(),
        &["test", "--compiled", "tiny.jiapi"],
    );
    assert_eq!(run.code, 1);
    insta::assert_snapshot!(run.out);
}

#[test]
fn rust_that_does_not_compile_is_the_specs_fault() {
    let spec = "%%%%%%%%\ntest \"rust\" : {: missing() :}";
    let run = jiapi(folder_with("a.jiapi", spec).path(), &["test", "--compiled", "a.jiapi"]);
    assert_eq!(run.code, 1);
    assert!(
        run.err.contains("cannot find function `missing`")
            && run.err.contains("look at the spec's"),
        "{}",
        run.err
    );
}

#[test]
fn mistakes_come_in_three_formats() {
    let folder = folder_with("a.jiapi", "%%\natomic { int }\nconstr Array (element: tyep)");
    let check = |format| jiapi(folder.path(), &["check", "a.jiapi", "--format", format]);
    assert_eq!(
        (check("human").code, check("short").code, check("json").code, check("xml").code),
        (1, 1, 1, 2)
    );
    assert!(check("human").err.contains(" 3 │ constr Array (element: tyep)"));
    assert_eq!(
        check("short").out,
        "a.jiapi:3:24: error[UnknownName]: there is no annotation `tyep`\n"
    );
    let object: serde_json::Value = serde_json::from_str(&check("json").out).unwrap();
    let expected = serde_json::json!({
        "severity": "error", "code": "UnknownName", "message": "there is no annotation `tyep`",
        "file": "a.jiapi", "line": 3, "column": 24, "end_line": 3, "end_column": 28,
        "labels": [], "notes": [], "help": ["did you mean `type`?"],
    });
    assert_eq!(object, expected);
}

#[test]
fn a_warning_is_no_failure_and_an_unreadable_file_exits_2() {
    let folder = folder_with("a.jiapi", "%%%%\ndef spare <- 1");
    let warned = jiapi(folder.path(), &["check", "a.jiapi"]);
    assert!(warned.code == 0 && warned.err.contains("warning[Unused]"));
    let missing = jiapi(folder.path(), &["check", "b.jiapi"]);
    assert!(missing.code == 2 && missing.err.starts_with("error: cannot read b.jiapi: "));
}

#[test]
fn gen_gives_the_same_bytes_and_check_notices_a_stale_file() {
    let folder = folder_with("spec.jiapi", TINY);
    let generate =
        |args: &[&str]| jiapi(folder.path(), &[&["gen", "spec.jiapi", "-o"], args].concat()).code;
    let read = |file: &str| fs::read_to_string(folder.path().join(file)).unwrap();
    assert_eq!(generate(&["a", "--check"]), 1);
    assert_eq!((generate(&["a"]), generate(&["b/c"]), generate(&["a", "--check"])), (0, 0, 0));
    assert_eq!(read("a/tiny.rs"), read("b/c/tiny.rs"));

    fs::write(folder.path().join("spec.jiapi"), TINY.replace("StrayBreak", "LostBreak")).unwrap();
    assert_eq!((generate(&["a", "--check"]), generate(&["a"])), (1, 0));
    assert!(read("a/tiny.rs").contains("LostBreak"));
    assert_eq!(fs::read_dir(folder.path().join("a")).unwrap().count(), 1);
}

#[test]
fn gen_leaves_the_last_checker_when_the_spec_breaks() {
    let folder = folder_with("c-minor.jiapi", "package a.b");
    assert_eq!(jiapi(folder.path(), &["gen", "c-minor.jiapi", "-o", "."]).code, 0);
    let before = fs::read(folder.path().join("a/b/c_minor.rs")).unwrap();
    fs::write(folder.path().join("c-minor.jiapi"), "package a.b\nnonsense").unwrap();
    assert_eq!(jiapi(folder.path(), &["gen", "c-minor.jiapi", "-o", "."]).code, 1);
    assert_eq!(fs::read(folder.path().join("a/b/c_minor.rs")).unwrap(), before);
}

#[test]
fn gen_never_overwrites_a_file_of_the_users() {
    let folder = folder_with("spec.jiapi", "file main");
    fs::write(folder.path().join("main.rs"), "fn main() {}").unwrap();
    let run = jiapi(folder.path(), &["gen", "spec.jiapi", "-o", "."]);
    assert!(run.code == 2 && run.err.contains("was not generated by jiapi"), "{}", run.err);
    assert_eq!(fs::read_to_string(folder.path().join("main.rs")).unwrap(), "fn main() {}");
}

/// Follows the tutorial: writes each file that it names, and runs each command that it shows.
#[test]
fn the_tutorial_works_from_an_empty_folder() {
    let page = fs::read_to_string(root().join("docs/tutorial.md")).unwrap();
    let project = Path::new(env!("CARGO_TARGET_TMPDIR")).join("tutorial");
    let _ = fs::remove_dir_all(project.join("src"));
    fs::create_dir_all(project.join("src")).unwrap();
    // The same versions as the workspace's are already fetched.
    fs::copy(root().join("Cargo.lock"), project.join("Cargo.lock")).unwrap();
    let mut commands = 0;
    for pair in page.split("```").collect::<Vec<_>>().chunks_exact(2) {
        let (language, block) = pair[1].split_once('\n').unwrap();
        if language != "console"
            && let Some(file) =
                pair[0].trim_end().strip_suffix("`:").and_then(|before| before.rsplit('`').next())
        {
            let block = block.replace("../jiapi/", &format!("{}/", root().display()));
            // The folder is inside this workspace, and must not count as a part of it.
            fs::write(project.join(file), block.replace("[package]", "[workspace]\n[package]"))
                .unwrap();
        }
        for session in block.split("$ ").skip(1).filter(|_| language == "console") {
            let (command, expected) = session.split_once('\n').unwrap();
            let printed = match &command.split(' ').collect::<Vec<_>>()[..] {
                ["jiapi", args @ ..] => {
                    let run = jiapi(&project, args);
                    run.out + &run.err
                }
                [_cargo, args @ ..] => {
                    let output = Command::new(env!("CARGO"))
                        .args(args)
                        .current_dir(&project)
                        .output()
                        .unwrap();
                    String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
                }
                [] => unreachable!(),
            };
            assert_eq!(printed.trim_end(), expected.trim_end(), "{command}");
            commands += 1;
        }
    }
    assert!(commands >= 3);
}
