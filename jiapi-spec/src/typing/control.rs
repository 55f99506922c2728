//! Bodies, blocks, conditionals and `return`: where control goes.

use jiapi_runtime::Span;

use super::facts::{Facts, Root};
use super::{Body, Want};
use crate::ast::{self, ExprKind as Ast};
use crate::ir::*;
use crate::mistake::Mistake;

/// What `return` leaves.
#[derive(Clone)]
pub(super) struct Target {
    /// That of a block, unless it is the function.
    label: Option<usize>,
    span: Span,
    declared: Option<Ty>,
    /// What is known at each `return` from a block.
    exits: Vec<Facts>,
}

impl Target {
    pub(super) fn function(span: Span, result: &Ty) -> Target {
        Target {
            label: None,
            span,
            declared: Some(result.clone()).filter(|ty| *ty != Ty::Never),
            exits: Vec::new(),
        }
    }
}

impl Body<'_, '_> {
    pub(super) fn target_ty(&self) -> Ty {
        self.target
            .declared
            .clone()
            .or_else(|| self.widest.get(&(self.target.span, None)).cloned())
            .unwrap_or(Ty::Unit)
    }

    /// `value` as the result of the target.
    pub(crate) fn result(&mut self, value: Expr) -> Expr {
        let ty =
            self.target.declared.clone().unwrap_or_else(|| self.widen(self.target.span, &value));
        if value.ty == Ty::Unit && !matches!(ty, Ty::Unit | Ty::Unknown) {
            let end = Span { start: value.span.end.saturating_sub(1), ..value.span };
            let message = format!("this can end without giving {}", self.quoted(&ty));
            let mut error = Mistake::NoResult
                .at(self.target.span, message)
                .with_help("`return` a value on every path");
            if self.cx.files.text(end)[end.range().start..].starts_with('}') {
                error = error.with_label(end, "a path ends here");
            }
            return self.error(error);
        }
        self.coerce(value, &ty)
    }

    pub(super) fn function_body(&mut self, ast: &ast::Expr) -> Expr {
        let declared = self.target.declared.clone();
        let body = self.infer(ast, Want::Tail(declared.as_ref()));
        self.result(body)
    }

    pub(super) fn pass_action(&mut self, action: &ast::Action) -> Expr {
        if self.target_ty() == Ty::Unit {
            self.statement(&action.body)
        } else {
            self.function_body(&action.body)
        }
    }

    pub(super) fn main_action(&mut self, action: &ast::Action) -> Expr {
        let result = self.target_ty();
        let slot = self.variable(
            "result",
            if result == Ty::Unit { Ty::TYPE } else { result.clone() }.optional(),
        );
        self.name_local(&ast::Ident { text: "T(…)".into(), span: action.node.span }, slot);
        self.slot = Some(slot);
        let mut body = self.statement(&action.body);
        if body.ty != Ty::Never && result != Ty::Unit {
            let last = self.slot_value().unwrap_or_else(Expr::unit).at(action.body.span);
            body = Expr::block([body, self.result(last)]);
        }
        let uses_slot = |expr: &Expr| matches!(expr.kind, ExprKind::Local(local) | ExprKind::Assign(local, _) if local == slot);
        if body.find(&uses_slot).is_some() {
            Expr::block([slot.bind(Expr::nil(&self.locals[slot].ty)), body])
        } else {
            body
        }
    }

    /// The variable that `ast` stands for, if it is `T(n)` inside `n`'s own action.
    pub(super) fn slot_of(&self, ast: &ast::Expr) -> Option<LocalId> {
        let node = self.binding(&ast.as_type_of()?.as_name()?.text)?;
        self.slot.filter(|_| node == LocalId(0) && !self.cx.symbols.contains_key("T"))
    }

    /// `T(n)`, if it has been set on every path to here.
    fn slot_value(&self) -> Option<Expr> {
        let slot = self.slot?;
        let known = self.facts.get(Root::Local(slot)).filter(|known| !known.is_optional())?;
        Some(Op::Unwrap.of([self.read(slot)], known.clone()))
    }

