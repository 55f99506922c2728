//! The units of a check, and how one is run and logged.
//!
//! A unit that is the first to need a deferred item stops for that item's check, so it runs in several
//! stretches. The root has a stretch between any two units.

use std::any::Any;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::cells::{Access, Cell, TYPE, Write};
use super::digest::Outlook;
use super::journal::{Book, Holder, Journal};
use super::questions::Question;
use super::reasons::{self, Reason};
use super::rules::Watched;
use crate::NodeId;
use crate::index::recorder::Link;
use crate::messages::fault::Stop;
use crate::messages::report::Report;
use crate::scopes::graph::{Owner, Scope};
use crate::values::fingerprint::Fingerprint;

/// What a unit has done without a break.
#[derive(Default)]
pub(super) struct Stretch {
    pub(super) number: u32,
    /// When it last ran or was replayed.
    pub(super) time: u32,
    /// Those whose fields it has read, of the nodes that are not its own.
    pub(super) nodes: Vec<NodeId>,
    /// With the fingerprint of what each cell had at first.
    pub(super) reads: Vec<(Cell, u64)>,
    pub(super) writes: Vec<Write>,
    pub(super) questions: Vec<(Question, u64)>,
    /// What the answers are known to hold under, but for those at some positions.
    pub(super) outlook: Option<Outlook>,
    pub(super) uncovered: Vec<u32>,
    pub(super) reports: Vec<Report>,
    pub(super) links: Vec<Link>,
    /// If it has relied on that, whether there had been an error.
    pub(super) relied: Option<bool>,
    /// The item that it has ended for, and its level of generalization then.
    pub(super) needed: Option<(NodeId, u32)>,
    /// How many of its nodes the root has used.
    pub(super) glimpses: u32,
}

/// How a unit has ended, as far as its asker can tell.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Ending {
    pub(super) has_stopped: bool,
    /// Whether it has fetched an `Error`, which can silence its asker.
    pub(super) has_seen_error: bool,
    /// Whether a `clean` around it would fail.
    pub(super) has_trouble: bool,
}

/// How a unit is run.
#[derive(Clone)]
pub(super) enum Call {
    Item(NodeId),
    /// A loop's number, the values that it began with, and a round.
    Round(u32, Arc<dyn Any + Send + Sync>, usize),
}

/// What the root has deferred an item with.
#[derive(Clone, Copy)]
pub(super) struct Item {
    pub(super) rule: &'static str,
    /// The fingerprint of its contexts and variables, unless a type in them is not known.
    pub(super) context: Option<u64>,
}

/// A unit that is due.
#[derive(Clone)]
pub(super) struct Start {
    /// What finds it again in a later check.
    pub(super) key: u64,
    pub(super) item: Item,
    pub(super) node: Option<NodeId>,
    pub(super) call: Call,
    pub(super) asker: Asker,
}

/// How things stand where a unit is called for.
#[derive(Clone, Copy, Default)]
pub(crate) struct Asker {
    /// Whether that is in a block that may be undone.
    pub(super) is_aside: bool,
    level: u32,
}

impl Asker {
    pub(crate) fn of(checker: &dyn Watched) -> Self {
        Asker { is_aside: !checker.check_state().regions.is_empty(), level: level_of(checker) }
    }
}

fn level_of(checker: &dyn Watched) -> u32 {
    checker.depth_of_generalization().map_or(0, std::cell::Cell::get)
}

/// Where a unit was begun.
#[derive(Clone, Copy)]
pub(super) struct Setting {
    pub(super) scope: Scope,
    /// How many scopes there were.
    pub(super) scopes: usize,
    /// The default place of messages.
    pub(super) site: NodeId,
    pub(super) level: u32,
    pub(super) first_report: usize,
    pub(super) is_in_clean: bool,
}

pub(super) struct Unit {
    pub(super) start: Start,
    pub(super) setting: Setting,
    /// None, if its results are gone.
    pub(super) stretches: Vec<Stretch>,
    pub(super) ending: Ending,
    /// Why its results no longer hold.
    pub(super) stale: Option<Reason>,
    /// Why it cannot be replayed.
    pub(super) flaw: Option<&'static str>,
    /// Why it cannot run alone, besides a flaw.
    pub(super) knot: Option<&'static str>,
    /// The owners whose scopes it has made.
    pub(super) made: Vec<Owner>,
    /// When it was last begun.
    pub(super) time: u32,
}

