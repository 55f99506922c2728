//! The ready tree's `append`, which joins trees that were built apart.

use jiapi_spec::ir::Ty;
use proc_macro2::TokenStream;
use quote::quote;
use syn::Ident;

use crate::names::{DataNames, ShapeNames};
use crate::tree::is_node_list;

impl DataNames<'_> {
    /// The method. `columns` are the arrays of the kinds that have fields. Each is copied in a loop of
    /// its own, so no branch depends on a node's kind.
    pub(super) fn appending(&self, columns: &[Ident]) -> TokenStream {
        let mut unused = columns.iter();
        let lengths = self.kinds().map(|(_, shape, _)| {
            let column = if shape.fields.is_empty() { None } else { unused.next() };
            column.map_or(quote!(0), |column| quote!(self.#column.len() as u32))
        });
        let copies = self.kinds_with_fields().zip(columns).map(|((_, shape, names), column)| {
            if !shape.fields.iter().any(|field| field.ty.is_trees_own()) {
                return quote!(self.#column.extend_from_slice(&other.#column););
            }
            let ShapeNames { name, fields } = names;
            let values = (shape.fields.iter().zip(fields))
                .map(|(field, name)| translated(&field.ty, quote!(fields.#name)));
            quote! {
                self.#column.extend(other.#column.iter().map(|fields| nodes::#name { #(#fields: #values),* }));
            }
        });
        let parts = quote! {
            rt::append_parts(
                (&mut self.spans, &mut self.lists, &mut self.names),
                (&other.spans, &other.lists, &other.names),
            )
        };
        let rest = if columns.is_empty() {
            parts
        } else {
            quote!(let appended = #parts; #(#copies)* appended)
        };
        let count = proc_macro2::Literal::usize_unsuffixed(self.schema.nodes.len());
        quote! {
            /// Adds a copy of every node of `other`, in their order and with their spans. What it gives
            /// leads from the nodes, lists and names of `other` to their copies.
            pub fn append(&mut self, other: &Tree) -> rt::Appended {
                let before: [u32; #count] = [#(#lengths),*];
                self.slots.extend(other.slots.iter().map(|&(kind, slot)| (kind, before[kind as usize] + slot)));
                self.marks.append(&other.marks, self.lengths(), self.slots.len());
                #rest
            }
        }
    }
}

/// A field that the other tree holds as `stored`, as this one holds its copy.
fn translated(ty: &Ty, stored: TokenStream) -> TokenStream {
    let inner = ty.parts().first().map(|part| translated(part, quote!(each)));
    match ty {
        _ if is_node_list(ty) => quote!(appended.list(#stored)),
        Ty::Node(_) => quote!(appended.node(#stored)),
        Ty::Id | Ty::String => quote!(appended.name(#stored)),
        Ty::Optional(_) if ty.is_trees_own() => quote!(#stored.map(|each| #inner)),
        Ty::List(_) if ty.is_trees_own() => quote!(#stored.iter().map(|&each| #inner).collect()),
        Ty::List(_) => quote!(#stored.clone()),
        _ => stored,
    }
}
