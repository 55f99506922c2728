//! Tuples, lists, sets and maps; comprehensions and quantifiers over them.

use jiapi_runtime::Span;

use super::{Body, Want};
use crate::ast::{self, Operator, Pattern, Quantifier};
use crate::ir::*;
use crate::mistake::Mistake;

impl Body<'_, '_> {
    pub(super) fn tuple(&mut self, parts: &[ast::Expr], hint: Option<&Ty>, span: Span) -> Expr {
        self.tuple_of(parts.iter(), hint, span)
    }

    pub(super) fn pair(&mut self, key: &ast::Expr, value: &ast::Expr, hint: Option<&Ty>) -> Expr {
        self.tuple_of([key, value].into_iter(), hint, key.span.to(value.span))
    }

    fn tuple_of<'e>(
        &mut self,
        parts: impl Iterator<Item = &'e ast::Expr>,
        hint: Option<&Ty>,
        span: Span,
    ) -> Expr {
        let hints =
            hint.and_then(|hint| self.part_annotations(hint.required())).unwrap_or_default();
        let parts: Vec<_> =
            parts.enumerate().map(|(index, part)| self.value(part, hints.get(index))).collect();
        match Ty::tuple(parts.iter().map(|part| part.ty.clone()).collect(), span) {
            Ok(ty) => Op::Tuple.of(parts, ty),
            Err(error) => self.error(*error),
        }
    }

    pub(super) fn collection(&mut self, items: &[ast::Expr], set: bool, hint: Option<&Ty>) -> Expr {
        let like = kind_of(set, items.first());
        let mut wanted = hint.and_then(|hint| hint.required().element());
        let mut values = Vec::new();
        for item in items {
            let value = self.value(item, wanted.as_ref());
            wanted.get_or_insert_with(|| value.ty.clone());
            values.push(value);
        }
        // Where they can be, tuples are made into a named group's elements one by one.
        if let Some(group @ Ty::Record(_)) = &wanted {
            values = values
                .into_iter()
                .map(|value| {
                    self.convert(value.clone(), group)
                        .map_or(value.clone(), |made| made.at(value.span))
                })
                .collect();
        }
        match self.unite(values) {
            (Ty::Never, _) => Op::Collection.of([], like),
            (Ty::Unknown, _) => Expr::unknown(),
            (element, values) => Op::Collection.of(values, like.with_element(element)),
        }
    }

    /// A formula that is a list, a set or a map.
    pub(super) fn collection_value(&mut self, ast: &ast::Expr, hint: Option<&Ty>) -> Expr {
        let value = self.value(ast, hint.filter(|hint| hint.element().is_some()));
        self.as_collection(value, ast.span)
    }

    fn as_collection(&mut self, value: Expr, span: Span) -> Expr {
        match value.ty.required().element() {
            Some(_) if value.ty.is_optional() => self.may_be_nil(span),
            Some(_) => value,
            // An element of `[]`, which is never there to be looked into.
            None if value.ty == Ty::Nothing => self.coerce(value, &Ty::Nothing.list()),
            None => self.error(Mistake::Mismatch.at(
                span,
                format!("expected a list, a set or a map, found {}", self.quoted(&value.ty)),
            )),
        }
    }

    pub(super) fn size(&mut self, ast: &ast::Expr) -> Expr {
        match &ast.kind {
            // The dissertation writes a size that Rust computes between bars.
            ast::ExprKind::Rust(_) => {
                let value = self.value(ast, Some(&Ty::Int));
                if value.ty.element().is_some() { value.size() } else { value }
            }
            _ => match self.value(ast, None) {
                text @ Expr { ty: Ty::String | Ty::Id, .. } => {
                    Primitive::length.of([Expr::format([text])])
                }
                other => self.as_collection(other, ast.span).size(),
            },
        }
    }

    /// A loop over `source`, with `binder` in scope for `body`.
    pub(super) fn generate(
        &mut self,
        how: Loop,
        binder: &Pattern,
        source: Expr,
        body: impl FnOnce(&mut Self, Expr) -> Expr,
    ) -> Expr {
        self.looping(binder.span, |this| {
            let (item, mut steps) = this.bind(binder, source.ty.element().unwrap_or(Ty::Unknown));
            let body = body(this, this.read(item));
            // Only now is it known whether `forall` is over a formula or a statement.
            let how = if how == Loop::All && body.ty != Ty::Bool { Loop::Each } else { how };
            let is_unknown = body.ty == Ty::Unknown;
            steps.push(body);
            let repeated = source.repeat(how, item, Expr::block(steps));
            if is_unknown { repeated.typed(Ty::Unknown) } else { repeated }
        })
    }

    pub(super) fn comprehension(
        &mut self,
        set: bool,
        head: &ast::Expr,
        qualifiers: &[ast::Expr],
        hint: Option<&Ty>,
    ) -> Expr {
        let is_map_of = |ast: &&ast::Expr| generator(ast).is_some();
        let (head, qualifiers): (_, Vec<_>) = match head
            .as_binary(&Operator::In)
            .filter(|_| generator(head).is_some() && !head.parenthesized)
        {
            Some((element, _)) => (element, [head].into_iter().chain(qualifiers).collect()),
            None if qualifiers.first().as_ref().is_some_and(is_map_of) => {
                (head, qualifiers.iter().collect())
            }
            None => {
                let error = Mistake::Notation.at(head.span, "this has no universe to draw from");
                return self
                    .error(error.with_help("write `{x in xs | formula}`, or `{value | x in xs}`"));
            }
        };
        let like = kind_of(set, Some(head));
        let wanted = hint.and_then(|hint| hint.required().element());
        let outer = self.bindings.len();
        self.gather(|this, items| {
            let mut element = Ty::Unknown;
            let statement = this.qualified(&qualifiers, outer, &mut |this| {
                let value = this.value(head, wanted.as_ref());
                element = value.ty.clone();
                items.insert(value)
            });
            (statement, like.with_element(element))
        })
    }

    /// `x in xs` draws from `xs`, unless `x` is a constant or this comprehension has bound it. Any other formula filters.
    fn qualified(
        &mut self,
        qualifiers: &[&ast::Expr],
        outer: usize,
        innermost: &mut dyn FnMut(&mut Self) -> Expr,
    ) -> Expr {
        let [first, rest @ ..] = qualifiers else { return innermost(self) };
        let is_first = self.bindings.len() == outer;
        let has_value = |name: &ast::Ident| {
            self.bindings[outer..].iter().any(|binding| binding.name == name.text)
                || self.is_constant(name, &Ty::Unknown)
        };
        let draws = |(binder, _): &(Pattern, _)| {
            is_first || !first.parenthesized && !binder.names().into_iter().all(has_value)
        };
        match generator(first).filter(draws) {
            Some((binder, source)) => {
                let source = self.collection_value(source, None);
                let shadows = !is_first
                    && binder.names().iter().any(|name| self.binding(&name.text).is_some());
                self.generate(Loop::Each, &binder, source, |this, _| {
                    // Unused, a name that hides another was meant as a test of membership.
                    this.bindings
                        .last_mut()
                        .into_iter()
                        .for_each(|binding| binding.used = !shadows);
                    this.qualified(rest, outer, innermost)
                })
            }
            None => {
                let condition = self.condition(first);
                self.facts = condition.yes;
                condition.expr.then(self.qualified(rest, outer, innermost))
            }
        }
    }

    pub(super) fn quantified(
        &mut self,
        quantifier: Quantifier,
        generators: &[(Pattern, ast::Expr)],
        body: &ast::Expr,
        want: Want,
    ) -> Expr {
        match (quantifier, want) {
            (Quantifier::Parallel, _) => {
                self.nest(Loop::Parallel, generators, &mut |this| this.statement(body))
            }
            (Quantifier::All, Want::Statement) => {
                self.nest(Loop::Each, generators, &mut |this| this.statement(body))
            }
            (Quantifier::All, _) if want.hint() != Some(&Ty::Bool) => {
                self.nest(Loop::All, generators, &mut |this| this.infer(body, Want::Tail(None)))
            }
            (Quantifier::All, _) => {
                self.nest(Loop::All, generators, &mut |this| this.expect(body, &Ty::Bool))
            }
            (Quantifier::Any, _) => {
                self.nest(Loop::Any, generators, &mut |this| this.expect(body, &Ty::Bool))
            }
            (Quantifier::Union | Quantifier::Intersection, _) => {
                self.big_operator(quantifier, generators, body, want.hint())
            }
        }
    }

    fn nest(
        &mut self,
        how: Loop,
        generators: &[(Pattern, ast::Expr)],
        innermost: &mut dyn FnMut(&mut Self) -> Expr,
    ) -> Expr {
        let [(binder, source), rest @ ..] = generators else { return innermost(self) };
        let source = self.collection_value(source, None);
        crate::stack::with_room_for(self.cx.files, || {
            self.generate(how, binder, source, |this, _| this.nest(how, rest, innermost))
        })
    }

    /// The union or intersection of a family of sets. Of no sets, both are empty.
    fn big_operator(
        &mut self,
        quantifier: Quantifier,
        generators: &[(Pattern, ast::Expr)],
        body: &ast::Expr,
        hint: Option<&Ty>,
    ) -> Expr {
        let mut member = Ty::Unknown;
        let family = self.gather(|this, family| {
            let statement = this.nest(Loop::Each, generators, &mut |this| {
                let mut value = this.collection_value(body, hint);
                if !matches!(value.ty, Ty::Set(_)) {
                    value = this.map_into(&Ty::Unit.set(), value, |_, item| item);
                }
                member = value.ty.clone();
                family.insert(value)
            });
            (statement, member.clone().list())
        });
        if quantifier == Quantifier::Union {
            return self.gather(|this, all| {
                (
                    this.each(Loop::Each, family, |this, set| {
                        this.each(Loop::Each, set, |_, item| all.insert(item))
                    }),
                    member,
                )
            });
        }
        self.share("family", family, |this, family| {
            let first = Op::First.of([family.clone()], member.clone().optional());
            let in_all = |this: &mut Self, item: Expr| {
                this.each(Loop::All, family, |_, set| Op::Contains.of([item, set], Ty::Bool))
            };
            this.if_present(
                first,
                |this, first| this.filter(first, in_all),
                |_| Op::Collection.of([], member),
            )
        })
    }
}

/// The empty collection of the kind that these brackets make around such an element.
fn kind_of(set: bool, element: Option<&ast::Expr>) -> Ty {
    match element.and_then(|element| element.as_binary(&Operator::Maplet)) {
        Some(_) if set => Ty::Map(Ty::Nothing.into(), Ty::Nothing.into()),
        _ if set => Ty::Nothing.set(),
        _ => Ty::Nothing.list(),
    }
}

/// The two sides of `x in xs`.
fn generator(ast: &ast::Expr) -> Option<(Pattern, &ast::Expr)> {
    let (binder, source) = ast.as_binary(&Operator::In)?;
    Some((binder.as_binder()?, source))
}
