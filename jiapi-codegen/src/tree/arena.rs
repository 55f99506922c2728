//! The ready tree: an arena with one array for each kind of node.

use proc_macro2::TokenStream;
use quote::quote;

use crate::names::{DataNames, ShapeNames};
use crate::tree::is_node_list;
use jiapi_spec::ir::Ty;

/// The parts of a tree that keeps an array for each kind of node with fields.
#[derive(Default)]
pub(super) struct Columns {
    pub columns: Vec<syn::Ident>,
    pub tys: Vec<TokenStream>,
    /// The arms that store a view, and those that give one.
    pub adds: Vec<TokenStream>,
    pub views: Vec<TokenStream>,
    /// The methods that lend fields.
    pub in_place: Vec<TokenStream>,
}

impl DataNames<'_> {
    pub(super) fn columns_of(&self, tree: &TokenStream) -> Columns {
        let Columns { mut columns, mut tys, mut adds, mut views, mut in_place } =
            Columns::default();
        let always = crate::print::always_inline();
        for (kind, shape, names) in self.kinds() {
            let name = &names.name;
            let Some(column) = self.columns[kind].clone() else {
                adds.push(quote!(View::#name => (Kind::#name, 0)));
                views.push(quote!(Kind::#name => View::#name));
                continue;
            };
            adds.push(
                quote!(View::#name(fields) => (Kind::#name, rt::append(&mut self.#column, fields))),
            );
            views.push(
                quote!(Kind::#name => View::#name(rt::entry(&self.#column, slot as usize).clone())),
            );
            let (access, fields) =
                (&self.lenders[kind], self.node_struct(shape, names, tree.clone()));
            in_place.push(quote! {
                #always
                fn #access(&self, node: rt::NodeId) -> Option<&#fields> { Some(rt::entry(&self.#column, self.slot(node).1 as usize)) }
            });
            tys.push(fields);
            columns.push(column);
        }
        Columns { columns, tys, adds, views, in_place }
    }

    pub fn arena(&self) -> TokenStream {
        let Columns { columns, tys, adds, views, in_place } = self.columns_of(&quote!(Tree));
        let always = crate::print::always_inline();
        let (appending, reading_ahead) =
            (self.appending(), self.reading_ahead(&quote!(self.lists), &columns));
        let arrays = proc_macro2::Literal::usize_unsuffixed(columns.len() + 1);
        quote! {
            /// A ready tree, for a parser that has none of its own. Add children before their parent.
            #[derive(Clone)]
            pub struct Tree {
                slots: Vec<(Kind, u32)>,
                marks: rt::Marks<#arrays>,
                spans: rt::Spans,
                lists: rt::NodeLists,
                names: rt::Spellings,
                #(#columns: Vec<#tys>),*
            }

            impl ::core::fmt::Debug for Tree {
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    let nodes = (0..self.node_count()).map(|index| (index, self.view(rt::NodeId::new(index))));
                    f.debug_map().entries(nodes).finish()
                }
            }

            impl Default for Tree {
                fn default() -> Self { Self::new() }
            }

            impl Tree {
                /// An empty tree.
                #[must_use]
                pub fn new() -> Self {
                    Tree {
                        slots: Vec::new(),
                        marks: rt::Marks::default(),
                        spans: rt::Spans::default(),
                        lists: rt::NodeLists::default(),
                        names: rt::Spellings::with(&LITERAL_IDS),
                        #(#columns: Vec::new()),*
                    }
                }

                /// An empty tree with room for about so many nodes.
                #[must_use]
                pub fn with_capacity(nodes: usize) -> Self {
                    let mut tree = Self::new();
                    tree.slots.reserve(nodes);
                    tree.spans.reserve(nodes);
                    tree.lists.reserve(nodes / 2);
                    tree
                }

                /// Adds a node: a struct of [`nodes`], or a [`View`].
                // Where the kind is known, only its arm is left.
                #always
                pub fn add(&mut self, span: rt::Span, node: impl Into<View<Tree>>) -> rt::NodeId {
                    let slot = match node.into() { #(#adds),* };
                    let id = rt::NodeId::new(self.slots.len());
                    self.slots.push(slot);
                    self.spans.push(span);
                    if self.marks.is_due(id.index() + 1) { self.mark(); }
                    id
                }

                /// Makes the value of a field that holds several nodes.
                #[inline]
                pub fn list(&mut self, nodes: impl IntoIterator<Item = rt::NodeId>) -> rt::NodeList {
                    self.lists.add(nodes)
                }

                /// Makes the value of an `id` or `string` field.
                #[inline]
                pub fn name(&mut self, span: rt::Span, text: &str) -> rt::Ident {
                    rt::Ident { name: self.names.intern(text), span }
                }

                /// How many nodes have been added.
                #[must_use]
                pub fn node_count(&self) -> usize { self.slots.len() }

                #always
                fn slot(&self, node: rt::NodeId) -> (Kind, u32) { *rt::entry(&self.slots, node.index()) }

                #appending
                #reading_ahead
            }

            impl Syntax for Tree {
                type Node = rt::NodeId;
                type List = rt::NodeList;
                type Name = rt::Ident;

                #[inline(always)]
                fn view(&self, node: rt::NodeId) -> View<Tree> {
                    let (kind, slot) = self.slot(node);
                    match kind { #(#views),* }
                }

                #[inline]
                fn items(&self, list: rt::NodeList) -> impl Iterator<Item = rt::NodeId> { self.lists.get(list).iter().copied() }

                #[inline]
                fn item(&self, list: rt::NodeList, index: usize) -> Option<rt::NodeId> { self.lists.get(list).get(index).copied() }

                fn text(&self, name: rt::Ident) -> &str { self.names.text(name.name) }

                fn span(&self, node: rt::NodeId) -> rt::Span { self.spans.get(node) }

                fn name_span(&self, name: rt::Ident) -> Option<rt::Span> { Some(name.span) }

                #[inline]
                fn len(&self, list: rt::NodeList) -> usize { self.lists.get(list).len() }

                #[inline]
                fn kind(&self, node: rt::NodeId) -> Kind { self.slot(node).0 }

                #[inline]
                fn id_count(&self) -> Option<usize> { Some(self.slots.len()) }

                #[inline]
                fn node_id(&self, node: rt::NodeId) -> usize { node.index() }

                #[inline]
                fn node_with_id(&self, id: usize) -> rt::NodeId { rt::NodeId::new(id) }

                #[inline]
                fn interned(&self, name: rt::Ident) -> Option<rt::Name> { Some(name.name) }

                fn spellings(&self) -> Option<&rt::Spellings> { Some(&self.names) }

                fn as_ready_tree(&self) -> Option<&Tree> { Some(self) }

                fn dense_keys() -> Option<rt::Keys<rt::NodeId>> { Some(rt::Keys::Dense(|node| node, |id| id)) }
                #(#in_place)*
            }
        }
    }

    /// The ready tree's method that copies a node of any other.
    pub fn copying(&self) -> TokenStream {
        let arms = self.kinds().map(|(_, shape, ShapeNames { name, fields })| {
            let values = shape
                .fields
                .iter()
                .zip(fields)
                .map(|(field, name)| copied(&field.ty, quote!(fields.#name)));
            if fields.is_empty() {
                quote!(View::#name => View::#name)
            } else {
                quote!(View::#name(fields) => View::#name(nodes::#name { #(#fields: #values),* }))
            }
        });
        let mirrors_spec = crate::file::mirrors_spec();
        quote! {
            #mirrors_spec
            impl Tree {
                /// Adds a node like `node` of `tree`, with the numbers of its children and names.
                fn add_copy<S: Syntax>(
                    &mut self,
                    tree: &S,
                    node: S::Node,
                    id_of: impl Fn(S::Node) -> rt::NodeId,
                    name_of: impl Fn(S::Name) -> rt::Name,
                ) {
                    let span = tree.span(node);
                    let ident = |name| rt::Ident { name: name_of(name), span: tree.name_span(name).unwrap_or(span) };
                    let view: View<Tree> = match tree.view(node) { #(#arms),* };
                    self.add(span, view);
                }
            }
        }
    }
}

/// A field that another tree holds as `stored`, as the ready tree holds it.
fn copied(ty: &Ty, stored: TokenStream) -> TokenStream {
    let inner = ty.parts().first().map(|part| copied(part, quote!(each)));
    match ty {
        _ if is_node_list(ty) => quote!(self.list(tree.items(#stored).map(&id_of))),
        _ if !ty.is_trees_own() => stored,
        Ty::Node(_) => quote!(id_of(#stored)),
        Ty::Id | Ty::String => quote!(ident(#stored)),
        Ty::Optional(_) => quote!(#stored.map(|each| #inner)),
        _ => quote!(#stored.iter().map(|&each| #inner).collect()),
    }
}
