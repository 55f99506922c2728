//! The `Checker`: its state, its public methods, and the visitor that runs the actions.

use jiapi_spec::ir::*;
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use crate::names::{Names, ShapeNames};
use crate::rules::is_cached;
use crate::tidy::{doc, verbatim};

impl Names<'_> {
    /// The fields that hold the spec's own tables, with their types.
    fn tables(&self) -> Vec<(syn::Ident, TokenStream)> {
        let schema = &self.spec.schema;
        let records = self
            .records
            .iter()
            .map(|ShapeNames { name, access, .. }| (access, quote!(rt::Interner<records::#name>)));
        let namespaces =
            schema.namespaces.iter().zip(&self.namespaces).map(|(namespace, (field, _))| {
                let (value, key) =
                    (self.ty(&namespace.value), namespace.key.as_ref().map(|key| self.ty(&key.ty)));
                (
                    field,
                    key.map_or(
                        quote!(rt::Namespace<#value>),
                        |key| quote!(rt::Overloads<#key, #value>),
                    ),
                )
            });
        let attributes =
            schema.attributes.iter().zip(&self.attributes).map(|(attribute, (field, _))| {
                let ty = self.ty(&attribute.ty);
                (field, quote!(rt::Attribute<#ty>))
            });
        let constants = self
            .spec
            .functions
            .iter()
            .zip(&self.functions)
            .filter(|(function, _)| is_cached(function))
            .map(|(function, (field, _))| {
                let ty = self.ty(&function.result);
                (field, quote!(::core::cell::OnceCell<#ty>))
            });
        let own = records
            .chain(namespaces)
            .chain(attributes)
            .chain(constants)
            .map(|(field, ty)| (field.clone(), ty));
        let inference =
            schema.unknown.map(|_| (format_ident!("inference"), quote!(rt::Inference<Waiting>)));
        own.chain(inference)
            .chain(self.spec.roots.iter().flat_map(|_| self.bottom_up_tables()))
            .collect()
    }

    /// The fields that hold the state of a check.
    pub fn parts(&self) -> Vec<syn::Ident> {
        let common = ["names", "types", "walk", "scopes"].map(|part| format_ident!("{part}"));
        common.into_iter().chain(self.tables().into_iter().map(|(field, _)| field)).collect()
    }

    /// The bodies of `check` and `type_of`.
    fn results(&self) -> [TokenStream; 2] {
        let visit = quote! {
            let _scope = self.scopes.enter_outermost();
            self.visit(&self.outermost().ok()?, self.id_of(node));
        };
        let found = quote!(self.walk.type_of(self.id_of(node)));
        match (&self.spec.roots, self.spec.schema.unknown) {
            (Some(_), _) => [
                quote!(rt::check(self, self.id_of(node))),
                quote!(rt::type_in_context(self, self.id_of(node))),
            ],
            (_, Some(_)) => [
                quote!(#visit rt::Infer::finish(self); self.type_of(node)),
                quote!(#found.map(|ty| self.resolved(ty))),
            ],
            _ => [quote!(#visit self.type_of(node)), found],
        }
    }

    pub fn checker(&self) -> TokenStream {
        let (fields, tys): (Vec<_>, Vec<_>) = self.tables().into_iter().unzip();
        let host: Vec<_> = self.spec.header.host.iter().map(|host| verbatim(host)).collect();
        let host_field = (!host.is_empty()).then(|| quote!(host: host.into(),));
        let constants = self
            .types
            .iter()
            .zip(&self.constants)
            .filter(|(_, constant)| constant.is_some())
            .map(|(names, _)| &names.name);
        let contexts = &self.contexts;
        let files =
            self.spec.files.all.iter().map(|jiapi_spec::File { name, lines_before, .. }| {
                let before = Literal::u32_unsuffixed(*lines_before);
                quote!((#name, #before))
            });
        let context_docs = self.spec.schema.contexts.iter().map(|context| doc(&context.doc, ""));
        let context_tys = self.spec.schema.contexts.iter().map(|context| self.ty(&context.ty));
        let (operators, state, threads) = (self.operators(), self.state_access(), self.threads());
        let [check, type_of] = self.results();
        let structured = self.unknown().map_or(
            quote!(ty),
            |unknown| quote!(if ty.is_variable() { types::#unknown } else { ty }),
        );
        // Bottom-up, the types of nodes are in their summaries, and a context may not be known.
        let (slots, env) = match self.spec.roots {
            None => (
                quote!(nodes.unwrap_or(0)),
                quote!(#[derive(Clone)] struct Env { #(#context_docs #contexts: #context_tys),* }),
            ),
            Some(_) => (
                quote!(0),
                quote!(#[doc(hidden)] #[derive(Clone, Default)] pub struct Env { #(#context_docs #contexts: Option<#context_tys>),* }),
            ),
        };
        let expect =
            self.spec.roots.as_ref().map(|_| quote!(checker.fragments.expect(nodes.unwrap_or(0));));
        let records = self.records.iter().map(|ShapeNames { name, access, .. }| quote! {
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
                walk: rt::Walk<'static>,
                scopes: rt::Scopes,
                #(#fields: #tys),*
            }

            impl<'t, S: Syntax> Checker<'t, S> {
                /// A checker that has not yet looked at `tree`.
                #[allow(clippy::let_and_return)]
                pub fn new(tree: &'t S #(, host: #host)*) -> Self {
                    let (names, nodes) = tree.contents().unzip();
                    let checker = Checker {
                        tree,
                        #host_field
                        numbering: Default::default(),
                        names: rt::Names::new(names, LITERAL_IDS),
                        spread: None,
                        types: rt::Interner::with([#(TypeKind::#constants),*]),
                        walk: rt::Walk::new(vec![#(#files),*], #slots),
                        scopes: Default::default(),
                        #(#fields: Default::default()),*
                    };
                    #expect
                    checker
                }

                /// Checks a node in the outermost scope, and gives its type if it has one.
                pub fn check(&self, node: S::Node) -> Option<rt::Type> {
                    #check
                }

                /// The errors and warnings so far, by file and position.
                pub fn diagnostics(&self) -> Vec<rt::Diagnostic> {
                    self.walk.diagnostics(|node| self.tree.span(self.node(node)))
                }

                /// Whether any error has been reported.
                pub fn has_errors(&self) -> bool { self.walk.failed() }

                /// The type that checking gave a node.
                pub fn type_of(&self, node: S::Node) -> Option<rt::Type> { #type_of }

                /// The structure of a type.
                #[inline]
                pub fn kind(&self, ty: rt::Type) -> &TypeKind { self.types.kind(#structured) }

                /// The type with a structure.
                pub fn intern(&self, kind: TypeKind) -> rt::Type { self.types.intern_type(kind) }

                /// The `id` that is spelled `text`.
                pub fn name(&self, text: &str) -> rt::Name { self.names.intern(text) }

                /// How an `id` is spelled.
                pub fn text(&self, name: rt::Name) -> &str { self.names.text(name) }

                /// The node that a type, record or attribute refers to.
                #[inline]
                pub fn node(&self, id: rt::NodeId) -> S::Node {
                    self.tree.numbered(id).unwrap_or_else(|| self.numbering.node(id))
                }

                #(
                    /// Gives back the value that the spec's Rust has been using.
                    pub fn into_host(self) -> #host { self.host.into_inner() }
                )*

                #operators
                #state
            }

            #(#records)*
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
        let parts = self.parts();
        let spread = if self.is_parallel() { quote!(Some(rt::spread)) } else { quote!(None) };
        let fork = self.is_parallel().then(|| quote! {
            impl rt::Fork for Checker<'_, Tree> {
                fn fork(&self) -> Self {
                    self.anchor();
                    Checker { tree: self.tree, numbering: Default::default(), spread: None, #(#parts: rt::Fork::fork(&self.#parts)),* }
                }
                fn disturbs(&self, other: &Self) -> bool { #(rt::Fork::disturbs(&self.#parts, &other.#parts))||* }
                fn join(&self, fork: Self, _moved: Option<rt::Moved>) {
                    let moved = self.scopes.adopt(&fork.scopes);
                    #(rt::Fork::join(&self.#parts, fork.#parts, moved);)*
                }
            }

            impl AsRef<rt::Walk<'static>> for Checker<'_, Tree> {
                fn as_ref(&self) -> &rt::Walk<'static> { &self.walk }
            }
        });
        quote! {
            impl Checker<'_, Tree> {
                /// Lets `parallel forall` use so many threads, if `jiapi-runtime` has its feature `parallel`.
                pub fn with_threads(self, threads: usize) -> Self {
                    self.walk.set_threads(threads);
                    Checker { spread: #spread, ..self }
                }

                /// How many `parallel forall`s ran again on one thread, since their rounds were not independent.
                pub fn loops_redone(&self) -> usize { self.walk.loops_redone() }
            }

            #fork
        }
    }

    /// A call of a function as a `Result`, where `env` is at hand.
    pub fn outcome(&self, id: FunctionId, args: &[TokenStream]) -> TokenStream {
        let call = self.call(id, args);
        if self.spec.functions[id].effects.stops { call } else { quote!(Ok(#call)) }
    }

    fn operators(&self) -> TokenStream {
        let methods = self.spec.operators.iter().map(|&(operator, id)| {
            let (word, spelling, effects) =
                (operator.word(), operator.spelling(), self.spec.functions[id].effects);
            let (name, about, params, result) = match operator.result() {
                Ty::Bool => (
                    format_ident!("is_{word}"),
                    format!("Whether `a {spelling} b`."),
                    vec![quote!(a), quote!(b)],
                    quote!(bool),
                ),
                Ty::String => (
                    format_ident!("{word}"),
                    "A type as messages show it.".into(),
                    vec![quote!(ty)],
                    quote!(String),
                ),
                _ => (
                    format_ident!("{word}"),
                    format!("`{spelling}(a, b)`."),
                    vec![quote!(a), quote!(b)],
                    quote!(Option<rt::Type>),
                ),
            };
            let mut answer = match effects.env {
                true => {
                    let call = self.call(id, &params);
                    let then = if effects.stops { quote!(and_then) } else { quote!(map) };
                    quote!(self.outermost().as_ref().map_err(|stop| *stop).#then(|env| #call))
                }
                false => self.call(id, &params),
            };
            answer.extend(match (effects.env || effects.stops, operator == TypeOperator::Show) {
                (true, true) => quote!(.map(|text| text.to_string()).unwrap_or_default()),
                (true, false) => quote!(.unwrap_or_default()),
                (false, true) => quote!(.to_string()),
                (false, false) => quote!(),
            });
            let about = doc("", &about);
            if operator == TypeOperator::Show && self.unknown().is_some() {
                return quote! {
                    #about pub fn show(&self, ty: rt::Type) -> String { self.walk.forget_variable_names(); self.show_further(ty) }
                    fn show_further(&self, ty: rt::Type) -> String { #answer }
                };
            }
            quote! { #about pub fn #name(&self #(, #params: rt::Type)*) -> #result { #answer } }
        });
        quote!(#(#methods)*)
    }

    /// Where a namespace has keys, that of `value`.
    pub fn key_of(&self, id: NamespaceId) -> Option<TokenStream> {
        let key = self.spec.schema.namespaces[id].key.as_ref()?;
        let place = key.field.map_or(quote!(value), |(constructor, index)| {
            self.field_of(constructor, index, quote!(value))
        });
        Some(crate::rules::owned(&key.ty, place))
    }

    /// The public methods of attributes and namespaces.
    fn state_access(&self) -> TokenStream {
        let schema = &self.spec.schema;
        let attributes = schema.attributes.iter().zip(&self.attributes).map(|(attribute, (field, method))| {
            let (about, ty) = (doc(&attribute.doc, &format!("The `{}` of a node.", attribute.name)), self.ty(&attribute.ty));
            quote! { #about pub fn #method(&self, node: S::Node) -> Option<#ty> { self.#field.get(self.id_of(node)) } }
        });
        let namespaces = schema.namespaces.iter().zip(&self.namespaces).enumerate().map(|(id, (namespace, (field, method)))| {
            let about = doc("", &format!("Declares one of the `{}` in the outermost scope, and tells whether it was new.", namespace.name));
            let (more, ty) = (doc(&namespace.doc, ""), self.ty(&namespace.value));
            let key = self.key_of(NamespaceId(id));
            let key = key.iter();
            quote! {
                #about
                #more
                pub fn #method(&self, name: &str, value: #ty) -> bool {
                    let _scope = self.scopes.enter_outermost();
                    self.#field.declare(&self.scopes, self.name(name), #(#key,)* value)
                }
            }
        });
        let records = self.records.iter().zip(&self.interners).map(|(ShapeNames { name, access, .. }, method)| quote! {
            /// The handle of the record with these fields.
            pub fn #method(&self, record: records::#name) -> rt::Handle<records::#name> { self.#access.intern(record) }
        });
        quote!(#(#attributes)* #(#namespaces)* #(#records)*)
    }
}
