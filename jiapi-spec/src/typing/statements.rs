//! `let`, `def`, assignment, `check` and `require`.

use super::conditions::Condition;
use super::{Body, Want};
use crate::ast::{self, Assigner, ExprKind as Ast, Ident, Operator, PatternKind};
use crate::compiler::Symbol;
use crate::ir::*;
use crate::mistake::Mistake;

impl Body<'_, '_> {
    /// The statements of a `let` or `def`, which bind for the rest of their block.
    pub(super) fn binding_statement(&mut self, binding: &ast::Let) -> Vec<Expr> {
        let mut declared =
            binding.annotation.as_ref().map(|annotation| self.cx.annotation(annotation));
        let value = match &binding.otherwise {
            Some(otherwise) => self.value_or_else(&binding.value, declared.as_ref(), otherwise),
            None => self.value(&binding.value, declared.as_ref()),
        };
        if binding.mutable && value.is(&Literal::Nil) {
            declared = declared.map(Ty::optional);
        }
        let first = self.bindings.len();
        let statements = match &binding.binder.kind {
            PatternKind::Name(name) if binding.mutable => {
                vec![self.new_variable(name, declared, value)]
            }
            _ => {
                let ty = declared.unwrap_or_else(|| value.ty.clone());
                let value = self.coerce(value, &ty);
                let (local, parts) = self.bind(&binding.binder, ty);
                let mut statements: Vec<_> = [local.bind(value)].into_iter().chain(parts).collect();
                if binding.mutable {
                    // Each part is the first value of a variable of its name.
                    for part in self.bindings.split_off(first) {
                        let name = ast::Ident { text: part.name, span: part.span };
                        let first = self.read(part.local).at(name.span);
                        statements.push(self.new_variable(&name, None, first));
                    }
                }
                statements
            }
        };
        self.bindings[first..].iter_mut().for_each(|each| each.used = binding.otherwise.is_some());
        statements
    }

    fn new_variable(&mut self, name: &ast::Ident, declared: Option<Ty>, value: Expr) -> Expr {
        let local = self.variable(&name.text, declared.clone().unwrap_or(Ty::Unknown));
        self.name_local(name, local);
        self.binding_mut(local).widens = declared.is_none();
        local.bind(self.store(local, value))
    }

    /// The value of `let x <- e else …`. A failed `as` counts as `nil` there.
    pub(super) fn value_or_else(
        &mut self,
        ast: &ast::Expr,
        declared: Option<&Ty>,
        otherwise: &ast::Expr,
    ) -> Expr {
        let value = match &ast.kind {
            Ast::Cast(operand, annotation) => {
                let to = self.cx.annotation(annotation).optional();
                self.cast_to(operand, to, annotation.span).at(ast.span)
            }
            _ => self.value(ast, declared.cloned().map(Ty::optional).as_ref()),
        };
        if !value.ty.is_optional() && value.ty != Ty::Unknown {
            self.diagnostics.push(
                Mistake::Unreachable
                    .at(otherwise.span, "this is never reached: the value cannot be `nil`"),
            );
        }
        let before = self.facts.clone();
        let otherwise = self.handler(otherwise, true);
        self.facts = before.with(self.path(ast), value.ty.required());
        self.if_present(value, |_, value| value, |_| otherwise)
    }

    /// What follows an `else`.
    pub(super) fn handler(&mut self, ast: &ast::Expr, ends: bool) -> Expr {
        let handler = self.statement(ast);
        if ends && handler.ty != Ty::Never { Expr::block([handler, Expr::stop()]) } else { handler }
    }

    pub(super) fn check(
        &mut self,
        condition: &ast::Expr,
        otherwise: &ast::Expr,
        ends: bool,
    ) -> Expr {
        let Condition { expr, yes, no } = self.condition(condition);
        self.facts = no;
        let otherwise = self.handler(otherwise, ends);
        self.facts = if otherwise.ty == Ty::Never { yes } else { yes.merge(&self.facts) };
        expr.negated().then(otherwise)
    }

