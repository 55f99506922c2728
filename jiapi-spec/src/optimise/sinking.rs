//! Moves a pure binding into the one branch that uses it, such as a text that only a message shows.

use super::Rewriter;
use crate::ir::*;

/// Finding a binding's uses takes a walk over the rest of its block, so a longer one is left alone.
const LONGEST: usize = 200;

pub(super) fn rewrite(cx: &Rewriter, body: &mut Expr) {
    body.bottom_up(&mut |expr| {
        let ExprKind::Block(items) = &mut expr.kind else { return };
        for at in (0..items.len()).rev().take(LONGEST) {
            let (binding, rest) = items[at..].split_first_mut().expect("the block has this item");
            if let ExprKind::Let(local, value) = &binding.kind
                && !value.operands().is_empty()
                && cx.is_timeless(value)
                && let Some((first, way)) =
                    way_to_branch(rest, *local).as_deref().and_then(<[_]>::split_first)
            {
                let branch =
                    way.iter().fold(&mut rest[*first], |expr, &at| &mut expr.operands_mut()[at]);
                let binding = binding.take();
                branch.replace_with(|inner| match inner.kind {
                    ExprKind::Block(inner) => Expr::block([vec![binding], inner].concat()),
                    _ => Expr::block([binding, inner]),
                });
                items.remove(at);
            }
        }
    });
}

/// The positions that lead from `items` to the innermost branch that has all the uses of `local`, and
/// runs at most once.
fn way_to_branch(mut items: &[Expr], local: LocalId) -> Option<Vec<usize>> {
    let (mut way, mut to_branch, mut is_conditional) = (Vec::new(), 0, false);
    loop {
        let mut users = items.iter().enumerate().filter(|(_, item)| item.mentions(local));
        let (Some((at, user)), None) = (users.next(), users.next()) else { break };
        way.push(at);
        if is_conditional && at > 0 {
            to_branch = way.len();
        }
        is_conditional = match user.kind {
            ExprKind::If(_) | ExprKind::IfSome(..) => true,
            ExprKind::Block(_) | ExprKind::Let(..) | ExprKind::Return(..) => false,
            _ => break,
        };
        items = user.operands();
    }
    (to_branch > 0).then(|| way[..to_branch].to_vec())
}
