//! `jiapi lsp`.

use std::fs;

use editing::client::Client;
use editing::neovim::Session;
use jiapi_spec::index::Key;

const BASE: &str = r#"include "library/spelling.jiapi"
%%
atomic { int, bool }
sort Expr {
  /// A whole number.
  Number (value: int),
  Pair (left: Expr, right: Expr),
  Twice (left: Expr, op: Op)
}
enum Op { Add, Mismatch }
%% %%
/// Whether a type can be counted.
def Counts?(t) = t == int
def half(e: Expr) = Number?(e) => e.value / 2, 0
action Number for n { return int }
action Pair | Twice for p {
  let first <- T(p.left); T(children(p))
  check Counts?(first) else Mismatch "no" help suggestion("a", {})
  check Twice?(p) => p.op != Mismatch else Other "no"
  return first
}
%%
test "a half" : half(Number(4)) == 2
"#;
const MORE: &str = r#"extends "base.jiapi"
%% %% %%
override def half(e: Expr): int = super(e) + (Pair?(e) => half(e.left), 0)
%%
test "a pair" : half(Pair(Number(2), Number(0))) == 1
"#;

fn start(files: &[(&str, &str)]) -> Client {
    Client::start(&[env!("CARGO_BIN_EXE_jiapi"), "lsp"], files)
}

fn opened() -> Client {
    let other = "%% %% %% %%\ndef half(n: int) = n / 2\ntest \"a\" : half(2) == 1";
    let mut client = start(&[("base.jiapi", BASE), ("more.jiapi", MORE), ("other.jiapi", other)]);
    client.open("base.jiapi");
    client
}

#[test]
fn errors_and_failing_tests_are_shown_at_their_places() {
    let mut client = opened();
    assert_eq!(client.diagnostics("base.jiapi"), [""; 0]);
    client.edit("base.jiapi", "e.value", "e.valeu");
    assert_eq!(client.diagnostics("base.jiapi"), ["UnknownField valeu"]);
    assert_eq!(client.fixes("base.jiapi", "$valeu"), [("Change to `value`".into(), BASE.into())]);
    client.edit("base.jiapi", "e.valeu / 2", "e.value / 4");
    client.expect("base.jiapi", &["Test \"a half\""]);
    assert!(
        client.raw_diagnostics("base.jiapi")[0]["message"]
            .as_str()
            .unwrap()
            .contains("half(Number(4))")
    );
}

#[test]
fn a_spec_follows_the_files_that_it_builds_on() {
    let mut client = start(&[("base.jiapi", BASE), ("more.jiapi", MORE)]);
    client.open("more.jiapi");
    assert_eq!(client.diagnostics("more.jiapi"), [""; 0]);
    client.write("base.jiapi", &BASE.replace("return first", "return frist"));
    client.expect("more.jiapi", &["Link base.jiapi"]);
    client.open_with("base.jiapi", &BASE.replace("Pair", "Couple"));
    client.expect("more.jiapi", &["UnknownName Pair?", "UnknownName Pair"]);
}

#[test]
fn hover_shows_annotations_and_documentation() {
    let mut client = opened();
    let mut hover = |piece| client.hover("base.jiapi", piece);
    assert_eq!(
        hover("check $Counts?"),
        ["def Counts?(t: type): boolean", "Whether a type can be counted."]
    );
    assert_eq!(hover(": $half("), ["def half(e: Expr): int"]);
    assert_eq!(hover("$Number(4)"), ["node Number (value: int)", "A whole number."]);
    assert_eq!(hover("return $first"), ["first: type"]);
    assert_eq!(hover("=> $e.value"), ["e: Number"]);
    assert_eq!(hover("e.$value"), ["Number.value: int"]);
    assert_eq!(hover("!= $Mismatch"), ["Op.Mismatch"]);
    assert_eq!(hover("else $Mismatch"), ["Mismatch: code"]);
    assert_eq!(hover("$suggestion(")[0], "def suggestion(name: id, known: Set[id]): string?");
}

