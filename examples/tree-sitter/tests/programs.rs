//! Runs the example on programs, as a user would.

use std::process::Command;

/// A program's messages, as `LINE:COLUMN error[Code]: text`.
fn check(program: &str) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("program"), program).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_tree-sitter-example"));
    let output = command.current_dir(&folder).arg("program").output().unwrap();
    let err = String::from_utf8(output.stderr).unwrap();
    let texts = err.lines().filter_map(|line| line.strip_prefix("  × "));
    let places = err.lines().filter_map(|line| line.split_once("[program:")?.1.strip_suffix(']'));
    let messages: Vec<_> =
        places.zip(texts).map(|(place, text)| format!("{place} {text}")).collect();
    assert_eq!(output.status.code(), Some(i32::from(!messages.is_empty())), "{err}");
    messages
}

const NO_MESSAGES: [&str; 0] = [];

#[test]
fn programs_in_the_subset_are_accepted() {
    assert_eq!(check(include_str!("../samples/primes.lua")), NO_MESSAGES);
    assert_eq!(check(""), NO_MESSAGES);
    assert_eq!(check("local global = 1 print(math.abs(global))"), NO_MESSAGES);
    let comments =
        "local x = --a\n 1 print(--b\n x, (--c\n x)); if x > 1 then --d\n else --e\n end";
    assert_eq!(check(comments), NO_MESSAGES);
}

#[test]
fn a_no_break_space_is_a_space() {
    assert_eq!(
        check("local\u{a0}x\u{202f}= '\u{a0}' print(math.abs(\u{a0}x))"),
        ["1:31 error[Mismatch]: expected number, found string"]
    );
}

#[test]
fn each_mistake_is_reported_once_at_its_place() {
    let expected = [
        "5:1 error[MissingReturn]: this function returns number, but can reach its end",
        "9:12 error[Mismatch]: expected number, found string",
        "10:7 error[UnknownName]: `math` has no `flor`",
        "11:7 error[Arity]: wrong number of arguments: expected 2, found 1",
    ];
    assert_eq!(check(include_str!("../samples/mistakes.lua")), expected);
}

#[test]
fn built_in_names_have_their_types_and_can_be_shadowed() {
    assert_eq!(
        check("print(math.max(1, 2, '3'))"),
        ["1:22 error[Mismatch]: expected number, found string"]
    );
    assert_eq!(
        check("local print = 1 print()"),
        ["1:17 error[NotAFunction]: expected a function, found number"]
    );
}

#[test]
fn what_is_outside_the_subset_is_named_and_causes_no_other_message() {
    for (program, place, what) in [
        ("print {}", "1:7", "tables"),
        ("print(('a'):upper())", "1:7", "method calls"),
        ("function f() end f()", "1:1", "named functions that are not `local`"),
        ("local function f(a, ...) end f()", "1:1", "functions that take `...`"),
        ("local a, b = 1, 2 print(a)", "1:1", "declarations other than `local name = value`"),
        ("local a <const> = 1", "1:1", "declarations other than `local name = value`"),
        ("local a = 1 a = 2, 3", "1:13", "assigning several values"),
        ("return 1, 2", "1:1", "returning several values"),
        ("for k in pairs(t) do end", "1:1", "`for … in`"),
    ] {
        let expected =
            format!("{place} error[Unsupported]: the checked subset of Lua leaves out {what}");
        assert_eq!(check(program), [expected]);
    }
}

#[test]
fn a_syntax_error_is_the_only_message() {
    assert_eq!(check("print(x)\nprint(1 +)"), ["2:10 error[Syntax]: expected a name or a value"]);
    assert_eq!(check("print(x\nprint(1)"), ["1:8 error[Syntax]: expected `)`"]);
    assert_eq!(
        check("print(x)\nif x then\n"),
        ["2:1 error[Syntax]: this is not valid Lua, or is not finished"]
    );
}

/// Each program has one mistake, at its far end, which shows that the checker got there.
#[test]
fn long_and_deep_programs_are_checked() {
    let nested =
        |open: &str, inner, close: &str| open.repeat(10_000) + inner + &close.repeat(10_000);
    for program in [
        format!("return\n\nx\n\n{}", " + 1".repeat(100_000)),
        format!("return {}", nested("(", "\n\nx\n\n", ")")),
        nested("do ", "return\n\nx\n\n", " end"),
        format!("if true then {}", nested("elseif true then ", "return\n\nx\n\nend", "")),
        nested("print(1) ", "return\n\nx", ""),
    ] {
        assert_eq!(check(&program), ["3:1 error[UnknownName]: there is no variable `x`"]);
    }
}
