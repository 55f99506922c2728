//! The type of a node in the tree that was checked last.
//!
//! A summary is the same in every version of a tree, but what its variables turn out to be is not.
//! A check does not keep that. It is found when a type is asked for, by running actions again from
//! the root down, as far as the tree differs from the one that was asked about before.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::Rules;
use super::summary::{self, Exporter, Import};
use crate::{List, NodeId, Type};

/// Where a node is.
#[derive(Clone, Default)]
pub(super) struct Place {
    parent: Option<NodeId>,
    /// What its variables are in terms of its parent's.
    images: List<Type>,
    /// Whether each node under it still has the place that it gave it.
    is_intact: bool,
}

/// The places of the nodes so far.
#[derive(Default)]
pub(super) struct Placement {
    places: Vec<Place>,
    /// The new places that the last check has given.
    pub moves: VecDeque<(NodeId, Place)>,
}

/// The places that an action has given to its `imports`.
pub(super) fn places<R: Rules>(
    exporter: &mut Exporter<R>,
    imports: &[Import],
    parent: Option<NodeId>,
) -> VecDeque<(NodeId, Place)> {
    let place = |import: &Import| {
        let numbers = import.first_variable..import.first_variable + import.variables;
        let images = numbers.map(|number| exporter.export(Type::variable(number))).collect();
        (import.node, Place { parent, images, is_intact: true })
    };
    imports.iter().map(place).collect()
}

impl Placement {
    /// Notes that a node has lost a child to another parent.
    fn damage(&mut self, mut next: Option<NodeId>) {
        while let Some(place) = next.map(|node| &mut self.places[node.index()]) {
            next = if std::mem::take(&mut place.is_intact) { place.parent } else { None };
        }
    }

    fn update<R: Rules>(&mut self, rules: &R) {
        let mut seen = FxHashSet::default();
        while let Some((node, new)) = self.moves.pop_front() {
            let parent = new.parent;
            // A node that is in the tree twice keeps its first place.
            if !seen.insert(node) {
                self.damage(parent);
                continue;
            }
            self.places.resize(self.places.len().max(node.index() + 1), Place::default());
            let old = std::mem::replace(&mut self.places[node.index()], new);
            self.damage(old.parent.filter(|_| old.parent != parent));
            if !old.is_intact {
                self.moves.extend(places_under(rules, node));
            }
        }
    }
}

/// Runs a node's action again, and leaves the messages as they are.
fn places_under<R: Rules>(rules: &R, node: NodeId) -> VecDeque<(NodeId, Place)> {
    let state = rules.state();
    let (reports, failed) = (state.messages.reports.take(), state.messages.failed());
    let mut exporter = Exporter::new(rules);
    summary::without_context(rules, || summary::summarize(&mut exporter, &R::Env::default(), node));
    state.messages.reports.replace(reports);
    state.messages.failed.set(failed);
    places(&mut exporter, &rules.fragments().run.borrow().imports, Some(node))
}

/// The type of a node in the tree that was checked last.
pub fn type_in_context<R: Rules>(rules: &R, node: NodeId) -> Option<Type> {
    let mut ty = rules.fragments().summaries.get(node)?.ty;
    if ty.has_variable() {
        let mut placement = rules.fragments().placement.borrow_mut();
        placement.update(rules);
        let mut next = Some(node);
        while let Some(place) = next.and_then(|node| placement.places.get(node.index())) {
            let image = |variable: Type| place.images.get(variable.number() as usize).copied();
            ty = rules.substituted(ty, |variable| image(variable).unwrap_or(variable));
            next = place.parent.filter(|_| ty.has_variable());
        }
    }
    Some(ty).filter(|&ty| ty != Type::NONE)
}
