//! Constructed types, records, nodes, sorts and enums, with their fields.

use crate::ast::{self, Content, Count, Ident, ItemKind};
use crate::compiler::{Compiler, Symbol};
use crate::ir::*;
use crate::mistake::Mistake;

impl<'a> Compiler<'a> {
    /// All names are declared before any field is read, so the order of declarations is free.
    pub(super) fn resolve_shapes(&mut self) {
        let mut shapes = Vec::new();
        let mut sorts = Vec::new();
        for item in &self.ast.items {
            let schema = &self.schema;
            let (constructor, shape) = match &item.kind {
                ItemKind::Constr(shape) => (Constructor::Type(schema.types.len()), shape),
                ItemKind::Record(shape) => {
                    (Constructor::Record(RecordId(schema.records.len())), shape)
                }
                ItemKind::Node(shape) => (Constructor::Node(schema.nodes.len()), shape),
                ItemKind::Enum(name, variants) => {
                    self.add_enum(name, &item.doc, variants);
                    continue;
                }
                ItemKind::Sort(name, members) => {
                    self.declare(name, Symbol::Sort(sorts.len()));
                    self.schema
                        .sorts
                        .push(Sort { name: name.text.clone(), kinds: Cases::default() });
                    sorts.push(members);
                    continue;
                }
                _ => continue,
            };
            shapes.extend(self.add_shape(constructor, shape, &item.doc));
        }
        self.fill_sorts(&sorts, &mut shapes);
        for (constructor, shape) in shapes {
            let in_node = matches!(constructor, Constructor::Node(_));
            let mut fields =
                self.fields(&shape.name.text, shape.fields.as_deref().unwrap_or_default(), in_node);
            if let Some(name) = &shape.binds {
                match fields.iter_mut().find(|field| {
                    field.name == name.text
                        && matches!(field.ty.parts()[..], [Ty::Type(_)] if !field.ty.is_optional())
                }) {
                    Some(field) => field.binds = true,
                    None => self.report(Mistake::Declaration.at(
                        name.span,
                        format!(
                            "`{}` has no list of types called `{}`",
                            shape.name.text, name.text
                        ),
                    )),
                }
            }
            match constructor {
                Constructor::Type(case) => self.schema.types[case].fields = fields,
                Constructor::Record(id) => self.schema.records[id].shape.fields = fields,
                Constructor::Node(case) => self.schema.nodes[case].fields = fields,
            }
        }
    }

    fn add_shape(
        &mut self,
        constructor: Constructor,
        source: &'a ast::Shape,
        doc: &str,
    ) -> Option<(Constructor, &'a ast::Shape)> {
        if !self.declare(&source.name, Symbol::Constructor(constructor)) {
            return None;
        }
        let shape = Shape { name: source.name.text.clone(), doc: doc.into(), fields: Vec::new() };
        match constructor {
            Constructor::Type(_) => self.schema.types.push(shape),
            Constructor::Record(_) => self.schema.records.push(Record { shape, group: false }),
            Constructor::Node(_) => self.schema.nodes.push(shape),
        }
        Some((constructor, source))
    }

    fn add_enum(&mut self, name: &Ident, doc: &str, variants: &[ast::Shape]) {
        self.declare(name, Symbol::Enum(EnumId(self.schema.enums.len())));
        self.check_distinct(variants.iter().map(|variant| &variant.name));
        if variants.is_empty() {
            self.report(
                Mistake::Declaration.at(name.span, format!("`{}` has no variants", name.text)),
            );
        }
        let shape = |each: &ast::Shape| Shape {
            name: each.name.text.clone(),
            doc: each.doc.clone(),
            fields: Vec::new(),
        };
        self.schema.enums.push(Enum {
            name: name.text.clone(),
            doc: doc.into(),
            variants: variants.iter().map(shape).collect(),
        });
    }

