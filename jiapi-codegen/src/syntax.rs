//! The `Syntax` trait, through which the checker reads any tree, and the checker's use of it.

use jiapi_spec::ir::*;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use crate::names::{Names, ShapeNames};
use crate::tidy::doc;
use crate::values::{option_beside, plain_enum};

/// Whether a field of this annotation holds something of the tree's own.
fn is_borrowed(ty: &Ty) -> bool {
    matches!(ty, Ty::Node(_) | Ty::Id | Ty::String) || ty.parts().into_iter().any(is_borrowed)
}

pub fn is_node_list(ty: &Ty) -> bool {
    matches!(ty, Ty::List(element) if matches!(**element, Ty::Node(_)))
}

impl Names<'_> {
    /// Each kind of node, with its names.
    pub fn kinds(&self) -> impl Iterator<Item = (&Shape, &ShapeNames)> {
        self.spec.schema.nodes.iter().zip(&self.nodes)
    }

    pub fn kinds_with_fields(&self) -> impl Iterator<Item = (&Shape, &ShapeNames)> {
        self.kinds().filter(|(shape, _)| !shape.fields.is_empty())
    }

    /// The struct of a node's fields in a tree of type `tree`.
    pub fn node_struct(&self, shape: &Shape, names: &ShapeNames, tree: TokenStream) -> TokenStream {
        let (name, tree) = (&names.name, is_generic(shape).then(|| quote!(<#tree>)));
        quote!(nodes::#name #tree)
    }

    /// What the module of the nodes calls the tree: `S`, unless a node is called so.
    fn tree_parameter(&self) -> TokenStream {
        if self.nodes.iter().any(|names| names.name == "S") { quote!(S_) } else { quote!(S) }
    }

    fn stored(&self, ty: &Ty) -> TokenStream {
        let tree = self.tree_parameter();
        let option = option_beside(&self.nodes);
        let parts = ty.parts().into_iter().map(|part| self.stored(part));
        match ty {
            _ if is_node_list(ty) => quote!(#tree::List),
            Ty::Node(_) => quote!(#tree::Node),
            Ty::Id | Ty::String => quote!(#tree::Name),
            Ty::Optional(_) => quote!(#option<#(#parts)*>),
            Ty::List(_) => quote!(rt::List<#(#parts)*>),
            _ => self.ty_in(ty, &quote!(super::), &option),
        }
    }

    pub fn syntax(&self) -> TokenStream {
        let about = |shape: &Shape| doc(&shape.doc, &format!("`{}`", shape.name));
        let parameter = self.tree_parameter();
        let structs = self.kinds_with_fields().map(|(shape, ShapeNames { name, fields, .. })| {
            let (about, tree) = (about(shape), is_generic(shape).then(|| quote!(<#parameter: super::Syntax + ?::core::marker::Sized>)));
            let (docs, tys) = (shape.fields.iter().map(|field| self.field_doc(field)), shape.fields.iter().map(|field| self.stored(&field.ty)));
            quote! { #about #[derive(Clone)] pub struct #name #tree { #(#docs pub #fields: #tys),* } }
        });
        let views = self.kinds().map(|(shape, names)| {
            let (about, name, fields) =
                (about(shape), &names.name, self.node_struct(shape, names, quote!(S)));
            if shape.fields.is_empty() {
                quote!(#about #name)
            } else {
                quote!(#about #name(#fields))
            }
        });
        let unused = (!self.spec.schema.nodes.iter().any(is_generic))
            .then(|| quote!(#[doc(hidden)] _Unused(::core::marker::PhantomData<S>, ::core::convert::Infallible)));
        let conversions = self.kinds_with_fields().map(|(shape, names)| {
            let (name, fields) = (&names.name, self.node_struct(shape, names, quote!(S)));
            quote! { impl<S: Syntax + ?Sized> From<#fields> for View<S> { fn from(fields: #fields) -> Self { View::#name(fields) } } }
        });
        let variants: Vec<_> = self.nodes.iter().map(|names| names.name.clone()).collect();
        let kind = plain_enum(
            &format_ident!("Kind"),
            &doc("", "The kinds of node."),
            &self.spec.schema.nodes,
            &variants,
        );
        let patterns = self.kinds().map(|(shape, ShapeNames { name, .. })| {
            if shape.fields.is_empty() { quote!(View::#name) } else { quote!(View::#name(_)) }
        });
        let in_place = self.kinds_with_fields().map(|(shape, names)| {
            let (access, fields) = (&names.access, self.node_struct(shape, names, quote!(Self)));
            quote!(#[doc(hidden)] #[inline] fn #access(&self, _node: Self::Node) -> Option<&#fields> { None })
        });
        quote! {
            /// The fields of each kind of node, as a tree `S` holds them.
            pub mod nodes { use super::rt; #(#structs)* }

            #kind

            /// A node of a tree `S`, with its fields.
            #[derive(Clone)]
            pub enum View<S: Syntax + ?Sized> { #(#views,)* #unused }

            #(#conversions)*

            /// A syntax tree that the checker can walk in place.
            pub trait Syntax {
                /// Stands for one node: an index, or a reference that compares by address.
                type Node: Copy + Eq + ::core::hash::Hash;
                /// Stands for a list of nodes.
                type List: Copy;
                /// Stands for an `id` or a `string`.
                type Name: Copy;

                /// A node's kind and fields.
                fn view(&self, node: Self::Node) -> View<Self>;

                /// The nodes of a list, in order.
                fn items(&self, list: Self::List) -> impl Iterator<Item = Self::Node>;

                /// How a name is spelled.
                fn text(&self, name: Self::Name) -> &str;

                /// Where a node is in the source.
                fn span(&self, node: Self::Node) -> rt::Span;

                /// Where a name is in the source. Without it, messages point at the name's node.
                fn name_span(&self, _name: Self::Name) -> Option<rt::Span> { None }

                /// The node at `index` of a list, for a tree that finds it without walking there.
                fn item(&self, list: Self::List, index: usize) -> Option<Self::Node> {
                    self.items(list).nth(index)
                }

                /// The length of a list. It is counted unless `items` gives an exact `size_hint`.
                fn len(&self, list: Self::List) -> usize {
                    let items = self.items(list);
                    match items.size_hint() {
                        (least, Some(most)) if least == most => least,
                        _ => items.count(),
                    }
                }

                /// A node's kind, for a tree that knows it without a view.
                fn kind(&self, node: Self::Node) -> Kind {
                    match self.view(node) { #(#patterns => Kind::#variants),* }
                }

                /// The number of a node, in a tree that numbers them as the checker would.
                #[doc(hidden)]
                fn number(&self, _node: Self::Node) -> Option<rt::NodeId> { None }

                #[doc(hidden)]
                fn numbered(&self, _id: rt::NodeId) -> Option<Self::Node> { None }

                /// The handle of a name, in a tree that interns them as the checker would.
                #[doc(hidden)]
                fn interned(&self, _name: Self::Name) -> Option<rt::Name> { None }

                /// The names and the number of nodes that the checker starts with.
                #[doc(hidden)]
                fn contents(&self) -> Option<(&rt::Spellings, usize)> { None }
                #(#in_place)*
            }
        }
    }

    /// What the checker makes of a field that the tree holds as `stored`. A list of nodes stays as
    /// it is, to be walked in place.
    fn loaded(&self, ty: &Ty, stored: TokenStream) -> TokenStream {
        let inner = ty.parts().first().map(|part| self.loaded(part, quote!(each)));
        match ty {
            _ if is_node_list(ty) || !is_borrowed(ty) => stored,
            Ty::Node(_) => quote!(self.id_of(#stored)),
            Ty::Id => quote!(self.name_of(#stored)),
            Ty::String => quote!(self.text_of(#stored)),
            Ty::Optional(_) => quote!(#stored.map(|each| #inner)),
            _ => quote!(#stored.iter().map(|&each| #inner).collect()),
        }
    }

    /// The checker's methods for reading the tree.
    pub fn tree_access(&self) -> TokenStream {
        let kinds = self.kinds_with_fields().map(|(shape, names @ ShapeNames { name, access, .. })| {
            let fields = self.node_struct(shape, names, quote!(S));
            let getters = shape.fields.iter().zip(&names.fields).zip(&names.getters).map(|((field, name), getter)| {
                let ty = if is_node_list(&field.ty) { quote!(S::List) } else { self.ty(&field.ty) };
                let clone = (matches!(field.ty, Ty::List(_)) && !is_node_list(&field.ty)).then(|| quote!(.clone()));
                let stored = quote!(fields.#name #clone);
                let loaded = self.loaded(&field.ty, quote!(self.#access(node, |fields| #stored)));
                quote! { #[inline] fn #getter(&self, node: rt::NodeId) -> #ty { #loaded } }
            });
            let problem = format!("the tree has another kind of node where the spec needs `{}`", shape.name);
            quote! {
                #[inline]
                fn #access<R>(&self, node: rt::NodeId, read: impl FnOnce(&#fields) -> R) -> R {
                    if let Some(fields) = self.tree.#access(self.node(node)) {
                        return read(fields);
                    }
                    let View::#name(fields) = self.tree.view(self.node(node)) else { panic!(#problem) };
                    read(&fields)
                }
                #(#getters)*
            }
        });
        quote! {
            #[inline]
            fn id_of(&self, node: S::Node) -> rt::NodeId {
                self.tree.number(node).unwrap_or_else(|| self.numbering.id(node))
            }

            #[inline]
            fn kind_of(&self, node: rt::NodeId) -> Kind { self.tree.kind(self.node(node)) }

            #[inline]
            fn name_of(&self, name: S::Name) -> rt::Name {
                self.tree.interned(name).unwrap_or_else(|| self.names.intern(self.tree.text(name)))
            }

            fn text_of(&self, name: S::Name) -> rt::Text { self.names.text(self.name_of(name)).clone() }

            #[inline]
            fn items<'a>(&'a self, list: S::List) -> impl Iterator<Item = rt::NodeId> + use<'a, 't, S> {
                self.tree.items(list).map(move |node| self.id_of(node))
            }

            fn item_at(&self, list: S::List, index: i64) -> Result<rt::NodeId, rt::Fault> {
                let node = usize::try_from(index).ok().and_then(|index| self.tree.item(list, index));
                node.map(|node| self.id_of(node)).ok_or_else(|| rt::Fault::OutOfRange { index, size: self.tree.len(list) })
            }

            fn place_of_name(&self, node: rt::NodeId, name: impl Into<Option<S::Name>>) -> rt::Place {
                rt::Place { node, name: name.into().and_then(|name| self.tree.name_span(name)) }
            }

            #(#kinds)*
        }
    }
}

fn is_generic(shape: &Shape) -> bool {
    shape.fields.iter().any(|field| is_borrowed(&field.ty))
}
