//! Makes a value fit an annotation: implicitly where nothing is lost, and by `as`.

use jiapi_runtime::{Diagnostic, Span};

use super::Body;
use super::facts::narrow;
use super::messages::NO_PLACE;
use crate::ast;
use crate::ir::*;
use crate::mistake::{Mistake, either};

impl Body<'_, '_> {
    /// Refuses `text` for kinds that have no name in common.
    fn among_several(&self, span: Span, to: &Ty, text: &str) -> Diagnostic {
        let kinds = self.schema().constructors(to);
        let names: Vec<_> = kinds.iter().map(|&kind| &self.schema().shape(kind).name).collect();
        let quoted: Vec<_> = names.iter().map(|name| format!("`{name}`")).collect();
        let tests: Vec<_> = names.iter().map(|name| format!("{name}?({text})")).collect();
        let message = format!("expected {}, but this may be another kind", either(&quoted));
        let sort = if matches!(to, Ty::Node(_)) { ", or declare a `sort` of them" } else { "" };
        let help = format!("test it first with `{}`{sort}", tests.join(" \\/ "));
        Mistake::NotNarrowed.at(span, message).with_help(help)
    }

    pub(crate) fn coerce(&mut self, expr: Expr, to: &Ty) -> Expr {
        let (from, span) = (expr.ty.clone(), expr.span);
        if let Some(converted) = self.convert(expr, to) {
            return converted.at(span);
        }
        let message = format!("expected {}, found {}", self.quoted(to), self.quoted(&from));
        let text = self.source_text(span);
        let text = if text.len() > 30 { "x".into() } else { text };
        let error = match (from.required(), to.required()) {
            (inner, _) if from.is_optional() && inner.is_within(to) => {
                return self.may_be_nil(span);
            }
            (Ty::Type(_), Ty::Type(_)) | (Ty::Node(_), Ty::Node(_))
                if to.required().is_within(from.required()) =>
            {
                let name = self.schema().annotation(to.required());
                if name.contains(" or ") || name == self.schema().annotation(from.required()) {
                    self.among_several(span, to.required(), &text)
                } else {
                    Mistake::NotNarrowed.at(span, message).with_help(format!(
                        "test it first with `{name}?({text})`, or write `{text} as {name}`"
                    ))
                }
            }
            (Ty::Id | Ty::String, Ty::Place) => {
                Mistake::Mismatch.at(span, message).with_help(NO_PLACE)
            }
            (Ty::String, Ty::Id) => {
                Mistake::Mismatch.at(span, message).with_help(format!("write `id({text})`"))
            }
            (Ty::Node(_), Ty::Type(_)) => Mistake::Mismatch
                .at(span, message)
                .with_help(format!("this is a node; its type is `T({text})`")),
            (Ty::Bool, Ty::Type(_)) if self.source_text(span).contains("<T") => Mistake::Mismatch
                .at(span, message)
                .with_help("`<T` is a formula; the larger of two types is `ceil(a, b)`"),
            _ => Mistake::Mismatch.at(span, message),
        };
        self.error(error)
    }

    pub(super) fn may_be_nil(&mut self, span: Span) -> Expr {
        let error = Mistake::NotNarrowed.at(span, "this may be `nil`");
        self.error(error.with_help("name it with `let x <- … else …`, test a name or field with `!= nil`, or give a default with `??`"))
    }

