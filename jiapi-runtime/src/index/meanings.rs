//! What a name means, by all that the check has found out about it.

use super::recorder::{Fact, Link};
use crate::{NodeId, Span, Type};

/// The links of one name, in the order in which they were made.
#[derive(Default)]
pub(super) struct Facts(pub(super) Vec<Link>);

impl Facts {
    /// Its namespace, type and node, if it is declared.
    pub(super) fn declaration(&self) -> Option<(u32, Option<Type>, Option<NodeId>)> {
        let declared = |link: &Link| match link.fact {
            Fact::Declared(namespace, ty, node) => Some((namespace, ty, node)),
            _ => None,
        };
        self.surest(|fact| matches!(fact, Fact::Declared(..))).find_map(declared)
    }

    /// The links of some kind that are not tentative, or if there are none, the others.
    fn surest(&self, is_wanted: fn(&Fact) -> bool) -> impl Iterator<Item = &Link> {
        let wanted = self.0.iter().filter(move |link| is_wanted(&link.fact));
        let is_tentative = wanted.clone().all(|link| link.is_tentative);
        wanted.filter(move |link| link.is_tentative == is_tentative)
    }

    /// The marks of its declarations: what the spec says that it refers to; or else itself, if it is
    /// declared; or else what its first lookup has found.
    pub(super) fn targets(&self) -> crate::Set<Span> {
        let target = |link: &Link| link.fact.target();
        let stated: crate::Set<_> =
            self.surest(|fact| matches!(fact, Fact::Refers(_))).filter_map(target).collect();
        if !stated.is_empty() {
            return stated;
        } else if self.declaration().is_some() {
            return [self.0[0].from].into();
        }
        let mut found = self.surest(|fact| matches!(fact, Fact::Found(_) | Fact::AlsoFound(_)));
        let first = found.next();
        let others = found.take_while(|link| matches!(link.fact, Fact::AlsoFound(_)));
        first.into_iter().chain(others).filter_map(target).collect()
    }
}

impl Fact {
    pub(super) fn target(self) -> Option<Span> {
        match self {
            Fact::Declared(..) => None,
            Fact::Found(to) | Fact::AlsoFound(to) | Fact::Refers(to) => Some(to),
        }
    }
}
