//! Turns a tree that a [`Grower`](crate::trees::Grower) has written into the Rust that builds it,
//! with the spans that the interpreter gives it.

use jiapi_spec::ir::{Schema, Shape, Ty};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::names::RustNames;

pub struct Builder<'b> {
    schema: &'b Schema,
    names: &'b RustNames,
    text: &'b str,
    /// How much of the text has been read.
    at: usize,
    /// How many nodes have been started.
    nodes: usize,
    statements: TokenStream,
}

impl<'b> Builder<'b> {
    /// Statements that bind `tree`, and its nodes as `pre_order`.
    pub fn statements(schema: &'b Schema, names: &'b RustNames, text: &'b str) -> TokenStream {
        let statements = quote!(let mut tree = Tree::new(););
        let mut builder = Builder { schema, names, text, at: 0, nodes: 0, statements };
        builder.node();
        let Builder { nodes, statements, .. } = builder;
        let nodes = (0..nodes).map(|index| format_ident!("node_{index}"));
        quote!(#statements let pre_order = [#(#nodes),*];)
    }

    fn take(&mut self, token: &str) -> bool {
        let is_next = self.text[self.at..].starts_with(token);
        self.at += if is_next { token.len() } else { 0 };
        is_next
    }

    /// A name, a number or a string. No string has a comma or a bracket in it.
    fn word(&mut self) -> &'b str {
        let word = self.text[self.at..].split([',', '(', ')', ']']).next().unwrap_or_default();
        self.at += word.len();
        word
    }

    fn span_from(&self, start: usize) -> TokenStream {
        let end = self.at;
        quote!(::jiapi_runtime::Span::new(0, #start..#end))
    }

    fn node(&mut self) -> TokenStream {
        let (start, node) = (self.at, format_ident!("node_{}", self.nodes));
        self.nodes += 1;
        let kind = position(&self.schema.nodes, self.word());
        let name = &self.names.kinds[kind];
        let view = match self.names.structs.iter().find(|(each, _)| each == name) {
            None => quote!(View::#name),
            Some((_, fields)) => {
                let values = self.schema.nodes[kind].fields.iter().map(|field| {
                    assert!(self.take("(") || self.take(", "));
                    self.value(&field.ty)
                });
                let view = quote!(View::#name(nodes::#name { #(#fields: #values),* }));
                assert!(self.take(")"));
                view
            }
        };
        let span = self.span_from(start);
        self.statements.extend(quote!(let view = #view; let #node = tree.add(#span, view);));
        quote!(#node)
    }

    fn value(&mut self, ty: &Ty) -> TokenStream {
        match ty {
            Ty::Node(_) => self.node(),
            Ty::Optional(_) if self.take("nil") => quote!(None),
            Ty::Optional(inner) => {
                let value = self.value(inner);
                quote!(Some(#value))
            }
            Ty::List(element) => {
                let mut items = Vec::new();
                while !self.take("[]") && !self.take("]") {
                    assert!(self.take("[") || self.take(", "));
                    items.push(self.value(element));
                }
                match **element {
                    Ty::Node(_) => quote!(tree.list([#(#items),*])),
                    _ => quote!([#(#items),*].into_iter().collect()),
                }
            }
            _ => self.literal(ty),
        }
    }

    fn literal(&mut self, ty: &Ty) -> TokenStream {
        let (start, word) = (self.at, self.word());
        let tokens = || word.replace("{{", "{").parse::<TokenStream>().expect("Rust has it too");
        match ty {
            Ty::Id | Ty::String => {
                let (span, text) = (self.span_from(start), tokens());
                quote!(tree.name(#span, #text))
            }
            Ty::Enum(id) => {
                let (name, variants) = &self.names.enums[id.0];
                let word = word.rsplit('.').next().unwrap_or_default();
                let variant = &variants[position(&self.schema.enums[*id].variants, word)];
                quote!(enums::#name::#variant)
            }
            Ty::Type(_) => {
                let constant = &self.names.constants[position(&self.schema.types, word)];
                quote!(types::#constant)
            }
            Ty::Real => {
                let real = tokens();
                quote!(::jiapi_runtime::Real(#real))
            }
            _ => tokens(),
        }
    }
}

fn position(shapes: &[Shape], name: &str) -> usize {
    shapes.iter().position(|shape| shape.name == name).expect("the tree is of this schema")
}
