//! What everything that emits a part of one checker works from.

use std::cell::RefCell;

use jiapi_spec::ir::Spec;
use proc_macro2::TokenStream;

use crate::checker::selection::Selection;
use crate::names::{DataNames, Literals, MemberNames};
use crate::print::Passages;

/// Emits the checker of one spec. Its methods are in `checker` and `rules`.
pub struct Generator<'s> {
    pub spec: &'s Spec,
    pub data: DataNames<'s>,
    pub members: MemberNames,
    /// These two are the same for all the checkers of a file.
    pub literals: &'s Literals,
    pub passages: &'s Passages,
    pub selection: Selection,
    /// The arms that run a round of each `parallel forall` so far, for an incremental check.
    pub rounds: RefCell<Vec<TokenStream>>,
}

impl<'s> Generator<'s> {
    /// `shared` is the syntax of the spec's family, if it is in one.
    pub fn new(
        spec: &'s Spec,
        shared: Option<&'s DataNames<'s>>,
        literals: &'s Literals,
        passages: &'s Passages,
        with_tests: bool,
    ) -> Self {
        let (data, members) = (DataNames::new(&spec.schema, shared), MemberNames::new(spec));
        let selection = Selection::new(spec, with_tests);
        Generator { spec, data, members, literals, passages, selection, rounds: RefCell::default() }
    }
}
