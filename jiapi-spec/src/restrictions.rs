//! What may not be done where: the rules that depend on effects.

use jiapi_runtime::{Diagnostic, Span};

use crate::ir::*;
use crate::mistake::Mistake;

pub fn check(spec: &Spec, diagnostics: &mut Vec<Diagnostic>) {
    let searches = spec.searches();
    for (index, function) in spec.functions.iter().enumerate() {
        let mut forbid = |has: fn(Effects) -> bool, rule: &str| {
            let found = culprit(spec, &function.body, has, &mut Vec::new());
            diagnostics.extend(found.map(|found| found.blame(rule)));
        };
        let is_entry = matches!(function.role, Role::Action | Role::Operator)
            || spec.context_defaults.contains(&FunctionId(index));
        if function.role == Role::Operator {
            forbid(|effects| effects.writes, "an operator on types may only read");
        } else if function.assumed.is_some() && function.role != Role::Derived {
            forbid(
                |effects| effects.writes,
                "an inductive or coinductive definition may only read",
            );
        } else if function.role == Role::Constant {
            forbid(
                |effects| !effects.rust && (effects.writes || effects.reads),
                "a constant cannot depend on the check",
            );
        }
        if is_entry {
            forbid(|effects| effects.builds, "only a test can build or check a tree of its own");
        }
        if is_entry || spec.tests.iter().chain(&spec.laws.samples).any(|id| id.0 == index) {
            forbid(|effects| effects.uninterpreted, "only a law can use a `given` predicate");
        }
        function.body.walk(&mut |expr| {
            if let ExprKind::Loop(Loop::Parallel, _, parts) = &expr.kind {
                diagnostics.extend(dependence(spec, function, &parts[1]));
            }
            if let (ExprKind::Loop(Loop::Choose, ..) | ExprKind::Op(Op::Infer(Infer::Within), _), [_, block]) = (&expr.kind, expr.operands()) {
                let is_own = |label| block.find(&|part| matches!(part.kind, ExprKind::Labelled(own, _) if Some(own) == label)).is_some();
                let exit = block.find(&|part| matches!(part.kind, ExprKind::Return(label, _) if !is_own(label)));
                diagnostics.extend(exit.map(|exit| Mistake::Effect.at(exit.span, "this cannot leave a `choose` or a `within`").with_help("assign a variable from outside, and return that afterwards")));
            }
            if expr.op() == Some(&Op::Infer(Infer::When)) && searches {
                diagnostics.push(Mistake::Effect.at(expr.span, "a spec with `choose` or `within` cannot have `when`").with_help("keep the constraints that must wait in a list"));
            }
            let later = expr
                .operands()
                .iter()
                .skip(1)
                .filter(|_| expr.op() == Some(&Op::Infer(Infer::When)));
            for (span, deed) in later.filter_map(|block| escape(function, block)) {
                diagnostics.push(Mistake::Effect.at(
                    span,
                    format!("the block of a `when` may run much later, but this {deed}"),
                ));
            }
        });
    }
}

/// Where an effect comes from: a place in the function at hand, and the place that it leads to.
struct Culprit {
    near: Span,
    far: Span,
    deed: &'static str,
}

impl Culprit {
    fn blame(self, rule: &str) -> Diagnostic {
        let error = Mistake::Effect.at(self.near, format!("{rule}, but this {}", self.deed));
        if self.far == self.near { error } else { error.with_label(self.far, "it does so here") }
    }
}

fn culprit(
    spec: &Spec,
    expr: &Expr,
    has: fn(Effects) -> bool,
    entered: &mut Vec<FunctionId>,
) -> Option<Culprit> {
    if !has(spec.effects(expr)) {
        return None;
    }
    if !has(spec.own_effects(expr)) {
        return expr.operands().iter().find_map(|operand| culprit(spec, operand, has, entered));
    }
    let declares_only = !has(Effects { declares: false, ..spec.own_effects(expr) });
    let callees = match expr.op() {
        Some(Op::Call(id)) => vec![*id],
        Some(Op::Visit) if declares_only => spec
            .schema
            .cases(&expr.operands()[0].ty)
            .listed()
            .map(|kind| spec.actions[kind])
            .collect(),
        _ => return Some(Culprit { near: expr.span, far: expr.span, deed: deed(expr) }),
    };
    // An operator on types is blamed where it is defined.
    let inner = callees
        .into_iter()
        .filter(|&id| spec.functions[id].role != Role::Operator)
        .find_map(|id| {
            let is_new = !entered.contains(&id);
            entered.push(id);
            is_new.then(|| culprit(spec, &spec.functions[id].body, has, entered))?
        });
    inner.map(|inner| Culprit { near: expr.span, ..inner })
}

fn deed(expr: &Expr) -> &'static str {
    match (&expr.kind, expr.op()) {
        (ExprKind::Scope(_), _) => "opens a scope",
        (ExprKind::With(..), _) => "sets a context",
        (_, Some(Op::Visit)) => "calls `T`",
        (_, Some(Op::Report(_))) => "reports a message",
        (_, Some(Op::Declare { .. })) => "declares a name",
        (_, Some(Op::SetAttribute(_) | Op::SetType)) => "sets a result on a node",
        (_, Some(Op::Context(_))) => "reads a context",
        (_, Some(Op::Attribute(_))) => "reads an attribute",
        (_, Some(Op::Construct(_))) => "builds a node",
        (_, Some(Op::Reset | Op::Codes(_))) => "starts a fresh checker",
        (_, Some(Op::Uninterpreted)) => "has no meaning to compute",
        (_, Some(Op::Infer(_))) => "works with type variables",
        _ => "looks up names",
    }
}

/// A place in `body` that changes a variable from outside, or jumps out, and what it does.
pub fn escape(function: &Function, body: &Expr) -> Option<(Span, String)> {
    let is_inside =
        |binds: &dyn Fn(&ExprKind) -> bool| body.find(&|expr| binds(&expr.kind)).is_some();
    let deed = |expr: &Expr| match expr.kind {
        ExprKind::Assign(local, _) | ExprKind::Insert(local, _)
            if !is_inside(&|kind| matches!(kind, ExprKind::Let(own, _) if *own == local)) =>
        {
            Some(format!("changes `{}`", function.locals[local].name))
        }
        ExprKind::Return(label, _)
            if !is_inside(
                &|kind| matches!(kind, ExprKind::Labelled(own, _) if Some(*own) == label),
            ) =>
        {
            Some("jumps out".into())
        }
        _ => None,
    };
    body.find(&|expr| deed(expr).is_some()).and_then(|expr| Some((expr.span, deed(expr)?)))
}

/// What makes one round of a `parallel forall` depend on another.
fn dependence(spec: &Spec, function: &Function, body: &Expr) -> Option<Diagnostic> {
    let rule = "the rounds of a `parallel forall` must be independent";
    let error = match escape(function, body) {
        Some((span, deed)) => Mistake::Effect.at(span, format!("{rule}, but this {deed}")),
        None => Culprit {
            deed: "declares a name in the scope that they share",
            ..culprit(spec, body, |effects| effects.declares, &mut Vec::new())?
        }
        .blame(rule),
    };
    Some(error.with_help("use a plain `forall`, or keep the change inside one round"))
}
