//! The checker's private methods that the rules are built on: `T`, contexts and scopes.

use jiapi_spec::ir::*;
use proc_macro2::TokenStream;
use quote::quote;

use crate::generator::Generator;
use crate::names::ShapeNames;

impl Generator<'_> {
    /// A call of an action on `node`, as a `Result` with a type.
    pub fn action(&self, id: FunctionId) -> TokenStream {
        let (function, outcome) = (&self.spec.functions[id], self.outcome(id, &[quote!(node)]));
        match (&function.result, function.effects.stops) {
            (Ty::Unit, true) => quote!(#outcome.map(|()| rt::Type::NONE)),
            (Ty::Unit, false) => {
                let call = self.call(id, &[quote!(node)]);
                quote!({ #call; Ok(rt::Type::NONE) })
            }
            _ => outcome,
        }
    }

    fn visit(&self) -> TokenStream {
        let kinds: Vec<_> = self.data.nodes.iter().map(|names| &names.name).collect();
        let lines =
            self.spec.actions.iter().map(|&id| self.spec.place(self.spec.functions[id].span));
        let (quiet, busy): (Vec<_>, Vec<_>) =
            kinds.iter().zip(&self.spec.actions).partition(|&(_, &id)| self.spec.is_quiet(id));
        let (others, apart) = (self.other_kinds(), self.spec.uses.instance);
        let recall = match self.spec.uses.defer {
            true => quote!(rt::recall(self, node, line)),
            false => quote!(self.state.recall(node, line)),
        };
        let rest = (!quiet.is_empty()).then(|| quote!(_ => unreachable!("this action is quiet"),));
        let rest = rest.or(others.clone());
        let quiet = quiet.into_iter().map(|(kind, &id)| {
            let call = self.call(id, &[quote!(node)]);
            let ty = if self.spec.functions[id].result == Ty::Unit {
                quote!({ #call; rt::Type::NONE })
            } else {
                call
            };
            quote!(Kind::#kind => self.state.finish::<#apart>(node, #ty),)
        });
        let busy = busy.into_iter().map(|(kind, &id)| {
            let action = self.action(id);
            quote!(Kind::#kind => #action,)
        });
        // Items in any order are asked for again and again, which must not cost the frame of all the actions.
        let (again, visit) = match self.spec.uses.defer {
            false => (quote!(), quote!(visit)),
            true => {
                let visit = self.members.method("visit anew");
                let again = quote! {
                    #[inline(never)]
                    fn visit(&self, env: &Env, node: rt::NodeId) -> rt::Type {
                        self.state.types.plainly_known(node).unwrap_or_else(|| self.#visit(env, node))
                    }

                    #[inline(never)]
                };
                (again, quote!(#visit))
            }
        };
        quote! {
            /// `T(node)`.
            #again
            fn #visit(&self, env: &Env, node: rt::NodeId) -> rt::Type {
                let line = || -> &'static str { match self.kind_of(node) { #(Kind::#kinds => #lines,)* #others } };
                if let Some(ty) = #recall {
                    return ty;
                }
                match self.kind_of(node) {
                    #(#quiet)*
                    kind => self.state.run::<#apart, _>(node, line, || match kind { #(#busy)* #rest }),
                }
            }
        }
    }

    pub fn dispatch(&self) -> TokenStream {
        let vetting = self.vetting();
        let visit = self.spec.roots.is_none().then(|| self.visit());
        let namespaces = self.spec.schema.namespaces.iter().zip(&self.members.namespaces);
        let stacks: Vec<_> = namespaces
            .filter(|(each, _)| each.key.is_none())
            .map(|(_, (field, _))| field)
            .collect();
        let contexts = &self.members.contexts;
        let defaults = self.spec.context_defaults.iter().map(|&id| {
            let (call, attempt) =
                (self.call(id, &[]), self.spec.functions[id].effects.stops.then(|| quote!(?)));
            if self.spec.roots.is_some() {
                quote!(Some(#call #attempt))
            } else {
                quote!(#call #attempt)
            }
        });
        let shapes = self
            .spec
            .schema
            .types
            .iter()
            .zip(&self.data.types)
            .zip(&self.members.type_views)
            .filter(|((shape, _), _)| !shape.fields.is_empty());
        let views = shapes.map(|((_, ShapeNames { name, .. }), access)| quote! {
            #[inline]
            fn #access(&self, ty: rt::Type) -> &types::#name {
                let TypeKind::#name(fields) = self.kind(ty) else { unreachable!("the spec has tested this type") };
                fields
            }
        });
        quote! {
            fn outermost(&self) -> Result<Env, rt::Stop> {
                Ok(Env { #(#contexts: #defaults),* })
            }

            /// Opens a `scope { … }`, until the result is dropped.
            #[inline]
            fn open_scope(&self) -> rt::Leave<impl FnMut() + use<'_, 't, S>> {
                self.scopes.open();
                rt::Leave(|| {
                    #(self.#stacks.close(&self.scopes);)*
                    self.scopes.close();
                })
            }

            fn anchor(&self) { self.scopes.anchor(&[#(&self.#stacks),*]); }

            #visit
            #vetting

            #(#views)*
        }
    }
}
