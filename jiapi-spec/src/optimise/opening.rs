//! Finds the fields of a node, a type or a record once, where several of them are read. For a user's
//! own tree, that is one call of `view`.

use super::Rewriter;
use crate::ir::*;

/// A local, and what has built its value.
type Whole = (LocalId, Constructor);

pub(super) fn rewrite(cx: &mut Rewriter, body: &mut Expr) {
    match &mut body.kind {
        ExprKind::Block(items) => in_block(cx, items),
        _ => {
            let openings = openings(cx, std::slice::from_mut(body));
            inside(cx, body);
            if !openings.is_empty() {
                body.replace_with(|body| Expr::block([openings, vec![body]].concat()));
            }
        }
    }
}

/// Rewrites the blocks and branches in `expr`.
fn inside(cx: &mut Rewriter, expr: &mut Expr) {
    let bodies = match &expr.kind {
        ExprKind::Block(_) => return rewrite(cx, expr),
        ExprKind::Op(Op::Report(_), _) => return,
        ExprKind::If(_) | ExprKind::IfSome(..) | ExprKind::Loop(..) | ExprKind::With(..) => 1,
        ExprKind::Op(Op::Recover, _) => 1,
        _ => usize::MAX,
    };
    for (position, operand) in expr.operands_mut().iter_mut().enumerate() {
        if position < bodies { inside(cx, operand) } else { rewrite(cx, operand) }
    }
}

fn in_block(cx: &mut Rewriter, items: &mut Vec<Expr>) {
    let mut at = 0;
    while at < items.len() {
        let openings = openings(cx, &mut items[at..]);
        inside(cx, &mut items[at]);
        let count = openings.len();
        items.splice(at..at, openings);
        at += count + 1;
    }
}

/// The bindings that are to stand before `items`, which from now on use them.
fn openings(cx: &mut Rewriter, items: &mut [Expr]) -> Vec<Expr> {
    let mut wholes = Vec::new();
    surely_read(cx, &items[0], &mut wholes);
    if !wholes.is_empty() {
        let outer = items[0].mentioned();
        wholes.retain(|(local, _)| outer.contains(local));
    }
    let mut bindings = Vec::new();
    for whole @ (local, constructor) in wholes {
        let mut reads = Vec::new();
        items.iter_mut().for_each(|item| find_reads(item, whole, &mut reads));
        if let [first, _, ..] = &reads[..] {
            let subject = first.operands()[0].clone();
            let name = format!("{} fields", cx.locals[local].name);
            let (fields, read) = cx.local(name, subject.ty.clone(), false);
            for field in reads {
                field.operands_mut()[0] = Optimised::Opened.of([read.clone()], read.ty.clone());
            }
            bindings.push(fields.bind(Optimised::Open(constructor).of([subject], read.ty)));
        }
    }
    bindings
}

fn whole_of(expr: &Expr) -> Option<Whole> {
    let (&Op::Field(constructor, _), [whole]) = (expr.op()?, expr.operands()) else { return None };
    Some((whole.local()?, constructor))
}

/// Adds those of which `expr` reads a field before any test, which could be what tells their case. It
/// tells whether `expr` has no such test that leaves.
fn surely_read(cx: &Rewriter, expr: &Expr, wholes: &mut Vec<Whole>) -> bool {
    wholes.extend(whole_of(expr).filter(|whole| !cx.locals[whole.0].mutable && !wholes.contains(whole)));
    let sure = match &expr.kind {
        ExprKind::Op(Op::Report(_), _) => 0,
        ExprKind::If(_) | ExprKind::IfSome(..) | ExprKind::Loop(..) => 1,
        ExprKind::Op(Op::And | Op::Or | Op::Recover | Op::Optimised(_), _) => 1,
        _ => expr.operands().len(),
    };
    let (first, rest) = expr.operands().split_at(sure);
    let can_leave = |part: &Expr| part.find(&|part| part.ty == Ty::Never).is_some();
    first.iter().all(|part| surely_read(cx, part, wholes))
        && expr.ty != Ty::Never
        && !rest.iter().any(can_leave)
}

/// Messages are made out of line, and the rounds of a parallel loop in a method of their own.
fn find_reads<'e>(expr: &'e mut Expr, whole: Whole, reads: &mut Vec<&'e mut Expr>) {
    let count = match &expr.kind {
        _ if whole_of(expr) == Some(whole) => return reads.push(expr),
        ExprKind::Op(Op::Report(_), _) => 0,
        ExprKind::Loop(Loop::Parallel, ..) => 1,
        _ => usize::MAX,
    };
    expr.operands_mut().iter_mut().take(count).for_each(|part| find_reads(part, whole, reads));
}
