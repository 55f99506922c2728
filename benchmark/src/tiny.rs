//! Tiny's generated checker against the hand-written one.

use benchmark::figures::{least, row, timed};
use benchmark::{by_hand, programs, tiny};

const ROUNDS: usize = 40;

pub fn run() {
    let (tree, root) = programs::program(1_100_000, 1, None);
    let generated = || {
        let checker = tiny::Checker::new(&tree);
        checker.check(root);
        assert!(!checker.has_errors());
    };
    let by_hand = || assert!(by_hand::Checker::run(&tree, root).diagnostics().is_empty());
    let (ours, theirs): (Vec<_>, Vec<_>) =
        (0..ROUNDS).map(|_| (timed(generated).1, timed(by_hand).1)).unzip();
    row(
        &format!("Tiny, {} nodes", tree.node_count()),
        "ms",
        least(ours),
        ("hand-written", least(theirs)),
    );
}
