//! The tree that the parser builds: boxes and enums, with no node ids and no room for types.

use std::mem;
use std::ops::Range;

pub struct Stmt {
    pub kind: StmtKind,
    pub range: Range<usize>,
}

pub enum StmtKind {
    Block(Vec<Stmt>),
    Let(String, Option<Annotation>, Expr),
    /// The target is a variable.
    Assign(Expr, Expr),
    If(Expr, Box<Stmt>, Option<Box<Stmt>>),
    While(Expr, Box<Stmt>),
    Print(Expr),
}

#[derive(Clone, Copy)]
pub enum Annotation {
    Bool,
    Int,
    Real,
}

pub struct Expr {
    pub kind: ExprKind,
    pub range: Range<usize>,
}

pub enum ExprKind {
    Bool(bool),
    Int(i64),
    Real(f64),
    Var(String),
    Negate(Box<Expr>),
    Binary(Op, Box<Expr>, Box<Expr>),
}

/// The spec's own enum, so that nothing has to convert it.
pub use crate::abacus::enums::Op;

// Dropping a box drops what is inside by recursion, so a long sum or a deep block would overflow
// the stack. These two drop their children on a stack that grows.

impl Drop for Stmt {
    fn drop(&mut self) {
        let kind = mem::replace(&mut self.kind, StmtKind::Block(Vec::new()));
        jiapi_runtime::grow_stack(|| drop(kind));
    }
}

impl Drop for Expr {
    fn drop(&mut self) {
        let kind = mem::replace(&mut self.kind, ExprKind::Bool(false));
        jiapi_runtime::grow_stack(|| drop(kind));
    }
}
