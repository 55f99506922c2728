//! Derives, from ordinary rules, those of a checker that has no context.
//!
//! What the context would have told is a variable. A test that is an error unless two types are equal
//! becomes an assumption that they are. Any other test on a variable blocks: a `check` is put off, and
//! otherwise the whole action is. Both are run again when more is known.

mod refusals;

use jiapi_runtime::{Diagnostic, Severity};

use crate::ir::*;
use crate::restrictions::escape;
use crate::variables::{Lenses, look_through, name_variables};

pub fn derive(spec: &mut Spec, diagnostics: &mut Vec<Diagnostic>) {
    spec.tests.clear();
    spec.laws = Laws::default();
    if let Some(refusal) = refusals::of_inference(spec) {
        return diagnostics.push(refusal);
    }
    let roots = refusals::of_constructs(spec, diagnostics);
    spec.schema.add_unknown();
    name_variables(spec);
    let lenses = Lenses {
        case: Op::BottomUp(BottomUp::Case),
        structure: Op::BottomUp(BottomUp::Structure),
        whole: Op::BottomUp(BottomUp::Known),
    };
    let equalities = equalities(spec);
    for index in 0..spec.functions.len() {
        let mut body = std::mem::replace(&mut spec.functions[index].body, Expr::unit());
        Rewriter { spec, function: &spec.functions[index], equalities: &equalities }
            .rewrite(&mut body);
        look_through(&spec.schema, &lenses, &mut body);
        spec.functions[index].body = body;
    }
    refusals::of_order(spec, &roots, diagnostics);
    spec.roots = Some(roots);
}

/// The relations on types that, in this spec, are plain equality.
fn equalities(spec: &Spec) -> Vec<FunctionId> {
    let is_default = |&id: &FunctionId| {
        let reached = reachable(&spec.functions, [id]);
        let is_ordered = |expr: &Expr| {
            expr.op() == Some(&Op::AtomicLess)
                && spec.schema.order.less.iter().flatten().any(|&less| less)
        };
        spec.functions.iter().zip(reached).all(|(each, reached)| {
            !reached || each.role.is_derived() && each.body.find(&is_ordered).is_none()
        })
    };
    use TypeOperator::*;
    [Equal, Equivalent, Subtype, AtMost, Assignable]
        .map(|operator| spec.operator(operator))
        .into_iter()
        .filter(is_default)
        .collect()
}

/// Whether a statement reports an error before it does anything else.
fn reports_error(statement: &Expr) -> bool {
    match &statement.kind {
        ExprKind::Block(items) => items.first().is_some_and(reports_error),
        kind => {
            matches!(kind, ExprKind::Op(Op::Report(report), _) if report.severity == Severity::Error)
        }
    }
}

/// Lets the message of a failed assumption say that a type would have to contain itself.
fn add_reason(statement: &mut Expr) {
    match &mut statement.kind {
        ExprKind::Block(items) => items.iter_mut().take(1).for_each(add_reason),
        ExprKind::Op(Op::Report(report), operands) => {
            report.remarks.push(Remark::Note);
            operands.push(Op::Infer(Infer::Reason).of([], Ty::String.optional()));
        }
        _ => {}
    }
}

struct Rewriter<'a> {
    spec: &'a Spec,
    function: &'a Function,
    equalities: &'a [FunctionId],
}

