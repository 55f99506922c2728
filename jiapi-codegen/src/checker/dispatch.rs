//! The checker's private methods that the rules are built on: contexts, scopes and the fields of types.

use proc_macro2::TokenStream;
use quote::quote;

use crate::generator::Generator;
use crate::names::ShapeNames;

impl Generator<'_> {
    /// The methods that give the fields of a type whose case is known.
    pub fn type_views(&self) -> TokenStream {
        let all = self.data.types.iter().zip(&self.members.type_views);
        let views = all.filter(|(names, _)| !names.fields.is_empty()).map(|(ShapeNames { name, .. }, access)| quote! {
            #[inline]
            fn #access(&self) -> &types::#name {
                let TypeKind::#name(fields) = self else { unreachable!("the spec has tested this type") };
                fields
            }
        });
        quote!(impl TypeKind { #(#views)* })
    }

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
        let views = shapes.map(|((_, ShapeNames { name, .. }), access)| {
            quote! {
                #[inline]
                fn #access(&self, ty: rt::Type) -> &types::#name { self.types.kind(ty).#access() }
            }
        });
        let close = self.notice("close", quote!());
        let anchor = match self.is_watched() {
            true => quote!(rt::live::anchor(self, &[#(&self.#stacks),*])),
            false => quote!(self.scopes.anchor(&[#(&self.#stacks),*])),
        };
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
                    #close
                    self.scopes.close();
                })
            }

            fn anchor(&self) { #anchor; }

            #visit
            #vetting

            #(#views)*
        }
    }
}
