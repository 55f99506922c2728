//! Every mistake in a spec, as its author sees it. Each file of `mistakes/` has its messages in a
//! snapshot beside it.

use jiapi_report::{Format, Sources};
use jiapi_spec::{Document, Opener};

fn messages(name: &str, text: &str, format: Format) -> String {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/mistakes");
    let mut open = |_: &Document, link: &str| match std::fs::read_to_string(folder.join(link)) {
        Ok(text) => Ok(Document::in_memory(link, &text)),
        Err(_) => Err(std::io::Error::other(format!("there is no file {link}"))),
    };
    rendered(Document::in_memory(name, text), &mut open, format)
}

fn rendered(spec: Document, open: &mut Opener, format: Format) -> String {
    let compiled = jiapi_spec::compile(spec, open);
    let mut sources = Sources::default();
    for file in &compiled.files.all {
        sources.add(file.document.path.to_str().unwrap(), &file.document.text);
    }
    assert_eq!(compiled.spec.is_none(), compiled.diagnostics.iter().any(|each| each.is_error()));
    compiled.diagnostics.iter().map(|each| sources.render(each, format)).collect()
}

#[test]
fn each_mistake_is_explained() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/mistakes");
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(&folder);
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    for path in std::fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.extension().is_some_and(|extension| extension == "jiapi") {
            let name = path.file_stem().unwrap().to_str().unwrap();
            let shown = messages(
                &format!("{name}.jiapi"),
                &std::fs::read_to_string(&path).unwrap(),
                Format::Human,
            );
            settings.bind(|| insta::assert_snapshot!(name, shown));
        }
    }
}

#[test]
fn a_spec_past_a_limit_is_refused_at_its_place() {
    let atomics: Vec<_> = (0..=256).map(|n| format!("a{n}")).collect();
    let chain: String = (0..300).map(|n| format!("def f{n}() = f{}()\n", n + 1)).collect();
    let specs = [
        format!("%%%%\ndef x <- {}1{}", "(".repeat(100_000), ")".repeat(100_000)),
        format!("%%%%\ndef x <- {}1", "true => ".repeat(100_000)),
        format!("%%%%\ndef x <- {}1", "1 + ".repeat(100_000)),
        format!("%%\natomic {{ {} }}", atomics.join(", ")),
        format!(
            "code requires {{: const X: u8 = {}1{}; :}}",
            "(".repeat(50_000),
            ")".repeat(50_000)
        ),
        format!("%%%%\ndef x: boolean <- {{: {}true :}}", "!".repeat(50_000)),
        format!("%%%%\n{chain}def f300() = 1"),
    ];
    let shown: String =
        specs.iter().map(|spec| messages("big.jiapi", spec, Format::Short)).collect();
    insta::assert_snapshot!("limits", shown);
}

#[test]
#[ignore = "slow"]
fn no_damaged_spec_makes_the_compiler_panic() {
    let tiny = include_str!("../../specs/tiny.jiapi");
    let words: Vec<_> = tiny.split_inclusive([' ', '\n', '(', '.']).collect();
    let mut refused = 0;
    for at in (0..words.len()).step_by(7) {
        let mut damaged = words.clone();
        damaged[at] = words[at * 31 % words.len()];
        refused += usize::from(
            messages("tiny.jiapi", &damaged.concat(), Format::Human).contains("error["),
        );
    }
    assert!(refused > 100, "{refused}");
}

#[test]
fn reading_stops_after_a_hundred_syntax_errors() {
    let spec = format!("%%%%\n{}", "def f() = = 1\n".repeat(5_000));
    assert_eq!(messages("bad.jiapi", &spec, Format::Short).lines().count(), 100);
}

#[test]
fn a_grammar_that_pest_refuses_or_would_panic_on_is_refused_at_its_place() {
    let grammars = [
        "".into(),
        "leaf = { \"a\" \"b\" }".into(),
        "leaf = { nmae }\nname = { \"a\" }".into(),
        "leaf = { leaf ~ \"+\" | \"a\" }".into(),
        "leaf = { (\"a\"?)* }".into(),
        "leaf = { #a = b }\nb = _{ \"b\" }".into(),
        "leaf = { SOI }\nother = { SOI }".into(),
        "leaf = { \"\\u{D800}\" }".into(),
        "leaf = { ( | \"a\") }".into(),
        "leaf = { ^ /* \\ */ \"a\" }".into(),
        "leaf = { PEEK[99999999999..] }".into(),
        "leaf = { (\"a\"{1000}){1000} }".into(),
        format!("leaf = {{ {}\"a\"{} }}", "(".repeat(150), ")".repeat(150)),
        format!("leaf = {{ {}\"a\" }}", "\"a\" ~ ".repeat(50_000)),
        format!("leaf = {{ \"a\"{} }}", "?".repeat(50_000)),
    ];
    let shown = grammars.map(|grammar: String| {
        let spec = Document::in_memory("spec.jiapi", "grammar \"g.pest\"\n%%\nnode Leaf");
        rendered(spec, &mut |_, link| Ok(Document::in_memory(link, &grammar)), Format::Short)
    });
    insta::assert_snapshot!("grammars", shown.concat());
}
