//! How a tree of ours brings some of its nodes into the processor's cache.

use jiapi_spec::ir::Ty;
use proc_macro2::{Literal, TokenStream};
use quote::quote;
use syn::Ident;

use crate::names::DataNames;

impl DataNames<'_> {
    /// The position and the kind of each of the `columns` that has a field to read, itself, and that field.
    pub(super) fn touched<'a>(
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
}
