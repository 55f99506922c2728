//! Lets a local refer to a collection or a text that is kept elsewhere, in place of a copy.

use std::collections::BTreeSet;

use super::Rewriter;
use crate::ir::*;

/// Gives the locals that refer to another's value, and those whose values are referred to.
pub(super) fn rewrite(cx: &Rewriter, body: &mut Expr) -> BTreeSet<LocalId> {
    let mut involved = BTreeSet::new();
    body.bottom_up(&mut |expr| {
        let (local, value) = match &mut expr.kind {
            ExprKind::Let(local, value) if is_kept(cx, value) || is_nodes_list(value) => {
                (*local, &mut **value)
            }
            // A value that is only taken out of its optional is as well copied.
            ExprKind::IfSome(local, parts)
                if is_kept(cx, &parts[0]) && parts[1].local().is_none() =>
            {
                (*local, &mut parts[0])
            }
            ExprKind::Loop(Loop::Each | Loop::All | Loop::Any, local, parts)
                if matches!(parts[0].ty, Ty::List(_) | Ty::Set(_)) && is_kept(cx, &parts[0]) =>
            {
                (*local, &mut parts[0])
            }
            _ => return,
        };
        let Local { ty, mutable, .. } = &cx.locals[local];
        if !mutable && !ty.is_copy() {
            involved.extend(value.mentioned().into_iter().chain([local]));
            value.wrap(Optimised::Borrowed.into());
        }
    });
    involved
}

/// Whether the value of `expr` is somewhere that stays as it is.
fn is_kept(cx: &Rewriter, expr: &Expr) -> bool {
    match (expr.op(), expr.operands()) {
        (None, _) => cx.constant_local(expr).is_some(),
        (Some(Op::Field(Constructor::Type(_) | Constructor::Record(_), _)), _) => true,
        (Some(Op::Project(_) | Op::Unwrap | Op::Optimised(Optimised::At)), [whole, ..]) => {
            is_kept(cx, whole)
        }
        (Some(Op::Context(_)), _) => !cx.spec.schema.can_hold_error(&expr.ty),
        (Some(Op::Call(id)), _) => cx.spec.functions[*id].is_cached(),
        _ => false,
    }
}

/// Whether `expr` is a list that a tree holds just as the checker would.
fn is_nodes_list(expr: &Expr) -> bool {
    matches!(expr.op(), Some(Op::Field(Constructor::Node(_), _))) && !expr.ty.is_trees_own()
}
