//! The type of a node in the tree that was checked last.
//!
//! A summary is the same in every version of a tree, but what its variables turn out to be is not.
//! A check does not keep that. It is found when a type is asked for, by running actions again from
//! the root down, as far as the tree differs from the one that was asked about before.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::run::{self, Import};
use super::summary::Exporter;
use super::{Rules, drafts};
use crate::{List, NodeId, Type};

/// A variable that is in no summary above some node stays unknown. It gets a number from this one on,
/// where it cannot be taken for a variable of a higher node.
const FIRST_LOCAL: u32 = 1 << 27;

/// Where a node is.
#[derive(Clone, Default)]
struct Place {
    /// The nearest node above it that has a copy of its findings.
    parent: Option<NodeId>,
    /// What its variables are in terms of its parent's.
    images: List<Type>,
    /// If it was taken over as a draft, its type in those terms.
    ty: Option<Type>,
    /// Whether each node under it still has the place that it gave it.
    is_intact: bool,
}

/// The places of the nodes so far.
#[derive(Default)]
pub(super) struct Placement {
    places: Vec<Place>,
    /// The new places that the last check has given.
    moves: VecDeque<(NodeId, Place)>,
    /// What a variable of a node has been found to be since then, so that no long way up is gone twice.
    found: FxHashMap<(NodeId, Type), Type>,
}

/// The place that an action has given to an import.
fn place<R: Rules>(
    exporter: &mut Exporter<R>,
    import: &Import,
    parent: Option<NodeId>,
) -> (NodeId, Place) {
    let place = match import.variables {
        Some((first, end)) => {
            let images = (first..end).map(|number| exporter.export(Type::variable(number)));
            Place { parent, images: images.collect(), ty: None, is_intact: true }
        }
        None => Place { parent, ty: Some(exporter.export(import.ty)), ..Place::default() },
    };
    (import.node, place)
}

/// Makes the tree whose root has these `imports` the one that was checked last.
pub(super) fn start<R: Rules>(exporter: &mut Exporter<R>, imports: &[Import]) {
    let mut placement = exporter.rules.fragments().placement.borrow_mut();
    placement.moves = imports.iter().map(|import| place(exporter, import, None)).collect();
    placement.found = FxHashMap::default();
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
            let (parent, is_copied) = (new.parent, new.ty.is_none());
            // A node that is in the tree twice keeps its first place.
            if !seen.insert(node) {
                self.damage(parent);
                continue;
            }
            self.places.resize(self.places.len().max(node.index() + 1), Place::default());
            let old = std::mem::replace(&mut self.places[node.index()], new);
            self.damage(old.parent.filter(|_| old.parent != parent));
            if is_copied && !old.is_intact {
                self.moves.extend(places_under(rules, node));
            }
        }
    }

    /// What a type in the variables of `node` is in those of the root.
    fn at_root(&mut self, rules: &impl Rules, mut node: Option<NodeId>, mut ty: Type) -> Type {
        let mut passed = Vec::new();
        while let Some(at) = node.filter(|_| ty.has_variable())
            && let Some(place) = self.places.get(at.index())
        {
            if let Some(&found) = self.found.get(&(at, ty)) {
                ty = found;
                break;
            }
            passed.push((at, ty));
            ty = rules.substituted(ty, |variable| {
                match place.images.get(variable.number() as usize) {
                    Some(&image) => image,
                    None if variable.number() >= FIRST_LOCAL => variable,
                    None => {
                        let local = Type::generic(FIRST_LOCAL + self.found.len() as u32);
                        *self.found.entry((at, variable)).or_insert(local)
                    }
                }
            });
            node = place.parent;
        }
        // A node has only so many variables, but there is no end to the types that are made of them.
        let variables = passed.into_iter().skip(1).filter(|(_, each)| each.is_variable());
        self.found.extend(variables.map(|key| (key, ty)));
        ty
    }
}

/// The places of the nodes from `node` down to the next ones with copies, the highest first.
fn places_under<R: Rules>(rules: &R, node: NodeId) -> Vec<(NodeId, Place)> {
    let (mut imports, mut exporter) = (Vec::new(), Exporter::new(rules));
    run::forget_leftovers(rules);
    drafts::remake(rules, node, |run| imports.extend(run.imports.iter().rev()));
    // This numbers the variables as the node's summary does.
    if let Some(mut draft) = rules.fragments().drafts.borrow_mut().remove(&node) {
        exporter.summary(draft.ty, &mut draft.findings, None);
    }
    imports.iter().rev().map(|import| place(&mut exporter, import, Some(node))).collect()
}

/// The type of a node in the tree that was checked last.
pub fn type_in_context<R: Rules>(rules: &R, node: NodeId) -> Option<Type> {
    let summary = rules.fragments().summaries.get(node)?;
    if !summary.ty.has_variable() {
        return Some(summary.ty).filter(|&ty| ty != Type::NONE);
    }
    let mut placement = rules.fragments().placement.borrow_mut();
    placement.update(rules);
    let (within, ty) = match placement.places.get(node.index()) {
        Some(&Place { parent, ty: Some(ty), .. }) => (parent, ty),
        _ if summary.has_findings() => (Some(node), summary.ty),
        _ => (Some(node), drafts::complete(rules, node)?.ty),
    };
    Some(placement.at_root(rules, within, ty)).filter(|&ty| ty != Type::NONE)
}
