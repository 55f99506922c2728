//! One mistake gives one message: puts each message under a test that leaves it out when a value
//! that its condition used has an `Error` inside.
//!
//! The locals that it used, directly or through other locals, are asked only once the condition
//! has failed. Values that no local keeps, as in `boolean?(T(n))`, are counted by the runtime as
//! they are fetched, and the count is compared before and after.

use std::collections::{BTreeMap, BTreeSet};

use crate::ir::*;

pub fn guard_reports(spec: &mut Spec) {
    for index in 0..spec.functions.len() {
        let function = &spec.functions[index];
        if function.body.find(&is_report).is_none() {
            continue;
        }
        let (mut body, locals) = (function.body.clone(), function.locals.clone());
        let mut pass = Pass { spec, locals, origins: BTreeMap::new(), flags: BTreeMap::new() };
        pass.trace(&body);
        pass.guard(&mut body, &[]);
        pass.maintain_flags(&mut body);
        let locals = pass.locals;
        (spec.functions[index].body, spec.functions[index].locals) = (body, locals);
    }
}

/// What only a message shows is not used by any value.
fn is_report(expr: &Expr) -> bool {
    matches!(expr.op(), Some(Op::Report(_)))
}

/// What a value was computed from.
#[derive(Clone, Default)]
struct Origin {
    locals: BTreeSet<LocalId>,
    /// Whether it also used fetched values that it does not itself keep.
    fetched: bool,
}

/// A condition around a message.
#[derive(Clone)]
struct Guard {
    locals: BTreeSet<LocalId>,
    /// Says whether it fetched an `Error`.
    fetched: Option<Expr>,
}

struct Pass<'s> {
    spec: &'s Spec,
    locals: Vec<Local>,
    origins: BTreeMap<LocalId, Origin>,
    /// For the locals whose origins cannot be asked later, a boolean that remembers the answer.
    flags: BTreeMap<LocalId, LocalId>,
}