impl Rewriter<'_> {
    fn rewrite(&self, expr: &mut Expr) {
        match &mut expr.kind {
            // A message makes do with the names that are at hand.
            ExprKind::Op(Op::Report(_), operands) => {
                return operands.iter_mut().for_each(|operand| self.rewrite_message(operand));
            }
            ExprKind::Op(Op::SetType, _) => return *expr = Expr::unit(),
            ExprKind::If(parts) if parts[0].op() == Some(&Op::IsIndexed) => {
                return *expr = Expr::unit();
            }
            ExprKind::Op(op @ Op::Lookup(_), operands) if let Op::Lookup(namespace) = *op => {
                *op = Op::BottomUp(if operands.len() == 1 {
                    BottomUp::Ask { namespace, assumed: false }
                } else {
                    BottomUp::Among(namespace)
                });
            }
            ExprKind::Op(op @ Op::Context(_), _) if let Op::Context(id) = *op => {
                *op = Op::BottomUp(BottomUp::Context(id))
            }
            ExprKind::Loop(how @ Loop::Parallel, ..) => *how = Loop::Each,
            ExprKind::IfSome(_, parts) if reports_error(&parts[2]) => assume_present(&mut parts[0]),
            ExprKind::If(parts) if reports_error(&parts[1]) => match &mut parts[0].kind {
                ExprKind::Op(Op::Not, condition) => {
                    self.assume(&mut condition[0]);
                    if condition[0].op() == Some(&Op::BottomUp(BottomUp::Assume)) {
                        add_reason(&mut parts[1]);
                    }
                }
                ExprKind::Op(Op::Equal, sides) if sides[1].is(&Literal::Nil) => {
                    assume_present(&mut sides[0])
                }
                _ => {}
            },
            _ => {}
        }
        expr.operands_mut().iter_mut().for_each(|operand| self.rewrite(operand));
        if self.can_be_put_off(expr) {
            expr.wrap(Op::BottomUp(BottomUp::Attempt));
        }
    }

    fn rewrite_message(&self, expr: &mut Expr) {
        if let ExprKind::Op(op, _) = &mut expr.kind
            && let Op::Context(id) = *op
        {
            *op = Op::BottomUp(BottomUp::Context(id));
        }
        expr.operands_mut().iter_mut().for_each(|operand| self.rewrite_message(operand));
    }

    /// A conditional statement that reports, and from which what follows learns nothing.
    fn can_be_put_off(&self, expr: &Expr) -> bool {
        let ends = |part: &Expr| {
            matches!(part.kind, ExprKind::If(_) | ExprKind::IfSome(..))
                && part.ty == Ty::Unit
                && part.operands().iter().any(|each| each.ty == Ty::Never)
        };
        matches!(expr.kind, ExprKind::If(_) | ExprKind::IfSome(..))
            && expr.ty == Ty::Unit
            && expr.find(&|part| matches!(part.op(), Some(Op::Report(_)))).is_some()
            && expr.find(&ends).is_none()
            && escape(self.function, expr).is_none()
    }

    /// Turns the equations among the conjuncts of a condition into assumptions.
    fn assume(&self, condition: &mut Expr) {
        let ExprKind::Op(op, operands) = &mut condition.kind else { return };
        let are_types = operands.iter().all(|operand| matches!(operand.ty, Ty::Type(_)));
        match op {
            Op::And => return operands.iter_mut().for_each(|operand| self.assume(operand)),
            Op::Equal if are_types => {}
            Op::Call(id) if self.equalities.contains(id) => {}
            Op::Is(cases)
                if are_types && let [case @ (1..)] = cases.listed().collect::<Vec<_>>()[..] =>
            {
                let fields = &self.spec.schema.types[case].fields;
                if fields.iter().any(|field| field.ty != Ty::TYPE) {
                    return;
                }
                let fresh: Vec<_> =
                    fields.iter().map(|_| Op::Infer(Infer::Fresh).of([], Ty::TYPE)).collect();
                operands.push(Op::Construct(Constructor::Type(case)).of(fresh, Ty::TYPE));
            }
            _ => return,
        }
        *op = Op::BottomUp(BottomUp::Assume);
    }
}

fn assume_present(value: &mut Expr) {
    if let (ExprKind::Op(op, operands), Ty::Type(_)) = (&mut value.kind, value.ty.required())
        && let (&mut Op::Lookup(namespace), 1) = (&mut *op, operands.len())
    {
        *op = Op::BottomUp(BottomUp::Ask { namespace, assumed: true });
    }
}
