//! How a tree of ours brings some of its nodes into the processor's cache.

use jiapi_spec::ir::Ty;
use proc_macro2::{Literal, TokenStream};
use quote::quote;
use syn::Ident;

use crate::names::DataNames;

impl DataNames<'_> {
    /// The position and the kind of each of the `columns` that has a field to read, itself, and that field.
    fn touched<'a>(
        &'a self,
        columns: &'a [Ident],
    ) -> impl Iterator<Item = (usize, &'a Ident, &'a Ident, &'a Ident)> {
        self.kinds_with_fields().zip(columns).enumerate().filter_map(
            |(index, ((_, shape, names), column))| {
                let mut fields = shape.fields.iter().zip(&names.fields);
                let (_, field) =
                    fields.find(|(field, _)| field.ty.is_copy() || field.ty == Ty::String)?;
                Some((index, &names.name, column, field))
            },
        )
    }

    /// The tree's private methods for that. Its marks are for the `lists`, and then for the `columns`.
    pub(super) fn reading_ahead(&self, lists: &TokenStream, columns: &[Ident]) -> TokenStream {
        let reads = self.touched(columns).map(|(index, _, column, field)| {
            let array = Literal::usize_unsuffixed(index + 1);
            quote!(rt::touch(&self.#column, part(#array), |fields| fields.#field);)
        });
        let arrays = Literal::usize_unsuffixed(columns.len() + 1);
        quote! {
            fn lengths(&self) -> [usize; #arrays] { [#lists.elements().len() #(, self.#columns.len())*] }

            #[cold]
            fn mark(&mut self) { self.marks.push(self.lengths()); }

            #[inline(never)]
            fn read_ahead(&self, nodes: ::core::ops::Range<usize>) {
                let Some(part) = self.marks.parts(&nodes) else { return };
                rt::touch(#lists.elements(), part(0), |&node| node);
                #(#reads)*
                rt::touch(&self.slots, nodes.clone(), |slot| slot.1);
            }
        }
    }

    /// The statements with which a live tree reads any `nodes`, in a loop for each of their kinds.
    pub(super) fn reading_each(&self, columns: &[Ident]) -> TokenStream {
        let loops: TokenStream = self.touched(columns).map(|(_, kind, column, field)| quote! {
            if is_met[Kind::#kind as usize] {
                let slots = nodes.iter().map(|&node| self.slot(node));
                rt::touch_some(&self.#column, slots.map(|(kind, slot)| (kind == Kind::#kind, slot)), |fields| fields.#field);
            }
        }).collect();
        let kinds = Literal::usize_unsuffixed(self.schema.nodes.len());
        if loops.is_empty() {
            return quote!(_ = nodes;);
        }
        quote! {
            let mut is_met = [false; #kinds];
            for &node in nodes { is_met[self.slot(node).0 as usize] = true; }
            #loops
        }
    }
}
