//! A checker on a compiler's own tree of boxes.

use std::cell::Cell;
use std::rc::Rc;

use jiapi_runtime::{grow_stack, ByAddress, Span, Type};

use super::calc::enums::Op;
use super::calc::{children, nodes, notation, types, Checker, Kind, Syntax, View};

enum Expr {
    Number(Type),
    Var(String),
    Add(Box<Expr>, Box<Expr>),
    Pick(i64, Vec<Expr>),
}

impl Drop for Expr {
    fn drop(&mut self) {
        if let Expr::Add(left, _) = self {
            if let Expr::Add(..) = **left {
                let left = std::mem::replace(&mut **left, Expr::Number(types::INT));
                grow_stack(|| drop(left));
            }
        }
    }
}

/// With only the methods that are required.
impl<'a> Syntax for &'a Expr {
    type Node = ByAddress<'a, Expr>;
    type List = &'a [Expr];
    type Name = &'a str;

    fn view(&self, node: Self::Node) -> View<Self> {
        match node.0 {
            Expr::Number(which) => nodes::Literal { which: *which }.into(),
            Expr::Var(name) => nodes::Var { name: &name[..] }.into(),
            Expr::Add(a, b) => nodes::Binary { op: Op::Add, left: ByAddress(&**a), right: ByAddress(&**b) }.into(),
            Expr::Pick(index, items) => nodes::Pick { index: *index, items: &items[..] }.into(),
        }
    }

    fn items(&self, list: &'a [Expr]) -> impl Iterator<Item = Self::Node> {
        list.iter().map(ByAddress)
    }

    fn text(&self, name: &'a str) -> &str {
        name
    }

    fn span(&self, _node: Self::Node) -> Span {
        Span::new(7, 1..2)
    }
}

/// Definitions in a loop. The tree and its handles have no trait that `Syntax` does not ask for,
/// not even `Send`.
struct Script {
    lines: Vec<(String, usize)>,
    views: Rc<Cell<usize>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Role {
    Whole,
    Line(usize, std::marker::PhantomData<*const ()>),
    Value(usize),
}

#[derive(Clone, Copy)]
struct AllLines;

#[derive(Clone, Copy)]
struct NameOfLine(usize);

fn line(index: usize) -> Role {
    Role::Line(index, std::marker::PhantomData)
}

/// With the optional methods too.
impl Syntax for Script {
    type Node = Role;
    type List = AllLines;
    type Name = NameOfLine;

    fn view(&self, node: Role) -> View<Script> {
        self.views.set(self.views.get() + 1);
        match node {
            Role::Whole => View::Loop(nodes::Loop { body: AllLines }),
            Role::Line(n, _) => View::from(nodes::Define { name: NameOfLine(n), value: Role::Value(n) }),
            Role::Value(0) => View::Literal(nodes::Literal { which: types::CHAR }),
            Role::Value(n) => View::Var(nodes::Var { name: NameOfLine(self.lines[n].1) }),
        }
    }

    fn items(&self, _: AllLines) -> impl Iterator<Item = Role> {
        (0..self.lines.len()).map(line)
    }

    fn text(&self, name: NameOfLine) -> &str {
        &self.lines[name.0].0
    }

    fn span(&self, _: Role) -> Span {
        Span::default()
    }

    fn name_span(&self, name: NameOfLine) -> Option<Span> {
        Some(Span::new(1, name.0..name.0 + 1))
    }

    fn item(&self, _: AllLines, index: usize) -> Option<Role> {
        (index < self.lines.len()).then(|| line(index))
    }

    fn len(&self, _: AllLines) -> usize {
        self.lines.len()
    }

    fn kind(&self, node: Role) -> Kind {
        match node {
            Role::Whole => Kind::Loop,
            Role::Line(..) => Kind::Define,
            Role::Value(0) => Kind::Literal,
            Role::Value(_) => Kind::Var,
        }
    }
}

fn checked<'t, S: Syntax>(tree: &'t S, root: S::Node) -> Checker<'t, S> {
    let checker = Checker::<S>::new(tree);
    checker.check(root);
    checker
}

#[test]
fn a_tree_of_boxes_is_checked_in_place() {
    let sum = Expr::Add(Expr::Number(types::BYTE).into(), Expr::Number(types::CHAR).into());
    let root = &Expr::Pick(1, vec![Expr::Var("skipped".into()), sum]);
    let checker: Checker<'_, &Expr> = checked(&root, ByAddress(root));
    let items: Vec<ByAddress<'_, Expr>> = children(&root, ByAddress(root));
    assert_eq!(checker.type_of(ByAddress(root)), Some(types::INT));
    assert_eq!((checker.type_of(items[0]), checker.type_of(items[1])), (None, Some(types::INT)));
    assert_eq!(
        notation(&root, ByAddress(root)).split_whitespace().collect::<String>(),
        r#"Pick(1,[Var("skipped"),Binary(Add,Literal(byte),Literal(char))])"#
    );

    assert_eq!(checker.check(items[0]), Some(types::ERROR));
    assert_eq!(checker.diagnostics()[0].span, Span::new(7, 1..2));
}

#[test]
fn a_deep_tree_needs_no_larger_stack() {
    let number = |which| Box::new(Expr::Number(which));
    let root = &(0..30_000).fold(Expr::Number(types::REAL), |sum, _| Expr::Add(sum.into(), number(types::BYTE)));
    assert_eq!(Checker::new(&root).check(ByAddress(root)), Some(types::REAL));
}

#[test]
fn a_node_can_be_any_handle() {
    let lines = vec![("a".into(), 0), ("b".into(), 0), ("a".into(), 1)];
    let script = Script { lines, views: Rc::default() };
    let checker: Checker<'_, Script> = checked(&script, Role::Whole);
    let origin: Option<Role> = checker.declared_by_of(Role::Value(2)).map(|id| checker.node(id));
    assert!(origin == Some(line(1)) && script.views.get() > 0);
    assert_eq!(checker.type_of(Role::Value(2)), Some(types::CHAR));
    let messages: Vec<_> = checker.diagnostics().into_iter().map(|each| (each.code, each.span)).collect();
    assert_eq!(messages, [("Duplicate".into(), Span::new(1, 2..3))]);
}
