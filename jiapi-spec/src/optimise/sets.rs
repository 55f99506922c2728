//! Puts the runtime's union and difference for their loops, since those share what does not change.

use super::Rewriter;
use super::comprehension::{Comprehension, Filter};
use crate::ir::*;

pub(super) fn rewrite(cx: &Rewriter, body: &mut Expr) {
    body.bottom_up(&mut |expr| {
        if let Some((op, operands)) = operation(cx, expr) {
            expr.replace_with(|_| op.of(operands, Ty::Unit));
        }
    });
}

fn operation(cx: &Rewriter, expr: &Expr) -> Option<(Optimised, [Expr; 2])> {
    let made = Comprehension::of(expr).filter(|_| matches!(expr.ty, Ty::Set(_)))?;
    let Filter { item, source, tests } = made.filter()?;
    let is_alike = |other: &Expr| other.ty.erased() == expr.ty.erased();
    match tests[..] {
        _ if !is_alike(source) || !is_alike(made.start) => None,
        [] => Some((Optimised::Union, [made.start.clone(), source.clone()])),
        [test]
            if let (Some(Op::Not), [test]) = (test.op(), test.operands())
                && let (Some(Op::Contains), [member, other]) = (test.op(), test.operands())
                && made.starts_empty()
                && member.local() == Some(item)
                && cx.constant_local(other).is_some_and(|other| other != item)
                && is_alike(other) =>
        {
            Some((Optimised::Difference, [source.clone(), other.clone()]))
        }
        _ => None,
    }
}
