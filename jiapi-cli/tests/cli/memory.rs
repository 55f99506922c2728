//! The commands under a limit on their memory.
#![cfg(target_os = "linux")]

use super::*;

fn limited(megabytes: usize, spec: &str, command: &str) -> Outcome {
    let script = format!("ulimit -v {megabytes}000 && exec \"$0\" {command}");
    let folder = folder_with("a.jiapi", spec);
    let mut shell = Command::new("sh");
    outcome(shell.args(["-c", &script, env!("CARGO_BIN_EXE_jiapi")]).current_dir(&folder))
}

/// The limit counts the command itself, which is 40 MB in a debug build.
#[test]
fn an_ordinary_spec_needs_little() {
    for command in ["gen a.jiapi -o .", "test a.jiapi", "explain a.jiapi true", "new project"] {
        let run = limited(110, TINY, command);
        assert_eq!(run.code, 0, "{command}\n{}", run.err);
    }
}

/// syn's largest frames are those for a type.
fn deepest_rust() -> String {
    format!("%%%%\ndef x: boolean <- {{: let _: {}u8; true :}}", "&".repeat(3_970))
}

#[test]
fn the_deepest_that_the_limits_allow_fits_in_400_megabytes() {
    let define = |formula: String| format!("%%%%\ndef x <- {formula}");
    for spec in [
        define(format!("{}1", "1 + ".repeat(499))),
        define(format!("{}true", "!".repeat(998))),
        define(format!("{}1{}", "(".repeat(120), ")".repeat(120))),
        deepest_rust(),
    ] {
        let run = limited(400, &spec, "gen a.jiapi -o .");
        assert_eq!(run.code, 0, "{}", run.err);
    }
}

#[test]
fn deep_formulas_can_wait_for_each_other() {
    let nots = "!".repeat(990);
    let chain: String = (0..8).map(|n| format!("def f{n}() = {nots}f{}()\n", n + 1)).collect();
    let spec = format!("%%%%\n{chain}def f8() = true\n%%%%\ntest \"even\" : f0()");
    let run = limited(400, &spec, "test a.jiapi");
    assert_eq!(run.code, 0, "{}", run.err);
}

#[test]
fn a_deep_formula_can_call_itself() {
    let nots = "!".repeat(980);
    let spec = format!("%%%%\ndef f(n: int): boolean = n == 0 => true, {nots}f(n - 1)\n");
    let run = limited(400, &(spec + "%%%%\ntest \"even\" : f(100)"), "test a.jiapi");
    assert_eq!(run.code, 0, "{}", run.err);
}

#[test]
fn too_little_memory_is_an_error_and_no_panic() {
    let run = limited(100, &deepest_rust(), "check a.jiapi");
    assert!(
        run.code == 2 && run.err.starts_with("error: there is too little memory"),
        "{}",
        run.err
    );
}
