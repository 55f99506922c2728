//! `parallel forall`. Its body becomes a method: each thread has a checker of its own to call that on,
//! and an incremental check can call it long after the loop has ended.

use jiapi_spec::ir::*;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::statements::Dest;
use super::{Emitter, is_borrowed, owned};

/// The method of a round.
struct Round {
    method: Ident,
    /// `env`, if it needs that.
    env: Vec<TokenStream>,
    /// The locals that it uses besides its item, and their names.
    free: Vec<(LocalId, Ident)>,
    item: LocalId,
}

impl Emitter<'_> {
    fn has_units(&self) -> bool {
        self.generator.is_watched()
            && self.generator.selection.has(self.id)
            && !self.generator.spec.has_rust()
    }

    /// Whether the rounds of its loops can run apart.
    pub(super) fn has_rounds(&self) -> bool {
        !self.function.effects.builds && (self.generator.is_parallel() || self.has_units())
    }

    pub(super) fn parallel(
        &mut self,
        expr: &Expr,
        item: LocalId,
        [source, body]: &[Expr; 2],
    ) -> TokenStream {
        let (items, round) = (self.iterator(source), self.round(item, body));
        let mut run = match self.generator.is_parallel() {
            true => self.on_threads(&round, &items),
            false => {
                let call = self.call_of(&round, quote!(self), quote!(rounds));
                quote!(#items.try_for_each(|rounds| #call))
            }
        };
        if self.has_units() {
            let (method, env) = (self.as_units(expr, &round), &round.env);
            let args = self.arguments_of(&round);
            run = quote! {
                if S::IS_LIVE_TREE && rt::live::can_split(self) {
                    self.#method(#(#env,)* #(#args,)* #items.collect())
                } else { #run }
            };
        }
        if self.function.effects.stops { quote!((#run)?;) } else { quote!(let _ = #run;) }
    }

    fn round(&mut self, item: LocalId, body: &Expr) -> Round {
        let (generator, function) = (self.generator, self.function);
        let method = generator.members.method(&format!("{} round", function.name));
        let free = body.free_locals(&|_| false).into_iter().filter(|&free| free != item);
        let free: Vec<_> = free.map(|local| (local, self.local(local))).collect();
        let all = free.iter().cloned().chain([(item, self.local(item))]);
        let (params, tys): (Vec<_>, Vec<_>) =
            all.map(|(local, name)| (name, generator.parameter(function, local))).unzip();
        let env: Vec<_> = function.effects.env.then(|| quote!(env)).into_iter().collect();
        let outer = self.references.clone();
        self.references.retain(|&each| is_borrowed(function, each));
        let body = self.statements(body, Dest::Nowhere);
        self.references = outer;
        self.rounds.extend(quote! {
            fn #method(&self, #(#env: &Env,)* #(#params: #tys),*) -> Result<(), rt::Stop> { #body Ok(()) }
        });
        Round { method, env, free, item }
    }

    fn arguments_of(&self, round: &Round) -> Vec<TokenStream> {
        let argument = |(local, name): &(LocalId, Ident)| match is_borrowed(self.function, *local) {
            true => quote!(#name),
            false => owned(&self.function.locals[*local].ty, quote!(#name)),
        };
        round.free.iter().map(argument).collect()
    }

    fn call_of(&self, round: &Round, checker: TokenStream, item: TokenStream) -> TokenStream {
        let (Round { method, env, .. }, args) = (round, self.arguments_of(round));
        quote!(#checker.#method(#(#env,)* #(#args,)* #item))
    }

    fn on_threads(&self, round: &Round, items: &TokenStream) -> TokenStream {
        let ty = &self.function.locals[round.item].ty;
        let mut call = self.call_of(round, quote!(checker), owned(ty, quote!(rounds[index])));
        if let Ty::Node(_) = ty {
            let read_ahead = &self.generator.members.read_ahead;
            call = quote!({ checker.#read_ahead(&rounds, index); #call });
        }
        quote!({
            let rounds: Vec<_> = #items.collect();
            self.state.in_rounds(self, self.spread, rounds.len(), &|checker, index| #call)
        })
    }

    /// Adds the method that has a journal run the rounds, and the arm through which that runs one.
    fn as_units(&mut self, expr: &Expr, round: &Round) -> Ident {
        let (generator, function, env) = (self.generator, self.function, &round.env);
        let method = generator.members.method(&format!("{} units", function.name));
        let (locals, names): (Vec<_>, Vec<_>) = round.free.iter().cloned().unzip();
        let params = locals.iter().map(|&local| generator.parameter(function, local));
        let tys: Vec<_> =
            locals.iter().map(|&local| generator.data.ty(&function.locals[local].ty)).collect();
        let item = &function.locals[round.item].ty;
        let (item_ty, key) = (generator.data.ty(item), generator.print_of(item, quote!((*round))));
        let node = if let Ty::Node(_) = item { quote!(Some(*round)) } else { quote!(None) };
        let contexts = env.iter().flat_map(|_| generator.prints_of_env());
        let prints = round
            .free
            .iter()
            .map(|(local, name)| generator.print_of(&function.locals[*local].ty, quote!(#name)));
        let env_ty = env.iter().map(|_| quote!(Env));
        let values = quote!((#(#env_ty,)* #(#tys,)* Vec<#item_ty>,));
        let (number, line) = (super::number(generator.rounds.borrow().len()), self.line(expr.span));
        self.rounds.extend(quote! {
            fn #method(&self, #(#env: &Env,)* #(#names: #params,)* rounds: Vec<#item_ty>) -> Result<(), rt::Stop> {
                self.anchor();
                #(let #names: #tys = #names.clone();)*
                rt::live::rounds(
                    self,
                    (#number, #line),
                    rounds.iter().map(|round| (#node, #key)).collect(),
                    rt::live::prints(&[#(#contexts,)* #(#prints),*]),
                    ::std::sync::Arc::<#values>::new((#(#env.clone(),)* #(#names,)* rounds,)),
                )
            }
        });
        let args = round.free.iter().map(|(local, name)| match is_borrowed(function, *local) {
            true => quote!(#name),
            false => quote!(#name.clone()),
        });
        let run = &round.method;
        generator.rounds.borrow_mut().push(quote! {
            #number => {
                let (#(#env,)* #(#names,)* rounds,): &#values = values.downcast_ref().ok_or(rt::Stop)?;
                self.#run(#(#env,)* #(#args,)* rounds[index].clone())
            }
        });
        method
    }
}
