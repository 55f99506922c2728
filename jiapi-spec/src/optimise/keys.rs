//! A loop over a set that passes over all members but those with a field of some value asks an
//! index of the set for them.

use super::Rewriter;
use crate::ir::*;

/// The ways from a member to a key. An index is known by the position of its way here.
#[derive(Default)]
pub(super) struct Keys(Vec<Vec<Op>>);

impl Keys {
    pub(super) fn rewrite(&mut self, cx: &Rewriter, body: &mut Expr) {
        body.bottom_up(&mut |expr| {
            let ExprKind::Loop(how, item, parts) = &mut expr.kind else { return };
            let [source, body] = &mut **parts;
            let test = match (how, &body.kind) {
                // The body may change a variable, which the members would be borrowed from.
                _ if !matches!(source.ty, Ty::Set(_))
                    || source.mentioned().iter().any(|&local| cx.locals[local].mutable) =>
                {
                    return;
                }
                (Loop::Any, _) => &*body,
                (Loop::Each, ExprKind::If(parts)) if parts[2].is(&Literal::Unit) => &parts[0],
                _ => return,
            };
            let test = test.conjuncts()[0];
            let (Some(Op::Equal), [a, b]) = (test.op(), test.operands()) else { return };
            // Anything more than a part of a local would be written out twice.
            let is_wanted = |wanted: &Expr| {
                way(wanted).is_some_and(|(root, _)| root != *item && !cx.locals[root].mutable)
            };
            for (key, wanted) in [(a, b), (b, a)] {
                if let Some((root, way)) = way(key)
                    && root == *item
                    && !way.is_empty()
                    && is_wanted(wanted)
                {
                    let op = Optimised::WithKey(self.number(way), *item);
                    let (wanted, key) = (wanted.clone(), key.clone());
                    return source.replace_with(|set| op.of([set, wanted, key], Ty::Unit));
                }
            }
        });
    }

    fn number(&mut self, way: Vec<Op>) -> u32 {
        let known = self.0.iter().position(|own| *own == way);
        known.unwrap_or_else(|| {
            self.0.push(way);
            self.0.len() - 1
        }) as u32
    }
}

/// The local that `expr` is a part of, and the steps from that to it.
fn way(expr: &Expr) -> Option<(LocalId, Vec<Op>)> {
    match (&expr.kind, expr.operands()) {
        (ExprKind::Local(local), _) => Some((*local, Vec::new())),
        (
            ExprKind::Op(op @ (Op::Field(..) | Op::Project(_) | Op::Some | Op::Unwrap), _),
            [whole],
        ) => {
            let (root, steps) = way(whole)?;
            Some((root, [steps, vec![op.clone()]].concat()))
        }
        _ => None,
    }
}
