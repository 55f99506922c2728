//! Runs the example on its samples.

use std::process::Command;

fn check(script: &str) -> (Option<i32>, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_host-example"))
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/samples"))
        .args(["catalog.txt", script])
        .output()
        .unwrap();
    (output.status.code(), String::from_utf8(output.stdout).unwrap())
}

#[test]
fn arguments_that_fit_their_directives_are_accepted() {
    assert_eq!(check("good.txt"), (Some(0), String::new()));
}

#[test]
fn a_no_break_space_is_a_space() {
    let script = concat!(env!("CARGO_TARGET_TMPDIR"), "/no-break-spaces.txt");
    std::fs::write(script, include_str!("../samples/good.txt").replace(' ', "\u{a0}")).unwrap();
    assert_eq!(check(script), (Some(0), String::new()));
}

#[test]
fn each_mistake_is_reported_at_its_word() {
    let expected = "\
mistakes.txt:1:1: error[UnknownMessage]: the catalog has no message `farewell`
mistakes.txt:2:1: error[Arity]: `progress` needs an argument for each directive
mistakes.txt:3:10: error[Mismatch]: `%d` expects whole, found fraction
mistakes.txt:3:14: error[Mismatch]: `%f` expects fraction, found text
mistakes.txt:4:1: error[BadFormat]: `weekday` has the unknown directive `%w`
";
    assert_eq!(check("mistakes.txt"), (Some(1), expected.into()));
}
