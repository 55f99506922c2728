//! `--format json`, under which every line of standard output is an object.

use serde_json::{Value, json};

use super::*;

const SPEC: &str = r#"%%
atomic { [small < large] }
node Literal (value: string)
%%
law "all are small" : forall t : t == small
%%
action Literal for l { warn Seen "saw {l.value}"; return small }
%%
test "passes" : small <T large
test "fails" : T(Literal("a")) == large
"#;

fn objects_of(spec: &str, args: &[&str]) -> Vec<Value> {
    let folder = folder_with("a.jiapi", spec);
    fs::write(folder.path().join("a.tree"), "\nLiteral(\"a\")").unwrap();
    let run = jiapi(folder.path(), &[args, &["--format", "json"]].concat());
    let object = |line| serde_json::from_str(line).ok().filter(Value::is_object);
    run.out.lines().map(|line| object(line).unwrap_or_else(|| panic!("{args:?}: {line}"))).collect()
}

fn objects(args: &[&str]) -> Vec<Value> {
    objects_of(SPEC, args)
}

/// The values of some keys in each object.
fn table(objects: &[Value], keys: &[&str]) -> Value {
    objects
        .iter()
        .map(|object| Value::from_iter(keys.iter().map(|&key| object[key].clone())))
        .collect()
}

#[test]
fn a_type_has_a_kind_and_a_diagnostic_stays_as_it_was() {
    let expected = json!([
        {"kind": "type", "node": "Literal", "type": "small",
         "file": "a.tree", "line": 2, "column": 1, "end_line": 2, "end_column": 13},
        {"severity": "warning", "code": "Seen", "message": "saw a", "labels": [], "notes": [], "help": [],
         "file": "a.tree", "line": 2, "column": 1, "end_line": 2, "end_column": 13},
    ]);
    assert_eq!(Value::from(objects(&["run", "a.jiapi", "a.tree", "--types"])), expected);
}

#[test]
fn each_test_is_an_object_and_so_are_the_totals_and_the_coverage() {
    let all = objects(&["test", "a.jiapi"]);
    let expected = json!([
        ["test", "passes", true, 9],
        ["test", "fails", false, 10],
        ["tests", null, 1, null]
    ]);
    assert_eq!(table(&all, &["kind", "name", "passed", "line"]), expected);
    assert!(all[1]["failure"].as_str().unwrap().ends_with("\nreported: Seen: saw a"), "{}", all[1]);

    let covered = &objects(&["test", "a.jiapi", "passes", "--coverage"])[2..];
    assert_eq!(
        table(covered, &["kind", "of", "reached", "total"]),
        json!([["coverage", "actions", 0, 1], ["coverage", "codes", 0, 1]])
    );
    assert_eq!(
        table(covered[1]["missed"].as_array().unwrap(), &["name", "line"]),
        json!([["Seen", 7]])
    );
}

#[test]
#[ignore = "slow"]
fn compiled_tests_give_the_same_objects_whatever_their_rust_prints() {
    let noisy = SPEC.replace("small <T large", "{: { print!(\"ok    noise\"); true } :}");
    let keys = ["kind", "name", "passed", "failed", "failure", "line"];
    assert_eq!(
        table(&objects_of(&noisy, &["test", "a.jiapi", "--compiled"]), &keys),
        table(&objects(&["test", "a.jiapi"]), &keys)
    );
}

#[test]
fn a_derivation_is_its_steps_and_then_the_answer() {
    let expected = json!([
        ["step", 0, false, "large <T small", true, null],
        ["step", 1, false, "large < small in the order", false, 2],
        ["answer", null, false, null, null, null],
    ]);
    let printed = objects(&["explain", "a.jiapi", "large <T small"]);
    assert_eq!(
        table(&printed, &["kind", "depth", "holds", "text", "by_default", "line"]),
        expected
    );
    assert_eq!(objects(&["explain", "a.jiapi", "[small]"])[0]["value"], "[small]");
}

#[test]
fn each_law_is_an_object_with_its_counterexample() {
    let printed = objects(&["verify", "a.jiapi", "--proofs"]);
    let expected = json!([["law", "all are small", "refuted", "for t = large", 5]]);
    assert_eq!(table(&printed[..1], &["kind", "name", "verdict", "reason", "line"]), expected);
    assert_eq!(printed[0]["steps"][0]["text"], "large == small");
    assert_eq!(
        printed[12],
        json!({"kind": "laws", "proved": 11, "held": 0, "waived": 0, "refuted": 1})
    );
}

#[test]
fn text_for_another_program_is_wrapped() {
    assert!(objects(&["completions", "bash"])[0]["text"].as_str().unwrap().contains("--source"));
    assert!(objects(&["gen", "a.jiapi", "-o", "."]).is_empty());
}

#[test]
fn a_fix_is_an_edit_of_the_source() {
    let spec = r#"%% node Path (names+: id) %% %%
action Path for p { error Unknown "no such name" at p.names[1] fix p.names[1] <- "io" }"#;
    let folder = folder_with("a.jiapi", spec);
    let tree =
        r#"{"$type": "Path", "$span": [0, 7], "names": ["std", {"$text": "oi", "$span": [5, 7]}]}"#;
    fs::write(folder.path().join("a.json"), tree).unwrap();
    fs::write(folder.path().join("a.txt"), "std::oi").unwrap();
    fs::write(folder.path().join("a.tree"), r#"Path(["std", "oi"])"#).unwrap();
    let message = |args: &[&str]| {
        let run = jiapi(folder.path(), &[&["run", "a.jiapi", "--format=json"], args].concat());
        serde_json::from_str::<Value>(&run.out).unwrap()
    };
    let placed = message(&["a.json", "--source", "a.txt"]);
    let fixes = table(
        placed["fixes"].as_array().unwrap(),
        &["file", "column", "end_column", "replacement"],
    );
    assert_eq!(fixes, json!([["a.txt", 6, 8, "io"]]));
    // A tree file is not the program, so it gets the advice alone.
    let unplaced = table(&[message(&["a.tree"])], &["column", "help", "fixes"]);
    assert_eq!(unplaced, json!([[14, ["did you mean `io`?"], null]]));
}
