//! Turns a tree in JSON into the Rust that builds it.

use jiapi_spec::ir::{Schema, Ty};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use serde_json::Value;

use super::names::RustNames;
use super::reader::position;

pub struct Builder<'b> {
    schema: &'b Schema,
    names: &'b RustNames,
    /// How many nodes have been started.
    nodes: usize,
    statements: TokenStream,
}

impl<'b> Builder<'b> {
    /// Statements that bind `tree`, and its nodes as `pre_order`.
    pub fn statements(schema: &'b Schema, names: &'b RustNames, root: &Value) -> TokenStream {
        let statements = quote!(let mut tree = Tree::new(););
        let mut builder = Builder { schema, names, nodes: 0, statements };
        builder.node(root);
        let Builder { nodes, statements, .. } = builder;
        let nodes = (0..nodes).map(|index| format_ident!("node_{index}"));
        quote!(#statements let pre_order = [#(#nodes),*];)
    }

    fn node(&mut self, json: &Value) -> TokenStream {
        let node = format_ident!("node_{}", self.nodes);
        self.nodes += 1;
        let kind = position(&self.schema.nodes, text(&json["$type"]));
        let name = &self.names.kinds[kind];
        let view = match self.names.structs.iter().find(|(each, _)| each == name) {
            None => quote!(View::#name),
            Some((_, fields)) => {
                let declared = self.schema.nodes[kind].fields.iter();
                let values = declared.map(|field| self.value(&field.ty, &json[&field.name]));
                quote!(View::#name(nodes::#name { #(#fields: #values),* }))
            }
        };
        let span = span(json);
        self.statements.extend(quote!(let view = #view; let #node = tree.add(#span, view);));
        quote!(#node)
    }

    fn value(&mut self, ty: &Ty, json: &Value) -> TokenStream {
        match ty {
            Ty::Node(_) => self.node(json),
            Ty::Optional(_) if json.is_null() => quote!(None),
            Ty::Optional(inner) => {
                let value = self.value(inner, json);
                quote!(Some(#value))
            }
            Ty::List(element) => {
                let items = json.as_array().into_iter().flatten();
                let items = items.map(|item| self.value(element, item));
                match **element {
                    Ty::Node(_) => quote!(tree.list([#(#items),*])),
                    _ => quote!([#(#items),*].into_iter().collect()),
                }
            }
            Ty::Id | Ty::String => {
                let (span, text) = (span(json), text(&json["$text"]));
                quote!(tree.name(#span, #text))
            }
            Ty::Enum(id) => {
                let (name, variants) = &self.names.enums[id.0];
                let variant = &variants[position(&self.schema.enums[*id].variants, text(json))];
                quote!(enums::#name::#variant)
            }
            Ty::Type(_) => {
                let constant = &self.names.constants[position(&self.schema.types, text(json))];
                quote!(types::#constant)
            }
            Ty::Real => {
                let real = literal(json);
                quote!(::jiapi_runtime::Real(#real))
            }
            _ => literal(json),
        }
    }
}

fn text(json: &Value) -> &str {
    json.as_str().expect("the reader has put a string here")
}

fn literal(json: &Value) -> TokenStream {
    json.to_string().parse().expect("Rust has it too")
}

fn span(json: &Value) -> TokenStream {
    let [start, end] = [0, 1].map(|side| literal(&json["$span"][side]));
    quote!(::jiapi_runtime::Span::new(0, #start..#end))
}