    pub(super) fn give(&mut self, value: Option<&ast::Expr>, span: Span) -> Expr {
        let in_action = self.target.label.is_none() && self.slot.is_some();
        let own_type = in_action && value.is_none_or(|value| self.slot_of(value).is_some());
        let value = match value {
            _ if own_type && self.target_ty() == Ty::Unit => Expr::unit(),
            _ if own_type => self.slot_value().unwrap_or_else(|| {
                let error = Mistake::NoResult
                    .at(span, "this action's type has not been set on every path to here");
                self.error(error.with_help("`return` a type, or set it first with `T(n) <- …`"))
            }),
            Some(value) => {
                let hint = self
                    .target
                    .declared
                    .clone()
                    .or_else(|| self.widest.get(&(self.target.span, None)).cloned());
                match hint {
                    Some(Ty::Type(_)) if value.as_type_of().is_some() => {
                        self.value(value, hint.as_ref())
                    }
                    _ => self.infer(value, Want::Tail(hint.as_ref())),
                }
            }
            None => Expr::unit().at(span),
        };
        self.leave(value)
    }

    pub(super) fn give_or(&mut self, value: &ast::Expr, otherwise: &ast::Expr) -> Expr {
        let hint = self.target.declared.clone().filter(|ty| *ty != Ty::Unit);
        let value = self.value_or_else(value, hint.as_ref(), otherwise).at(value.span);
        self.leave(value)
    }

    fn leave(&mut self, value: Expr) -> Expr {
        let value = self.result(value);
        self.target.exits.push(self.facts.clone());
        Expr::new(ExprKind::Return(self.target.label, value.into()), Ty::Never)
    }

    pub(super) fn statement(&mut self, ast: &ast::Expr) -> Expr {
        self.infer(ast, Want::Statement)
    }

    /// `expr` as a statement, which is a mistake if all that it does is give a value.
    pub(super) fn discard(&mut self, expr: Expr) -> Expr {
        let acts = |expr: &Expr| {
            matches!(expr.op(), Some(Op::Call(_) | Op::Visit | Op::Report(_) | Op::Fault))
                || matches!(
                    expr.op(),
                    Some(Op::Control(Control::Attempt | Control::Clean | Control::Close(_)))
                )
                || matches!(expr.kind, ExprKind::Rust(..))
                || expr.ty == Ty::Unknown
        };
        let is_test = matches!(
            expr.op(),
            Some(
                Op::Equal
                    | Op::Is(_)
                    | Op::Not
                    | Op::Compare(_)
                    | Op::Contains
                    | Op::Control(Control::IsOk)
            )
        );
        if is_test || !matches!(expr.ty, Ty::Unit | Ty::Never) && expr.find(&acts).is_none() {
            let help = if expr.ty == Ty::Bool {
                "to insist on it, write `check … else Code \"…\"`"
            } else {
                "to give it as the result, write `return` before it"
            };
            self.error(Mistake::Misplaced.at(expr.span, "this value is not used").with_help(help));
        }
        let span = expr.span;
        expr.dropped().at(span)
    }

    /// Braces that read both as a set and as a block.
    pub(super) fn braces(&mut self, items: &[ast::Expr], want: Want, span: Span) -> Expr {
        let is_entry =
            items.first().is_some_and(|item| item.as_binary(&ast::Operator::Maplet).is_some());
        let wants_other = want.hint().map(Ty::required).is_some_and(|hint| {
            hint.element().is_none()
                && *hint != Ty::Nothing
                && !(is_entry && matches!(hint, Ty::Type(_)))
        });
        if items.len() <= 1 && (matches!(want, Want::Statement) || wants_other && !items.is_empty())
        {
            return self.block(items, want, span);
        }
        if let [only] = items
            && only.as_binary(&ast::Operator::Maplet).is_none()
        {
            let element = want.hint().and_then(|hint| hint.required().element());
            let item = self.infer(only, Want::Value(element.as_ref()));
            let ty = item.ty.clone().set();
            return if matches!(item.ty, Ty::Unit | Ty::Never) {
                item
            } else {
                Op::Collection.of([item], ty)
            };
        }
        self.collection(items, true, want.hint())
    }