#[test]
fn a_definition_is_found_across_files_and_in_the_library() {
    let mut client = opened();
    assert_eq!(client.definition("base.jiapi", "$suggestion("), ["spelling.jiapi:5 suggestion"]);
    assert_eq!(client.definition("base.jiapi", "library/$spelling"), ["spelling.jiapi:1 "]);
    assert_eq!(
        client.definition("base.jiapi", "p.$left"),
        ["base.jiapi:7 left", "base.jiapi:8 left"]
    );
    assert_eq!(client.definition("more.jiapi", "e.$left"), ["base.jiapi:7 left"]);
    assert_eq!(client.definition("more.jiapi", "=> $half"), ["more.jiapi:3 half"]);
    assert_eq!(client.definition("more.jiapi", "$super"), ["base.jiapi:14 half"]);
    assert_eq!(client.definition("more.jiapi", "$Pair?"), ["base.jiapi:7 Pair"]);
}

#[test]
fn references_and_renames_reach_the_specs_that_build_on_a_file() {
    let mut client = opened();
    assert_eq!(
        client.references("base.jiapi", "def $half", false),
        ["base.jiapi:23 half", "more.jiapi:3 half", "more.jiapi:5 half"]
    );
    for (piece, old, new) in
        [("def $half", "half(", "part("), ("p.$left", "left", "one"), ("$Pair (", "Pair", "Two")]
    {
        let renamed = client.rename("base.jiapi", piece, new.trim_end_matches('(')).unwrap();
        assert_eq!(
            Vec::from_iter(renamed.into_values()),
            [BASE, MORE].map(|text| text.replace(old, new)),
            "{piece}"
        );
    }
    let mut renamed = |piece, name| {
        client.rename("base.jiapi", piece, name).map(|files| files["base.jiapi"].clone())
    };
    assert_eq!(renamed("def $Counts?", "Fits?"), Ok(BASE.replace("Counts", "Fits")));
    assert_eq!(renamed("else $Mismatch", "Wrong"), Ok(BASE.replace("else Mismatch", "else Wrong")));
    assert!(renamed("let $first", "p").unwrap_err().starts_with("that would give an error"));
    assert_eq!(renamed("$suggestion", "hint"), Err("`suggestion` belongs to the library".into()));
    assert_eq!(
        renamed("else $Other", "Mismatch"),
        Err("it would be confused with another `Mismatch`".into())
    );
}

#[test]
fn completion_knows_the_annotation_before_a_dot() {
    let mut client = opened();
    client.edit("base.jiapi", "  return first", "  Twice?(p) => T(p.\n  return first");
    assert_eq!(client.completions("base.jiapi", "T(p.$\n"), ["left", "op"]);
    client.edit("base.jiapi", "Twice?(p) => T(p.\n", "check f\n");
    let names = client.completions("base.jiapi", "check f$\n");
    let has = |name: &str| names.iter().any(|it| it == name);
    assert!(
        ["first", "p", "half", "Counts?", "Pair?", "suggestion", "nearest"].map(has) == [true; 7]
            && !has("e"),
        "{names:?}"
    );
    assert_eq!(client.completions("base.jiapi", "A whole$"), [""; 0]);
}

#[test]
fn completion_closes_the_blocks_and_strings_that_are_open() {
    let start = "%% node N (size: int) %% %%\naction N for n {\n  ";
    for rest in ["check n.$", "n.size > 0 => {\n error Large \"it is {n.$}"] {
        let mut client = opened();
        client.open_with("new.jiapi", &[start, &rest.replace('$', "")].concat());
        assert_eq!(client.completions("new.jiapi", rest), ["size"], "{rest}");
    }
}

#[test]
fn a_variant_is_that_of_the_enum_which_it_is_tested_on() {
    let text = "%%\nenum E { A, B }\nenum F { A, C }\n%%\ndef _f(e: E, f: F) = A?(e) /\\ A?(f)\ndef _g(f: F) = match f { A => 1; C => 2 }";
    let mut client = start(&[("a.jiapi", text)]);
    assert_eq!(client.references("a.jiapi", "E { $A", false), ["a.jiapi:5 A"]);
    assert_eq!(client.references("a.jiapi", "F { $A", false), ["a.jiapi:5 A", "a.jiapi:6 A"]);
}

#[test]
fn an_action_that_overrides_leads_to_what_it_replaces() {
    let mut client = opened();
    client.open_with(
        "new.jiapi",
        "extends \"base.jiapi\"\n%% %% %%\noverride action Number for n { return bool }",
    );
    assert_eq!(client.definition("new.jiapi", "$Number"), ["base.jiapi:15 Number"]);
}

