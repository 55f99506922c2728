//! What the types, records, nodes and enums of a schema are called.

use jiapi_spec::ir::{Constructor, Schema, Shape};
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
    pub types: Vec<ShapeNames>,
    /// For each type, its constant if it has no fields.
    pub constants: Vec<Option<Ident>>,
    pub records: Vec<ShapeNames>,
    pub nodes: Vec<ShapeNames>,
    /// For each kind of node, the method of `Syntax` that lends its fields.
    pub lenders: Vec<Ident>,
    pub enums: Vec<(Ident, Vec<Ident>)>,
}

impl<'s> DataNames<'s> {
    pub fn new(schema: &'s Schema) -> Self {
        let [mut constants, mut enums, mut lenders] = [(); 3].map(|()| Namer::default());
        let constant = |shape: &Shape| {
            shape.fields.is_empty().then(|| constants.name(Case::Shouty, &shape.name))
        };
        let lender = |shape: &Shape| lenders.name(Case::Snake, &format!("view {}", shape.name));
        let variants = |variants: &[Shape]| {
            Namer::default().all(Case::Camel, variants.iter().map(|variant| &variant.name))
        };
        DataNames {
            schema,
            types: shapes(schema.types.iter()),
            constants: schema.types.iter().map(constant).collect(),
            records: shapes(schema.records.iter().map(|record| &record.shape)),
            nodes: shapes(schema.nodes.iter()),
            lenders: schema.nodes.iter().map(lender).collect(),
            enums: schema
                .enums
                .iter()
                .map(|each| (enums.name(Case::Camel, &each.name), variants(&each.variants)))
                .collect(),
        }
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
