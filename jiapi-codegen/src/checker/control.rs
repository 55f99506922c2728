//! What a checker has besides if it can run a block later, undo one, or keep instances apart.

use jiapi_spec::ir::*;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use crate::generator::Generator;
use crate::print::doc;

impl Generator<'_> {
    /// Whether it has a construct that undoes a block.
    pub fn can_undo(&self) -> bool {
        self.spec.uses.undo || self.spec.uses.search
    }

    /// The variant of `Waiting` for the block of a `when` or a `defer`.
    pub fn waiting(&self, id: FunctionId) -> Ident {
        format_ident!(
            "Block{}",
            self.spec.functions[..id.0].iter().filter(|each| each.role == Role::Waiting).count()
        )
    }

    /// What ends a check.
    pub fn finish(&self) -> Option<TokenStream> {
        match (self.spec.schema.unknown, self.spec.uses.defer) {
            (Some(_), _) => Some(quote!(rt::Infer::finish(self))),
            (None, true) => Some(quote!(rt::check_deferred(self))),
            (None, false) => None,
        }
    }

    /// The checker's further fields, with their types.
    pub fn control_tables(&self) -> Vec<(Ident, TokenStream)> {
        let Spec { uses, schema, functions, .. } = self.spec;
        let pools = schema.pools.iter().zip(&self.members.pools).map(|(pool, field)| {
            let ty = self.data.ty(&pool.ty);
            (field.clone(), quote!(rt::Pool<#ty>))
        });
        let sets =
            functions.iter().zip(&self.members.functions).filter(|(each, _)| each.table.is_some());
        let sets = sets.map(|(function, (field, _))| {
            let params =
                function.locals[..function.arity].iter().map(|param| self.data.ty(&param.ty));
            let key = params.rfold(quote!(()), |rest, param| quote!((#param, #rest)));
            let answer = self.data.ty(function.result.parts()[0]);
            (field.clone(), quote!(rt::Table<#key, #answer>))
        });
        let deferred =
            uses.defer.then(|| (format_ident!("deferred"), quote!(rt::Deferred<Waiting>)));
        let instances = uses.instance.then(|| (format_ident!("instances"), quote!(rt::Instances)));
        pools.chain(sets).chain(deferred).chain(instances).collect()
    }

    /// The body of `Control::step`.
    fn step(&self) -> TokenStream {
        let members = &self.members;
        let namespaces = members.namespaces.iter().map(|(field, _)| field);
        // A `choose` leaves names alone, but an `attempt` around it must see what it has declared.
        let names = self.spec.uses.undo.then(|| {
            let notice = self.notice("step", quote!(names));
            quote! {
                if names == rt::Step::Begin { self.anchor(); }
                self.scopes.step(names);
                #(self.#namespaces.step(names);)*
                #notice
            }
        });
        let attributes = members.attributes.iter().zip(&self.spec.schema.attributes);
        let attributes = attributes.filter(|(_, declared)| !declared.is_lasting);
        let tables = attributes.map(|((field, _), _)| field).chain(&members.pools);
        let tables = tables.filter(|_| self.can_undo());
        let inference = self.unknown().map(|_| quote!(rt::Infer::step_inference(self, step);));
        quote!(#names #(self.#tables.step(step);)* #inference)
    }

    /// The arm of a `match` on `Waiting` that runs a block.
    pub(super) fn resumption(&self, id: FunctionId) -> TokenStream {
        let (name, function) = (self.waiting(id), &self.spec.functions[id]);
        let values: Vec<_> =
            (1..function.arity).map(|index| format_ident!("value_{index}")).collect();
        let args = function.params().skip(1).zip(&values).map(|(param, value)| {
            if crate::rules::is_borrowed(function, param) {
                quote!(&#value)
            } else {
                quote!(#value)
            }
        });
        let outcome =
            self.outcome(id, &[quote!(is_due)].into_iter().chain(args).collect::<Vec<_>>());
        quote!(Waiting::#name(ref env #(, #values)*) => #outcome)
    }

    /// `emitted` says which functions the checker has. Only that of a test can run the blocks `of_tests`.
    pub fn control(
        &self,
        emitted: &dyn Fn(usize) -> bool,
        of_tests: &[FunctionId],
    ) -> Option<TokenStream> {
        let Spec { uses, functions, .. } = self.spec;
        (self.unknown().is_some() || uses.defer || uses.undo).then_some(())?;
        let blocks = (0..functions.len())
            .filter(|&index| functions[index].role == Role::Waiting && emitted(index));
        let blocks: Vec<_> = blocks.map(FunctionId).collect();
        let variants = blocks.iter().map(|&id| {
            let (name, function) = (self.waiting(id), &functions[id]);
            let tys =
                function.params().skip(1).map(|param| self.data.ty(&function.locals[param].ty));
            quote!(#name(Env #(, #tys)*))
        });
        let own = blocks.iter().filter(|id| !of_tests.contains(id));
        let hand_over = (!of_tests.is_empty()).then(|| {
            quote!(_ => self._resume_in_test.map_or(Ok(()), |resume| resume(self, waiting, is_due)))
        });
        let resumptions = own.map(|&id| self.resumption(id)).chain(hand_over);
        let deferred = uses.defer.then(|| {
            quote! {
                fn deferred(&self) -> Option<&rt::Deferred<Waiting>> { Some(&self.deferred) }
            }
        });
        let level = self.unknown().map(|_| {
            quote! {
                fn level(&self) -> Option<&::core::cell::Cell<u32>> { Some(self.inference.level()) }
            }
        });
        let watched = self.is_watched().then(|| quote! {
            #[inline(always)]
            fn watched(&self) -> Option<&dyn rt::live::Watched> { if S::IS_LIVE_TREE { Some(self) } else { None } }
        });
        let (step, mirrors_spec) = (self.step(), crate::file::mirrors_spec());
        Some(quote! {
            /// A block that runs later, with the values that it uses.
            #[doc(hidden)]
            #[allow(private_interfaces)]
            #[derive(Clone, Debug)]
            pub enum Waiting { #(#variants),* }

            #mirrors_spec
            impl<S: Syntax> rt::Control for Checker<'_, S> {
                type Waiting = Waiting;
                #[inline]
                fn state(&self) -> &rt::CheckState { &self.state }
                #[inline]
                fn scopes(&self) -> &rt::Scopes { &self.scopes }
                fn resume(&self, waiting: Waiting, is_due: bool) -> Result<(), rt::Stop> { match waiting { #(#resumptions),* } }
                fn step(&self, step: rt::Step, names: rt::Step) { #step }
                #deferred
                #level
                #watched
            }
        })
    }

    /// The methods that read the results of instances: those of `Checker`, and those of `Results`.
    pub fn instance_access(&self) -> [TokenStream; 2] {
        let [keys, methods @ ..] = &self.members.instance_methods[..] else {
            return [quote!(), quote!()];
        };
        let bound = quote!(I: Clone + Eq + ::core::hash::Hash + Send + Sync + 'static);
        let about = doc(
            "",
            "The keys of the instances that have an `I` for one, in the order of their first use.",
        );
        let mut checker = quote! {
            #about
            pub fn #keys<#bound>(&self) -> Vec<I> { self.instances.keys(&self.state).iter().filter_map(rt::AnyKey::get).collect() }
        };
        let mut results = quote!(#about pub fn #keys<#bound>(&self) -> Vec<I> { self.in_turn(|checker| checker.#keys()) });
        let attributes = self.spec.schema.attributes.iter().zip(&self.members.attributes);
        let attributes =
            attributes.map(|(each, (field, _))| (&each.name[..], &each.ty, quote!(#field)));
        let readable = [("type", &Ty::TYPE, quote!(state.types))].into_iter().chain(attributes);
        let node = self.hook("reading_type", quote!(), quote!(self.id_of(node)));
        for ((name, ty, table), method) in readable.zip(methods) {
            let result = self.data.ty(ty);
            let about = doc(
                "",
                &format!("The `{name}` of a node in the instance with a key, if there is one."),
            );
            let value = self.resolved_option(ty, quote!(self.#table.get_in(instance, #node)));
            checker.extend(quote! {
                #about
                pub fn #method<#bound>(&self, key: &I, node: S::Node) -> Option<#result> {
                    let instance = self.instances.find(&self.state, &rt::AnyKey::new(key.clone()))?;
                    #value
                }
            });
            results.extend(quote! {
                #about
                pub fn #method<#bound>(&self, key: &I, node: K) -> Option<#result> {
                    let node = self.keys.id(node)?;
                    self.in_turn(|checker| checker.#method(key, node))
                }
            });
        }
        [checker, results]
    }

    /// What stops the build, with advice, if the runtime lacks a feature that the `emitted` functions need.
    pub fn feature_checks(&self, emitted: &dyn Fn(usize) -> bool) -> TokenStream {
        let check = |feature: Feature| {
            let (name, needs) = (feature.name(), format_ident!("needs_{}", feature.name()));
            let crates = match feature {
                Feature::Bigint => "num-bigint = \"0.4\" and num-traits = \"0.2\"",
                Feature::Floats => "half = \"2\" and libm = \"0.2\"",
            };
            let advice = format!(
                "{} needs the feature `{name}` of `jiapi-runtime`. If the runtime is a module of this crate, \
                turn on a feature `jiapi-{name} = []` in Cargo.toml, and depend on {crates}",
                self.spec.name()
            );
            quote!(jiapi_runtime::#needs!(#advice);)
        };
        self.spec.features(emitted).into_iter().map(check).collect()
    }
}
