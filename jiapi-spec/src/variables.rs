//! Makes a spec with type variables see through them.

use crate::ir::*;

/// The operations that a type goes under before it is tested, taken apart, or compared.
pub struct Lenses {
    pub case: Op,
    pub structure: Op,
    pub whole: Op,
}

pub fn lower(spec: &mut Spec) {
    let lenses = Lenses {
        case: Op::Infer(Infer::Case),
        structure: Op::Infer(Infer::Structure),
        whole: Op::Infer(Infer::Resolved),
    };
    name_variables(spec);
    for id in (0..spec.functions.len()).map(FunctionId) {
        let mut body = std::mem::replace(&mut spec.functions[id].body, Expr::unit());
        look_through(&spec.schema, &lenses, &mut body);
        narrow_lookups(spec, &mut body);
        guard_error_tests(&mut body);
        let function = &mut spec.functions[id];
        if spec.uses.search && function.effects.recursive {
            body = Expr::block([Op::Infer(Infer::Burn).of([], Ty::Unit), body]).at(function.span);
        }
        function.body = body;
    }
}

/// A lookup resolves only the entry that it finds, and not its whole set or map.
fn narrow_lookups(spec: &Spec, expr: &mut Expr) {
    expr.operands_mut().iter_mut().for_each(|operand| narrow_lookups(spec, operand));
    let ExprKind::Op(op, operands) = &mut expr.kind else { return };
    let (collection, by_resolved_keys) = match (&*op, &mut operands[..]) {
        (Op::Contains, [_, collection]) => (collection, Infer::Contains),
        // The map counts as it was before the key, which must therefore not unify.
        (Op::Index, [map, key]) if !spec.effects(key).writes => (map, Infer::Index),
        _ => return,
    };
    let (Ty::Set(key) | Ty::Map(key, _), ExprKind::Op(Op::Infer(Infer::Resolved), whole)) =
        (&collection.ty, &mut collection.kind)
    else {
        return;
    };
    if spec.schema.can_hold_variable(key) {
        *op = Op::Infer(by_resolved_keys);
    }
    *collection = whole.remove(0);
    if spec.schema.can_hold_variable(&expr.ty) {
        expr.wrap(Op::Infer(Infer::Resolved));
    }
}

/// What is looked up decides messages, so its collection is often asked for an `Error`. Resolving it
/// can bring one to light only if it has one already, or some variable does.
fn guard_error_tests(expr: &mut Expr) {
    expr.operands_mut().iter_mut().for_each(guard_error_tests);
    if let (Some(Op::HasError), [whole]) = (expr.op(), expr.operands())
        && let (Some(Op::Infer(Infer::Resolved)), [local]) = (whole.op(), whole.operands())
        && matches!(local.kind, ExprKind::Local(_))
        && local.ty.required().element().is_some()
    {
        let as_it_is = Op::HasError.of([local.clone()], Ty::Bool);
        let may_have = Op::Infer(Infer::HasBoundError).of([], Ty::Bool).or(as_it_is);
        *expr = may_have.and(expr.clone()).at(expr.span);
    }
}

/// `show` gives a variable's name.
pub fn name_variables(spec: &mut Spec) {
    let (show, unknown) =
        (spec.operator(TypeOperator::Show), spec.schema.unknown.into_iter().collect());
    let (body, ty) =
        (&mut spec.functions[show].body, Expr::new(ExprKind::Local(LocalId(0)), Ty::TYPE));
    let name = Op::Infer(Infer::Name).of([ty.clone()], Ty::String);
    *body = ty.one_of(unknown).choose(name, std::mem::replace(body, Expr::unit()));
}

pub fn look_through(schema: &Schema, lenses: &Lenses, expr: &mut Expr) {
    expr.operands_mut().iter_mut().for_each(|operand| look_through(schema, lenses, operand));
    let is_set = matches!(expr.ty, Ty::Set(_) | Ty::Map(..));
    let (lens, operands) = match &mut expr.kind {
        ExprKind::Op(Op::Is(_), operands) => (&lenses.case, &mut operands[..]),
        ExprKind::Op(Op::Field(Constructor::Type(_), _), operands) => {
            (&lenses.structure, &mut operands[..])
        }
        ExprKind::Op(Op::Equal, operands) if operands.iter().any(|each| each.is(&Literal::Nil)) => {
            return;
        }
        ExprKind::Op(
            Op::Equal
            | Op::Contains
            | Op::AtomicLess
            | Op::AtomicLub
            | Op::AtomicGlb
            | Op::Lookup(_)
            | Op::Names(_),
            operands,
        ) => (&lenses.whole, &mut operands[..]),
        ExprKind::Op(Op::HasError, operands) if lenses.whole == Op::Infer(Infer::Resolved) => {
            (&lenses.whole, &mut operands[..])
        }
        ExprKind::Op(Op::Index, operands) if matches!(operands[0].ty, Ty::Map(..)) => {
            (&lenses.whole, &mut operands[..])
        }
        ExprKind::Op(Op::Infer(Infer::Substitute), operands) => (&lenses.whole, &mut operands[1..]),
        ExprKind::Op(Op::Control(Control::Instance), operands) => {
            (&lenses.whole, &mut operands[..1])
        }
        ExprKind::Op(Op::Infer(Infer::Primes), operands) => (&lenses.whole, &mut operands[1..]),
        ExprKind::Op(Op::Components, operands) => (&lenses.whole, &mut operands[..]),
        ExprKind::Op(Op::Collection, operands) if is_set => (&lenses.whole, &mut operands[..]),
        ExprKind::Op(Op::Declare { .. }, operands) if operands.len() == 3 => {
            (&lenses.whole, &mut operands[1..2])
        }
        ExprKind::Scope(operands) => {
            (&lenses.whole, operands.split_last_mut().map_or(&mut [][..], |(_, owners)| owners))
        }
        _ => return,
    };
    let is_open = |operand: &Expr| {
        schema.can_hold_variable(&operand.ty)
            && !matches!(&operand.kind, ExprKind::Op(Op::Construct(_), fields) if fields.is_empty())
    };
    operands
        .iter_mut()
        .filter(|operand| is_open(operand))
        .for_each(|operand| operand.wrap(lens.clone()));
}
