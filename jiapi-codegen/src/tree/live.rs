//! The tree of an incremental check, which copies the nodes of any other, and changes its own in place.

use jiapi_spec::ir::Ty;
use proc_macro2::TokenStream;
use quote::quote;

use super::arena::Columns;
use super::is_node_list;
use crate::names::{DataNames, ShapeNames};

impl DataNames<'_> {
    pub fn live_tree(&self) -> TokenStream {
        let Columns { columns, tys, adds, views, in_place } = self.columns_of(&quote!(LiveTree));
        let (always, copying) = (crate::print::always_inline(), self.live_copying());
        let ahead = self.reading_ahead(&quote!(self.store.lists()), &columns);
        let read_each = self.reading_each(&columns);
        let arrays = proc_macro2::Literal::usize_unsuffixed(columns.len() + 1);
        quote! {
            /// The tree of a whole program, as an `Incremental` keeps it.
            #[derive(Clone)]
            pub struct LiveTree {
                pub(super) slots: Vec<(Kind, u32)>,
                marks: rt::Marks<#arrays>,
                store: rt::live::Store,
                #(pub(super) #columns: Vec<#tys>),*
            }

            impl ::core::fmt::Debug for LiveTree {
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    f.debug_struct("LiveTree").finish_non_exhaustive()
                }
            }

            impl Default for LiveTree {
                #[inline]
                fn default() -> Self {
                    LiveTree { slots: Vec::new(), marks: rt::Marks::default(), store: rt::live::Store::new(&LITERAL_IDS), #(#columns: Vec::new()),* }
                }
            }

            impl LiveTree {
                /// Adds a node: a struct of [`nodes`], or a [`View`].
                #[inline]
                pub fn add(&mut self, span: rt::Span, node: impl Into<View<LiveTree>>) -> rt::NodeId {
                    let slot = match node.into() { #(#adds),* };
                    self.slots.push(slot);
                    if self.marks.is_due(self.slots.len()) { self.mark(); }
                    self.store.add(span)
                }

                /// Makes the value of a field that holds several nodes.
                #[inline]
                pub fn list(&mut self, nodes: impl IntoIterator<Item = rt::NodeId>) -> rt::NodeList { self.store.list(nodes) }

                /// Makes the value of an `id` or `string` field.
                #[inline]
                pub fn name(&mut self, span: rt::Span, text: &str) -> jiapi_runtime::LiveName { self.store.name(Some(span), text) }

                #always
                fn slot(&self, node: rt::NodeId) -> (Kind, u32) { *rt::entry(&self.slots, node.index()) }

                #ahead
            }

            #[doc(hidden)]
            impl rt::live::Ahead for LiveTree {
                #[inline]
                fn read_range(&self, nodes: ::core::ops::Range<usize>) { self.read_ahead(nodes); }

                #[inline]
                fn read_each(&self, nodes: &[rt::NodeId]) { #read_each }
            }

            impl Syntax for LiveTree {
                type Node = rt::NodeId;
                type List = rt::NodeList;
                type Name = jiapi_runtime::LiveName;

                const IS_LIVE_TREE: bool = true;

                #[inline(always)]
                fn view(&self, node: rt::NodeId) -> View<LiveTree> {
                    let (kind, slot) = self.slot(node);
                    match kind { #(#views),* }
                }

                #[inline]
                fn items(&self, list: rt::NodeList) -> impl Iterator<Item = rt::NodeId> { self.store.items(list).iter().copied() }
                #[inline]
                fn item(&self, list: rt::NodeList, index: usize) -> Option<rt::NodeId> { self.store.items(list).get(index).copied() }
                #[inline]
                fn len(&self, list: rt::NodeList) -> usize { self.store.items(list).len() }
                #[inline]
                fn text(&self, name: Self::Name) -> &str { self.store.text(name) }
                #[inline]
                fn span(&self, node: rt::NodeId) -> rt::Span { self.store.span(node) }
                #[inline]
                fn name_span(&self, name: Self::Name) -> Option<rt::Span> { self.store.unmarked(name.mark()) }
                #[inline]
                fn kind(&self, node: rt::NodeId) -> Kind { self.slot(node).0 }
                #[inline]
                fn id_count(&self) -> Option<usize> { Some(self.slots.len()) }
                #[inline]
                fn node_id(&self, node: rt::NodeId) -> usize { node.index() }
                #[inline]
                fn node_with_id(&self, id: usize) -> rt::NodeId { rt::NodeId::new(id) }
                #[inline(always)]
                fn interned(&self, name: Self::Name) -> Option<rt::Name> { Some(self.store.read(name)) }
                #[inline]
                fn spellings(&self) -> Option<&rt::Spellings> { Some(self.store.spellings()) }
                #[inline(always)]
                fn live_store(&self) -> Option<&rt::live::Store> { Some(&self.store) }
                #[inline(always)]
                fn live_mark(&self, name: Self::Name) -> Option<rt::Span> { Some(name.mark()) }
                #[inline]
                fn live_ahead(&self) -> Option<&dyn rt::live::Ahead> { Some(self) }
                #(#in_place)*
            }

            #[doc(hidden)]
            impl rt::live::Live for LiveTree {
                #[inline]
                fn store(&self) -> &rt::live::Store { &self.store }
                #[inline]
                fn store_mut(&mut self) -> &mut rt::live::Store { &mut self.store }
                #[inline]
                fn kind_name(&self, node: rt::NodeId) -> &'static str { self.slot(node).0.name() }
                #[inline]
                fn redirect(&mut self, node: rt::NodeId, other: rt::NodeId) { self.slots[node.index()] = self.slot(other); }
            }

            #copying
        }
    }

    fn live_copying(&self) -> TokenStream {
        let descriptions =
            self.kinds_with_fields().map(|(_, shape, ShapeNames { name, fields })| {
                let steps = shape
                    .fields
                    .iter()
                    .zip(fields)
                    .map(|(field, name)| described(&field.ty, quote!(fields.#name)));
                quote!(View::#name(fields) => { #(#steps)* })
            });
        let copies = self.kinds().map(|(_, shape, ShapeNames { name, fields })| {
            let values = shape.fields.iter().zip(fields).map(|(field, name)| put(&field.ty, quote!(fields.#name)));
            match fields.is_empty() {
                true => quote!(View::#name => View::#name),
                false => quote!(View::#name(fields) => View::#name(nodes::#name { #(#fields: #values),* })),
            }
        });
        let (slots, columns) =
            self.appended_columns(|name| quote!(self.store.appended_name(&appended, #name)));
        let mirrors_spec = crate::file::mirrors_spec();
        quote! {
            #[doc(hidden)]
            #mirrors_spec
            impl<S: Syntax> rt::live::Takes<S> for LiveTree {
                type Node = S::Node;

                fn describe<'t>(tree: &'t S, node: S::Node, flat: &mut rt::live::Flat<'t, S::Node>) {
                    match tree.view(node) { #(#descriptions)* _ => {} }
                    flat.end(tree.kind(node) as u32, tree.span(node));
                }

                fn put(&mut self, tree: &S, node: S::Node, parts: &mut rt::live::Parts) -> rt::NodeId {
                    let view: View<LiveTree> = match tree.view(node) { #(#copies),* };
                    self.add(tree.span(node), view)
                }

                fn take_all(&mut self, tree: &S, nodes: &[S::Node]) -> Option<Vec<rt::NodeId>> {
                    let other = tree.as_ready_tree()?;
                    let lengths = self.lengths();
                    let appended = self.store.append(&other.spans, &other.lists, &other.names)?;
                    #slots
                    self.marks.append(&other.marks, lengths, self.slots.len());
                    #columns
                    Some(nodes.iter().map(|&node| appended.node(rt::NodeId::new(tree.node_id(node)))).collect())
                }
            }
        }
    }
}

/// The statements that tell `flat` of a field.
fn described(ty: &Ty, stored: TokenStream) -> TokenStream {
    let inner = ty.parts().first().map(|part| described(part, quote!(each)));
    match ty {
        _ if is_node_list(ty) => quote!(flat.list(tree.items(#stored));),
        _ if !ty.is_trees_own() => quote!(flat.plain(&#stored);),
        Ty::Node(_) => quote!(flat.child(#stored);),
        Ty::Id | Ty::String => {
            quote!(flat.name(tree.text(#stored), tree.name_span(#stored), tree.live_mark(#stored));)
        }
        _ => quote!(flat.count(#stored.iter().len()); for &each in #stored.iter() { #inner }),
    }
}

/// The same field in the live tree, made of `parts`.
fn put(ty: &Ty, stored: TokenStream) -> TokenStream {
    let inner = ty.parts().first().map(|part| put(part, quote!(each)));
    match ty {
        _ if is_node_list(ty) => quote!(parts.list(&mut self.store, tree.len(#stored))),
        _ if !ty.is_trees_own() => stored,
        Ty::Node(_) => quote!(parts.child()),
        Ty::Id | Ty::String => quote!(parts.name()),
        Ty::Optional(_) => quote!(#stored.map(|each| #inner)),
        _ => quote!(#stored.iter().map(|&each| #inner).collect()),
    }
}
