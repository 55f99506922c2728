//! A shipped spec with a word or two changed has errors, or else every tool can take it.
//!
//! `JIAPI_SEEDS=0..10000` chooses the changes. A spec that made a tool panic is kept in Cargo's
//! `target/tmp`.

use std::panic::catch_unwind;
use std::path::Path;
use std::{fs, io};

use agreement::{files, seeds};
use fastrand::Rng;

/// Larger specs take longer, and have no other constructs.
const LARGEST: usize = 6_000;

fn is_word(token: &str) -> bool {
    token.starts_with(|c: char| c.is_alphanumeric() || c == '_')
}

/// Words, and each other character on its own.
fn tokens(mut text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        let word = text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len());
        let (token, rest) = text.split_at(word.max(first.len_utf8()));
        tokens.push(token);
        text = rest;
    }
    tokens
}

fn mutated(text: &str, rng: &mut Rng) -> String {
    let code: Vec<_> = text.lines().filter(|line| !line.trim().starts_with("//")).collect();
    let code = code.join("\n");
    let mut tokens = tokens(&code);
    for _ in 0..rng.usize(1..=2) {
        let words: Vec<_> = (0..tokens.len()).filter(|&at| is_word(tokens[at])).collect();
        let Some(nth) = rng.choice(0..words.len()) else { break };
        let near = (nth + rng.usize(..20)).saturating_sub(10).min(words.len() - 1);
        let (at, near) = (words[nth], words[near]);
        match rng.u8(..8) {
            0 => tokens[at] = ["nil", "[]", "{}", "Error", "(1, 2)", "{ return }"][rng.usize(..6)],
            1 => tokens[at] = tokens[words[rng.usize(..words.len())]],
            2 => tokens.swap(at, near),
            3 => drop(tokens.drain(at.min(near)..at.max(near))),
            _ => tokens[at] = tokens[near],
        }
    }
    tokens.concat()
}

/// Tells whether the spec is accepted.
fn run_every_tool(path: &Path) -> bool {
    let Ok(spec) = files::load(path).inspect_err(|errors| assert_ne!(errors, "")) else {
        return false;
    };
    jiapi_codegen::tool::test_program(&spec);
    jiapi_workbench::reference_page(&spec);
    if !spec.has_rust() {
        jiapi_workbench::test(&spec, false, &mut io::sink());
    }
    if let Some(derived) = jiapi_spec::compile_bottom_up(&spec).spec {
        jiapi_codegen::tool::Output::of(&derived, Path::new("out"), false);
    }
    true
}

#[test]
#[ignore = "slow"]
fn a_mutated_spec_makes_no_tool_panic() {
    let scratch = Path::new(env!("CARGO_TARGET_TMPDIR")).join("agreement/mutated");
    let mut small = Vec::new();
    for path in files::shipped().into_iter().chain(files::grammars()) {
        let text = fs::read_to_string(files::repository().join(&path)).unwrap();
        files::write(&scratch.join(&path), &text);
        let is_spec = path.extension() == Some("jiapi".as_ref()) && !files::is_part(&text);
        small.extend((is_spec && text.len() <= LARGEST).then(|| (scratch.join(path), text)));
    }
    let (mut accepted, mut panicked) = (0, Vec::new());
    for seed in seeds(0..200) {
        let mut rng = Rng::with_seed(seed);
        let (original, text) = &small[rng.usize(..small.len())];
        let path = original.with_file_name(format!("seed_{seed}.jiapi"));
        files::write(&path, &mutated(text, &mut rng));
        match catch_unwind(|| jiapi_spec::with_deep_stack(|| run_every_tool(&path))) {
            Ok(is_accepted) => {
                accepted += u32::from(is_accepted);
                fs::remove_file(path).unwrap();
            }
            Err(_) => panicked.push(path),
        }
    }
    println!("{accepted} mutants are accepted");
    assert!(panicked.is_empty(), "{panicked:#?}");
    assert!(accepted > 0, "no mutant gets past the compiler");
}
