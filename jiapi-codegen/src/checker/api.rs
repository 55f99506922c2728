//! The checker's public methods for what its spec declares: operators, attributes, names, records.

use jiapi_spec::ir::*;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use crate::generator::Generator;
use crate::names::ShapeNames;
use crate::print::doc;

/// The public method of an operator on types.
pub struct Signature {
    pub about: TokenStream,
    pub name: syn::Ident,
    /// Each of these is a type.
    pub params: Vec<TokenStream>,
    pub result: TokenStream,
}

impl Signature {
    pub fn of(operator: TypeOperator) -> Self {
        let (word, spelling) = (operator.word(), operator.spelling());
        let (name, about, params, result) = match operator.result() {
            Ty::Bool => (
                format_ident!("is_{word}"),
                format!("Whether `a {spelling} b`."),
                vec![quote!(a), quote!(b)],
                quote!(bool),
            ),
            Ty::String => (
                format_ident!("{word}"),
                "A type as messages show it.".into(),
                vec![quote!(ty)],
                quote!(String),
            ),
            _ => (
                format_ident!("{word}"),
                format!("`{spelling}(a, b)`."),
                vec![quote!(a), quote!(b)],
                quote!(Option<rt::Type>),
            ),
        };
        Signature { about: doc("", &about), name, params, result }
    }
}

impl Generator<'_> {
    pub fn operators(&self) -> TokenStream {
        let methods = self.spec.operators.iter().map(|&(operator, id)| {
            let Signature { about, name, params, result } = Signature::of(operator);
            let effects = self.spec.functions[id].effects;
            let mut answer = match effects.env {
                true => {
                    let call = self.call(id, &params);
                    let then = if effects.stops { quote!(and_then) } else { quote!(map) };
                    quote!(self.outermost().as_ref().map_err(|stop| *stop).#then(|env| #call))
                }
                false => self.call(id, &params),
            };
            answer.extend(match (effects.env || effects.stops, operator == TypeOperator::Show) {
                (true, true) => quote!(.map(|text| text.to_string()).unwrap_or_default()),
                (true, false) => quote!(.unwrap_or_default()),
                (false, true) => quote!(.to_string()),
                (false, false) => quote!(),
            });
            if operator == TypeOperator::Show && self.unknown().is_some() {
                return quote! {
                    #about pub fn show(&self, ty: rt::Type) -> String { self.state.messages.printer.forget_variable_names(); self.show_further(ty) }
                    fn show_further(&self, ty: rt::Type) -> String { #answer }
                };
            }
            quote! { #about pub fn #name(&self #(, #params: rt::Type)*) -> #result { #answer } }
        });
        quote!(#(#methods)*)
    }

    /// Where a namespace has keys, that of `value`.
    pub fn key_of(&self, id: NamespaceId) -> Option<TokenStream> {
        let key = self.spec.schema.namespaces[id].key.as_ref()?;
        let place = key.field.map_or(quote!(value), |(constructor, index)| {
            self.field_of(constructor, index, quote!(value))
        });
        Some(crate::rules::owned(&key.ty, place))
    }

    /// The public methods of attributes and namespaces.
    pub fn state_access(&self) -> TokenStream {
        let schema = &self.spec.schema;
        let attributes = schema.attributes.iter().zip(&self.members.attributes).zip(0u32..).map(|((attribute, (field, method)), id)| {
            let node = self.hook("reading", quote!(#id,), quote!(self.id_of(node)));
            let (about, ty) = (doc(&attribute.doc, &format!("The `{}` of a node.", attribute.name)), self.data.ty(&attribute.ty));
            quote! { #about pub fn #method(&self, node: S::Node) -> Option<#ty> { self.#field.get(#node) } }
        });
        let namespaces = schema.namespaces.iter().zip(&self.members.namespaces).enumerate().map(|(id, (namespace, (_, method)))| {
            let about = doc("", &format!("Declares one of the `{}` in the outermost scope, and tells whether it was new.", namespace.name));
            let (more, ty) = (doc(&namespace.doc, ""), self.data.ty(&namespace.value));
            let key = self.key_of(NamespaceId(id));
            let declare = self.declaration(NamespaceId(id), false, quote!(self.name(name)), key, quote!(value));
            let begin = self.notice("begin", quote!());
            quote! {
                #about
                #more
                pub fn #method(&self, name: &str, value: #ty) -> bool {
                    #begin
                    let _scope = self.scopes.enter_outermost();
                    self.state.tables.outdate();
                    #declare
                }
            }
        });
        let records = self.data.records.iter().zip(&self.members.records).enumerate().map(|(id, (ShapeNames { name, .. }, (_, method)))| {
            let interned = self.record(RecordId(id), quote!(record));
            quote! {
                /// The handle of the record with these fields.
                pub fn #method(&self, record: records::#name) -> rt::Handle<records::#name> { #interned }
            }
        });
        quote!(#(#attributes)* #(#namespaces)* #(#records)*)
    }
}
