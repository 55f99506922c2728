//! Chooses the annotations of the values to write.

use jiapi_spec::ir::*;

use super::topics::Topic;
use super::{Power, Writer};

impl Writer<'_> {
    pub(super) fn spelled(&self, ty: &Ty) -> String {
        self.schema.annotation(ty)
    }

    /// An annotation of which a value can be written here.
    pub(super) fn annotation(&mut self) -> Ty {
        self.annotation_within(2)
    }

    /// The same, for a value that is never `nil`.
    pub(super) fn required(&mut self) -> Ty {
        self.annotation().required().clone()
    }

    /// The same, for a part of something.
    pub(super) fn part(&mut self) -> Ty {
        self.annotation_within(1)
    }

    fn annotation_within(&mut self, levels: usize) -> Ty {
        // What is at hand depends on the tree, which literals do not.
        if self.one_in(2)
            && let Some((_, ty)) = self.path(|this, ty| this.can_spell(ty) && this.can_make(ty))
        {
            return ty;
        }
        let form = if levels == 0 { usize::MAX } else { self.below(12) };
        let mut part = || self.annotation_within(levels - 1);
        match form {
            0 => part().list(),
            1 => part().set(),
            2 => Ty::Map(part().into(), part().into()),
            3 => Ty::Tuple(vec![part(), part()]),
            4 | 5 => part().optional(),
            6..=8 => self.topical().unwrap_or_else(|| self.simple()),
            _ => self.simple(),
        }
    }

    /// An annotation that only the specs of some topic have.
    fn topical(&mut self) -> Option<Ty> {
        let ty = match self.topics.any(&mut self.rng) {
            Topic::Numbers => Ty::Big,
            Topic::Messages => self.any([Ty::Code, Ty::Place])?,
            Topic::Attempts => Ty::Attempt(self.simple().into()),
            _ => return None,
        };
        self.can_make(&ty).then_some(ty)
    }

    pub(super) fn simple(&mut self) -> Ty {
        let enums = (0..self.schema.enums.len()).map(|index| Ty::Enum(EnumId(index)));
        let declared = self.structures().into_iter().map(Constructor::ty).chain(enums);
        match self.below(10) {
            0 => Ty::Id,
            1 => Ty::String,
            2 | 3 => Ty::Int,
            4 => Ty::Real,
            5 => Ty::Bool,
            6 | 7 => self.any(declared).unwrap_or(Ty::TYPE),
            _ => Ty::TYPE,
        }
    }

    /// The constructed types and the records.
    pub(super) fn structures(&self) -> Vec<Constructor> {
        let Schema { types, order, records, unknown, rigid, .. } = self.schema;
        let records = (0..records.len()).map(RecordId).filter(|&id| !records[id].group);
        let is_declared = |case: &usize| ![unknown, rigid].contains(&&Some(*case));
        let types = (order.less.len() + 1..types.len()).filter(is_declared).map(Constructor::Type);
        types.chain(records.map(Constructor::Record)).collect()
    }

    /// What a rule can build a value of `ty` with.
    pub(super) fn buildable(&self, ty: &Ty) -> Vec<Constructor> {
        let built_in = [Some(Schema::ERROR), self.schema.unknown];
        let mut all = self.schema.constructors(ty);
        all.retain(
            |&each| !matches!(each, Constructor::Type(case) if built_in.contains(&Some(case))),
        );
        all
    }

    /// A named group's element has no annotation.
    pub(super) fn can_spell(&self, ty: &Ty) -> bool {
        !matches!(ty, Ty::Record(id) if self.schema.records[*id].group)
            && !matches!(ty, Ty::Attempt(value) if !self.can_spell(value))
            && ty.parts().into_iter().all(|part| self.can_spell(part))
    }

    /// Rules cannot build nodes, so one can be written only where a local holds it.
    pub(super) fn can_make(&self, ty: &Ty) -> bool {
        match ty {
            Ty::Node(_) => self.locals.iter().any(|known| known.ty.is_within(ty)),
            Ty::Place => self.can_make(&Ty::NODE),
            Ty::Attempt(value) => self.power == Power::Action && self.can_make(value),
            Ty::Tuple(parts) => parts.iter().all(|part| self.can_make(part)),
            _ => true,
        }
    }

    /// The kinds of node that have a type.
    pub(super) fn typed_nodes(&self) -> Ty {
        Ty::Node(self.schema.sorts[0].kinds.clone())
    }
}

/// Whether a value of `ty` can stand for a `wanted`, if need be as an optional that is not `nil`.
pub fn fits(ty: &Ty, wanted: &Ty) -> bool {
    ty.is_within(wanted) || ty.is_within(wanted.required())
}

/// Whether `ty`, or a part that its annotation spells out, is as `test` asks.
pub fn mentions(ty: &Ty, test: &impl Fn(&Ty) -> bool) -> bool {
    test(ty) || ty.parts().into_iter().any(|part| mentions(part, test))
}
