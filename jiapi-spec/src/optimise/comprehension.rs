//! Recognises what comprehensions and the operators on collections have been lowered to.

use crate::ir::*;

/// A variable that starts with a value, is added to by one statement, and is then the result.
pub(super) struct Comprehension<'e> {
    pub items: LocalId,
    pub start: &'e Expr,
    pub filling: &'e Expr,
}

impl<'e> Comprehension<'e> {
    pub(super) fn of(expr: &'e Expr) -> Option<Self> {
        let ExprKind::Block(steps) = &expr.kind else { return None };
        let [Expr { kind: ExprKind::Let(items, start), .. }, filling, result] = &steps[..] else {
            return None;
        };
        let is_other_use = |part: &Expr| matches!(part.kind, ExprKind::Local(own) | ExprKind::Assign(own, _) if own == *items);
        let is_plain = result.local() == Some(*items)
            && matches!(expr.ty, Ty::List(_) | Ty::Set(_))
            && !matches!(filling.kind, ExprKind::Let(..))
            && filling.find(&is_other_use).is_none()
            && filling.mentions(*items);
        is_plain.then_some(Comprehension { items: *items, start, filling })
    }

    pub(super) fn starts_empty(&self) -> bool {
        self.start.op() == Some(&Op::Collection) && self.start.operands().is_empty()
    }

    /// Where all that it adds is some of the members of a set: that set, and the tests on each.
    pub(super) fn filter(&self) -> Option<Filter<'e>> {
        let ExprKind::Loop(Loop::Each, item, parts) = &self.filling.kind else { return None };
        let ([source, body], mut tests) = (&**parts, Vec::new());
        let mut body = body;
        loop {
            match &body.kind {
                ExprKind::If(parts)
                    if parts[2].is(&Literal::Unit) && !parts[0].mentions(self.items) =>
                {
                    tests.push(&parts[0]);
                    body = &parts[1];
                }
                ExprKind::Insert(items, value)
                    if *items == self.items && value.local() == Some(*item) =>
                {
                    let is_set = matches!(source.ty, Ty::Set(_)) && !source.mentions(self.items);
                    return is_set.then_some(Filter { item: *item, source, tests });
                }
                _ => return None,
            }
        }
    }
}

pub(super) struct Filter<'e> {
    pub item: LocalId,
    pub source: &'e Expr,
    pub tests: Vec<&'e Expr>,
}
