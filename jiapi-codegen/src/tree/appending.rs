//! The ready tree's `append`, which joins trees that were built apart.

use jiapi_spec::ir::Ty;
use proc_macro2::TokenStream;
use quote::quote;

use crate::names::{DataNames, ShapeNames};
use crate::tree::is_node_list;

impl DataNames<'_> {
    pub(super) fn appending(&self) -> TokenStream {
        let (slots, copies) = self.appended_columns(|name| quote!(appended.name(#name)));
        let parts = quote! {
            rt::append_parts(
                (&mut self.spans, &mut self.lists, &mut self.names),
                (&other.spans, &other.lists, &other.names),
            )
        };
        let rest =
            if copies.is_empty() { parts } else { quote!(let appended = #parts; #copies appended) };
        quote! {
            /// Adds a copy of every node of `other`, in their order and with their spans. What it gives
            /// leads from the nodes, lists and names of `other` to their copies.
            pub fn append(&mut self, other: &Tree) -> rt::Appended {
                #slots
                self.marks.append(&other.marks, self.lengths(), self.slots.len());
                #rest
            }
        }
    }

    /// The statements that append the slots of `other`, and then those for its arrays. Each of those is
    /// copied in a loop of its own, so no branch depends on a node's kind.
    pub(super) fn appended_columns(
        &self,
        copy_name: impl Fn(TokenStream) -> TokenStream,
    ) -> (TokenStream, TokenStream) {
        let lengths = self.columns.iter().map(|column| {
            column.as_ref().map_or(quote!(0), |column| quote!(self.#column.len() as u32))
        });
        let copies = self.kinds_with_fields().map(|(kind, shape, names)| {
            let column = &self.columns[kind];
            if !shape.fields.iter().any(|field| field.ty.is_trees_own()) {
                return quote!(self.#column.extend_from_slice(&other.#column););
            }
            let ShapeNames { name, fields } = names;
            let values = (shape.fields.iter().zip(fields))
                .map(|(field, name)| translated(&field.ty, quote!(fields.#name), &copy_name));
            quote! {
                self.#column.extend(other.#column.iter().map(|fields| nodes::#name { #(#fields: #values),* }));
            }
        });
        let count = proc_macro2::Literal::usize_unsuffixed(self.schema.nodes.len());
        let slots = quote! {
            let before: [u32; #count] = [#(#lengths),*];
            self.slots.extend(other.slots.iter().map(|&(kind, slot)| (kind, before[kind as usize] + slot)));
        };
        (slots, copies.collect())
    }
}

/// A field that the other tree holds as `stored`, as this one holds its copy.
fn translated(
    ty: &Ty,
    stored: TokenStream,
    copy_name: &dyn Fn(TokenStream) -> TokenStream,
) -> TokenStream {
    let inner = ty.parts().first().map(|part| translated(part, quote!(each), copy_name));
    match ty {
        _ if is_node_list(ty) => quote!(appended.list(#stored)),
        Ty::Node(_) => quote!(appended.node(#stored)),
        Ty::Id | Ty::String => copy_name(stored),
        Ty::Optional(_) if ty.is_trees_own() => quote!(#stored.map(|each| #inner)),
        Ty::List(_) if ty.is_trees_own() => quote!(#stored.iter().map(|&each| #inner).collect()),
        Ty::List(_) => quote!(#stored.clone()),
        _ => stored,
    }
}