    pub(super) fn assign(&mut self, target: &ast::Expr, how: Assigner, value: &ast::Expr) -> Expr {
        self.log_own_node(target);
        match &target.kind {
            Ast::Name(name)
                if how == Assigner::Add
                    && self.binding(&name.text).is_none()
                    && let Some(Symbol::Pool(id)) = self.cx.symbol(&name.text) =>
            {
                self.add_to_pool(id, value)
            }
            Ast::Name(name) => {
                let Some(local) = self.assignable(name) else { return self.abandon([value]) };
                match how {
                    Assigner::Set => {
                        let value = self.value(value, Some(&self.locals[local].ty.clone()));
                        local.assign(self.store(local, value))
                    }
                    _ => self.update(local, target, how, value),
                }
            }
            _ if how != Assigner::Set => {
                self.error(Mistake::Immutable.at(target.span, "`+=` and `-=` change a variable"))
            }
            _ if let Some(slot) = self.slot_of(target) => self.set_type(slot, value),
            Ast::Call(name, args)
                if let Some(Symbol::Attribute(id)) = self.cx.symbol(&name.text) =>
            {
                self.set_attribute(id, name, args, value)
            }
            Ast::Call(name, args)
                if name.text != "T" && !self.cx.symbols.contains_key(&name.text) =>
            {
                self.unknown_call(name, args)
            }
            Ast::Index(base, key)
                if let Some(name) =
                    base.as_name().filter(|name| self.binding(&name.text).is_some()) =>
            {
                let Some(local) = self.assignable(name) else { return self.abandon([value]) };
                let hint = self.locals[local].ty.element();
                let entry = self.pair(key, value, hint.as_ref());
                self.insert(
                    local,
                    &Ty::Map(Ty::Nothing.into(), Ty::Nothing.into()),
                    entry.at(target.span.to(value.span)),
                )
            }
            _ => {
                let help = match &target.kind {
                    _ if target.as_type_of().is_some() => {
                        "`T(n) <- …` can stand only in the action of `n` itself"
                    }
                    Ast::Index(..) => "a name is bound with `declare n[x] <- value`",
                    Ast::Rust(_) => "to leave a result on a node, declare an `attribute`",
                    _ => {
                        "values do not change: build a new one, or declare an `attribute` for a result on a node"
                    }
                };
                self.error(
                    Mistake::Immutable.at(target.span, "this cannot be assigned").with_help(help),
                )
            }
        }
    }