    pub(super) fn block(&mut self, items: &[ast::Expr], want: Want, span: Span) -> Expr {
        let Want::Value(hint) = want else {
            return self.scoped(|this| this.sequence(items, want)).at(span);
        };
        let label = span.start as usize;
        let outer = std::mem::replace(
            &mut self.target,
            Target { label: Some(label), span, declared: None, exits: Vec::new() },
        );
        let mut body = self.block(items, Want::Tail(hint), span);
        if !self.target.exits.is_empty() {
            body = self.result(body);
            let end = (body.ty != Ty::Never).then(|| self.facts.clone());
            self.facts = self
                .target
                .exits
                .iter()
                .cloned()
                .chain(end)
                .reduce(|a, b| a.merge(&b))
                .unwrap_or_default();
            body = Expr::new(ExprKind::Labelled(label, body.into()), self.target_ty());
        }
        self.target = outer;
        body
    }

    fn sequence(&mut self, items: &[ast::Expr], want: Want) -> Expr {
        let mut done: Vec<Expr> = Vec::new();
        for (index, item) in items.iter().enumerate() {
            if done.last().is_some_and(|last| last.ty == Ty::Never) {
                self.diagnostics.push(Mistake::Unreachable.at(item.span, "this is never reached"));
                self.bindings.iter_mut().for_each(|binding| binding.used = true);
                break;
            }
            match &item.kind {
                Ast::Let(binding) => done.extend(
                    self.binding_statement(binding).into_iter().map(|each| each.at(item.span)),
                ),
                _ if index + 1 == items.len() => done.push(self.infer(item, want)),
                _ => done.push(self.statement(item)),
            }
        }
        Expr::block(done)
    }

    pub(super) fn conditional(
        &mut self,
        condition: &ast::Expr,
        then: &ast::Expr,
        otherwise: Option<&ast::Expr>,
        want: Want,
    ) -> Expr {
        let condition = self.condition(condition);
        let first = self.branch(condition.yes, then, want);
        let second = match otherwise {
            Some(otherwise) => {
                let hint = Some(&first.0.ty).filter(|ty| matches!(ty, Ty::Enum(_) | Ty::Id));
                self.branch(
                    condition.no,
                    otherwise,
                    if let Want::Value(None) = want { Want::Value(hint) } else { want },
                )
            }
            None if first.0.ty == Ty::Bool => {
                self.facts = first.1.merge(&condition.no);
                return Op::Or.of([condition.expr.negated(), first.0], Ty::Bool);
            }
            None if first.0.ty == Ty::Unknown => (Expr::unknown(), condition.no),
            None => (Expr::unit(), condition.no),
        };
        let mut branches = self.converge(vec![first, second]).into_iter();
        let mut next = || branches.next().unwrap_or_else(Expr::unknown);
        condition.expr.choose(next(), next())
    }

    pub(super) fn branch(&mut self, facts: Facts, ast: &ast::Expr, want: Want) -> (Expr, Facts) {
        self.facts = facts;
        let expr = self.infer(ast, want);
        (expr, std::mem::take(&mut self.facts))
    }

    /// Makes branches alike, and goes on with what all those that finish have shown. If one is a
    /// statement, all are.
    pub(super) fn converge(&mut self, branches: Vec<(Expr, Facts)>) -> Vec<Expr> {
        let finishing = branches.iter().filter(|(expr, _)| expr.ty != Ty::Never);
        self.facts = finishing
            .map(|(_, facts)| facts.clone())
            .reduce(|a, b| a.merge(&b))
            .unwrap_or_default();
        let branches: Vec<_> = branches.into_iter().map(|(expr, _)| expr).collect();
        match branches.iter().any(|branch| branch.ty == Ty::Unit) {
            true => branches.into_iter().map(Expr::dropped).collect(),
            false => self.unite(branches).1,
        }
    }
}
