//! Running an edited unit alone, in the state that the whole check has left.
//!
//! That is a bet: on the unit seeing nothing that came after it, and on nothing after it seeing a
//! difference. If it is lost, the root runs.

use rustc_hash::FxHashMap;

use super::cells::Write;
use super::journal::{Book, Halt, Journal};
use super::reasons;
use super::rules::Watched;
use super::units::{Call, Ending, Stretch};
use crate::messages::report::Report;

type Bet = Result<(), &'static str>;

fn require(holds: bool, reason: &'static str) -> Bet {
    if holds { Ok(()) } else { Err(reason) }
}

impl Journal {
    /// Runs each stale unit alone, and tells why that was given up if it was.
    pub(super) fn run_stale_units(&self, checker: &dyn Watched) -> Option<Halt> {
        let mut stale: Vec<_> = (self.book.borrow().units.iter())
            .filter(|(_, unit)| unit.stale.is_some())
            .map(|(at, unit)| (unit.time, at))
            .collect();
        stale.sort_unstable();
        for (_, unit) in stale {
            if !self.goes_on() {
                break;
            }
            if let Err(reason) = self.run_alone(checker, unit) {
                self.give_up(Halt::Entangled(reason));
            }
            if self.is_halted() {
                self.book.borrow_mut().stale_root = Some(reasons::UNFINISHED.into());
            }
        }
        self.end()
    }

    fn run_alone(&self, checker: &dyn Watched, unit: usize) -> Bet {
        let old = self.undo(checker, unit)?;
        let (start, setting, ending) = {
            let unit = &self.book.borrow().units[unit];
            (unit.start.clone(), unit.setting, unit.ending)
        };
        let messages = &checker.check_state().messages;
        let later = messages.take_from(setting.first_report + old.reports.len());
        messages.take_from(setting.first_report);
        let had_failed = messages.reports.borrow().iter().any(Report::is_error);
        messages.failed.set(had_failed);
        messages.printer.forget_variable_names();
        {
            let _scope = checker.all_scopes().visit(setting.scope);
            let level = checker.depth_of_generalization();
            let outer = level.map(|cell| (cell, cell.replace(setting.level)));
            messages.at(setting.site, || match start.call.clone() {
                Call::Item(item) => checker.check_item(item),
                Call::Round(number, values, index) => {
                    _ = self
                        .unit(checker, start, &mut || checker.run_round(number, &*values, index));
                }
            });
            outer.inspect(|(cell, level)| cell.set(*level));
        }
        let has_failed = messages.failed();
        let count = messages.reports.borrow().len() - setting.first_report;
        messages.failed.set(has_failed || later.iter().any(Report::is_error));
        messages.reports.borrow_mut().extend(later);

        let book = &mut *self.book.borrow_mut();
        (book.is_alone, book.due) = (false, None);
        if self.is_halted() {
            return Ok(());
        }
        if count != old.reports.len() {
            let time = book.units[unit].time;
            for later in book.units.iter_mut().filter(|other| other.time > time) {
                later.setting.first_report = later.setting.first_report + count - old.reports.len();
            }
        }
        let is_first_error_same =
            has_failed == (had_failed || old.reports.iter().any(Report::is_error));
        require(is_first_error_same || book.run.last_reliance <= old.time, reasons::ERRORS_MATTER)?;
        book.admits(unit)?;
        book.is_unnoticed(unit, ending)?;
        let is_missed = |owner| book.run.missed.contains(owner);
        require(!book.units[unit].made.iter().any(is_missed), reasons::SHARED_SCOPE)?;
        self.are_unread(checker, book, unit, &old.writes)
    }

    /// Takes back what a unit has done for others, and gives its log.
    fn undo(&self, checker: &dyn Watched, unit: usize) -> Result<Stretch, &'static str> {
        let book = &mut *self.book.borrow_mut();
        book.admits(unit)?;
        for owner in std::mem::take(&mut book.units[unit].made) {
            book.units[unit].flaw = Some(reasons::MAKES_SCOPE);
            require(book.run.made.remove(&owner) == Some(false), reasons::SHARED_SCOPE)?;
            checker.all_scopes().disown(owner);
        }
        let old = book.units.discard(unit, reasons::EDITED.into()).pop().unwrap_or_default();
        for write in &old.writes {
            require(
                self.record(checker, book, write.cell).written <= old.time,
                reasons::LATER_WRITE,
            )?;
            write.cell.restore(checker, &write.before.kept);
        }
        (book.is_alone, book.due, book.now) = (true, Some(unit), old.time);
        checker.all_scopes().take_changes();
        Ok(old)
    }

    /// Whether nobody later has used a cell that a unit now leaves otherwise than by its `old` writes.
    fn are_unread(
        &self,
        checker: &dyn Watched,
        book: &mut Book,
        unit: usize,
        old: &[Write],
    ) -> Bet {
        let new = &book.units[unit].stretches[0];
        let mut outcomes: FxHashMap<_, _> =
            old.iter().map(|write| (write.cell, (write.after.print, write.before.print))).collect();
        for Write { cell, before, after } in &new.writes {
            outcomes.entry(*cell).or_insert((before.print, 0)).1 = after.print;
        }
        let time = new.time;
        let mut changed = outcomes.into_iter().filter(|(_, (old, new))| old != new);
        require(
            changed.all(|(cell, _)| self.record(checker, book, cell).read <= time),
            reasons::LATER_READ,
        )
    }
}

impl Book {
    /// Whether a unit, as it last ran, can do without what is around it.
    fn admits(&self, unit: usize) -> Bet {
        let unit = &self.units[unit];
        require(!self.run.has_instances, reasons::HAS_INSTANCES)?;
        unit.flaw.or(unit.knot).map_or(Ok(()), Err)?;
        require(!unit.start.asker.is_aside, reasons::IN_ATTEMPT)?;
        let [stretch] = &unit.stretches[..] else { return Err(reasons::NEEDS_ITEM) };
        require(self.run.last_declaration < stretch.time, reasons::LATER_NAMES)
    }

    /// Whether the asker of a unit cannot tell its new ending from the `old`.
    fn is_unnoticed(&self, unit: usize, old: Ending) -> Bet {
        let unit = &self.units[unit];
        let (new, is_round) = (unit.ending, matches!(unit.start.call, Call::Round(..)));
        let may_silence =
            new.has_seen_error != old.has_seen_error && self.run.last_doubt > unit.time;
        let is_noticed = unit.setting.is_in_clean && new.has_trouble != old.has_trouble
            || is_round && (may_silence || new.has_stopped != old.has_stopped);
        require(!is_noticed, reasons::ERRORS_MATTER)
    }
}
