//! A program of many files, which is checked again after each edit.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Deref;

use super::files::Files;
use super::journal::{Halt, Holder, Journal, Run};
use super::reasons::{self, Reason, Recheck, Work};
use super::rules::{Live, Rules, Takes, Watched};
use crate::NodeId;

/// All is checked afresh once the waste of earlier edits is a quarter of the tree, and this much more.
const WASTE: usize = 1 << 14;
/// After so many replays have been given up in one check, no unit that needs an item is replayed.
const RETRIES: u32 = 3;

type Join<T> = Box<dyn Fn(&mut T, &BTreeMap<u32, Vec<NodeId>>) -> NodeId + Send>;
type Declare<R> = Box<dyn Fn(&<R as Rules>::Checker<'_>) + Send>;

enum Rest<R: Rules> {
    /// No check has left anything.
    Blank(R::Host),
    Parked(Box<R::Parked>),
    Lent,
}

/// A program of many files, and what its last check has found. A generated file has this for its spec, as
/// `Incremental`.
pub struct Incremental<R: Rules> {
    pub(super) files: Files<R::Tree>,
    rest: Rest<R>,
    join: Option<Join<R::Tree>>,
    declare: Option<Declare<R>>,
    /// What the files have been joined to, and whether that has what the spec lacks.
    root: Option<(NodeId, bool)>,
    /// Why the last check could keep nothing.
    obstacle: Option<&'static str>,
    /// The weight of the checker after it last began afresh, and how much it has gained.
    weight: (usize, usize),
}

impl<R: Rules<Host: Default>> Default for Incremental<R> {
    fn default() -> Self {
        Self::new()
    }
}

impl<R: Rules> fmt::Debug for Incremental<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Incremental").field("files", &self.files.tops).finish_non_exhaustive()
    }
}

impl<R: Rules> Incremental<R> {
    /// A program without files.
    #[must_use]
    pub fn new() -> Self
    where
        R::Host: Default,
    {
        Self::with_host(Default::default())
    }

    /// The same, with the value that the spec's Rust sees as `host` in every check.
    pub fn with_host(host: R::Host) -> Self {
        let (files, rest) = (Files::new(R::is_foreign), Rest::Blank(host));
        Incremental {
            files,
            rest,
            join: None,
            declare: None,
            root: None,
            obstacle: None,
            weight: (0, 0),
        }
    }

    /// Has a check start from the node that `join` builds of each file's top nodes. It is called again
    /// only when those change. Without it, the top nodes are checked in turn, by the numbers of their files.
    #[must_use]
    pub fn joining(
        mut self,
        join: impl Fn(&mut R::Tree, &BTreeMap<u32, Vec<NodeId>>) -> NodeId + Send + 'static,
    ) -> Self {
        self.join = Some(Box::new(join));
        self.files.is_rearranged = true;
        self
    }

    /// Has `declare` put names in the outermost scope before a check. It must do the same each time.
    #[must_use]
    pub fn declaring(mut self, declare: impl Fn(&R::Checker<'_>) + Send + 'static) -> Self {
        self.declare = Some(Box::new(declare));
        self.start_afresh(reasons::FIRST);
        self
    }

    /// Adds a file, or gives it a new tree. What is under `top` is copied, and its spans must be of `file`.
    pub fn set<S>(&mut self, file: u32, tree: &S, top: <R::Tree as Takes<S>>::Node)
    where
        R::Tree: Takes<S>,
    {
        self.set_all::<S>(file, tree, &[top]);
    }

    /// The same for a file that has any number of top nodes.
    pub fn set_all<S>(&mut self, file: u32, tree: &S, tops: &[<R::Tree as Takes<S>>::Node])
    where
        R::Tree: Takes<S>,
    {
        self.hand_over_names();
        self.files.set::<S>(file, tree, tops);
    }

    /// Takes a file out, and tells whether it was there.
    pub fn remove(&mut self, file: u32) -> bool {
        self.files.remove(file)
    }

    /// Checks what the edits since the last check can affect.
    pub fn check(&mut self) -> Checked<'_, R> {
        self.journal().is_cancelled = None;
        let work = self.update(None).unwrap_or_default();
        self.checked(work)
    }

