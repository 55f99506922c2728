//! `jiapi serve`.

use editing::client::Client;
use editing::neovim::Session;

use crate::jiapi;

const SPEC: &str = include_str!("../../template/language.jiapi");
const GRAMMAR: &str = include_str!("../../template/language.pest");
const PROGRAM: &str =
    "fn half(n: float): float = n / 2;\nlet whole = 3;\nlet part: int = half(whole);\n";

fn opened(spec: &str) -> Client {
    let files = [("language.jiapi", spec), ("language.pest", GRAMMAR), ("a.txt", PROGRAM)];
    let mut client =
        Client::start(&[env!("CARGO_BIN_EXE_jiapi"), "serve", "language.jiapi"], &files);
    client.open("a.txt");
    client
}

#[test]
fn an_interpreted_language_has_every_feature() {
    let mut client = opened(SPEC);
    assert_eq!(client.diagnostics("a.txt"), ["Mismatch half(whole)"]);
    assert_eq!(client.hover("a.txt", "($whole)"), ["whole: int", "let whole = 3;"]);
    assert_eq!(
        client.hover("a.txt", "fn $half"),
        ["half: fn(float): float", "fn half(n: float): float = n / 2;"]
    );
    assert_eq!(client.definition("a.txt", "$n / 2"), ["a.txt:1 n"]);
    assert_eq!(client.references("a.txt", "fn $half", true), ["a.txt:1 half", "a.txt:3 half"]);
    assert_eq!(
        client.rename("a.txt", "let $whole", "all").unwrap()["a.txt"],
        PROGRAM.replace("whole", "all")
    );
    assert_eq!(client.symbols("a.txt"), "half[n], whole, part");
    client.edit("a.txt", "(whole);", "(whol);");
    assert_eq!(client.fixes("a.txt", "($whol)"), [("Change to `whole`".into(), PROGRAM.into())]);
    client.edit("a.txt", "whol);", "");
    assert_eq!(client.completions("a.txt", "= half($"), ["half", "whole"]);
}

#[test]
fn the_messages_follow_the_spec_and_the_grammar_on_disk() {
    let mut client = opened(SPEC);
    assert_eq!(client.diagnostics("a.txt"), ["Mismatch half(whole)"]);
    client.write(
        "language.jiapi",
        &SPEC.replace("[int < float]", "[float < int]").replace("<=T float", "<=T int"),
    );
    client.expect("a.txt", &["Mismatch n / 2", "Mismatch whole"]);
    client.write("language.pest", &GRAMMAR.replace("\"fn\"", "\"def\""));
    client.expect("a.txt", &["Syntax half"]);
}

#[test]
fn a_spec_that_is_open_need_not_be_saved_and_its_last_good_version_counts() {
    let mut client = opened(SPEC);
    client.open("language.jiapi");
    client.edit("language.jiapi", "expect(t, l.value)", "T(l.value)");
    client.expect("a.txt", &[]);
    client.edit("language.jiapi", "define(l.name", "defin(l.name");
    client.expect("language.jiapi", &["UnknownName defin"]);
    client.edit("a.txt", "= 3", "= missing");
    assert_eq!(client.diagnostics("a.txt"), ["UnknownName missing"]);
}

#[test]
fn it_starts_on_a_spec_with_errors_but_not_on_one_without_a_grammar() {
    let mut client = opened(&SPEC.replace("define(l.name", "defin(l.name"));
    client.expect("language.jiapi", &["UnknownName defin"]);
    assert_eq!(client.diagnostics("a.txt"), ["Serve "]);
    client.write("language.jiapi", SPEC);
    client.expect("a.txt", &["Mismatch half(whole)"]);
    client.write("tiny.jiapi", crate::TINY);
    let outcome = jiapi(&client.path(""), &["serve", "tiny.jiapi"]);
    assert_eq!(
        (outcome.code, &outcome.err[..]),
        (2, "error: `jiapi serve` needs a spec that has a `grammar`\n")
    );
}

#[test]
fn a_check_that_would_not_end_gives_way_to_the_next_edit() {
    let endless = "action Param for p { forall i in 0..100000, j in 0..100000 : check i + j >= 0 else Never \"\"; ";
    let mut client = opened(&SPEC.replace("action Param for p { ", endless));
    client.open("language.jiapi");
    client.edit("language.jiapi", "0..100000, j in 0..100000", "0..1, j in 0..1");
    client.expect("a.txt", &["Mismatch half(whole)"]);
}

#[test]
fn a_field_that_only_a_refers_knows_is_found_in_a_language_of_keywords() {
    let tiger = crate::root().join("specs/tiger.jiapi").display().to_string();
    let mut client = Client::start(&[env!("CARGO_BIN_EXE_jiapi"), "serve", &tiger], &[]);
    let text = "let type point = {xx: int}\n  var p := point {xx = 1}\nin p.xx end";
    client.open_with("a.tig", text);
    assert_eq!(client.rename("a.tig", "{$xx:", "y").unwrap()["a.tig"], text.replace("xx", "y"));
    client.open_with("b.tig", "let type point = {xx: int}\n  function f(b: point): int = if b.");
    assert_eq!(client.completions("b.tig", "if b.$"), ["xx"]);
}

/// A session in the language of `jiapi new`.
const SESSION: Session = Session {
    files: &[
        ("a.calc", "let whole = 3;\nlet face = \"😀\"; let more = whole + 1;\n"),
        ("language.jiapi", SPEC),
        ("language.pest", GRAMMAR),
    ],
    usage: r"= \zswhole",
    hover: "whole: int",
    definition: "a.calc:1",
    references: &["a.calc:2"],
    message: "UnknownName whol",
};

#[test]
#[ignore = "needs Neovim"]
fn neovim_has_every_feature() {
    SESSION.run(env!("CARGO_BIN_EXE_jiapi"));
}

#[test]
#[ignore = "slow, and needs Neovim"]
fn so_it_has_with_the_compiled_server_of_a_new_project() {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(jiapi(folder.path(), &["new", "served"]).code, 0);
    let project = &folder.path().join("served");
    std::fs::copy(crate::root().join("Cargo.lock"), project.join("Cargo.lock")).unwrap();
    let built = crate::cargo(project, &["build", "--quiet", "--message-format", "json"]);
    let messages =
        built.out.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
    let binary = messages
        .filter_map(|it| Some(it["executable"].as_str()?.to_string()))
        .next_back()
        .expect(&built.err);
    SESSION.run_with(
        &binary,
        "vim.lsp.config.calc = { cmd = { 'served', '--lsp' }, filetypes = { 'calc' } }",
    );
}
