//! Scopes, namespaces and contexts.

use super::facts::Root;
use super::{Body, Want};
use crate::ast::{self, ExprKind as Ast, Ident};
use crate::compiler::Symbol;
use crate::ir::*;
use crate::mistake::{Mistake, suggest};

impl Body<'_, '_> {
    /// The declaration called `name`, which `pick` must accept as a `what`.
    pub(super) fn declared<R>(
        &mut self,
        name: &Ident,
        what: &str,
        pick: impl Fn(Symbol) -> Option<R>,
    ) -> Option<R> {
        let found = self.cx.symbol(&name.text).and_then(&pick);
        if found.is_none() && !self.cx.is_unread(&name.text) {
            let error =
                Mistake::UnknownName.at(name.span, format!("there is no {what} `{}`", name.text));
            let candidates =
                self.cx.symbols.iter().filter(|(_, (symbol, _))| pick(*symbol).is_some());
            self.error(suggest(error, &name.text, candidates.map(|(name, _)| name.as_str())));
        }
        found
    }

    fn namespace(&mut self, name: &Ident) -> Option<NamespaceId> {
        self.declared(name, "namespace", |symbol| {
            if let Symbol::Namespace(id) = symbol { Some(id) } else { None }
        })
    }

    /// `names(n)` or `declared(n)`.
    pub(super) fn list_names(
        &mut self,
        namespace: &ast::Expr,
        op: fn(NamespaceId) -> Op,
        owner: Option<&ast::Expr>,
    ) -> Expr {
        let Some(name) = namespace.as_name() else {
            return self
                .error(Mistake::Mismatch.at(namespace.span, "expected the name of a namespace"));
        };
        if let Some(Symbol::Table(table)) = self.cx.symbol(&name.text)
            && let (Op::Names(_), None) = (op(NamespaceId(0)), owner)
        {
            return Op::Call(self.cx.tables[table].names).of([], Ty::Id.set());
        }
        let Some(id) = self.namespace(name) else { return Expr::unknown() };
        self.ask(op(id), Vec::new(), owner, Ty::Id.set())
    }

    pub(super) fn lookup(
        &mut self,
        id: NamespaceId,
        name: &ast::Expr,
        owner: Option<&ast::Expr>,
    ) -> Expr {
        let Namespace { value, key, .. } = &self.schema().namespaces[id];
        let ty = if key.is_some() { value.clone().set() } else { value.clone().optional() };
        let name = self.expect(name, &Ty::Id);
        self.ask(Op::Lookup(id), vec![name], owner, ty)
    }

    /// Asks the current scope, or an owner's. An owner that is `nil` has no names.
    fn ask(&mut self, op: Op, mut operands: Vec<Expr>, owner: Option<&ast::Expr>, ty: Ty) -> Expr {
        let Some(owner) = owner else { return op.of(operands, ty) };
        let owner = self.owner(owner, |ty| ty.required().clone());
        let nothing =
            if ty.is_optional() { Expr::nil(&ty) } else { Op::Collection.of([], ty.clone()) };
        let asked = |this: &mut Self, owner| {
            operands.push(this.in_instance(owner));
            op.of(operands, ty)
        };
        self.if_present(owner, asked, |_| nothing)
    }

    /// An owner, which if it is a node can have a scope in each instance.
    fn in_instance(&self, mut owner: Expr) -> Expr {
        if self.cx.ast.has_instances && matches!(owner.ty, Ty::Node(_)) {
            owner.wrap(Op::Control(Control::Owner));
        }
        owner
    }

    /// A formula whose `core` is a type or a node.
    fn owner(&mut self, ast: &ast::Expr, core: impl Fn(&Ty) -> Ty) -> Expr {
        let owner = self.value(ast, None);
        match core(&owner.ty) {
            Ty::Type(_) | Ty::Node(_) | Ty::Unknown => owner,
            Ty::Optional(_) => self.may_be_nil(ast.span),
            _ => self.error(Mistake::Mismatch.at(
                ast.span,
                format!("a scope belongs to a type or a node, not to {}", self.quoted(&owner.ty)),
            )),
        }
    }