    /// The same, unless it `is_cancelled`. That is asked about every tenth of a millisecond. The units
    /// that have ended by then keep their results for the next check.
    pub fn check_unless(
        &mut self,
        is_cancelled: impl Fn() -> bool + Send + 'static,
    ) -> Option<Checked<'_, R>> {
        self.journal().is_cancelled = Some(Box::new(is_cancelled));
        let work = self.update(None)?;
        Some(self.checked(work))
    }

    /// A check in which all that has used a node runs again. Each node stays what it was.
    pub(super) fn check_again(&mut self, node: NodeId) {
        self.journal().is_cancelled = None;
        self.journal().note_probe(node);
        self.update(Some(node));
    }

    pub(super) fn journal(&mut self) -> &mut Journal {
        &mut self.files.tree.store_mut().journal
    }

    /// The names that a check has made must be in the tree before that gets others.
    fn hand_over_names(&mut self) {
        if let Rest::Parked(checker) = &mut self.rest {
            R::names(checker).hand_over(&mut self.files.tree.store_mut().names);
        }
    }

    /// Forgets all results.
    pub(super) fn start_afresh(&mut self, reason: &'static str) {
        self.rest = match std::mem::replace(&mut self.rest, Rest::Lent) {
            Rest::Parked(checker) => Rest::Blank(R::into_host(*checker)),
            other => other,
        };
        self.journal().reset(reason.into());
    }

    /// The results as they are.
    pub(super) fn checked(&mut self, work: Work) -> Checked<'_, R> {
        let mut checked = Checked::lend(&self.files, &mut self.rest);
        let messages = &checked.check_state().messages;
        let found = (messages.reports.borrow().len(), messages.failed());
        (checked.work, checked.found) = (work, Some(found));
        checked
    }

    /// Brings the results up to date, unless that is cancelled.
    fn update(&mut self, probed: Option<NodeId>) -> Option<Work> {
        self.prepare(probed.is_none());
        let (mut outside, mut retries) = (None, 0);
        loop {
            let is_afresh = matches!(self.rest, Rest::Blank(_));
            let reason = self.journal().book.get_mut().stale_root.clone();
            let obstacle = R::OBSTACLE.or(self.obstacle);
            let (halt, met) = self.run(reason.is_some(), obstacle.is_none(), retries < RETRIES);
            outside = if is_afresh { reason.or(outside) } else { outside.or(reason) };
            let stale_root = &mut self.journal().book.get_mut().stale_root;
            match (halt, met) {
                (Some(Halt::Cancelled), _) => {
                    if met.is_some() {
                        stale_root.get_or_insert(reasons::UNFINISHED.into());
                    }
                    self.obstacle = met.or(self.obstacle);
                    return None;
                }
                (_, Some(met)) if obstacle.is_none() => {
                    self.obstacle = Some(met);
                    self.start_afresh(met);
                }
                (Some(Halt::Entangled(reason)), _) => *stale_root = Some(reason.into()),
                (Some(Halt::Misreplayed), _) => retries += 1,
                (None, met) => {
                    *stale_root = None;
                    self.obstacle = met;
                    return Some(self.work(outside));
                }
            }
            probed.inspect(|&node| self.journal().note_probe(node));
        }
    }

    /// Settles whether the next run can build on the last, and joins the files.
    fn prepare(&mut self, may_sweep: bool) {
        let nodes = self.files.node_count();
        let is_edited = std::mem::take(&mut self.files.is_edited) || self.files.is_rearranged;
        let journal = self.journal();
        let is_spoiled = journal.is_spoiled.get() || journal.party() != Holder::Reader;
        let book = journal.book.get_mut();
        let (had_units, is_late) = (book.run.has_units, book.clock > Holder::LIMIT / 2);
        let is_edited = is_edited || book.stale_root.is_some();
        if may_sweep && (is_late || self.files.garbage + self.weight.1 > nodes / 4 + WASTE) {
            self.start_afresh(reasons::SWEPT);
            let journal = std::mem::take(self.journal());
            (self.files, self.root, self.weight) = (self.files.swept(), None, (0, 0));
            *self.journal() = journal;
            self.files.is_edited = false;
        } else if is_spoiled {
            self.start_afresh(reasons::SPOILED);
        }
        if std::mem::take(&mut self.files.is_rearranged) {
            self.journal().book.get_mut().stale_root.get_or_insert(reasons::JOINED.into());
            self.join_files();
        }
        self.files.vet(R::has_nothing_foreign);
        let has_foreign = !self.files.foreign.is_empty() || self.root.is_some_and(|root| root.1);
        self.journal().has_foreign = has_foreign;
        if has_foreign && self.obstacle.replace(reasons::FOREIGN).is_none() {
            self.start_afresh(reasons::FOREIGN);
        }
        let obstacle = R::OBSTACLE.or(self.obstacle);
        if is_edited && (obstacle.is_some() || !had_units && matches!(self.rest, Rest::Parked(_))) {
            self.start_afresh(obstacle.unwrap_or(reasons::UNBLOCKED));
        }
    }

    fn join_files(&mut self) {
        self.hand_over_names();
        let (Some(join), first) = (&self.join, self.files.node_count()) else { return };
        let Files { tree, tops, .. } = &mut self.files;
        let mut root = join(tree, tops);
        let is_foreign = self.files.has_foreign(first..self.files.node_count());
        if let Some((old, _)) = self.root {
            let listed = self.files.tops.values().map(Vec::len).sum::<usize>();
            self.files.garbage +=
                self.files.node_count() - first + listed / super::files::ELEMENTS_A_NODE;
            let tree = &self.files.tree;
            let is_top = |node| self.files.tops.values().any(|tops| tops.contains(node));
            if root.index() >= first && tree.kind_name(old) == tree.kind_name(root) && !is_top(&old)
            {
                self.files.overwrite(old, root);
                root = old;
            }
        }
        self.root = Some((root, is_foreign));
    }

    /// Runs the root or the stale units. It tells why that was given up, and what obstacle it has met.
    fn run(
        &mut self,
        is_root: bool,
        has_units: bool,
        is_bold: bool,
    ) -> (Option<Halt>, Option<&'static str>) {
        let (is_afresh, nodes) = (matches!(self.rest, Rest::Blank(_)), self.files.node_count());
        self.journal().cover(nodes);
        if let Some(recorder) = self.journal().recorder.as_mut().filter(|_| is_root) {
            recorder.restart();
        }
        let root = self.root.map(|(root, _)| root);
        let mut lent = Checked::lend(&self.files, &mut self.rest);
        if is_root && !is_afresh {
            lent.checker = lent.checker.take().map(R::restart);
        }
        let (checker, journal) = (&*lent, &lent.files.tree.store().journal);
        // A later stretch may have bound the variables of an earlier one, and an item could tell.
        let replays_askers = is_bold && checker.depth_of_generalization().is_none();
        let halt = match is_root {
            false => journal.run_stale_units(checker),
            true => journal.run_root(
                checker,
                Run { has_units, replays_askers, ..Run::default() },
                || {
                    self.declare.iter().for_each(|declare| declare(checker));
                    let tops = lent.files.tops.values().flatten().filter(|_| root.is_none());
                    root.iter().chain(tops).for_each(|&root| R::check(checker, root));
                },
            ),
        };
        let state = checker.check_state();
        let obstacles = [
            (journal.has_foreign, reasons::FOREIGN),
            (journal.has_unlike.get(), reasons::UNLIKE),
            (state.tables.has_unordered.get(), reasons::CYCLIC_SET),
            (state.depth.is_exceeded.get(), reasons::TOO_DEEP),
        ];
        let scopes = checker.all_scopes().graph.borrow().len();
        let weight = R::weight(checker) + scopes + journal.book.borrow().units.weight() / 4;
        drop(lent);
        self.weight = if is_afresh {
            (weight, 0)
        } else {
            (self.weight.0, weight.saturating_sub(self.weight.0))
        };
        (halt, obstacles.into_iter().find(|(is_met, _)| *is_met).map(|(_, reason)| reason))
    }

    fn work(&mut self, outside: Option<Reason>) -> Work {
        let mut checked = std::mem::take(&mut self.journal().book.get_mut().checked);
        let mut seen = rustc_hash::FxHashSet::default();
        checked.retain(|(unit, ..)| seen.insert(*unit));
        let reused = self.journal().book.get_mut().units.count().saturating_sub(checked.len());
        let store = self.files.tree.store();
        let recheck = |(_, node, rule, reason): (_, Option<NodeId>, _, _)| Recheck {
            span: node.map(|node| store.span(node)),
            rule,
            reason,
        };
        Work { outside, checked: checked.into_iter().map(recheck).collect(), reused }
    }
}