#[derive(Default)]
pub(super) struct Units {
    all: Vec<Option<Unit>>,
    vacant: Vec<usize>,
    by_key: FxHashMap<u64, usize>,
    /// The one that was last found.
    last: usize,
    /// For each number that a stretch has had, from 1 on: its unit and its position, unless it is gone.
    places: Vec<Option<(u32, u32)>>,
}

impl std::ops::Index<usize> for Units {
    type Output = Unit;

    #[inline]
    fn index(&self, unit: usize) -> &Unit {
        self.all[unit].as_ref().expect("a unit is dropped with all that knows it")
    }
}

impl std::ops::IndexMut<usize> for Units {
    #[inline]
    fn index_mut(&mut self, unit: usize) -> &mut Unit {
        self.all[unit].as_mut().expect("a unit is dropped with all that knows it")
    }
}

impl Units {
    #[inline]
    pub(super) fn place(&self, number: u32) -> Option<(usize, usize)> {
        self.places[number as usize - 1].map(|(unit, at)| (unit as usize, at as usize))
    }

    /// How many stretches there have been.
    pub(super) fn weight(&self) -> usize {
        self.places.len()
    }

    pub(super) fn count(&self) -> usize {
        self.all.len() - self.vacant.len()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (usize, &Unit)> {
        self.all.iter().enumerate().filter_map(|(at, unit)| Some((at, unit.as_ref()?)))
    }

    pub(super) fn iter_mut(&mut self) -> impl Iterator<Item = &mut Unit> {
        self.all.iter_mut().flatten()
    }

    /// Units mostly come in the order in which they were added, which spares a search.
    fn with_key(&mut self, key: u64) -> Option<usize> {
        let is_next = self
            .all
            .get(self.last + 1)
            .and_then(Option::as_ref)
            .is_some_and(|next| next.start.key == key);
        self.last = if is_next { self.last + 1 } else { *self.by_key.get(&key)? };
        Some(self.last)
    }

    fn add(&mut self, unit: Unit) -> usize {
        let at = self.vacant.pop().unwrap_or_else(|| {
            self.all.push(None);
            self.all.len() - 1
        });
        self.by_key.entry(unit.start.key).or_insert(at);
        self.all[at] = Some(unit);
        at
    }

    /// Takes a unit's results from it, and gives their logs.
    pub(super) fn discard(&mut self, unit: usize, reason: Reason) -> Vec<Stretch> {
        self[unit].stale.get_or_insert(reason);
        let stretches = std::mem::take(&mut self[unit].stretches);
        stretches.iter().for_each(|stretch| self.places[stretch.number as usize - 1] = None);
        stretches
    }

    /// Drops the units that have not been begun since `time`.
    pub(super) fn drop_older_than(&mut self, time: u32) {
        let old: Vec<_> = self.iter().filter(|(_, unit)| unit.time < time).map(|it| it.0).collect();
        for at in old {
            self.discard(at, Reason::default());
            let key = self[at].start.key;
            if self.by_key.get(&key) == Some(&at) {
                self.by_key.remove(&key);
            }
            self.all[at] = None;
            self.vacant.push(at);
        }
    }
}

/// A unit that is running, or being replayed.
pub(super) struct Frame {
    pub(super) unit: usize,
    pub(super) is_replayed: bool,
    pub(super) surroundings: Scope,
    /// How many scopes there were when it began; and the same in the run that it is a part of, which
    /// differs if it runs alone.
    pub(super) scopes_before: usize,
    pub(super) scopes_at_first: usize,
    /// Where the messages and links of its stretch start, and whether there had been an error.
    pub(super) first_report: usize,
    first_link: usize,
    pub(super) had_failed: bool,
    waiting: Option<usize>,
    /// The items that it has deferred itself.
    pub(super) items: crate::Set<NodeId>,
    /// For each pool, the first `gather` that it has opened.
    pub(super) gathers: crate::Map<u32, i64>,
}

impl Book {
    /// The stretch that is being logged.
    #[inline]
    pub(super) fn stretch(&mut self) -> Option<&mut Stretch> {
        let frame = self.frames.last().filter(|frame| !frame.is_replayed)?;
        self.units[frame.unit].stretches.last_mut()
    }

    /// Keeps the running unit from being replayed, or from running alone.
    pub(super) fn mar(&mut self, flaw: &'static str) {
        if let Some(frame) = self.frames.last() {
            self.units[frame.unit].flaw.get_or_insert(flaw);
        }
    }