    /// Looks for further mistakes in the parts of something that has one.
    pub(super) fn abandon<'e>(&mut self, parts: impl IntoIterator<Item = &'e ast::Expr>) -> Expr {
        for part in parts {
            self.infer(part, Want::Value(Some(&Ty::Unknown)));
        }
        Expr::unknown()
    }

    pub(super) fn assignable(&mut self, name: &Ident) -> Option<LocalId> {
        let Ident { text, span } = name;
        let error = match (self.local_named(name), self.cx.symbol(text)) {
            (Some(local), _) if self.locals[local].mutable => return Some(local),
            (Some(local), _) => Mistake::Immutable
                .at(*span, format!("`{text}` is a constant"))
                .with_label(self.binding_mut(local).span, "bound here")
                .with_help(format!("a variable is declared with `def {text} <- …`")),
            (_, Some(Symbol::Context(_))) => {
                Mistake::Immutable.at(*span, format!("`{text}` is a context")).with_help(format!("set it for a block: `with {text} <- … {{ … }}`"))
            }
            (_, Some(Symbol::Pool(_))) => {
                Mistake::Immutable.at(*span, format!("`{text}` is a pool")).with_help("it can only be added to, with `+=`")
            }
            (_, Some(_)) => Mistake::Immutable
                .at(*span, format!("`{text}` is not a variable"))
                .with_help("for state that outlives an action, declare a `context`, a `namespace` or an `attribute`"),
            (None, None) => {
                self.unknown_name(name);
                return None;
            }
        };
        self.error(error);
        None
    }

    /// `+=` and `-=`. On a collection they take one element or another collection.
    fn update(
        &mut self,
        local: LocalId,
        target: &ast::Expr,
        how: Assigner,
        ast: &ast::Expr,
    ) -> Expr {
        let current = self.value(target, None);
        let element = current.ty.element().filter(|_| current.ty != Ty::Unknown);
        let is_listed = matches!(ast.kind, Ast::List(_) | Ast::Set(_) | Ast::Comprehension { .. });
        let mut value =
            self.value(ast, if is_listed { None } else { element.as_ref() }.or(Some(&current.ty)));
        let is_element = element.is_some_and(|element| {
            value.ty.element().is_none()
                || element.required().element().is_some() && element.join(&value.ty).is_some()
        });
        if is_element && how == Assigner::Add && !self.locals[local].ty.is_optional() {
            return self.insert(local, &current.ty, value);
        }
        if is_element {
            let ty = value.ty.clone().list();
            value = Op::Collection.of([value], ty).at(ast.span);
        }
        let operator = match (how, current.ty.element()) {
            (Assigner::Add, _) => Operator::Add,
            (_, Some(_)) => Operator::Difference,
            (_, None) => Operator::Subtract,
        };
        let span = target.span.to(ast.span);
        let updated = self.combine(&operator, current, value, span).at(span);
        local.assign(self.store(local, updated))
    }

    /// Adds an element to a variable, which must be a collection of the same kind as `like`.
    fn insert(&mut self, local: LocalId, like: &Ty, element: Expr) -> Expr {
        let is_entry = matches!(&element.ty, Ty::Tuple(pair) if pair.len() == 2);
        let grown = if is_entry || !matches!(like, Ty::Map(..)) {
            like.with_element(element.ty.clone())
        } else {
            element.ty.clone()
        };
        let binding = self.binding_mut(local);
        if binding.widens {
            let span = binding.span;
            self.locals[local].ty = self.widen(span, &Op::Collection.of([element.clone()], grown));
        }
        let ty = self.locals[local].ty.clone();
        self.note_assignment(local, ty.clone());
        match ty.element() {
            Some(wanted) if std::mem::discriminant(&ty) == std::mem::discriminant(like) => {
                local.insert(self.coerce(element, &wanted))
            }
            _ if ty == Ty::Unknown => Expr::unknown(),
            _ => self.error(Mistake::Mismatch.at(
                element.span,
                format!("only a map's entries can be assigned, and this is {}", self.quoted(&ty)),
            )),
        }
    }

    /// `T(n) <- e`, where `nil` counts as a mistake in the program.
    pub(super) fn set_type(&mut self, slot: LocalId, ast: &ast::Expr) -> Expr {
        let ty = self.locals[slot].ty.required().clone();
        let value = self.value(ast, Some(&ty));
        let text = Expr::text(format!("`{}` has no value here", self.source_text(ast.span)));
        let missing = Expr::block([self.plain_error(text), Expr::error()]);
        let value = self.if_present(value, |_, value| value, |_| missing).at(ast.span);
        let value = self.coerce(value, &ty);
        let known = if value.ty == Ty::Unknown { ty } else { value.ty.clone() };
        let stored = self.store(slot, value.typed(known.clone()));
        let publish = Op::SetType
            .of([self.read(LocalId(0)), Op::Unwrap.of([self.read(slot)], known)], Ty::Unit);
        Expr::block([slot.assign(stored), publish])
    }

    fn set_attribute(
        &mut self,
        id: AttributeId,
        name: &Ident,
        args: &[ast::Expr],
        value: &ast::Expr,
    ) -> Expr {
        let [node] = args else { return self.wrong_count(name, 1, args) };
        let Attribute { ty, owners, .. } = &self.schema().attributes[id];
        let (ty, owners) = (ty.clone().optional(), Ty::Node(owners.clone()));
        Op::SetAttribute(id).of([self.expect(node, &owners), self.expect(value, &ty)], Ty::Unit)
    }
}
