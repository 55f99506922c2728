//! What the typing of formulas tells an index: what only it can know of a name.

use std::collections::BTreeMap;

use jiapi_runtime::Span;

use super::{Key, Offer, PLACEHOLDER, Sort};
use crate::ast::Ident;
use crate::ir::*;

/// A body is walked several times, and the last walk counts.
#[derive(Default)]
pub struct Log {
    pub(super) meanings: BTreeMap<Span, Vec<Key>>,
    /// The annotation of each name's value, as it is narrowed there.
    pub(super) tys: BTreeMap<Span, Ty>,
    /// What each `super` calls.
    pub(super) supers: BTreeMap<Span, Span>,
    pub(super) offer: Option<Offer>,
}

fn offer(names: Vec<(String, Sort, Option<String>)>, is_all: bool) -> Option<Offer> {
    Some(Offer { names, is_all })
}

impl Log {
    pub fn local(&mut self, name: &Ident, declared: Span) {
        self.meanings.insert(name.span, vec![Key::Local(declared)]);
    }

    pub fn value(&mut self, name: Span, ty: &Ty) {
        self.tys.insert(name, ty.clone());
    }

    pub fn calls_super(&mut self, name: &Ident, rule: Span) {
        self.supers.insert(name.span, rule);
    }

    /// A name that is no local has this value.
    pub fn global(&mut self, schema: &Schema, name: &Ident, value: &Expr) {
        let key = match (&value.kind, &value.ty) {
            (ExprKind::Literal(_), Ty::Code) => Key::Code(name.text.clone()),
            (ExprKind::Literal(_), Ty::Enum(id)) => {
                Key::Variant(schema.enums[*id].name.clone(), name.text.clone())
            }
            _ => Key::Global(name.text.clone()),
        };
        self.meanings.insert(name.span, vec![key]);
    }

    /// A name, perhaps with a `?`, tests for a case of some `family`.
    pub fn test(&mut self, schema: &Schema, name: &Ident, family: Option<&Ty>) {
        if let Some(Ty::Enum(id)) = family {
            let key = Key::Variant(
                schema.enums[*id].name.clone(),
                name.text.trim_end_matches('?').into(),
            );
            self.meanings.insert(name.span, vec![key]);
        }
    }

    /// A name follows `Enum.`.
    pub fn variant(&mut self, schema: &Schema, id: EnumId, name: &Ident) {
        self.meanings.insert(
            name.span,
            vec![Key::Variant(schema.enums[id].name.clone(), name.text.clone())],
        );
        self.pattern(schema, &Ty::Enum(id), name);
    }

    /// A name is read as a field of a `ty`, which may have `others` that are built in.
    pub fn field(&mut self, schema: &Schema, ty: &Ty, name: &Ident, others: &[&str]) {
        let shapes: Vec<_> =
            schema.constructors(ty).into_iter().map(|each| schema.shape(each)).collect();
        let has = |shape: &Shape, name: &str| shape.fields.iter().any(|field| field.name == name);
        let owners = shapes.iter().filter(|shape| has(shape, &name.text));
        self.meanings.insert(
            name.span,
            owners.map(|it| Key::Field(it.name.clone(), name.text.clone())).collect(),
        );
        if name.text.contains(PLACEHOLDER) {
            let fields = shapes.first().into_iter().flat_map(|shape| &shape.fields);
            let common = fields.filter(|field| shapes.iter().all(|shape| has(shape, &field.name)));
            let common = common
                .map(|field| (field.name.clone(), Sort::Field, Some(schema.annotation(&field.ty))));
            self.offer = offer(
                common.chain(others.iter().map(|&it| (it.into(), Sort::Field, None))).collect(),
                true,
            );
        }
    }

    /// A name stands where a pattern can match a `ty`.
    pub fn pattern(&mut self, schema: &Schema, ty: &Ty, name: &Ident) {
        if name.text.contains(PLACEHOLDER) {
            let case = |shape: &Shape| (shape.name.clone(), Sort::Variant, None);
            self.offer = offer(
                match ty.required() {
                    Ty::Enum(id) => schema.enums[*id].variants.iter().map(case).collect(),
                    ty => schema
                        .constructors(ty)
                        .into_iter()
                        .map(|each| case(schema.shape(each)))
                        .collect(),
                },
                true,
            );
        }
    }

    /// A name stands for a value, where these `locals` are in scope, the innermost first.
    pub fn formula<'l>(
        &mut self,
        schema: &Schema,
        name: &Ident,
        locals: impl Iterator<Item = (&'l str, &'l Ty)>,
    ) {
        if name.text.contains(PLACEHOLDER) {
            let written = locals.filter(|(name, _)| *name != "_" && !name.contains('('));
            self.offer = offer(
                written
                    .map(|(name, ty)| (name.into(), Sort::Local, Some(schema.annotation(ty))))
                    .collect(),
                false,
            );
        }
    }
}
