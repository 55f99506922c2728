//! What everything that emits a part of one checker works from.

use jiapi_spec::ir::Spec;

use crate::names::{DataNames, Literals, MemberNames};

/// Emits the checker of one spec. Its methods are in `checker` and `rules`.
pub struct Generator<'s> {
    pub spec: &'s Spec,
    pub data: DataNames<'s>,
    pub members: MemberNames,
    pub literals: &'s Literals,
}

impl<'s> Generator<'s> {
    pub fn new(spec: &'s Spec, literals: &'s Literals) -> Self {
        let (data, members) = (DataNames::new(&spec.schema), MemberNames::new(spec));
        Generator { spec, data, members, literals }
    }
}
