//! What a checker with type variables has besides: how its types are built.

use jiapi_spec::ir::*;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use crate::generator::Generator;

impl Generator<'_> {
    /// The constant that a variable counts as.
    pub fn unknown(&self) -> Option<&Ident> {
        self.data.constants[self.spec.schema.unknown?].as_ref()
    }

    /// The value in `place`, with each type in it passed through `map`.
    pub fn mapped(&self, ty: &Ty, place: TokenStream) -> TokenStream {
        let part = |index: usize, place| self.mapped(ty.parts()[index], place);
        match ty {
            _ if !self.spec.schema.can_hold_variable(ty) => crate::rules::owned(ty, place),
            Ty::Type(_) => quote!(map(#place)),
            Ty::Record(id) => {
                let method = &self.members.mappers[id.0];
                quote!(self.#method(#place, map))
            }
            Ty::Optional(_) => {
                let inner = part(0, quote!((*each)));
                quote!(#place.as_ref().map(|each| #inner))
            }
            Ty::Tuple(parts) => {
                let parts = (0..parts.len()).map(|index| {
                    let field = syn::Index::from(index);
                    part(index, quote!(#place.#field))
                });
                quote!((#(#parts),*))
            }
            Ty::Map(..) => {
                let (key, value) = (part(0, quote!((*key))), part(1, quote!((*value))));
                quote!(self.inference.map_entries(&#place, |key, value| (#key, #value)))
            }
            _ => {
                let (inner, ty) = (part(0, quote!((*each))), self.data.ty(ty));
                quote!(#place.iter().map(|each| #inner).collect::<#ty>())
            }
        }
    }

    fn mapped_fields(&self, constructor: Constructor) -> TokenStream {
        let (names, shape) =
            (&self.data.shape(constructor).fields, self.spec.schema.shape(constructor));
        let values = shape
            .fields
            .iter()
            .zip(names)
            .map(|(field, name)| self.mapped(&field.ty, quote!(fields.#name)));
        quote!({ #(#names: #values),* })
    }

    /// The optional `value`, with all that is known filled in.
    pub fn resolved_option(&self, ty: &Ty, value: TokenStream) -> TokenStream {
        if !self.spec.schema.can_hold_variable(ty) {
            return value;
        }
        let resolved = self.mapped(ty, quote!(value));
        quote!(#value.map(|value| {
            let map: &mut dyn FnMut(rt::Type) -> rt::Type = &mut |ty| self.resolved(ty);
            #resolved
        }))
    }

    /// The methods of `Infer` for a spec whose types do not all unify part by part.
    fn unification(&self) -> Option<TokenStream> {
        let by_clause = self.spec.unifier.map(|id| {
            let env = self.spec.functions[id].effects.env.then(|| quote!(let env = &self.outermost()?;));
            let outcome = self.outcome(id, &[quote!(a), quote!(b)]);
            quote!(fn unify_by_clause(&self, a: rt::Type, b: rt::Type) -> Result<bool, rt::Stop> { #env #outcome })
        });
        (!self.spec.unifies_positionally())
            .then(|| quote!(fn is_positional(&self) -> bool { false } #by_clause))
    }

    pub fn inference(&self) -> Option<TokenStream> {
        let schema = &self.spec.schema;
        schema.unknown?;
        let composite = (0..schema.types.len()).filter(|&case| {
            schema.types[case].fields.iter().any(|field| schema.can_hold_variable(&field.ty))
        });
        let arms = composite.map(|case| {
            let (name, fields) =
                (&self.data.types[case].name, self.mapped_fields(Constructor::Type(case)));
            quote!(TypeKind::#name(fields) => TypeKind::#name(types::#name #fields))
        });
        let records = (0..schema.records.len()).map(RecordId).filter(|&id| schema.can_hold_variable(&Ty::Record(id))).map(|id| {
            let (method, ty, names, fields) = (&self.members.mappers[id.0], self.data.ty(&Ty::Record(id)), &self.data.records[id.0], self.mapped_fields(Constructor::Record(id)));
            let name = &names.name;
            let interned = self.record(id, quote!(records::#name #fields));
            quote! {
                fn #method(&self, record: #ty, map: &mut dyn FnMut(rt::Type) -> rt::Type) -> #ty {
                    let fields = &self[record];
                    rt::grow_stack(|| #interned)
                }
            }
        });
        let rigid = schema.rigid.map(|case| {
            let name = &self.data.types[case].name;
            let binders = schema.types.iter().zip(&self.data.types).filter_map(|(shape, names)| {
                let (name, field) = (&names.name, &names.fields[shape.fields.iter().position(|field| field.binds)?]);
                Some(quote!(TypeKind::#name(fields) => fields.#field.iter().copied().collect(),))
            });
            quote! {
                fn rigid(&self, name: rt::Name, number: i64) -> rt::Type { self.intern(TypeKind::#name(types::#name { name, number })) }
                fn rigid_name(&self, ty: rt::Type) -> Option<rt::Name> { if let TypeKind::#name(fields) = self.kind(ty) { Some(fields.name) } else { None } }
                fn bound_by(&self, ty: rt::Type) -> rt::List<rt::Type> { match self.kind(ty) { #(#binders)* _ => rt::List::new() } }
            }
        });
        let (unification, mirrors_spec) = (self.unification(), crate::file::mirrors_spec());
        Some(quote! {
            #mirrors_spec
            impl<S: Syntax> rt::Infer for Checker<'_, S> {
                #[inline]
                fn inference(&self) -> &rt::Inference<Waiting> { &self.inference }
                fn map_parts(&self, ty: rt::Type, map: &mut dyn FnMut(rt::Type) -> rt::Type) -> rt::Type {
                    let kind = match self.kind(ty) { #(#arms,)* _ => return ty };
                    if kind == *self.kind(ty) { ty } else { self.intern(kind) }
                }
                #rigid
                #unification
            }

            #mirrors_spec
            impl<S: Syntax> Checker<'_, S> {
                /// A type with all that has been inferred filled in.
                pub fn resolved(&self, ty: rt::Type) -> rt::Type { rt::Infer::resolved(self, ty) }

                /// Types as one message would show them, with one name for each variable.
                pub fn show_together(&self, types: &[rt::Type]) -> Vec<String> {
                    self.state.messages.printer.forget_variable_names();
                    types.iter().map(|&ty| self.show_further(ty)).collect()
                }

                #(#records)*
            }
        })
    }
}
