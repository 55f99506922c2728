//! The members that are picked from a set are distinct, so adding them takes no search.

use super::comprehension::Comprehension;
use crate::ir::*;

pub(super) fn rewrite(body: &mut Expr) {
    body.bottom_up(&mut |expr| {
        let made = Comprehension::of(expr).filter(|_| matches!(expr.ty, Ty::Set(_)));
        let picked = made.filter(|made| made.starts_empty() && made.filter().is_some());
        if let Some(items) = picked.map(|made| made.items) {
            expr.bottom_up(&mut |part| match &mut part.kind {
                ExprKind::Insert(own, value) if *own == items => {
                    value.wrap(Optimised::Distinct.into())
                }
                _ => {}
            });
        }
    });
}
