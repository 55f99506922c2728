//! Drops the pure bindings that nothing uses, such as the parts of a tuple that a pattern leaves out.

use std::collections::BTreeSet;

use super::Rewriter;
use crate::ir::*;

pub(super) fn rewrite(cx: &Rewriter, body: &mut Expr) {
    prune(cx, body, &mut BTreeSet::new());
}

/// Goes backwards, so that the uses of a local are met before its binding.
fn prune(cx: &Rewriter, expr: &mut Expr, used: &mut BTreeSet<LocalId>) {
    match &mut expr.kind {
        ExprKind::Block(items) => {
            for at in (0..items.len()).rev() {
                match &items[at].kind {
                    ExprKind::Let(local, value) if !used.contains(local) && cx.is_pure(value) => {
                        if at + 1 < items.len() {
                            drop(items.remove(at))
                        } else {
                            items[at] = Expr::unit()
                        }
                    }
                    _ => prune(cx, &mut items[at], used),
                }
            }
            return;
        }
        ExprKind::Local(local) | ExprKind::Assign(local, _) | ExprKind::Insert(local, _) => {
            used.insert(*local);
        }
        _ => {}
    }
    expr.operands_mut().iter_mut().rev().for_each(|operand| prune(cx, operand, used));
}
