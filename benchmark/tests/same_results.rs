//! The hand-written checker, and the generated one on any tree and any number of threads, do the same job.

use std::collections::BTreeSet;

use benchmark::programs::program;
use benchmark::tiny::{Checker, Syntax};
use benchmark::trees::{Trees, arena, plain};
use benchmark::{by_hand, tiny};
use jiapi_runtime::Diagnostic;

#[test]
fn the_checkers_agree_on_types_callees_and_messages() {
    let mut codes = BTreeSet::new();
    for seed in 0..60 {
        let mistakes = [None, Some(15), Some(60), Some(400)][seed as usize % 4];
        let (tree, root) = program(4_000, seed, mistakes);
        let (by_hand, generated) = (
            by_hand::Checker::run(&tree, root),
            tiny::Checker::new(&tree).with_threads(seed as usize % 3 + 1),
        );
        generated.check(root);
        assert_eq!(
            generated.has_errors(),
            mistakes.is_some(),
            "seed {seed}: {:?}",
            generated.diagnostics().first()
        );
        for (own, other) in by_hand.diagnostics().iter().zip(generated.diagnostics()) {
            assert_eq!(*own, other, "seed {seed}");
            codes.insert(other.code);
        }
        assert_eq!(by_hand.diagnostics().len(), generated.diagnostics().len());
        let mut pending = vec![root];
        while let Some(node) = pending.pop() {
            let shown = |ty| generated.show(ty);
            assert_eq!(
                by_hand.type_of(node),
                generated.type_of(node).map(shown),
                "seed {seed}, {node:?}"
            );
            assert_eq!(
                by_hand.callee_of(node),
                generated.callee_of(node).map(shown),
                "seed {seed}, {node:?}"
            );
            pending.extend(tiny::children(&tree, node));
        }
    }
    assert!(codes.len() >= 7, "{codes:?}");
}

/// The messages, and the type and the callee of each node from the root down.
fn results<S: Syntax>(
    tree: &S,
    checker: Checker<S>,
    root: S::Node,
) -> (Vec<Diagnostic>, Vec<[Option<String>; 2]>) {
    checker.check(root);
    let (mut pending, mut nodes) = (vec![root], Vec::new());
    while let Some(node) = pending.pop() {
        let types = [checker.type_of(node), checker.callee_of(node)];
        nodes.push(types.map(|ty| ty.map(|ty| checker.show(ty))));
        pending.extend(tiny::children(tree, node));
    }
    (checker.diagnostics(), nodes)
}

#[test]
fn every_kind_of_tree_gives_the_results_of_the_ready_one() {
    for seed in 0..12 {
        let mistakes = [None, Some(15), Some(400)][seed as usize % 3];
        let Trees { ready, root, arena, boxes } = &Trees::of(program(4_000, seed, mistakes));
        let (plain, id) = (&plain::Plain(ready), arena::Id::of(*root));
        let expected = results(ready, Checker::new(ready), *root);
        assert_eq!(expected.0.is_empty(), mistakes.is_none());
        for (tree, found) in [
            ("arena", results(arena, Checker::new(arena), id)),
            ("arena on threads", results(arena, Checker::new(arena).with_threads(3), id)),
            ("plain", results(plain, Checker::new(plain), *root)),
            (
                "plain, asked for threads",
                results(plain, Checker::new(plain).with_threads(3), *root),
            ),
            ("boxes", results(&boxes, Checker::new(&boxes), boxes.root())),
        ] {
            assert!(found == expected, "seed {seed}: {tree}");
        }
    }
}
