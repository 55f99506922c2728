//! `T`. It looks at a node's slot and jumps to a method for its action, so that a leaf, or a node that
//! is asked for again, does not pay for the frame of the largest.

use std::collections::BTreeMap;

use jiapi_spec::ir::*;
use proc_macro2::TokenStream;
use quote::quote;

use crate::generator::Generator;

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

    /// Whether a function is an action that takes no call, and so no frame.
    pub fn is_trivial_action(&self, id: FunctionId) -> bool {
        let Function { role, body, .. } = &self.spec.functions[id];
        *role == Role::Action && body.find(&|part| !is_trivial(part)).is_none()
    }

    /// What runs an action for `slot`, and the method that it needs for that.
    fn runner(&self, id: FunctionId) -> (TokenStream, Option<TokenStream>) {
        let (function, apart) = (&self.spec.functions[id], self.spec.uses.instance);
        let method = self.members.method(&format!("run {}", function.name));
        let body = if self.spec.is_quiet(id) {
            let call = self.call(id, &[quote!(slot.node)]);
            let ty =
                if function.result == Ty::Unit { quote!({ #call; rt::Type::NONE }) } else { call };
            let ty = self.hook("given", quote!(slot.node,), ty);
            let finish = quote!(self.state.finish::<#apart>(slot, #ty));
            if self.is_trivial_action(id) {
                return (finish, None);
            }
            finish
        } else if self.spec.is_leaf(id) {
            let action = self.hook("outcome", quote!(node,), self.action(id));
            quote! {
                let node = slot.node;
                self.state.run_leaf::<#apart>(slot, || #action)
            }
        } else {
            let line = self.spec.place(function.span);
            let action = self.hook("outcome", quote!(node,), self.action(id));
            quote! {
                let Some(outer) = self.state.begin::<#apart>(slot) else {
                    return rt::begin_deeper(self, env, slot, &#line, Self::#method);
                };
                let node = slot.node;
                self.state.end::<#apart>(slot, outer, #action)
            }
        };
        let item = quote!(#[inline(never)] fn #method(&self, env: &Env, slot: rt::Slot) -> rt::Type { #body });
        (quote!(self.#method(env, slot)), Some(item))
    }

    pub(super) fn visit(&self) -> TokenStream {
        let mut kinds = BTreeMap::<_, Vec<_>>::new();
        for (names, &id) in self.data.nodes.iter().zip(&self.spec.actions) {
            kinds.entry(id).or_default().push(&names.name);
        }
        let patterns: Vec<_> = kinds.values().map(|kinds| quote!(#(Kind::#kinds)|*)).collect();
        let (calls, runners): (Vec<_>, Vec<_>) = kinds.keys().map(|&id| self.runner(id)).unzip();
        let lines = kinds.keys().map(|&id| self.spec.place(self.spec.functions[id].span));
        let [any, again, run] =
            ["visit any", "visit again", "run action"].map(|words| self.members.method(words));
        let (others, always) = (self.other_kinds(), crate::print::always_inline());
        let recall = match self.spec.uses.defer {
            true => quote!(rt::recall(self, slot.node, line)),
            false => quote!(self.state.recall(slot.node, line)),
        };
        let is_watched = self.can_undo() || self.spec.uses.instance;
        let glance = quote! {
            match self.state.glance::<#is_watched>(slot) {
                rt::Glance::New => self.#run(env, slot),
                rt::Glance::Known(ty) => ty,
                rt::Glance::Unclear => self.#again(env, slot),
            }
        };
        let cut_short = self.is_watched().then(|| {
            quote!(if rt::live::is_cut_short(self, node) {
                return rt::Type::ERROR;
            })
        });
        quote! {
            /// `T(node)`.
            #[inline(never)]
            fn visit(&self, env: &Env, node: rt::NodeId) -> rt::Type {
                #cut_short
                let slot = self.tree.id_count().and_then(|_| self.state.types.known_slot(node));
                let Some(slot) = slot else { return self.#any(env, node) };
                #glance
            }

            #[inline(never)]
            fn #any(&self, env: &Env, node: rt::NodeId) -> rt::Type {
                let slot = self.state.types.slot(node);
                #glance
            }

            #[inline(never)]
            fn #again(&self, env: &Env, slot: rt::Slot) -> rt::Type {
                let line = || -> &'static str { match self.kind_of(slot.node) { #(#patterns => #lines,)* #others } };
                #recall.unwrap_or_else(|| self.#run(env, slot))
            }

            #always
            fn #run(&self, env: &Env, slot: rt::Slot) -> rt::Type {
                match self.kind_of(slot.node) { #(#patterns => #calls,)* #others }
            }

            #(#runners)*
        }
    }
}

fn is_trivial(part: &Expr) -> bool {
    match part.op() {
        Some(Op::Field(Constructor::Node(_), _)) => matches!(part.ty, Ty::Type(_)),
        Some(Op::Construct(Constructor::Type(_))) => part.operands().is_empty(),
        Some(_) => false,
        None => !matches!(part.kind, ExprKind::Loop(..)),
    }
}