/// The results of a check, until the program is next changed. It has all the methods of its `Checker`.
pub struct Checked<'p, R: Rules> {
    checker: Option<R::Checker<'p>>,
    files: &'p Files<R::Tree>,
    rest: &'p mut Rest<R>,
    work: Work,
    /// How many messages the check has, and whether one is an error. A reader can only add faults.
    found: Option<(usize, bool)>,
}

impl<'p, R: Rules> Checked<'p, R> {
    fn lend(files: &'p Files<R::Tree>, rest: &'p mut Rest<R>) -> Self {
        let checker = match std::mem::replace(rest, Rest::Lent) {
            Rest::Blank(host) => R::start(&files.tree, host),
            Rest::Parked(checker) => R::lend(*checker, &files.tree),
            Rest::Lent => panic!("the results of the last check were never dropped"),
        };
        Checked { checker: Some(checker), files, rest, work: Work::default(), found: None }
    }

    /// What has run, and why.
    #[must_use]
    pub fn work(&self) -> &Work {
        &self.work
    }

    /// The tree of the whole program.
    #[must_use]
    pub fn tree(&self) -> &'p R::Tree {
        &self.files.tree
    }

    /// The top nodes of a file in that tree.
    #[must_use]
    pub fn tops(&self, file: u32) -> &'p [NodeId] {
        self.files.tops.get(&file).map_or(&[], Vec::as_slice)
    }
}

impl<'p, R: Rules> Deref for Checked<'p, R> {
    type Target = R::Checker<'p>;

    fn deref(&self) -> &Self::Target {
        self.checker.as_ref().expect("it has a checker until it is dropped")
    }
}

impl<R: Rules> Drop for Checked<'_, R> {
    fn drop(&mut self) {
        let Some(checker) = self.checker.take() else { return };
        if let Some((count, has_failed)) = self.found {
            let messages = &checker.check_state().messages;
            messages.take_from(count);
            messages.failed.set(has_failed);
        }
        *self.rest = Rest::Parked(Box::new(R::park(checker)));
    }
}

impl<R: Rules> fmt::Debug for Checked<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Checked").field("work", &self.work).finish_non_exhaustive()
    }
}
