//! The files of a program in one live tree. A file's new tree changes only the nodes that differ.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::flat::Flat;
use super::matching::partners;
use super::reasons;
use super::rules::{Live, Takes};
use super::store::{LiveName, Store};
use crate::{NodeId, NodeList};

/// So many elements of a list take about the room of a node.
pub(super) const ELEMENTS_A_NODE: usize = 12;

/// The children and names of a node that is being copied, in the order of its fields.
#[derive(Default)]
pub struct Parts {
    children: std::collections::VecDeque<NodeId>,
    names: std::collections::VecDeque<LiveName>,
}

const SAME_VIEW: &str = "a tree gives the same view of a node each time";

impl Parts {
    /// The next child.
    #[inline]
    pub fn child(&mut self) -> NodeId {
        self.children.pop_front().expect(SAME_VIEW)
    }

    /// A list of the next so many.
    #[inline]
    pub fn list(&mut self, store: &mut Store, count: usize) -> NodeList {
        store.list((0..count).map(|_| self.child()))
    }

    /// The next name.
    #[inline]
    pub fn name(&mut self) -> LiveName {
        self.names.pop_front().expect(SAME_VIEW)
    }
}

pub(super) struct Files<T> {
    pub(super) tree: T,
    /// The top nodes of each file.
    pub(super) tops: BTreeMap<u32, Vec<NodeId>>,
    /// Whether those have changed since they were joined.
    pub(super) is_rearranged: bool,
    /// Whether any file has been set since the last check.
    pub(super) is_edited: bool,
    /// About how many nodes nothing leads to any more.
    pub(super) garbage: usize,
    /// The files that have what the spec lacks.
    pub(super) foreign: BTreeSet<u32>,
    /// The nodes of the files that were taken whole, until they have been looked at for that.
    unvetted: BTreeMap<u32, Range<usize>>,
    is_foreign: fn(&T, NodeId) -> bool,
}

impl<T: Live> Files<T> {
    pub(super) fn new(is_foreign: fn(&T, NodeId) -> bool) -> Self {
        let (tree, tops, garbage, foreign, unvetted) = Default::default();
        Files {
            tree,
            tops,
            is_rearranged: true,
            is_edited: true,
            garbage,
            foreign,
            unvetted,
            is_foreign,
        }
    }

    pub(super) fn node_count(&self) -> usize {
        self.tree.store().spans.len()
    }

