//! The checker's methods for reading a tree through `Syntax`.

use jiapi_spec::ir::*;
use proc_macro2::TokenStream;
use quote::quote;

use crate::generator::Generator;
use crate::names::ShapeNames;
use crate::tree::is_node_list;

impl Generator<'_> {
    /// What the checker makes of a field that the tree holds as `stored`. A list of nodes stays as
    /// it is, to be walked in place.
    pub fn loaded(&self, ty: &Ty, stored: TokenStream) -> TokenStream {
        let inner = ty.parts().first().map(|part| self.loaded(part, quote!(each)));
        match ty {
            _ if is_node_list(ty) => stored,
            _ if !ty.is_trees_own() => crate::rules::owned(ty, stored),
            Ty::Node(_) => quote!(self.id_of(#stored)),
            Ty::Id => quote!(self.name_of(#stored)),
            Ty::String => quote!(self.text_of(#stored)),
            Ty::Optional(_) => quote!(#stored.map(|each| #inner)),
            _ => quote!(rt::List::from_iter(#stored.iter().map(|&each| #inner))),
        }
    }

    /// The checker's methods for reading the tree.
    pub fn tree_access(&self) -> TokenStream {
        let always = crate::print::always_inline();
        let kinds = self.data.kinds_with_fields().map(|(kind, shape, names @ ShapeNames { name, .. })| {
            let (access, lender) = (&self.members.node_views[kind], &self.data.lenders[kind]);
            let fields = self.data.node_struct(shape, names, quote!(S));
            let getters = shape.fields.iter().zip(&names.fields).zip(&self.members.getters[kind]).map(|((field, name), getter)| {
                let ty = if is_node_list(&field.ty) { quote!(S::List) } else { self.data.ty(&field.ty) };
                let loaded = self.loaded(&field.ty, quote!(self.#access(node).#name));
                quote! { #always fn #getter(&self, node: rt::NodeId) -> #ty { #loaded } }
            });
            let problem = format!("the tree has another kind of node where the spec needs `{}`", shape.name);
            let reading = self.notice("fields", quote!(node));
            quote! {
                #always
                fn #access(&self, node: rt::NodeId) -> rt::Held<'t, #fields> {
                    #reading
                    if let Some(fields) = self.tree.#lender(self.node(node)) {
                        return rt::Held::Lent(fields);
                    }
                    let View::#name(fields) = self.tree.view(self.node(node)) else { panic!(#problem) };
                    rt::Held::Made(fields)
                }
                #(#getters)*
            }
        });
        let read_ahead = &self.members.read_ahead;
        quote! {
            #always
            fn id_of(&self, node: S::Node) -> rt::NodeId {
                if self.tree.id_count().is_some() { rt::NodeId::new(self.tree.node_id(node)) } else { self.numbering.id(node) }
            }

            #always
            fn kind_of(&self, node: rt::NodeId) -> Kind { self.tree.kind(self.node(node)) }

            #always
            fn name_of(&self, name: S::Name) -> rt::Name {
                match (self.tree.interned(name), self.tree.name_id(name)) {
                    (Some(name), _) => name,
                    (None, Some(id)) => self.names.of_id(id, || self.tree.text(name)),
                    (None, None) => self.names.of_text(self.tree.text(name)),
                }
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
                let name = name.into().map(|name| (self.name_of(name), self.tree.live_mark(name).or_else(|| self.tree.name_span(name))));
                rt::Place { node, name: Some(name.unwrap_or_else(|| (self.name(""), None))) }
            }

            #[inline]
            fn #read_ahead(&self, rounds: &[rt::NodeId], index: usize) {
                let Some((all, nodes)) = self.tree.id_count().zip(rt::nodes_of_round(rounds, index)) else { return };
                self.state.types.read_ahead(nodes.clone());
                match self.tree.as_ready_tree() {
                    Some(tree) => tree.read_ahead(nodes),
                    None => rt::touch_nodes(nodes, all, |node| self.kind_of(node) as usize),
                }
            }

            #(#kinds)*
        }
    }
}
