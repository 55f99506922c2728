//! Rust names for the names of a spec. They follow Rust's conventions, and never clash.

use std::cell::RefCell;
use std::collections::BTreeSet;

use heck::{ToShoutySnakeCase, ToSnakeCase, ToUpperCamelCase};
use jiapi_runtime::Set;
use jiapi_spec::ir::{Constructor, Shape, Spec};
use proc_macro2::{Ident, Span};

/// The methods that every checker has.
const METHODS: &str = "new with_threads check type_of diagnostics has_errors kind intern name text node item_at \
    into_host is_equal is_equivalent is_subtype is_less is_at_most is_assignable lub glb show visit \
    outermost id_of kind_of name_of text_of items place_of_name reset adopt map_children codes \
    open_scope anchor resolved show_together show_further fragment nodes_checked moved_to";
const FIELDS: &str = "tree numbering names types walk scopes host spread inference fragments";

#[derive(Clone, Copy)]
pub enum Case {
    Snake,
    Camel,
    Shouty,
}

/// Hands out names that are distinct in one Rust namespace.
#[derive(Default)]
pub struct Namer(BTreeSet<String>);

impl Namer {
    pub fn without(taken: &str) -> Self {
        Namer(taken.split_whitespace().map(String::from).collect())
    }

    pub fn name(&mut self, case: Case, words: &str) -> Ident {
        // Look-alike letters in names are a lint that only the whole crate can allow.
        let ascii: String = words
            .chars()
            .map(|c| if c.is_ascii() { c.into() } else { format!("_u{:x}_", c as u32) })
            .collect();
        let convert = |words: &str| match case {
            Case::Snake => words.to_snake_case(),
            Case::Camel => words.to_upper_camel_case(),
            Case::Shouty => words.to_shouty_snake_case(),
        };
        let mut base = convert(&ascii);
        if !base.starts_with(char::is_alphabetic) {
            base = convert(&format!("unnamed {base}"));
        }
        let separator = if let Case::Camel = case { "" } else { "_" };
        let first = if is_keyword(&base) { format!("{base}_") } else { base.clone() };
        let mut candidates =
            [first].into_iter().chain((2..).map(|number| format!("{base}{separator}{number}")));
        let name = candidates.find(|name| !self.0.contains(name)).unwrap_or_default();
        self.0.insert(name.clone());
        Ident::new(&name, Span::call_site())
    }

    fn all<'w>(mut self, case: Case, words: impl Iterator<Item = &'w String>) -> Vec<Ident> {
        words.map(|words| self.name(case, words)).collect()
    }
}

pub fn is_keyword(word: &str) -> bool {
    word == "gen" || syn::parse_str::<Ident>(word).is_err()
}

/// The names of a type, record or kind of node.
pub struct ShapeNames {
    pub name: Ident,
    pub fields: Vec<Ident>,
    /// The checker's method that gives the fields of a type or node, or its table of a record.
    pub access: Ident,
    /// For a node, the checker's method for each field.
    pub getters: Vec<Ident>,
}

/// The spec, and what everything in it is called.
pub struct Names<'s> {
    pub spec: &'s Spec,
    pub types: Vec<ShapeNames>,
    /// For each type, its constant if it has no fields.
    pub constants: Vec<Option<Ident>>,
    pub records: Vec<ShapeNames>,
    pub nodes: Vec<ShapeNames>,
    pub enums: Vec<(Ident, Vec<Ident>)>,
    /// A field of the checker, and the public method that goes with it; likewise the attributes.
    pub namespaces: Vec<(Ident, Ident)>,
    pub attributes: Vec<(Ident, Ident)>,
    /// For each record, the public method that gives its handle.
    pub interners: Vec<Ident>,
    pub contexts: Vec<Ident>,
    /// The field that holds a function's value if it is a constant, and its method.
    pub functions: Vec<(Ident, Ident)>,
    /// The ids that the spec writes as literals, as they are met, and their constants.
    pub literals: RefCell<(Set<String>, Vec<Ident>, Namer)>,
    /// For each record, the method that replaces the types in it.
    pub mappers: Vec<Ident>,
    /// For each namespace and then each context, the field for values that are no types.
    pub answers: Vec<Ident>,
    /// Names for further methods.
    pub methods: RefCell<Namer>,
}

