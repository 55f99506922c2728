//! Joining ready trees: appending a tree gives what building it in place would have.

use conformance::awkward::enums::{Into, Kind};
use conformance::awkward::{nodes, Syntax, Tree, View};
use jiapi_runtime::{Ident, NodeId, NodeList, Real, Span};

/// Adds nodes with every form of field, in two files. Some of their names are in every part, some only
/// in this one, and the spec has the rest.
fn part(tree: &mut Tree, number: u32) -> (NodeId, NodeList, Ident) {
    let at = |file: u32, start: usize| Span::new(2 * number + file, start..start + 1);
    let own = format!("only in part {number}");
    let texts = [&own[..], "shared", "", "self", &own[8..]];
    let [own, shared, empty, literal, short] = texts.map(|text| tree.name(at(0, text.len()), text));
    let bare = tree.add(at(0, 0), View::Sized);
    let named = nodes::S { node: shared, list: [empty, own, literal].into(), name: Some(short) };
    let named = tree.add(at(0, 1), named);
    tree.add(at(1, 2), nodes::Checker { new: [Into::From, Into::Err][number as usize % 2] });
    let yield_ = (0..10).map(|each| each + i64::from(number)).collect();
    tree.add(at(1, 3), nodes::View { kind: Kind::Only, env: Real(number.into()), yield_ });
    tree.add(at(0, 4), nodes::Tree { loop_: literal, impl_: None, dyn_: NodeList::default() });
    let list = tree.list([named, named]);
    (tree.add(at(1, 5), nodes::Tree { loop_: own, impl_: Some(bare), dyn_: list }), list, own)
}

/// Everything that can be read of a tree.
fn contents(tree: &Tree) -> Vec<String> {
    let nodes = (0..tree.node_count()).map(NodeId::new);
    let notation = |node| conformance::awkward::notation(tree, node);
    nodes
        .map(|node| format!("{:?} {:?} {}", tree.span(node), tree.view(node), notation(node)))
        .collect()
}

#[test]
fn appended_trees_are_as_if_built_in_place() {
    let (mut whole, mut joined) = (Tree::new(), Tree::new());
    for number in 0..5 {
        let expected = part(&mut whole, number);
        if number == 2 {
            part(&mut joined, number);
            joined.append(&Tree::new());
            continue;
        }
        let mut other = Tree::new();
        let (node, list, name) = part(&mut other, number);
        let appended = joined.append(&other);
        assert_eq!((appended.node(node), appended.list(list), appended.name(name)), expected);
    }
    assert_eq!(contents(&joined), contents(&whole));
}

#[test]
fn a_tree_that_was_joined_can_be_appended_and_keeps_its_files() {
    let [mut first, mut second, mut third] = [(); 3].map(|()| Tree::new());
    for (tree, number) in [(&mut first, 3), (&mut second, 0), (&mut third, 1)] {
        part(tree, number);
    }
    second.append(&third);
    first.append(&second);
    let files = (0..first.node_count()).map(|node| first.span(NodeId::new(node)).file);
    assert_eq!(Vec::from_iter(files), [6, 6, 7, 7, 6, 7, 0, 0, 1, 1, 0, 1, 2, 2, 3, 3, 2, 3]);
}
