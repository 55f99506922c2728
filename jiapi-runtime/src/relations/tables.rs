//! `inductive` definitions that give a set: their least fixpoint, with a table of each question's
//! answers.
//!
//! The questions that need each other are found as in Tarjan, "Depth-First Search and Linear Graph
//! Algorithms". The first of them runs them all again until no set grows.

use std::cell::{Cell, RefCell};
use std::fmt::Display;
use std::hash::Hash;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use rustc_hash::FxHashMap;

use crate::check::CheckState;
use crate::messages::fault::{Fault, Stop};
use crate::parallel::Fork;
use crate::{Set, Type};

/// Sets that still grow after so many rounds, and one more for each question of their cycle, are
/// taken to be infinite. So is one of more answers than this.
const ROUNDS: usize = 2_000;
const ANSWERS: usize = 1_000_000;

/// How long the answers of a definition hold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Validity {
    /// They depend on the operands alone.
    Always,
    /// Until a name, an attribute or a scope changes.
    UntilOutdated,
    /// Until the outermost question has its answer.
    OneQuestion,
}

/// A question's position among the open ones, or one of the marks below.
type Status = Arc<AtomicUsize>;
/// It must run, and all of its answers so far will be among the new ones.
const DUE: usize = usize::MAX;
const SOLVED: usize = usize::MAX - 1;
/// Solved, by way of a value with an `Error` inside.
const TAINTED: usize = usize::MAX - 2;

/// What the tables of one check share.
#[derive(Default)]
pub struct Tables {
    epoch: Cell<u64>,
    outermost_questions: Cell<u64>,
    /// The questions that are running, or that wait for the first of their cycle to end.
    open: RefCell<Vec<Status>>,
    round: Cell<Round>,
    /// Whether some answers are in an order that depends on which question came first.
    pub(crate) has_unordered: Cell<bool>,
}

/// What the running question and those that it has asked have done.
#[derive(Clone, Copy, Default)]
struct Round {
    /// The first of the open questions whose answers they have used.
    needs: Option<usize>,
    has_grown: bool,
    /// Whether one of them has several answers, whose order depends on where the cycle was entered.
    has_several: bool,
}

impl Round {
    fn and(self, other: Round) -> Round {
        Round {
            needs: self.needs.into_iter().chain(other.needs).min(),
            has_grown: self.has_grown || other.has_grown,
            has_several: self.has_several || other.has_several,
        }
    }
}

impl Tables {
    /// Notes a change to something that a definition may have read.
    #[inline]
    pub fn outdate(&self) {
        self.epoch.set(self.epoch.get() + 1);
    }

    /// Closes the questions from `position` on, and tells how many they were.
    fn close(&self, position: usize, mark: usize) -> usize {
        self.open.borrow_mut().drain(position..).map(|status| status.store(mark, Relaxed)).count()
    }
}

/// The answers `V` of one definition, for the operands `K`.
pub struct Table<K, V> {
    entries: RefCell<FxHashMap<K, (Status, Set<V>)>>,
    stamp: Cell<u64>,
}

impl<K, V> Default for Table<K, V> {
    fn default() -> Self {
        Table { entries: RefCell::default(), stamp: Cell::default() }
    }
}

impl<K, V> Fork for Table<K, V> {
    fn fork(&self) -> Self {
        Self::default()
    }
}

impl<K: Clone + Eq + Hash, V: Clone + Eq + Hash> Table<K, V> {
    /// The answers to a question for the definition at `line`.
    pub fn solve(
        &self,
        state: &CheckState,
        line: impl Display + Copy,
        validity: Validity,
        operands: K,
        body: impl FnMut(&K) -> Result<Set<V>, Stop>,
    ) -> Result<Set<V>, Stop> {
        let tables = &state.tables;
        self.refresh(tables, validity);
        let known = self.entries.borrow().get(&operands).cloned();
        let (status, answers) = known.unwrap_or_else(|| (Arc::new(DUE.into()), Set::new()));
        match status.load(Relaxed) {
            DUE => return self.run(state, line, operands, (status, answers), body),
            SOLVED => {}
            TAINTED => _ = state.messages.seen(Type::ERROR),
            position => {
                tables.round.set(
                    tables.round.get().and(Round { needs: Some(position), ..Round::default() }),
                );
            }
        }
        Ok(answers)
    }

    /// Forgets every answer. No question may be open.
    pub fn clear(&self) {
        self.entries.take();
    }

    fn refresh(&self, tables: &Tables, validity: Validity) {
        let asked = &tables.outermost_questions;
        asked.set(asked.get() + u64::from(tables.open.borrow().is_empty()));
        let stamp = match validity {
            Validity::Always => 0,
            Validity::UntilOutdated => tables.epoch.get(),
            Validity::OneQuestion => asked.get(),
        };
        if self.stamp.replace(stamp) != stamp {
            self.entries.take();
        }
    }

    fn run(
        &self,
        state: &CheckState,
        line: impl Display + Copy,
        operands: K,
        (status, mut answers): (Status, Set<V>),
        mut body: impl FnMut(&K) -> Result<Set<V>, Stop>,
    ) -> Result<Set<V>, Stop> {
        let (tables, messages) = (&state.tables, &state.messages);
        let (position, outer) = (tables.open.borrow().len(), tables.round.get());
        let (seen, mut rounds) = (messages.seen_count(), 0);
        let publish = |answers: &Set<V>| {
            self.entries.borrow_mut().insert(operands.clone(), (status.clone(), answers.clone()));
        };
        status.store(position, Relaxed);
        tables.open.borrow_mut().push(status.clone());
        publish(&answers);
        let solved = loop {
            tables.round.take();
            let Ok(found) = state.descend(line, || body(&operands)) else { break Err(Stop) };
            if !answers.iter().all(|answer| found.contains(answer)) {
                break Err(messages.fault(line, Fault::Shrinks));
            }
            let own = Round {
                needs: None,
                has_grown: found.len() > answers.len(),
                has_several: found.len() > 1,
            };
            if own.has_grown {
                answers = found;
                publish(&answers);
            }
            let round = tables.round.get().and(own);
            match round.needs {
                Some(first) if first < position => {
                    tables.round.set(outer.and(round));
                    return Ok(answers);
                }
                Some(_) if round.has_grown => rounds += 1,
                _ => break Ok(round),
            }
            if rounds > ROUNDS + tables.close(position + 1, DUE) || answers.len() > ANSWERS {
                break Err(messages.fault(line, Fault::Infinite));
            }
        };
        tables.round.set(outer);
        let mark = if messages.seen_count() == seen { SOLVED } else { TAINTED };
        let members = tables.close(position, if solved.is_ok() { mark } else { DUE });
        if solved?.has_several && members > 1 {
            state.threads.give_up();
            tables.has_unordered.set(true);
        }
        Ok(answers)
    }
}
