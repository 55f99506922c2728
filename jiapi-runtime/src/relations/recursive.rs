//! Recursive relations: what a question answers when it meets itself, and the caching that keeps
//! diamonds and mutually recursive types polynomial.
//!
//! An answer outlives its outermost question only if it leaned on no assumption and read nothing
//! that a later `declare` could change, so caching never changes an answer.

use rustc_hash::{FxHashMap, FxHashSet};

/// An answer that took no more than so many further questions is quicker to find again than to keep.
const CHEAP: u64 = 3;

/// So many of the open questions are found by a scan, and only those after them are in the table.
const SCANNED: usize = 8;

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
    /// Its position among the open questions.
    Open(u32),
    /// The answer leaned on an open question. If it is also what that question was assumed to
    /// answer, it may not survive the assumption's failing.
    Leaning(bool),
    Settled(bool),
}

struct Open {
    question: Question,
    assumed: bool,
    is_consulted: bool,
}

#[derive(Default)]
pub(crate) struct Answers {
    entries: FxHashMap<Question, Entry>,
    /// The open questions for a least upper or greatest lower bound, whose answers are not kept.
    pub(crate) bounds: FxHashSet<Question>,
    /// The answers to drop when the outermost question closes.
    temporary: Vec<Question>,
    open: Vec<Open>,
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

    pub(crate) fn forget(&mut self) {
        // To clear a table takes as long as its largest size.
        if !self.entries.is_empty() {
            self.entries = FxHashMap::default();
        }
    }

    /// The known answer, or else the question is opened.
    #[inline]
    pub(crate) fn open(&mut self, relation: Relation, question: Question) -> Result<bool, Opening> {
        self.asked += 1;
        let scanned = self.open.iter().take(SCANNED).position(|open| open.question == question);
        let entry = scanned.map(|at| Entry::Open(at as u32));
        match entry.or_else(|| self.entries.get(&question).copied()) {
            Some(Entry::Settled(answer)) => Ok(answer),
            Some(Entry::Leaning(answer)) => {
                self.assumptions += 1;
                Ok(answer)
            }
            Some(Entry::Open(at)) => {
                self.open[at as usize].is_consulted = true;
                self.assumptions += 1;
                Ok(self.open[at as usize].assumed)
            }
            None => {
                if self.open.len() >= SCANNED {
                    self.entries.insert(question, Entry::Open(self.open.len() as u32));
                }
                self.open.push(Open { question, assumed: relation.assumed, is_consulted: false });
                Err(Opening {
                    temporary: self.temporary.len(),
                    asked: self.asked,
                    assumptions: self.assumptions,
                })
            }
        }
    }

    /// Closes the innermost question. It has no answer if the spec faulted.
    #[inline]
    pub(crate) fn close(&mut self, relation: Relation, opening: Opening, answer: Option<bool>) {
        let Some(Open { question, is_consulted, .. }) = self.open.pop() else { return };
        if self.open.len() >= SCANNED {
            self.entries.remove(&question);
        }
        if let Some(answer) = answer {
            if is_consulted && answer != relation.assumed {
                self.retract(opening.temporary, relation.assumed);
            }
            let leaning = self.assumptions != opening.assumptions;
            let entry = if leaning { Entry::Leaning(answer) } else { Entry::Settled(answer) };
            if leaning || self.asked - opening.asked > CHEAP {
                self.entries.insert(question, entry);
                self.temporary.extend((leaning || !relation.pure).then_some(question));
            }
        }
        if self.open.is_empty() && !self.temporary.is_empty() {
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
