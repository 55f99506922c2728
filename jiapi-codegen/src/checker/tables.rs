//! The answers of a relation on types that need no look at a type's fields: a bit for each pair of types
//! without any, those for one such type and any other, and those for a type and itself.

use jiapi_spec::ir::{FunctionId, Schema};
use jiapi_spec::{Reflexive, Shortcuts};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use crate::generator::Generator;

/// A row is one word.
const MAX_TYPES: usize = 64;

impl Generator<'_> {
    fn table(&self, relation: &Shortcuts) -> Option<TokenStream> {
        let cases = Some(&self.data.numbered).filter(|cases| cases.len() <= MAX_TYPES)?;
        let holds = |a: Option<usize>, b: Option<usize>| {
            a.zip(b).map_or(Some(false), |(a, b)| relation.answer(a, b))
        };
        let row = |&a: &Option<usize>| {
            let word = cases
                .iter()
                .try_rfold(0, |word: u64, &b| Some(word << 1 | u64::from(holds(a, b)?)))?;
            Some(crate::values::binary(word))
        };
        let rows = cases.iter().map(row).collect::<Option<Vec<_>>>()?;
        Some(quote!((const { &rt::Answers([#(#rows),*]) })))
    }

    /// If the function is a relation that some types without fields never have with the others, the test
    /// for those.
    pub fn apart(&self, id: FunctionId, params: &[Ident]) -> Option<TokenStream> {
        let (relation, [a, b]) = (Shortcuts::of(self.spec, id)?, params) else { return None };
        let cases = Some(&self.data.numbered).filter(|cases| cases.len() <= MAX_TYPES)?;
        let bits = |position| {
            // The handle of `Error` is not its number.
            let is_apart = |case| case != Schema::ERROR && relation.is_apart(case, position);
            cases
                .iter()
                .rfold(0, |word: u64, case| word << 1 | u64::from(case.is_some_and(is_apart)))
        };
        let (words, count) = ([0, 1].map(bits), Literal::usize_unsuffixed(cases.len()));
        let [left, right] = words.map(crate::values::binary);
        let has_others = self.spec.schema.types.iter().any(|shape| !shape.fields.is_empty());
        (has_others && words != [0, 0])
            .then(|| quote!(rt::Apart::<#count>(#left, #right).has(#a, #b)))
    }

    /// If the function is a relation with such answers, the branches that give them, up to an `else`.
    pub fn shortcuts(&self, id: FunctionId, params: &[Ident]) -> Option<TokenStream> {
        let (relation, [a, b]) = (Shortcuts::of(self.spec, id)?, params) else { return None };
        let table = self.table(&relation);
        let table =
            table.map(|table| quote!(if let Some(answer) = #table.get(#a, #b) { answer } else));
        let itself = relation.reflexive().map(|how| {
            let room = (how == Reflexive::WithinOneLevel).then(|| quote!(&&self.state.has_room()));
            quote!(if #a == #b && !#a.has_error() && !#a.has_variable() #room { true } else)
        });
        (table.is_some() || itself.is_some()).then(|| quote!(#table #itself))
    }
}
