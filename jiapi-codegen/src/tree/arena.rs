//! The ready tree: an arena with one array for each kind of node.

use proc_macro2::TokenStream;
use quote::quote;

use crate::names::{Case, DataNames, Namer};

impl DataNames<'_> {
    pub fn arena(&self) -> TokenStream {
        let mut namer = Namer::without("slots spans lists names");
        let (mut columns, mut tys, mut adds, mut views) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let mut in_place = Vec::new();
        for (kind, shape, names) in self.kinds() {
            let name = &names.name;
            if shape.fields.is_empty() {
                adds.push(quote!(View::#name => (Kind::#name, 0)));
                views.push(quote!(Kind::#name => View::#name));
                continue;
            }
            let column = namer.name(Case::Snake, &format!("{} nodes", shape.name));
            adds.push(
                quote!(View::#name(fields) => (Kind::#name, rt::append(&mut self.#column, fields))),
            );
            views.push(quote!(Kind::#name => View::#name(self.#column[slot as usize].clone())));
            let (access, fields) =
                (&self.lenders[kind], self.node_struct(shape, names, quote!(Tree)));
            in_place.push(quote! {
                #[inline]
                fn #access(&self, node: rt::NodeId) -> Option<&#fields> { Some(&self.#column[self.slots[node.index()].1 as usize]) }
            });
            tys.push(fields);
            columns.push(column);
        }
        quote! {
            /// A ready tree, for a parser that has none of its own. Add children before their parent.
            #[derive(Clone)]
            pub struct Tree {
                slots: Vec<(Kind, u32)>,
                spans: Vec<rt::Span>,
                lists: rt::NodeLists,
                names: rt::Spellings,
                #(#columns: Vec<#tys>),*
            }

            impl Default for Tree {
                fn default() -> Self { Self::new() }
            }

            impl Tree {
                /// An empty tree.
                pub fn new() -> Self {
                    Tree {
                        slots: Vec::new(),
                        spans: Vec::new(),
                        lists: rt::NodeLists::default(),
                        names: rt::Spellings::with(LITERAL_IDS),
                        #(#columns: Vec::new()),*
                    }
                }

                /// Adds a node: a struct of [`nodes`], or a [`View`].
                // Where the kind is known, only its arm is left.
                #[cfg_attr(not(debug_assertions), inline(always))]
                pub fn add(&mut self, span: rt::Span, node: impl Into<View<Tree>>) -> rt::NodeId {
                    let slot = match node.into() { #(#adds),* };
                    self.slots.push(slot);
                    self.spans.push(span);
                    rt::NodeId::new(self.slots.len() - 1)
                }

                /// Makes the value of a field that holds several nodes.
                pub fn list(&mut self, nodes: impl IntoIterator<Item = rt::NodeId>) -> rt::NodeList {
                    self.lists.add(nodes)
                }

                /// Makes the value of an `id` or `string` field.
                pub fn name(&mut self, span: rt::Span, text: &str) -> rt::Ident {
                    rt::Ident { name: self.names.intern(text), span }
                }

                /// How many nodes have been added.
                pub fn node_count(&self) -> usize { self.slots.len() }
            }

            impl Syntax for Tree {
                type Node = rt::NodeId;
                type List = rt::NodeList;
                type Name = rt::Ident;

                #[inline(always)]
                fn view(&self, node: rt::NodeId) -> View<Tree> {
                    let (kind, slot) = self.slots[node.index()];
                    match kind { #(#views),* }
                }

                #[inline]
                fn items(&self, list: rt::NodeList) -> impl Iterator<Item = rt::NodeId> { self.lists.get(list).iter().copied() }

                #[inline]
                fn item(&self, list: rt::NodeList, index: usize) -> Option<rt::NodeId> { self.lists.get(list).get(index).copied() }

                fn text(&self, name: rt::Ident) -> &str { self.names.text(name.name) }

                fn span(&self, node: rt::NodeId) -> rt::Span { self.spans[node.index()] }

                fn name_span(&self, name: rt::Ident) -> Option<rt::Span> { Some(name.span) }

                #[inline]
                fn len(&self, list: rt::NodeList) -> usize { self.lists.get(list).len() }

                #[inline]
                fn kind(&self, node: rt::NodeId) -> Kind { self.slots[node.index()].0 }

                #[inline]
                fn number(&self, node: rt::NodeId) -> Option<rt::NodeId> { Some(node) }

                #[inline]
                fn numbered(&self, id: rt::NodeId) -> Option<rt::NodeId> { Some(id) }

                #[inline]
                fn interned(&self, name: rt::Ident) -> Option<rt::Name> { Some(name.name) }

                fn contents(&self) -> Option<(&rt::Spellings, usize)> { Some((&self.names, self.slots.len())) }
                #(#in_place)*
            }
        }
    }
}
