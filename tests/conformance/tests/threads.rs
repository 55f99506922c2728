//! `parallel forall` gives the same results on any number of threads, whatever its rounds do.

use conformance::threads::enums::Deed::{self, *};
use conformance::threads::{nodes, Checker, Tree};
use jiapi_runtime::{NodeId, Span};

const JOBS: usize = 3_000;

/// Jobs that are independent, but for a few that do `rare`.
fn program(rare: &[Deed], seed: u64) -> (Tree, NodeId, Vec<NodeId>) {
    let (mut tree, mut rng) = (Tree::new(), fastrand::Rng::with_seed(seed));
    let mut job = |index: usize| {
        let deed = match rng.usize(..100) {
            0 | 1 => rare[rng.usize(..rare.len())],
            _ => Build,
        };
        let (span, other) = (Span::new(0, index..index + 1), rng.usize(..JOBS / 60) * 60);
        let [name, other] = [index, other].map(|number| tree.name(span, &format!("j{number}")));
        tree.add(span, nodes::Job { name, deed, other })
    };
    let all: Vec<_> = (0..JOBS).map(&mut job).collect();
    let jobs = tree.list(all.clone());
    let root = tree.add(Span::default(), nodes::Program { jobs });
    (tree, root, all)
}

#[test]
fn a_loop_is_redone_only_if_its_rounds_are_not_independent() {
    for (rare, redone) in [(Build, 0), (Quit, 1)] {
        let (tree, root, _) = program(&[rare], 1);
        let checker = Checker::new(&tree).with_threads(2);
        checker.check(root);
        assert_eq!(checker.loops_redone(), redone, "{rare:?}");
    }
}

#[test]
fn threads_change_nothing() {
    let mixes: [&[Deed]; 8] = [
        &[Point],
        &[Report],
        &[Visit, Report],
        &[Mark],
        &[Peek],
        &[Open, Look],
        &[Quit, Report],
        &[Invent, Report],
    ];
    for (seed, rare) in (0..70).zip(mixes.iter().cycle()) {
        let (tree, root, jobs) = program(rare, seed);
        let results = |threads| {
            let checker = Checker::new(&tree).with_threads(threads);
            checker.check(root);
            // Equal values must have one handle, whichever thread made them.
            let stamps: Vec<_> = jobs.iter().map(|&job| checker.stamp_of(job)).collect();
            let stamp = |job: usize| {
                stamps[job].map(|own| {
                    (
                        checker.text(checker[own].name).to_string(),
                        stamps.iter().position(|&each| each == Some(own)),
                    )
                })
            };
            (
                checker.diagnostics(),
                (0..JOBS).map(|job| (checker.type_of(jobs[job]), stamp(job))).collect::<Vec<_>>(),
            )
        };
        assert!(results(1) == results(2 + seed as usize % 3), "{rare:?}, seed {seed}");
    }
}
