//! Turns the blocks of each `when` and `defer`, which run later, into a function of the values that
//! they use; and has a test end each check that it starts.

use crate::compiler::param;
use crate::ir::*;

pub fn lower(spec: &mut Spec) {
    let mut index = 0;
    while let Some(function) = spec.functions.get(index) {
        let is_test = function.role == Role::Test;
        if is_test || function.body.find(&runs_later).is_some() {
            let mut body = function.body.clone();
            outline(spec, FunctionId(index), &mut body);
            if is_test {
                finish_checks(&mut body);
            }
            spec.functions[index].body = body;
        }
        index += 1;
    }
}

/// Whether its operands after the first are a block and an `else` that run later.
pub fn runs_later(expr: &Expr) -> bool {
    matches!(expr.op(), Some(Op::Infer(Infer::When) | Op::Control(Control::Deferral { .. })))
}

fn finish_checks(expr: &mut Expr) {
    expr.operands_mut().iter_mut().for_each(finish_checks);
    if expr.op() == Some(&Op::Visit) {
        expr.wrap(Op::Control(Control::Finish));
    }
}

fn outline(spec: &mut Spec, owner: FunctionId, expr: &mut Expr) {
    let (is_outlined, span) = (runs_later(expr), expr.span);
    let (true, ExprKind::Op(op, operands)) = (is_outlined, &mut expr.kind) else {
        return expr.operands_mut().iter_mut().for_each(|operand| outline(spec, owner, operand));
    };
    outline(spec, owner, &mut operands[0]);
    let (otherwise, mut block) = (operands.remove(2), operands.remove(1).dropped());
    let (outer, id) = (&spec.functions[owner], FunctionId(spec.functions.len()));
    let word = if let Op::Control(Control::Deferral { has_else }) = *op {
        *op = Op::Control(Control::Defer { block: id, has_else });
        "defer"
    } else {
        let infers = |part: &Expr| matches!(part.op(), Some(Op::Infer(Infer::Unify) | Op::Visit));
        let has_default = spec.find_under(&otherwise, &infers).is_some();
        *op = Op::Infer(Infer::Wait { block: id, has_default });
        block = giving_up(spec, outer, block);
        "when"
    };
    let mut body = Expr::bool(true).choose(block, otherwise.dropped()).typed(Ty::Unit).at(span);
    let used = Vec::from_iter(body.free_locals(&|_| false));
    renumber(&mut body, &|local| {
        LocalId(1 + used.iter().position(|&each| each == local).unwrap_or(used.len() + local.0))
    });
    body.operands_mut()[0] = Expr::new(ExprKind::Local(LocalId(0)), Ty::Bool);
    let params = used.iter().map(|&local| Local { mutable: false, ..outer.locals[local].clone() });
    let locals = [param("is due", Ty::Bool)]
        .into_iter()
        .chain(params)
        .chain(outer.locals.iter().cloned())
        .collect();
    operands.extend(used.iter().map(|&local| read(outer, local)));
    operands
        .iter_mut()
        .filter(|each| spec.schema.can_hold_variable(&each.ty))
        .for_each(|each| each.wrap(Op::Infer(Infer::Pinned)));
    spec.functions.push(Function {
        name: format!("{} {word}", outer.name),
        doc: String::new(),
        span,
        role: Role::Waiting,
        arity: 1 + used.len(),
        locals,
        result: Ty::Unit,
        body,
        assumed: None,
        table: None,
        effects: Effects::default(),
    });
}

fn read(function: &Function, local: LocalId) -> Expr {
    Expr::new(ExprKind::Local(local), function.locals[local].ty.clone())
}

/// A block that fails has not found the types that it was to find. They become `Error`, so that
/// nothing more is said about them.
fn giving_up(spec: &Spec, function: &Function, block: Expr) -> Expr {
    let used = block.free_locals(&|part| matches!(part.op(), Some(Op::Report(_))));
    let values = used.into_iter().map(|local| read(function, local));
    let open = values.filter(|value| spec.schema.can_hold_variable(&value.ty));
    let steps: Vec<_> = open.map(|value| Op::Infer(Infer::GiveUp).of([value], Ty::Unit)).collect();
    if steps.is_empty() {
        return block;
    }
    Control::Clean.of([block], Ty::Bool).negated().then(Expr::block(steps))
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
