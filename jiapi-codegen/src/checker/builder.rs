//! The `Builder` of a bottom-up checker: a tree that is checked as it grows.

use jiapi_spec::ir::Ty;
use proc_macro2::TokenStream;
use quote::quote;

use crate::generator::Generator;
use crate::names::ShapeNames;
use crate::tree::is_node_list;

impl Generator<'_> {
    pub fn builder(&self) -> TokenStream {
        let parts: Vec<_> = self.parts().into_iter().filter(|part| part != "names").collect();
        let replacements = self.data.kinds_with_fields().map(|(_, shape, ShapeNames { name, fields, .. })| {
            let steps = shape.fields.iter().zip(fields).filter_map(|(field, name)| match field.ty.required() {
                ty if is_node_list(ty) => Some(quote! {
                    let items: Vec<_> = self.tree.lists.get(fields.#name).to_vec();
                    if items.contains(&old) { fields.#name = self.tree.list(items.into_iter().map(swap)); }
                }),
                Ty::Node(_) if field.ty.is_optional() => Some(quote!(fields.#name = fields.#name.map(swap);)),
                Ty::Node(_) => Some(quote!(fields.#name = swap(fields.#name);)),
                _ => None,
            });
            quote!(View::#name(fields) => { #(#steps)* })
        });
        let admits = Some(&self.members.admits).filter(|_| self.is_vetted());
        let admits = admits.map(|admits| quote!(checker.#admits(node) &&));
        let mirrors_spec = crate::file::mirrors_spec();
        quote! {
            /// A tree that grows, with what checking has found about its nodes.
            #[derive(Default)]
            pub struct Builder { tree: Tree, results: Option<Checker<'static>>, parents: rt::Parents }

            impl ::core::fmt::Debug for Builder {
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    f.debug_struct("Builder").field("tree", &self.tree).finish_non_exhaustive()
                }
            }

            #mirrors_spec
            impl Builder {
                /// Goes on from a tree.
                pub fn new(tree: Tree) -> Self { Builder { tree, ..Builder::default() } }

                /// The tree.
                pub fn tree(&self) -> &Tree { &self.tree }

                /// The tree, to add names, lists, and nodes that are checked only later.
                pub fn tree_mut(&mut self) -> &mut Tree { &mut self.tree }

                /// Lets checking use so many threads.
                pub fn with_threads(mut self, threads: usize) -> Self {
                    self.with_checker(|checker| checker.state.threads.allow(threads));
                    self
                }

                /// Adds a node, unless no context could make it well typed.
                ///
                /// # Errors
                /// The messages that say why.
                pub fn add(&mut self, span: rt::Span, node: impl Into<View<Tree>>) -> Result<rt::NodeId, Vec<rt::Diagnostic>> {
                    let node = self.tree.add(span, node);
                    self.with_checker(|checker| if #admits rt::is_possible(checker, node) { Ok(node) } else { Err(checker.diagnostics()) })
                }

                /// The root of a tree like that of `root`, with `new` for `old`, if `old` is in it. Only the
                /// nodes above `old` are made anew, so only they are checked again.
                pub fn replace(&mut self, root: rt::NodeId, old: rt::NodeId, new: rt::NodeId) -> Option<rt::NodeId> {
                    self.parents.update(self.tree.node_count(), |node| children(&self.tree, node));
                    let path = self.parents.path(old, root)?;
                    Some(path.windows(2).fold(new, |new, pair| {
                        let (old, mut view) = (pair[0], self.tree.view(pair[1]));
                        let swap = |child| if child == old { new } else { child };
                        match &mut view { #(#replacements)* _ => {} }
                        self.tree.add(self.tree.span(pair[1]), view)
                    }))
                }

                /// Lends out the checker, which remembers the nodes that it has checked.
                pub fn with_checker<R>(&mut self, work: impl FnOnce(&Checker<'_>) -> R) -> R {
                    static NO_TREE: ::std::sync::LazyLock<Tree> = ::std::sync::LazyLock::new(Tree::new);
                    let checker = self.results.take().unwrap_or_else(|| Checker::new(&NO_TREE)).moved_to(&self.tree);
                    let (result, names) = (work(&checker), checker.names.added());
                    self.results = Some(checker.moved_to(&NO_TREE));
                    // The checker numbers its own names after the tree's, so the tree must get them next.
                    names.iter().for_each(|text| _ = self.tree.names.intern(text));
                    result
                }
            }

            impl Checker<'_, Tree> {
                fn moved_to(self, tree: &Tree) -> Checker<'_, Tree> {
                    self.fragments.expect(tree.node_count());
                    let names = rt::Names::new(Some(&tree.names), &LITERAL_IDS);
                    Checker { tree, names, numbering: self.numbering, spread: Some(rt::spread), #(#parts: self.#parts),* }
                }
            }
        }
    }
}
