//! `test` and `run`.

use super::*;

/// Runs the tests of the specs that have Rust, or of the others.
fn assert_own_tests_pass(has_rust: bool) {
    let folders = ["tests/conformance/specs", "tests/conformance/specs/systems"];
    let specs = shipped().into_iter().chain(folders.into_iter().flat_map(specs_in));
    let specs = specs.map(|spec| (fs::read_to_string(&spec).unwrap(), spec));
    let specs: Vec<_> = specs.filter(|(text, _)| text.contains("{:") == has_rust).collect();
    assert!(!specs.is_empty());
    for (text, spec) in specs {
        let included =
            text.lines().filter_map(|line| line.strip_prefix("include \"")?.strip_suffix('"'));
        let parts = included.filter_map(|path| fs::read_to_string(spec.with_file_name(path)).ok());
        let text = parts
            .filter(|part| part.contains("\npart of "))
            .fold(text.clone(), |all, part| all + &part);
        let tests = text.lines().filter(|line| line.starts_with("test ")).count();
        let flags: &[_] = if has_rust { &["--compiled"] } else { &[] };
        let run = jiapi(&root(), &[&["test", spec.to_str().unwrap()], flags].concat());
        assert_eq!((run.code, &run.err[..]), (0, ""), "{}\n{}", spec.display(), run.out);
        assert!(run.out.ends_with(&format!("\n{tests} passed, 0 failed\n")), "{}", run.out);
    }
}

/// The `agreement` crate runs them on generated Rust, and compares.
#[test]
fn every_spec_passes_its_own_tests_without_a_warning() {
    assert_own_tests_pass(false);
}

#[test]
#[ignore = "slow"]
fn so_does_every_spec_with_rust() {
    assert_own_tests_pass(true);
}

#[test]
#[ignore = "slow"]
fn a_failed_test_shows_the_values_that_differ() {
    let altered = TINY
        .replace("Literal(char))) == int", "Literal(char))) == long")
        .replace("== [Ambiguous]", "== []")
        .replace("!(short :=T int)", "short :=T int");
    let more = "test \"all\" : forall t in [int, long] : int :=T t\ntest \"fault\" : [1][2] == 1\n";
    let folder = folder_with("tiny.jiapi", &(altered + more));
    let run = jiapi(folder.path(), &["test", "--compiled", "tiny.jiapi"]);
    let interpreted = jiapi(folder.path(), &["test", "tiny.jiapi"]);
    assert_eq!((interpreted.code, &interpreted.out), (1, &run.out));
    assert_eq!(run.code, 1);
    insta::assert_snapshot!(run.out);
}

#[test]
#[ignore = "slow"]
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
fn a_spec_with_rust_is_told_to_compile_its_tests() {
    let folder = folder_with("a.jiapi", "%%%%%%%%\ntest \"rust\" : {: true :}");
    let run = jiapi(folder.path(), &["test", "a.jiapi"]);
    assert!(run.code == 1 && run.err.contains("--compiled"), "{}", run.err);
}

#[test]
fn a_filter_picks_tests_by_name_and_coverage_counts_only_those() {
    let test = |args: &[&str]| jiapi(&root(), &[&["test", "specs/tiny.jiapi"], args].concat());
    let run = test(&["a sum", "--coverage"]);
    assert!(run.out.contains("\n1 passed, 0 failed\n"), "{}", run.out);
    assert!(
        run.out.contains("actions reached: 2 of 19") && run.out.contains("codes reached: 0 of 8")
    );
    assert!(run.out.contains("reaches Call\n") && !run.out.contains("reaches Binary"));
    assert_eq!(test(&["no such test"]).code, 2);
}

fn run_tree(tree: &str, flags: &[&str]) -> Outcome {
    let folder = folder_with("tiny.jiapi", TINY);
    fs::write(folder.path().join("a.tree"), tree).unwrap();
    jiapi(folder.path(), &[&["run", "tiny.jiapi", "a.tree", "--format", "short"], flags].concat())
}

#[test]
fn errors_and_types_are_placed_in_the_tree_file() {
    let run = run_tree("// A loop.\nmain([\n  While(Literal(int), []),\n])", &["--types"]);
    let expected = "a.tree:2:1: Builtin: void\na.tree:3:9: Literal: int\n\
                    a.tree:3:9: error[Mismatch]: expected boolean, found int\n";
    assert_eq!((run.code, &run.out[..]), (1, expected));
    assert_eq!(run_tree("Binary(Add, Literal(int), Literal(char))", &[]).code, 0);
}

#[test]
fn a_malformed_tree_is_refused_at_its_place() {
    let trees = [
        "",
        "Literl(int)",
        "Literal(7)",
        "Index(NullLiteral)",
        "Var(\"x\" Var",
        "Break Break",
        "Return(Break)",
    ];
    insta::assert_snapshot!(trees.map(|tree| run_tree(tree, &[]).out).concat());
}

#[test]
fn a_missing_field_bracket_or_escape_is_named_with_what_to_write() {
    let trees = [
        "Return()",
        "Call(\"f\")",
        "main",
        r#"Var("a", "b")"#,
        r#"Var("a{b")"#,
        r#"Var("caf\u00e9")"#,
        r#"Var("\ud83d\ude00")"#,
        r#"Var("a\r")"#,
        r#"Var("C:\dir")"#,
        r#"Var("\u{d800}")"#,
        r#"Var("\u{e9")"#,
        "Var(\"a\n\")",
        r#"Call("f", [Var("x")"#,
        r#"Call("f", [Var("x"))"#,
        "Break /* to do",
    ];
    insta::assert_snapshot!(
        trees.map(|tree| format!("{tree}\n  {}", run_tree(tree, &[]).out)).concat()
    );
}

#[test]
fn a_deep_tree_is_checked() {
    let tree = "Binary(Add, Literal(int), ".repeat(50_000) + "Var(\"x\")" + &")".repeat(50_000);
    assert_eq!(
        run_tree(&tree, &[]).out,
        "a.tree:1:1300001: error[UnknownName]: there is no variable `x`\n"
    );
}

#[test]
fn a_type_variable_has_one_name_in_all_the_types_of_a_tree() {
    let folder = folder_with("a.tree", r#"Lambda("x", Inferred, Lambda("y", Inferred, Var("y")))"#);
    let spec = root().join("specs/ml.jiapi");
    let run = jiapi(folder.path(), &["run", spec.to_str().unwrap(), "a.tree", "--types"]);
    let types: Vec<_> = run.out.lines().map(|line| line.rsplit(": ").next().unwrap()).collect();
    assert_eq!(types, ["'a -> 'b -> 'b", "'a", "'b -> 'b", "'b", "'b"]);
}
