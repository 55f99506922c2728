//! Who has used each node, and the logs of the units.

use std::cell::{Cell, RefCell};

use rustc_hash::{FxHashMap, FxHashSet};

use super::ahead::Trace;
use super::cells::Shared;
use super::digest::Outlook;
use super::reasons::{self, Reason};
use super::rules::Watched;
use super::units::{Frame, Item, Units};
use crate::NodeId;
use crate::index::recorder::Recorder;
use crate::messages::report::Report;
use crate::scopes::graph::Owner;

/// A check asks whether it is cancelled once in so many nodes: about every tenth of a millisecond.
const PATIENCE: u32 = 2048;
/// So many recent questions and nodes are not logged a second time.
const RECENT: usize = 512;

/// Who has the types and attributes of a node to itself, if anyone. Nobody else has used those, so they
/// need no log. It is kept as one word, which is 0 for nobody.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Holder {
    Nobody,
    /// The stretch of a unit with this number.
    Stretch(u32),
    /// The root, which last used them at this time.
    Root(u32),
    /// Several, and where their [`Shared`] records start.
    Several(u32),
    /// Someone who reads the results of a check.
    Reader,
}

impl Holder {
    /// Numbers stay below this.
    pub(super) const LIMIT: u32 = 1 << 30;

    #[inline]
    pub(super) fn word(self) -> u32 {
        match self {
            Holder::Nobody => 0,
            Holder::Stretch(number) => number,
            Holder::Root(time) => Self::LIMIT | time,
            Holder::Several(first) => (2 * Self::LIMIT) | first,
            Holder::Reader => 3 * Self::LIMIT,
        }
    }

    #[inline]
    pub(super) fn of(word: u32) -> Holder {
        match (word / Self::LIMIT, word % Self::LIMIT) {
            (0, 0) => Holder::Nobody,
            (0, number) => Holder::Stretch(number),
            (1, time) => Holder::Root(time),
            (2, first) => Holder::Several(first),
            _ => Holder::Reader,
        }
    }
}

