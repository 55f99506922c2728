//! `gen --family`.

use super::*;

fn family(specs: &[(&str, &str)], flags: &[&str]) -> (Outcome, tempfile::TempDir) {
    let folder = tempfile::tempdir().unwrap();
    specs.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    let names: Vec<_> = specs.iter().map(|(name, _)| *name).collect();
    (jiapi(folder.path(), &[&["gen", "-o", "out"], &names[..], flags].concat()), folder)
}

#[test]
fn specs_that_cannot_share_a_tree_are_told_why() {
    let first = "%%\nsort Expr { Not (operand: Expr), Yes }\nnode Stop";
    for (second, why) in [
        (
            "%%\nsort Expr { Not (operand?: Expr) }",
            "one has `Not (operand: Expr)`, and the other `Not (operand: Not?)`",
        ),
        ("%%\nnode Stop (code: int)", "one has `Stop ()`, and the other `Stop (code: int)`"),
        (
            "%%\nsort Expr { Not (operand: Expr), Stop }",
            "both have `Stop`, but only b.jiapi allows it as the `operand` of `Not`",
        ),
        ("file a", "the checkers of a.jiapi and b.jiapi are both called `a`"),
    ] {
        let (run, folder) =
            family(&[("a.jiapi", first), ("b.jiapi", second)], &["--family", "all"]);
        assert!(run.code == 1 && run.err.contains(why), "{}", run.err);
        assert!(!folder.path().join("out").exists());
    }
}

#[test]
fn several_specs_need_a_family_with_a_plain_name() {
    let specs = [("a.jiapi", ""), ("b.jiapi", "")];
    let (unnamed, _) = family(&specs, &[]);
    assert!(unnamed.code == 2 && unnamed.err.contains("--family NAME"), "{}", unnamed.err);
    let (run, folder) = family(&specs, &["--family", "../all"]);
    assert!(run.code == 1 && run.err.contains("cannot name"), "{}", run.err);
    assert!(!folder.path().join("all.rs").exists());
}

#[test]
fn the_mistakes_of_every_spec_are_printed_once() {
    let specs = [("a.jiapi", "%%\nnode A (x: nope)"), ("b.jiapi", "%%\nnode B (x: neither)")];
    let (run, _) =
        family(&specs, &["--family", "all", "--with-bottom-up", "a.jiapi", "--format", "short"]);
    let places: Vec<_> = run.out.lines().map(|line| line.split(": ").next().unwrap()).collect();
    assert_eq!((run.code, places), (1, vec!["a.jiapi:2:12", "b.jiapi:2:12"]));
}

/// Together, the specs' atomic types get other numbers than alone. One spec has Rust.
#[test]
#[ignore = "slow"]
fn each_spec_of_a_family_passes_its_own_tests() {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(jiapi(folder.path(), &["new", "family"]).code, 0);
    let project = &folder.path().join("family");
    fs::copy(root().join("Cargo.lock"), project.join("Cargo.lock")).unwrap();
    let rust = "use jiapi_runtime.Span\ncode requires {: fn start() -> i64 { Span::default().start.into() } :}\n\
        %%\natomic { [char < double < Num] }\n%%%%%%\ntest \"Rust\" : ({: start() :} as int) == 0 /\\ char <T Num";
    fs::write(project.join("rust.jiapi"), rust).unwrap();
    let [pcf, ml, types] = ["specs/pcf", "specs/ml", "tests/conformance/specs/types"]
        .map(|name| root().join(name).with_extension("jiapi").display().to_string());
    let args = [
        "gen",
        "rust.jiapi",
        &pcf,
        &ml,
        &types,
        "--with-bottom-up",
        &pcf,
        "--family",
        "all",
        "-o",
        "src",
        "--tests",
    ];
    assert_eq!(jiapi(project, &args).err, "");
    assert_eq!(jiapi(project, &[&args[..], &["--check"]].concat()).code, 0);
    let main = fs::read_to_string(project.join("src/main.rs")).unwrap();
    fs::write(project.join("src/main.rs"), main.replace("mod checker;", "mod all;\nmod checker;"))
        .unwrap();
    let run = cargo(project, &["test", "all::"]);
    assert!(
        run.out.contains("ok. 4 passed") && !run.err.contains("warning"),
        "{}{}",
        run.out,
        run.err
    );
}