    /// A member without fields that names a node or a sort stands for it; any other is a new node.
    fn fill_sorts(
        &mut self,
        sorts: &[&'a Vec<ast::Shape>],
        shapes: &mut Vec<(Constructor, &'a ast::Shape)>,
    ) {
        let members = || {
            sorts
                .iter()
                .enumerate()
                .flat_map(|(sort, members)| members.iter().map(move |member| (sort, member)))
        };
        let declares = |member: &ast::Shape| {
            member.fields.is_some()
                || !members()
                    .any(|(_, other)| other.name.text == member.name.text && other.fields.is_some())
        };
        for (_, member) in members().filter(|(_, member)| declares(member)) {
            let known = self.symbols.get(&member.name.text).map(|(symbol, _)| symbol);
            if member.fields.is_some()
                || !matches!(
                    known,
                    Some(Symbol::Sort(_) | Symbol::Constructor(Constructor::Node(_)))
                )
            {
                shapes.extend(self.add_shape(
                    Constructor::Node(self.schema.nodes.len()),
                    member,
                    &member.doc,
                ));
            }
        }
        // Each round takes in one more level of sorts within sorts.
        for _ in sorts {
            for (sort, member) in members() {
                let kinds =
                    self.symbols.get(&member.name.text).and_then(|&(symbol, _)| self.kinds(symbol));
                self.schema.sorts[sort].kinds =
                    self.schema.sorts[sort].kinds.union(&kinds.unwrap_or_default());
            }
        }
    }

    /// The kinds of node that a symbol stands for.
    pub(crate) fn kinds(&self, symbol: Symbol) -> Option<Cases> {
        match symbol {
            Symbol::Constructor(Constructor::Node(kind)) => Some(Cases::one(kind)),
            Symbol::Sort(sort) => Some(self.schema.sorts[sort].kinds.clone()),
            _ => None,
        }
    }

    pub(super) fn check_distinct<'n>(&mut self, names: impl IntoIterator<Item = &'n Ident>) {
        let mut seen: Vec<&Ident> = Vec::new();
        for name in names.into_iter().filter(|name| name.text != "_") {
            match seen.iter().find(|earlier| earlier.text == name.text) {
                Some(earlier) => self.duplicate(name, earlier.span),
                None => seen.push(name),
            }
        }
    }

    fn fields(&mut self, owner: &str, fields: &[ast::Field], in_node: bool) -> Vec<Field> {
        let (names, fields): (Vec<_>, _) =
            fields.iter().map(|field| self.field(owner, field, in_node)).unzip();
        self.check_distinct(names);
        fields
    }

    fn field<'f>(
        &mut self,
        owner: &str,
        field: &'f ast::Field,
        in_node: bool,
    ) -> (&'f Ident, Field) {
        let (name, mut element) = match &field.content {
            Content::Bound { .. } => (&field.name, Ty::Int),
            Content::Annotation(annotation) => self
                .tag_first(&field.name, annotation)
                .unwrap_or_else(|| (&field.name, self.annotation(annotation))),
            Content::Group { fields, .. } => {
                let name = format!("{owner}.{}", field.name.text);
                let shape = Shape {
                    fields: self.fields(&name, fields, false),
                    name,
                    doc: field.doc.clone(),
                };
                self.schema.records.push(Record { shape, group: true });
                (&field.name, Ty::Record(RecordId(self.schema.records.len() - 1)))
            }
        };
        let ty = |element: Ty| match (field.count, &field.content) {
            (Count::One, _) => element,
            (Count::Optional, _) => element.optional(),
            (_, Content::Group { ordered: false, .. }) => element.set(),
            _ => element.list(),
        };
        if in_node && !self.fits_in_node(&ty(element.clone())) {
            let error = Mistake::Declaration.at(
                name.span,
                format!("a node cannot hold `{}`", self.schema.annotation(&ty(element))),
            );
            self.report(error.with_note(
                "a node's field is a node, an enum, `id`, `string`, `int`, `real`, `boolean` or `atomic`, alone or under `?`, `*` or `+`",
            ));
            element = Ty::Unknown;
        }
        let ends_range = matches!(field.content, Content::Bound { upper: true });
        let nonempty = field.count == Count::AtLeastOne;
        (
            name,
            Field {
                name: name.text.clone(),
                doc: field.doc.clone(),
                ty: ty(element),
                nonempty,
                ends_range,
                binds: false,
            },
        )
    }

    /// The dissertation's `name: n` and `type: t`.
    fn tag_first<'f>(
        &self,
        tag: &Ident,
        annotation: &'f ast::Annotation,
    ) -> Option<(&'f Ident, Ty)> {
        let ty = match tag.text.as_str() {
            "name" => Ty::Id,
            "type" => Ty::TYPE,
            _ => return None,
        };
        let word = annotation.name.as_ref().filter(|_| annotation.parts.is_empty())?;
        self.named_annotation(&word.text)
            .is_none()
            .then(|| (word, if annotation.optional { ty.optional() } else { ty }))
    }

    fn fits_in_node(&self, ty: &Ty) -> bool {
        let element = match ty {
            Ty::List(element) | Ty::Optional(element) => element,
            _ => ty,
        };
        match element {
            Ty::Type(cases) => cases.is_subset(&self.schema.atomics()),
            _ => matches!(
                element,
                Ty::Node(_)
                    | Ty::Enum(_)
                    | Ty::Id
                    | Ty::String
                    | Ty::Int
                    | Ty::Real
                    | Ty::Bool
                    | Ty::Unknown
            ),
        }
    }
}
