//! Where and how often a node is checked: `defer`, `attempt`, `clean`, `instance`, `fixpoint`,
//! `gather` and `T(n, t)`.

use jiapi_runtime::Span;

use super::{Body, Want};
use crate::ast::{self, Ident};
use crate::compiler::Symbol;
use crate::ir::*;
use crate::mistake::Mistake;

/// The fields of an attempt.
pub(super) const ATTEMPT_FIELDS: [&str; 5] = ["ok", "value", "errors", "messages", "help"];

impl Body<'_, '_> {
    /// Types what follows an `else`, in which `name` is a `ty` unless the spec has its own. Gives the
    /// local too, if that is used.
    pub(super) fn handler_with(
        &mut self,
        name: &str,
        ty: Ty,
        ast: &ast::Expr,
    ) -> (Expr, Option<LocalId>) {
        let local = self.local(name, ty);
        let handler = self.scoped(|this| {
            let is_taken = this.cx.symbols.contains_key(name) || !this.cx.variants(name).is_empty();
            if this.binding(name).is_none() && !is_taken {
                this.name_local(&Ident { text: name.into(), span: ast.span }, local);
            }
            this.statement(ast)
        });
        let is_used = handler.free_locals(&|_| false).contains(&local);
        (handler, is_used.then_some(local))
    }

    pub(super) fn defer(
        &mut self,
        nodes: &ast::Expr,
        otherwise: Option<&ast::Expr>,
        span: Span,
    ) -> Expr {
        let nodes = self.value(nodes, None);
        let Some(kinds) = self.kinds_in(&nodes, "defer") else { return self.abandon(otherwise) };
        if self.cx.functions[self.function].role == Role::Test {
            let error = Mistake::Misplaced
                .at(span, "a test cannot defer a node: its `T` starts a fresh checker");
            return self.error(error.with_help("defer it in an action"));
        }
        let list = Ty::Node(kinds).list();
        let span = nodes.span;
        let nodes = match nodes.ty.is_within(&list) {
            true => nodes,
            false => self.gather(|this, all| {
                (this.each_present(nodes, &mut |_, node| all.insert(node)), list.clone())
            }),
        };
        let subject = Control::Subject.of([], list.clone()).at(span);
        let check =
            self.each(Loop::Each, subject.clone(), |_, node| Op::Visit.of([node], Ty::Unit));
        // The `else` does not run here and now, so it tells nothing about what follows.
        let before = self.facts.clone();
        self.facts.forget_types();
        let report = otherwise.map(|otherwise| match self.handler_with("cycle", list, otherwise) {
            (handler, Some(cycle)) => Expr::block([cycle.bind(subject), handler]),
            // The workbench looks at the cycle even so.
            (handler, None) => Expr::block([subject, handler]),
        });
        self.facts = before;
        Control::Deferral { has_else: report.is_some() }
            .of([nodes, check, report.unwrap_or_else(Expr::unit)], Ty::Unit)
    }

    /// Statements that save the variables, and others that give them those values again.
    fn saving(&mut self, variables: impl IntoIterator<Item = LocalId>) -> (Vec<Expr>, Vec<Expr>) {
        let save = |variable: LocalId| {
            let Local { name, ty, .. } = self.locals[variable].clone();
            let saved = self.local(&format!("{name} before"), ty);
            (saved.bind(self.read(variable)), variable.assign(self.read(saved)))
        };
        variables.into_iter().map(save).unzip()
    }

    pub(super) fn attempt_block(&mut self, block: &ast::Expr) -> Expr {
        let before = self.facts.clone();
        let mut body = self.infer(block, Want::Value(None));
        self.facts = before;
        match body.ty {
            Ty::Unknown => return body,
            Ty::Unit | Ty::Never => body = Expr::block([body, Expr::nil(&Ty::Nothing)]),
            _ if self.schema().can_hold_variable(&body.ty) => body.wrap(Op::Infer(Infer::Resolved)),
            _ => {}
        }
        let ((mut steps, restore), ty) = (self.saving(body.assigned()), body.ty.required().clone());
        let attempt = Control::Attempt.of([body.some()], Ty::Attempt(ty.into()));
        if steps.is_empty() {
            return attempt;
        }
        let result = self.local("attempt", attempt.ty.clone());
        steps.extend([result.bind(attempt)].into_iter().chain(restore).chain([self.read(result)]));
        Expr::block(steps)
    }

    pub(crate) fn attempt_field(&self, attempt: Expr, name: &str) -> Option<Expr> {
        let Ty::Attempt(value) = &attempt.ty else { return None };
        let (field, ty) = match name {
            "ok" => (Control::IsOk, Ty::Bool),
            "value" => (Control::Value, Ty::Optional(value.clone())),
            "errors" => (Control::Errors, Ty::Code.list()),
            "messages" => (Control::Messages, Ty::String.list()),
            "help" => (Control::Help, Ty::String.list()),
            _ => return None,
        };
        Some(field.of([attempt], ty))
    }

    /// An attempt with a value of another annotation, or with none.
    pub(super) fn convert_attempt(&mut self, attempt: Expr, to: &Ty) -> Option<Expr> {
        let Ty::Attempt(wanted) = to else { return None };
        let (local, wanted) =
            (self.local("attempt", attempt.ty.clone()), Ty::Optional(wanted.clone()));
        let value = match wanted.required() {
            Ty::Nothing => Expr::nil(&wanted),
            _ => self.convert(self.attempt_field(self.read(local), "value")?, &wanted)?,
        };
        Some(Expr::block([
            local.bind(attempt),
            Control::WithValue.of([self.read(local), value], to.clone()),
        ]))
    }

