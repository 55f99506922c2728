//! A run of the root, in which a unit whose log still holds does not run.

use rustc_hash::FxHashSet;

use super::cells::TYPE;
use super::journal::{Book, Halt, Journal, Run};
use super::reasons::{self, Reason};
use super::rules::Watched;
use super::units::Stretch;
use crate::Type;
use crate::messages::fault::Stop;

impl Journal {
    /// Runs the root, and tells why that was given up if it was.
    pub(super) fn run_root(
        &self,
        checker: &dyn Watched,
        run: Run,
        root: impl FnOnce(),
    ) -> Option<Halt> {
        {
            let book = &mut *self.book.borrow_mut();
            book.discard_stale();
            self.trace.restart(self.holders.len());
            self.forget_shared(&mut book.shared);
            book.run = Run { start: book.clock + 1, ..run };
            self.open_stretch(checker, book);
        }
        root();
        let book = &mut *self.book.borrow_mut();
        self.close_stretch(checker, book);
        if !self.is_halted() {
            book.units.drop_older_than(book.run.start);
        }
        self.end()
    }

    /// Replays a unit that has been begun. If it must run instead, nothing has been done.
    pub(super) fn replay(&self, checker: &dyn Watched, unit: usize) -> Option<Result<(), Stop>> {
        let count = self.book.borrow().units[unit].stretches.len();
        if count == 0 || count > 1 && !self.book.borrow().run.replays_askers {
            self.book.borrow_mut().units[unit].stale.get_or_insert(match count {
                0 => reasons::NEW.into(),
                _ => reasons::OTHER_ITEMS.into(),
            });
            return None;
        }
        for at in 0..count {
            let needed = match self.replay_stretch(checker, (unit, at)) {
                Ok(needed) => needed,
                Err(reason) => {
                    self.book.borrow_mut().units.discard(unit, reason);
                    // The items that it has needed have seen its earlier stretches.
                    return (at > 0).then(|| self.give_up(Halt::Misreplayed)).map(Ok);
                }
            };
            if let Some((item, level)) = needed {
                let outer =
                    checker.depth_of_generalization().map(|cell| (cell, cell.replace(level)));
                checker.check_item(item);
                outer.inspect(|(cell, level)| cell.set(*level));
            }
            if self.is_halted() {
                return Some(Ok(()));
            }
        }
        let (ending, messages) =
            (self.book.borrow().units[unit].ending, &checker.check_state().messages);
        messages.set_seen_count(messages.seen_count().wrapping_add(ending.has_seen_error.into()));
        messages.note_trouble(ending.has_trouble);
        Some(if ending.has_stopped { Err(Stop) } else { Ok(()) })
    }

    /// Gives the item that comes next, or why the stretch does not hold.
    fn replay_stretch(
        &self,
        checker: &dyn Watched,
        (unit, at): (usize, usize),
    ) -> Result<Option<(crate::NodeId, u32)>, Reason> {
        let book = &mut *self.book.borrow_mut();
        let now = book.tick();
        // No node that it holds is in its log, so nothing below needs it in its place.
        let own = &mut book.units[unit].stretches[at];
        let kept = Stretch { number: own.number, time: own.time, ..Stretch::default() };
        let mut stretch = std::mem::replace(own, kept);
        self.verify_answers(checker, book, &mut stretch)?;
        self.verify(checker, book, &stretch)?;
        for write in &stretch.writes {
            self.record(checker, book, write.cell).written = now;
            write.cell.restore(checker, &write.after.kept);
        }
        if stretch.relied.is_some() {
            book.run.last_reliance = now;
        }
        let messages = &checker.check_state().messages;
        messages.failed.set(messages.failed() || stretch.reports.iter().any(|it| it.is_error()));
        messages.reports.borrow_mut().extend_from_slice(&stretch.reports);
        stretch.time = now;
        let needed = stretch.needed;
        *book.units[unit].stretches.get_mut(at).ok_or(reasons::INTRUDED)? = stretch;
        Ok(needed)
    }

