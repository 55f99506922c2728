//! The operations that the optimiser has put in.

use jiapi_spec::ir::*;
use proc_macro2::TokenStream;
use quote::quote;

use super::{Emitter, number};
use crate::checker::watching::reads_node;
use crate::print::argument;

impl Emitter<'_> {
    pub(super) fn optimised(&mut self, op: Optimised, operands: &[Expr]) -> TokenStream {
        match (op, operands) {
            (Optimised::OneOf, _) => {
                let all: Vec<_> = self.values(operands).into_iter().map(argument).collect();
                let (item, members) = (&all[0], &all[1..]);
                quote!(matches!(#item, #(#members)|*))
            }
            (Optimised::Select, [key, arms @ ..]) => {
                let key = self.value(key);
                let arm = |arm: &[Expr]| {
                    let (key, value) = (argument(self.value(&arm[0])), self.value(&arm[1]));
                    quote!(#key => Some(#value),)
                };
                let arms: TokenStream = arms.chunks(2).map(arm).collect();
                quote!(match #key { #arms _ => None })
            }
            (Optimised::Union | Optimised::Difference, [a, b]) => {
                let (a, b) = (self.place(a), self.place(b));
                if op == Optimised::Union {
                    quote!(rt::union(&#a, &#b))
                } else {
                    quote!(rt::difference(&#a, &#b))
                }
            }
            (Optimised::WithKey(key, item), [set, wanted, own]) => {
                let (set, key, item) = (self.place(set), number(key as usize), self.local(item));
                let is_in_node = self.generator.is_watched() && own.find(&reads_node).is_some();
                let (wanted, own) = (self.value(wanted), self.value(own));
                match is_in_node {
                    true => quote!(rt::live::with_key(self, &#set, #key, || #wanted, |#item| #own)),
                    false => quote!(rt::with_key(&#set, #key, || #wanted, |#item| #own)),
                }
            }
            (Optimised::Open(None), [ty]) => {
                let ty = self.value(ty);
                quote!(self.kind(#ty))
            }
            (Optimised::Open(Some(constructor)), [whole]) => {
                let fields = self.fields(constructor, whole);
                if let Constructor::Node(_) = constructor {
                    quote!(&*#fields)
                } else {
                    quote!(&#fields)
                }
            }
            _ => unreachable!("{op:?} is emitted elsewhere"),
        }
    }
}
