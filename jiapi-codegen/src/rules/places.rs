//! Where a value is kept, so that it can be borrowed or moved in place of a copy.

use jiapi_spec::ir::*;
use proc_macro2::TokenStream;
use quote::quote;

use super::{Emitter, owned};
use crate::print::argument;

impl Emitter<'_> {
    /// `expr`, to be owned.
    pub(super) fn value(&mut self, expr: &Expr) -> TokenStream {
        let tokens = match self.stored(expr) {
            Some(place) if expr.marked(Optimised::Moved).is_some() => place,
            Some(place) => owned(&expr.ty, place),
            None => self.computed(expr),
        };
        quote!((#tokens))
    }

    pub(super) fn values(&mut self, exprs: &[Expr]) -> Vec<TokenStream> {
        exprs.iter().map(|expr| self.value(expr)).collect()
    }

    /// `expr`, to be borrowed: it is not cloned first.
    pub(super) fn place(&mut self, expr: &Expr) -> TokenStream {
        match self.stored(expr) {
            Some(place) if self.copies_variables && self.has_variable(expr) => {
                quote!(#place.clone())
            }
            Some(place) => place,
            None => self.value(expr),
        }
    }

    pub(super) fn has_variable(&self, expr: &Expr) -> bool {
        expr.find(&|part| part.local().is_some_and(|local| self.function.locals[local].mutable))
            .is_some()
    }

    /// If the optimiser lets `local` refer to `value`, what that is without its mark.
    pub(super) fn referent<'e>(&mut self, local: LocalId, value: &'e Expr) -> Option<&'e Expr> {
        value.marked(Optimised::Borrowed).inspect(|_| _ = self.references.insert(local))
    }

    /// The fields of what `constructor` has built, behind a reference or something like one.
    pub(super) fn fields(&mut self, constructor: Constructor, whole: &Expr) -> TokenStream {
        match (whole.marked(Optimised::Opened), constructor) {
            (Some(kind), Constructor::Type(case)) => {
                let (kind, view) = (self.value(kind), &self.generator.members.type_views[case]);
                quote!(#kind.#view())
            }
            (Some(fields), _) => self.value(fields),
            (None, _) => self.generator.fields_of(constructor, self.value(whole)),
        }
    }

    /// A node's field, as the checker holds it, or for a list of nodes, as the tree does.
    pub(super) fn node_field(&mut self, kind: usize, index: usize, node: &Expr) -> TokenStream {
        let generator = self.generator;
        let Some(fields) = node.marked(Optimised::Opened) else {
            let (getter, node) = (&generator.members.getters[kind][index], self.value(node));
            return quote!(self.#getter(#node));
        };
        let (fields, name) = (self.value(fields), &generator.data.nodes[kind].fields[index]);
        generator.loaded(&generator.spec.schema.nodes[kind].fields[index].ty, quote!(#fields.#name))
    }

    /// Where the value of `expr` is kept, if anywhere.
    fn stored(&mut self, expr: &Expr) -> Option<TokenStream> {
        let generator = self.generator;
        let op = match &expr.kind {
            ExprKind::Op(op, _) => op,
            ExprKind::Local(local) => {
                let name = self.local(*local);
                return Some(if self.references.contains(local) {
                    quote!((*#name))
                } else {
                    quote!(#name)
                });
            }
            _ => return None,
        };
        let is_large = !expr.ty.is_copy();
        Some(match (op, expr.operands()) {
            (Op::Optimised(Optimised::Moved), [local]) => return self.stored(local),
            (Op::Field(Constructor::Node(_), _), _) if !is_large || expr.ty.is_trees_own() => {
                return None;
            }
            (&Op::Field(constructor, index), [whole]) => {
                let fields = self.fields(constructor, whole);
                let name = &generator.data.shape(constructor).fields[index];
                quote!(#fields.#name)
            }
            (Op::Project(index), [whole]) => {
                let (whole, index) = (self.place(whole), syn::Index::from(*index));
                quote!(#whole.#index)
            }
            (Op::Unwrap, [optional]) if is_large && is_in_a_local_or_field(optional) => {
                let optional = self.place(optional);
                quote!((*rt::present(#optional.as_ref())))
            }
            (Op::Optimised(Optimised::At), [list, index]) => {
                let (list, position) = (self.place(list), argument(self.value(index)));
                if index.local().is_some() {
                    quote!(#list[#position as usize])
                } else {
                    quote!(#list[#position])
                }
            }
            (Op::Context(id), _) if !generator.spec.schema.can_hold_error(&expr.ty) => {
                let context = &generator.members.contexts[id.0];
                quote!(env.#context)
            }
            (Op::Call(id), _) if generator.spec.functions[*id].is_cached() => {
                let (cache, method) = &generator.members.functions[id.0];
                quote!((*self.#cache.get_or_init(|| self.#method())))
            }
            _ => return None,
        })
    }
}

/// Whether an optional stays where it is when it is unwrapped.
fn is_in_a_local_or_field(optional: &Expr) -> bool {
    match optional.op() {
        None => optional.local().is_some(),
        Some(Op::Field(Constructor::Node(_), _)) => false,
        Some(Op::Field(..) | Op::Project(_) | Op::Context(_) | Op::Call(_)) => true,
        Some(op) => *op == Optimised::At.into(),
    }
}
