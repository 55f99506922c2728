//! How generated code reads.

use super::*;

fn generated(spec: &Path) -> String {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(jiapi(folder.path(), &["gen", spec.to_str().unwrap(), "-o", "."]).code, 0);
    fs::read_to_string(fs::read_dir(&folder).unwrap().next().unwrap().unwrap().path()).unwrap()
}

#[test]
fn the_arguments_of_macros_are_laid_out_and_lines_come_with_their_file() {
    let code = generated(&root().join("specs/tiny.jiapi"));
    assert!(code.contains("rt::List::<rt::Text>::new()") && code.contains("format!("));
    for mangled in ["< rt::", "> ::new", ") ?", "& self."] {
        let code = code.replace("&& self.", "");
        assert_eq!(code.lines().find(|line| line.contains(mangled)), None);
    }
    let line = TINY.lines().position(|line| line.starts_with("action Call")).unwrap() + 1;
    assert!(code.contains(&format!("Kind::Call => \"tiny.jiapi:{line}\",")));
}

const WITH_RUST: &str = r#"code requires {:
  const POEM: &str = "one
  two"; // Kept.

  /// Says so.
  fn yes() -> bool { true } fn no() -> bool { false }
:}
%%%%
def Both?() = {:
    let first = yes();
    first && !no()
      && POEM == "one\n  two"
:}
%%%%
test "the Rust means what it did" : Both?()
"#;

#[test]
fn each_line_of_the_specs_rust_has_its_place_beside_it() {
    let code = generated(&folder_with("a.jiapi", WITH_RUST).path().join("a.jiapi"));
    let placed: Vec<_> =
        code.lines().filter(|line| line.contains("// a.jiapi:")).map(str::trim).collect();
    let expected = [
        r#"two"; // a.jiapi:3"#,
        "fn yes() -> bool { true } // a.jiapi:6",
        "fn no() -> bool { false } // a.jiapi:6",
        "let result: bool = { // a.jiapi:10",
        "let first = yes(); // a.jiapi:10",
        "first && !no() // a.jiapi:11",
        r#"&& POEM == "one\n  two" // a.jiapi:12"#,
    ];
    assert_eq!(placed, expected);
    assert!(code.contains("\"one\n  two\";") && code.contains("/// Says so.\nfn yes"));
}

#[test]
#[ignore = "slow"]
fn an_error_of_rustc_shows_the_line_of_the_spec() {
    let test =
        |spec: &str| jiapi(folder_with("a.jiapi", spec).path(), &["test", "--compiled", "a.jiapi"]);
    assert_eq!(test(WITH_RUST).code, 0);
    for (old, new, place) in
        [("!no()", "!nope()", 11), ("{ true }", "{ 1 }", 6), ("POEM ==", "POEM +", 12)]
    {
        let run = test(&WITH_RUST.replace(old, new));
        assert!(run.code == 1 && run.err.contains(&format!("// a.jiapi:{place}\n")), "{}", run.err);
    }
}

#[test]
fn the_optimiser_rewrites_what_it_says_it_does() {
    let code = generated(&root().join("tests/conformance/specs/optimised.jiapi"));
    let body = |name: &str| {
        let (_, rest) = code.split_once(&format!("\n        fn {name}(")).unwrap();
        rest.split_once("\n        }").unwrap().0
    };
    for (name, has, lacks) in [
        ("is_warm", "matches!(", "rt::Set"),
        ("rank", "match ", "rt::Map"),
        ("joined", "rt::union(", "for "),
        ("without", "rt::difference(", "for "),
        ("picked", "rt::insert_new(", ".insert("),
        ("sole", "for ", "::new()"),
        ("earliest", "break ", "::new()"),
        ("values_of", "rt::with_key(", "all.iter()"),
        ("is_below", "ys[i as usize]", ".at("),
        ("grown", "= all;", "all.clone()"),
    ] {
        assert!(body(name).contains(has) && !body(name).contains(lacks), "{}", body(name));
    }
}
