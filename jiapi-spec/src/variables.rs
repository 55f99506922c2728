//! Makes a spec with type variables see through them, and turns the block of each `when` into a
//! function of the values that it uses.

use crate::compiler::param;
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
    let (mut index, searches) = (0, spec.searches());
    while let Some(function) = spec.functions.get_mut(index) {
        let (mut body, is_test) =
            (std::mem::replace(&mut function.body, Expr::unit()), function.role == Role::Test);
        outline(spec, FunctionId(index), &mut body);
        look_through(&spec.schema, &lenses, &mut body);
        if searches && spec.functions[index].effects.recursive {
            body = Expr::block([Op::Infer(Infer::Burn).of([], Ty::Unit), body])
                .at(spec.functions[index].span);
        }
        if is_test {
            finish_checks(&mut body);
        }
        spec.functions[index].body = body;
        index += 1;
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

fn finish_checks(expr: &mut Expr) {
    expr.operands_mut().iter_mut().for_each(finish_checks);
    if expr.op() == Some(&Op::Visit) {
        expr.wrap(Op::Infer(Infer::Finish));
    }
}

fn outline(spec: &mut Spec, owner: FunctionId, expr: &mut Expr) {
    let ExprKind::Op(op @ Op::Infer(Infer::When), operands) = &mut expr.kind else {
        return expr.operands_mut().iter_mut().for_each(|operand| outline(spec, owner, operand));
    };
    let (otherwise, block) = (operands.remove(2), operands.remove(1));
    let mut body =
        Expr::bool(true).choose(block.dropped(), otherwise.dropped()).typed(Ty::Unit).at(expr.span);
    let (used, outer) = (Vec::from_iter(body.free_locals(&|_| false)), &spec.functions[owner]);
    renumber(&mut body, &|local| {
        LocalId(1 + used.iter().position(|&each| each == local).unwrap_or(used.len() + local.0))
    });
    body.operands_mut()[0] = Expr::new(ExprKind::Local(LocalId(0)), Ty::Bool);
    let params = used.iter().map(|&local| Local { mutable: false, ..outer.locals[local].clone() });
    let locals = [param("is known", Ty::Bool)]
        .into_iter()
        .chain(params)
        .chain(outer.locals.iter().cloned())
        .collect();
    for &local in &used {
        operands.push(Expr::new(ExprKind::Local(local), outer.locals[local].ty.clone()));
    }
    operands
        .iter_mut()
        .filter(|each| spec.schema.can_hold_variable(&each.ty))
        .for_each(|each| each.wrap(Op::Infer(Infer::Pinned)));
    let (name, effects) = (format!("{} when", outer.name), Effects::default());
    *op = Op::Infer(Infer::Wait(FunctionId(spec.functions.len())));
    spec.functions.push(Function {
        name,
        doc: String::new(),
        span: expr.span,
        role: Role::Waiting,
        arity: 1 + used.len(),
        locals,
        result: Ty::Unit,
        body,
        assumed: None,
        effects,
    });
}

fn renumber(expr: &mut Expr, number: &impl Fn(LocalId) -> LocalId) {
    use ExprKind::*;
    if let Local(local)
    | Let(local, _)
    | Assign(local, _)
    | Insert(local, _)
    | IfSome(local, _)
    | Loop(_, local, _) = &mut expr.kind
    {
        *local = number(*local);
    }
    expr.operands_mut().iter_mut().for_each(|operand| renumber(operand, number));
}
