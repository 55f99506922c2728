//! Checkers that share one tree: each knows its own part of it, and refuses the rest.

use conformance::dialects::enums::Op;
use conformance::dialects::{nodes, numbers, numbers_bottom_up, types, words, Syntax, Tree, View};
use jiapi_runtime::{Diagnostic, NodeId, Span, Type};

fn add(tree: &mut Tree, node: impl Into<View<Tree>>) -> NodeId {
    tree.add(Span::new(0, tree.node_count()..tree.node_count()), node)
}

fn joined(tree: &mut Tree, op: Op, operands: [Type; 2]) -> NodeId {
    let [left, right] = operands.map(|which| add(tree, nodes::Literal { which }));
    add(tree, nodes::Binary { op, left, right })
}

fn messages(diagnostics: Vec<Diagnostic>) -> Vec<String> {
    diagnostics.iter().map(|each| format!("{} {}: {each}", each.span.start, each.code)).collect()
}

#[test]
fn each_checker_has_its_own_order_on_the_same_constants() {
    let mut tree = Tree::new();
    let number = joined(&mut tree, Op::Multiply, [types::SMALL, types::LETTER]);
    let word = joined(&mut tree, Op::Repeat, [types::WORD, types::LETTER]);
    let (by_numbers, by_words) = (numbers::Checker::new(&tree), words::Checker::new(&tree));
    assert_eq!(by_numbers.check(number), Some(numbers::types::MEDIUM));
    assert_eq!(numbers_bottom_up::Checker::new(&tree).check(number), Some(types::MEDIUM));
    assert_eq!(by_words.check(word), Some(words::types::WORD));
    assert!(
        by_numbers.is_assignable(types::LARGE, types::LETTER)
            && !by_numbers.is_less(types::FLAG, types::LARGE)
    );
    assert_eq!(
        (by_numbers.show(types::LARGE), by_words.show(words::types::NOTHING)),
        ("large".into(), "Nothing".into())
    );
    assert!(!by_numbers.has_errors() && !by_words.has_errors());
}

#[test]
fn the_ids_that_any_spec_writes_are_those_of_the_tree() {
    let mut tree = Tree::new();
    let [text, name] = ["a", "yes"].map(|text| tree.name(Span::default(), text));
    let (quote, yes) = (add(&mut tree, nodes::Quote { text }), add(&mut tree, nodes::Var { name }));
    let by_words = words::Checker::new(&tree);
    assert_eq!(
        [quote, yes].map(|node| by_words.check(node)),
        [Some(types::LETTER), Some(types::FLAG)]
    );
    assert_eq!(by_words.into_results().mood_of(quote), Some(words::enums::Mood::Calm));
    assert_eq!(numbers::Checker::new(&tree).check(yes), Some(types::FLAG));
}

/// A tree with one of each thing that only `words` declares.
fn of_words() -> (Tree, NodeId) {
    let mut tree = Tree::new();
    let text = tree.name(Span::default(), "hello");
    let parts = [
        add(&mut tree, nodes::Quote { text }),
        add(&mut tree, nodes::Literal { which: types::WORD }),
        add(
            &mut tree,
            nodes::Steps { ops: [Op::Join, Op::Repeat].into(), hint: Some(types::LETTER) },
        ),
        add(&mut tree, nodes::Steps { ops: [Op::Join].into(), hint: Some(types::WORD) }),
    ];
    let root = parts
        .into_iter()
        .reduce(|left, right| add(&mut tree, nodes::Binary { op: Op::Join, left, right }));
    (tree, root.unwrap())
}

const REFUSALS: [&str; 4] = [
    "0 Unsupported: this language has no `Quote`",
    "1 Unsupported: this language has no `word`",
    "2 Unsupported: this language has no `Repeat`",
    "3 Unsupported: this language has no `word`",
];

#[test]
fn what_only_another_spec_declares_is_an_error_at_its_node() {
    let (tree, root) = of_words();
    assert_eq!(words::Checker::new(&tree).check(root), Some(types::WORD));
    let (top_down, bottom_up) =
        (numbers::Checker::new(&tree), numbers_bottom_up::Checker::new(&tree));
    for _again in 0..2 {
        assert_eq!(
            (top_down.check(root), bottom_up.check(root), bottom_up.fragment(root).ty),
            (None, None, None)
        );
        assert_eq!(messages(top_down.diagnostics()), REFUSALS);
        assert_eq!(messages(bottom_up.diagnostics()), REFUSALS);
    }
}

#[test]
fn a_tree_of_ones_own_is_vetted_too() {
    struct Own(Tree);

    impl Syntax for Own {
        type Node = NodeId;
        type List = <Tree as Syntax>::List;
        type Name = <Tree as Syntax>::Name;

        fn view(&self, node: NodeId) -> View<Self> {
            match self.0.view(node) {
                View::Quote(nodes::Quote { text }) => nodes::Quote { text }.into(),
                View::Literal(fields) => fields.into(),
                View::Steps(fields) => fields.into(),
                View::Binary(nodes::Binary { op, left, right }) => {
                    nodes::Binary { op, left, right }.into()
                }
                other => unreachable!("{other:?}"),
            }
        }

        fn items(&self, list: Self::List) -> impl Iterator<Item = NodeId> {
            self.0.items(list)
        }

        fn text(&self, name: Self::Name) -> &str {
            self.0.text(name)
        }

        fn span(&self, node: NodeId) -> Span {
            self.0.span(node)
        }
    }

    let (tree, root) = of_words();
    let tree = Own(tree);
    let checker = numbers::Checker::new(&tree);
    assert_eq!(
        (checker.check(root), messages(checker.diagnostics())),
        (None, REFUSALS.map(String::from).into())
    );
}

#[test]
fn a_builder_refuses_a_node_of_another_spec_and_goes_on() {
    let (mut builder, span) = (numbers_bottom_up::Builder::default(), Span::default());
    let operand = builder.add(span, nodes::Literal { which: types::SMALL }).unwrap();
    let refused = builder.add(span, nodes::Literal { which: types::WORD }).unwrap_err();
    assert_eq!(messages(refused), ["0 Unsupported: this language has no `word`"]);
    let root = builder.add(span, nodes::Negate { operand }).unwrap();
    assert_eq!(
        builder.with_checker(|checker| (checker.check(root), checker.has_errors())),
        (Some(types::SMALL), false)
    );
}
