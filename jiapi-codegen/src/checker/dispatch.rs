//! The checker's private methods that the rules are built on: contexts, scopes and the fields of types.

use proc_macro2::TokenStream;
use quote::quote;

use crate::generator::Generator;
use crate::names::ShapeNames;

impl Generator<'_> {
    pub fn dispatch(&self) -> TokenStream {
        let vetting = self.vetting();
        let visit = self.spec.roots.is_none().then(|| self.visit());
        let namespaces = self.spec.schema.namespaces.iter().zip(&self.members.namespaces);
        let stacks: Vec<_> = namespaces
            .filter(|(each, _)| each.key.is_none())
            .map(|(_, (field, _))| field)
            .collect();
        let contexts = &self.members.contexts;
        let defaults = self.spec.context_defaults.iter().map(|&id| {
            let (call, attempt) =
                (self.call(id, &[]), self.spec.functions[id].effects.stops.then(|| quote!(?)));
            if self.spec.roots.is_some() {
                quote!(Some(#call #attempt))
            } else {
                quote!(#call #attempt)
            }
        });
        let shapes = self
            .spec
            .schema
            .types
            .iter()
            .zip(&self.data.types)
            .zip(&self.members.type_views)
            .filter(|((shape, _), _)| !shape.fields.is_empty());
        let views = shapes.map(|((_, ShapeNames { name, .. }), access)| quote! {
            #[inline]
            fn #access(&self, ty: rt::Type) -> &types::#name {
                let TypeKind::#name(fields) = self.kind(ty) else { unreachable!("the spec has tested this type") };
                fields
            }
        });
        let (composite, constants) = (&self.members.composite, self.data.numbered.len() as u32);
        quote! {
            fn outermost(&self) -> Result<Env, rt::Stop> {
                Ok(Env { #(#contexts: #defaults),* })
            }

            /// Opens a `scope { … }`, until the result is dropped.
            #[inline]
            fn open_scope(&self) -> rt::Leave<impl FnMut() + use<'_, 't, S>> {
                self.scopes.open();
                rt::Leave(|| {
                    #(self.#stacks.close(&self.scopes);)*
                    self.scopes.close();
                })
            }

            fn anchor(&self) { self.scopes.anchor(&[#(&self.#stacks),*]); }

            #visit
            #vetting

            /// The structure of a type with fields. Any other takes no look at the table, and counts as `Error`.
            #[inline]
            fn #composite(&self, ty: rt::Type) -> &TypeKind {
                if rt::Bits::bits(ty) < #constants { &TypeKind::Error } else { self.kind(ty) }
            }

            #(#views)*
        }
    }
}
