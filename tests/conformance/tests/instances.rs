//! Deferred items, instances and fixes, as a compiler meets them.

use conformance::order::{nodes, types, Checker, Tree, View};
use conformance::values;
use jiapi_runtime::{NodeId, Span, Type};

/// `count` items, each of which uses the next, and a use of each of the first `uses`.
fn chain(count: usize, uses: impl Iterator<Item = usize>, is_linked: bool) -> (Tree, NodeId) {
    let (mut tree, span) = (Tree::new(), Span::default());
    let using = |tree: &mut Tree, index: usize| {
        let name = tree.name(span, &format!("i{index}"));
        tree.add(span, nodes::Use { name })
    };
    let mut item = |index| {
        let value = match is_linked && index + 1 < count {
            true => using(&mut tree, index + 1),
            false => tree.add(span, nodes::Lit { which: types::FLAG }),
        };
        let name = tree.name(span, &format!("i{index}"));
        tree.add(span, nodes::Item { name, value, declared: None })
    };
    let items: Vec<_> = (0..count).map(&mut item).collect();
    let body: Vec<_> = uses.map(|index| using(&mut tree, index)).collect();
    let (items, body) = (tree.list(items), tree.list(body));
    let root = tree.add(span, nodes::Program { items, body });
    (tree, root)
}

#[test]
fn a_chain_of_a_hundred_thousand_items_is_checked() {
    let (tree, root) = chain(100_000, 0..1, true);
    let checker = Checker::new(&tree);
    checker.check(root);
    assert_eq!(
        (checker.diagnostics(), checker.type_of(NodeId::new(1))),
        (vec![], Some(types::FLAG))
    );
}

#[test]
fn rounds_that_need_different_items_stay_on_their_threads() {
    let (tree, root) = chain(2_000, 0..2_000, false);
    let checker = Checker::new(&tree).with_threads(2);
    checker.check(root);
    assert_eq!((checker.loops_redone(), checker.has_errors()), (0, false));
}

#[test]
fn each_instance_can_be_read_unless_it_was_undone() {
    let (mut tree, span) = (Tree::new(), Span::default());
    let [body, other] = [(); 2].map(|()| tree.add(span, View::Argument));
    let left =
        tree.add(span, nodes::Each { types: [types::TEXT, types::FLAG, types::TEXT].into(), body });
    let inner = tree.add(span, nodes::Each { types: [types::INT].into(), body: other });
    let right = tree.add(span, nodes::Try { inner });
    let root = tree.add(span, nodes::Both { left, right });
    let checker = Checker::new(&tree);
    checker.check(root);
    assert_eq!(checker.instances::<Type>(), [types::TEXT, types::FLAG]);
    assert_eq!(
        (checker.type_of(body), checker.type_in(&types::FLAG, body)),
        (None, Some(types::FLAG))
    );
    let results = checker.into_results();
    assert_eq!(results.seen_in(&types::TEXT, body), Some(types::TEXT));
    assert_eq!((results.type_in(&types::INT, other), results.instances::<i64>()), (None, vec![]));
}

#[test]
fn a_fix_replaces_the_name_that_a_helper_was_given() {
    let mut tree = values::Tree::new();
    let name = tree.name(Span::new(0, 4..5), "x");
    let node = tree.add(Span::new(0, 0..6), values::nodes::Other { name });
    let checker = values::Checker::new(&tree);
    checker.check(node);
    let [message] = &checker.diagnostics()[..] else { panic!("{checker:?}") };
    assert_eq!(
        (&*message.code, message.span, &*message.help[0]),
        ("BadOther", name.span, "did you mean `X`?")
    );
    let fixes: Vec<_> = message.fixes.iter().map(|fix| (fix.span, &*fix.replacement)).collect();
    assert_eq!(fixes, [(name.span, "X")]);
}