/// Why a run is given up. Until it has ended, `T` gives `Error` at once.
#[derive(Clone)]
pub(super) enum Halt {
    Cancelled,
    /// A unit that was being replayed does not hold after all, and some of it has been seen.
    Misreplayed,
    /// A unit cannot run alone.
    Entangled(&'static str),
}

/// What an incremental check knows of the last one.
pub struct Journal {
    /// For each node, its [`Holder`].
    pub(super) holders: Vec<Cell<u32>>,
    /// The holder that is running.
    pub(super) running: Cell<u32>,
    /// How many more nodes can be visited before the next look at `halt`.
    pub(super) patience: Cell<u32>,
    pub(super) halt: RefCell<Option<Halt>>,
    pub(super) is_cancelled: Option<Box<dyn Fn() -> bool + Send>>,
    /// A bit for each node whose fields anyone but its holder has read. None is ever cleared.
    pub(super) is_public: Vec<Cell<u64>>,
    recent: Box<[Cell<(u64, u64)>; RECENT]>,
    /// Whether the value last fingerprinted has a type variable that is not known.
    pub(super) is_open: Cell<bool>,
    /// Whether a handle has stood for a value that is equal to its own and yet differs.
    pub(super) has_unlike: Cell<bool>,
    /// Whether the tree has what the spec lacks, so that a check must look for it.
    pub(super) has_foreign: bool,
    /// Whether a reader has checked or declared something.
    pub(super) is_spoiled: Cell<bool>,
    pub(super) book: RefCell<Book>,
    pub(super) trace: Trace,
    /// Logs the uses of names, once a tool has asked for them.
    pub(crate) recorder: Option<Box<Recorder>>,
}

/// The part of the journal that most nodes need no look at.
#[derive(Default)]
pub(super) struct Book {
    pub(super) units: Units,
    pub(super) shared: Shared,
    /// The units that are running or being replayed, outermost first.
    pub(super) frames: Vec<Frame>,
    pub(super) run: Run,
    /// Counts the stretches of the root and of units, through all runs.
    pub(super) clock: u32,
    /// The time of the running stretch.
    pub(super) now: u32,
    /// Whether a unit is running alone, so that the state has what was done after it.
    pub(super) is_alone: bool,
    /// That unit, until it has begun.
    pub(super) due: Option<usize>,
    /// The edited nodes that are public.
    pub(super) edited: Vec<NodeId>,
    /// Why the root must run.
    pub(super) stale_root: Option<Reason>,
    /// The units that have run in this check.
    pub(super) checked: Vec<(usize, Option<NodeId>, &'static str, Reason)>,
}

/// What holds for one run of the root, and for the units that run alone after it.
#[derive(Default)]
pub(super) struct Run {
    /// Its first time. What is older has not happened in it.
    pub(super) start: u32,
    /// Whether units are told apart.
    pub(super) has_units: bool,
    /// Whether a unit that was the first to need an item is replayed, which may have to be given up.
    pub(super) replays_askers: bool,
    /// The items that the root has deferred.
    pub(super) items: FxHashMap<NodeId, Item>,
    /// The last time at which a scope was changed that an earlier unit could see.
    pub(super) last_declaration: u32,
    /// The last time at which it mattered whether there had been an error.
    pub(super) last_reliance: u32,
    /// The last time at which the root decided whether to leave out a message.
    pub(super) last_doubt: u32,
    /// The owners that were asked about while they had no scope.
    pub(super) missed: FxHashSet<Owner>,
    /// The owners whose scopes a unit has made, and whether anyone else has asked about them.
    pub(super) made: FxHashMap<Owner, bool>,
    pub(super) has_instances: bool,
    /// During a loop, the time at which it began and what there was then.
    pub(super) outlook: Option<(u32, Outlook)>,
    pub(super) digests: u32,
}

impl Default for Journal {
    fn default() -> Self {
        let book = Book { stale_root: Some(reasons::FIRST.into()), ..Book::default() };
        Journal {
            holders: Vec::new(),
            running: Holder::Reader.word().into(),
            patience: PATIENCE.into(),
            halt: RefCell::default(),
            is_cancelled: None,
            is_public: Vec::new(),
            recent: Box::new([const { Cell::new((0, 0)) }; RECENT]),
            is_open: Cell::default(),
            has_unlike: Cell::default(),
            has_foreign: false,
            is_spoiled: Cell::default(),
            book: book.into(),
            trace: Trace::default(),
            recorder: None,
        }
    }
}

impl Journal {
    /// Forgets every check. What a tool has asked for, and what is known of the tree, stay.
    pub(super) fn reset(&mut self, reason: Reason) {
        let Journal { is_cancelled, recorder, has_foreign, .. } = std::mem::take(self);
        *self = Journal { is_cancelled, recorder, has_foreign, ..Self::default() };
        self.book.get_mut().stale_root = Some(reason);
    }

    /// Makes room for a tree of so many nodes.
    pub(super) fn cover(&mut self, nodes: usize) {
        crate::storage::lengthen(&mut self.holders, nodes);
        crate::storage::lengthen(&mut self.is_public, nodes.div_ceil(64));
    }

    #[inline]
    pub(super) fn holder(&self, node: NodeId) -> Holder {
        Holder::of(self.holders.get(node.index()).map_or(0, Cell::get))
    }

    /// Whether the running party holds a node.
    #[inline(always)]
    pub(super) fn is_own(&self, node: NodeId) -> bool {
        self.holders.get(node.index()).is_some_and(|holder| holder.get() == self.running.get())
    }

    #[inline]
    pub(super) fn hand_to(&self, node: NodeId, holder: Holder) {
        self.holders[node.index()].set(holder.word());
    }

    #[inline]
    pub(super) fn party(&self) -> Holder {
        Holder::of(self.running.get())
    }

    #[inline]
    pub(super) fn publish(&self, node: NodeId) {
        self.is_public[node.index() / 64].update(|bits| bits | 1 << (node.index() % 64));
    }

