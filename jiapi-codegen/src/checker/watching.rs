//! How a checker tells the journal of an incremental check what it reads and writes, and what that
//! journal can ask of it. On any tree but a live one, the compiler drops all of this.

use jiapi_spec::ir::*;
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use crate::generator::Generator;

fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

pub fn reads_node(part: &Expr) -> bool {
    matches!(part.op(), Some(Op::Field(Constructor::Node(_), _) | Op::Place(Some(_))))
}

fn is_name(ty: &Ty) -> bool {
    ty.mentions(&Ty::Id) || ty.mentions(&Ty::String)
}

/// What the rules say.
impl Generator<'_> {
    /// Whether it can check incrementally. It must then outlive its tree.
    pub fn is_watched(&self) -> bool {
        self.spec.roots.is_none()
            && (self.spec.header.host.is_none() || self.host_alias().is_some())
    }

    /// `value`, passed through a hook of the runtime that takes these arguments `before` it.
    pub fn hook(&self, name: &str, before: TokenStream, value: TokenStream) -> TokenStream {
        let name = format_ident!("{name}");
        if self.is_watched() { quote!(rt::live::#name(self, #before #value)) } else { value }
    }

    /// The statement that calls a hook.
    pub fn notice(&self, name: &str, args: TokenStream) -> Option<TokenStream> {
        let name = format_ident!("{name}");
        self.is_watched().then(|| quote!(let _ = rt::live::#name(self, #args);))
    }

    /// The statement with which a function keeps the names that it reads to itself.
    pub fn mentions(&self, function: &Function) -> Option<TokenStream> {
        let brings_name = |part: &Expr| match part.callee() {
            Some(id) => self.spec.functions[id].gives_names(),
            None => reads_node(part) && (is_name(&part.ty) || part.ty == Ty::Place),
        };
        (self.is_watched() && !function.gives_names() && function.body.find(&brings_name).is_some())
            .then(|| quote!(let _mentions = rt::live::mentions(self);))
    }

    /// The statements that declare a name, the last of which has their value.
    pub fn declaration(
        &self,
        id: NamespaceId,
        shadows: bool,
        name: TokenStream,
        key: Option<TokenStream>,
        value: TokenStream,
    ) -> TokenStream {
        let (namespace, table) =
            (&self.spec.schema.namespaces[id], &self.members.namespaces[id.0].0);
        let (method, key) =
            (if shadows { quote!(shadow) } else { quote!(declare) }, Vec::from_iter(key));
        if !self.is_watched() {
            return quote!(self.#table.#method(&self.scopes, #name, #(#key,)* #value));
        }
        let told = |field: Option<usize>, id| match field {
            Some(index) => {
                let field = self.field_of(Constructor::Record(id), index, quote!(value));
                quote!(Some(#field))
            }
            None => quote!(None),
        };
        let [ty, node] = match namespace.value {
            Ty::Type(_) => [quote!(Some(value)), quote!(None)],
            Ty::Node(_) => [quote!(None), quote!(Some(value))],
            Ty::Record(id) => self.spec.schema.telling_fields(id).map(|field| told(field, id)),
            _ => [quote!(None), quote!(None)],
        };
        let (own_key, key_ty): (Vec<_>, Vec<_>) =
            namespace.key.iter().map(|key| (quote!(key), self.data.ty(&key.ty))).unzip();
        let some_key = if key.is_empty() { quote!(None::<&()>) } else { quote!(Some(&key)) };
        let (number, value_ty) = (number(id.0), self.data.ty(&namespace.value));
        quote! {
            let (name, #(#own_key,)* value): (_, #(#key_ty,)* #value_ty) = (rt::live::written(self, #name), #(#key,)* #value);
            rt::live::declaring(self, (#number, #shadows), name, #some_key, || (#ty, #node));
            self.#table.#method(&self.scopes, name.0, #(#own_key,)* value)
        }
    }

    /// The handle that `intern` gives for the `fields` of a type or a record.
    pub fn interned(
        &self,
        constructor: Constructor,
        fields: TokenStream,
        intern: impl FnOnce(TokenStream) -> TokenStream,
    ) -> TokenStream {
        if !self.is_watched() || !self.spec.schema.shape(constructor).can_be_unlike() {
            return intern(fields);
        }
        let (interned, stored) =
            (intern(quote!(fields)), self.fields_of(constructor, quote!(handle)));
        let borrow = matches!(constructor, Constructor::Record(_)).then(|| quote!(&));
        quote!(rt::live::interning(self, #fields, |fields| #interned, |handle| #borrow #stored))
    }

    /// The handle of a record.
    pub fn record(&self, id: RecordId, fields: TokenStream) -> TokenStream {
        let (table, number) = (&self.members.records[id.0].0, number(id.0));
        self.interned(Constructor::Record(id), fields, |fields| match self.is_watched() {
            true => quote!(rt::live::record(self, (#number, &self.#table), #fields)),
            false => quote!(self.#table.intern(#fields)),
        })
    }

    /// The fingerprint of the value in `place`.
    pub fn print_of(&self, ty: &Ty, place: TokenStream) -> TokenStream {
        let schema = &self.spec.schema;
        if schema.unknown.is_some() && schema.holds(ty, &|part| matches!(part, Ty::Attempt(_))) {
            return quote!(rt::live::unknown(self, 1));
        } else if !schema.can_hold_variable(ty) {
            return quote!(rt::Fingerprint::of(&#place));
        }
        let is_unordered =
            |part: &Ty| matches!(part, Ty::Set(_) | Ty::Map(..)) && schema.can_hold_variable(part);
        let (is_unordered, mapped) =
            (schema.holds(ty, &is_unordered), self.mapped(ty, quote!((*value))));
        quote! {
            rt::live::closed_print(self, &#place, #is_unordered, |value| {
                let map: &mut dyn FnMut(rt::Type) -> rt::Type =
                    &mut |ty| rt::Infer::substituted(self, ty, |variable| rt::live::variable(self, variable));
                #mapped
            })
        }
    }

    /// Those of the contexts in `env`. The number of a `gather` is left out: a unit that uses it is not kept.
    pub fn prints_of_env(&self) -> Vec<TokenStream> {
        let schema = &self.spec.schema;
        let all = schema.contexts.iter().zip(&self.members.contexts).enumerate();
        let all = all.filter(|(id, _)| !schema.pools.iter().any(|pool| pool.gather.0 == *id));
        all.map(|(_, (context, field))| self.print_of(&context.ty, quote!(env.#field))).collect()
    }

    /// The statement before the nodes in `first` are deferred with a `block` of this function.
    pub fn deferring(&self, id: FunctionId, line: &str) -> Option<TokenStream> {
        let (function, variant, number) =
            (&self.spec.functions[id], self.waiting(id), number(id.0));
        let values: Vec<_> =
            (1..function.arity).map(|index| format_ident!("value_{index}")).collect();
        let tys = function.params().skip(1).map(|param| &function.locals[param].ty);
        let prints = tys.zip(&values).map(|(ty, value)| self.print_of(ty, quote!((*#value))));
        let contexts = self.prints_of_env();
        self.notice("deferring", quote! {
            #line, &first, || match &block {
                Waiting::#variant(env #(, #values)*) => rt::live::prints(&[#number #(, #contexts)* #(, #prints)*]),
                _ => 0,
            }
        })
    }
}

/// What the journal asks.
impl Generator<'_> {
    fn watched_attributes(&self) -> TokenStream {
        let schema = &self.spec.schema;
        let mut kinds = std::collections::BTreeMap::<Vec<_>, Vec<_>>::new();
        for (kind, _, names) in self.data.kinds() {
            let own = (0..schema.attributes.len())
                .filter(|&id| schema.attributes[id].owners.contains(kind));
            kinds.entry(own.collect()).or_default().push(&names.name);
        }
        kinds.remove(&Vec::new());
        let owned = kinds.iter().map(|(own, kinds)| {
            let own = own.iter().copied().map(number);
            quote!(#(Kind::#kinds)|* => &[#(#own),*],)
        });
        let numbers: Vec<_> = (0..schema.attributes.len()).map(number).collect();
        let tables: Vec<_> = self.members.attributes.iter().map(|(table, _)| table).collect();
        let prints = schema.attributes.iter().map(|each| self.print_of(&each.ty, quote!(value)));
        quote! {
            fn attributes_of(&self, node: rt::NodeId) -> &'static [u32] {
                match self.kind_of(node) { #(#owned)* _ => &[] }
            }

            fn attribute(&self, attribute: u32) -> &dyn rt::live::Cells {
                match attribute { #(#numbers => &self.#tables,)* _ => unreachable!("the spec has no such attribute") }
            }

            fn attribute_print(&self, attribute: u32, node: rt::NodeId) -> u64 {
                match attribute { #(#numbers => self.#tables.get(node).map_or(0, |value| #prints),)* _ => 0 }
            }
        }
    }

    fn watched_names(&self) -> TokenStream {
        let schema = &self.spec.schema;
        let answers = schema.namespaces.iter().zip(&self.members.namespaces).enumerate().map(|(id, (each, (table, _)))| {
            let found = if each.key.is_some() { each.value.clone().set() } else { each.value.clone().optional() };
            // Optionals do not nest in a spec, but they do here.
            let found = if each.value.is_optional() && each.key.is_none() { Ty::Optional(found.into()) } else { found };
            let (number, print) = (number(id), self.print_of(&found, quote!(found)));
            quote! {
                #number => match (ask, owner) {
                    (Ask::Meaning(name), owner) => {
                        let found = owner.map_or_else(|| self.#table.get(scopes, name), |owner| self.#table.get_of(scopes, name, owner));
                        #print
                    }
                    (Ask::Names, Some(owner)) => rt::Fingerprint::of(&self.#table.names_of(scopes, owner)),
                    (Ask::Names, None) => rt::Fingerprint::of(&self.#table.names(scopes)),
                    (Ask::Declared, _) => rt::Fingerprint::of(&self.#table.declared(scopes)),
                },
            }
        });
        let reads = self.data.kinds().filter_map(|(kind, shape, names)| {
            let getters = shape.fields.iter().zip(&self.members.getters[kind]);
            let getters: Vec<_> =
                getters.filter(|(field, _)| is_name(&field.ty)).map(|(_, getter)| getter).collect();
            let name = &names.name;
            (!getters.is_empty())
                .then(|| quote!(Kind::#name => { #(let _ = self.#getters(node);)* }))
        });
        let tables = self.members.namespaces.iter().map(|(table, _)| table);
        let attributes = schema.attributes.iter().map(|each| &each.name);
        let namespaces = schema.namespaces.iter().map(|each| &each.name);
        quote! {
            fn answer_print(&self, namespace: u32, ask: rt::live::Ask, owner: Option<rt::Owner>) -> u64 {
                use rt::live::Ask;
                let scopes = &self.scopes;
                match namespace { #(#answers)* _ => 0 }
            }

            fn digest(&self, digest: &mut rt::live::Digest) { #(self.#tables.digest(digest, rt::Value::feed);)* }

            fn table_names(&self) -> [&'static [&'static str]; 2] { [&[#(#attributes),*], &[#(#namespaces),*]] }

            fn read_names(&self, node: rt::NodeId) { match self.kind_of(node) { #(#reads)* _ => {} } }
        }
    }

    /// The method that forgets the answers which would hide that a node is read.
    fn forget_answers(&self) -> Option<TokenStream> {
        let all = self.spec.functions.iter().zip(&self.members.functions);
        let (sets, relations): (Vec<_>, Vec<_>) = all
            .filter(|(each, _)| each.assumed.is_some() && each.effects.recursive)
            .filter(|(each, _)| self.spec.find_under(&each.body, &reads_node).is_some())
            .partition(|(each, _)| each.table.is_some());
        let relations = (!relations.is_empty()).then(|| quote!(self.state.forget_answers();));
        let tables = sets.iter().map(|(_, (table, _))| table);
        (relations.is_some() || !sets.is_empty())
            .then(|| quote!(fn forget_answers(&self) { #relations #(self.#tables.clear();)* }))
    }

    /// All rules must have been emitted.
    pub(super) fn watching(&self) -> Option<TokenStream> {
        self.is_watched().then_some(())?;
        let (attributes, names, forget) =
            (self.watched_attributes(), self.watched_names(), self.forget_answers());
        let inference = self.unknown().map(|_| {
            let print = self.print_of(&Ty::TYPE, quote!(ty));
            quote! {
                fn type_print(&self, ty: rt::Type) -> u64 { #print }
                fn waiting(&self) -> Option<usize> { self.inference.waiting() }
                fn depth_of_generalization(&self) -> Option<&::core::cell::Cell<u32>> { Some(self.inference.level()) }
            }
        });
        let items = self.spec.uses.defer.then(|| {
            quote!(
                fn check_item(&self, item: rt::NodeId) {
                    rt::check_item(self, item);
                }
            )
        });
        let rounds = self.rounds.take();
        let rounds = (!rounds.is_empty()).then(|| quote! {
            fn run_round(&self, number: u32, values: &dyn ::core::any::Any, index: usize) -> Result<(), rt::Stop> {
                match number { #(#rounds)* _ => Ok(()) }
            }
        });
        let mirrors_spec = crate::file::mirrors_spec();
        Some(quote! {
            #[doc(hidden)]
            impl<S: Syntax> rt::live::Watch for Checker<'_, S> { const IS_LIVE: bool = S::IS_LIVE_TREE; }

            #[doc(hidden)]
            #mirrors_spec
            impl<S: Syntax> rt::live::Watched for Checker<'_, S> {
                #[inline(always)]
                fn journal(&self) -> &rt::live::Journal { rt::present(self.tree.live_store()).journal() }
                #[inline(always)]
                fn check_state(&self) -> &rt::CheckState { &self.state }
                #[inline(always)]
                fn all_scopes(&self) -> &rt::Scopes { &self.scopes }
                fn ahead(&self) -> Option<&dyn rt::live::Ahead> { self.tree.live_ahead() }
                #attributes
                #names
                #forget
                #inference
                #items
                #rounds
            }
        })
    }
}
