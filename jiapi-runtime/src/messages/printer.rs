//! What showing a type must remember: how much has been shown, and what its variables are called.

use std::cell::{Cell, RefCell};

use crate::parallel::Fork;
use crate::{Name, Set, Text, Type};

/// One `show` of a type or record takes in no more than so many others.
const SHOWN: u32 = 1_000;

/// The state of the text that is being written.
#[derive(Default)]
pub struct Printer {
    /// How many types and records the running `show` has taken in.
    shown: Cell<u32>,
    /// The type variables that the message has shown.
    variables: RefCell<Set<Type>>,
    keeps_names: Cell<bool>,
    /// While a message is being written, the rigid variables that it has shown.
    rigid: RefCell<Option<Set<(Name, Type)>>>,
}

impl Printer {
    /// Runs the `show` of a type or record. Types that share their parts can be exponentially large
    /// as text, so past a limit the rest is left out.
    pub fn abridged<R>(&self, rest: R, show: impl FnOnce() -> R) -> R {
        let before = self.shown.replace(SHOWN.min(self.shown.get() + 1));
        let text = if before < SHOWN { show() } else { rest };
        if before == 0 {
            self.shown.set(0);
        }
        text
    }

    pub(crate) fn is_showing(&self) -> bool {
        self.shown.get() > 0
    }

    /// Whether nothing that it has shown bears on what it shows next.
    pub(crate) fn is_blank(&self) -> bool {
        self.variables.borrow().is_empty() && self.rigid.borrow().is_none()
    }

    /// What a message calls a type variable: `'a` for the first that it shows, and so on.
    pub fn variable_name(&self, variable: Type) -> Text {
        let number = self.variables.borrow_mut().position_or_insert(variable);
        let (letter, round) = (char::from(b'a' + (number % 26) as u8), number / 26);
        if round == 0 { format!("'{letter}") } else { format!("'{letter}{round}") }.into()
    }

    /// Starts a message, in which rigid variables of one name are told apart.
    pub fn start_message(&self) {
        self.rigid.replace(Some(Set::new()));
    }

    /// What follows the `name` of a rigid variable: a prime for each earlier one of that name.
    pub fn primes(&self, name: Name, variable: Type) -> Text {
        let mut rigid = self.rigid.borrow_mut();
        let earlier = rigid.as_mut().map_or(0, |shown| {
            shown.insert((name, variable));
            shown.iter().filter(|each| each.0 == name).take_while(|each| each.1 != variable).count()
        });
        "'".repeat(earlier).into()
    }

    /// Starts naming type variables afresh.
    pub fn forget_variable_names(&self) {
        self.rigid.take();
        if !self.keeps_names.get() {
            self.variables.take();
        }
    }

    /// Starts afresh for the last time, for a text that is longer than one message.
    pub fn keep_variable_names(&self) {
        self.variables.take();
        self.keeps_names.set(true);
    }
}

impl Fork for Printer {
    fn fork(&self) -> Self {
        Printer { shown: self.shown.clone(), ..Self::default() }
    }
}
