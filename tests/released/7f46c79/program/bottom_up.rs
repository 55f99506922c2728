//! A bottom-up checker and its builder, beside the ordinary checker of the same spec.

use std::fmt::Debug;

use jiapi_runtime::{Diagnostic, Fragment, Need, NodeId, Provision, Span, Text, Type};

use super::terms_bottom_up::{nodes, types, Builder, Checker, Kind, Syntax, Tree, TypeKind, View};

const HERE: Span = Span { file: 0, start: 0, end: 0 };

fn variable(builder: &mut Builder, name: &str) -> NodeId {
    let tree: &mut Tree = builder.tree_mut();
    let name = tree.name(HERE, name);
    builder.add(HERE, nodes::Var { name }).unwrap()
}

fn fragment(builder: &mut Builder, node: NodeId) -> Fragment {
    builder.with_checker(|checker: &Checker<'_>| checker.fragment(node))
}

#[test]
fn a_builder_refuses_what_no_context_could_mend() {
    assert_traits!(Builder => Default + Send + 'static);
    assert_traits!(Fragment, Need, Provision => Clone + Debug + Eq + Send + Sync);
    let mut builder = Builder::default();
    let x = variable(&mut builder, "x");
    let one = builder.add(HERE, nodes::Literal { which: types::NUM }).unwrap();
    let sum: Result<NodeId, Vec<Diagnostic>> = builder.add(HERE, nodes::Add { left: x, right: one });
    let sum = sum.unwrap();
    assert_eq!(builder.add(HERE, nodes::Not { operand: sum }).unwrap_err()[0].code, "Mismatch");

    let Fragment { ty, needs, provides, undecided, .. } = fragment(&mut builder, sum);
    assert_eq!((ty, needs.len(), provides, undecided), (Some(types::NUM), 1, vec![], vec![]));
    let Need { table, name, owner, ty, operands, node, .. } = needs[0].clone();
    let need: (&'static str, Option<Text>, Option<Type>, Option<Type>, Vec<Type>, NodeId) =
        (table, name, owner, ty, operands, node);
    assert_eq!(need, ("variables", Some("x".into()), None, Some(types::NUM), vec![], x));

    let closed: Option<NodeId> = builder.replace(sum, x, one);
    let outcome = |root| move |checker: &Checker<'_, Tree>| (checker.check(root), checker.has_errors());
    assert_eq!(builder.with_checker(outcome(closed.unwrap())), (Some(types::NUM), false));
    assert!(builder.with_checker(outcome(sum)).1);
    assert_eq!(builder.replace(one, x, one), None);
    let tree: &Tree = builder.tree();
    assert_eq!(tree.kind(closed.unwrap()), Kind::Add);
}

#[test]
fn a_fragment_tells_what_it_needs_provides_and_leaves_open() {
    let mut builder = Builder::new(Tree::new()).with_threads(1_usize);
    let (module, name) = (builder.tree_mut().name(HERE, "m"), builder.tree_mut().name(HERE, "y"));
    let value = builder.add(HERE, nodes::Literal { which: types::BOOL }).unwrap();
    let declaration = builder.add(HERE, nodes::Let { name, value }).unwrap();
    let Provision { table, name: declared, owner, ty, .. } = fragment(&mut builder, declaration).provides.remove(0);
    let provision: (&'static str, Text, Option<Type>, Option<Type>) = (table, declared, owner, ty);
    assert_eq!(provision, ("variables", "y".into(), None, Some(types::BOOL)));

    let operand = variable(&mut builder, "x");
    let widen = builder.add(HERE, nodes::Widen { operand }).unwrap();
    let open = fragment(&mut builder, widen);
    assert!(open.undecided == [widen] && open.needs[0].ty.unwrap().is_variable());

    let answer = builder.add(HERE, View::Answer).unwrap();
    let context = fragment(&mut builder, answer).needs.remove(0);
    assert_eq!((context.table, context.name), ("answer", None));

    let member = builder.add(HERE, nodes::Member { module, name }).unwrap();
    let owner = fragment(&mut builder, member).needs[0].owner;
    builder.with_checker(|checker| {
        assert_eq!(owner, Some(checker.intern(TypeKind::Module(types::Module { name: checker.name("m") }))));
        assert_eq!(checker.show_together(&[open.needs[0].ty.unwrap()]), ["'a"]);
    });
}

/// Checks `\x: Num. m.y + x`, in a program with `module m { y = Num }`, and gives its type as text.
macro_rules! checked_program {
    ($terms:ident, |$checker:ident, $root:ident| $then:expr) => {{
        use super::$terms::{nodes, types, Checker, Tree};
        let mut tree = Tree::new();
        let [m, x, y] = ["m", "x", "y"].map(|name| tree.name(HERE, name));
        let value = tree.add(HERE, nodes::Literal { which: types::NUM });
        let member = tree.add(HERE, nodes::Let { name: y, value });
        let members = tree.list([member]);
        let module = tree.add(HERE, nodes::ModuleDecl { name: m, members });
        let left = tree.add(HERE, nodes::Member { module: m, name: y });
        let right = tree.add(HERE, nodes::Var { name: x });
        let body = tree.add(HERE, nodes::Add { left, right });
        let body = tree.add(HERE, nodes::Lambda { name: x, annotation: types::NUM, body });
        let modules = tree.list([module]);
        let $root = tree.add(HERE, nodes::Program { modules, body });

        let $checker = Checker::new(&tree).with_threads(2);
        let ty = $checker.check($root).unwrap();
        assert_eq!(($checker.diagnostics(), $checker.type_of(right)), (vec![], Some(types::NUM)));
        assert!($checker.is_assignable(types::NUM, types::SMALL));
        $then;
        $checker.show(ty)
    }};
}

#[test]
fn both_checkers_agree_and_summaries_are_kept() {
    assert_eq!(checked_program!(terms, |checker, root| ()), "Num -> Num");
    let shown = checked_program!(terms_bottom_up, |checker, root| {
        let made: usize = checker.nodes_checked();
        checker.check(root);
        assert!(made > 0 && checker.nodes_checked() == made);
    });
    assert_eq!(shown, "Num -> Num");
}
