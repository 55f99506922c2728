//! Infers what each function can do.

use crate::ir::*;

impl std::ops::BitOr for Effects {
    type Output = Effects;

    /// What a caller inherits: everything but being recursive.
    fn bitor(self, other: Effects) -> Effects {
        Effects {
            env: self.env | other.env,
            reads: self.reads | other.reads,
            writes: self.writes | other.writes,
            declares: self.declares | other.declares,
            stops: self.stops | other.stops,
            fetches: self.fetches | other.fetches,
            builds: self.builds | other.builds,
            rust: self.rust | other.rust,
            uninterpreted: self.uninterpreted | other.uninterpreted,
            recursive: self.recursive,
        }
    }
}

pub fn infer(spec: &mut Spec) {
    let callees: Vec<_> = spec.functions.iter().map(Function::callees).collect();
    mark_recursion(spec, &callees);
    let mut callers = vec![Vec::new(); callees.len()];
    for (caller, callees) in callees.iter().enumerate() {
        callees.iter().for_each(|callee| callers[callee.0].push(caller));
    }
    let mut pending: std::collections::BTreeSet<_> = (0..callees.len()).collect();
    let mut last = 0;
    while let Some(&index) = pending.range(..last).next_back().or(pending.last()) {
        pending.remove(&index);
        let function = &spec.functions[index];
        let effects = function.effects | spec.effects(&function.body);
        let before = std::mem::replace(&mut spec.functions[index].effects, effects);
        if effects.declares != before.declares && spec.actions.contains(&FunctionId(index)) {
            // Any `T` may run it.
            pending.extend(0..callees.len());
        } else if effects != before {
            pending.extend(&callers[index]);
        }
        last = index;
    }
}

pub fn uses(functions: &[Function]) -> Uses {
    let mut uses = Uses::default();
    for function in functions {
        function.body.walk(&mut |expr| match &expr.kind {
            ExprKind::Op(Op::Control(Control::Deferral { .. }), _) => uses.defer = true,
            ExprKind::Op(Op::Control(Control::Instance), _) => uses.instance = true,
            ExprKind::Op(Op::Control(Control::Attempt | Control::Fixpoint), _) => uses.undo = true,
            ExprKind::Loop(Loop::Choose { .. }, ..) | ExprKind::Op(Op::Infer(Infer::Within), _) => {
                uses.search = true
            }
            _ => {}
        });
    }
    uses
}

/// Marks enough functions that every cycle of calls has one: the relations on it, and where it has
/// none, the first that the spec's author wrote. The rest then need no guard.
fn mark_recursion(spec: &mut Spec, callees: &[Vec<FunctionId>]) {
    let mut order: Vec<_> = (0..spec.functions.len()).map(FunctionId).collect();
    order.sort_by_key(|&id| {
        (
            spec.functions[id].assumed.is_none(),
            spec.functions[id].role.is_derived() || spec.functions[id].role == Role::Pass,
        )
    });
    for id in order {
        let is_relation = spec.functions[id].assumed.is_some();
        let mut seen = vec![false; callees.len()];
        let mut pending = callees[id.0].clone();
        while let Some(next) = pending.pop() {
            if !std::mem::replace(&mut seen[next.0], true)
                && (is_relation || !spec.functions[next].effects.recursive)
            {
                pending.extend(&callees[next.0]);
            }
        }
        let recursive = seen[id.0] || spec.functions[id].table.is_some();
        spec.functions[id].effects = Effects { recursive, stops: recursive, ..Effects::default() };
    }
}

impl Spec {
    /// What evaluating `expr` can do.
    pub fn effects(&self, expr: &Expr) -> Effects {
        let operands = expr.operands().iter().map(|operand| self.effects(operand));
        let inner = match (&expr.kind, expr.operands()) {
            (ExprKind::Scope(_), [owners @ .., body]) => owners
                .iter()
                .map(|owner| self.effects(owner))
                .fold(Effects { declares: false, ..self.effects(body) }, |a, b| a | b),
            (ExprKind::Op(Op::Control(Control::Attempt | Control::Deferral { .. }), _), _) => {
                Effects { declares: false, ..operands.fold(Effects::default(), |a, b| a | b) }
            }
            _ => operands.fold(Effects::default(), |a, b| a | b),
        };
        inner | self.own_effects(expr)
    }

