//! A checker with type variables.

use jiapi_runtime::{Span, Type};

use super::inference::{nodes, types, Checker, Tree, TypeKind};

#[test]
fn types_are_resolved_and_variables_are_named_together() {
    // (\x. \y. x) 1
    let (mut tree, span) = (Tree::new(), Span::default());
    let (x, y) = (tree.name(span, "x"), tree.name(span, "y"));
    let body = tree.add(span, nodes::Var { name: x });
    let inner = tree.add(span, nodes::Fun { name: y, body });
    let function = tree.add(span, nodes::Fun { name: x, body: inner });
    let argument = tree.add(span, nodes::Literal { which: types::INT });
    let root = tree.add(span, nodes::Apply { function, argument });

    let checker = Checker::new(&tree);
    let whole: Type = checker.check(root).unwrap();
    assert_eq!(checker.type_of(body), Some(types::INT));
    let parameter: Type = checker.resolved(checker.parameter_of(function).unwrap());
    assert_eq!(parameter, types::INT);

    let unknown: Type = match checker.kind(whole) {
        TypeKind::Arrow(types::Arrow { from, to: types::INT }) => *from,
        TypeKind::Arrow(_) | TypeKind::Pair(_) | TypeKind::Int | TypeKind::Flag | TypeKind::Unknown
        | TypeKind::Error => panic!("{}", checker.show(whole)),
    };
    assert!(unknown.is_variable() && !whole.is_variable() && whole.has_variable() && !parameter.has_variable());
    assert_eq!(checker.kind(unknown), &TypeKind::Unknown);
    let shown: Vec<String> = checker.show_together(&[unknown, whole]);
    assert_eq!(shown, ["'a", "('a -> int)"]);
    assert_traits!(Checker<'static> => Send);
}

#[test]
fn a_check_ends_by_running_the_defaults() {
    let mut tree = Tree::new();
    let zero = tree.add(Span::default(), super::inference::View::Zero);
    assert_eq!(Checker::new(&tree).check(zero), Some(types::INT));
}
