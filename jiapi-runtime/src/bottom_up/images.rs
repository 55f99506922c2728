//! The type of a node in its context. A summary's variables mean something only in a parent, and a node
//! can have several: one in each version of an edited tree.

use std::cell::RefCell;
use std::collections::BinaryHeap;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Rules;
use crate::attribute::Attribute;
use crate::graph::Moved;
use crate::parallel::Fork;
use crate::{NodeId, Type};

/// What a node's variables are in terms of its parent's, or without one, of the last check's result.
#[derive(Clone)]
pub(super) struct Images {
    pub parent: Option<NodeId>,
    pub first: Type,
    pub rest: Option<Arc<Vec<Type>>>,
}

/// The images of each node that has variables, in each of its parents.
#[derive(Default)]
pub(super) struct Links {
    newest: Attribute<Images>,
    /// Those that `newest` has had before, oldest first.
    earlier: RefCell<FxHashMap<NodeId, Vec<Images>>>,
    last: RefCell<LastCheck>,
}

/// The tree that was checked last. It is explored only as far as choosing among parents takes.
#[derive(Default)]
struct LastCheck {
    /// The images of the nodes that the check itself imported.
    imports: FxHashMap<NodeId, Images>,
    explored: FxHashSet<NodeId>,
    /// The newest node comes first, since that is where an edit has made new parents.
    frontier: BinaryHeap<usize>,
}

impl Links {
    /// Makes `root` that of the tree that was checked last.
    pub fn start_at(&self, root: NodeId) {
        self.last.replace(LastCheck { frontier: [root.index()].into(), ..LastCheck::default() });
    }

    #[inline]
    pub fn add(&self, node: NodeId, images: Images, nodes: usize) {
        if images.parent.is_none() {
            self.last.borrow_mut().imports.insert(node, images);
            return;
        }
        if let Some(old) = self.newest.get(node) {
            self.earlier.borrow_mut().entry(node).or_default().push(old);
        }
        self.newest.set(node, Some(images), nodes);
    }

    /// The images of a node in the tree that was checked last, or if it is not there, its newest.
    fn of(&self, rules: &impl Rules, node: NodeId) -> Option<Images> {
        let (last, earlier) = (&mut *self.last.borrow_mut(), self.earlier.borrow());
        if let Some(images) = last.imports.get(&node) {
            return Some(images.clone());
        }
        let newest = self.newest.get(node)?;
        let Some(earlier) = earlier.get(&node) else { return Some(newest) };
        let all = || [&newest].into_iter().chain(earlier.iter().rev());
        let is_explored =
            |images: &&Images| images.parent.is_some_and(|parent| last.explored.contains(&parent));
        let found = all().find(is_explored).or_else(|| {
            let parent =
                last.explore(rules, &all().filter_map(|images| images.parent).collect())?;
            all().find(|images| images.parent == Some(parent))
        });
        Some(found.unwrap_or(&newest).clone())
    }
}

impl LastCheck {
    /// Goes on until it meets one of the `wanted` nodes.
    fn explore(&mut self, rules: &impl Rules, wanted: &FxHashSet<NodeId>) -> Option<NodeId> {
        let mut children = Vec::new();
        loop {
            let node = NodeId::new(self.frontier.pop()?);
            if self.explored.insert(node) {
                rules.push_children(node, &mut children);
                self.frontier.extend(children.drain(..).map(NodeId::index));
                if wanted.contains(&node) {
                    return Some(node);
                }
            }
        }
    }
}

impl Fork for Links {
    fn fork(&self) -> Self {
        Links { newest: self.newest.fork(), ..Links::default() }
    }

    fn disturbs(&self, other: &Self) -> bool {
        self.newest.disturbs(&other.newest)
    }

    fn join(&self, fork: Self, moved: Option<Moved>) {
        self.newest.join(fork.newest, moved);
        for (node, images) in fork.earlier.into_inner() {
            self.earlier.borrow_mut().entry(node).or_default().extend(images);
        }
    }
}

/// The type of a node in the tree that was checked last.
pub fn type_in_context<R: Rules>(rules: &R, node: NodeId) -> Option<Type> {
    let fragments = rules.fragments();
    let (mut ty, mut next) = (fragments.summaries.get(node)?.ty, Some(node));
    while let Some(images) =
        next.filter(|_| ty.has_variable()).and_then(|node| fragments.links.of(rules, node))
    {
        let rest = images.rest.as_deref().map_or(&[][..], Vec::as_slice);
        ty = rules.substituted(ty, |variable| match variable.number() {
            0 => images.first,
            number => rest.get(number as usize - 1).copied().unwrap_or(variable),
        });
        next = images.parent;
    }
    Some(ty).filter(|&ty| ty != Type::NONE)
}
