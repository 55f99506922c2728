//! Runs the example on programs, as a user would.

use std::process::Command;

/// What a program prints, or its messages as `LINE:COLUMN error[Code]: text`.
fn run(program: &str) -> Result<String, Vec<String>> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("program"), program).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_lalrpop-example"));
    let output = command.current_dir(&folder).arg("program").output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    let texts = err.lines().filter_map(|line| line.strip_prefix("  × "));
    let places = err.lines().filter_map(|line| line.split_once("[program:")?.1.strip_suffix(']'));
    match output.status.code() {
        Some(0) => Ok(out),
        Some(1) => Err(places.zip(texts).map(|(place, text)| format!("{place} {text}")).collect()),
        _ => panic!("{err}"),
    }
}

#[test]
fn a_name_can_have_accents() {
    assert_eq!(run("let café = 2; print café;").unwrap(), "2\n");
}

#[test]
fn a_no_break_space_is_a_space() {
    assert_eq!(run("let\u{a0}x\u{202f}= 2; print\u{a0}x;").unwrap(), "2\n");
}

#[test]
fn types_choose_the_arithmetic_and_where_to_widen() {
    let root = 577.0 / 408.0;
    let printed = run(include_str!("../samples/root.abacus")).unwrap();
    let (guess, rest) = printed.split_once('\n').unwrap();
    assert!((guess.parse::<f64>().unwrap() - root).abs() < 1e-12, "{guess}");
    assert_eq!(rest, "true\n3\n3.5\n");
    assert_eq!(run("print -1 < -0.5; print 1 == 1.0; print -(1 - 3);").unwrap(), "true\ntrue\n2\n");
}

#[test]
fn a_name_stands_for_its_nearest_declaration() {
    let program = "let x = 1; { let x = x + 0.5; x = x * 2; print x; } print x;";
    assert_eq!(run(program).unwrap(), "3.0\n1\n");
}

#[test]
fn each_mistake_is_reported_once_at_its_place() {
    let expected = [
        "2:9 error[Mismatch]: expected int, found real",
        "3:13 error[UnknownName]: there is no variable `cuont`",
        "4:7 error[Mismatch]: expected bool, found int",
    ];
    assert_eq!(run(include_str!("../samples/mistakes.abacus")).unwrap_err(), expected);
}

#[test]
fn the_parser_and_the_evaluator_report_like_the_checker() {
    for (program, expected) in [
        ("let 1 = 1;", "1:5 error[Syntax]: expected a name, found `1`"),
        ("let x", "1:6 error[Syntax]: expected one of `:`, `=`, found the end"),
        ("print “1”;", "1:7 error[Syntax]: unexpected character '“'"),
        ("print 9223372036854775808;", "1:7 error[Syntax]: this number is too large"),
        ("print 1 + 1 / 0;", "1:11 error[Arithmetic]: division by zero"),
        (
            "print 9223372036854775807 + 1;",
            "1:7 error[Arithmetic]: the result does not fit in an int",
        ),
    ] {
        assert_eq!(run(program).unwrap_err(), [expected]);
    }
}

#[test]
fn a_long_sum_is_checked_run_and_dropped() {
    assert_eq!(run(&format!("print 0{};", " + 1".repeat(100_000))).unwrap(), "100000\n");
}

#[test]
fn deep_nesting_is_checked_run_and_dropped() {
    let nested =
        |open: &str, inner, close: &str| open.repeat(10_000) + inner + &close.repeat(10_000);
    for statement in [
        format!("x = {};", nested("(1 + ", "0", ")")),
        nested("{ x = x + 1; ", "", "}"),
        nested("if x == 1 { } else ", "{ x = 10000; }", ""),
    ] {
        assert_eq!(run(&format!("let x = 0; {statement} print x;")).unwrap(), "10000\n");
    }
}