    pub(super) fn flat<'t>(tree: &'t T, tops: &[NodeId], expected: usize) -> Flat<'t, NodeId> {
        Flat::of(tops, expected, |node, flat| T::describe(tree, node, flat))
    }

    pub(super) fn has_foreign(&self, mut nodes: Range<usize>) -> bool {
        nodes.any(|node| (self.is_foreign)(&self.tree, NodeId::new(node)))
    }

    /// Finds the files that are foreign, unless a look at the whole tree shows that it `is_clean`.
    pub(super) fn vet(&mut self, is_clean: impl FnOnce(&T) -> bool) {
        let unvetted = std::mem::take(&mut self.unvetted);
        if unvetted.values().map(Range::len).sum::<usize>() < self.node_count() / 8
            || !is_clean(&self.tree)
        {
            let foreign: Vec<_> =
                unvetted.into_iter().filter(|(_, nodes)| self.has_foreign(nodes.clone())).collect();
            self.foreign.extend(foreign.into_iter().map(|(file, _)| file));
        }
    }

    pub(super) fn set<S>(&mut self, file: u32, tree: &S, tops: &[<T as Takes<S>>::Node])
    where
        T: Takes<S>,
    {
        let (old, first) = (self.tops.get(&file).cloned(), self.node_count());
        self.is_edited = true;
        self.unvetted.remove(&file);
        let (new, is_foreign) =
            match old.is_none().then(|| self.tree.take_all(tree, tops)).flatten() {
                Some(new) => {
                    self.unvetted.insert(file, first..self.node_count());
                    (new, false)
                }
                None => self.replace(old.as_deref().unwrap_or_default(), tree, tops),
            };
        self.is_rearranged |= old.as_ref() != Some(&new);
        self.tops.insert(file, new);
        if is_foreign {
            self.foreign.insert(file)
        } else {
            self.foreign.remove(&file)
        };
    }

    pub(super) fn remove(&mut self, file: u32) -> bool {
        let Some(tops) = self.tops.remove(&file) else { return false };
        self.garbage += Self::flat(&self.tree, &tops, 0).entries.len();
        self.foreign.remove(&file);
        self.unvetted.remove(&file);
        self.is_rearranged = true;
        true
    }

    /// The same files in a tree that has nothing else.
    pub(super) fn swept(&self) -> Self {
        let mut swept = Files::new(self.is_foreign);
        self.tops.iter().for_each(|(&file, tops)| swept.set::<T>(file, &self.tree, tops));
        swept
    }

    /// Gives the new top nodes, and whether anything under them is foreign.
    fn replace<S>(
        &mut self,
        old_tops: &[NodeId],
        tree: &S,
        tops: &[<T as Takes<S>>::Node],
    ) -> (Vec<NodeId>, bool)
    where
        T: Takes<S>,
    {
        let new = Flat::of(tops, 0, |node, flat| <T as Takes<S>>::describe(tree, node, flat));
        let plan = self.plan(old_tops, &new);
        let (store, mut slots) = (self.tree.store_mut(), plan.slots.iter());
        for position in plan.kept.iter().copied() {
            store.spans[plan.nodes[position].index()] = new.entries[position].span;
            for (name, &slot) in new.names_of(position).iter().zip(&mut slots) {
                store.move_name(slot, name.span);
            }
        }
        let mut parts = Parts::default();
        let added = plan.added.iter().map(|&position| (position, &[][..]));
        let changed = plan.changed.iter().map(|(position, slots)| (*position, &slots[..]));
        for (position, slots) in added.chain(changed) {
            let (store, entry) = (self.tree.store_mut(), &new.entries[position]);
            let children =
                new.children_of(position).iter().map(|&child| plan.nodes[child as usize]);
            parts.children.extend(children);
            parts.names.extend(new.names_of(position).iter().enumerate().map(|(at, name)| {
                let Some(&slot) = slots.get(at) else { return store.name(name.span, name.text) };
                store.move_name(slot, name.span);
                LiveName { name: store.names.intern(name.text), slot }
            }));
            let (node, copy) = (plan.nodes[position], self.tree.put(tree, entry.node, &mut parts));
            if copy != node {
                self.garbage += new.children_of(position).len() / ELEMENTS_A_NODE;
                self.overwrite(node, copy);
            }
        }
        let is_foreign = plan.nodes.iter().any(|&node| (self.is_foreign)(&self.tree, node));
        (new.roots.iter().map(|&root| plan.nodes[root as usize]).collect(), is_foreign)
    }

    /// Gives `node` the fields and the span of a new one of its kind.
    pub(super) fn overwrite(&mut self, node: NodeId, new: NodeId) {
        self.tree.redirect(node, new);
        self.garbage += 1;
        let store = self.tree.store_mut();
        store.spans[node.index()] = store.spans[new.index()];
        store.journal.note_edit(node, reasons::EDITED);
    }

    fn plan<N>(&mut self, old_tops: &[NodeId], new: &Flat<N>) -> Plan {
        let expected = if old_tops.is_empty() { 0 } else { new.entries.len() + 16 };
        let old = Self::flat(&self.tree, old_tops, expected);
        let (partners, mut plan) = (partners(&old, new), Plan::default());
        for (position, partner) in partners.iter().enumerate() {
            let Some(partner) = partner.map(|partner| partner as usize) else {
                plan.nodes.push(NodeId::new(self.node_count() + plan.added.len()));
                plan.added.push(position);
                continue;
            };
            plan.nodes.push(old.entries[partner].node);
            let children = new.children_of(position).iter().map(|&child| partners[child as usize]);
            let (old_names, names) = (old.names_of(partner), new.names_of(position));
            let slots = old_names.iter().filter_map(|name| Some(name.mark?.start));
            if old.entries[partner].shape == new.entries[position].shape
                && children.eq(old.children_of(partner).iter().map(|&child| Some(child)))
                && names.iter().map(|name| name.text).eq(old_names.iter().map(|name| name.text))
            {
                plan.kept.push(position);
                plan.slots.extend(slots);
            } else {
                plan.changed.push((position, slots.collect()));
            }
        }
        self.garbage += old.entries.len() - plan.kept.len() - plan.changed.len();
        plan
    }
}

/// What becomes of the nodes of a new tree, by their positions.
#[derive(Default)]
struct Plan {
    /// What each is in the live tree.
    nodes: Vec<NodeId>,
    added: Vec<usize>,
    /// Each with the slots of its old names.
    changed: Vec<(usize, Vec<u32>)>,
    /// Those that only move, and the slots of all their names.
    kept: Vec<usize>,
    slots: Vec<u32>,
}
