//! Shows the parser's tree to the checker, in place.

use std::marker::PhantomData;

use jiapi_runtime::{ByAddress, Span, Type};

use crate::abacus::{Syntax, View, nodes, types};
use crate::ast::{Annotation, Expr, ExprKind, Stmt, StmtKind};

/// The nodes of one file, which live for `'a`.
pub struct Adapter<'a> {
    file: u32,
    nodes: PhantomData<&'a Stmt>,
}

impl Adapter<'_> {
    pub fn new(file: u32) -> Self {
        Adapter { file, nodes: PhantomData }
    }
}

/// A statement holds its expression without a box, so the two can have one address. The variant
/// tells them apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Node<'a> {
    Stmt(ByAddress<'a, Stmt>),
    Expr(ByAddress<'a, Expr>),
}

impl Stmt {
    pub fn node(&self) -> Node<'_> {
        Node::Stmt(ByAddress(self))
    }
}

impl Expr {
    pub fn node(&self) -> Node<'_> {
        Node::Expr(ByAddress(self))
    }
}

impl<'a> Syntax for Adapter<'a> {
    type Node = Node<'a>;
    type List = &'a [Stmt];
    type Name = &'a str;

    fn view(&self, node: Node<'a>) -> View<Self> {
        match node {
            Node::Stmt(ByAddress(stmt)) => statement(stmt),
            Node::Expr(ByAddress(expr)) => expression(expr),
        }
    }

    fn items(&self, list: &'a [Stmt]) -> impl Iterator<Item = Node<'a>> {
        list.iter().map(Stmt::node)
    }

    fn text(&self, name: &'a str) -> &str {
        name
    }

    fn span(&self, node: Node<'a>) -> Span {
        match node {
            Node::Stmt(ByAddress(stmt)) => Span::new(self.file, stmt.range.clone()),
            Node::Expr(ByAddress(expr)) => Span::new(self.file, expr.range.clone()),
        }
    }
}

fn statement(stmt: &Stmt) -> View<Adapter<'_>> {
    match &stmt.kind {
        StmtKind::Block(body) => nodes::Block { body: &body[..] }.into(),
        StmtKind::Let(name, annotation, value) => {
            let annotation = annotation.map(atomic);
            nodes::Let { name: &name[..], annotation, value: value.node() }.into()
        }
        StmtKind::Assign(target, value) => {
            nodes::Assign { target: target.node(), value: value.node() }.into()
        }
        StmtKind::If(condition, then, otherwise) => {
            let otherwise = otherwise.as_deref().map(Stmt::node);
            nodes::If { condition: condition.node(), then: then.node(), otherwise }.into()
        }
        StmtKind::While(condition, body) => {
            nodes::While { condition: condition.node(), body: body.node() }.into()
        }
        StmtKind::Print(value) => nodes::Print { value: value.node() }.into(),
    }
}

fn expression(expr: &Expr) -> View<Adapter<'_>> {
    match &expr.kind {
        ExprKind::Bool(_) => nodes::Literal { which: types::BOOL }.into(),
        ExprKind::Int(_) => nodes::Literal { which: types::INT }.into(),
        ExprKind::Real(_) => nodes::Literal { which: types::REAL }.into(),
        ExprKind::Var(name) => nodes::Var { name: &name[..] }.into(),
        ExprKind::Negate(operand) => nodes::Negate { operand: operand.node() }.into(),
        ExprKind::Binary(op, left, right) => {
            nodes::Binary { op: *op, left: left.node(), right: right.node() }.into()
        }
    }
}

fn atomic(annotation: Annotation) -> Type {
    match annotation {
        Annotation::Bool => types::BOOL,
        Annotation::Int => types::INT,
        Annotation::Real => types::REAL,
    }
}
