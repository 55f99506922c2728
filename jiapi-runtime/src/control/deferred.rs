//! `defer`: items that are checked when their type is first asked for, but in the surroundings
//! that they were deferred in.

use std::cell::{Cell, RefCell};
use std::fmt::Display;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Control;
use super::instances::{Instance, enter};
use super::regions::{Nesting, outside};
use crate::incremental::{Asker, reasons};
use crate::parallel::Fork;
use crate::scopes::graph::Scope;
use crate::{List, NodeId, Set, Type};

/// Up to so many running items, a scan beats a hash.
const SCANNED: usize = 8;

/// One run of a `defer` statement.
struct Site<W> {
    /// Checks an item, or else reports a cycle through it.
    block: W,
    has_else: bool,
    scope: Scope,
    instance: Instance,
    level: u32,
    nesting: Nesting,
    phases: List<u64>,
}

type Item = (Instance, NodeId);
type Sites<W> = FxHashMap<Item, Arc<Site<W>>>;

/// The deferred items of a check, and the blocks `W` that check them.
pub struct Deferred<W> {
    sites: RefCell<Arc<Sites<W>>>,
    /// In a fork, those that were deferred before it was made.
    inherited: Option<Arc<Sites<W>>>,
    in_order: RefCell<Vec<Item>>,
    /// How many of `sites` have yet to be checked.
    unchecked: Cell<usize>,
    /// The items whose checks are running, outermost first, each with those that have asked for it.
    running: RefCell<Vec<(Item, Set<NodeId>)>>,
    /// The positions of the first of those: it is filled only when somebody asks.
    positions: RefCell<FxHashMap<Item, usize>>,
    /// What the block that is about to run is about: an item, or the items of a cycle.
    subject: RefCell<List<NodeId>>,
}

impl<W> Default for Deferred<W> {
    fn default() -> Self {
        Deferred {
            sites: RefCell::default(),
            inherited: None,
            in_order: RefCell::default(),
            unchecked: Cell::default(),
            running: RefCell::default(),
            positions: RefCell::default(),
            subject: RefCell::default(),
        }
    }
}

impl<W> Deferred<W> {
    pub(super) fn count(&self) -> usize {
        self.in_order.borrow().len()
    }

    /// For the block of a `defer`, its item; for its `else`, the items of the cycle.
    pub fn subject(&self) -> List<NodeId> {
        self.subject.take()
    }

    fn site(&self, item: Item) -> Option<Arc<Site<W>>> {
        self.sites.borrow().get(&item).or_else(|| self.inherited.as_ref()?.get(&item)).cloned()
    }

    /// Where an item is among the running ones.
    fn position(&self, item: Item) -> Option<usize> {
        let (running, mut positions) = (self.running.borrow(), self.positions.borrow_mut());
        if running.len() <= SCANNED {
            return running.iter().position(|(own, _)| *own == item);
        }
        let known = positions.len();
        positions.extend(running[known..].iter().map(|(own, _)| *own).zip(known..));
        positions.get(&item).copied()
    }

    /// Forgets the items.
    pub fn clear(&self) {
        self.sites.take();
        self.in_order.take();
    }
}

impl<W> Fork for Deferred<W> {
    fn fork(&self) -> Self {
        Deferred { inherited: Some(self.sites.borrow().clone()), ..Self::default() }
    }

    /// An item that outlives its round could be asked for by another.
    fn disturbs(&self, _other: &Self) -> bool {
        self.unchecked.get() > 0
    }
}

/// Defers those of `nodes` that have not been met. Open blocks must have been anchored.
pub fn defer<C: Control>(
    checker: &C,
    nodes: impl IntoIterator<Item = NodeId>,
    block: C::Waiting,
    has_else: bool,
) {
    let (state, Some(deferred)) = (checker.state(), checker.deferred()) else { return };
    let site = Arc::new(Site {
        block,
        has_else,
        scope: checker.scopes().current.get(),
        instance: state.types.instance(),
        level: checker.level().map_or(0, Cell::get),
        nesting: state.regions.nesting(),
        phases: state.phases.numbers(),
    });
    let (nodes, mut sites) = (nodes.into_iter(), deferred.sites.borrow_mut());
    let sites = Arc::make_mut(&mut sites);
    sites.reserve(nodes.size_hint().0);
    deferred.in_order.borrow_mut().reserve(nodes.size_hint().0);
    for node in nodes.filter(|&node| state.types.ask(node) == Type::UNVISITED) {
        state.types.put(node, Type::DEFERRED);
        sites.insert((site.instance, node), site.clone());
        deferred.in_order.borrow_mut().push((site.instance, node));
        deferred.unchecked.set(deferred.unchecked.get() + 1);
    }
}

