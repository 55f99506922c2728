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
    for function in &mut spec.functions {
        look_through(&spec.schema, &lenses, &mut function.body);
        if spec.uses.search && function.effects.recursive {
            let body = std::mem::replace(&mut function.body, Expr::unit());
            function.body =
                Expr::block([Op::Infer(Infer::Burn).of([], Ty::Unit), body]).at(function.span);
        }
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
