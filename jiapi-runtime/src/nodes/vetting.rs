//! A tree that several specs share can hold what one of them does not declare. Its rules assume that
//! there is no such thing, so its checker looks first.

use std::cell::Cell;

use rustc_hash::FxHashSet;

use crate::check::CheckState;
use crate::messages::report::Report;
use crate::parallel::Fork;
use crate::{NodeId, Type};

/// What is known of the nodes of a tree that only grows, so that each is looked at once.
#[derive(Clone, Default)]
pub struct Vetting {
    vetted: Cell<usize>,
    has_foreign: Cell<bool>,
}

impl Vetting {
    /// Takes a quicker look at the first `nodes` of a tree, unless it has looked at any.
    pub fn begin(&self, nodes: usize, are_all_declared: impl FnOnce() -> bool) {
        if self.vetted.get() == 0 && are_all_declared() {
            self.vetted.set(nodes);
        }
    }

    /// Whether the spec declares everything under `root`. If not, that is reported. The tree has so
    /// many `nodes`, if it knows; `foreign` names what a node has that the spec lacks.
    pub fn admits(
        &self,
        state: &CheckState,
        nodes: Option<usize>,
        root: NodeId,
        foreign: impl Fn(NodeId) -> Option<&'static str>,
        children: impl Fn(NodeId) -> Vec<NodeId>,
    ) -> bool {
        if let Some(nodes) = nodes.filter(|_| !self.has_foreign.get()) {
            let mut new = (self.vetted.replace(nodes)..nodes).map(NodeId::new);
            if !new.any(|node| foreign(node).is_some()) {
                return true;
            }
            self.has_foreign.set(true);
        }
        let (mut pending, mut seen, mut is_clean) = (vec![root], FxHashSet::default(), true);
        while let Some(node) = pending.pop() {
            let Some(name) = foreign(node) else {
                pending.extend(children(node).into_iter().filter(|&child| seen.insert(child)));
                continue;
            };
            is_clean = false;
            if state.types.get(node).is_none() {
                state.types.set(node, Type::ERROR);
                let report = Report::error("Unsupported", format!("this language has no `{name}`"));
                state.messages.report(report.at(Some(node.into())));
            }
        }
        is_clean
    }
}

impl Fork for Vetting {
    fn fork(&self) -> Self {
        self.clone()
    }
}
