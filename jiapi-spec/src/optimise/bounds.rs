//! Leaves out the fault of an index that is known to be in its list: under `0..|xs|`, or after a test
//! of the list's size.

use super::Rewriter;
use crate::ir::*;

/// A number, or the size of a list that never changes.
#[derive(Clone, Copy, PartialEq)]
enum Amount {
    Int(i64),
    Local(LocalId),
    Size(LocalId),
}

#[derive(Clone, Copy)]
enum Fact {
    Equal(Amount, Amount),
    /// The first is no less than 0, and less than the second.
    Below(Amount, Amount),
}

pub(super) fn rewrite(cx: &Rewriter, body: &mut Expr) {
    under(cx, body, &mut Vec::new());
}

fn amount(cx: &Rewriter, expr: &Expr) -> Option<Amount> {
    match (&expr.kind, expr.operands()) {
        (ExprKind::Literal(Literal::Int(value)), _) => Some(Amount::Int(*value)),
        (ExprKind::Op(Op::Size, _), [list]) => cx.constant_local(list).map(Amount::Size),
        _ => cx.constant_local(expr).map(Amount::Local),
    }
}

/// What is known where `condition` holds.
fn implied(cx: &Rewriter, condition: &Expr) -> Vec<Fact> {
    let fact = |test: &Expr| {
        let [a, b] = test.operands() else { return None };
        match (test.op()?, amount(cx, a)?, amount(cx, b)?) {
            (Op::Equal, a, b) => Some(Fact::Equal(a, b)),
            (Op::Compare(Comparison::Less), low @ Amount::Int(0..), high)
            | (Op::Compare(Comparison::Greater), high, low @ Amount::Int(0..)) => {
                Some(Fact::Below(low, high))
            }
            _ => None,
        }
    };
    condition.conjuncts().into_iter().filter_map(fact).collect()
}

fn is_inside(index: Amount, size: Amount, facts: &[Fact]) -> bool {
    let equals = facts.iter().filter_map(|fact| match *fact {
        Fact::Equal(own, other) | Fact::Equal(other, own) if own == size => Some(other),
        _ => None,
    });
    equals.chain([size]).any(|size| {
        let is_below = |fact: &Fact| match (*fact, index) {
            (Fact::Below(Amount::Int(low), high), Amount::Int(index)) => {
                high == size && (0..=low).contains(&index)
            }
            (Fact::Below(low, high), _) => (low, high) == (index, size),
            _ => false,
        };
        matches!((index, size), (Amount::Int(index), Amount::Int(size)) if (0..size).contains(&index))
            || facts.iter().any(is_below)
    })
}

fn under(cx: &Rewriter, expr: &mut Expr, facts: &mut Vec<Fact>) {
    // What the first operand makes known to the second.
    let learnt = match (&expr.kind, expr.operands()) {
        (ExprKind::If(_) | ExprKind::Op(Op::And, _), [condition, ..]) => implied(cx, condition),
        (ExprKind::Loop(_, item, _), [range, _])
            if let (Some(Op::Range { closed: false }), [low, high]) =
                (range.op(), range.operands())
                && let (Some(Amount::Int(0..)), Some(high)) =
                    (amount(cx, low), amount(cx, high)) =>
        {
            vec![Fact::Below(Amount::Local(*item), high)]
        }
        _ => Vec::new(),
    };
    let known = facts.len();
    for (position, operand) in expr.operands_mut().iter_mut().enumerate() {
        facts.extend(learnt.iter().filter(|_| position == 1));
        under(cx, operand, facts);
        facts.truncate(known);
    }
    if let ExprKind::Op(op @ Op::Index, operands) = &mut expr.kind
        && let Ty::List(_) = operands[0].ty
        && let (Some(list), Some(index)) =
            (cx.constant_local(&operands[0]), amount(cx, &operands[1]))
        && is_inside(index, Amount::Size(list), facts)
    {
        *op = Optimised::At.into();
    }
}
