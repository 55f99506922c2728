//! `parallel forall` gives the same results on any number of threads, whatever its rounds do.

use conformance::threads::enums::Deed::{self, *};
use conformance::threads::{nodes, types, Checker, Tree, TypeKind};
use jiapi_runtime::support::{constant_name, Fork, Interner};
use jiapi_runtime::{Name, NodeId, Span, Type};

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

/// The handle of a `Pair` of these names, and the order in which the table has them.
fn pair(table: &Interner<TypeKind>, names: [u32; 2]) -> (Type, Vec<Name>) {
    let names = names.map(constant_name).into();
    let ty = table.intern_type(TypeKind::Pair(types::Pair { names }));
    let TypeKind::Pair(pair) = table.kind(ty) else { panic!("no pair") };
    (ty, pair.names.to_vec())
}

#[test]
fn threads_share_a_type_that_they_build_in_one_order() {
    let table = Interner::default();
    let (a, b) = (table.fork(), table.fork());
    let built = pair(&b, [1, 2]);
    assert_eq!(pair(&a, [1, 2]), built);
    assert!(!a.disturbs(&b) && !b.disturbs(&a));
    table.join(a, None);
    table.join(b, None);

    // In the next loop, its order is settled.
    let (a, b) = (table.fork(), table.fork());
    assert_eq!(pair(&a, [2, 1]), built);
    assert!(!a.disturbs(&b) && !b.disturbs(&a));
}

#[test]
fn threads_that_build_it_in_two_orders_are_dropped_and_leave_no_order_behind() {
    let table = Interner::default();
    let (early, late) = (table.fork(), table.fork());
    pair(&late, [2, 1]);
    pair(&early, [1, 2]);
    assert!(late.disturbs(&early));
    drop((early, late));
    assert_eq!(pair(&table, [1, 2]).1, [1, 2].map(constant_name));
}

#[test]
fn threads_change_nothing() {
    let mixes: [&[Deed]; 10] = [
        &[Point],
        &[Report],
        &[Visit, Report],
        &[Mark],
        &[Peek],
        &[Open, Look],
        &[Quit, Report],
        &[Invent, Report],
        &[Lead, Follow],
        &[Lead, Follow, Quit],
    ];
    for (seed, rare) in (0..90).zip(mixes.iter().cycle()) {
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
