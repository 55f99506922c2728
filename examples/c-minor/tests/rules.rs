//! C Minor's rules and syntax, each on a small program.

use std::path::Path;

use example_driver::testing::Example;

const C_MINOR: Example = Example(env!("CARGO_BIN_EXE_c-minor"));

fn here() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn messages(program: &str) -> String {
    C_MINOR.messages(&[("p", program.as_bytes())])
}

#[test]
fn each_marked_line_has_its_one_message() {
    C_MINOR.assert_marked(&[], &here().join("tests/programs"));
}

#[test]
fn the_samples_do_what_the_manual_shows() {
    let root = here().join("../..");
    assert!(C_MINOR.run(&root, &["examples/c-minor/samples/Bank.cm"]).status.success());
    let output = C_MINOR.run(&root, &["examples/c-minor/samples/Mistakes.cm"]);
    let printed = String::from_utf8(output.stderr).unwrap();
    insta::assert_snapshot!(printed);
    let manual = std::fs::read_to_string(root.join("docs/c-minor.md")).unwrap();
    assert!(manual.contains(printed.split("\n\n").next().unwrap()));
}

#[test]
fn several_files_are_read_in_order() {
    let (first, second) = (("a", &b"def x:Int = 1"[..]), ("b", &b"cout << x"[..]));
    assert_eq!(C_MINOR.messages(&[first, second]), "");
    assert_eq!(
        C_MINOR.messages(&[second, first]),
        "b:1:9: error[UnknownName]: there is no variable `x`\n"
    );
}

#[test]
fn a_syntax_error_names_its_place_and_cause() {
    let programs = [
        "x = 1",
        "def x Int",
        "def x:Void = 1",
        "def x:Int = 9223372036854775808",
        "def f(a:Int) => Void {}",
        "def f() => Void { def const x:Int = 1 }",
        "def final f() => Void {}",
        "def pure pure f() => Void {}",
        "abstr final class A {}",
        "class A { x:Int }",
        "class A { public operator f() => Void {} }",
        "{ class A {} }",
        "loop { stop }",
        "loop { until (True) until (True) }",
        "choice (1) { on 1 {} }",
        "for (def i:Int in 1, 2) {}",
        "retype a = b",
        "cout << \"a\"",
        "cout << 'a",
        "cout << '''a",
        "cout << 1;",
        "/* a",
        "while (True) {",
    ];
    let printed: String =
        programs.iter().map(|program| format!("{program}\n  {}", messages(program))).collect();
    insta::assert_snapshot!(printed);
}

#[test]
fn a_program_that_is_cut_short_gets_a_verdict() {
    let sample = std::fs::read_to_string(here().join("samples/Bank.cm")).unwrap();
    for end in (0..sample.len()).step_by(7) {
        let printed = messages(&sample[..end]);
        assert!(!printed.contains("SpecFault"), "{printed}");
    }
}

#[test]
fn long_chains_are_checked() {
    let sum = format!("def x:Real = {}1", "1 + ".repeat(100_000));
    assert!(messages(&sum).ends_with("expected Real, found Int\n"));
    let branches = format!("{}if (1) {{}}", "if (True) {} else ".repeat(20_000));
    assert!(messages(&branches).ends_with("expected Bool, found Int\n"));
    let comparisons = format!("def a:Int = 1 {}a", "a < ".repeat(20_000));
    assert!(messages(&comparisons).ends_with("cannot apply `<` to Bool and Int\n"));
}

#[test]
fn deep_nesting_is_checked_up_to_a_limit() {
    for (open, close) in [("(", ")"), ("{", "}"), ("List(", ")"), ("~", "")] {
        let nested = |depth| messages(&format!("{}1{}", open.repeat(depth), close.repeat(depth)));
        assert_eq!(nested(if open == "List(" { 900 } else { 10_000 }), "");
        assert!(nested(100_000).ends_with("this is nested too deeply\n"));
    }
}

#[test]
fn templates_that_double_their_instances_are_stopped() {
    let mut program = "def f0<t>() => Void {}".to_string();
    for level in 0..40 {
        let calls = format!("f{level}<List[t]>() f{level}<Array[t]>()");
        program += &format!("\ndef f{}<t>() => Void {{ {calls} }}", level + 1);
    }
    assert!(messages(&(program + "\nf40<Int>()")).contains("`f0` has more than 256 instances"));
}

#[test]
fn a_no_break_space_is_a_space() {
    assert_eq!(messages(&include_str!("../samples/Bank.cm").replace(' ', "\u{a0}")), "");
}
