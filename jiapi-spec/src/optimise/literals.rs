//! Answers `x in {…}` and `{… -> …}[x]` by comparing, where the members or keys are literals. A
//! constant or a `let` may name the collection.

use std::collections::BTreeMap;

use super::Rewriter;
use crate::ir::*;

pub(super) fn rewrite(cx: &mut Rewriter, body: &mut Expr) {
    let mut named = BTreeMap::new();
    body.walk(&mut |expr| match &expr.kind {
        ExprKind::Let(local, value) if !cx.locals[*local].mutable => {
            named.extend(listed(cx, &named, value).map(|all| (*local, all.to_vec())));
        }
        _ => {}
    });
    body.bottom_up(&mut |expr| {
        let answer = match (expr.op(), expr.operands()) {
            (Some(Op::Contains), [item, items]) => {
                listed(cx, &named, items).and_then(|all| membership(item, keys(items, all)))
            }
            (Some(Op::Index), [map, key]) if matches!(map.ty, Ty::Map(..)) => {
                let entries = listed(cx, &named, map).filter(|_| !map.ty.parts()[1].is_optional());
                entries.and_then(|entries| lookup(key, entries, &expr.ty))
            }
            _ => None,
        };
        if let Some(answer) = answer {
            expr.replace_with(|_| answer);
        }
    });
}

/// Whether a pattern can stand for this value.
fn is_literal(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Literal(Literal::Text(_)) => expr.ty == Ty::Id,
        ExprKind::Literal(Literal::Variant(_) | Literal::Int(_)) => true,
        ExprKind::Op(Op::Construct(Constructor::Type(_)), fields) => fields.is_empty(),
        _ => false,
    }
}

/// The elements of a collection of literals, or the entries of a map from literals to pure constants.
fn listed<'e>(
    cx: &Rewriter<'e>,
    named: &'e BTreeMap<LocalId, Vec<Expr>>,
    expr: &'e Expr,
) -> Option<&'e [Expr]> {
    let is_listable = |element: &Expr| match (element.op(), element.operands()) {
        (Some(Op::Tuple), [key, value]) if matches!(expr.ty, Ty::Map(..)) => {
            let has_local =
                |part: &Expr| !matches!(part.kind, ExprKind::Literal(_) | ExprKind::Op(..));
            is_literal(key) && value.find(&has_local).is_none() && cx.is_pure(value)
        }
        _ => is_literal(element),
    };
    match &expr.kind {
        ExprKind::Local(local) => named.get(local).map(Vec::as_slice),
        ExprKind::Op(Op::Collection, all) => all.iter().all(is_listable).then_some(all),
        ExprKind::Op(Op::Call(id), _) if cx.spec.functions[*id].is_cached() => {
            let body = &cx.spec.functions[*id].body;
            body.op().and_then(|_| listed(cx, named, body))
        }
        _ => None,
    }
}

fn keys<'e>(collection: &Expr, elements: &'e [Expr]) -> impl Iterator<Item = &'e Expr> + use<'e> {
    let is_map = matches!(collection.ty, Ty::Map(..));
    elements.iter().map(move |element| if is_map { &element.operands()[0] } else { element })
}

fn membership<'e>(item: &Expr, members: impl Iterator<Item = &'e Expr>) -> Option<Expr> {
    let operands: Vec<_> = [item.clone()].into_iter().chain(members.cloned()).collect();
    (operands.len() > 1).then(|| Optimised::OneOf.of(operands, Ty::Bool))
}

fn lookup(key: &Expr, entries: &[Expr], ty: &Ty) -> Option<Expr> {
    // Of two entries with one key, the later counts.
    let arms = entries.iter().rev().flat_map(|entry| entry.operands().iter().cloned());
    let operands: Vec<_> = [key.clone()].into_iter().chain(arms).collect();
    (operands.len() > 1).then(|| Optimised::Select.of(operands, ty.clone()))
}