impl Pass<'_> {
    fn add_local(&mut self, name: String, ty: Ty, mutable: bool) -> (LocalId, Expr) {
        self.locals.push(Local { name, ty: ty.clone(), mutable });
        let local = LocalId(self.locals.len() - 1);
        (local, Expr::new(ExprKind::Local(local), ty))
    }

    /// A statement that takes the count, and the formula that says that it has changed since.
    fn watch(&mut self) -> (Expr, Expr) {
        let count = Op::ErrorsSeen.of([], Ty::Int);
        let (mark, before) = self.add_local("seen".into(), Ty::Int, false);
        (mark.bind(count.clone()), count.equals(before).negated())
    }

    fn origin(&self, expr: &Expr) -> Origin {
        let mut locals = expr.free_locals(&is_report);
        // A block in it may have been given flags to keep, which need none of their own.
        locals.retain(|local| !self.flags.values().any(|flag| flag == local));
        Origin { locals, fetched: self.loses_fetched(expr) }
    }

    fn loses_fetched(&self, expr: &Expr) -> bool {
        let fetches = |expr| self.spec.effects(expr).fetches;
        match (&expr.kind, expr.operands()) {
            (
                ExprKind::Op(
                    Op::Visit
                    | Op::Lookup(_)
                    | Op::Attribute(_)
                    | Op::Context(_)
                    | Op::BottomUp(BottomUp::Ask { .. } | BottomUp::Among(_) | BottomUp::Context(_)),
                    _,
                ),
                operands,
            ) => operands.iter().any(fetches),
            (
                ExprKind::Op(
                    Op::Some | Op::Unwrap | Op::Tuple | Op::Collection | Op::Construct(_),
                    _,
                ),
                parts,
            ) => parts.iter().any(|part| self.loses_fetched(part)),
            (ExprKind::If(_), [condition, then, otherwise]) => {
                fetches(condition) || self.loses_fetched(then) || self.loses_fetched(otherwise)
            }
            // What goes on to a failure's branch is not part of the value.
            (ExprKind::IfSome(local, _), [value, then, otherwise]) if matches!(then.kind, ExprKind::Local(own) if own == *local) => {
                self.loses_fetched(value)
                    || otherwise.ty != Ty::Never && self.loses_fetched(otherwise)
            }
            _ => fetches(expr),
        }
    }

    fn trace(&mut self, body: &Expr) {
        body.walk(&mut |expr| match &expr.kind {
            ExprKind::Let(local, value) => drop(self.origins.insert(*local, self.origin(value))),
            // Only a statement has room for a flag beside it.
            ExprKind::IfSome(local, parts) => drop(
                self.origins.insert(*local, Origin { fetched: false, ..self.origin(&parts[0]) }),
            ),
            _ => {}
        });
    }

    /// The formula that says that one of `used`, or of what they came from, has an `Error` inside.
    fn tainted(&mut self, used: &BTreeSet<LocalId>) -> Expr {
        let mut all = BTreeSet::new();
        let mut pending: Vec<_> = used.iter().copied().collect();
        while let Some(local) = pending.pop() {
            if all.insert(local) && !self.needs_flag(local) {
                pending.extend(self.origins.get(&local).iter().flat_map(|origin| &origin.locals));
            }
        }
        all.into_iter().fold(Expr::bool(false), |mut any, local| {
            let Local { name, ty, mutable } = self.locals[local].clone();
            if self.spec.schema.can_hold_error(&ty) {
                any = any.or(Op::HasError.of([Expr::new(ExprKind::Local(local), ty)], Ty::Bool));
            }
            if self.needs_flag(local) {
                let flag = self.flags.get(&local).copied().unwrap_or_else(|| {
                    self.add_local(format!("{name} tainted"), Ty::Bool, mutable).0
                });
                self.flags.insert(local, flag);
                any = any.or(Expr::new(ExprKind::Local(flag), Ty::Bool));
            }
            any
        })
    }

    fn needs_flag(&self, local: LocalId) -> bool {
        self.locals[local].mutable || self.origins.get(&local).is_some_and(|origin| origin.fetched)
    }

    fn guard(&mut self, expr: &mut Expr, around: &[Guard]) {
        if let Some(Op::Report(report)) = expr.op() {
            let (guards, mut used) = match report.silencer {
                Silencer::Condition => (&around[around.len().saturating_sub(1)..], BTreeSet::new()),
                Silencer::Never => return,
                Silencer::Path => (around, self.origin(&expr.operands()[0]).locals),
            };
            used.extend(guards.iter().flat_map(|guard| &guard.locals));
            let tainted = guards
                .iter()
                .filter_map(|guard| guard.fetched.clone())
                .fold(self.tainted(&used), Expr::or);
            if self.spec.schema.rigid.is_some() {
                let start = Op::Infer(Infer::StartMessage).of([], Ty::Unit);
                *expr = Expr::block([start, expr.clone()]).at(expr.span);
            }
            if !tainted.is(&Literal::Bool(false)) {
                let follows = Op::Follows.of([tainted], Ty::Bool);
                *expr = follows.negated().then(expr.clone()).at(expr.span);
            }
            return;
        }
        let is_branching = matches!(expr.kind, ExprKind::If(_) | ExprKind::IfSome(..));
        if !is_branching
            || expr.operands()[1..].iter().all(|branch| branch.find(&is_report).is_none())
        {
            return expr.operands_mut().iter_mut().for_each(|operand| self.guard(operand, around));
        }
        let origin = self.origin(&expr.operands()[0]);
        let (mut steps, mut guard) = (Vec::new(), Guard { locals: origin.locals, fetched: None });
        self.guard(&mut expr.operands_mut()[0], around);
        if origin.fetched {
            let (mark, changed) = self.watch();
            steps.push(mark);
            guard.fetched = Some(changed.clone());
            let reports_later = |part: &Expr| matches!(part.op(), Some(Op::Report(report)) if report.silencer == Silencer::Path);
            if expr.find(&reports_later).is_some() {
                let condition = &mut expr.operands_mut()[0];
                let (outcome, read) = self.add_local("outcome".into(), condition.ty.clone(), false);
                let (flag, fetched) = self.add_local("outcome tainted".into(), Ty::Bool, false);
                steps
                    .extend([outcome.bind(std::mem::replace(condition, read)), flag.bind(changed)]);
                guard.fetched = Some(fetched);
            }
        }
        let inside = [around, &[guard]].concat();
        expr.operands_mut()[1..].iter_mut().for_each(|branch| self.guard(branch, &inside));
        let span = expr.span;
        steps.push(std::mem::replace(expr, Expr::unit()));
        *expr = Expr::block(steps).at(span);
    }

    /// Sets each flag wherever its local is. One flag can call for another, so this is repeated.
    fn maintain_flags(&mut self, body: &mut Expr) {
        let mut done = BTreeSet::new();
        while let Some((&local, &flag)) =
            self.flags.iter().find(|(local, _)| !done.contains(*local))
        {
            done.insert(local);
            self.maintain(body, local, flag);
        }
    }

    fn maintain(&mut self, expr: &mut Expr, local: LocalId, flag: LocalId) {
        expr.operands_mut().iter_mut().for_each(|operand| self.maintain(operand, local, flag));
        match &mut expr.kind {
            ExprKind::Block(items) => {
                if let Some(at) = items
                    .iter()
                    .position(|item| matches!(item.kind, ExprKind::Let(own, _) if own == local))
                {
                    let origin = self.origins[&local].clone();
                    let steps =
                        self.flagged(items[at].clone(), origin, |tainted| flag.bind(tainted));
                    items.splice(at..=at, steps);
                }
            }
            ExprKind::Assign(own, value) | ExprKind::Insert(own, value) if *own == local => {
                let mut origin = self.origin(value);
                if let ExprKind::Insert(..) = expr.kind {
                    origin.locals.insert(local);
                }
                *expr =
                    Expr::block(self.flagged(expr.clone(), origin, |tainted| flag.assign(tainted)));
            }
            _ => {}
        }
    }

    /// A statement, followed by what `remember` makes of whether its value's origin is tainted.
    fn flagged(
        &mut self,
        statement: Expr,
        origin: Origin,
        remember: impl FnOnce(Expr) -> Expr,
    ) -> Vec<Expr> {
        let (tainted, span) = (self.tainted(&origin.locals), statement.span);
        if !origin.fetched {
            return vec![remember(tainted).at(span), statement];
        }
        let (mark, changed) = self.watch();
        vec![mark.at(span), statement, remember(changed.or(tainted)).at(span)]
    }
}
