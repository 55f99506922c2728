//! The `Syntax` trait, through which the checker reads any tree.

use jiapi_spec::ir::*;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use crate::names::{DataNames, ShapeNames};
use crate::print::doc;
use crate::values::{option_beside, plain_enum};

pub fn is_node_list(ty: &Ty) -> bool {
    matches!(ty, Ty::List(element) if matches!(**element, Ty::Node(_)))
}

impl DataNames<'_> {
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
        let (parameter, always) = (self.tree_parameter(), crate::print::always_inline());
        let structs = self.kinds_with_fields().map(|(_, shape, ShapeNames { name, fields, .. })| {
            let (about, tree) = (about(shape), is_generic(shape).then(|| quote!(<#parameter: super::Syntax + ?::core::marker::Sized>)));
            let (docs, tys) = (shape.fields.iter().map(|field| self.field_doc(field)), shape.fields.iter().map(|field| self.stored(&field.ty)));
            quote! { #about #[derive(Clone, Debug)] pub struct #name #tree { #(#docs pub #fields: #tys),* } }
        });
        let views = self.kinds().map(|(_, shape, names)| {
            let (about, name, fields) =
                (about(shape), &names.name, self.node_struct(shape, names, quote!(S)));
            if shape.fields.is_empty() {
                quote!(#about #name)
            } else {
                quote!(#about #name(#fields))
            }
        });
        let unused = (!self.schema.nodes.iter().any(is_generic))
            .then(|| quote!(#[doc(hidden)] _Unused(::core::marker::PhantomData<S>, ::core::convert::Infallible)));
        let never = unused.as_ref().map(|_| quote!(View::_Unused(_, never) => match never {}));
        let conversions = self.kinds_with_fields().map(|(_, shape, names)| {
            let (name, fields) = (&names.name, self.node_struct(shape, names, quote!(S)));
            quote! { impl<S: Syntax + ?Sized> From<#fields> for View<S> { fn from(fields: #fields) -> Self { View::#name(fields) } } }
        });
        let variants: Vec<_> = self.nodes.iter().map(|names| names.name.clone()).collect();
        let kind = plain_enum(
            &format_ident!("Kind"),
            &doc("", "The kinds of node."),
            &self.schema.nodes,
            &variants,
        );
        let patterns = self.kinds().map(|(_, shape, ShapeNames { name, .. })| {
            if shape.fields.is_empty() { quote!(View::#name) } else { quote!(View::#name(_)) }
        });
        let shown = self.kinds().map(|(_, shape, ShapeNames { name, .. })| {
            let spelling = name.to_string();
            if shape.fields.is_empty() {
                quote!(View::#name => f.write_str(#spelling))
            } else {
                quote!(View::#name(ref fields) => fields.fmt(f))
            }
        });
        let in_place = self.kinds_with_fields().map(|(kind, shape, names)| {
            let (access, fields) = (&self.lenders[kind], self.node_struct(shape, names, quote!(Self)));
            quote!(#[doc(hidden)] #[inline] fn #access(&self, _node: Self::Node) -> Option<&#fields> { None })
        });
        quote! {
            /// The fields of each kind of node, as a tree `S` holds them.
            pub mod nodes { use super::rt; #(#structs)* }

            #kind

            /// A node of a tree `S`, with its fields.
            #[derive(Clone)]
            pub enum View<S: Syntax + ?Sized> { #(#views,)* #unused }

            impl<S: Syntax + ::core::fmt::Debug> ::core::fmt::Debug for View<S>
            where S::Node: ::core::fmt::Debug, S::List: ::core::fmt::Debug, S::Name: ::core::fmt::Debug {
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    match *self { #(#shown,)* #never }
                }
            }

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
                #always
                fn kind(&self, node: Self::Node) -> Kind {
                    match self.view(node) { #(#patterns => Kind::#variants),* }
                }

                /// For a tree that numbers its nodes from 0, without gaps, how many they are. It must then
                /// have [`node_id`](Self::node_id) and [`node_with_id`](Self::node_with_id) too.
                #[inline]
                fn id_count(&self) -> Option<usize> { None }

                /// The number of a node.
                fn node_id(&self, _node: Self::Node) -> usize {
                    unimplemented!("a `Syntax` that has `id_count` needs `node_id`")
                }

                /// The node with a number.
                fn node_with_id(&self, _id: usize) -> Self::Node {
                    unimplemented!("a `Syntax` that has `id_count` needs `node_with_id`")
                }

                /// For a tree that interns its names, a small number that only names of this spelling have.
                #[inline]
                fn name_id(&self, _name: Self::Name) -> Option<usize> { None }

                /// The handle of a name, in a tree that interns them as the checker would.
                #[doc(hidden)]
                fn interned(&self, _name: Self::Name) -> Option<rt::Name> { None }

                /// The names that the checker starts with.
                #[doc(hidden)]
                fn spellings(&self) -> Option<&rt::Spellings> { None }

                /// The ready tree, if this is that.
                #[doc(hidden)]
                fn as_ready_tree(&self) -> Option<&Tree> { None }

                /// Whether this is the tree of an incremental check.
                #[doc(hidden)]
                const IS_LIVE_TREE: bool = false;

                /// What such a tree has besides its nodes.
                #[doc(hidden)]
                #[inline(always)]
                fn live_store(&self) -> Option<&rt::live::Store> { None }

                /// What stands there for the span of a name.
                #[doc(hidden)]
                #[inline(always)]
                fn live_mark(&self, _name: Self::Name) -> Option<rt::Span> { None }

                /// That tree, to be read ahead.
                #[doc(hidden)]
                #[inline]
                fn live_ahead(&self) -> Option<&dyn rt::live::Ahead> { None }

                /// The way between nodes and their numbers, if that needs no tree.
                #[doc(hidden)]
                #[must_use]
                fn dense_keys() -> Option<rt::Keys<Self::Node>> { None }
                #(#in_place)*
            }
        }
    }
}

fn is_generic(shape: &Shape) -> bool {
    shape.fields.iter().any(|field| field.ty.is_trees_own())
}
