//! The `Checker`: its state, and the methods that every one has.

mod api;
pub mod bottom_up;
mod builder;
mod control;
mod dispatch;
mod harness;
mod incremental;
mod inference;
mod reading;
mod results;
pub mod selection;
mod tables;
mod vetting;
mod visiting;
pub mod watching;

use jiapi_spec::ir::*;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use crate::generator::Generator;
use crate::names::ShapeNames;
use crate::print::{doc, verbatim};

impl Generator<'_> {
    /// The fields that hold the spec's own tables, with their types.
    fn tables(&self) -> Vec<(syn::Ident, TokenStream)> {
        let schema = &self.spec.schema;
        let records = self.data.records.iter().zip(&self.members.records).map(
            |(ShapeNames { name, .. }, (access, _))| (access, quote!(rt::Interner<records::#name>)),
        );
        let namespaces = schema.namespaces.iter().zip(&self.members.namespaces).map(
            |(namespace, (field, _))| {
                let (value, key) = (
                    self.data.ty(&namespace.value),
                    namespace.key.as_ref().map(|key| self.data.ty(&key.ty)),
                );
                (
                    field,
                    key.map_or(
                        quote!(rt::Namespace<#value>),
                        |key| quote!(rt::Overloads<#key, #value>),
                    ),
                )
            },
        );
        let attributes = schema.attributes.iter().zip(&self.members.attributes).map(
            |(attribute, (field, _))| {
                let ty = self.data.ty(&attribute.ty);
                (field, quote!(rt::Attribute<#ty>))
            },
        );
        let constants = self
            .spec
            .functions
            .iter()
            .zip(&self.members.functions)
            .filter(|(function, _)| function.is_cached())
            .map(|(function, (field, _))| {
                let ty = self.data.ty(&function.result);
                (field, quote!(::core::cell::OnceCell<#ty>))
            });
        let own = records
            .chain(namespaces)
            .chain(attributes)
            .chain(constants)
            .map(|(field, ty)| (field.clone(), ty));
        let inference =
            schema.unknown.map(|_| (format_ident!("inference"), quote!(rt::Inference<Waiting>)));
        let vetting = self.is_vetted().then(|| (format_ident!("vetting"), quote!(rt::Vetting)));
        own.chain(inference)
            .chain(vetting)
            .chain(self.control_tables())
            .chain(self.spec.roots.iter().flat_map(|_| self.bottom_up_tables()))
            .collect()
    }

    /// The fields that hold the state of a check.
    pub fn parts(&self) -> Vec<syn::Ident> {
        let common = ["names", "types", "state", "scopes"].map(|part| format_ident!("{part}"));
        common.into_iter().chain(self.tables().into_iter().map(|(field, _)| field)).collect()
    }

    /// The bodies of `check` and `type_of`.
    fn check_and_type_of(&self) -> [TokenStream; 2] {
        let finish = self.finish().into_iter();
        let visit = quote! {
            let _scope = self.scopes.enter_outermost();
            _ = self.visit(&self.outermost().ok()?, self.id_of(node));
            #(#finish;)*
        };
        let node = self.hook("reading_type", quote!(), quote!(self.id_of(node)));
        let found = quote!(self.state.types.get(#node));
        match (&self.spec.roots, self.spec.schema.unknown) {
            (Some(_), _) => [
                quote!(rt::check(self, self.id_of(node))),
                quote!(rt::type_in_context(self, self.id_of(node))),
            ],
            (_, Some(_)) => {
                [quote!(#visit self.type_of(node)), quote!(#found.map(|ty| self.resolved(ty)))]
            }
            _ => [quote!(#visit self.type_of(node)), found],
        }
    }

    /// The type whose structure `ty` has.
    fn structured(&self) -> TokenStream {
        let unknown = self.unknown();
        unknown.map_or(
            quote!(ty),
            |unknown| quote!(if ty.is_variable() { types::#unknown } else { ty }),
        )
    }

    pub fn checker(&self) -> TokenStream {
        let resume = quote!(Option<fn(&Self, Waiting, bool) -> Result<(), rt::Stop>>);
        let resume = self.no_test_hook().map(|_| (format_ident!("_resume_in_test"), resume));
        let (fields, tys): (Vec<_>, Vec<_>) = self.tables().into_iter().chain(resume).unzip();
        let firsts = fields.iter().map(|field| {
            match self.members.records.iter().any(|(table, _)| table == field) {
                true => quote!(rt::Interner::for_tree(nodes)),
                false => quote!(Default::default()),
            }
        });
        let cases = self.data.types.iter().zip(&self.data.constants).zip(0u32..);
        let handles = cases.map(|((ShapeNames { name, .. }, constant), case)| match constant {
            Some(constant) => quote!(TypeKind::#name => types::#constant),
            None => {
                let interned =
                    self.interned(Constructor::Type(case as usize), quote!(fields), |fields| {
                        quote! {
                            self.types.intern_case(#case, #fields, TypeKind::#name, |kind, fields| {
                                matches!(kind, TypeKind::#name(own) if own == fields)
                            })
                        }
                    });
                quote!(TypeKind::#name(fields) => #interned)
            }
        });
        let always = crate::print::always_inline();
        let host: Vec<_> = self.spec.header.host.iter().map(|host| verbatim(host)).collect();
        let host_field = (!host.is_empty()).then(|| quote!(host: host.into(),));
        let has_gaps = self.data.numbered.contains(&None);
        let constants = self.data.numbered.iter().map(|case| {
            match case.map(|case| &self.data.types[case].name) {
                Some(name) if has_gaps => quote!(Some(TypeKind::#name)),
                Some(name) => quote!(TypeKind::#name),
                None => quote!(None),
            }
        });
        let plain = self
            .data
            .numbered
            .iter()
            .map(|case| &self.data.types[case.unwrap_or(Schema::ERROR)].name);
        let (count, type_views) = (self.data.numbered.len(), self.type_views());
        let contexts = &self.members.contexts;
        let context_docs = self.spec.schema.contexts.iter().map(|context| doc(&context.doc, ""));
        let context_tys = self.spec.schema.contexts.iter().map(|context| self.data.ty(&context.ty));
        let (operators, state, threads) = (self.operators(), self.state_access(), self.threads());
        let [check, type_of] = self.check_and_type_of();
        let (vet, [instances, _]) = (self.vet(quote!(None)), self.instance_access());
        let structured = self.structured();
        // Bottom-up, the types of nodes are in their summaries, and a context may not be known.
        let (slots, env) = match self.spec.roots {
            None => (
                quote!(nodes),
                quote!(#[derive(Clone, Debug)] struct Env { #(#context_docs #contexts: #context_tys),* }),
            ),
            Some(_) => (
                quote!(0),
                quote!(#[doc(hidden)] #[derive(Clone, Debug, Default)] pub struct Env { #(#context_docs #contexts: Option<#context_tys>),* }),
            ),
        };
        let expect = self.spec.roots.as_ref().map(|_| quote!(checker.fragments.expect(nodes);));
        let records = self.data.records.iter().zip(&self.members.records).map(|(ShapeNames { name, .. }, (access, _))| quote! {
            impl<S: Syntax> ::core::ops::Index<rt::Handle<records::#name>> for Checker<'_, S> {
                type Output = records::#name;

                #[inline]
                fn index(&self, handle: rt::Handle<records::#name>) -> &records::#name { self.#access.get(handle) }
            }
        });
        quote! {
            /// What is passed down the tree.
            #env

            /// Checks one tree, and keeps what it has found.
            pub struct Checker<'t, S: Syntax = Tree> {
                tree: &'t S,
                #(host: ::core::cell::RefCell<#host>,)*
                numbering: rt::Numbering<S::Node>,
                names: rt::Names<'t>,
                spread: Option<rt::Spread<Self>>,
                types: rt::Interner<TypeKind>,
                state: rt::CheckState,
                scopes: rt::Scopes,
                #(#fields: #tys),*
            }

            impl<'t, S: Syntax> Checker<'t, S> {
                /// A checker that has not yet looked at `tree`.
                #[allow(clippy::let_and_return)]
                pub fn new(tree: &'t S #(, host: #host)*) -> Self {
                    let nodes = tree.id_count().unwrap_or(0);
                    let checker = Checker {
                        tree,
                        #host_field
                        numbering: rt::Numbering::default(),
                        names: rt::Names::new(tree.spellings(), &LITERAL_IDS),
                        spread: None,
                        types: rt::Interner::for_tree(nodes).with([#(#constants),*]),
                        state: rt::CheckState::new(#slots),
                        scopes: rt::Scopes::default(),
                        #(#fields: #firsts),*
                    };
                    #expect
                    checker
                }

                /// Checks a node in the outermost scope, and gives its type if it has one.
                pub fn check(&self, node: S::Node) -> Option<rt::Type> {
                    #vet
                    #check
                }

                /// The errors and warnings so far, by file and position.
                pub fn diagnostics(&self) -> Vec<rt::Diagnostic> {
                    let span_of = |node| self.tree.span(self.node(node));
                    match self.tree.live_store() {
                        Some(store) => self.state.messages.marked_diagnostics(span_of, |mark| store.unmarked(mark)),
                        None => self.state.messages.diagnostics(span_of),
                    }
                }

                /// Whether any error has been reported.
                pub fn has_errors(&self) -> bool { self.state.messages.failed() }

                /// The type that checking gave a node.
                pub fn type_of(&self, node: S::Node) -> Option<rt::Type> { #type_of }

                /// The structure of a type.
                #[inline]
                pub fn kind(&self, ty: rt::Type) -> &TypeKind {
                    static PLAIN: [TypeKind; #count] = [#(TypeKind::#plain),*];
                    PLAIN.get(rt::Bits::bits(ty) as usize).unwrap_or_else(|| self.types.kind(#structured))
                }

                /// The type with a structure.
                #always
                pub fn intern(&self, kind: TypeKind) -> rt::Type { match kind { #(#handles),* } }

                /// The `id` that is spelled `text`.
                pub fn name(&self, text: &str) -> rt::Name { self.names.intern(text) }

                /// How an `id` is spelled.
                pub fn text(&self, name: rt::Name) -> &str { self.names.text(name) }

                /// The node that a type, record or attribute refers to.
                #always
                pub fn node(&self, id: rt::NodeId) -> S::Node {
                    if self.tree.id_count().is_some() { self.tree.node_with_id(id.index()) } else { self.numbering.node(id) }
                }

                #(
                    /// Gives back the value that the spec's Rust has been using.
                    pub fn into_host(self) -> #host { self.host.into_inner() }
                )*

                #operators
                #state
                #instances
            }

            impl<S: Syntax> ::core::fmt::Debug for Checker<'_, S> {
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    f.debug_struct("Checker").field("diagnostics", &self.diagnostics()).finish_non_exhaustive()
                }
            }

            #[doc(hidden)]
            impl<S: Syntax> AsRef<rt::CheckState> for Checker<'_, S> {
                fn as_ref(&self) -> &rt::CheckState { &self.state }
            }

            #(#records)*
            #type_views
            #threads
        }
    }

    /// Whether it has a `parallel forall` to spread over threads. The spec's own Rust may not allow that.
    pub fn is_parallel(&self) -> bool {
        let is_loop = |expr: &Expr| matches!(expr.kind, ExprKind::Loop(Loop::Parallel, ..));
        self.spec.roots.is_some()
            || self.spec.schema.unknown.is_none()
                && self.spec.header.host.is_none()
                && !self.spec.has_rust()
                && self.spec.functions.iter().any(|function| function.body.find(&is_loop).is_some())
    }

    fn threads(&self) -> TokenStream {
        let (parts, hook) = (self.parts(), self.no_test_hook());
        let spread = if self.is_parallel() {
            quote!(self.tree.id_count().and(Some(rt::spread)))
        } else {
            quote!(None)
        };
        let fork = self.is_parallel().then(|| quote! {
            impl<S: Syntax> rt::Fork for Checker<'_, S> {
                fn fork(&self) -> Self {
                    self.anchor();
                    Checker { tree: self.tree, numbering: rt::Numbering::default(), spread: None, #hook #(#parts: rt::Fork::fork(&self.#parts)),* }
                }
                fn disturbs(&self, other: &Self) -> bool { #(rt::Fork::disturbs(&self.#parts, &other.#parts))||* }
                fn join(&self, fork: Self, _moved: Option<rt::Moved>) {
                    let moved = self.scopes.adopt(&fork.scopes);
                    #(rt::Fork::join(&self.#parts, fork.#parts, moved);)*
                }
            }
        });
        quote! {
            impl<S: Syntax> Checker<'_, S> {
                /// Lets `parallel forall` use so many threads, if `jiapi-runtime` has its feature `parallel`
                /// and the tree [numbers its nodes](Syntax::id_count).
                #[must_use]
                pub fn with_threads(self, threads: usize) -> Self where S: Sync, S::Node: Send {
                    self.state.threads.allow(threads);
                    Checker { spread: #spread, ..self }
                }

                /// How many `parallel forall`s ran again on one thread, since their rounds were not independent.
                pub fn loops_redone(&self) -> usize { self.state.threads.loops_redone() }
            }

            #fork
        }
    }

    /// A call of a function as a `Result`, where `env` is at hand.
    pub fn outcome(&self, id: FunctionId, args: &[TokenStream]) -> TokenStream {
        let call = self.call(id, args);
        if self.spec.functions[id].effects.stops { call } else { quote!(Ok(#call)) }
    }
}
