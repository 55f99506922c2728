//! `Results`: what a check has found, owned, for later passes on any thread.
//!
//! What passes read at every node is copied out, and needs no lock. The operators on types run the
//! spec's rules, so the checker itself is kept for them, behind a lock and on a tree of its own.

use jiapi_spec::ir::*;
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::quote;

use super::api::Signature;
use crate::generator::Generator;
use crate::print::{doc, verbatim};

/// What a declaration of the spec adds to `Results`.
#[derive(Default)]
struct Additions {
    fields: TokenStream,
    values: TokenStream,
    methods: TokenStream,
    impls: TokenStream,
}

impl Generator<'_> {
    /// Whether `show` or a relation can look at a node, so that results need a copy of the tree.
    pub fn operators_read_nodes(&self) -> bool {
        let Spec { functions, operators, .. } = self.spec;
        let reached = reachable(functions, operators.iter().map(|&(_, id)| id));
        let reads = |expr: &Expr| {
            matches!(expr.ty, Ty::Node(_) | Ty::Place) || matches!(expr.kind, ExprKind::Rust(..))
        };
        functions
            .iter()
            .zip(reached)
            .any(|(each, reached)| reached && each.body.find(&reads).is_some())
    }

    fn results_of_attributes(&self, all: &mut Additions) {
        for (attribute, (field, method)) in
            self.spec.schema.attributes.iter().zip(&self.members.attributes)
        {
            let ty = self.data.ty(&attribute.ty);
            let value = self.resolved_option(&attribute.ty, quote!(self.#field.get(node)));
            let about = doc(&attribute.doc, &format!("The `{}` of a node.", attribute.name));
            all.fields.extend(quote!(#field: rt::Column<#ty>,));
            all.values.extend(quote!(#field: rt::Column::of(nodes, |node| #value),));
            all.methods.extend(quote! {
                #about
                pub fn #method(&self, node: K) -> Option<#ty> { self.#field.get(self.keys.id(node)?) }
            });
        }
    }

    fn results_of_records(&self, all: &mut Additions) {
        for (names, (table, method)) in self.data.records.iter().zip(&self.members.records) {
            let name = &names.name;
            all.fields.extend(quote!(#table: rt::Reader<records::#name>,));
            all.values.extend(quote!(#table: self.#table.reader(),));
            all.methods.extend(quote! {
                /// The handle of the record with these fields.
                pub fn #method(&self, record: records::#name) -> rt::Handle<records::#name> {
                    self.in_turn(|checker| checker.#method(record))
                }
            });
            all.impls.extend(quote! {
                impl<K> ::core::ops::Index<rt::Handle<records::#name>> for Results<K> {
                    type Output = records::#name;

                    #[inline]
                    fn index(&self, handle: rt::Handle<records::#name>) -> &records::#name { self.#table.get(handle) }
                }
            });
        }
    }

    fn results_of_rules(&self, all: &mut Additions) {
        for &(operator, _) in &self.spec.operators {
            let Signature { about, name, params, result } = Signature::of(operator);
            all.methods.extend(quote! {
                #about
                pub fn #name(&self #(, #params: rt::Type)*) -> #result { self.in_turn(|checker| checker.#name(#(#params),*)) }
            });
        }
        all.methods.extend(self.unknown().map(|_| quote! {
            /// Types as one message would show them, with one name for each variable.
            pub fn show_together(&self, types: &[rt::Type]) -> Vec<String> { self.in_turn(|checker| checker.show_together(types)) }
        }));
        all.methods.extend(self.spec.header.host.as_ref().map(|_| {
            quote! {
                /// Gives back the value that the spec's Rust has been using.
                pub fn into_host(self) -> HostOfTheRules { self.checker.into_inner().into_host() }
            }
        }));
    }

    /// The checker's methods that make its results.
    fn conversions(&self, values: &TokenStream, lent: &Ident) -> TokenStream {
        let [into, into_by, with_keys, count] =
            ["into results", "into results by", "into results with", "nodes met"]
                .map(|words| self.members.method(words));
        let tree = match self.operators_read_nodes() {
            false => quote!(let tree = Tree::new();),
            // Copying a node meets its children.
            true => quote! {
                let mut tree = Tree::new();
                while tree.node_count() < self.#count() {
                    let node = self.node(rt::NodeId::new(tree.node_count()));
                    tree.add_copy(self.tree, node, |child| self.id_of(child), |name| self.name_of(name));
                }
                tree.names = self.names.spellings();
            },
        };
        let parts = self.parts().into_iter().filter(|part| part != "names");
        let hook = self.no_test_hook();
        let host = self.spec.header.host.as_ref().map(|_| quote!(host: self.host,));
        let mirrors_spec = crate::file::mirrors_spec();
        quote! {
            #mirrors_spec
            impl<S: Syntax> Checker<'_, S> {
                /// Ends the check, and gives what it has found in a form that does not borrow the tree.
                pub fn #into(self) -> Results<S::Node> {
                    match S::dense_keys() {
                        Some(keys) => self.#with_keys(|_| keys),
                        None => self.#into_by(|node| node),
                    }
                }

                /// The same for a tree whose nodes are references. The results know each node by its `key`.
                ///
                /// # Panics
                /// If two nodes have the same key.
                pub fn #into_by<K: Copy + Eq + ::core::hash::Hash>(self, mut key: impl FnMut(S::Node) -> K) -> Results<K> {
                    self.#with_keys(|checker| rt::Keys::of(checker.#count(), |id| key(checker.node(id))))
                }

                fn #with_keys<K>(self, keys: impl FnOnce(&Self) -> rt::Keys<K>) -> Results<K> {
                    let diagnostics = self.diagnostics();
                    self.state.messages.discard();
                    #tree
                    let nodes = self.#count();
                    Results {
                        node_types: rt::Column::of(nodes, |node| self.type_of(self.node(node))),
                        #values
                        keys: keys(&self),
                        diagnostics,
                        names: self.names.reader(),
                        types: self.types.reader(),
                        tree,
                        checker: rt::Turns::new(self.#lent(&NO_TREE)),
                    }
                }

                fn #count(&self) -> usize {
                    self.tree.id_count().unwrap_or_else(|| self.numbering.count())
                }

                /// The checker on a ready tree that numbers its nodes in the same way.
                fn #lent(self, tree: &Tree) -> Checker<'_, Tree> {
                    Checker {
                        tree,
                        #host
                        numbering: rt::Numbering::default(),
                        names: self.names.into_owned(),
                        spread: None,
                        #hook
                        #(#parts: self.#parts),*
                    }
                }
            }
        }
    }

    /// A name for the host's type. Beside `Results`, a name in that type could mean something else.
    pub fn host_alias(&self) -> Option<TokenStream> {
        let host = verbatim(self.spec.header.host.as_ref()?);
        (!names_tree(host.clone())).then(|| quote!(type HostOfTheRules = #host;))
    }

    /// `Results`, unless the type of the host depends on the tree, and so cannot outlive it.
    pub fn results(&self) -> Option<TokenStream> {
        if self.spec.header.host.is_some() && self.host_alias().is_none() {
            return None;
        }
        let mut all = Additions::default();
        self.results_of_attributes(&mut all);
        self.results_of_records(&mut all);
        self.results_of_rules(&mut all);
        all.methods.extend(self.instance_access()[1].clone());
        let (Additions { fields, values, methods, impls }, lent) =
            (all, self.members.method("lent to"));
        let (conversions, structured) = (self.conversions(&values, &lent), self.structured());
        Some(quote! {
            /// What a check has found. It borrows nothing and is `Sync`, so a front end can return it
            /// and later passes can share it. `K` stands for a node.
            pub struct Results<K = rt::NodeId> {
                keys: rt::Keys<K>,
                diagnostics: Vec<rt::Diagnostic>,
                node_types: rt::Column<rt::Type>,
                names: rt::NameReader,
                types: rt::Reader<TypeKind>,
                #fields
                tree: Tree,
                checker: rt::Turns<Checker<'static>>,
            }

            static NO_TREE: ::std::sync::LazyLock<Tree> = ::std::sync::LazyLock::new(Tree::new);

            #conversions

            impl<K: Copy + Eq + ::core::hash::Hash> Results<K> {
                /// The type that checking gave a node.
                #[inline]
                pub fn type_of(&self, node: K) -> Option<rt::Type> { self.node_types.get(self.keys.id(node)?) }

                /// The node that a type, record or attribute refers to.
                pub fn node(&self, id: rt::NodeId) -> K { self.keys.key(id) }

                /// The structure of a type.
                #[inline]
                pub fn kind(&self, ty: rt::Type) -> &TypeKind { self.types.kind(#structured) }

                /// How an `id` is spelled.
                pub fn text(&self, name: rt::Name) -> &str { self.names.text(name) }

                /// The errors and warnings of the check, and then any fault that a call here has met.
                pub fn diagnostics(&self) -> Vec<rt::Diagnostic> {
                    [self.diagnostics.clone(), self.in_turn(|checker| checker.diagnostics())].concat()
                }

                /// Whether any of those is an error.
                pub fn has_errors(&self) -> bool { self.in_turn(|checker| checker.has_errors()) }

                /// The type with a structure.
                pub fn intern(&self, kind: TypeKind) -> rt::Type { self.in_turn(|checker| checker.intern(kind)) }

                /// The `id` that is spelled `text`.
                pub fn name(&self, text: &str) -> rt::Name { self.in_turn(|checker| checker.name(text)) }

                #methods

                fn in_turn<R>(&self, work: impl FnOnce(&Checker<'_>) -> R) -> R {
                    self.checker.take(|checker| {
                        let checker = checker.#lent(&self.tree);
                        let result = work(&checker);
                        (checker.#lent(&NO_TREE), result)
                    })
                }
            }

            impl<K> ::core::fmt::Debug for Results<K> {
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    f.debug_struct("Results").field("diagnostics", &self.diagnostics).finish_non_exhaustive()
                }
            }

            #impls
        })
    }
}

/// Whether a Rust type uses the checker's parameters, `'t` and `S`.
fn names_tree(ty: TokenStream) -> bool {
    ty.into_iter().any(|token| match token {
        TokenTree::Ident(name) => name == "t" || name == "S",
        TokenTree::Group(group) => names_tree(group.stream()),
        _ => false,
    })
}
