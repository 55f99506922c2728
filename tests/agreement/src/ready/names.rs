//! Reads from a generated checker what a spec's syntax is called in Rust.

use syn::{Ident, Item};

/// Each list is in the order of the schema.
pub struct RustNames {
    pub kinds: Vec<Ident>,
    /// The kinds of node that have fields, with those.
    pub structs: Vec<(Ident, Vec<Ident>)>,
    /// The enums, with their variants.
    pub enums: Vec<(Ident, Vec<Ident>)>,
    /// `Error`, the atomic types, and the other types without fields.
    pub constants: Vec<Ident>,
}

impl RustNames {
    pub fn of(checker: &str) -> Self {
        let file = syn::parse_file(checker).expect("a checker is Rust");
        let generated = module(&file.items, "generated");
        let kinds = generated.iter().filter_map(variants).find(|(name, _)| name == "Kind");
        let constant = |item: &Item| match item {
            Item::Const(constant) => Some(constant.ident.clone()),
            _ => None,
        };
        RustNames {
            kinds: kinds.expect("a checker has kinds of node").1,
            structs: module(generated, "nodes").iter().filter_map(fields).collect(),
            enums: module(generated, "enums").iter().filter_map(variants).collect(),
            constants: module(generated, "types").iter().filter_map(constant).collect(),
        }
    }
}

fn module<'i>(items: &'i [Item], name: &str) -> &'i [Item] {
    let inside = |item: &'i Item| match item {
        Item::Mod(module) if module.ident == name => Some(&module.content.as_ref()?.1[..]),
        _ => None,
    };
    items.iter().find_map(inside).unwrap_or_default()
}

fn fields(item: &Item) -> Option<(Ident, Vec<Ident>)> {
    let Item::Struct(item) = item else { return None };
    Some((item.ident.clone(), item.fields.iter().filter_map(|each| each.ident.clone()).collect()))
}

fn variants(item: &Item) -> Option<(Ident, Vec<Ident>)> {
    let Item::Enum(item) = item else { return None };
    Some((item.ident.clone(), item.variants.iter().map(|each| each.ident.clone()).collect()))
}