    /// `n[x] of k` and `names(n) of k`.
    pub(super) fn among(&mut self, question: &ast::Expr, owner: &ast::Expr) -> Expr {
        match &question.kind {
            Ast::Index(base, name) if let Some(namespace) = base.as_name() => {
                match self.namespace(namespace) {
                    Some(id) => self.lookup(id, name, Some(owner)),
                    None => self.abandon([&**name, owner]),
                }
            }
            Ast::Call(name, args) if name.text == "names" && args.len() == 1 => {
                self.list_names(&args[0], Op::Names, Some(owner))
            }
            _ => self.error(
                Mistake::Misplaced
                    .at(question.span, "`of` follows a lookup, `n[x]`, or `names(n)`"),
            ),
        }
    }

    pub(super) fn declare(
        &mut self,
        namespace: &Ident,
        name: &ast::Expr,
        value: &ast::Expr,
        otherwise: Option<&ast::Expr>,
    ) -> Expr {
        let Some(namespace) = self.namespace(namespace) else {
            return self.abandon([name, value].into_iter().chain(otherwise));
        };
        let Namespace { value: ty, key, .. } = &self.schema().namespaces[namespace];
        let (ty, key) = (ty.clone(), key.clone());
        let (name, value) = (self.expect(name, &Ty::Id), self.expect(value, &ty));
        let op = Op::Declare { namespace, shadows: otherwise.is_none() };
        let result = if otherwise.is_none() { Ty::Unit } else { Ty::Bool };
        let declared = match key {
            None => op.of([name, value], result),
            Some(key) => self.share("meaning", value, |this, value| {
                let key = key.field.map_or(value.clone(), |(constructor, index)| {
                    value.clone().field(this.schema(), constructor, index)
                });
                op.of([name, key, value], result)
            }),
        };
        let Some(otherwise) = otherwise else { return declared };
        let before = self.facts.clone();
        let otherwise = self.handler(otherwise, false);
        self.facts = self.facts.merge(&before);
        declared.negated().then(otherwise)
    }

    pub(super) fn scope(
        &mut self,
        owner: Option<&ast::Expr>,
        bases: &[ast::Expr],
        body: &ast::Expr,
        want: Want,
    ) -> Expr {
        let owner = owner.map(|owner| self.owner(owner, Ty::clone));
        let mut operands = Vec::from_iter(owner.map(|owner| self.in_instance(owner)));
        for base in bases {
            if matches!(&base.kind, Ast::List(items) | Ast::Set(items) if items.is_empty())
                || base.as_name().is_some_and(|name| name.text == "nil")
            {
                continue;
            }
            let core = |ty: &Ty| ty.required().element().unwrap_or(ty.clone()).required().clone();
            let base = self.owner(base, core);
            let ty = core(&base.ty).list();
            operands.push(match base.ty.is_within(&ty) && !self.cx.ast.has_instances {
                true => base,
                false => self.gather(|this, bases| {
                    (
                        this.each_present(base, &mut |this, base| {
                            bases.insert(this.in_instance(base))
                        }),
                        ty,
                    )
                }),
            });
        }
        let body = self.infer(body, want);
        let ty = body.ty.clone();
        operands.push(body);
        Expr::new(ExprKind::Scope(operands), ty)
    }

    pub(super) fn with(
        &mut self,
        settings: &[(Ident, ast::Expr)],
        body: &ast::Expr,
        want: Want,
    ) -> Expr {
        let [(name, value), rest @ ..] = settings else { return self.infer(body, want) };
        let Some(id) = self.declared(name, "context", |symbol| {
            if let Symbol::Context(id) = symbol { Some(id) } else { None }
        }) else {
            self.abandon([value]);
            return self.with(rest, body, want);
        };
        let value = self.expect(value, &self.schema().contexts[id].ty.clone());
        let outer = self.facts.get(Root::Context(id)).cloned();
        self.facts.reset(Root::Context(id), None);
        let body = self.with(rest, body, want);
        self.facts.reset(Root::Context(id), outer);
        let ty = body.ty.clone();
        Expr::new(ExprKind::With(id, [value, body].into()), ty)
    }
}
