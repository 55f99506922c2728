//! What the fields and methods of a `Checker` are called.

use std::cell::RefCell;

use jiapi_spec::ir::{Function, Shape, Spec};
use proc_macro2::Ident;

use super::{Case, Namer};

/// The methods that every checker has.
const METHODS: &str = "new with_threads check type_of diagnostics has_errors kind intern name text node item_at \
    into_host is_equal is_equivalent is_subtype is_less is_at_most is_assignable lub glb show visit \
    outermost id_of kind_of name_of text_of items place_of_name reset adopt map_children codes \
    open_scope anchor resolved show_together show_further fragment nodes_checked moved_to loops_redone";
const FIELDS: &str = "tree numbering names types state scopes host spread inference fragments \
    vetting keys node_types diagnostics checker deferred instances";

/// The members that a checker has for the declarations of its spec.
pub struct MemberNames {
    /// A field, and the public method that goes with it; likewise the attributes and the records.
    pub namespaces: Vec<(Ident, Ident)>,
    pub attributes: Vec<(Ident, Ident)>,
    pub records: Vec<(Ident, Ident)>,
    /// The field that holds a constant's value or an inductive set's answers, and its method.
    pub functions: Vec<(Ident, Ident)>,
    pub pools: Vec<Ident>,
    /// The fields of `Env`.
    pub contexts: Vec<Ident>,
    /// For each type, the method that gives its fields.
    pub type_views: Vec<Ident>,
    /// For each kind of node, the method that lends its fields, and a method for each field.
    pub node_views: Vec<Ident>,
    pub getters: Vec<Vec<Ident>>,
    /// For each record, the method that replaces the types in it.
    pub mappers: Vec<Ident>,
    /// For each namespace and then each context, the field for values that are no types.
    pub answers: Vec<Ident>,
    /// For a checker in a family, the method that looks for what its spec lacks.
    pub admits: Ident,
    pub is_foreign: Ident,
    pub is_clean: Ident,
    /// In a spec with instances, the method that lists them, and then those that read a node's type
    /// and each attribute in one.
    pub instance_methods: Vec<Ident>,
    /// The method that reads the nodes of a round before it is run.
    pub read_ahead: Ident,
    methods: RefCell<Namer>,
}

impl MemberNames {
    pub fn new(spec: &Spec) -> Self {
        let schema = &spec.schema;
        let methods = RefCell::new(Namer::without(METHODS));
        let fields = RefCell::new(Namer::without(FIELDS));
        let method = |words: String| methods.borrow_mut().name(Case::Snake, &words);
        let field = |words: String| fields.borrow_mut().name(Case::Snake, &words);
        let namespaces = schema.namespaces.iter().map(|each| &each.name);
        let attributes = schema.attributes.iter().map(|each| &each.name);
        let records = schema.records.iter().map(|each| &each.shape.name);
        let contexts = schema.contexts.iter().map(|each| &each.name);
        let function = |Function { name, .. }: &Function| {
            let words = if name.contains('?') { format!("is {name}") } else { name.clone() };
            (field(format!("cached {name}")), method(words))
        };
        let getters = |Shape { name, fields, .. }: &Shape| {
            fields.iter().map(|field| method(format!("{name} {}", field.name))).collect()
        };
        // The order matters. Public names come first, and then those that the spec's Rust may call,
        // so that no other can displace them.
        MemberNames {
            namespaces: (namespaces.clone())
                .map(|name| (field(name.clone()), method(format!("declare {name}"))))
                .collect(),
            attributes: attributes
                .map(|name| (field(name.clone()), method(format!("{name} of"))))
                .collect(),
            records: (records.clone())
                .map(|name| (field(format!("{name} records")), method(format!("intern {name}"))))
                .collect(),
            functions: spec.functions.iter().map(function).collect(),
            node_views: schema
                .nodes
                .iter()
                .map(|each| method(format!("view {}", each.name)))
                .collect(),
            getters: schema.nodes.iter().map(getters).collect(),
            type_views: schema
                .types
                .iter()
                .map(|each| method(format!("as {}", each.name)))
                .collect(),
            contexts: Namer::default().all(Case::Snake, contexts.clone()),
            mappers: records.map(|name| method(format!("map {name}"))).collect(),
            answers: namespaces
                .chain(contexts)
                .map(|name| field(format!("{name} answers")))
                .collect(),
            admits: method("admits".into()),
            is_foreign: method("is foreign".into()),
            is_clean: method("has nothing foreign".into()),
            pools: schema.pools.iter().map(|each| field(format!("{} pool", each.name))).collect(),
            instance_methods: (["instances".into(), "type in".into()].into_iter())
                .chain(schema.attributes.iter().map(|each| format!("{} in", each.name)))
                .filter(|_| spec.uses.instance)
                .map(method)
                .collect(),
            read_ahead: method("read ahead".into()),
            methods,
        }
    }

    /// A name for a further method.
    pub fn method(&self, words: &str) -> Ident {
        self.methods.borrow_mut().name(Case::Snake, words)
    }
}
