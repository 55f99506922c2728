//! The spec's nodes and constants, as a grammar's names find them and as messages name them.

use jiapi_runtime::Span;
use jiapi_runtime::support::parsing::Build;

use super::ties::Target;
use crate::ast::{self, ItemKind};
use crate::files::Files;
use crate::ir::{EnumId, Schema, Ty};

pub struct Syntax<'a> {
    pub schema: &'a Schema,
    pub ast: &'a ast::Spec,
    pub files: &'a Files,
}

/// Whether two names are the same but for their style, as `fun_decl` and `FunDecl` are.
pub fn is_like(a: &str, b: &str) -> bool {
    fn letters(name: &str) -> impl Iterator<Item = char> {
        name.chars().filter(|&c| c != '_' && c != ' ').flat_map(char::to_lowercase)
    }
    letters(a).eq(letters(b))
}

impl<'a> Syntax<'a> {
    pub fn quote(&self, span: Span) -> String {
        self.files.quote(span)
    }

    /// The node that a rule of this name builds.
    pub fn node_like(&self, name: &str) -> Option<Target> {
        let nodes = &self.schema.nodes;
        let exact = nodes.iter().position(|node| node.name == name);
        let kind = exact.or_else(|| nodes.iter().position(|node| is_like(&node.name, name)))?;
        let open = (0..nodes[kind].fields.len()).collect();
        let build = Build { kind, given: Vec::new().into() };
        Some(Target { build, open, is_settled: false, or_child: None })
    }

    /// The constants that a field can hold, with their numbers.
    pub fn choices(&self, ty: &Ty) -> Vec<(&'a str, usize)> {
        let schema = self.schema;
        match ty.held() {
            Ty::Enum(id) => {
                schema.enums[*id].variants.iter().map(|it| &it.name[..]).zip(0..).collect()
            }
            Ty::Type(cases) => cases.listed().map(|it| (&schema.types[it].name[..], it)).collect(),
            Ty::Bool => vec![("false", 0), ("true", 1)],
            _ => Vec::new(),
        }
    }

    /// The one that the spec writes so.
    pub fn constant(&self, ty: &Ty, name: &str) -> Option<usize> {
        let bare = match (ty.held(), name.split_once('.')) {
            (Ty::Enum(id), Some((own, bare))) if self.schema.enums[*id].name == own => bare,
            _ => name,
        };
        self.choices(ty).into_iter().find(|(each, _)| *each == bare).map(|(_, value)| value)
    }

    /// The one that a rule or a word of the language is named after.
    pub fn constant_like(&self, ty: &Ty, name: &str) -> Option<usize> {
        let like = || self.choices(ty).into_iter().find(|(each, _)| is_like(each, name));
        self.constant(ty, name).or_else(|| Some(like()?.1))
    }

    /// The annotations that have constants.
    fn families(&self) -> impl Iterator<Item = Ty> {
        let enums = (0..self.schema.enums.len()).map(|id| Ty::Enum(EnumId(id)));
        enums.chain([Ty::Type(self.schema.atomics()), Ty::Bool])
    }

    /// The first of those with this constant, or else its own name, in backquotes.
    pub fn family_of(&self, constant: &str) -> String {
        let family = self.families().find(|ty| self.constant(ty, constant).is_some());
        format!("`{}`", family.map_or(constant.into(), |ty| self.schema.annotation(&ty)))
    }

    /// Each way to write a constant.
    pub fn constants(&self) -> impl Iterator<Item = String> {
        let bare =
            self.families().flat_map(|ty| self.choices(&ty)).map(|(name, _)| name.to_string());
        bare.chain(self.schema.enums.iter().flat_map(|each| {
            each.variants.iter().map(|variant| format!("{}.{}", each.name, variant.name))
        }))
    }

    /// The annotations of all nodes' fields, with their names.
    pub fn fields(&self) -> impl Iterator<Item = (&'a str, &'a Ty)> {
        self.schema.nodes.iter().flat_map(|node| &node.fields).map(|it| (&it.name[..], &it.ty))
    }

    fn declaration(&self, kind: usize) -> Option<&'a ast::Shape> {
        let shapes = self.ast.items.iter().flat_map(|item| match &item.kind {
            ItemKind::Node(shape) => std::slice::from_ref(shape),
            ItemKind::Sort(_, members) => members,
            _ => &[],
        });
        let named = shapes.filter(|shape| shape.name.text == self.schema.nodes[kind].name);
        named.min_by_key(|shape| shape.fields.is_none())
    }

    pub fn node_span(&self, kind: usize) -> Span {
        self.declaration(kind).map(|shape| shape.name.span).unwrap_or_default()
    }

    pub fn field_span(&self, kind: usize, index: usize) -> Span {
        let field = self.declaration(kind).and_then(|shape| shape.fields.as_ref()?.get(index));
        field.map_or(self.node_span(kind), |field| field.name.span)
    }

    pub fn variant_span(&self, id: EnumId, variant: usize) -> Span {
        let declared = self.ast.items.iter().find_map(|item| match &item.kind {
            ItemKind::Enum(name, all) if name.text == self.schema.enums[id].name => {
                all.get(variant)
            }
            _ => None,
        });
        declared.map(|shape| shape.name.span).unwrap_or_default()
    }

    /// "the `value` of `Let`".
    pub fn field_name(&self, kind: usize, index: usize) -> String {
        let node = &self.schema.nodes[kind];
        format!("the `{}` of `{}`", node.fields[index].name, node.name)
    }

    /// The place of a field, and what it takes.
    pub fn field_label(&self, kind: usize, index: usize) -> (Span, String) {
        let field = &self.schema.nodes[kind].fields[index];
        let count = match field.ty {
            Ty::List(_) if field.nonempty => "one or more of",
            Ty::List(_) => "any number of",
            Ty::Optional(_) => "at most one",
            _ => "one",
        };
        let held = self.schema.annotation(field.ty.held());
        (self.field_span(kind, index), format!("this takes {count} `{held}`"))
    }
}
