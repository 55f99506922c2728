//! What may not be done where: the rules that depend on effects.

use jiapi_runtime::{Diagnostic, Span};

use crate::ir::*;
use crate::mistake::Mistake;
use crate::outlining::runs_later;

const BUILDS: &str = "only a test can build or check a tree of its own";

pub fn check(spec: &Spec, diagnostics: &mut Vec<Diagnostic>) {
    diagnostics.extend(spec.unifier.and_then(|unifier| overreach(spec, unifier)));
    for (index, function) in spec.functions.iter().enumerate() {
        let mut forbid = |has: fn(Effects) -> bool, rule: &str| {
            let found = culprit(spec, &function.body, has, &mut Vec::new());
            diagnostics.extend(found.map(|found| found.blame(rule)));
        };
        let is_entry = matches!(function.role, Role::Action | Role::Operator)
            || spec.unifier == Some(FunctionId(index))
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
            forbid(|effects| effects.builds, BUILDS);
        }
        if is_entry || spec.tests.iter().chain(&spec.laws.samples).any(|id| id.0 == index) {
            forbid(|effects| effects.uninterpreted, "only a law can use a `given` predicate");
        }
        function.body.walk(&mut |expr| {
            if let ExprKind::Loop(Loop::Parallel, _, parts) = &expr.kind {
                diagnostics.extend(dependence(spec, function, &parts[1]));
            }
            diagnostics.extend(early_exit(expr));
            diagnostics.extend(noticed_reference(spec, expr));
            let later = expr.operands().iter().skip(1).filter(|_| runs_later(expr));
            for (span, deed) in later.filter_map(|block| escape(function, block)) {
                let block = match expr.op() {
                    Some(Op::Infer(_)) => "the block of a `when`",
                    _ => "the `else` of a `defer`",
                };
                diagnostics.push(
                    Mistake::Effect
                        .at(span, format!("{block} may run much later, but this {deed}")),
                );
            }
        });
        diagnostics.extend(function.table.and_then(|_| mixed_cycle(spec, FunctionId(index))));
    }
}

/// The place where a block is left by a `return`, though it must end first.
fn early_exit(expr: &Expr) -> Option<Diagnostic> {
    let rule = match &expr.kind {
        ExprKind::Loop(Loop::Choose { .. }, ..) | ExprKind::Op(Op::Infer(Infer::Within), _) => {
            "a `choose` or a `within`"
        }
        ExprKind::Op(Op::Control(Control::Clean), _) => "a `clean`",
        ExprKind::Op(Op::Control(Control::Fixpoint), _) => "a `fixpoint`",
        ExprKind::With(_, parts)
            if matches!(parts[0].op(), Some(Op::Control(Control::Open(_)))) =>
        {
            "a `gather`"
        }
        _ => return None,
    };
    let block = expr.operands().last()?;
    let is_own = |label| {
        block
            .find(&|part| matches!(part.kind, ExprKind::Labelled(own, _) if Some(own) == label))
            .is_some()
    };
    let exit =
        block.find(&|part| matches!(part.kind, ExprKind::Return(label, _) if !is_own(label)))?;
    let error = Mistake::Effect.at(exit.span, format!("this cannot leave {rule}"));
    Some(error.with_help("assign a variable from outside, and return that afterwards"))
}

/// What the operands of a `refers` do besides giving places. They are evaluated only for an editor, which
/// must get the same messages as a compiler.
fn noticed_reference(spec: &Spec, expr: &Expr) -> Option<Diagnostic> {
    let ExprKind::If(parts) = &expr.kind else { return None };
    (parts[0].op() == Some(&Op::IsIndexed)).then_some(())?;
    let is_noticed = |part: &Expr| {
        let Effects { writes, stops, fetches, rust, .. } = spec.own_effects(part);
        part.op() != Some(&Op::Refer) && (writes || stops || fetches || rust)
    };
    let message = "`refers` runs only for an editor, but this can bear on the check";
    let error = Mistake::Effect.at(parts[1].find(&is_noticed)?.span, message);
    Some(error.with_help("give it a name with `let`, before the `refers`"))
}

/// What a clause's unification does besides unifying. It runs inside another, wherever that is.
fn overreach(spec: &Spec, unifier: FunctionId) -> Option<Diagnostic> {
    let is_foreign = |expr: &Expr| match expr.op() {
        Some(Op::Infer(infer)) => *infer == Infer::When,
        Some(Op::Report(_) | Op::Call(_)) => false,
        Some(Op::Context(_)) => true,
        _ => spec.own_effects(expr).writes,
    };
    let found = spec.find_under(&spec.functions[unifier].body, &is_foreign)?;
    let message = format!("a `def unify` may only unify and report, but this {}", deed(found));
    Some(Mistake::Effect.at(found.span, message))
}

/// A cycle of calls through an inductive set and a relation. Each would keep answers that rest on
/// what the other has only assumed.
fn mixed_cycle(spec: &Spec, set: FunctionId) -> Option<Diagnostic> {
    let called = reachable(&spec.functions, [set]);
    let (_, relation) = spec.functions.iter().enumerate().find(|&(index, each)| {
        called[index]
            && each.assumed.is_some()
            && each.table.is_none()
            && !each.role.is_derived()
            && reachable(&spec.functions, [FunctionId(index)])[set.0]
    })?;
    let error = Mistake::Effect
        .at(spec.functions[set].span, "an inductive set and a relation cannot need each other");
    Some(
        error
            .with_label(relation.span, "this is the relation")
            .with_help("define both as sets, or both as predicates"),
    )
}

const STARTS_AFRESH: &str = "starts a fresh checker";

/// Where an effect comes from: a place in the function at hand, and the place that it leads to.
struct Culprit {
    near: Span,
    far: Span,
    deed: &'static str,
}

impl Culprit {
    fn blame(self, rule: &str) -> Diagnostic {
        let mut error = Mistake::Effect.at(self.near, format!("{rule}, but this {}", self.deed));
        if self.deed == STARTS_AFRESH {
            error = error.with_help(
                "to ask whether a part of the check reports nothing, write `clean { … }`",
            );
        }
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
        (_, Some(Op::Refer | Op::IsIndexed)) => "says what a name refers to",
        (_, Some(Op::Context(_))) => "reads a context",
        (_, Some(Op::Attribute(_))) => "reads an attribute",
        (_, Some(Op::Construct(_))) => "builds a node",
        (_, Some(Op::Reset | Op::Codes(_))) => STARTS_AFRESH,
        (_, Some(Op::Uninterpreted)) => "has no meaning to compute",
        (ExprKind::Loop(Loop::Choose { .. }, ..), _) => "searches",
        (_, Some(Op::Infer(Infer::When))) => "waits for a type",
        (_, Some(Op::Control(Control::Deferral { .. }))) => "defers a node",
        (_, Some(Op::Control(Control::Attempt | Control::Fixpoint))) => "undoes a block",
        (_, Some(Op::Control(Control::Instance))) => "enters an instance",
        (_, Some(Op::Control(Control::Open(_) | Control::Add(_) | Control::Close(_)))) => {
            "uses a pool"
        }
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
