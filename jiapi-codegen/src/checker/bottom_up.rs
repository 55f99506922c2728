//! What a checker without a context has besides: the runtime's view of it.

use jiapi_spec::ir::*;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use crate::generator::Generator;
use crate::names::ShapeNames;
use crate::tree::is_node_list;

pub fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

/// A namespace or a context, as far as handing over its values goes.
pub struct Table {
    /// The annotation of what reading it gives.
    ty: Ty,
    /// Unless that is a type, the checker's table for it.
    opaque: Option<Ident>,
}

impl Table {
    pub fn encoded(&self, value: TokenStream) -> TokenStream {
        match (&self.opaque, self.ty.is_optional()) {
            (None, false) => value,
            (None, true) => quote!(#value.unwrap_or(rt::Type::NONE)),
            (Some(table), _) => quote!(self.#table.wrap(#value)),
        }
    }

    /// The value that an answer stands for. One that is not known blocks, unless it is `assumed`.
    pub fn decoded(&self, answer: TokenStream, assumed: bool) -> TokenStream {
        let known =
            if assumed { answer.clone() } else { quote!(rt::known_head(self, #answer, None)?) };
        match (&self.opaque, &self.ty) {
            (None, Ty::Optional(_)) => quote!(Some(#known).filter(|&ty| ty != rt::Type::NONE)),
            (None, _) => answer,
            (Some(table), Ty::Optional(_) | Ty::Set(_)) => {
                quote!(self.#table.unwrap(#known).unwrap_or_default())
            }
            (Some(table), _) => quote!(self.#table.unwrap(#known).ok_or(rt::Stop)?),
        }
    }
}

impl Generator<'_> {
    fn table_of(&self, ty: Ty, name: Ident) -> Table {
        Table { opaque: (!matches!(ty.required(), Ty::Type(_))).then_some(name), ty }
    }

    pub fn namespace_table(&self, id: NamespaceId) -> Table {
        let Namespace { value, key, .. } = &self.spec.schema.namespaces[id];
        let ty = if key.is_some() { value.clone().set() } else { value.clone().optional() };
        self.table_of(ty, self.members.answers[id.0].clone())
    }

    pub fn context_table(&self, id: ContextId) -> Table {
        self.table_of(
            self.spec.schema.contexts[id].ty.clone(),
            self.members.answers[self.members.namespaces.len() + id.0].clone(),
        )
    }

    /// What stands for one meaning in a namespace.
    pub fn meaning(&self, id: NamespaceId, value: TokenStream) -> TokenStream {
        let (namespace, table) = (&self.spec.schema.namespaces[id], self.namespace_table(id));
        match (&namespace.value, &namespace.key) {
            (Ty::Type(_), _) => value,
            (_, None) => table.encoded(quote!(Some(#value))),
            (_, Some(_)) => table.encoded(quote!(rt::Set::from([#value]))),
        }
    }

    /// The checker's further fields, with their types.
    pub fn bottom_up_tables(&self) -> Vec<(Ident, TokenStream)> {
        let namespaces =
            (0..self.members.namespaces.len()).map(|id| self.namespace_table(NamespaceId(id)));
        let tables = namespaces
            .chain((0..self.members.contexts.len()).map(|id| self.context_table(ContextId(id))));
        let field = |Table { ty, opaque }| {
            let ty = self.data.ty(&ty);
            Some((opaque?, quote!(rt::Opaque<#ty>)))
        };
        tables
            .filter_map(field)
            .chain([(format_ident!("fragments"), quote!(rt::Fragments))])
            .collect()
    }

    fn traits(&self, roots: &Cases, kind: usize) -> TokenStream {
        let (reached, mut contexts) = (
            reachable(&self.spec.functions, [self.spec.actions[kind]]),
            std::collections::BTreeSet::new(),
        );
        for (function, _) in self.spec.functions.iter().zip(reached).filter(|(_, reached)| *reached)
        {
            function.body.walk(&mut |expr| {
                if let Some(Op::BottomUp(BottomUp::Context(id))) = expr.op() {
                    contexts.insert(id.0);
                }
            });
        }
        let (is_typed, is_root, contexts) = (
            self.spec.functions[self.spec.actions[kind]].result != Ty::Unit,
            roots.contains(kind),
            contexts.into_iter().map(number),
        );
        quote!(rt::Traits { is_typed: #is_typed, is_root: #is_root, contexts: &[#(#contexts),*] })
    }

    /// For each namespace, the arms of `answer`, `bind` and `table`.
    fn namespace_arms(&self, id: NamespaceId) -> [TokenStream; 3] {
        let (Namespace { name, value, key, .. }, table) =
            (&self.spec.schema.namespaces[id], self.namespace_table(id));
        let (field, index, opaque, is_type) = (
            &self.members.namespaces[id.0].0,
            number(id.0),
            &table.opaque,
            matches!(value, Ty::Type(_)),
        );
        let found = quote!(self.#field.get(&self.scopes, name));
        let answer = match (key, is_type) {
            (None, true) => found,
            (None, false) => quote!(#found.map(|value| self.#opaque.wrap(Some(value)))),
            (Some(_), _) => {
                quote!(Some(#found).filter(|values| !values.is_empty()).map(|values| self.#opaque.wrap(values)))
            }
        };
        let meaning = match (key, is_type) {
            (_, true) => quote!(Some(value)),
            (None, _) => quote!(self.#opaque.unwrap(value).flatten()),
            (Some(_), _) => {
                quote!(self.#opaque.unwrap(value).and_then(|values| values.first().cloned()))
            }
        };
        let (anchor, key) = (
            key.as_ref().map(|_| quote!(self.anchor();)),
            self.key_of(id).into_iter().collect::<Vec<_>>(),
        );
        let bind = quote!(#meaning.is_some_and(|value| {
            #anchor
            if shadows { self.#field.shadow(&self.scopes, name, #(#key,)* value); true } else { self.#field.declare(&self.scopes, name, #(#key,)* value) }
        }));
        [
            quote!(rt::Asked::Name(#index, name) => #answer,),
            quote!(#index => #bind,),
            quote!(rt::Asked::Name(#index, _) => (#name, #is_type),),
        ]
    }

    pub fn bottom_up(&self) -> Option<TokenStream> {
        let (roots, schema) = (self.spec.roots.as_ref()?, &self.spec.schema);
        let kinds: Vec<_> = self.data.nodes.iter().map(|names| &names.name).collect();
        let (actions, traits) = (
            self.spec.actions.iter().map(|&id| self.action(id)),
            (0..kinds.len()).map(|kind| self.traits(roots, kind)),
        );
        let arms: Vec<_> = (0..self.members.namespaces.len())
            .map(|id| self.namespace_arms(NamespaceId(id)))
            .collect();
        let [answers, binds, tables] = [0, 1, 2]
            .map(|part| arms.iter().map(|arms| arms[part].clone()).collect::<TokenStream>());
        let (context_answers, context_tables): (TokenStream, TokenStream) = (0..self
            .members
            .contexts
            .len())
            .map(|id| {
                let (table, field, index, name) = (
                    self.context_table(ContextId(id)),
                    &self.members.contexts[id],
                    number(id),
                    &schema.contexts[id].name,
                );
                let (encoded, is_type) = (table.encoded(quote!(value)), table.opaque.is_none());
                (
                    quote!(rt::Asked::Context(#index) => env.#field.clone().map(|value| #encoded),),
                    quote!(rt::Asked::Context(#index) => (#name, #is_type),),
                )
            })
            .unzip();
        let children =
            self.data.kinds_with_fields().map(|(kind, shape, ShapeNames { name, .. })| {
                let getters = &self.members.getters[kind];
                let steps = shape.fields.iter().zip(getters).filter_map(|(field, getter)| {
                    match field.ty.required() {
                        ty if is_node_list(ty) => {
                            Some(quote!(children.extend(self.items(self.#getter(node)));))
                        }
                        Ty::Node(_) if field.ty.is_optional() => {
                            Some(quote!(children.extend(self.#getter(node));))
                        }
                        Ty::Node(_) => Some(quote!(children.push(self.#getter(node));)),
                        _ => None,
                    }
                });
                quote!(Kind::#name => { #(#steps)* })
            });
        let (mirrors_spec, builder) = (crate::file::mirrors_spec(), self.builder());
        Some(quote! {
            #mirrors_spec
            impl<S: Syntax> rt::Rules for Checker<'_, S> {
                type Env = Env;
                #[inline]
                fn fragments(&self) -> &rt::Fragments { &self.fragments }
                fn spreader(&self) -> Option<rt::Spread<Self>> { self.spread }
                fn first_env(&self) -> Result<Env, rt::Stop> { self.outermost() }
                fn act(&self, env: &Env, node: rt::NodeId) -> Result<rt::Type, rt::Stop> { match self.kind_of(node) { #(Kind::#kinds => #actions),* } }
                fn traits(&self, node: rt::NodeId) -> rt::Traits { match self.kind_of(node) { #(Kind::#kinds => #traits),* } }
                #[inline(always)]
                fn push_children(&self, node: rt::NodeId, children: &mut Vec<rt::NodeId>) { match self.kind_of(node) { #(#children)* _ => {} } }
                #[inline]
                fn nested<R>(&self, body: impl FnOnce() -> R) -> R { let _scope = self.open_scope(); body() }
                #[inline]
                fn answer(&self, env: &Env, question: rt::Asked) -> Option<rt::Type> { match question { #answers #context_answers _ => None } }
                fn bind(&self, namespace: u16, name: rt::Name, value: rt::Type, shadows: bool) -> bool { match namespace { #binds _ => false } }
                fn table(&self, question: rt::Asked) -> (&'static str, bool) { match question { #tables #context_tables _ => ("", false) } }
                fn spelling(&self, name: rt::Name) -> rt::Text { self.names.text(name).clone() }
                fn shown(&self, ty: rt::Type) -> rt::Text { self.show_further(ty).into() }
            }

            impl<S: Syntax> Checker<'_, S> {
                /// Checks a part of a program: what it does not declare, it needs.
                pub fn fragment(&self, node: S::Node) -> rt::Fragment { rt::fragment(self, self.id_of(node)) }

                /// How many nodes have been checked so far. Each is checked once, whatever it becomes a part of.
                pub fn nodes_checked(&self) -> usize { self.fragments.count() }
            }

            #builder
        })
    }
}