    pub(super) fn convert(&mut self, expr: Expr, to: &Ty) -> Option<Expr> {
        if expr.ty.is_within(to) {
            return Some(expr);
        }
        let literal = |literal| Some(Expr::literal(literal, to.clone()));
        match (&expr.kind, &expr.ty, to) {
            (_, Ty::Unit, _) => None,
            (_, Ty::Nothing, _) => {
                let impossible = self.local("impossible", to.clone());
                let fault = Expr::fault(Expr::text("an empty collection had an element"));
                Some(Expr::block([expr, impossible.bind(fault), self.read(impossible)]))
            }
            (ExprKind::Literal(Literal::Nil), _, Ty::Optional(_)) => literal(Literal::Nil),
            (_, Ty::Optional(inner), Ty::Optional(_)) if **inner == Ty::Nothing => {
                Some(Expr::block([expr, Expr::nil(to)]))
            }
            (_, Ty::Optional(_), Ty::Optional(inner)) => self.attempt(|this, fits| {
                this.map_present(expr, |this, value| this.convert_or(value, inner, fits))
            }),
            (_, _, Ty::Optional(inner)) => Some(self.convert(expr, inner)?.some()),
            (ExprKind::Literal(text @ Literal::Text(_)), Ty::String, Ty::Id) => {
                literal(text.clone())
            }
            (ExprKind::Op(Op::Format, _), _, Ty::Id) => Some(Op::Intern.of([expr], Ty::Id)),
            (ExprKind::Literal(Literal::Int(value)), _, Ty::Real) => {
                literal(Literal::Real(*value as f64))
            }
            (ExprKind::Literal(_), Ty::String, Ty::Place) => {
                Some(Op::Unplaced.of([expr.typed(Ty::Id)], Ty::Place))
            }
            (_, Ty::Int, Ty::Big) => Some(Primitive::int_to_big.of([expr])),
            (_, Ty::Node(_), Ty::Place) => Some(Op::Place(None).of([expr], Ty::Place)),
            (_, Ty::Attempt(_), Ty::Attempt(_)) => self.convert_attempt(expr, to),
            (_, Ty::List(_) | Ty::Set(_) | Ty::Map(..), Ty::List(_) | Ty::Set(_) | Ty::Map(..)) => {
                self.convert_collection(expr, to)
            }
            _ => self.convert_parts(expr, to),
        }
    }

    /// Builds something with [`Self::convert_or`], unless a conversion in it fails.
    fn attempt(&mut self, build: impl FnOnce(&mut Self, &mut bool) -> Expr) -> Option<Expr> {
        let mut fits = true;
        Some(build(self, &mut fits)).filter(|_| fits)
    }

    fn convert_or(&mut self, expr: Expr, to: &Ty, fits: &mut bool) -> Expr {
        let converted = self.convert(expr, to);
        *fits &= converted.is_some();
        converted.unwrap_or_else(Expr::unknown).typed(to.clone())
    }

    fn convert_collection(&mut self, expr: Expr, to: &Ty) -> Option<Expr> {
        let element = to.element()?;
        let same_kind = std::mem::discriminant(&expr.ty) == std::mem::discriminant(to);
        let listed = matches!((&expr.ty, to), (Ty::Set(_), Ty::List(_)));
        match expr.kind {
            ExprKind::Op(Op::Collection, items) if !listed || items.len() <= 1 => {
                let items = items
                    .into_iter()
                    .map(|item| self.convert(item, &element))
                    .collect::<Option<Vec<_>>>()?;
                Some(Op::Collection.of(items, to.clone()))
            }
            _ if expr.ty.element() == Some(Ty::Nothing) => {
                Some(Expr::block([expr, Op::Collection.of([], to.clone())]))
            }
            _ if same_kind || listed => self.attempt(|this, fits| {
                this.map_into(to, expr, |this, item| this.convert_or(item, &element, fits))
            }),
            _ => None,
        }
    }

    /// The parts of a tuple or of a named group's element.
    pub(super) fn tuple_parts(&self, whole: &Expr) -> Option<Vec<Expr>> {
        match &whole.ty {
            Ty::Tuple(parts) => Some(
                parts
                    .iter()
                    .enumerate()
                    .map(|(index, ty)| Op::Project(index).of([whole.clone()], ty.clone()))
                    .collect(),
            ),
            &Ty::Record(id) if self.schema().records[id].group => {
                let indices = 0..self.schema().records[id].shape.fields.len();
                Some(
                    indices
                        .map(|index| {
                            whole.clone().field(self.schema(), Constructor::Record(id), index)
                        })
                        .collect(),
                )
            }
            _ => None,
        }
    }

    /// The annotations of the parts of a tuple or of a named group's element.
    pub(super) fn part_annotations(&self, ty: &Ty) -> Option<Vec<Ty>> {
        Some(
            self.tuple_parts(&Expr::unknown().typed(ty.clone()))?
                .into_iter()
                .map(|part| part.ty)
                .collect(),
        )
    }

    fn convert_parts(&mut self, expr: Expr, to: &Ty) -> Option<Expr> {
        let wanted = self.part_annotations(to)?;
        let assemble = |this: &mut Self, parts: Vec<Expr>, fits: &mut bool| {
            *fits &= parts.len() == wanted.len();
            let parts: Vec<_> = parts
                .into_iter()
                .zip(&wanted)
                .map(|(part, ty)| this.convert_or(part, ty, fits))
                .collect();
            match to {
                Ty::Record(id) if *fits => this.construct(Constructor::Record(*id), parts),
                _ => Op::Tuple.of(parts, to.clone()),
            }
        };
        self.attempt(|this, fits| match expr.kind {
            _ if wanted.len() == 1 => assemble(this, vec![expr], fits),
            ExprKind::Op(Op::Tuple, parts) => assemble(this, parts, fits),
            _ => this.share("parts", expr, |this, whole| {
                assemble(this, this.tuple_parts(&whole).unwrap_or_default(), fits)
            }),
        })
    }

