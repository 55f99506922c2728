//! The Rust types of the spec's values: its types, their order, its records and its enums.

use jiapi_spec::ir::*;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use crate::names::{DataNames, ShapeNames};
use crate::print::doc;

/// A row of a table of bits.
pub fn binary(word: u64) -> syn::LitInt {
    let digits = format!("{word:b}");
    let groups: Vec<_> = digits.as_bytes().rchunks(4).rev().map(String::from_utf8_lossy).collect();
    syn::LitInt::new(&format!("0b{}", groups.join("_")), proc_macro2::Span::call_site())
}

/// `Option`, as it must be written in a module that declares these structs.
pub fn option_beside(structs: &[ShapeNames]) -> TokenStream {
    if structs.iter().any(|names| names.name == "Option") {
        quote!(::core::option::Option)
    } else {
        quote!(Option)
    }
}

impl DataNames<'_> {
    pub fn ty(&self, ty: &Ty) -> TokenStream {
        self.ty_in(ty, &quote!(), &quote!(Option))
    }

    /// `ty` in a module from which `root` leads to the checker's.
    pub fn ty_in(&self, ty: &Ty, root: &TokenStream, option: &TokenStream) -> TokenStream {
        let parts = ty.parts().into_iter().map(|part| self.ty_in(part, root, option));
        match ty {
            Ty::Type(_) => quote!(rt::Type),
            Ty::Node(_) => quote!(rt::NodeId),
            Ty::Record(id) => {
                let name = &self.records[id.0].name;
                quote!(rt::Handle<#root records::#name>)
            }
            Ty::Enum(id) => {
                let name = &self.enums[id.0].0;
                quote!(#root enums::#name)
            }
            Ty::Id => quote!(rt::Name),
            Ty::Int => quote!(i64),
            Ty::Big => quote!(rt::BigInt),
            Ty::Attempt(value) => {
                let value = self.ty_in(value, root, option);
                quote!(rt::Attempt<#value>)
            }
            Ty::Real => quote!(rt::Real),
            Ty::Bool => quote!(bool),
            Ty::String | Ty::Code => quote!(rt::Text),
            Ty::List(_) => quote!(rt::List<#(#parts),*>),
            Ty::Set(_) => quote!(rt::Set<#(#parts),*>),
            Ty::Map(..) => quote!(rt::Map<#(#parts),*>),
            Ty::Tuple(_) => quote!((#(#parts),*)),
            Ty::Optional(_) => quote!(#option<#(#parts),*>),
            Ty::Place => quote!(rt::Place),
            Ty::Unit | Ty::Never | Ty::Nothing => quote!(()),
            Ty::Unknown => unreachable!("a spec with a mistake reaches no back end"),
        }
    }

    fn value_struct(
        &self,
        shape: &Shape,
        names: &ShapeNames,
        siblings: &[ShapeNames],
    ) -> TokenStream {
        let (name, fields, about) = (
            &names.name,
            &names.fields,
            doc(&shape.doc, &format!("The fields of `{}`.", shape.name)),
        );
        let docs = shape.fields.iter().map(|field| self.field_doc(field));
        let tys = shape
            .fields
            .iter()
            .map(|field| self.ty_in(&field.ty, &quote!(super::), &option_beside(siblings)));
        let fallible = shape
            .fields
            .iter()
            .zip(fields)
            .filter(|(field, _)| self.schema.can_hold_error(&field.ty));
        let fallible: Vec<_> = fallible.map(|(_, name)| name).collect();
        let has_error = (!fallible.is_empty()).then(|| quote! { fn has_error(&self) -> bool { #(rt::Value::has_error(&self.#fallible))||* } });
        let node =
            shape.fields.iter().zip(fields).find(|(field, _)| matches!(field.ty, Ty::Node(_)));
        let node = node.map(|(_, field)| {
            quote!(const NODE: ::core::option::Option<fn(&Self) -> rt::NodeId> = ::core::option::Option::Some(|fields| fields.#field);)
        });
        let open: Vec<_> = shape
            .fields
            .iter()
            .zip(fields)
            .filter(|(field, _)| self.schema.can_hold_variable(&field.ty))
            .map(|(_, name)| name)
            .collect();
        let has_variable = (!open.is_empty()).then(|| quote! { fn has_variable(&self) -> bool { #(rt::Value::has_variable(&self.#open))||* } });
        // `Debug` shows what equality ignores.
        let is_alike = shape.can_be_unlike().then(|| quote! { fn is_alike(&self, other: &Self) -> bool { ::std::format!("{self:?}") == ::std::format!("{other:?}") } });
        let feed = shape.can_be_unlike().then(|| quote! { fn feed(&self, print: &mut rt::Fingerprint) { #(rt::Value::feed(&self.#fields, print);)* } });
        quote! {
            #about
            #[derive(Clone, Debug, PartialEq, Eq, Hash)]
            pub struct #name { #(#docs pub #fields: #tys),* }

            impl rt::Value for #name { #node #is_alike #feed #has_error #has_variable }
        }
    }

    pub fn field_doc(&self, field: &Field) -> TokenStream {
        doc(&field.doc, &format!("`{}: {}`", field.name, self.schema.annotation(&field.ty)))
    }

    /// A constant for each type without fields.
    pub fn type_constants(&self) -> TokenStream {
        let constant = |(case, shape): (usize, &Shape)| {
            let (about, name) =
                (doc(&shape.doc, &format!("`{}`", shape.name)), self.constants[case].as_ref()?);
            let value = match Literal::usize_unsuffixed(self.number(case)) {
                _ if case == Schema::ERROR => quote!(rt::Type::ERROR),
                number => quote!(rt::constant_type(#number)),
            };
            Some(quote! { #about pub const #name: rt::Type = #value; })
        };
        self.schema.types.iter().enumerate().filter_map(constant).collect()
    }

    pub fn types(&self) -> TokenStream {
        let shapes = || self.schema.types.iter().zip(&self.types);
        let about = |shape: &Shape| doc(&shape.doc, &format!("`{}`", shape.name));
        let constants = self.type_constants();
        let with_fields = || shapes().filter(|(shape, _)| !shape.fields.is_empty());
        let structs =
            with_fields().map(|(shape, names)| self.value_struct(shape, names, &self.types));
        let variants = shapes().map(|(shape, ShapeNames { name, .. })| {
            let (about, fields) =
                (about(shape), (!shape.fields.is_empty()).then(|| quote!((types::#name))));
            quote!(#about #name #fields)
        });
        let composite: Vec<_> = with_fields().map(|(_, names)| &names.name).collect();
        let has_variable = self.schema.unknown.map(|_| quote! {
            fn has_variable(&self) -> bool { match self { #(TypeKind::#composite(fields) => fields.has_variable(),)* _ => false } }
        });
        let varying: Vec<_> = shapes()
            .filter(|(shape, _)| shape.can_be_unlike())
            .map(|(_, names)| &names.name)
            .collect();
        let is_alike = (!varying.is_empty()).then(|| quote! {
            fn is_alike(&self, other: &Self) -> bool { match (self, other) { #((TypeKind::#varying(a), TypeKind::#varying(b)) => a.is_alike(b),)* _ => true } }
        });
        let hashes = shapes().enumerate().map(|(case, (shape, ShapeNames { name, .. }))| {
            let case = case as u32;
            match shape.fields.is_empty() {
                true => quote!(TypeKind::#name => state.write_u32(#case)),
                false => quote!(TypeKind::#name(fields) => ::core::hash::Hash::hash(&(#case, fields), state)),
            }
        });
        let order = self.order();
        quote! {
            /// The types without fields, and the fields of the others.
            pub mod types {
                use super::rt;
                #constants
                #(#structs)*
            }

            /// The structure of a type.
            #[derive(Clone, Debug, PartialEq, Eq)]
            pub enum TypeKind { #(#variants),* }

            impl ::core::hash::Hash for TypeKind {
                fn hash<H: ::core::hash::Hasher>(&self, state: &mut H) {
                    match self { #(#hashes,)* }
                }
            }

            #[allow(clippy::match_single_binding)]
            impl rt::Value for TypeKind {
                fn has_error(&self) -> bool {
                    match self {
                        TypeKind::Error => true,
                        #(TypeKind::#composite(fields) => fields.has_error(),)*
                        _ => false,
                    }
                }
                #is_alike
                #has_variable
            }

            #order
        }
    }

    fn order(&self) -> TokenStream {
        let order = &self.schema.order;
        let count = self.shared.map_or(self.schema, |shared| shared.schema).order.less.len();
        // Each atomic type's position in the order, by its number.
        let atomics: Vec<_> =
            self.numbered[1..=count].iter().map(|case| Some((*case)? - 1)).collect();
        let less = atomics.iter().map(|&a| {
            let is_less = |&b: &Option<usize>| a.zip(b).is_some_and(|(a, b)| order.less[a][b]);
            let words = atomics.chunks(64).map(|bits| {
                let word = bits.iter().rfold(0, |word, b| word << 1 | u64::from(is_less(b)));
                binary(word)
            });
            quote!([#(#words),*])
        });
        let table = |bound: fn(&Order, usize, usize) -> Option<usize>| {
            let rows = atomics.iter().map(|&a| {
                let row = atomics.iter().map(|&b| {
                    let bound = a.zip(b).and_then(|(a, b)| bound(order, a, b));
                    Literal::usize_unsuffixed(bound.map_or(0, |bound| self.number(bound + 1)))
                });
                quote!([#(#row),*])
            });
            quote!([#(#rows),*])
        };
        let (lub, glb) = (table(Order::lub), table(Order::glb));
        let (words, count) =
            (Literal::usize_unsuffixed(count.div_ceil(64)), Literal::usize_unsuffixed(count));
        quote! {
            /// The order of the atomic types.
            static ORDER: rt::Lattice<#count, #words> = rt::Lattice { less: [#(#less),*], lub: #lub, glb: #glb };
        }
    }

    pub fn records(&self) -> Option<TokenStream> {
        let records = self.schema.records.iter().zip(&self.records);
        let structs =
            records.map(|(record, names)| self.value_struct(&record.shape, names, &self.records));
        (!self.records.is_empty()).then(|| {
            quote! {
                /// The fields of records and of named groups.
                pub mod records { use super::rt; #(#structs)* }
            }
        })
    }

    pub fn enums(&self) -> Option<TokenStream> {
        let enums = self.schema.enums.iter().zip(&self.enums).map(|(each, (name, variants))| {
            if self.shared.is_some_and(|shared| shared.enum_like(each).is_some()) {
                return quote!(pub use super::super::super::enums::#name;);
            }
            let plain = plain_enum(
                name,
                &doc(&each.doc, &format!("`enum {}`", each.name)),
                &each.variants,
                variants,
            );
            quote! { #plain impl rt::Value for #name {} }
        });
        (!self.enums.is_empty()).then(|| {
            quote! {
                /// The enums of the syntax.
                pub mod enums { use super::rt; #(#enums)* }
            }
        })
    }
}

/// An enum without fields, which knows what the spec calls each variant.
pub fn plain_enum(
    name: &syn::Ident,
    about: &TokenStream,
    shapes: &[Shape],
    variants: &[syn::Ident],
) -> TokenStream {
    let docs = shapes.iter().map(|shape| doc(&shape.doc, &format!("`{}`", shape.name)));
    let spellings = shapes.iter().map(|shape| &shape.name);
    quote! {
        #about
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum #name { #(#docs #variants),* }

        impl #name {
            /// What the spec calls this.
            #[must_use]
            pub fn name(self) -> &'static str {
                match self { #(Self::#variants => #spellings),* }
            }
        }
    }
}