    /// Starts the next stretch, and gives its time.
    pub(super) fn tick(&mut self) -> u32 {
        if !self.is_alone {
            self.clock += 1;
            self.now = self.clock;
        }
        self.now
    }
}

impl Journal {
    /// Has the `body` of a deferred item run, as a unit if the root has deferred it.
    pub(crate) fn item(
        &self,
        checker: &dyn Watched,
        node: NodeId,
        asker: Asker,
        body: &dyn Fn() -> Result<(), Stop>,
    ) {
        let mut body = || {
            self.access(checker, Cell { node, table: TYPE }, Access::Write);
            body()
        };
        let is_outside_instances = !checker.check_state().types.instance().is_some();
        let is_running = self.party() != Holder::Reader || self.book.borrow().due.is_some();
        let item = self.book.borrow().run.items.get(&node).copied();
        if let Some(item) = item.filter(|_| is_outside_instances && is_running) {
            let (key, call) = (Fingerprint::of(&node), Call::Item(node));
            _ = self.unit(checker, Start { key, item, node: Some(node), call, asker }, &mut body);
            return;
        }
        let mut book = self.book.borrow_mut();
        if book.frames.last().is_some_and(|frame| !frame.items.contains(&node)) {
            book.mar(reasons::SHARES_ITEM);
            let Book { frames, units, .. } = &mut *book;
            for frame in frames.iter().filter(|frame| frame.items.contains(&node)) {
                units[frame.unit].flaw.get_or_insert(reasons::SHARES_ITEM);
            }
        }
        drop(book);
        _ = body();
    }

    /// Has a unit run its `body`, or replays it.
    pub(super) fn unit(
        &self,
        checker: &dyn Watched,
        start: Start,
        body: &mut dyn FnMut() -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        if !self.spend(32) {
            return Err(Stop);
        }
        let _mentions = self.recorder.as_ref().map(|recorder| recorder.apart());
        let unit = self.begin(checker, start);
        let outcome =
            self.replay(checker, unit).unwrap_or_else(|| self.log_run(checker, unit, body));
        let book = &mut *self.book.borrow_mut();
        book.frames.pop();
        if self.is_halted() {
            book.units.discard(unit, reasons::UNFINISHED.into());
        }
        if !book.is_alone || !book.frames.is_empty() {
            self.open_stretch(checker, book);
        }
        outcome
    }

    /// Ends the stretch of a unit's asker, and gives the unit a frame.
    fn begin(&self, checker: &dyn Watched, start: Start) -> usize {
        let (book, state) = (&mut *self.book.borrow_mut(), checker.check_state());
        let scopes = checker.all_scopes();
        let setting = Setting {
            scope: scopes.current.get(),
            scopes: scopes.graph.borrow().len(),
            site: state.messages.site(),
            level: level_of(checker),
            first_report: state.messages.reports.borrow().len(),
            is_in_clean: state.phases.is_any_open(),
        };
        let unit = book.due.take().unwrap_or_else(|| {
            if start.asker.is_aside {
                book.mar(reasons::IN_ATTEMPT);
            }
            self.close_stretch(checker, book);
            book.find(start, setting)
        });
        book.frames.push(Frame {
            unit,
            is_replayed: true,
            surroundings: setting.scope,
            scopes_before: setting.scopes,
            scopes_at_first: book.units[unit].setting.scopes,
            first_report: 0,
            first_link: 0,
            had_failed: false,
            waiting: checker.waiting(),
            items: crate::Set::new(),
            gathers: crate::Map::new(),
        });
        unit
    }

    fn log_run(
        &self,
        checker: &dyn Watched,
        unit: usize,
        body: &mut dyn FnMut() -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let messages = &checker.check_state().messages;
        let (seen, trouble) = (messages.seen_count(), messages.trouble.get());
        {
            let book = &mut *self.book.borrow_mut();
            book.units.discard(unit, reasons::NEW.into());
            let Unit { start, stale, flaw, knot, made, .. } = &mut book.units[unit];
            book.checked.push((
                unit,
                start.node,
                start.item.rule,
                stale.take().unwrap_or_default(),
            ));
            *flaw = start.item.context.is_none().then_some(reasons::OPEN_TYPE);
            *knot = None;
            made.clear();
            book.frames.last_mut().into_iter().for_each(|frame| frame.is_replayed = false);
            self.open_stretch(checker, book);
        }
        let outcome = body();
        let book = &mut *self.book.borrow_mut();
        self.close_stretch(checker, book);
        let is_unchecked =
            |&item: &NodeId| checker.check_state().types.slot(item).get() == crate::Type::DEFERRED;
        if book.frames.last().is_some_and(|frame| frame.items.iter().any(is_unchecked)) {
            book.mar(reasons::SHARES_ITEM);
        }
        if level_of(checker) != book.units[unit].setting.level {
            book.mar(reasons::OPEN_TYPE);
        }
        book.units[unit].ending = Ending {
            has_stopped: outcome.is_err(),
            has_seen_error: messages.seen_count() != seen,
            has_trouble: messages.trouble.get() != trouble,
        };
        outcome
    }

