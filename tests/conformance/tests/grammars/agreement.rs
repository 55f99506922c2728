//! pest_vm and pest_derive give the same trees, spans and errors, and the checks of those trees agree.

use fastrand::Rng;
use jiapi_runtime::support::parsing::{Fields, Part};
use jiapi_runtime::{Diagnostic, NodeId, Span};
use jiapi_spec::ir::Spec;
use jiapi_workbench::Options;

use crate::sentences::{mutant, Sentences, STRAYS};
use crate::{grammar, load, seeds, PARSED, STARTER, TIGER};

const FILE: u32 = 9;

#[derive(Debug, Default, PartialEq)]
struct Outcome {
    tree: String,
    /// Those of the nodes, and of their names and strings, in the order in which they are added.
    spans: [Vec<Span>; 2],
    diagnostics: Vec<Diagnostic>,
    types: Vec<(Span, String)>,
}

fn interpreted(spec: &Spec, text: &str) -> Outcome {
    let (parser, mut spans) = (spec.parser.as_deref().unwrap(), [Vec::new(), Vec::new()]);
    let mut add = |kind: usize, span, fields: &Fields| {
        let parts = (0..spec.schema.nodes[kind].fields.len()).flat_map(|field| fields.all(field));
        spans[1].extend(parts.filter(|part| matches!(part, Part::Text(..))).map(Part::span));
        spans[0].push(span);
        NodeId::new(spans[0].len() - 1)
    };
    let is_parsed = parser.parse(text, FILE, &mut add).is_ok();
    let options = Options { parser: Some(parser), source: None, types: true };
    let checked = jiapi_workbench::run_with(spec, text, FILE, options);
    Outcome {
        tree: jiapi_workbench::tree_of(spec, parser, text, FILE).unwrap_or_default(),
        spans: if is_parsed { spans } else { Default::default() },
        diagnostics: checked.diagnostics,
        types: checked.types.into_iter().map(|(span, _, ty)| (span, ty)).collect(),
    }
}

/// The spans in what `Debug` prints of a ready tree, which are those of its names and strings.
fn spans_in(printed: &str) -> Vec<Span> {
    let span = |rest: &str| {
        let mut numbers = rest.split(|c: char| !c.is_ascii_digit()).flat_map(str::parse);
        let [file, start, end] = [(); 3].map(|()| numbers.next().unwrap());
        Span { file, start, end }
    };
    printed.split("Span {").skip(1).map(span).collect()
}

macro_rules! generated {
    ($module:ident) => {
        |text: &str| {
            use conformance::$module::{children, notation, parse, Checker, Syntax, Tree};
            let mut tree = Tree::new();
            let root = match parse(&mut tree, text, FILE) {
                Ok(root) => root,
                Err(diagnostics) => return Outcome { diagnostics, ..Outcome::default() },
            };
            let checker = Checker::new(&tree);
            checker.check(root);
            let (mut types, mut pending) = (Vec::new(), vec![root]);
            while let Some(node) = pending.pop() {
                types.extend(checker.type_of(node).map(|ty| (tree.span(node), checker.show(ty))));
                pending.extend(children(&tree, node).into_iter().rev());
            }
            let nodes = (0..tree.node_count()).map(|node| tree.span(NodeId::new(node))).collect();
            let spans = [nodes, spans_in(&format!("{tree:?}"))];
            Outcome {
                tree: notation(&tree, root),
                spans,
                diagnostics: checker.diagnostics(),
                types,
            }
        }
    };
}

fn assert_agreement(spec: &str, generated: impl Fn(&str) -> Outcome) {
    let spec = load(spec);
    let (_, peg, start) = grammar(&spec);
    let sentences = Sentences::new(&peg);
    let (mut trees, mut errors, mut kinds) = (0, 0, String::new());
    for seed in seeds(0..300) {
        let mut rng = Rng::with_seed(seed);
        let sentence = sentences.of(&start, &mut rng);
        let mutants = [(); 3].map(|()| mutant(&sentence, &STRAYS, &mut rng));
        for text in mutants.iter().chain([&sentence]) {
            let outcome = generated(text);
            assert_eq!(outcome, interpreted(&spec, text), "seed {seed}: {text}");
            for span in outcome.spans.concat().into_iter().filter(|_| !text.contains('`')) {
                let covered = &text[span.range()];
                assert_eq!(covered, covered.trim(), "seed {seed}: {text}");
            }
            *if outcome.tree.is_empty() { &mut errors } else { &mut trees } += 1;
            kinds += &outcome.tree;
        }
    }
    println!("{}: {trees} trees and {errors} syntax errors", spec.name());
    assert!(trees > errors / 5 && errors > trees / 5, "{trees} trees and {errors} errors");
    for node in &spec.schema.nodes {
        assert!(kinds.contains(&node.name), "no sentence has a {}", node.name);
    }
}

#[test]
fn on_tiger() {
    assert_agreement(TIGER, generated!(tiger));
}

#[test]
fn on_the_language_of_a_new_project() {
    assert_agreement(STARTER, generated!(starter));
}

#[test]
fn on_every_way_to_fill_a_node() {
    assert_agreement(PARSED, generated!(parsed));
}

#[test]
fn on_text_that_is_nested_too_deeply() {
    let (spec, generated) = (load(TIGER), generated!(tiger));
    for depth in [2_600, 200_000] {
        let text = format!("{}1{}", "(".repeat(depth), ")".repeat(depth));
        let outcome = generated(&text);
        assert_eq!(outcome.diagnostics[0].message, "this is nested too deeply");
        assert_eq!(outcome, interpreted(&spec, &text));
    }
    let deepest = format!("{}1{}", "(".repeat(2_490), ")".repeat(2_490));
    assert_eq!(generated(&deepest).diagnostics, []);
    assert_eq!(interpreted(&spec, &deepest).diagnostics, []);
}
