//! The operations on type variables: those that a spec writes, and those of a bottom-up checker.

use jiapi_spec::ir::*;
use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use crate::checker::bottom_up::number;
use crate::names::Case;

impl Emitter<'_> {
    /// A value, with each type in it passed through a method of `rt::Infer`.
    fn each_type(&mut self, value: &Expr, method: TokenStream) -> TokenStream {
        let tokens = self.value(value);
        if let Ty::Type(_) = value.ty {
            return quote!(rt::Infer::#method(self, #tokens));
        }
        let (ty, mapped) = (
            self.generator.data.ty(&value.ty),
            self.through(&value.ty, quote!(rt::Infer::#method(self, ty))),
        );
        quote!({ let value: #ty = #tokens; if value.has_variable() { #mapped } else { value } })
    }

    /// `value`, with `image` for each `ty` in it.
    fn through(&self, annotation: &Ty, image: TokenStream) -> TokenStream {
        let (ty, mapped) =
            (self.generator.data.ty(annotation), self.generator.mapped(annotation, quote!(value)));
        quote!({
            let map: &mut dyn FnMut(rt::Type) -> rt::Type = &mut |ty| #image;
            let mapped: #ty = #mapped;
            mapped
        })
    }

    /// Looks for the key at `wanted` among the resolved keys of a set or a map.
    fn lookup(&self, ty: &Ty, collection: TokenStream, wanted: TokenStream) -> TokenStream {
        let mapped = self.generator.mapped(ty.parts()[0], quote!((*value)));
        let find = if let Ty::Map(..) = ty { quote!(value_under) } else { quote!(has_member) };
        quote!(rt::#find(self, &#collection, &#wanted, |value, map| #mapped))
    }

    pub(super) fn infer(&mut self, expr: &Expr, infer: Infer, operands: &[Expr]) -> TokenStream {
        match infer {
            Infer::Resolved => return self.each_type(&operands[0], quote!(resolved)),
            Infer::Contains => {
                let (key, collection) = (self.value(&operands[0]), self.place(&operands[1]));
                let (wanted, ty) = (self.namer.name(Case::Snake, "wanted"), &operands[1].ty);
                let found = self.lookup(ty, collection, quote!(#wanted));
                let test = matches!(ty, Ty::Map(..)).then(|| quote!(.is_some()));
                return quote!({ let #wanted = #key; #found #test });
            }
            Infer::Index => {
                let (map, key) = (self.place(&operands[0]), self.place(&operands[1]));
                let found = self.lookup(&operands[0].ty, map, key);
                return quote!(#found.cloned());
            }
            Infer::Pinned => return self.each_type(&operands[0], quote!(pin)),
            Infer::Generalize => return self.each_type(&operands[0], quote!(generalize)),
            Infer::GiveUp => {
                let value = self.each_type(&operands[0], quote!(give_up_on));
                return quote!({ #value; });
            }
            Infer::Wait { block, has_default } => {
                return self.postponed(
                    block,
                    operands,
                    quote!(rt::Infer::wait(self, first, block, #has_default)),
                );
            }
            Infer::Within => {
                let (steps, block) = (self.value(&operands[0]), self.stoppable(&operands[1]));
                return quote!(rt::within(self, #steps, || #block)?);
            }
            _ => {}
        }
        let (args, unknown, line) =
            (self.values(operands), self.generator.unknown(), self.line(expr.span));
        match infer {
            Infer::Fresh => quote!(self.inference.fresh()),
            Infer::Unify => quote!(rt::Infer::unify(self, #(#args),*)),
            Infer::Reason => quote!(rt::Infer::reason(self)),
            Infer::Case => quote!(self.inference.case(#(#args)*, types::#unknown)),
            Infer::Structure => quote!(rt::Infer::structure(self, #(#args)*, #line)?),
            Infer::Deepen => quote!(self.inference.deepen()),
            Infer::Surface => quote!(self.inference.surface(#(#args)*)),
            Infer::HasBoundError => quote!(self.inference.has_bound_error()),
            Infer::Circular => quote!(self.inference.is_circular()),
            Infer::IsGeneric => quote!(self.inference.is_generic(#(#args)*)),
            Infer::Instantiate if matches!(expr.ty, Ty::Type(_)) => {
                quote!(rt::Infer::instantiate(self, #(#args)*, &mut rt::Map::new()))
            }
            Infer::Instantiate => {
                let (ty, mapped) = (
                    self.generator.data.ty(&expr.ty),
                    self.through(&expr.ty, quote!(rt::Infer::instantiate(self, ty, &mut copies))),
                );
                quote!({ let value: #ty = #(#args)*; let mut copies = rt::Map::new(); #mapped })
            }
            Infer::Name => {
                quote!(self.state.messages.printer.variable_name(self.inference.head(#(#args)*)))
            }
            Infer::StartMessage => quote!(self.state.messages.printer.start_message()),
            Infer::Primes => quote!(self.state.messages.printer.primes(#(#args),*)),
            Infer::Rebuild => {
                let (ty, parts) = (&args[0], &args[1]);
                self.attempt(expr, quote!(rt::rebuild(self, #ty, &#parts[..])))
            }
            Infer::Renamed => quote!(rt::renamed(self, #(#args),*)),
            Infer::Number => quote!(self.inference.next_number()),
            Infer::Substitute => {
                let (ty, mapped) = (
                    self.generator.data.ty(&expr.ty),
                    self.through(&expr.ty, quote!(rt::substitute(self, ty, &images))),
                );
                quote!({ let (value, images): (#ty, rt::Map<rt::Type, rt::Type>) = (#(#args),*); #mapped })
            }
            Infer::Free | Infer::Unknowns => {
                let (ty, rigid) = (self.generator.data.ty(&operands[0].ty), infer == Infer::Free);
                let visit = self.through(
                    &operands[0].ty,
                    quote!(rt::Infer::add_variables(self, ty, #rigid, &mut found)),
                );
                quote!({ let value: #ty = #(#args)*; let mut found = rt::Set::new(); #visit; found })
            }
            Infer::Parts => quote!(rt::parts(self, #(#args)*)),
            Infer::Apart => quote!(rt::apart(&#(#args)*[..])),
            Infer::Burn => quote!(rt::burn(self)?),
            Infer::Resolved
            | Infer::Contains
            | Infer::Index
            | Infer::Pinned
            | Infer::Generalize
            | Infer::GiveUp
            | Infer::Wait { .. }
            | Infer::When
            | Infer::Within => {
                unreachable!("{infer:?} is emitted elsewhere")
            }
        }
    }

    pub(super) fn bottom_up(
        &mut self,
        expr: &Expr,
        op: BottomUp,
        operands: &[Expr],
    ) -> TokenStream {
        let generator = self.generator;
        let args = if matches!(op, BottomUp::Attempt | BottomUp::Known) {
            Vec::new()
        } else {
            self.values(operands)
        };
        let fetched = match op {
            BottomUp::Case => {
                let unknown = generator.unknown();
                return quote!(rt::known_head(self, #(#args)*, Some(types::#unknown))?);
            }
            BottomUp::Structure => return quote!(rt::known_head(self, #(#args)*, None)?),
            BottomUp::Known => {
                let value = self.each_type(&operands[0], quote!(resolved));
                return quote!(rt::known(self, #value)?);
            }
            BottomUp::Assume => return quote!(rt::assume(self, #(#args),*)),
            BottomUp::Attempt => {
                let statement = self.stoppable(&operands[0]);
                return quote!(rt::go_on_without(self, || #statement)?);
            }
            BottomUp::Ask { namespace, assumed } => {
                let index = number(namespace.0);
                generator.namespace_table(namespace).decoded(
                    quote!(rt::ask(self, env, rt::Asked::Name(#index, #(#args)*), #assumed)),
                    assumed,
                )
            }
            BottomUp::Among(namespace) => {
                let (index, table, name, owner) = (
                    number(namespace.0),
                    &generator.members.namespaces[namespace.0].0,
                    &args[0],
                    &args[1],
                );
                let is_found = if expr.ty.is_optional() {
                    quote!(found.is_some())
                } else {
                    quote!(!found.is_empty())
                };
                quote!({
                    let (name, owner) = (#name, #owner);
                    rt::among(self, rt::Asked::Name(#index, name), owner, |owner| Some(self.#table.get_of(&self.scopes, name, owner)).filter(|found| #is_found))?
                })
            }
            BottomUp::Context(id) => {
                let (field, index) = (&generator.members.contexts[id.0], number(id.0));
                let asked = generator
                    .context_table(id)
                    .decoded(quote!(rt::context(self, env, #index)), false);
                quote!(match &env.#field { Some(value) => value.clone(), None => #asked })
            }
        };
        quote!(self.state.messages.seen(#fetched))
    }
}
