//! Rewrites the IR for speed. Generated code comes from the result, and the interpreter runs the
//! plain IR, so each is a check on the other.
//!
//! No rewrite drops, adds or reorders anything that is not [pure](purity), and none changes a
//! function's signature or effects: the spec's own Rust may call it, and the depth at which an endless
//! recursion is stopped must stay.

mod borrowing;
mod bounds;
mod comprehension;
mod dead;
mod distinct;
mod fusion;
mod keys;
mod literals;
mod moves;
mod opening;
mod purity;
mod relations;
mod sets;
mod sinking;

use std::collections::BTreeSet;

use self::purity::Purity;
pub use self::relations::{Reflexive, Shortcuts};
use crate::ir::*;

/// A spec that does what `plain` does, faster.
pub fn optimise(plain: &Spec) -> Spec {
    let (mut spec, purity, mut keys) = (plain.clone(), Purity::of(plain), keys::Keys::default());
    for Function { body, locals, .. } in &mut spec.functions {
        let cx = &mut Rewriter { spec: plain, purity: &purity, locals };
        // No collection of literals is built just to be asked.
        literals::rewrite(cx, body);
        // What is left of the loops that make sets needs its members compared.
        sets::rewrite(cx, body);
        distinct::rewrite(body);
        fusion::rewrite(cx, body);
        keys.rewrite(cx, body);
        bounds::rewrite(cx, body);
        // Nothing is computed on a path that does not use it.
        dead::rewrite(cx, body);
        sinking::rewrite(cx, body);
        // The rest is about where values are kept, so nothing may move after it.
        opening::rewrite(cx, body);
        let lenders = borrowing::rewrite(cx, body);
        moves::rewrite(cx, body, &lenders);
    }
    spec
}

/// What a rewrite of one function works with.
struct Rewriter<'s> {
    spec: &'s Spec,
    purity: &'s Purity,
    locals: &'s mut Vec<Local>,
}

impl Rewriter<'_> {
    fn local(&mut self, name: impl Into<String>, ty: Ty, mutable: bool) -> (LocalId, Expr) {
        self.locals.push(Local { name: name.into(), ty: ty.clone(), mutable });
        let local = LocalId(self.locals.len() - 1);
        (local, Expr::new(ExprKind::Local(local), ty))
    }

    /// The local that `expr` is, if that never changes.
    fn constant_local(&self, expr: &Expr) -> Option<LocalId> {
        expr.local().filter(|&local| !self.locals[local].mutable)
    }

    fn is_pure(&self, expr: &Expr) -> bool {
        self.purity.holds(self.spec, expr)
    }

    /// Whether `expr` is pure, and has the same value wherever its locals are in scope.
    fn is_timeless(&self, expr: &Expr) -> bool {
        self.is_pure(expr) && expr.mentioned().iter().all(|&local| !self.locals[local].mutable)
    }
}

impl Expr {
    fn take(&mut self) -> Expr {
        std::mem::replace(self, Expr::unit())
    }

    /// Puts what `rewrite` makes of this in its place, with the same annotation and span.
    fn replace_with(&mut self, rewrite: impl FnOnce(Expr) -> Expr) {
        let (ty, span) = (self.ty.clone(), self.span);
        *self = rewrite(self.take()).typed(ty).at(span);
    }

    /// Rewrites everything in this, and then this.
    fn bottom_up(&mut self, rewrite: &mut impl FnMut(&mut Expr)) {
        self.operands_mut().iter_mut().for_each(|operand| operand.bottom_up(rewrite));
        rewrite(self);
    }

    /// The locals from outside this that it reads or changes.
    fn mentioned(&self) -> BTreeSet<LocalId> {
        let (mut used, mut own) = (BTreeSet::new(), Vec::new());
        self.walk(&mut |expr| match expr.kind {
            ExprKind::Local(local) | ExprKind::Assign(local, _) | ExprKind::Insert(local, _) => {
                used.insert(local);
            }
            ExprKind::IfSome(local, _) | ExprKind::Loop(_, local, _) => own.push(local),
            ExprKind::Let(local, _) if !std::ptr::eq(expr, self) => own.push(local),
            _ => {}
        });
        own.iter().for_each(|local| _ = used.remove(local));
        used
    }

    fn mentions(&self, local: LocalId) -> bool {
        let is_use = |expr: &Expr| matches!(expr.kind, ExprKind::Local(own) | ExprKind::Assign(own, _) | ExprKind::Insert(own, _) if own == local);
        self.find(&is_use).is_some()
    }

    /// The formulas that must all hold for this to, in the order of their evaluation.
    fn conjuncts(&self) -> Vec<&Expr> {
        match self.op() {
            Some(Op::And) => self.operands().iter().flat_map(Expr::conjuncts).collect(),
            _ => vec![self],
        }
    }
}