#[test]
fn symbols_are_the_declarations_actions_and_tests() {
    let expected = "int, bool, Expr[Number[value], Pair[left, right], Twice[left, op]], Op[Add, Mismatch], Counts?, half, \
        action Number, action Pair | Twice, a half";
    assert_eq!(opened().symbols("base.jiapi"), expected);
}

#[test]
fn it_answers_in_and_about_a_declaration_that_does_not_parse() {
    let broken =
        BASE.replace("= t == int", "= (t == int").replace("return first", "return first +");
    let mut client = opened();
    client.edit("base.jiapi", BASE, &broken);
    assert_eq!(client.hover("base.jiapi", "?($first)"), ["first: type"]);
    client.close("base.jiapi");
    client.open_with("base.jiapi", &broken);
    assert_eq!(client.definition("base.jiapi", "check $Counts?"), ["base.jiapi:13 Counts"]);
    assert_eq!(client.hover("base.jiapi", "=> $e.value"), ["e: Number"]);
    assert!(
        client
            .rename("base.jiapi", "$Twice (", "Double")
            .unwrap_err()
            .contains("base.jiapi:16 does not parse")
    );
}

#[test]
fn a_part_or_an_included_file_is_read_in_the_spec_that_has_it() {
    let whole = "include \"part.jiapi\"\ninclude \"loose.jiapi\"\n%% atomic { int } %% %% %%\ntest \"a\" : one() == two()";
    let part = "part of \"whole.jiapi\"\n%% %% %%\ndef one() = int\n%%\ntest \"b\" : one() != int";
    let mut client = start(&[
        ("whole.jiapi", whole),
        ("part.jiapi", part),
        ("loose.jiapi", "%% %% %%\ndef two() = one()"),
    ]);
    ["part.jiapi", "loose.jiapi"].into_iter().for_each(|name| client.open(name));
    client.expect("part.jiapi", &["Test \"b\""]);
    assert_eq!(client.diagnostics("loose.jiapi"), [""; 0]);
    assert_eq!(client.definition("loose.jiapi", "$one"), ["part.jiapi:3 one"]);
}

#[test]
fn a_test_that_would_not_end_keeps_no_answer_waiting() {
    let mut client = start(&[]);
    client.open_with(
        "untitled:1",
        "%% %% %% %%\ntest \"long\" : forall i in 0..100000, j in 0..100000 : i + j >= 0",
    );
    assert_eq!(client.diagnostics("untitled:1"), [""; 0]);
    assert_eq!(client.hover("untitled:1", "$i + j"), ["i: int"]);
}

#[test]
fn every_name_in_the_shipped_specs_has_a_meaning() {
    let specs = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../specs");
    for entry in fs::read_dir(specs)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension() == Some("jiapi".as_ref()))
    {
        let index =
            jiapi_spec::index::Index::of(&jiapi_codegen::tool::load(&entry).unwrap().1.files);
        let built_in: Vec<_> = jiapi_spec::index::built_in_names().map(|it| it.0).collect();
        for mention in &index.mentions {
            let text = &index.files.text(mention.span)[mention.span.range()];
            let is_declared = |key| {
                index.declarations_of(key).next().is_some()
                    || matches!(key, Key::Local(_) | Key::Code(_))
            };
            let is_known = mention.keys.iter().all(is_declared)
                || built_in.contains(&text)
                || ["Unknown", "Rigid", "name", "number", "super"].contains(&text);
            assert!(
                is_known && !mention.is_unknown,
                "{}:{}: {mention:?}",
                index.files[mention.span.file].name,
                index.files.line(mention.span)
            );
        }
    }
}

#[test]
#[ignore = "needs Neovim"]
fn neovim_has_every_feature() {
    let session = Session {
        files: &[("base.jiapi", &BASE.replace("  return first", "  /* 😀 */ return first"))],
        usage: r"return \zsfirst",
        hover: "first: type",
        definition: "base.jiapi:17",
        references: &["base.jiapi:18", "base.jiapi:20"],
        message: "UnknownName firs",
    };
    session.run(env!("CARGO_BIN_EXE_jiapi"));
}