/// [`CheckState::recall`](crate::check::CheckState::recall), in a spec with a `defer`.
pub fn recall<L: Display>(
    checker: &impl Control,
    node: NodeId,
    line: impl Fn() -> L,
) -> Option<Type> {
    let state = checker.state();
    let found = state.types.ask(node);
    let demanded =
        || matches!(found, Type::DEFERRED | Type::RUNNING).then(|| demand(checker, node));
    let found = demanded().flatten().unwrap_or(found);
    checker.watched().inspect(|&checker| checker.journal().read_type(checker, node));
    state.answer(node, found, line)
}

/// Checks an item that is due, with nobody to ask for its type.
pub fn check_item(checker: &impl Control, item: NodeId) {
    demand(checker, item);
}

/// The type of a deferred item that has not been checked, or that is asked for during its own check.
#[inline(never)]
fn demand(checker: &impl Control, node: NodeId) -> Option<Type> {
    let (state, deferred) = (checker.state(), checker.deferred()?);
    let item = (state.types.home(node), node);
    let site = deferred.site(item)?;
    match deferred.position(item) {
        None if state.types.slot_here(node) == Type::DEFERRED => {
            check(checker, deferred, item, &site);
            Some(state.types.slot_here(node))
        }
        // It is being checked outside this fork.
        None => {
            state.threads.give_up();
            None
        }
        Some(_) if !site.has_else => None,
        Some(position) => {
            report_cycle(checker, deferred, position, &site);
            Some(Type::ERROR)
        }
    }
}

fn check<C: Control>(
    checker: &C,
    deferred: &Deferred<C::Waiting>,
    item @ (_, node): Item,
    site: &Site<C::Waiting>,
) {
    let is_own = deferred.inherited.is_none() || deferred.sites.borrow().contains_key(&item);
    deferred.unchecked.set(deferred.unchecked.get().saturating_sub(is_own.into()));
    deferred.running.borrow_mut().push((item, Set::new()));
    let body = || {
        checker.state().types.set(node, Type::UNVISITED);
        deferred.subject.replace([node].into());
        checker.resume(site.block.clone(), true)
    };
    match checker.watched() {
        None => at_site(checker, site, body),
        Some(watched) => {
            let asker = Asker::of(watched);
            at_site(checker, site, || watched.journal().item(watched, node, asker, &body));
        }
    }
    deferred.running.borrow_mut().pop();
    if deferred.positions.borrow().len() > deferred.running.borrow().len() {
        deferred.positions.borrow_mut().remove(&item);
    }
}

/// Each way back to a running item is one cycle.
fn report_cycle<C: Control>(
    checker: &C,
    deferred: &Deferred<C::Waiting>,
    position: usize,
    site: &Site<C::Waiting>,
) {
    checker.watched().inspect(|checker| checker.journal().mar(reasons::ON_CYCLE));
    let mut running = deferred.running.borrow_mut();
    let ((_, asker), _) = running[running.len() - 1];
    if running[position].1.insert(asker) {
        let cycle = running[position..].iter().map(|((_, node), _)| *node).collect();
        drop(running);
        at_site(checker, site, || {
            deferred.subject.replace(cycle);
            checker.resume(site.block.clone(), false)
        });
    }
}

fn at_site<C: Control, R>(checker: &C, site: &Site<C::Waiting>, body: impl FnOnce() -> R) {
    outside(checker, &site.nesting, || {
        let _scope = checker.scopes().visit(site.scope);
        let _instance = enter(checker.state(), site.instance);
        let level = checker.level().map(|level| (level, level.get()));
        level.inspect(|(cell, own)| cell.set(site.level.min(*own)));
        // What stops has reported why, and ends only itself.
        checker.state().as_item(&site.phases, body);
        level.inspect(|(cell, own)| cell.set(*own));
    });
}

/// Checks the items that nobody has asked for, of those that the innermost block has deferred from the
/// `first` on.
pub(crate) fn check_remaining(checker: &impl Control, first: usize) {
    let Some(deferred) = checker.deferred().filter(|deferred| deferred.count() > first) else {
        return;
    };
    let (state, nesting) = (checker.state(), checker.state().regions.nesting());
    let items = (first..).map_while(|index| deferred.in_order.borrow().get(index).copied());
    for item @ (instance, node) in items {
        if state.types.slot_in(instance, node) == Type::DEFERRED
            && let Some(site) = deferred.site(item).filter(|site| site.nesting.is_inside(&nesting))
        {
            check(checker, deferred, item, &site);
        }
    }
}

/// Ends a check: no item stays unchecked.
pub fn check_deferred(checker: &impl Control) {
    check_remaining(checker, 0);
    checker.deferred().inspect(|deferred| _ = deferred.in_order.take());
}
