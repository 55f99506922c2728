//! `pcf`, as a user calls it.

use std::path::Path;

use example_driver::testing::Example;

const PCF: Example = Example(env!("CARGO_BIN_EXE_pcf"));
const ML: &[&str] = &["--dialect", "ml"];
const EVERY_CHECKER: [&[&str]; 3] = [&[], &["--bottom-up"], ML];

/// The exit code, standard output and standard error.
fn run(args: &[&str], text: &str) -> (i32, String, String) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("terms"), text).unwrap();
    let output = PCF.run(folder.path(), &[args, &["terms"]].concat());
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().expect("no crash"), text(output.stdout), text(output.stderr))
}

fn types(args: &[&str], text: &str) -> Vec<String> {
    let (code, out, err) = run(args, text);
    assert_eq!((code, &*err), (0, ""), "{args:?}");
    out.lines().map(String::from).collect()
}

fn short(args: &[&str], text: &str) -> String {
    let (code, out, _) = run(&[args, &["--format", "short"]].concat(), text);
    assert_eq!(code, 1, "{out}");
    out
}

fn sample(name: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("samples").join(name))
        .unwrap()
}

#[test]
fn a_name_can_have_accents() {
    assert_eq!(types(&[], "\\café: Num. café"), ["Num -> Num"]);
}

#[test]
fn every_checker_prints_the_type_of_each_term() {
    for args in EVERY_CHECKER {
        let expected = ["(Num -> Num) -> Num -> Num", "Num -> Bool", "Bool"];
        assert_eq!(types(args, &sample("closed.pcf")), expected);
        assert_eq!(types(args, "module empty // of terms"), [""; 0]);
    }
}

#[test]
fn an_ill_typed_term_leaves_the_others_their_types() {
    for args in EVERY_CHECKER {
        assert_eq!(
            short(args, "1,\n~2,\nTrue,"),
            "Num\nBool\nterms:2:2: error[Mismatch]: expected Bool, found Num\n"
        );
    }
}

#[test]
fn an_open_term_has_needs_which_are_otherwise_errors() {
    assert_eq!(
        types(&["--open"], &(sample("open.pcf") + ", 1")),
        [
            "'a where f: Num -> 'a, x: Num",
            "'a where p: 'a -> Bool, x: 'a, y: 'a",
            "Num -> Bool where limit: Num",
            "Num"
        ]
    );
    assert_eq!(
        short(&["--bottom-up"], "f (x + 1)"),
        "terms:1:1: error[UnknownName]: there is no variable `f`\n\
         terms:1:4: error[UnknownName]: there is no variable `x`\n"
    );
}

#[test]
fn an_open_term_that_fits_no_context_is_an_error() {
    let terms = "if x then x + 1 else 0,\nif c then f g else g f,\n\\b: Bool. b + y";
    insta::assert_snapshot!(run(&["--open"], terms).2);
}

#[test]
fn a_check_that_fails_since_a_type_would_contain_itself_says_so() {
    let (code, _, err) = run(&["--open"], "f f");
    assert!(code == 1 && err.contains("note: 'a would have to contain itself"), "{err}");
}

#[test]
fn ml_infers_principal_types() {
    assert_eq!(
        types(ML, &sample("lists.ml")),
        [
            "('a -> 'b) -> ('c -> 'a) -> 'c -> 'b",
            "('a -> 'b) -> ['a] -> ['b]",
            "Num * Bool",
            "Num * [Bool] -> [[Bool] * Num]"
        ]
    );
}

#[test]
fn ml_explains_its_errors() {
    let terms = "\\x. x x,\n\\f. (f 1, f True),\n[1, True],\n1 :: 2,\n(1, 2) 3,\nfix f. \\x. f";
    insta::assert_snapshot!(run(ML, terms).2);
}

#[test]
fn ml_is_not_checked_bottom_up() {
    for flag in ["--bottom-up", "--open"] {
        let (code, out, err) = run(&["--dialect", "ml", flag], "1");
        assert_eq!((code, &*out), (2, ""));
        assert!(err.starts_with(&format!("error: `{flag}` cannot be used with `--dialect ml`")));
    }
}

#[test]
fn operators_group_as_documented() {
    let tree = |text| types(&["--dialect", "ml", "--emit", "tree"], text);
    for (bare, grouped) in [
        ("a and b > c :: d + ~f x y", "a and (b > (c :: (d + (~((f x) y)))))"),
        ("a + b + c :: d :: e", "((a + b) + c) :: (d :: e)"),
        ("a + if b then c else d + e", "a + (if b then c else (d + e))"),
        ("let x = a in b + c", "x = a; (b + c)"),
        ("\\x: Num * Num -> Num -> Num. x", "\\x: (Num * Num) -> (Num -> Num). x"),
    ] {
        assert_eq!(tree(bare), tree(grouped));
    }
    assert_ne!(tree("a + b + c"), tree("a + (b + c)"));
}

#[test]
fn syntax_errors_say_what_is_missing() {
    let pcf =
        ["\\x. x", "x = 1; x", "(1, 2)", "[1]", "1 :: x", "\\p: Num * Num. p", "\\x Num", "1,,2"];
    let ml = [
        "if a then b",
        "\\p: Num * Num * Num. p",
        "(1, 2, 3)",
        "99999999999999999999",
        "1 - 2",
        "\\x: Int. x",
    ];
    let cases = pcf.map(|text| (&[][..], text)).into_iter().chain(ml.map(|text| (ML, text)));
    let shown: String =
        cases.map(|(args, text)| format!("{text}\n  {}", short(args, text))).collect();
    insta::assert_snapshot!(shown);
}

#[test]
#[ignore = "slow"]
fn deep_and_long_terms_are_checked() {
    let lets: String = (0..100_000).map(|n| format!("x{}: Num = x{n} + 1;\n", n + 1)).collect();
    let terms = format!("\\x0: Num. {lets} x100000,\n\\x: Num. x{}", " + x".repeat(99_999));
    for args in EVERY_CHECKER {
        assert_eq!(types(args, &terms), ["Num -> Num"; 2]);
    }
    let lets = "let f = \\x. f (f x) in ".repeat(100_000);
    assert_eq!(types(ML, &format!("let f = \\x. x in {lets} f")), ["'a -> 'a"]);
    assert!(short(&[], &"(".repeat(300_000)).contains("nested too deeply"));
}

#[test]
fn a_no_break_space_is_a_space() {
    let terms = include_str!("../samples/closed.pcf");
    assert_eq!(run(&[], &terms.replace(' ', "\u{a0}")).1, run(&[], terms).1);
    assert_eq!(types(&[], "\u{a0}1\u{a0}+\u{202f}2").len(), 1);
}
