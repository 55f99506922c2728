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

#[test]
fn a_step_that_only_names_a_constant_is_left_out() {
    let spec = r#"%%
constr Class (name: id, supers*: Class)
%%
def object <- Class("object", [])
def int() = Class("int", [object])
def special <- {"int" -> [int(), Class("str", [object])]}
def strict <- 1 < 2
def Special?(t) = strict /\ t in (special["int"] ?? [])
clause Class { def show(a) = "{a.name}" }
%% %%
def str <- Class("str", [object])"#;
    let folder = folder_with("a.jiapi", spec);
    let explain = |formula| jiapi(folder.path(), &["explain", "a.jiapi", formula]).out;
    let failed = "✗ Special?(object)  (a.jiapi:8)\n└─ ✗ object in [int, str]  (a.jiapi:8)\n\nIt does not hold.\n";
    assert_eq!(explain("Special?(object)"), failed);
    let held = explain("Special?(str)");
    assert!(held.starts_with("✓ Special?(str)  (a.jiapi:8)\n├─ ✓ strict  (a.jiapi:7)\n"), "{held}");
}

#[test]
fn a_no_break_space_is_a_space() {
    let formula = r"! ( int == long ) /\ int != long /\ int !in [long]";
    let spaced = explain(&formula.replace(' ', "\u{a0}")).out;
    assert_eq!(spaced, "✓ int != long\n✓ int != long\n✓ int is not long\n\nIt holds.\n");
}

#[test]
fn a_step_in_the_order_names_the_declaration_that_has_both_types() {
    let spec = "tests/conformance/specs/family/numbers.jiapi";
    let run = jiapi(&root(), &["explain", spec, "small <T large"]);
    assert!(run.out.contains("small < large in the order  (numbers.jiapi:3)"), "{}", run.out);
}

#[test]
fn a_type_variable_keeps_its_name_past_a_message() {
    let formula = r#"T(Lambda("x", Inferred, Apply(Var("x"), Var("x"))))"#;
    let printed = jiapi(&root(), &["explain", "specs/ml.jiapi", formula]).out;
    assert!(printed.contains("reports ") && printed.contains("T(Var(x)) = 'a"), "{printed}");
    // `x` is 'a, and is then found to be a function whose result is that of the whole body.
    assert!(
        printed.contains("unify 'b -> 'c = 'a") && printed.ends_with("('b -> 'c) -> 'c.\n"),
        "{printed}"
    );
}

#[test]
fn attempts_rounds_instances_and_deferred_items_are_steps() {
    let formula = r#"errors(Program([item("a", Lit(int))],
        [Try(Both(Use("a"), Bad)), Count(1, Lit(int)), Each([text], Argument), Relay(Break)]))"#;
    let spec = "tests/conformance/specs/order.jiapi";
    insta::assert_snapshot!(jiapi(&root(), &["explain", spec, formula]).out);
}

#[test]
fn a_long_derivation_keeps_to_its_messages() {
    let spec = "tests/conformance/specs/systems/kotlin.jiapi";
    let formula = r#"body([Get(Name("zz"), "age")])"#;
    let [short, all] = [&[][..], &["--all"]]
        .map(|flags| jiapi(&root(), &[&["explain", spec, formula], flags].concat()).out);
    assert!(short.lines().count() < 30 && all.lines().count() > 300, "{short}");
    for printed in [&short, &all] {
        assert!(
            printed.contains("reports UnknownName") && printed.contains("leaves out a message")
        );
    }
    assert!(short.ends_with("`--all` shows them.\n") && !all.contains("--all"));
}
