//! Settles how long the answers of each inductive set hold, and marks what outdates them.

use crate::ir::*;

pub fn lower(spec: &mut Spec) {
    let mut reads = Vec::new();
    let tabled = (0..spec.functions.len()).filter(|&index| spec.functions[index].table.is_some());
    for id in Vec::from_iter(tabled.map(FunctionId)) {
        let Function { body, effects, .. } = &spec.functions[id];
        // What is known of a type changes only where it can be a variable.
        let is_open = |ty: &Ty| matches!((ty, spec.schema.unknown), (Ty::Type(cases), Some(case)) if cases.contains(case));
        let infers = |expr: &Expr| match expr.op() {
            Some(Op::Infer(Infer::Number)) => true,
            Some(Op::Infer(_)) => {
                expr.operands().iter().any(|each| spec.schema.holds(&each.ty, &is_open))
            }
            _ => false,
        };
        let validity = if effects.env || effects.rust || spec.find_under(body, &infers).is_some() {
            Validity::OneQuestion
        } else if effects.reads {
            Validity::UntilOutdated
        } else {
            Validity::Always
        };
        let called = spec.functions.iter().zip(reachable(&spec.functions, [id]));
        for (function, _) in called.filter(|(_, is)| *is && validity == Validity::UntilOutdated) {
            function.body.walk(&mut |expr| match expr.op() {
                Some(Op::Lookup(id) | Op::Names(id)) => reads.push(Op::Names(*id)),
                Some(read @ Op::Attribute(_)) => reads.push(read.clone()),
                _ => {}
            });
        }
        spec.functions[id].table = Some(validity);
    }
    if !reads.is_empty() {
        spec.functions.iter_mut().for_each(|function| mark_changes(&reads, &mut function.body));
    }
}

fn mark_changes(reads: &[Op], expr: &mut Expr) {
    expr.operands_mut().iter_mut().for_each(|operand| mark_changes(reads, operand));
    let change = match &mut expr.kind {
        ExprKind::Op(Op::Declare { namespace, .. }, _)
            if reads.contains(&Op::Names(*namespace)) =>
        {
            expr
        }
        ExprKind::Op(Op::SetAttribute(id), _) if reads.contains(&Op::Attribute(*id)) => expr,
        // Nothing is asked between the last of a scope's bases and its entry.
        ExprKind::Scope(operands) if operands.len() > 2 => {
            let last_bases = operands.len() - 2;
            &mut operands[last_bases]
        }
        _ => return,
    };
    change.wrap(Op::Control(Control::Outdate));
}