    /// What `expr` does apart from its operands.
    pub(crate) fn own_effects(&self, expr: &Expr) -> Effects {
        let none = Effects { stops: expr.can_stop(), ..Effects::default() };
        let (writes, fetches) =
            (Effects { writes: true, ..none }, || self.schema.can_hold_error(&expr.ty));
        let op = match &expr.kind {
            ExprKind::Op(op, _) => op,
            ExprKind::Scope(_) | ExprKind::With(..) => return Effects { env: true, ..writes },
            ExprKind::Loop(Loop::Choose { .. }, ..) => return writes,
            ExprKind::Rust(..) => return Effects { reads: true, rust: true, ..none },
            _ => return none,
        };
        match op {
            Op::Call(id) => none | self.functions[*id].effects,
            Op::Visit => {
                let kinds = self.schema.cases(&expr.operands()[0].ty);
                let declares =
                    kinds.listed().any(|kind| self.functions[self.actions[kind]].effects.declares);
                Effects { env: true, declares, fetches: expr.ty != Ty::Unit, ..writes }
            }
            Op::Context(_) => Effects { env: true, reads: true, fetches: fetches(), ..none },
            Op::Attribute(_) => Effects { reads: true, fetches: fetches(), ..none },
            Op::Lookup(_) => {
                Effects { env: expr.operands().len() == 1, reads: true, fetches: fetches(), ..none }
            }
            Op::Names(_) | Op::Declared(_) => {
                Effects { env: expr.operands().is_empty(), reads: true, ..none }
            }
            Op::Infer(Infer::Wait { block, .. }) | Op::Control(Control::Defer { block, .. }) => {
                Effects { env: true, stops: false, ..writes | self.functions[*block].effects }
            }
            Op::Control(Control::Deferral { .. }) => Effects { env: true, ..writes },
            Op::Control(Control::Attempt) => Effects { fetches: true, ..writes },
            Op::Control(
                Control::Finish
                | Control::Fixpoint
                | Control::Instance
                | Control::Open(_)
                | Control::Add(_)
                | Control::Close(_),
            ) => writes,
            Op::Control(Control::Subject | Control::Owner) => Effects { reads: true, ..none },
            Op::Infer(Infer::Primes) => none,
            Op::Infer(
                Infer::Case
                | Infer::Structure
                | Infer::Resolved
                | Infer::Contains
                | Infer::Index
                | Infer::HasBoundError
                | Infer::Name
                | Infer::Number
                | Infer::Substitute
                | Infer::Free
                | Infer::Unknowns
                | Infer::Parts
                | Infer::Rebuild
                | Infer::Renamed
                | Infer::IsGeneric
                | Infer::Apart
                | Infer::Burn,
            ) => Effects { reads: true, ..none },
            Op::Infer(Infer::When) => Effects { env: true, ..writes },
            Op::Infer(_) => writes,
            Op::BottomUp(BottomUp::Ask { .. } | BottomUp::Among(_) | BottomUp::Context(_)) => {
                Effects { env: true, reads: true, fetches: fetches(), ..none }
            }
            Op::BottomUp(_) => Effects { reads: true, ..none },
            Op::Uninterpreted => Effects { uninterpreted: true, ..none },
            Op::Declare { .. } => Effects { env: true, declares: true, ..writes },
            Op::IsIndexed => Effects { reads: true, ..none },
            Op::SetType | Op::SetAttribute(_) | Op::Report(_) | Op::Refer => writes,
            Op::Construct(Constructor::Node(_)) | Op::Reset | Op::Codes(_) => {
                Effects { builds: true, ..none }
            }
            _ => none,
        }
    }
}
