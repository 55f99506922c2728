//! Moves a collection or a text out of its local at the last use, in place of a copy. So
//! `all <- all + [x]` changes the list where it is.

use std::collections::{BTreeMap, BTreeSet};

use super::Rewriter;
use crate::ir::*;

type Locals = BTreeSet<LocalId>;

/// A walk against the order of evaluation.
struct Liveness<'r> {
    locals: &'r [Local],
    /// Those whose values belong to the Rust function or closure that the walk is in.
    owned: Locals,
    /// Those that something around the walk's place may be borrowing.
    pinned: Locals,
    /// Those that are read after it.
    live: Locals,
    /// The same after each labelled formula around it.
    after: BTreeMap<usize, Locals>,
}

/// The `borrowed` locals keep their values.
pub(super) fn rewrite(cx: &Rewriter, body: &mut Expr, borrowed: &Locals) {
    let mut walk = Liveness {
        locals: cx.locals,
        owned: Locals::new(),
        pinned: borrowed.clone(),
        live: Locals::new(),
        after: BTreeMap::new(),
    };
    walk.closure(body);
}

impl Liveness<'_> {
    /// The locals in `expr` that are worth moving.
    fn large(&self, expr: &Expr) -> Locals {
        let mut locals = expr.mentioned();
        locals.retain(|local| !self.locals[local.0].ty.is_copy());
        locals
    }

    /// Something that may run later or several times, and only borrows what is outside it.
    fn closure(&mut self, expr: &mut Expr) {
        let (owned, live) = (std::mem::take(&mut self.owned), std::mem::take(&mut self.live));
        self.visit(expr);
        self.owned = owned;
        self.live.extend(live.into_iter().chain(self.large(expr)));
    }

    fn pinning(&mut self, locals: Locals, expr: &mut Expr) {
        let new: Vec<_> = locals.into_iter().filter(|&local| self.pinned.insert(local)).collect();
        self.visit(expr);
        new.iter().for_each(|local| _ = self.pinned.remove(local));
    }

    fn either(&mut self, [then, otherwise]: [&mut Expr; 2]) {
        let after = self.live.clone();
        self.visit(otherwise);
        let other = std::mem::replace(&mut self.live, after);
        self.visit(then);
        self.live.extend(other);
    }

    fn visit(&mut self, expr: &mut Expr) {
        match &mut expr.kind {
            ExprKind::Literal(_) => {}
            &mut ExprKind::Local(local) => {
                if !self.locals[local.0].ty.is_copy()
                    && self.live.insert(local)
                    && self.owned.contains(&local)
                    && !self.pinned.contains(&local)
                {
                    expr.wrap(Optimised::Moved.into());
                }
            }
            ExprKind::Block(items) => {
                let bound = |item: &Expr| {
                    if let ExprKind::Let(local, _) = item.kind { Some(local) } else { None }
                };
                self.owned.extend(items.iter().filter_map(bound));
                items.iter_mut().rev().for_each(|item| self.visit(item));
            }
            ExprKind::Let(local, value) | ExprKind::Assign(local, value) => {
                self.live.remove(local);
                self.visit(value);
            }
            ExprKind::Insert(local, value) => {
                self.live.insert(*local);
                self.pinning([*local].into(), value);
            }
            ExprKind::If(parts) => {
                let [test, then, otherwise] = &mut **parts;
                self.either([then, otherwise]);
                self.visit(test);
            }
            ExprKind::IfSome(local, parts) => {
                let [value, then, otherwise] = &mut **parts;
                self.owned.insert(*local);
                self.either([then, otherwise]);
                self.live.remove(local);
                self.visit(value);
            }
            ExprKind::Loop(Loop::Each, local, parts) => {
                let [source, body] = &mut **parts;
                let mut again = self.large(body);
                again.remove(local);
                self.live.extend(again);
                let after = self.live.clone();
                self.owned.insert(*local);
                self.pinning(self.large(source), body);
                self.live.extend(after);
                self.live.remove(local);
                self.visit(source);
            }
            ExprKind::Labelled(label, body) => {
                let outer = self.after.insert(*label, self.live.clone());
                self.visit(body);
                self.after.extend(outer.map(|outer| (*label, outer)));
            }
            ExprKind::Return(label, value) => {
                self.live =
                    label.and_then(|label| self.after.get(&label).cloned()).unwrap_or_default();
                self.visit(value);
            }
            ExprKind::Loop(..) => {
                expr.operands_mut().iter_mut().for_each(|part| self.closure(part))
            }
            ExprKind::Op(op, operands) if has_closure(op) => {
                operands.iter_mut().for_each(|operand| self.closure(operand));
            }
            ExprKind::Op(..) | ExprKind::Scope(_) | ExprKind::With(..) | ExprKind::Rust(..) => {
                self.operands(expr.operands_mut());
            }
        }
    }

    /// Any of them may be borrowed while another is evaluated, and some may not be evaluated at all.
    fn operands(&mut self, operands: &mut [Expr]) {
        if let [only] = operands {
            return self.visit(only);
        }
        let (mut all, mut shared) = (Locals::new(), Locals::new());
        for operand in &*operands {
            shared.extend(self.large(operand).into_iter().filter(|&local| !all.insert(local)));
        }
        for operand in operands.iter_mut().rev() {
            let after = self.live.clone();
            self.pinning(shared.clone(), operand);
            self.live.extend(after);
        }
    }
}

fn has_closure(op: &Op) -> bool {
    match op {
        Op::Control(control) => control.has_block(),
        Op::Report(_)
        | Op::Recover
        | Op::Infer(Infer::Within)
        | Op::BottomUp(BottomUp::Attempt) => true,
        Op::Optimised(optimised) => matches!(optimised, Optimised::WithKey(..)),
        Op::Place(_) => true,
        _ => false,
    }
}
