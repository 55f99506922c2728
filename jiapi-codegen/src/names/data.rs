//! What the types, records, nodes and enums of a schema are called.

use jiapi_spec::ir::{Constructor, Enum, Schema, Shape};
use proc_macro2::Ident;

use super::{Case, Namer};

/// The names of a type, record or kind of node.
#[derive(Clone)]
pub struct ShapeNames {
    pub name: Ident,
    pub fields: Vec<Ident>,
}

/// A schema, and the names of its data.
pub struct DataNames<'s> {
    pub schema: &'s Schema,
    /// The syntax of the family, if its spec is in one.
    pub shared: Option<&'s DataNames<'s>>,
    pub types: Vec<ShapeNames>,
    /// For each type, its constant if it has no fields.
    pub constants: Vec<Option<Ident>>,
    /// The types without fields, by their numbers at run time. A gap is another spec's atomic type.
    pub numbered: Vec<Option<usize>>,
    pub records: Vec<ShapeNames>,
    pub nodes: Vec<ShapeNames>,
    /// For each kind of node, the method of `Syntax` that lends its fields.
    pub lenders: Vec<Ident>,
    /// For each kind of node, the ready tree's array of its fields, if it has any.
    pub columns: Vec<Option<Ident>>,
    pub enums: Vec<(Ident, Vec<Ident>)>,
}

impl<'s> DataNames<'s> {
    /// In a family, nodes, atomic types and the enums of the syntax are those of `shared`.
    pub fn new(schema: &'s Schema, shared: Option<&'s DataNames<'s>>) -> Self {
        let [mut constants, mut enums, mut lenders] = [(); 3].map(|()| Namer::default());
        let constant = |shape: &Shape| {
            shape.fields.is_empty().then(|| constants.name(Case::Shouty, &shape.name))
        };
        let lender = |shape: &Shape| lenders.name(Case::Snake, &format!("view {}", shape.name));
        let mut columns = Namer::without("slots marks spans lists names");
        let column = |shape: &Shape| {
            let name = format!("{} nodes", shape.name);
            (!shape.fields.is_empty()).then(|| columns.name(Case::Snake, &name))
        };
        shared.iter().flat_map(|shared| &shared.enums).for_each(|(name, _)| enums.reserve(name));
        let enum_names = |each: &Enum| {
            shared.and_then(|shared| shared.enum_like(each)).unwrap_or_else(|| {
                let variants = each.variants.iter().map(|variant| &variant.name);
                (enums.name(Case::Camel, &each.name), Namer::default().all(Case::Camel, variants))
            })
        };
        let (nodes, lenders) = match shared {
            None => (shapes(schema.nodes.iter()), schema.nodes.iter().map(lender).collect()),
            Some(shared) => (schema.nodes.iter())
                .filter_map(|shape| position(&shared.schema.nodes, &shape.name))
                .map(|kind| (shared.nodes[kind].clone(), shared.lenders[kind].clone()))
                .unzip(),
        };
        DataNames {
            schema,
            shared,
            types: shapes(schema.types.iter()),
            constants: schema.types.iter().map(constant).collect(),
            numbered: numbered(schema, shared.map_or(schema, |shared| shared.schema)),
            records: shapes(schema.records.iter().map(|record| &record.shape)),
            nodes,
            lenders,
            columns: schema.nodes.iter().map(column).collect(),
            enums: schema.enums.iter().map(enum_names).collect(),
        }
    }

    /// The names here of another schema's enum, and of the variants that it has there.
    pub fn enum_like(&self, other: &Enum) -> Option<(Ident, Vec<Ident>)> {
        let id = self.schema.enums.iter().position(|each| each.name == other.name)?;
        let (name, variants) = &self.enums[id];
        let variant = |shape: &Shape| {
            Some(variants[position(&self.schema.enums[id].variants, &shape.name)?].clone())
        };
        Some((name.clone(), other.variants.iter().map(variant).collect::<Option<_>>()?))
    }

    /// The number that a type without fields has at run time.
    pub fn number(&self, case: usize) -> usize {
        self.numbered.iter().position(|&each| each == Some(case)).unwrap_or_default()
    }

    pub fn shape(&self, constructor: Constructor) -> &ShapeNames {
        match constructor {
            Constructor::Type(case) => &self.types[case],
            Constructor::Record(id) => &self.records[id.0],
            Constructor::Node(kind) => &self.nodes[kind],
        }
    }

    /// Each kind of node, with its names.
    pub fn kinds(&self) -> impl Iterator<Item = (usize, &Shape, &ShapeNames)> {
        let kinds = self.schema.nodes.iter().zip(&self.nodes).enumerate();
        kinds.map(|(kind, (shape, names))| (kind, shape, names))
    }

    pub fn kinds_with_fields(&self) -> impl Iterator<Item = (usize, &Shape, &ShapeNames)> {
        self.kinds().filter(|(_, shape, _)| !shape.fields.is_empty())
    }
}

fn shapes<'a>(shapes: impl Iterator<Item = &'a Shape>) -> Vec<ShapeNames> {
    let mut namer = Namer::default();
    let name = |shape: &Shape| ShapeNames {
        name: namer.name(Case::Camel, &shape.name),
        fields: Namer::default().all(Case::Snake, shape.fields.iter().map(|field| &field.name)),
    };
    shapes.map(name).collect()
}

/// Which of the `shapes` has this name.
pub fn position(shapes: &[Shape], name: &str) -> Option<usize> {
    shapes.iter().position(|shape| shape.name == name)
}

/// `Error` and the atomic types have the numbers that they have in `syntax`, and the rest follow.
fn numbered(schema: &Schema, syntax: &Schema) -> Vec<Option<usize>> {
    let (atomic, constructed) = schema.types.split_at(schema.order.less.len() + 1);
    let first = &syntax.types[..=syntax.order.less.len()];
    let rest = (atomic.len()..).zip(constructed).filter(|(_, shape)| shape.fields.is_empty());
    let first = first.iter().map(|shape| position(atomic, &shape.name));
    first.chain(rest.map(|(case, _)| Some(case))).collect()
}
