//! The command line, on programs whose types follow from the paper or by reasoning.

use std::path::Path;

use example_driver::testing::Example;

const GFJ: Example = Example(env!("CARGO_BIN_EXE_gfj"));

fn printed(args: &[&str]) -> String {
    let output = GFJ.run(Path::new("samples"), args);
    assert!(output.status.success(), "{output:?}");
    String::from_utf8_lossy(&output.stdout).into_owned()
}

#[test]
fn each_mistake_gets_one_message() {
    GFJ.assert_marked(&[], Path::new("tests/programs"));
}

#[test]
fn the_signatures_are_printed() {
    let signatures = printed(&["inferred.fj"]);
    for line in ["<A> A id(A a);", "<A> Box<A> map(Function<X, A> f);", "Nat plus(Nat other);"] {
        assert!(signatures.contains(line), "{signatures}");
    }
}

#[test]
fn independent_choices_are_shown_apart() {
    let messages = printed(&["--format", "short", "ambiguous.fj"]);
    let choices: Vec<_> =
        messages.lines().filter_map(|line| line.split("can be ").nth(1)).collect();
    assert_eq!(choices, ["`Cat a`; or `Dog a`", "`Cat b`; or `Dog b`"]);
}

#[test]
fn java_has_constructors_and_type_arguments_and_overrides_nothing_of_object() {
    let java = printed(&["--emit", "java", "ambiguous.fj"]);
    for part in ["Cat(Cat friend) { super(); this.friend", "new Pair<Cat, Cat>(", "Cat equals_("] {
        assert!(java.contains(part), "{java}");
    }
}

#[test]
fn a_question_mark_selects_wildcards_and_captures_are_left_to_javac() {
    let java = printed(&["--emit", "java", "wildcards.fj"]);
    for part in ["new List<X>(from.head)", "true ? this.copy(others) : cats"] {
        assert!(java.contains(part), "{java}");
    }
}

#[test]
fn the_annotated_dialect_infers_no_signature() {
    let output = GFJ.run(Path::new("samples"), &["--dialect", "annotated", "inferred.fj"]);
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("`id` needs a type"));
}

#[test]
fn a_no_break_space_is_a_space_and_a_stray_byte_gets_a_warning() {
    let program = "// \u{a0}\nclass\u{a0}A\u{202f}extends Object { }\n// ";
    let expected =
        "p:3:4: warning[Encoding]: this file is UTF-8, but 0xE9 here is not; it is read as `é`\n";
    assert_eq!(GFJ.messages(&[("p", &[program.as_bytes(), b"\xe9"].concat())]), expected);
}