    /// The least annotation that holds all the values, and the values converted to it.
    pub(crate) fn unite(&mut self, values: Vec<Expr>) -> (Ty, Vec<Expr>) {
        let mut ty = Ty::Never;
        for (index, value) in values.iter().enumerate() {
            let (before, own) = (ty.clone(), value.ty.clone());
            let as_optional = |wanted: Ty, other: &Ty| {
                if other.is_optional() { wanted.optional() } else { wanted }
            };
            let mut candidates =
                [as_optional(before.clone(), &own), as_optional(own.clone(), &before)].into_iter();
            let holds_all = |ty: &Ty| {
                values[..=index].iter().all(|value| self.convert(value.clone(), ty).is_some())
            };
            ty = before.join(&own).or_else(|| candidates.find(holds_all)).unwrap_or_else(|| {
                let message = format!(
                    "no annotation holds both {} and {}",
                    self.quoted(&before),
                    self.quoted(&own)
                );
                let earlier = values[..index]
                    .iter()
                    .rfind(|earlier| earlier.ty != Ty::Never)
                    .unwrap_or(value);
                let mut error = Mistake::Mismatch
                    .at(value.span, message)
                    .with_label(earlier.span, format!("this is {}", self.quoted(&earlier.ty)));
                if matches!(
                    (before.required(), own.required()),
                    (Ty::Node(_), Ty::Type(_)) | (Ty::Type(_), Ty::Node(_))
                ) {
                    error = error.with_help("the type of a node `n` is `T(n)`");
                }
                self.error(error).ty
            });
        }
        let values = values.into_iter().map(|value| self.coerce(value, &ty)).collect();
        (ty, values)
    }

    pub(super) fn cast(&mut self, operand: &ast::Expr, annotation: &ast::Annotation) -> Expr {
        let to = self.cx.annotation(annotation);
        self.cast_to(operand, to, annotation.span)
    }

    pub(super) fn cast_to(&mut self, operand: &ast::Expr, to: Ty, end: Span) -> Expr {
        let value = self.value(operand, Some(&to).filter(|to| **to != Ty::Real));
        if let Some(converted) = self.numeric_cast(&value, &to) {
            return converted;
        }
        if let Some(converted) = self.convert(value.clone(), &to) {
            let local = self.local("value", to);
            return Expr::block([local.bind(converted), self.read(local)]);
        }
        let name = self.schema().annotation(&to);
        self.share("value", value, |this, value| {
            let Some(holds) = this.downcast_test(&value, to.required()) else {
                let message = format!("{} can never be `{name}`", this.quoted(&value.ty));
                return this.error(Mistake::Mismatch.at(operand.span.to(end), message));
            };
            let narrowed = narrow(value.clone(), to.required());
            if to.is_optional() {
                return holds.choose(narrowed.some(), Expr::nil(&to));
            }
            let fault = Expr::fault(Expr::format([
                this.show(value.clone(), true),
                Expr::text(format!(" is not `{name}`")),
            ]));
            let failure = match this.schema().can_hold_error(&value.ty) {
                true => Op::HasError.of([value], Ty::Bool).choose(Expr::stop(), fault),
                false => fault,
            };
            holds.choose(narrowed, failure)
        })
    }

    /// The formula that says that `value` is a `to`, if it can be one.
    fn downcast_test(&mut self, value: &Expr, to: &Ty) -> Option<Expr> {
        match (value.ty.required(), to) {
            (from, _) if from.is_within(to) => Some(value.clone().equals_nil().negated()),
            (from @ Ty::Type(_), Ty::Type(cases)) | (from @ Ty::Node(_), Ty::Node(cases)) => {
                let possible = !self.schema().cases(from).intersection(cases).is_empty();
                possible.then(|| self.is_case(value.clone(), cases))
            }
            _ => None,
        }
    }

    /// Whether a value, which may be `nil`, is one of `cases`.
    pub(super) fn is_case(&mut self, value: Expr, cases: &Cases) -> Expr {
        self.if_present(value, |_, value| value.one_of(cases.clone()), |_| Expr::bool(false))
    }
}
