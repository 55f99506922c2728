//! A grammar that is accepted takes the texts that it takes under pest alone, and gives each a tree that
//! fits the syntax.

use std::ops::Range;
use std::{fs, io};

use fastrand::Rng;
use jiapi_spec::ir::Spec;
use jiapi_spec::Document;
use jiapi_workbench::Options;

use crate::inventions::invent;
use crate::sentences::{mutant, Sentences, STRAYS};
use crate::{grammar, path, seeds, PARSED, STARTER, TIGER};

const STRANGERS: [&str; 14] = [
    "?",
    "*",
    "+",
    "?",
    "*",
    "{2}",
    "_",
    "@",
    "$",
    "!",
    " | \"w\"",
    " ~ name",
    " | name",
    " ~ \"-\"?",
];

/// The spec without its rules and tests, and its grammar, both without comments.
fn texts(spec: &str) -> [String; 2] {
    [path(spec), path(spec).with_extension("pest")].map(|path| {
        let text = fs::read_to_string(path).unwrap();
        let lines = text.lines().filter(|line| !line.trim().starts_with("//"));
        let text = lines.collect::<Vec<_>>().join("\n");
        text.split("%%").take(2).collect::<Vec<_>>().join("%%")
    })
}

fn compile([spec, grammar]: &[String; 2]) -> Option<Spec> {
    let mut open = |_: &Document, link: &str| io::Result::Ok(Document::in_memory(link, grammar));
    let compiled = jiapi_spec::compile(Document::in_memory("mutant.jiapi", spec), &mut open);
    let errors: Vec<_> = compiled.diagnostics.iter().filter(|each| each.is_error()).collect();
    assert!(
        errors.iter().all(|each| !each.message.starts_with("pest cannot")),
        "{errors:?}\n{grammar}"
    );
    compiled.spec.filter(|spec| spec.parser.is_some())
}

/// Gives the number of texts that had a tree.
fn try_sentences(spec: &Spec, rng: &mut Rng) -> usize {
    let (written, peg, start) = grammar(spec);
    let (parser, sentences) = (spec.parser.as_deref().unwrap(), Sentences::new(&peg));
    let alone = pest_vm::Vm::new(pest_meta::parse_and_optimize(written).unwrap().1);
    let mut trees = 0;
    for round in 0..60 {
        let text = sentences.of(&start, rng);
        let text = if round % 4 == 0 { mutant(&text, &STRAYS, rng) } else { text };
        let tree = jiapi_workbench::tree_of(spec, parser, &text, 0);
        // Alone, pest would not give up.
        if tree.as_ref().is_err_and(|error| error.message.contains("takes too long")) {
            continue;
        }
        let fits = tree.as_ref().err().is_none_or(|error| {
            error.message.contains("does not fit in") || error.message.contains("cannot follow")
        });
        // Alone, pest panics where the grammar reads an empty stack.
        let parse = || alone.parse(&start, &text).is_ok();
        if let Ok(is_taken) = std::panic::catch_unwind(parse) {
            assert_eq!(fits, is_taken, "{text}\n{tree:?}\n{written}");
        }
        let Ok(tree) = tree else { continue };
        let read_again = jiapi_workbench::run_with(spec, &tree, 0, Options::default());
        assert_eq!(read_again.diagnostics, [], "{text}\n{tree}\n{written}");
        trees += 1;
    }
    trees
}

fn assert_sound(default_seeds: Range<u64>, make: impl Fn(&mut Rng) -> [String; 2]) {
    let (mut accepted, mut refused, mut trees) = (0, 0, 0);
    for seed in seeds(default_seeds) {
        println!("seed {seed}");
        let mut rng = Rng::with_seed(seed);
        let texts = make(&mut rng);
        // Alone, pest takes a text's start unless the grammar asks for its end.
        let is_start = |line: &str| {
            line.contains("{ SOI ~") && line.ends_with(" ~ EOI }") && !line.contains('|')
        };
        match compile(&texts) {
            Some(spec) if texts[1].lines().any(is_start) => {
                accepted += 1;
                trees += try_sentences(&spec, &mut rng);
            }
            _ => refused += 1,
        }
    }
    println!("{accepted} grammars accepted, with {trees} trees; {refused} refused");
    assert!(accepted > refused / 20 && trees > accepted * 10);
}

#[test]
fn on_our_grammars_and_specs_with_a_token_or_two_changed() {
    let all = [TIGER, STARTER, PARSED].map(texts);
    assert_sound(0..150, |rng| {
        let mut texts = all[rng.usize(..all.len())].clone();
        for _ in 0..rng.usize(1..=2) {
            let which = usize::from(rng.u8(..4) > 0);
            texts[which] = mutant(&texts[which], &STRANGERS, rng);
        }
        texts
    });
}

#[test]
fn on_invented_grammars() {
    assert_sound(0..1000, invent);
}
