//! The questions that a fragment leaves open, in the order in which they were first asked.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Question;
use crate::{NodeId, Type};

/// A question that a fragment could not answer, and what it has learnt about the answer.
#[derive(Clone, Copy)]
pub(super) struct Requirement {
    pub question: Question,
    pub ty: Type,
    /// A node that asked.
    pub site: NodeId,
    /// Whether that node reports an error if there is no such name.
    pub is_assumed: bool,
}

/// One requirement for each question. The order is in their ranks, so that a few can be put before many.
#[derive(Default)]
pub(super) struct Requirements {
    entries: Vec<(i64, Requirement)>,
    ranks: Range<i64>,
    /// The positions of the entries that came from a draft, which are the first ones.
    index: FxHashMap<Question, u32>,
    /// No context from this number on is in the index.
    contexts: u16,
}

/// For each namespace and name, where the running action may have put its requirement. It spares most
/// actions all hashing.
#[derive(Default)]
pub(super) struct Hints(Vec<Vec<u32>>);

impl Hints {
    #[inline(always)]
    fn of(&mut self, question: Question) -> &mut u32 {
        let (table, index) = match question {
            Question::Name(namespace, name) => (usize::from(namespace) + 1, name.0 as usize),
            Question::Context(context) => (0, context.into()),
        };
        if self.0.get(table).is_none_or(|hints| hints.len() <= index) {
            self.make_room(table, index);
        }
        &mut self.0[table][index]
    }

    #[cold]
    fn make_room(&mut self, table: usize, index: usize) {
        self.0.resize(self.0.len().max(table + 1), Vec::new());
        self.0[table].resize(index + 1, 0);
    }
}

impl Requirements {
    #[inline]
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// The requirement for the same question, or if there is none, adds this one.
    #[inline(always)]
    pub fn add(&mut self, new: Requirement, hints: &mut Hints) -> Option<&mut Requirement> {
        let hint = hints.of(new.question);
        if self.entries.get(*hint as usize).is_none_or(|old| old.1.question != new.question) {
            let indexed = if self.index.is_empty() { None } else { self.indexed(new.question) };
            *hint = indexed.unwrap_or(self.entries.len() as u32);
            if indexed.is_none() {
                self.entries.push((self.ranks.end, new));
                self.ranks.end += 1;
                return None;
            }
        }
        Some(&mut self.entries[*hint as usize].1)
    }

    #[inline(never)]
    fn indexed(&self, question: Question) -> Option<u32> {
        self.index.get(&question).copied()
    }

    /// Makes them independent of the hints, which the next action overwrites.
    pub fn index_all(&mut self) {
        for (at, (_, each)) in self.entries.iter().enumerate().skip(self.index.len()) {
            self.index.insert(each.question, at as u32);
            if let Question::Context(context) = each.question {
                self.contexts = self.contexts.max(context + 1);
            }
        }
    }

    pub fn questions(&self) -> impl Iterator<Item = Question> + use<'_> {
        self.entries.iter().map(|(_, each)| each.question)
    }

    /// Questions about contexts, among them all that the index has.
    pub fn contexts(&self) -> impl Iterator<Item = Question> + use<'_> {
        (0..self.contexts).map(Question::Context)
    }

    /// Takes those for some `questions` out of a draft's, in order.
    pub fn extract(&mut self, questions: Vec<Question>) -> Vec<Requirement> {
        let remove = |question| {
            let at = self.index.remove(&question)?;
            let entry = self.entries.swap_remove(at as usize);
            if let Some((_, moved)) = self.entries.get(at as usize) {
                self.index.insert(moved.question, at);
            }
            Some(entry)
        };
        let mut found: Vec<_> = questions.into_iter().filter_map(remove).collect();
        found.sort_unstable_by_key(|entry| entry.0);
        found.into_iter().map(|entry| entry.1).collect()
    }

    /// Adds a draft's, which are for other questions, in a time that does not depend on their number.
    pub fn append(&mut self, later: Requirements) {
        let earlier = std::mem::replace(self, later);
        let shift = self.ranks.start - earlier.ranks.end;
        self.ranks.start = earlier.ranks.start + shift;
        self.entries.extend(earlier.entries.into_iter().map(|(rank, each)| (rank + shift, each)));
        self.index_all();
    }

    /// All of them. After this they can only be cleared.
    #[inline(always)]
    pub fn in_order(&mut self) -> impl ExactSizeIterator<Item = Requirement> + use<'_> {
        if !self.index.is_empty() {
            self.entries.sort_unstable_by_key(|entry| entry.0);
        }
        self.entries.iter().map(|entry| entry.1)
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.entries.clear();
        if !self.index.is_empty() {
            self.index = FxHashMap::default();
        }
    }
}
