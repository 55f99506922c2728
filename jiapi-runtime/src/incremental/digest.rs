//! Fingerprints of all scopes and names, as they are before a `parallel forall`.
//!
//! Where the scopes and the bindings of a name are as they were when a round last asked for it, so is the
//! answer. Asking again would take a third of a run in which nearly all is replayed.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::journal::{Book, Journal};
use super::questions::{Ask, Question};
use super::rules::Watched;
use crate::Name;
use crate::scopes::graph::Scope;
use crate::values::fingerprint::Fingerprint;

/// A run takes no more, since each costs time for every name.
pub(super) const MOST: u32 = 4;

/// What the scopes and the namespaces have.
#[derive(Default)]
pub struct Digest {
    graph: u64,
    /// How many scopes there are.
    scopes: usize,
    /// For each name, all its bindings.
    meanings: Vec<u64>,
    /// For each namespace, which names it has where.
    lists: Vec<Fingerprint>,
}

impl Digest {
    /// Starts on the next namespace.
    pub(crate) fn begin(&mut self) {
        self.lists.push(Fingerprint::default());
    }

    /// Takes in a binding of that.
    #[inline]
    pub(crate) fn add(&mut self, scope: Scope, name: Name, meaning: impl FnOnce(&mut Fingerprint)) {
        self.meanings.resize(self.meanings.len().max(name.0 as usize + 1), 0);
        let (namespace, all) = (self.lists.len() as u64, &mut self.meanings[name.0 as usize]);
        let mut print = Fingerprint::default();
        print.write_u64(*all);
        print.write_u64(namespace << 32 | scope.index() as u64);
        meaning(&mut print);
        *all = print.finish();
        self.lists.last_mut().into_iter().for_each(|list| (scope, name).hash(list));
    }

    /// Whether a question has the answer that it had under an `old` digest of the same graph.
    #[inline]
    pub(super) fn answers_alike(&self, old: &Digest, question: Question) -> bool {
        match question {
            Question::Has(..) => true,
            Question::Names(_, Ask::Meaning(name), _) => {
                self.meanings.get(name.0 as usize).unwrap_or(&0)
                    == old.meanings.get(name.0 as usize).unwrap_or(&0)
            }
            Question::Names(namespace, ..) => {
                self.lists[namespace as usize].finish() == old.lists[namespace as usize].finish()
            }
        }
    }
}

/// A digest, and the scope that a round has under it.
#[derive(Clone)]
pub(super) struct Outlook(Arc<Digest>, Scope);

impl Outlook {
    /// Both digests, if they are of the same scopes.
    pub(super) fn beside<'o>(&'o self, old: &'o Outlook) -> Option<(&'o Digest, &'o Digest)> {
        (self.0.graph == old.0.graph && self.1 == old.1).then_some((&self.0, &old.0))
    }

    /// Whether all that a question is about is in the digest.
    pub(super) fn covers(&self, checker: &dyn Watched, question: Question) -> bool {
        let graph = checker.all_scopes().graph.borrow();
        question
            .owners()
            .all(|owner| graph.of(owner).is_some_and(|scope| scope.index() < self.0.scopes))
    }
}

impl Journal {
    /// A loop begins. What a type variable is known to be is in no digest.
    pub(super) fn take_digest(&self, checker: &dyn Watched) {
        let book = &mut *self.book.borrow_mut();
        if book.run.digests == MOST || checker.depth_of_generalization().is_some() {
            return;
        }
        let (scopes, mut print) = (checker.all_scopes(), Fingerprint::default());
        let graph = scopes.graph.borrow();
        graph.feed(&mut print);
        let mut digest = Digest { graph: print.finish(), scopes: graph.len(), ..Digest::default() };
        checker.digest(&mut digest);
        self.recorder.iter().for_each(|recorder| recorder.digest(&mut digest));
        book.run.digests += 1;
        book.run.outlook = Some((book.now, Outlook(digest.into(), scopes.current.get())));
    }
}

impl Book {
    /// That of the innermost unit, if it is a round and nothing has been declared since its loop began.
    pub(super) fn outlook(&self) -> Option<&Outlook> {
        let (time, outlook) = self.run.outlook.as_ref()?;
        (self.frames.len() == 1 && self.run.last_declaration <= *time).then_some(outlook)
    }
}