    /// Starts a stretch of the innermost unit, or else of the root.
    pub(super) fn open_stretch(&self, checker: &dyn Watched, book: &mut Book) {
        let (time, scopes, messages) =
            (book.tick(), checker.all_scopes(), &checker.check_state().messages);
        if book.run.has_units {
            checker.check_state().tables.outdate();
            checker.forget_answers();
        }
        let Some(frame) = book.frames.last_mut() else {
            scopes.watch_first(scopes.graph.borrow().len());
            return self.running.set(Holder::Root(time).word());
        };
        if frame.is_replayed {
            return;
        }
        scopes.watch_first(frame.scopes_before);
        frame.first_report = messages.reports.borrow().len();
        frame.had_failed = messages.failed();
        frame.first_link = self.recorder.as_ref().map_or(0, |recorder| recorder.link_count());
        let (at, outlook) = (frame.unit, book.outlook().cloned());
        let Units { all, places, .. } = &mut book.units;
        if let Some(unit) = &mut all[at] {
            places.push(Some((at as u32, unit.stretches.len() as u32)));
            let number = places.len() as u32;
            unit.stretches.reserve_exact(1);
            unit.stretches.push(Stretch { number, time, outlook, ..Stretch::default() });
            self.running.set(number);
        }
        if !messages.printer.is_blank() {
            book.mar(reasons::NAMES_VARIABLE);
        }
    }

    /// Ends that stretch.
    pub(super) fn close_stretch(&self, checker: &dyn Watched, book: &mut Book) {
        let messages = &checker.check_state().messages;
        let changes = checker.all_scopes().take_changes();
        book.run.missed.extend(changes.missed.iter().filter(|owner| !changes.made.contains(owner)));
        if changes.changed_shared {
            book.run.last_declaration = book.run.last_declaration.max(book.now);
            book.mar(reasons::DECLARES);
        }
        let Some(frame) = book.frames.last().filter(|frame| !frame.is_replayed) else { return };
        let (unit, is_waiting) = (&mut book.units[frame.unit], checker.waiting() != frame.waiting);
        book.run.made.extend(changes.made.iter().map(|&owner| (owner, false)));
        unit.made.extend(changes.made.iter());
        if let Some(stretch) = unit.stretches.last_mut() {
            stretch.settle_writes(checker);
            let reports = messages.reports.borrow();
            stretch.reports = reports.get(frame.first_report..).unwrap_or_default().into();
            if let Some(recorder) = &self.recorder {
                stretch.links = recorder.take_links(frame.first_link);
            }
        }
        self.heed_open_types(book);
        if is_waiting {
            book.mar(reasons::LEAVES_WAITING);
        } else if !messages.printer.is_blank() {
            book.mar(reasons::NAMES_VARIABLE);
        }
    }
}

impl Book {
    /// The unit of an earlier check that is now begun again, or else a new one.
    fn find(&mut self, mut start: Start, setting: Setting) -> usize {
        let asker = self.frames.last().map(|frame| frame.unit);
        start.asker.is_aside |= asker.is_some_and(|asker| self.units[asker].start.asker.is_aside);
        if let (Call::Item(item), Some(stretch)) = (&start.call, self.stretch()) {
            stretch.needed = Some((*item, start.asker.level));
        }
        let (time, known) = (self.clock, self.units.with_key(start.key));
        let Some(at) = known.filter(|&at| self.units[at].time < self.run.start) else {
            let (stretches, ending, stale, flaw, knot, made) = Default::default();
            let unit = Unit { start, setting, stretches, ending, stale, flaw, knot, made, time };
            return self.units.add(unit);
        };
        let unit = &mut self.units[at];
        let site = |start: &Start, setting: Setting| match start.call {
            Call::Item(_) => None,
            Call::Round(..) => Some(setting.site),
        };
        let is_same = start.item.context.is_some()
            && (start.item.context, site(&start, setting), setting.level)
                == (unit.start.item.context, site(&unit.start, unit.setting), unit.setting.level);
        (unit.start, unit.setting, unit.time) = (start, setting, time);
        if !is_same {
            self.units.discard(at, reasons::SURROUNDINGS.into());
        }
        at
    }
}
