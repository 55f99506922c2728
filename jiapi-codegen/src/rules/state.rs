//! What reads or changes the state of a check: types of nodes, scopes, names and messages.

use jiapi_runtime::Severity;
use jiapi_spec::ir::*;
use proc_macro2::TokenStream;
use quote::quote;

use super::{Emitter, owned};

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
                quote!(let _instance = self.instances.enter(&self.state, rt::AnyKey::new::<#ty>(#key));)
            }
            (_, [owner, bases @ .., _]) => {
                let owner = self.owner(owner);
                let bases = bases.iter().map(|bases| {
                    let (variant, bases) =
                        (owner_variant(bases.ty.parts()[0]), self.iterator(bases));
                    quote!(rt::List::from_iter(#bases.map(#variant)))
                });
                let bases: Vec<_> = bases.collect();
                quote!(let _scope = self.scopes.enter(#owner, &[#(#bases),*], &|| self.anchor());)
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
        let table = match op {
            Op::Attribute(id) | Op::SetAttribute(id) => Some(&generator.members.attributes[id.0].0),
            Op::Lookup(id)
            | Op::Names(id)
            | Op::Declared(id)
            | Op::Declare { namespace: id, .. } => Some(&generator.members.namespaces[id.0].0),
            _ => None,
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
            (Op::SetType, _) => call(quote!(self.state.types.set), quote!(), args()),
            (Op::Attribute(_), _) if generator.spec.uses.instance => fetched(call(
                quote!(self.#table.get_in),
                quote!(self.state.types.instance(),),
                args(),
            )),
            (Op::Attribute(_), _) => fetched(call(quote!(self.#table.get), quote!(), args())),
            (Op::SetAttribute(_), _) => {
                let args = args();
                match generator.can_undo() || generator.spec.uses.instance {
                    true => quote!(self.#table.set_undoably(#(#args,)* &self.state.types)),
                    false => quote!(self.#table.set(#(#args,)* self.state.types.count())),
                }
            }
            (Op::Lookup(id), [_])
                if generator.spec.schema.namespaces[*id].key.is_none()
                    && generator.spec.schema.can_hold_error(&expr.ty) =>
            {
                call(quote!(self.#table.fetch), quote!(&self.scopes, &self.state.messages,), args())
            }
            (Op::Lookup(_), [_]) => {
                fetched(call(quote!(self.#table.get), quote!(&self.scopes,), args()))
            }
            (Op::Lookup(_), [name, owner]) => fetched(call(
                quote!(self.#table.get_of),
                quote!(&self.scopes,),
                vec![self.value(name), self.owner(owner)],
            )),
            (Op::Names(_), [owner]) => {
                call(quote!(self.#table.names_of), quote!(&self.scopes,), vec![self.owner(owner)])
            }
            (Op::Names(_), _) => quote!(self.#table.names(&self.scopes)),
            (Op::Declared(_), _) => quote!(self.#table.declared(&self.scopes)),
            (Op::Declare { namespace, shadows }, _) => {
                let method = if *shadows { quote!(shadow) } else { quote!(declare) };
                let declare = call(quote!(self.#table.#method), quote!(&self.scopes,), args());
                if generator.spec.schema.namespaces[*namespace].key.is_some() {
                    quote!({ self.anchor(); #declare })
                } else {
                    declare
                }
            }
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
            (Op::Follows, _) => call(quote!(self.state.messages.follows_error), quote!(), args()),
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
