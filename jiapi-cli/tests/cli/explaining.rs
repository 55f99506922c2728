//! `explain`.

use super::*;

fn explain(formula: &str) -> Outcome {
    jiapi(&root(), &["explain", "specs/tiny.jiapi", formula, "--format", "short"])
}

#[test]
fn a_failure_leads_to_the_premise_that_fails_and_no_other() {
    let run = explain("Accepts?([long, int, int], [char, long, double])");
    assert_eq!(run.code, 1);
    assert!(run.out.contains("✗ long < int in the order  (tiny.jiapi:6)"), "{}", run.out);
    assert!(!run.out.contains("char <") && !run.out.contains("double <"), "{}", run.out);
}

#[test]
fn a_tree_is_explained_action_by_action() {
    let run = explain("T(Index(Var(\"xs\"), Binary(Add, Literal(short), Literal(char))))");
    assert_eq!(run.code, 1);
    insta::assert_snapshot!(run.out);
}

#[test]
fn a_mistake_is_placed_in_the_formula() {
    assert_eq!(
        explain("int :=T lnog").out,
        "formula:1:9: error[UnknownName]: there is no `lnog`\n"
    );
}

#[test]
fn a_step_and_a_fault_name_the_file_that_they_are_in() {
    let run = jiapi(&root(), &["explain", "tests/conformance/specs/reuse.jiapi", "size(Truth)"]);
    assert!(run.out.contains("size(Truth)  (reuse.jiapi:27)"), "{}", run.out);
    assert!(run.out.contains("failed at numbers.jiapi:16: division by zero"), "{}", run.out);
}
