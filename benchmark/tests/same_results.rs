//! The hand-written checker, and the generated one on any number of threads, do the same job.

use std::collections::BTreeSet;

use benchmark::programs::program;
use benchmark::{by_hand, tiny};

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
