//! On random terms, checking bottom-up says what checking top-down says: at once, after edits, and
//! on several threads.

mod terms;

use jiapi_runtime::{NodeId, Span};
use pcf::terms::pcf_bottom_up::{
    Builder, Checker, Kind, Syntax, Tree, children, nodes, notation, types,
};
use pcf::{Dialect, parse_term};

use crate::terms::Writer;

/// The type of each node under `root`, if the checker accepts it.
macro_rules! verdict {
    ($checker:expr, $root:expr, $nodes:expr) => {{
        $checker.check($root);
        for each in $checker.diagnostics() {
            assert!(["Mismatch", "UnknownName", "NotAFunction"].contains(&&*each.code), "{each:?}");
        }
        assert_eq!($checker.has_errors(), !$checker.diagnostics().is_empty());
        let shown = |&node| $checker.show($checker.type_of(node).expect("each node has a type"));
        (!$checker.has_errors()).then(|| $nodes.iter().map(shown).collect::<Vec<_>>())
    }};
}

fn parsed(text: &str) -> (Tree, NodeId) {
    let mut tree = Tree::new();
    let root = parse_term(text, 0, Dialect::Pcf, &mut tree).unwrap();
    (tree, root)
}

fn nodes_under(tree: &Tree, root: NodeId) -> Vec<NodeId> {
    let (mut nodes, mut next) = (vec![root], 0);
    while let Some(&node) = nodes.get(next) {
        nodes.extend(children(tree, node));
        next += 1;
    }
    nodes
}

fn top_down_verdict(tree: &Tree, root: NodeId, nodes: &[NodeId]) -> Option<Vec<String>> {
    let checker = pcf::terms::pcf::Checker::new(tree);
    verdict!(checker, root, nodes)
}

#[test]
fn both_modes_give_the_same_verdicts_and_the_same_type_to_every_node() {
    let (mut rejected, mut shadowing) = (0, 0);
    for seed in 0..10_000 {
        let mut writer = Writer::new(seed, 0.04);
        let text = writer.any_term(2 + seed as usize % 5);
        let (tree, root) = parsed(&text);
        let (checker, nodes) = (Checker::new(&tree), nodes_under(&tree, root));
        let found = verdict!(checker, root, nodes);
        assert_eq!(found, top_down_verdict(&tree, root, &nodes), "{text}");
        rejected += usize::from(found.is_none());
        shadowing += usize::from(found.is_some() && writer.has_shadowed);
    }
    println!("{rejected} ill typed; {shadowing} well typed with shadowing");
    assert!((3_000..7_000).contains(&rejected) && shadowing > 1_000, "{rejected}, {shadowing}");
}

#[test]
fn after_edits_only_new_nodes_are_checked_and_the_results_are_fresh_ones() {
    let (mut edits, mut accepted) = (0, 0);
    for seed in 0..1_000 {
        let mut writer = Writer::new(seed, 0.01);
        let (tree, mut root) = parsed(&writer.any_term(4));
        let mut builder = Builder::new(tree);
        builder.with_checker(|checker| checker.check(root));
        writer.slips = 0.3;
        for file in 1..=8 {
            let (tree, depth) = (builder.tree_mut(), writer.rng.usize(..2));
            let mut terms = nodes_under(tree, root);
            terms.retain(|&node| !matches!(tree.kind(node), Kind::Builtin | Kind::ArrowOf));
            let (old, before) = (writer.rng.choice(terms).unwrap(), tree.node_count());
            let new = parse_term(&writer.any_term(depth), file, Dialect::Pcf, tree).unwrap();
            let edited = builder.replace(root, old, new).unwrap();

            let tree = builder.tree().clone();
            let mut compare = |root| {
                let (fresh, nodes) = (Checker::new(&tree), nodes_under(&tree, root));
                let expected = (verdict!(fresh, root, nodes), fresh.diagnostics());
                builder.with_checker(|checker| {
                    let checked = checker.nodes_checked();
                    let found = (verdict!(checker, root, nodes), checker.diagnostics());
                    assert_eq!(found, expected, "seed {seed}: {}", notation(&tree, root));
                    (found.0.is_some(), checker.nodes_checked() - checked)
                })
            };
            let (is_accepted, checked) = compare(edited);
            assert_eq!(checked, tree.node_count() - before);
            (edits, accepted) = (edits + 1, accepted + usize::from(is_accepted));
            // Most edits that break the term are undone, as in an editor.
            if is_accepted || writer.rng.usize(..8) == 0 {
                root = edited;
            } else {
                assert_eq!(compare(root).1, 0);
            }
        }
    }
    assert!((edits / 10..edits * 9 / 10).contains(&accepted), "{accepted} of {edits}");
}

#[test]
fn a_shared_node_has_its_type_in_the_tree_that_was_checked_last() {
    let (tree, first) = parsed("\\x: Num. if True then x else x");
    let nodes = nodes_under(&tree, first);
    let [_, annotation, body, .., x] = nodes[..] else { unreachable!() };
    let mut builder = Builder::new(tree);
    let bool = builder.tree_mut().add(Span::default(), nodes::Builtin { which: types::BOOL });
    let second = builder.replace(first, annotation, bool).unwrap();
    for (root, expected) in
        [(first, "Num"), (second, "Bool"), (first, "Num"), (body, "'a"), (second, "Bool")]
    {
        builder.with_checker(|checker| checker.fragment(root));
        builder.add(Span::default(), nodes::Not { operand: x }).unwrap();
        let found = builder.with_checker(|checker| checker.show(checker.type_of(x).unwrap()));
        assert_eq!(found, expected);
    }
}

#[test]
fn a_type_that_a_mistake_leaves_unknown_is_not_taken_for_another() {
    // `g` is no function, and neither is `1`, so nothing says what `g y` is.
    let (tree, root) = parsed("\\y: Num. \\a: Bool. (z: Num = 1 (g: Num = 1; g y); a)");
    let call = nodes_under(&tree, root).into_iter().rfind(|&node| tree.kind(node) == Kind::Apply);
    let checker = Checker::new(&tree);
    checker.check(root);
    assert_eq!(checker.show(checker.type_of(call.unwrap()).unwrap()), "'a");
}

#[test]
fn several_threads_give_the_results_of_one() {
    let mut accepted = 0;
    for seed in 0..24 {
        let text = Writer::new(seed, [0.0, 0.001, 0.05][seed as usize % 3]).wide_term(9);
        let (tree, root) = parsed(&text);
        let nodes = nodes_under(&tree, root);
        let results = |threads| {
            let checker = Checker::new(&tree).with_threads(threads);
            (verdict!(checker, root, nodes), checker.diagnostics(), checker.nodes_checked())
        };
        let expected = results(1);
        assert_eq!(expected.0, top_down_verdict(&tree, root, &nodes), "seed {seed}");
        for threads in [2, 5] {
            assert_eq!(results(threads), expected, "seed {seed}, {threads} threads");
        }
        accepted += usize::from(expected.0.is_some());
    }
    assert!((8..=16).contains(&accepted), "{accepted}");
}
