//! The Rust types of the spec's values: its types, their order, its records and its enums.

use jiapi_spec::ir::*;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use crate::names::{DataNames, ShapeNames};
use crate::tidy::doc;

pub fn is_copy(ty: &Ty) -> bool {
    !matches!(ty, Ty::List(_) | Ty::Set(_) | Ty::Map(..) | Ty::String | Ty::Code)
        && ty.parts().into_iter().all(is_copy)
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
        let has_node =
            shape.fields.iter().any(|field| matches!(field.ty, Ty::Node(_))).then(|| {
                quote!(
                    const HAS_NODE: bool = true;
                )
            });
        let open: Vec<_> = shape
            .fields
            .iter()
            .zip(fields)
            .filter(|(field, _)| self.schema.can_hold_variable(&field.ty))
            .map(|(_, name)| name)
            .collect();
        let has_variable = (!open.is_empty()).then(|| quote! { fn has_variable(&self) -> bool { #(rt::Value::has_variable(&self.#open))||* } });
        quote! {
            #about
            #[derive(Clone, Debug, PartialEq, Eq, Hash)]
            pub struct #name { #(#docs pub #fields: #tys),* }

            impl rt::Value for #name { #has_node #has_error #has_variable }
        }
    }

    pub fn field_doc(&self, field: &Field) -> TokenStream {
        doc(&field.doc, &format!("`{}: {}`", field.name, self.schema.annotation(&field.ty)))
    }

    pub fn types(&self) -> TokenStream {
        let shapes = || self.schema.types.iter().zip(&self.types);
        let about = |shape: &Shape| doc(&shape.doc, &format!("`{}`", shape.name));
        let constants = shapes()
            .zip(&self.constants)
            .filter_map(|((shape, _), constant)| Some((about(shape), constant.as_ref()?)));
        let constants = constants.enumerate().map(|(number, (about, constant))| {
            let number = Literal::usize_unsuffixed(number);
            let value = if constant == "ERROR" {
                quote!(rt::Type::ERROR)
            } else {
                quote!(rt::constant_type(#number))
            };
            quote! { #about pub const #constant: rt::Type = #value; }
        });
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
        let order = self.order();
        quote! {
            /// The types without fields, and the fields of the others.
            pub mod types {
                use super::rt;
                #(#constants)*
                #(#structs)*
            }

            /// The structure of a type.
            #[derive(Clone, Debug, PartialEq, Eq, Hash)]
            pub enum TypeKind { #(#variants),* }

            #[allow(clippy::match_single_binding)]
            impl rt::Value for TypeKind {
                fn has_error(&self) -> bool {
                    match self {
                        TypeKind::Error => true,
                        #(TypeKind::#composite(fields) => fields.has_error(),)*
                        _ => false,
                    }
                }
                #has_variable
            }

            #order
        }
    }

    fn order(&self) -> TokenStream {
        let order = &self.schema.order;
        let count = order.less.len();
        let less = order.less.iter().map(|row| {
            let word =
                |bits: &[bool]| bits.iter().rfold(0, |word, &bit| word << 1 | u64::from(bit));
            let words = row.chunks(64).map(|bits| {
                syn::LitInt::new(&format!("{:#b}", word(bits)), proc_macro2::Span::call_site())
            });
            quote!([#(#words),*])
        });
        let table = |bound: fn(&Order, usize, usize) -> Option<usize>| {
            let rows = (0..count).map(|a| {
                let row = (0..count).map(|b| {
                    Literal::usize_unsuffixed(bound(order, a, b).map_or(0, |bound| bound + 1))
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
            pub fn name(self) -> &'static str {
                match self { #(Self::#variants => #spellings),* }
            }
        }
    }
}