impl<'s> Names<'s> {
    pub fn new(spec: &'s Spec) -> Self {
        let schema = &spec.schema;
        let (mut methods, mut fields) = (Namer::without(METHODS), Namer::without(FIELDS));
        // Public names are handed out first, so that no private one can displace them.
        let mut member = |field: &str, method: String| {
            (fields.name(Case::Snake, field), methods.name(Case::Snake, &method))
        };
        let namespaces = schema
            .namespaces
            .iter()
            .map(|each| member(&each.name, format!("declare {}", each.name)))
            .collect();
        let attributes = schema
            .attributes
            .iter()
            .map(|each| member(&each.name, format!("{} of", each.name)))
            .collect();
        let interners = schema
            .records
            .iter()
            .map(|each| methods.name(Case::Snake, &format!("intern {}", each.shape.name)))
            .collect();
        let functions = spec.functions.iter().map(|function| {
            let method = if function.name.contains('?') {
                format!("is {}", function.name)
            } else {
                function.name.clone()
            };
            let cache = fields.name(Case::Snake, &format!("cached {}", function.name));
            (cache, methods.name(Case::Snake, &method))
        });
        let functions = functions.collect();

        let mut nodes =
            shapes(schema.nodes.iter(), |name| methods.name(Case::Snake, &format!("view {name}")));
        for (names, shape) in nodes.iter_mut().zip(&schema.nodes) {
            names.getters = shape
                .fields
                .iter()
                .map(|field| methods.name(Case::Snake, &format!("{} {}", shape.name, field.name)))
                .collect();
        }
        let (mut constants, mut enums) = (Namer::default(), Namer::default());
        let variants = |variants: &[Shape]| {
            Namer::default().all(Case::Camel, variants.iter().map(|variant| &variant.name))
        };
        Names {
            spec,
            types: shapes(schema.types.iter(), |name| {
                methods.name(Case::Snake, &format!("as {name}"))
            }),
            constants: schema
                .types
                .iter()
                .map(|shape| {
                    shape.fields.is_empty().then(|| constants.name(Case::Shouty, &shape.name))
                })
                .collect(),
            records: shapes(schema.records.iter().map(|record| &record.shape), |name| {
                fields.name(Case::Snake, &format!("{name} records"))
            }),
            nodes,
            enums: schema
                .enums
                .iter()
                .map(|each| (enums.name(Case::Camel, &each.name), variants(&each.variants)))
                .collect(),
            namespaces,
            attributes,
            interners,
            contexts: Namer::default()
                .all(Case::Snake, schema.contexts.iter().map(|context| &context.name)),
            functions,
            literals: RefCell::default(),
            mappers: schema
                .records
                .iter()
                .map(|each| methods.name(Case::Snake, &format!("map {}", each.shape.name)))
                .collect(),
            answers: schema
                .namespaces
                .iter()
                .map(|each| &each.name)
                .chain(schema.contexts.iter().map(|each| &each.name))
                .map(|name| fields.name(Case::Snake, &format!("{name} answers")))
                .collect(),
            methods: methods.into(),
        }
    }

    pub fn shape(&self, constructor: Constructor) -> &ShapeNames {
        match constructor {
            Constructor::Type(case) => &self.types[case],
            Constructor::Record(id) => &self.records[id.0],
            Constructor::Node(kind) => &self.nodes[kind],
        }
    }

    /// The constant for an id that the spec writes as a literal.
    pub fn literal(&self, text: &str) -> Ident {
        let (texts, constants, namer) = &mut *self.literals.borrow_mut();
        if texts.insert(text.into()) {
            constants.push(namer.name(Case::Shouty, text));
        }
        constants[texts.iter().position(|each| each == text).unwrap_or_default()].clone()
    }
}

fn shapes<'a>(
    shapes: impl Iterator<Item = &'a Shape>,
    mut access: impl FnMut(&str) -> Ident,
) -> Vec<ShapeNames> {
    let mut namer = Namer::default();
    let name = |shape: &Shape| ShapeNames {
        name: namer.name(Case::Camel, &shape.name),
        fields: Namer::default().all(Case::Snake, shape.fields.iter().map(|field| &field.name)),
        access: access(&shape.name),
        getters: Vec::new(),
    };
    shapes.map(name).collect()
}