    pub(super) fn clean(&mut self, block: &ast::Expr) -> Expr {
        // It may end anywhere, like a loop.
        let body = self.looping(block.span, |this| this.statement(block));
        Control::Clean.of([body.dropped()], Ty::Bool)
    }

    pub(super) fn instance(&mut self, [key, block]: &[ast::Expr; 2], want: Want) -> Expr {
        let key = self.value(key, None);
        self.facts.forget_types();
        let body = self.infer(block, want);
        self.facts.forget_types();
        let ty = body.ty.clone();
        Control::Instance.of([key, body], ty)
    }

    pub(super) fn fixpoint(&mut self, names: &[Ident], block: &ast::Expr) -> Expr {
        let variables: Vec<_> = names.iter().filter_map(|name| self.assignable(name)).collect();
        let body = self.looping(block.span, |this| this.statement(block));
        let mut others = body.assigned();
        for (name, variable) in
            names.iter().zip(&variables).filter(|_| names.len() == variables.len())
        {
            self.binding_mut(*variable).used = true;
            if !others.remove(variable) && body.find(&|part| part.ty == Ty::Unknown).is_none() {
                let message =
                    format!("the block does not assign `{}`, so it would run only once", name.text);
                self.error(Mistake::Misplaced.at(name.span, message));
            }
        }
        let ((mut steps, mut round), mut after) = (self.saving(others), Vec::new());
        let (mut is_same, mut has_error) = (Expr::bool(true), Expr::bool(false));
        for variable in variables {
            let mut now = self.read(variable);
            let before = self.local("before", now.ty.clone());
            round.push(before.bind(now.clone()));
            is_same = is_same.and(now.clone().equals(self.read(before)));
            if self.schema().can_hold_error(&now.ty) {
                has_error = has_error.or(Op::HasError.of([now.clone()], Ty::Bool));
            }
            // What this round has inferred is about to be undone.
            if self.schema().can_hold_variable(&now.ty) {
                now.wrap(Op::Infer(Infer::Resolved));
                after.push(variable.assign(now));
            }
        }
        let verdict = Op::Tuple.of([is_same, has_error], Ty::Tuple(vec![Ty::Bool; 2]));
        round.extend([body].into_iter().chain(after).chain([verdict]));
        steps.push(Control::Fixpoint.of([Expr::block(round)], Ty::Unit));
        Expr::block(steps)
    }

    pub(super) fn gather_block(&mut self, pool: &Ident, block: &ast::Expr) -> Expr {
        let pick = |symbol| if let Symbol::Pool(id) = symbol { Some(id) } else { None };
        let (id, body) = (self.declared(pool, "pool", pick), self.statement(block));
        let Some(id) = id else { return Expr::unknown() };
        let Pool { ty, gather, .. } = &self.schema().pools[id];
        let close =
            Control::Close(id).of([Op::Context(*gather).of([], Ty::Int)], ty.clone().list());
        let parts = [Control::Open(id).of([], Ty::Int), Expr::block([body, close])];
        Expr::new(ExprKind::With(*gather, parts.into()), ty.clone().list())
    }

    /// `pool += e`, where `e` is one value or a collection.
    pub(super) fn add_to_pool(&mut self, id: PoolId, ast: &ast::Expr) -> Expr {
        let (ty, gather) = (self.schema().pools[id].ty.clone(), self.schema().pools[id].gather);
        let is_listed =
            matches!(ast.kind, ast::ExprKind::List(_) | ast::ExprKind::Comprehension { .. });
        let hint = if is_listed && ty.element().is_none() { ty.clone().list() } else { ty.clone() };
        let value = self.value(ast, Some(&hint));
        let add = |this: &mut Self, value| {
            Control::Add(id)
                .of([Op::Context(gather).of([], Ty::Int), this.coerce(value, &ty)], Ty::Unit)
        };
        match value.ty.element() {
            Some(_) if self.convert(value.clone(), &ty).is_none() => {
                self.each(Loop::Each, value, add)
            }
            _ => add(self, value),
        }
    }

    /// The contexts that say which node is checked against which type.
    fn expectation(&mut self) -> [ContextId; 2] {
        let made = self.schema().expected.unwrap_or_else(|| {
            let both = [("expecting node", Ty::NODE), ("expected type", Ty::TYPE)];
            both.map(|(name, ty)| self.cx.add_hidden_context(name, ty.optional()))
        });
        *self.cx.schema.expected.insert(made)
    }

    /// A check of `node` in which `expected(node)` is the optional type `ty`.
    pub(super) fn expecting(&mut self, node: Expr, ty: Expr, result: &Ty) -> Expr {
        let [whose, what] = self.expectation();
        self.share("node", node, |_, node| {
            let with = |id, value, body| {
                Expr::new(ExprKind::With(id, [value, body].into()), result.clone())
            };
            with(whose, node.clone().some(), with(what, ty, Op::Visit.of([node], result.clone())))
        })
    }

    pub(super) fn expected(&mut self, node: &ast::Expr) -> Expr {
        let ([whose, what], node) = (self.expectation(), self.expect(node, &Ty::NODE));
        let is_own = Op::Context(whose).of([], Ty::NODE.optional()).equals(node.some());
        is_own.choose(Op::Context(what).of([], Ty::TYPE.optional()), Expr::nil(&Ty::TYPE))
    }
}
