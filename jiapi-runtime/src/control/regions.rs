//! The open blocks whose work may yet be dropped, and how a check steps outside them.

use std::cell::{Cell, RefCell};

use rustc_hash::FxHashSet;

use super::Control;
use super::deferred::check_remaining;
use super::trail::Step;
use crate::check::CheckState;
use crate::messages::fault::Stop;
use crate::messages::report::Report;

/// What is dropped with a block.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    /// Everything.
    Attempt,
    /// Everything but names in the scopes of owners. Inside, no earlier error counts.
    Alternative,
    /// Its messages alone.
    Budget,
}

struct Region {
    kind: Kind,
    number: u64,
    /// Where its messages start.
    first: usize,
    /// Whether an error has been reported outside it.
    has_failed: bool,
}

#[derive(Default)]
pub(crate) struct Regions {
    open: RefCell<Vec<Region>>,
    count: Cell<u64>,
    /// The steps that are left, inside a `within` or a `choose`.
    pub(crate) fuel: Cell<Option<i64>>,
}

/// The numbers of the blocks around something, outermost first.
pub(crate) struct Nesting(Vec<u64>);

impl Nesting {
    pub(crate) fn is_inside(&self, other: &Nesting) -> bool {
        self.0.starts_with(&other.0)
    }
}

impl Regions {
    pub(crate) fn is_empty(&self) -> bool {
        self.open.borrow().is_empty()
    }

    pub(crate) fn nesting(&self) -> Nesting {
        Nesting(self.open.borrow().iter().map(|region| region.number).collect())
    }
}

impl CheckState {
    pub(crate) fn open_region(&self, kind: Kind) {
        let (messages, number) = (&self.messages, self.regions.count.get());
        self.regions.count.set(number + 1);
        let (first, has_failed) = (messages.reports.borrow().len(), messages.failed());
        self.regions.open.borrow_mut().push(Region { kind, number, first, has_failed });
        messages.failed.set(has_failed && kind != Kind::Alternative);
    }

    /// Whether the check is in a block that may be undone.
    pub fn is_tentative(&self) -> bool {
        self.regions.open.borrow().iter().any(|region| region.kind != Kind::Budget)
    }

    /// Whether the innermost block has reported an error.
    fn has_own_error(&self) -> bool {
        let first = self.regions.open.borrow().last().map_or(0, |region| region.first);
        self.messages.reports.borrow().iter().skip(first).any(Report::is_error)
    }

    /// Records those of the messages whose code the innermost block has not given at their place.
    pub(super) fn report_missing(&self, earlier: &[Report]) {
        if earlier.is_empty() {
            return;
        }
        let first = self.regions.open.borrow().last().map_or(0, |region| region.first);
        let key = |report: &Report| (report.code.clone(), report.place, report.instance);
        let mut reports = self.messages.reports.borrow_mut();
        let own: FxHashSet<_> = reports.iter().skip(first).map(key).collect();
        reports.extend(earlier.iter().filter(|report| !own.contains(&key(report))).cloned());
    }

    /// Closes the innermost block, and unless it `is_kept`, takes its messages back.
    pub(crate) fn close_region(&self, is_kept: bool) -> Vec<Report> {
        let Some(region) = self.regions.open.borrow_mut().pop() else { return Vec::new() };
        self.messages.failed.set(region.has_failed || is_kept && self.messages.failed());
        if is_kept { Vec::new() } else { self.messages.take_from(region.first) }
    }
}

fn step(checker: &impl Control, step: Step, names: Step) {
    checker.state().types.step(step);
    checker.state().tables.outdate();
    checker.step(step, names);
}

/// How a block that may be undone has ended.
pub(crate) struct Ending<R> {
    pub(crate) result: Result<R, Stop>,
    pub(crate) is_kept: bool,
    /// The messages that were undone.
    pub(crate) dropped: Vec<Report>,
}

/// Runs a block, and undoes it unless `keeps` accepts its result and whether it reported an error.
/// A fault is never undone, and stops what is around the block too.
pub(crate) fn tentatively<R>(
    checker: &impl Control,
    kind: Kind,
    block: impl FnOnce() -> Result<R, Stop>,
    keeps: impl FnOnce(&Result<R, Stop>, bool) -> bool,
) -> Result<Ending<R>, Stop> {
    let state = checker.state();
    let (level, trouble) = (checker.level().map(Cell::get), state.messages.trouble.get());
    let first_deferred = checker.deferred().map(|deferred| deferred.count());
    step(checker, Step::Begin, Step::Begin);
    state.open_region(kind);
    let result = state.as_phase(|| {
        let value = block()?;
        if let Some(first) = first_deferred {
            check_remaining(checker, first);
        }
        Ok(value)
    });
    let is_kept = keeps(&result, state.has_own_error());
    let dropped = state.close_region(is_kept);
    checker.level().zip(level).inspect(|(cell, level)| cell.set(*level));
    let end = if is_kept { Step::Keep } else { Step::Undo };
    step(checker, end, if kind == Kind::Alternative { Step::Keep } else { end });
    if !is_kept {
        state.messages.trouble.set(trouble);
    }
    if state.messages.restore_faults(&dropped) || !is_kept && state.blocked.get() {
        return Err(Stop);
    }
    Ok(Ending { result, is_kept, dropped })
}

/// Runs `body` as if no block had been opened but those of `nesting`, and so that its asker cannot
/// tell whether it ran now or earlier.
pub(crate) fn outside<R>(checker: &impl Control, nesting: &Nesting, body: impl FnOnce() -> R) -> R {
    let CheckState { messages, regions, blocked, .. } = checker.state();
    if regions.is_empty() && checker.level().is_none() {
        let seen = messages.seen_count();
        checker.state().tables.outdate();
        let result = body();
        checker.state().tables.outdate();
        messages.set_seen_count(seen);
        return result;
    }
    let mut left = {
        let mut open = regions.open.borrow_mut();
        let shared = open.iter().zip(&nesting.0).take_while(|(own, other)| own.number == **other);
        let shared = shared.count();
        open.split_off(shared)
    };
    let first = left.first().map(|region| region.first);
    let aside = first.map(|first| messages.take_from(first)).unwrap_or_default();
    let had_failed = messages.failed();
    messages.failed.set(left.first().map_or(had_failed, |region| region.has_failed));
    let suspend = Step::Suspend(left.iter().filter(|region| region.kind != Kind::Budget).count());
    step(checker, suspend, suspend);
    let errors_seen = messages.seen_count();
    let (fuel, was_blocked) = (regions.fuel.take(), blocked.take());

    let result = body();

    regions.fuel.set(fuel);
    blocked.set(was_blocked);
    messages.set_seen_count(errors_seen);
    let (mut has_failed, end) = (messages.failed(), messages.reports.borrow().len());
    for region in &mut left {
        region.first = end + region.first - first.unwrap_or_default();
        region.has_failed |= has_failed;
        has_failed &= region.kind != Kind::Alternative;
    }
    messages.failed.set(had_failed || has_failed);
    messages.reports.borrow_mut().extend(aside);
    regions.open.borrow_mut().extend(left);
    step(checker, Step::Resume, Step::Resume);
    result
}
