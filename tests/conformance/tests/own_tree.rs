//! A tree of boxes without node ids, checked in place.

use conformance::tiny::enums::Op;
use conformance::tiny::{nodes, types, Checker, Syntax, TypeKind, View};
use jiapi_runtime::{ByAddress, Span, Type};

struct Expr {
    at: usize,
    kind: ExprKind,
}

enum ExprKind {
    Literal(Type),
    Add(Box<Expr>, Box<Expr>),
    Call(String, Vec<Expr>),
}

struct Boxes<'a>(std::marker::PhantomData<&'a Expr>);

impl<'a> Syntax for Boxes<'a> {
    type Node = ByAddress<'a, Expr>;
    type List = &'a [Expr];
    type Name = &'a str;

    fn view(&self, node: Self::Node) -> View<Self> {
        match &node.0.kind {
            ExprKind::Literal(which) => nodes::Literal { which: *which }.into(),
            ExprKind::Add(a, b) => {
                nodes::Binary { op: Op::Add, left: ByAddress(&**a), right: ByAddress(&**b) }.into()
            }
            ExprKind::Call(name, args) => nodes::Call { name: &name[..], args: &args[..] }.into(),
        }
    }

    fn items(&self, list: &'a [Expr]) -> impl Iterator<Item = Self::Node> {
        list.iter().map(ByAddress)
    }

    fn text(&self, name: &'a str) -> &str {
        name
    }

    fn span(&self, node: Self::Node) -> Span {
        Span::new(0, node.0.at..node.0.at + 1)
    }
}

#[test]
fn a_list_is_measured_and_indexed_through_its_items() {
    let list = [3, 5].map(|at| Expr { at, kind: ExprKind::Literal(types::INT) });
    let tree = Boxes(std::marker::PhantomData);
    assert_eq!(tree.len(&list), 2);
    assert_eq!([1, 2].map(|index| tree.item(&list, index).map(|node| node.0.at)), [Some(5), None]);
}

#[test]
fn types_and_messages_belong_to_the_users_own_nodes() {
    let literal = |at, which| Expr { at, kind: ExprKind::Literal(which) };
    let call = |at, name: &str| Expr {
        at,
        kind: ExprKind::Call(name.into(), vec![literal(at + 2, types::BYTE)]),
    };
    let sum = Expr { at: 0, kind: ExprKind::Add(call(0, "f").into(), call(7, "g").into()) };
    let ExprKind::Add(known, _) = &sum.kind else { unreachable!() };

    let tree = Boxes(std::marker::PhantomData);
    let checker = Checker::new(&tree);
    let f = checker.intern(TypeKind::Function(types::Function {
        params: [types::INT].into(),
        result: types::LONG,
    }));
    checker.declare_functions("f", f);

    assert_eq!(checker.check(ByAddress(&sum)), Some(Type::ERROR));
    assert_eq!(checker.type_of(ByAddress(known)), Some(types::LONG));
    assert_eq!(checker.callee_of(ByAddress(known)), Some(f));
    let messages: Vec<_> =
        checker.diagnostics().into_iter().map(|each| (each.span.start, each.message)).collect();
    assert_eq!(messages, [(7, "there is no function `g`".to_string())]);
}
