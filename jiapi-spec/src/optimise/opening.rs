//! Looks a node, a type or a record up once, where its case or its fields are needed several times.
//! For a user's own tree, that is one call of `view`.

use super::Rewriter;
use crate::ir::*;

/// A local, and unless it is a type, what has built its value. A type is opened whatever its case.
type Whole = (LocalId, Option<Constructor>);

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

/// How many of its operands `expr` is sure to evaluate.
fn unconditional(expr: &Expr) -> usize {
    match &expr.kind {
        ExprKind::If(_) | ExprKind::IfSome(..) | ExprKind::Loop(..) => 1,
        ExprKind::Op(Op::And | Op::Or | Op::Recover | Op::Optimised(_), _) => 1,
        _ => expr.operands().len(),
    }
}

/// Rewrites the blocks and branches in `expr`.
fn inside(cx: &mut Rewriter, expr: &mut Expr) {
    let sure = match &expr.kind {
        ExprKind::Block(_) => return rewrite(cx, expr),
        ExprKind::Op(Op::Report(_) | Op::Optimised(Optimised::WithKey(..)), _) => return,
        _ => unconditional(expr),
    };
    for (position, operand) in expr.operands_mut().iter_mut().enumerate() {
        if position < sure { inside(cx, operand) } else { rewrite(cx, operand) }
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
    surely_read(cx, &items[0], false, &mut wholes);
    if !wholes.is_empty() {
        let outer = items[0].mentioned();
        wholes.retain(|(local, _)| outer.contains(local));
    }
    let mut bindings = Vec::new();
    for whole @ (local, constructor) in wholes {
        let mut reads = Vec::new();
        items.iter_mut().for_each(|item| find_reads(item, whole, 1, &mut reads));
        let weights =
            reads.iter().filter(|(read, _)| needs_lookup(cx, read)).map(|(_, times)| times);
        if weights.sum::<usize>() < 2 {
            continue;
        }
        let subject = reads[0].0.operands()[0].clone();
        let what = if constructor.is_some() { "fields" } else { "kind" };
        let name = format!("{} {what}", cx.locals[local].name);
        let (opened, value) = cx.local(name, subject.ty.clone(), false);
        for (read, _) in reads {
            read.operands_mut()[0]
                .replace_with(|_| Optimised::Opened.of([value.clone()], Ty::Unit));
        }
        bindings.push(opened.bind(Optimised::Open(constructor).of([subject], value.ty)));
    }
    bindings
}

/// What `expr` reads a field of, or tests the case of if it is a type.
fn whole_of(expr: &Expr) -> Option<Whole> {
    let [whole] = expr.operands() else { return None };
    let constructor = match (expr.op()?, &whole.ty) {
        (Op::Field(Constructor::Type(_), _), _) | (Op::Is(_), Ty::Type(_)) => None,
        (Op::Field(constructor, _), _) => Some(*constructor),
        _ => return None,
    };
    let whole = if whole.op() == Some(&Op::Unwrap) { &whole.operands()[0] } else { whole };
    Some((whole.local()?, constructor))
}

/// The types without fields are told by their handles.
fn needs_lookup(cx: &Rewriter, read: &Expr) -> bool {
    let Some(Op::Is(cases)) = read.op() else { return true };
    cases.listed().any(|case| !cx.spec.schema.types[case].fields.is_empty())
}

/// Adds what `expr` reads before any test, which could be what tells its case or that it is not `nil`.
/// It tells whether `expr` has no such test that leaves. What is read only `in_loop` must need no test.
fn surely_read(cx: &Rewriter, expr: &Expr, in_loop: bool, wholes: &mut Vec<Whole>) -> bool {
    let is_wanted = |whole @ &(local, constructor): &Whole| {
        let Local { ty, mutable, .. } = &cx.locals[local];
        let is_safe = || constructor.map_or(matches!(ty, Ty::Type(_)), |own| own.ty() == *ty);
        !mutable && needs_lookup(cx, expr) && !wholes.contains(whole) && (!in_loop || is_safe())
    };
    wholes.extend(whole_of(expr).filter(is_wanted));
    let sure = if let Some(Op::Report(_)) = expr.op() { 0 } else { unconditional(expr) };
    let (first, rest) = expr.operands().split_at(sure);
    let goes_on = first.iter().all(|part| surely_read(cx, part, in_loop, wholes));
    if let (ExprKind::Loop(Loop::Each | Loop::All | Loop::Any, ..), [body]) = (&expr.kind, rest) {
        surely_read(cx, body, true, wholes);
    }
    let can_leave = |part: &Expr| part.find(&|part| part.ty == Ty::Never).is_some();
    goes_on && expr.ty != Ty::Never && !rest.iter().any(can_leave)
}

/// Adds each read, with a 2 if it is in a loop. Messages are made out of line, and the rounds of a
/// parallel loop in a method of their own.
fn find_reads<'e>(
    expr: &'e mut Expr,
    whole: Whole,
    times: usize,
    reads: &mut Vec<(&'e mut Expr, usize)>,
) {
    let (count, is_loop) = match &expr.kind {
        _ if whole_of(expr) == Some(whole) => return reads.push((expr, times)),
        ExprKind::Op(Op::Report(_), _) => (0, false),
        ExprKind::Loop(Loop::Parallel, ..) => (1, true),
        kind => (usize::MAX, matches!(kind, ExprKind::Loop(..))),
    };
    for (position, part) in expr.operands_mut().iter_mut().take(count).enumerate() {
        find_reads(part, whole, if is_loop && position > 0 { 2 } else { times }, reads);
    }
}
