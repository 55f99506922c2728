//! What reads or changes the state of a check: types of nodes, scopes, names and messages.

use jiapi_runtime::Severity;
use jiapi_spec::ir::*;
use proc_macro2::TokenStream;
use quote::quote;

use super::{Emitter, number, owned};

fn owner_variant(ty: &Ty) -> TokenStream {
    if let Ty::Node(_) = ty { quote!(rt::Owner::Node) } else { quote!(rt::Owner::Type) }
}

impl Emitter<'_> {
    fn owner(&mut self, owner: &Expr) -> TokenStream {
        let (variant, value) = (owner_variant(&owner.ty), self.value(owner));
        quote!(#variant(#value))
    }

    /// The statement that enters a `scope`, a `with` or an `instance`, for the rest of a Rust block.
    pub(super) fn entry(&mut self, expr: &Expr) -> TokenStream {
        match (&expr.kind, expr.operands()) {
            (ExprKind::With(id, _), [value, _]) => {
                let (context, value) = (&self.generator.members.contexts[id.0], self.value(value));
                let value =
                    if self.generator.spec.roots.is_some() { quote!(Some(#value)) } else { value };
                let rest =
                    (self.generator.members.contexts.len() > 1).then(|| quote!(..env.clone()));
                quote!(let env = &Env { #context: #value, #rest };)
            }
            (ExprKind::Op(..), [key, _]) => {
                let (ty, key) = (self.generator.data.ty(&key.ty), self.value(key));
                let key = self.generator.hook(
                    "instancing",
                    quote!(),
                    quote!(rt::AnyKey::new::<#ty>(#key)),
                );
                quote!(let _instance = self.instances.enter(&self.state, #key);)
            }
            (_, [owner, bases @ .., _]) => {
                let owner = self.owner(owner);
                let bases = bases.iter().map(|bases| {
                    let (variant, bases) =
                        (owner_variant(bases.ty.parts()[0]), self.iterator(bases));
                    quote!(rt::List::from_iter(#bases.map(#variant)))
                });
                let bases: Vec<_> = bases.collect();
                let args = quote!(#owner, &[#(#bases),*], &|| self.anchor());
                match self.generator.is_watched() {
                    true => quote!(let _scope = rt::live::enter(self, #args);),
                    false => quote!(let _scope = self.scopes.enter(#args);),
                }
            }
            _ => quote!(let _scope = self.open_scope();),
        }
    }

    pub(super) fn state_operation(
        &mut self,
        expr: &Expr,
        op: &Op,
        operands: &[Expr],
    ) -> Option<TokenStream> {
        let generator = self.generator;
        let fetched = |value: TokenStream| {
            if generator.spec.schema.can_hold_error(&expr.ty) {
                quote!(self.state.messages.seen(#value))
            } else {
                value
            }
        };
        let mut args = || self.values(operands);
        Some(match (op, operands) {
            (Op::Context(id), _) => {
                let context = &generator.members.contexts[id.0];
                fetched(owned(&expr.ty, quote!(env.#context)))
            }
            (Op::Visit, _) if generator.spec.roots.is_some() => {
                call(quote!(rt::import), quote!(self, env,), args())
            }
            (Op::Declare { namespace, shadows }, [name, .., value])
                if generator.spec.roots.is_some() =>
            {
                let (index, name, value) = (
                    crate::checker::bottom_up::number(namespace.0),
                    self.value(name),
                    generator.meaning(*namespace, self.value(value)),
                );
                let declare = quote!(rt::declare(self, #index, #name, #value, #shadows));
                if *shadows { quote!({ #declare; }) } else { declare }
            }
            (Op::Visit, _) => call(quote!(self.visit), quote!(env,), args()),
            (Op::SetType, _) if generator.is_watched() => {
                call(quote!(rt::live::set_type), quote!(self,), args())
            }
            (Op::SetType, _) => call(quote!(self.state.types.set), quote!(), args()),
            (Op::Attribute(id), [node]) => {
                let (table, number) = (&generator.members.attributes[id.0].0, number(id.0));
                let node = generator.hook("reading", quote!(#number,), self.value(node));
                fetched(match generator.spec.uses.instance {
                    true => quote!(self.#table.get_in(self.state.types.instance(), #node)),
                    false => quote!(self.#table.get(#node)),
                })
            }
            (Op::SetAttribute(id), _) => {
                let (table, number, args) =
                    (&generator.members.attributes[id.0].0, number(id.0), args());
                let set = |args| match generator.can_undo() || generator.spec.uses.instance {
                    true => quote!(self.#table.set_undoably(#args, &self.state.types)),
                    false => quote!(self.#table.set(#args, self.state.types.count())),
                };
                if !generator.is_watched() {
                    return Some(set(quote!(#(#args),*)));
                }
                let set = set(quote!(node, value));
                quote!({ let (node, value) = rt::live::writing(self, #number, #(#args),*); #set })
            }
            (Op::Lookup(id), [name]) => {
                let (table, number) = (&generator.members.namespaces[id.0].0, number(id.0));
                let (mut name, has_keys) =
                    (self.value(name), generator.spec.schema.namespaces[*id].key.is_some());
                if generator.is_watched() {
                    let is_local = if has_keys {
                        quote!(|_| false)
                    } else {
                        quote!(|name| self.#table.is_local(&self.scopes, name))
                    };
                    name = quote!(rt::live::seeking(self, #number, #name, #is_local));
                }
                match !has_keys && generator.spec.schema.can_hold_error(&expr.ty) {
                    true => quote!(self.#table.fetch(&self.scopes, &self.state.messages, #name)),
                    false => fetched(quote!(self.#table.get(&self.scopes, #name))),
                }
            }
            (Op::Lookup(id), [name, owner]) => {
                let (table, number) = (&generator.members.namespaces[id.0].0, number(id.0));
                let (name, owner) = (self.value(name), self.owner(owner));
                fetched(match generator.is_watched() {
                    true => quote!({
                        let (name, owner) = rt::live::seeking_in(self, #number, #name, #owner);
                        self.#table.get_of(&self.scopes, name, owner)
                    }),
                    false => quote!(self.#table.get_of(&self.scopes, #name, #owner)),
                })
            }
            (Op::Names(id), [owner]) => {
                let (table, number) = (&generator.members.namespaces[id.0].0, number(id.0));
                let owner = generator.hook("listing_in", quote!(#number,), self.owner(owner));
                quote!(self.#table.names_of(&self.scopes, #owner))
            }
            (Op::Names(id) | Op::Declared(id), _) => {
                let (table, number) = (&generator.members.namespaces[id.0].0, number(id.0));
                let (method, ask) = match op {
                    Op::Names(_) => (quote!(names), quote!(Names)),
                    _ => (quote!(declared), quote!(Declared)),
                };
                match generator.is_watched() {
                    true => {
                        quote!(self.#table.#method(rt::live::listing(self, #number, rt::live::Ask::#ask)))
                    }
                    false => quote!(self.#table.#method(&self.scopes)),
                }
            }
            (Op::Declare { namespace, shadows }, [name, key @ .., value]) => {
                let (name, key) = (self.value(name), key.first().map(|key| self.value(key)));
                let anchor = key.is_some().then(|| quote!(self.anchor();));
                let declare =
                    generator.declaration(*namespace, *shadows, name, key, self.value(value));
                if anchor.is_some() || generator.is_watched() {
                    quote!({ #anchor #declare })
                } else {
                    declare
                }
            }
            (Op::IsIndexed, _) if generator.is_watched() => quote!(rt::live::is_indexed(self)),
            (Op::IsIndexed, _) => quote!(false),
            (Op::Refer, _) if generator.is_watched() => {
                call(quote!(rt::live::refer), quote!(self,), args())
            }
            (Op::Refer, _) => quote!(()),
            (Op::Unplaced, _) => call(quote!(rt::Place::nowhere), quote!(), args()),
            (Op::Place(None), _) => call(quote!(rt::Place::from), quote!(), args()),
            (Op::Place(Some((kind, index))), [node, position @ ..]) => {
                let element =
                    self.values(position).into_iter().map(|at| quote!(.get(#at as usize).copied()));
                let (node, access, field) = (
                    self.value(node),
                    &generator.members.node_views[*kind],
                    &generator.data.nodes[*kind].fields[*index],
                );
                quote!(self.place_of_name(#node, self.#access(#node).#field #(#element)*))
            }
            (Op::Follows, [is_tainted]) => {
                let is_tainted = generator.hook("doubting", quote!(), self.value(is_tainted));
                quote!(self.state.messages.follows_error(#is_tainted))
            }
            (Op::ErrorsSeen, _) => quote!(self.state.messages.errors_seen()),
            (Op::Reset, _) => quote!(self.reset()),
            (Op::Codes(Severity::Error), _) => {
                call(quote!(self.codes), quote!(rt::Severity::Error,), args())
            }
            (Op::Codes(Severity::Warning), _) => {
                call(quote!(self.codes), quote!(rt::Severity::Warning,), args())
            }
            _ => return None,
        })
    }

    pub(super) fn report(&mut self, report: &Report, operands: &[Expr]) -> TokenStream {
        let (code, subject) = (report.code.as_deref().unwrap_or_default(), self.text(&operands[0]));
        let severity =
            if report.severity == Severity::Error { quote!(error) } else { quote!(warning) };
        let mut values = self.values(&operands[1..]).into_iter();
        let mut add = |method, count| call(method, quote!(), values.by_ref().take(count).collect());
        let at = Some(add(quote!(at), 1)).filter(|_| !operands[1].is(&Literal::Nil));
        let remarks = report.remarks.iter().map(|remark| match remark {
            Remark::Label => add(quote!(label), 2),
            Remark::Labels => add(quote!(labels), 1),
            Remark::Note => add(quote!(note), 1),
            Remark::Help => add(quote!(help), 1),
            Remark::Fix => add(quote!(fix), 2),
            Remark::Code => add(quote!(code), 1),
        });
        let parts = at.into_iter().chain(remarks);
        if operands[0].ty != Ty::String {
            return quote! {
                let attempts = #subject;
                let report = rt::Report::error("", "");
                #(let report = report.#parts;)*
                self.state.messages.relay(&attempts, report);
            };
        }
        quote! {
            let message = #subject;
            let report = rt::Report::#severity(#code, message);
            #(let report = report.#parts;)*
            self.state.messages.report(report);
        }
    }
}

fn call(function: TokenStream, first: TokenStream, args: Vec<TokenStream>) -> TokenStream {
    quote!(#function(#first #(#args),*))
}
