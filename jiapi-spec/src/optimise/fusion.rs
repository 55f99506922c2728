//! Builds no collection for a comprehension of which only `first`, `only` or its emptiness is asked.

use super::Rewriter;
use super::comprehension::Comprehension;
use crate::ir::*;

pub(super) fn rewrite(cx: &mut Rewriter, body: &mut Expr) {
    let mut label = 0;
    body.walk(&mut |expr| {
        if let ExprKind::Labelled(own, _) = expr.kind {
            label = label.max(own + 1);
        }
    });
    body.bottom_up(&mut |expr| {
        let fused = match (expr.op(), expr.operands()) {
            (Some(Op::First), [items]) => first(cx, items, &mut label),
            (Some(Op::Only), [items]) => only(cx, items),
            (Some(op), [size, zero])
                if size.op() == Some(&Op::Size) && zero.is(&Literal::Int(0)) =>
            {
                let mut is_empty =
                    || first(cx, &size.operands()[0], &mut label).map(Expr::equals_nil);
                match op {
                    Op::Equal => is_empty(),
                    Op::Compare(Comparison::Greater) => is_empty().map(Expr::negated),
                    _ => None,
                }
            }
            _ => None,
        };
        if let Some(fused) = fused {
            expr.replace_with(|_| fused);
        }
    });
}

/// A comprehension that makes all of its elements, if `nil` is none of them.
fn comprehension(items: &Expr) -> Option<(Comprehension<'_>, Ty)> {
    let is_plain = |ty: &Ty| !ty.is_optional() && !ty.mentions(&Ty::Nothing) && *ty != Ty::Never;
    Comprehension::of(items)
        .filter(Comprehension::starts_empty)
        .zip(items.ty.element().filter(is_plain))
}

/// The statement that fills `made`, with `step` for each addition.
fn refilled(made: &Comprehension, mut step: impl FnMut(Expr) -> Expr) -> Expr {
    let mut filling = made.filling.clone();
    filling.bottom_up(&mut |part| match &mut part.kind {
        ExprKind::Insert(own, value) if *own == made.items => {
            let value = value.take();
            part.replace_with(|_| step(value.unmarked(Optimised::Distinct).clone()));
        }
        _ => {}
    });
    filling
}

fn first(cx: &mut Rewriter, items: &Expr, label: &mut usize) -> Option<Expr> {
    let (made, ty) = comprehension(items)?;
    if cx.is_pure(items) {
        let label = std::mem::replace(label, *label + 1);
        let leave =
            |value: Expr| Expr::new(ExprKind::Return(Some(label), value.some().into()), Ty::Never);
        let search = Expr::block([
            refilled(&made, |value| Expr::block([leave(value), Expr::unit()])),
            Expr::nil(&ty),
        ]);
        return Some(Expr::new(ExprKind::Labelled(label, search.into()), ty.optional()));
    }
    // The later elements may report, or stop.
    let (first, found) = cx.local("first", ty.clone().optional(), true);
    let filling = refilled(&made, |value| {
        let (element, read) = cx.local("element", ty.clone(), false);
        Expr::block([
            element.bind(value),
            found.clone().equals_nil().then(first.assign(read.some())),
        ])
    });
    Some(Expr::block([first.bind(Expr::nil(&ty)), filling, found]))
}

fn only(cx: &mut Rewriter, items: &Expr) -> Option<Expr> {
    let (made, ty) = comprehension(items)?;
    let (last, found) = cx.local("last", ty.clone().optional(), true);
    let (flag, are_several) = cx.local("are several", Ty::Bool, true);
    let filling = refilled(&made, |value| {
        let (element, read) = cx.local("element", ty.clone(), false);
        let mut is_another = found.clone().equals_nil().negated();
        // What is picked from a set has no member twice.
        if matches!(items.ty, Ty::Set(_)) && made.filter().is_none() {
            is_another = is_another.and(found.clone().equals(read.clone().some()).negated());
        }
        // Of equal members, a set keeps the first.
        let keep = found.clone().equals_nil().then(last.assign(read.some()));
        Expr::block([element.bind(value), is_another.choose(flag.assign(Expr::bool(true)), keep)])
    });
    let result = are_several.choose(Expr::nil(&ty), found);
    Some(Expr::block([last.bind(Expr::nil(&ty)), flag.bind(Expr::bool(false)), filling, result]))
}
