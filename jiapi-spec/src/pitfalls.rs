//! Warns of what is allowed, but does not do what it seems to.

use jiapi_runtime::{Diagnostic, Severity, Span};

use crate::compiler::{Compiler, Member};
use crate::ir::*;
use crate::mistake::Mistake;

pub fn check(compiler: &mut Compiler) {
    let mut found = Vec::from_iter(subtypes_outside_the_order(compiler));
    for function in &compiler.functions {
        function.body.walk(&mut |expr| found.extend(collected_failure(function, expr)));
    }
    compiler.diagnostics.extend(found);
}

/// Between atomic types, `<T` and so `:=T` follow their order alone, whatever `<:T` says.
fn subtypes_outside_the_order(compiler: &Compiler) -> Option<Diagnostic> {
    let atomics = compiler.schema.atomics();
    let for_atomics = |operator: TypeOperator| {
        let has_one = |cases: &Cases| !atomics.intersection(cases).is_empty();
        let members = compiler.families[operator as usize].members.iter();
        members.filter(move |member| member.operands.iter().all(has_one))
    };
    let names_one = |expr: &Expr| match (expr.op(), expr.operands()) {
        (Some(Op::Construct(Constructor::Type(case))), _) => atomics.contains(*case),
        (Some(Op::Is(cases)), [Expr { ty: Ty::Type(_), .. }]) => {
            cases.is_subset(&atomics) && *cases != atomics
        }
        _ => false,
    };
    let is_suspect =
        |member: &&Member| compiler.functions[member.function].body.find(&names_one).is_some();
    let subtype = for_atomics(TypeOperator::Subtype).find(is_suspect)?;
    let others = [TypeOperator::Less, TypeOperator::AtMost, TypeOperator::Assignable];
    others.into_iter().flat_map(for_atomics).next().is_none().then(|| {
        let message = "between two atomic types, `<T`, `<=T` and `:=T` do not follow this";
        Mistake::Pitfall.at(compiler.functions[subtype.function].span, message).with_help(
            "they follow the order in `atomic { … }`; to have them follow this, add \
            `clause atomic { def a <T b <=> a <:T b /\\ !(a =T b) }`",
        )
    })
}

/// An alternative goes on after an error, so `found += t; reject` collects the failures too.
fn collected_failure(function: &Function, expr: &Expr) -> Option<Diagnostic> {
    let ExprKind::Loop(Loop::Choose { .. }, _, parts) = &expr.kind else { return None };
    let (mut steps, outer) = (Vec::new(), parts[1].assigned());
    flatten(&parts[1], &mut steps);
    let last_change = steps.iter().rposition(|step| !step.assigned().is_disjoint(&outer))?;
    let mut before = steps[..last_change].iter().enumerate().rev();
    let (at, error) = before.find_map(|(at, step)| Some((at, goes_on(step)?)))?;
    let [later @ .., last] = &steps[at + 1..] else { return None };
    let (step, local) = later
        .iter()
        .find_map(|step| Some((step, *step.assigned().intersection(&outer).next()?)))?;
    (last.op() == Some(&Op::Stop)).then(|| {
        let message = format!(
            "`{}` is changed even if this alternative has failed",
            function.locals[local].name
        );
        Mistake::Pitfall
            .at(step.span, message)
            .with_label(error, "an error here does not stop it")
            .with_help(
                "write `else reject` there, or keep the `value` of each `attempt` that is `ok`",
            )
    })
}

fn flatten<'e>(expr: &'e Expr, steps: &mut Vec<&'e Expr>) {
    match (&expr.kind, expr.operands()) {
        (ExprKind::Block(_), items) | (ExprKind::Scope(_), items @ [_]) => {
            items.iter().for_each(|item| flatten(item, steps));
        }
        _ => steps.push(expr),
    }
}

/// An error after which a statement goes on.
fn goes_on(statement: &Expr) -> Option<Span> {
    match &statement.kind {
        _ if statement.ty == Ty::Never => None,
        ExprKind::Op(Op::Control(Control::Attempt), _)
        | ExprKind::Loop(Loop::Choose { .. }, ..) => None,
        ExprKind::Op(Op::Report(report), _) if report.severity == Severity::Error => {
            Some(statement.span)
        }
        _ => statement.operands().iter().find_map(goes_on),
    }
}