    /// Whether a stretch would get the answers that it has had. They then hold under the current outlook.
    fn verify_answers(
        &self,
        checker: &dyn Watched,
        book: &mut Book,
        stretch: &mut Stretch,
    ) -> Result<(), Reason> {
        let (new, old) = (book.outlook().cloned(), stretch.outlook.take());
        let digests = new.as_ref().zip(old.as_ref()).and_then(|(new, old)| new.beside(old));
        let surroundings = checker.all_scopes().current.get();
        let mut uncovered = std::mem::take(&mut stretch.uncovered).into_iter().peekable();
        for (position, &(question, print)) in (0..).zip(&stretch.questions) {
            if !book.run.made.is_empty() {
                question.owners().for_each(|owner| self.note_owner(checker, book, owner));
            }
            let is_covered = uncovered.next_if_eq(&position).is_none();
            if is_covered && digests.is_some_and(|(new, old)| new.answers_alike(old, question)) {
                continue;
            } else if (question.answer(checker, surroundings) != print) | self.is_open.take() {
                return Err(question.reason(checker));
            } else if new.as_ref().is_some_and(|new| !new.covers(checker, question)) {
                stretch.uncovered.push(position);
            }
        }
        stretch.outlook = new;
        Ok(())
    }

    /// Whether it would read now all else that it has read before.
    fn verify(
        &self,
        checker: &dyn Watched,
        book: &mut Book,
        stretch: &Stretch,
    ) -> Result<(), Reason> {
        let (now, state) = (book.now, checker.check_state());
        if stretch.relied.is_some_and(|had_failed| had_failed != state.messages.failed()) {
            return Err(reasons::EARLIER_ERROR.into());
        } else if !state.messages.printer.is_blank() {
            return Err(reasons::NAMES_VARIABLE.into());
        }
        // Their lines of memory then arrive together.
        let words = stretch
            .reads
            .iter()
            .map(|(cell, _)| self.holder(cell.node).word() ^ state.types.slot(cell.node).get().0);
        std::hint::black_box(words.fold(0, |sum, word| sum ^ word));
        let records =
            stretch.reads.iter().map(|(cell, _)| book.shared.peek(self.holder(cell.node)));
        std::hint::black_box(records.fold(0, |sum, word| sum ^ word));
        for &(cell, print) in &stretch.reads {
            self.record(checker, book, cell).read = now;
            if (cell.print(checker) != print) | self.is_open.take() {
                let [attributes, _] = checker.table_names();
                let is_due = state.types.slot(cell.node).get() == Type::DEFERRED;
                return Err(match cell.table {
                    TYPE if is_due => reasons::OTHER_ITEMS.into(),
                    TYPE => "a type that it read has changed".into(),
                    table => format!("a `{}` that it read has changed", attributes[table as usize])
                        .into(),
                });
            }
        }
        match stretch.needed {
            Some((item, _)) if !book.run.items.contains_key(&item) => {
                Err(reasons::SHARES_ITEM.into())
            }
            _ if book.frames.last().is_some_and(|frame| book.units[frame.unit].flaw.is_some()) => {
                Err(reasons::DECLARES.into())
            }
            _ => Ok(()),
        }
    }
}

impl Book {
    /// Takes their results from the units that cannot be replayed.
    fn discard_stale(&mut self) {
        let edited: FxHashSet<_> = self.edited.drain(..).collect();
        // Most nodes are ruled out by this, at a third of the cost of the set.
        let mut sieve = [0_u64; 64];
        let bit = |node: crate::NodeId| (node.index() / 64 % 64, 1 << (node.index() % 64));
        edited.iter().map(|&node| bit(node)).for_each(|(word, bit)| sieve[word] |= bit);
        let is_edited = |node: &_| sieve[bit(*node).0] & bit(*node).1 != 0 && edited.contains(node);
        let reason = |unit: &super::units::Unit| {
            let mut nodes = unit.stretches.iter().map(|stretch| &stretch.nodes);
            let is_edited = !edited.is_empty() && nodes.any(|nodes| nodes.iter().any(is_edited));
            let flaw = unit.flaw.or((!unit.made.is_empty()).then_some(reasons::MAKES_SCOPE));
            unit.stale.clone().or(flaw.or(is_edited.then_some(reasons::EDITED)).map(Reason::from))
        };
        let stale: Vec<_> =
            self.units.iter().filter_map(|(at, unit)| Some((at, reason(unit)?))).collect();
        stale.into_iter().for_each(|(unit, reason)| _ = self.units.discard(unit, reason));
    }
}
