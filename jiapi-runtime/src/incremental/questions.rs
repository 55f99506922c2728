//! What a unit asks of the scopes that it did not make. Those are built anew whenever the root runs, so
//! a question knows a scope only as the unit's own surroundings, or by its owner.

use super::journal::{Book, Halt, Holder, Journal};
use super::reasons::{self, Reason};
use super::rules::Watched;
use crate::Name;
use crate::scopes::graph::{Owner, Scope};

/// What a namespace is asked for.
#[derive(Clone, Copy, PartialEq)]
pub enum Ask {
    /// What a name means.
    Meaning(Name),
    /// All the names.
    Names,
    /// Those of the scope alone.
    Declared,
}

/// Where it is asked.
#[derive(Clone, Copy)]
pub(super) enum Origin {
    /// In the scope around the unit.
    Surroundings,
    Inside(Owner),
    Of(Owner),
}

#[derive(Clone, Copy)]
pub(super) enum Question {
    Names(u32, Ask, Origin),
    /// Whether an owner's scope has been entered, or else has a base.
    Has(Owner, Option<Owner>),
}

fn bits(owner: Owner) -> u64 {
    match owner {
        Owner::Type(ty) => 1 << 32 | u64::from(ty.0),
        Owner::Node(node) => 2 << 32 | node.index() as u64,
    }
}

impl Question {
    /// The fingerprint of its answer, for a unit in these `surroundings`.
    pub(super) fn answer(self, checker: &dyn Watched, surroundings: Scope) -> u64 {
        let scopes = checker.all_scopes();
        let scope_of = |owner| scopes.of(&scopes.graph.borrow(), owner);
        let (namespace, ask, owner, scope) = match self {
            Question::Names(namespace, ask, Origin::Of(owner)) => {
                (namespace, ask, Some(owner), None)
            }
            Question::Names(namespace, ask, Origin::Inside(owner)) => {
                (namespace, ask, None, scope_of(owner))
            }
            Question::Names(namespace, ask, Origin::Surroundings) => {
                (namespace, ask, None, Some(surroundings))
            }
            Question::Has(owner, base) => {
                let (scope, base) = (scope_of(owner), base.map(scope_of));
                let graph = scopes.graph.borrow();
                return u64::from(scope.is_some_and(|scope| match base {
                    None => graph.outer(scope).is_some(),
                    Some(base) => base.is_some_and(|base| graph.bases(scope).contains(&base)),
                }));
            }
        };
        let _scope = scope.map(|scope| scopes.visit(scope));
        let print = checker.answer_print(namespace, ask, owner);
        match (&checker.journal().recorder, ask) {
            // A name can come to mean the same by another declaration.
            (Some(recorder), Ask::Meaning(name)) => {
                print ^ recorder.declarations_print(scopes, namespace, name, owner)
            }
            _ => print,
        }
    }

    /// Why a unit runs whose answer to this has changed.
    pub(super) fn reason(self, checker: &dyn Watched) -> Reason {
        let [_, namespaces] = checker.table_names();
        match self {
            Question::Names(namespace, Ask::Meaning(_), _) => {
                format!("a name of `{}` has changed its meaning", namespaces[namespace as usize])
            }
            Question::Names(namespace, ..) => {
                format!("the names of `{}` have changed", namespaces[namespace as usize])
            }
            Question::Has(..) => "a scope that it enters has changed".into(),
        }
        .into()
    }

    pub(super) fn owners(self) -> impl Iterator<Item = Owner> {
        let owners = match self {
            Question::Names(_, _, Origin::Surroundings) => [None, None],
            Question::Names(_, _, Origin::Inside(owner) | Origin::Of(owner)) => [Some(owner), None],
            Question::Has(owner, base) => [Some(owner), base],
        };
        owners.into_iter().flatten()
    }
}

impl Journal {
    /// The running party is about to ask a namespace, in the current scope or `of` an owner.
    #[inline(always)]
    pub(super) fn ask(&self, checker: &dyn Watched, namespace: u32, ask: Ask, of: Option<Owner>) {
        let scopes = checker.all_scopes();
        let (what, name) = match ask {
            Ask::Meaning(name) => (1, name.0),
            Ask::Names => (2, 0),
            Ask::Declared if scopes.in_block() => return,
            Ask::Declared => (3, 0),
        };
        let place = of.map_or(scopes.current.get().index() as u64, bits);
        let is_logged = of.is_some() || self.running.get() < Holder::LIMIT;
        if is_logged && self.is_news(name, (u64::from(namespace) << 2 | what) << 34 | place) {
            self.log_question(checker, namespace, ask, of);
        }
    }

    #[inline(never)]
    fn log_question(&self, checker: &dyn Watched, namespace: u32, ask: Ask, of: Option<Owner>) {
        let book = &mut *self.book.borrow_mut();
        let origin = of.map(Origin::Of).or_else(|| {
            let (frame, scopes) = (book.frames.last()?, checker.all_scopes());
            let (graph, mut scope) = (scopes.graph.borrow(), scopes.current.get());
            while scope.index() >= frame.scopes_before && graph.owner(scope).is_none() {
                scope = graph.outer(scope).filter(|_| ask != Ask::Declared)?;
            }
            // Any other scope is that of a block or an item which keeps the unit from being reused.
            let own = (scope == frame.surroundings).then_some(Origin::Surroundings);
            own.or(graph.owner(scope).map(Origin::Inside))
        });
        if let Some(origin) = origin {
            self.log(checker, book, Question::Names(namespace, ask, origin));
        }
    }

    /// The running party is about to enter the scope of `owner`.
    #[inline(never)]
    pub(super) fn enter(&self, checker: &dyn Watched, owner: Owner, bases: &[crate::List<Owner>]) {
        let book = &mut *self.book.borrow_mut();
        self.log(checker, book, Question::Has(owner, None));
        for &base in bases.iter().flatten() {
            self.log(checker, book, Question::Has(owner, Some(base)));
        }
    }

    fn log(&self, checker: &dyn Watched, book: &mut Book, question: Question) {
        if self.party() == Holder::Reader {
            return;
        }
        question.owners().for_each(|owner| self.note_owner(checker, book, owner));
        if let Some(surroundings) = book.frames.last().map(|frame| frame.surroundings)
            && let Some(stretch) = book.stretch()
        {
            if stretch.outlook.as_ref().is_some_and(|outlook| !outlook.covers(checker, question)) {
                stretch.uncovered.push(stretch.questions.len() as u32);
            }
            stretch.questions.push((question, question.answer(checker, surroundings)));
            self.heed_open_types(book);
        }
    }

    /// Notes that the running party asks about the scope of an owner.
    #[inline]
    pub(super) fn note_owner(&self, checker: &dyn Watched, book: &mut Book, owner: Owner) {
        if !book.run.made.is_empty()
            && let Some(is_wanted) = book.run.made.get_mut(&owner)
        {
            *is_wanted = true;
        }
        let (Some(frame), scopes) = (book.frames.last(), checker.all_scopes()) else { return };
        let scope = scopes.graph.borrow().of(owner).map(Scope::index);
        if scope.is_some_and(|scope| scope >= frame.scopes_at_first) && !scopes.has_made(owner) {
            // It was made after the unit began, by someone else.
            match book.is_alone {
                true => self.give_up(Halt::Entangled(reasons::SHARED_SCOPE)),
                false => book.mar(reasons::DECLARES),
            }
        }
    }
}
