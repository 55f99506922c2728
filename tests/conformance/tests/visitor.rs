//! The generated `Visitor`.

use conformance::tiny::enums::Op;
use conformance::tiny::{nodes, types, visit, Syntax, Tree, View, Visitor};
use jiapi_runtime::{NodeId, Span};

fn var(tree: &mut Tree, name: &str) -> NodeId {
    let name = tree.name(Span::default(), name);
    tree.add(Span::default(), nodes::Var { name })
}

/// `while (f(a, b)) { let x: int = c; break; return; }`
fn a_loop() -> (Tree, NodeId) {
    let (mut tree, span) = (Tree::new(), Span::default());
    let [a, b, value] = ["a", "b", "c"].map(|name| var(&mut tree, name));
    let (name, args) = (tree.name(span, "f"), tree.list([a, b]));
    let condition = tree.add(span, nodes::Call { name, args });
    let annotation = Some(tree.add(span, nodes::Builtin { which: types::INT }));
    let name = tree.name(span, "x");
    let body = [
        nodes::Let { name, annotation, value }.into(),
        View::Break,
        nodes::Return { value: None }.into(),
    ];
    let body = body.map(|node| tree.add(span, node));
    let body = tree.list(body);
    let root = tree.add(span, nodes::While { condition, body });
    (tree, root)
}

struct Kinds(Vec<&'static str>);

impl<S: Syntax> Visitor<S> for Kinds {
    fn visit(&mut self, tree: &S, node: S::Node) {
        self.0.push(tree.kind(node).name());
        visit::visit(self, tree, node);
    }
}

#[test]
fn by_default_every_node_is_visited_in_order() {
    let ((tree, root), mut kinds) = (a_loop(), Kinds(Vec::new()));
    kinds.visit(&tree, root);
    assert_eq!(
        kinds.0,
        ["While", "Call", "Var", "Var", "Let", "Builtin", "Var", "Break", "Return"]
    );
}

#[test]
fn a_method_of_ones_own_walks_on_only_if_it_says_so() {
    struct Words(String);

    impl Visitor for Words {
        fn visit_var(&mut self, tree: &Tree, _node: NodeId, var: &nodes::Var<Tree>) {
            self.0 += tree.text(var.name);
        }

        fn visit_call(&mut self, tree: &Tree, node: NodeId, call: &nodes::Call<Tree>) {
            self.0 += "(";
            visit::visit_call(self, tree, node, call);
            self.0 += ")";
        }

        fn visit_let(&mut self, _tree: &Tree, _node: NodeId, _let: &nodes::Let<Tree>) {}

        fn visit_break(&mut self, _tree: &Tree, _node: NodeId) {
            self.0 += "!";
        }
    }

    let ((tree, root), mut words) = (a_loop(), Words(String::new()));
    (&mut words as &mut dyn Visitor).visit(&tree, root);
    assert_eq!(words.0, "(ab)!");
}

#[test]
fn a_deep_tree_does_not_overflow_the_stack() {
    let (mut tree, mut kinds) = (Tree::new(), Kinds(Vec::new()));
    let leaf = var(&mut tree, "x");
    let sum = |left, _| tree.add(Span::default(), nodes::Binary { op: Op::Add, left, right: leaf });
    let root = (0..100_000).fold(leaf, sum);
    kinds.visit(&tree, root);
    assert_eq!(kinds.0.len(), 200_001);
}
