//! Recursive relations: what a question answers when it meets itself, and the caching that keeps
//! diamonds and mutually recursive types polynomial.
//!
//! An answer outlives its outermost question only if it leaned on no assumption and read nothing
//! that a later `declare` could change, so caching never changes an answer.

use rustc_hash::{FxHashMap, FxHashSet};

/// An answer that took no more than so many further questions is quicker to find again than to keep.
const CHEAP: u64 = 3;

/// What the generator knows about one recursive relation.
#[derive(Clone, Copy, Debug)]
pub struct Relation {
    /// What tells it from the spec's other relations.
    pub number: u32,
    /// The answer of a question that meets itself.
    pub assumed: bool,
    /// Whether answers depend on the operands alone.
    pub pure: bool,
}

/// A relation's number and its operands' handles.
type Question = (u32, [u32; 3]);

#[derive(Clone, Copy)]
enum Entry {
    Open {
        assumed: bool,
        consulted: bool,
    },
    /// The answer leaned on an open question. If it is also what that question was assumed to
    /// answer, it may not survive the assumption's failing.
    Leaning(bool),
    Settled(bool),
}

#[derive(Default)]
pub(crate) struct Answers {
    entries: FxHashMap<Question, Entry>,
    /// The open questions for a least upper or greatest lower bound, whose answers are not kept.
    pub(crate) bounds: FxHashSet<Question>,
    /// The answers to drop when the outermost question closes.
    temporary: Vec<Question>,
    open: usize,
    assumptions: u64,
    asked: u64,
}

/// The state in which a question was opened.
pub(crate) struct Opening {
    temporary: usize,
    asked: u64,
    assumptions: u64,
}

impl Answers {
    /// Notes that a bound has met its own question, on which the open answers now lean.
    pub(crate) fn assume(&mut self) {
        self.assumptions += 1;
    }

    /// The known answer, or else the question is opened.
    pub(crate) fn open(&mut self, relation: Relation, question: Question) -> Result<bool, Opening> {
        self.asked += 1;
        match self.entries.get_mut(&question) {
            Some(Entry::Settled(answer)) => Ok(*answer),
            Some(Entry::Leaning(answer)) => {
                self.assumptions += 1;
                Ok(*answer)
            }
            Some(Entry::Open { assumed, consulted }) => {
                *consulted = true;
                self.assumptions += 1;
                Ok(*assumed)
            }
            None => {
                let entry = Entry::Open { assumed: relation.assumed, consulted: false };
                self.entries.insert(question, entry);
                self.open += 1;
                Err(Opening {
                    temporary: self.temporary.len(),
                    asked: self.asked,
                    assumptions: self.assumptions,
                })
            }
        }
    }

    /// Closes a question. It has no answer if the spec faulted.
    pub(crate) fn close(
        &mut self,
        relation: Relation,
        question: Question,
        opening: Opening,
        answer: Option<bool>,
    ) {
        self.open -= 1;
        let entry = self.entries.remove(&question);
        if let Some(answer) = answer {
            if matches!(entry, Some(Entry::Open { consulted: true, .. }))
                && answer != relation.assumed
            {
                self.retract(opening.temporary, relation.assumed);
            }
            let leaning = self.assumptions != opening.assumptions;
            let entry = if leaning { Entry::Leaning(answer) } else { Entry::Settled(answer) };
            let is_kept = leaning || self.asked - opening.asked > CHEAP;
            self.entries.extend(is_kept.then_some((question, entry)));
            self.temporary.extend((is_kept && (leaning || !relation.pure)).then_some(question));
        }
        if self.open == 0 {
            for question in self.temporary.drain(..) {
                self.entries.remove(&question);
            }
        }
    }

    fn retract(&mut self, since: usize, refuted: bool) {
        for question in self.temporary.split_off(since) {
            if matches!(self.entries.get(&question), Some(&Entry::Leaning(answer)) if answer == refuted)
            {
                self.entries.remove(&question);
            } else {
                self.temporary.push(question);
            }
        }
    }
}