    /// Whether the running stretch has not lately noted what these numbers stand for.
    #[inline]
    pub(super) fn is_news(&self, what: u32, about: u64) -> bool {
        let entry = (u64::from(self.running.get()) << 32 | u64::from(what), about);
        let hash = (u64::from(what) ^ about ^ about >> 24).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        self.recent[(hash >> (64 - RECENT.ilog2())) as usize].replace(entry) != entry
    }

    /// Notes that a node's fields have changed.
    pub(super) fn note_edit(&mut self, node: NodeId, reason: &'static str) {
        let bits = self.is_public.get(node.index() / 64).map_or(0, Cell::get);
        let (holder, book) = (self.holder(node), self.book.get_mut());
        if bits >> (node.index() % 64) & 1 == 1 || matches!(holder, Holder::Root(_)) {
            book.edited.push(node);
            book.stale_root.get_or_insert(reasons::ROOT_EDITED.into());
        }
        if let Holder::Stretch(number) = holder
            && let Some((unit, _)) = book.units.place(number)
        {
            book.units[unit].stale.get_or_insert(reason.into());
        }
    }

    /// Has all run again that has read a node's fields, or checked it.
    pub(super) fn note_probe(&mut self, node: NodeId) {
        self.note_edit(node, reasons::PROBED);
        if let Holder::Several(_) = self.holder(node) {
            let book = self.book.get_mut();
            book.stale_root.get_or_insert(reasons::PROBED.into());
            for unit in book.units.iter_mut() {
                if unit.stretches.iter().flat_map(|it| &it.writes).any(|it| it.cell.node == node) {
                    unit.stale.get_or_insert(reasons::PROBED.into());
                }
            }
        }
    }

    /// Keeps the running unit from being replayed, or from running alone.
    pub(crate) fn mar(&self, flaw: &'static str) {
        self.book.borrow_mut().mar(flaw);
    }

    /// What comes next depends on whether there has been an error.
    #[cold]
    pub(crate) fn rely(&self, checker: &dyn Watched) {
        let (book, messages) = (&mut *self.book.borrow_mut(), &checker.check_state().messages);
        let frame = book.frames.last().map(|frame| (frame.first_report, frame.had_failed));
        let has_own = |first| messages.reports.borrow().iter().skip(first).any(Report::is_error);
        if self.party() == Holder::Reader || frame.is_some_and(|(first, _)| has_own(first)) {
            return;
        }
        book.run.last_reliance = book.run.last_reliance.max(book.now);
        if let Some(stretch) = book.stretch() {
            stretch.relied = frame.map(|(_, had_failed)| had_failed);
        }
    }

    /// Gives up the run, unless that has been done.
    #[cold]
    pub(super) fn give_up(&self, halt: Halt) {
        self.halt.borrow_mut().get_or_insert(halt);
        self.patience.set(0);
    }

    #[inline]
    pub(super) fn is_halted(&self) -> bool {
        self.halt.borrow().is_some()
    }

    /// Asks whether the check is cancelled, and tells whether the run goes on.
    #[cold]
    pub(super) fn goes_on(&self) -> bool {
        if !self.is_halted() && self.is_cancelled.as_ref().is_some_and(|asked| asked()) {
            self.give_up(Halt::Cancelled);
        }
        self.patience.set(if self.is_halted() { 0 } else { PATIENCE });
        !self.is_halted()
    }

    /// The same after so much more work, if it is time to ask.
    #[inline(always)]
    pub(super) fn spend(&self, work: u32) -> bool {
        let (left, is_due) = self.patience.get().overflowing_sub(work);
        self.patience.set(left);
        !is_due || self.goes_on()
    }

    /// Ends a run, and tells why it was given up.
    pub(super) fn end(&self) -> Option<Halt> {
        self.running.set(Holder::Reader.word());
        self.patience.set(PATIENCE);
        self.halt.take()
    }
}
