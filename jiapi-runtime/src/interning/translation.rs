//! From the names of a user's own tree to the checker's, which reads one at nearly every node.

use std::cell::RefCell;

use super::texts::{Key, Table};
use crate::{Name, Text};

/// The names that have been met in a tree.
#[derive(Clone, Default)]
pub(super) struct Translation {
    /// By the number that the tree gives it, a name counted from 1.
    numbered: RefCell<Vec<u32>>,
    spelled: RefCell<(Table, Vec<Name>)>,
}

impl Translation {
    #[inline(always)]
    pub(super) fn of_number(&self, number: usize) -> Option<Name> {
        // To borrow for writing takes fewer instructions than to count readers.
        self.numbered.borrow_mut().get(number)?.checked_sub(1).map(Name)
    }

    pub(super) fn learn_number(&self, number: usize, name: Name) -> Name {
        let mut numbered = self.numbered.borrow_mut();
        if numbered.len() <= number {
            numbered.resize(number + 1, 0);
        }
        numbered[number] = name.0 + 1;
        name
    }

    #[inline(always)]
    pub(super) fn of_text(&self, text: &str) -> Option<Name> {
        let (texts, names) = &*self.spelled.borrow_mut();
        texts.find(Key::of(text), text).map(|at| names[at as usize])
    }

    pub(super) fn learn_text(&self, text: &Text, name: Name) -> Name {
        let (texts, names) = &mut *self.spelled.borrow_mut();
        texts.add(Key::of(text), text.clone());
        names.push(name);
        name
    }
}
