//! The command and the library, as a shader's author meets them.

mod advice;
mod command;
mod edits;
mod limits;
mod server;

use std::path::{Path, PathBuf};

use example_driver::testing::Example;

const WGSL: Example = Example(env!("CARGO_BIN_EXE_wgsl"));

fn folder(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(name)
}

fn codes(text: &str) -> Vec<String> {
    wgsl::check(text).into_iter().map(|message| message.code.into()).collect()
}

#[test]
fn each_marked_line_gets_its_message_and_no_other_line_any() {
    WGSL.assert_marked(&[], &folder("tests/programs"));
}

#[test]
fn the_samples_are_explained_as_the_docs_show() {
    let page = std::fs::read_to_string(folder("../../docs/wgsl.md")).unwrap();
    let printed =
        |sample| String::from_utf8(WGSL.run(&folder("samples"), &[sample]).stderr).unwrap();
    insta::assert_snapshot!(printed("mistakes.wgsl"));
    let trimmed =
        |text: &str| text.trim_end().lines().map(str::trim_end).collect::<Vec<_>>().join("\n");
    assert!(trimmed(&page).contains(&trimmed(&printed("divergent.wgsl"))));
    assert!(WGSL.run(&folder("samples"), &["particles.wgsl"]).status.success());
}

#[test]
fn a_fix_mends_its_mistake() {
    for text in [
        "fn f(colour: vec3f) { _ = color; }",
        "fn f() { _ = normalise(vec2(1.0)); }",
        "fn f(a: float) {}",
        "struct S { width: u32 } fn f(s: S) { _ = s.widht; }",
        "enable subgropus;",
        "@fragment fn f(@builtin(postion) p: vec4f) {}",
        "var<privat> a: u32;",
        "struct S { a: u32; }",
        "let a = 1;",
        "const a = 1\nconst b = 2;",
        "\u{feff}const a = 1;",
    ] {
        let [wgsl::Diagnostic { fixes, .. }] = &wgsl::check(text)[..] else { panic!("{text}") };
        let mut mended = text.to_string();
        mended.replace_range(fixes[0].span.range(), &fixes[0].replacement);
        assert_eq!(wgsl::check(&mended), [], "{mended}");
    }
}

#[test]
fn every_blank_and_line_break_of_the_standard_is_one() {
    for blank in
        ['\t', '\u{b}', '\u{c}', '\r', '\u{85}', '\u{200e}', '\u{200f}', '\u{2028}', '\u{2029}']
    {
        assert_eq!(codes(&format!("const{blank}a = 1;")), [""; 0]);
        let ends_comment = !matches!(blank, '\t' | '\u{200e}' | '\u{200f}');
        assert_eq!(
            codes(&format!("// comment{blank}const a = b;")).len(),
            usize::from(ends_comment)
        );
    }
    assert_eq!(codes("const\u{a0}a = 1;"), ["Syntax"]);
    assert_eq!(codes("// \0"), ["Syntax"]);
    assert_eq!(codes("/* /* */"), ["Syntax"]);
}

#[test]
fn a_token_is_the_same_wherever_it_stands() {
    let long = "n".repeat(150);
    let shader = format!(
        "const_assert 0.1 == 1e-1 && 12.5f == 0x1.9p3f;/* /* */ */const {long} = 1u<<2u;// c
         alias continuing_=array<vec2<i32>,{long}>;fn größe(a:continuing_)->bool{{return a[0].x>=-1;}}"
    );
    let tree = |text: &str| wgsl::Shader::parse(text, 0).unwrap().notation();
    assert_eq!(wgsl::check(&shader), []);
    for blanks in 1..130 {
        assert_eq!(tree(&(" ".repeat(blanks) + &shader)), tree(&shader), "after {blanks} blanks");
    }
}
