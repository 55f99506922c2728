//! Tables that keep one copy of each name.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use super::registry::Registry;
use super::texts::{Key, Table};
use super::translation::Translation;
use crate::parallel::Fork;
use crate::storage::shared::Shared;
use crate::{Name, Text};

/// The names that a spec writes as literals. A process interns them once, however many trees it makes.
#[derive(Debug)]
pub struct Literals {
    texts: &'static [&'static str],
    interned: OnceLock<Table>,
}

impl Literals {
    /// The table of these names, numbered in order.
    pub const fn new(texts: &'static [&'static str]) -> Self {
        Literals { texts, interned: OnceLock::new() }
    }
}

/// The names that a tree has, after those that the spec writes as literals.
#[derive(Clone, Debug, Default)]
pub struct Spellings {
    literals: Option<&'static Table>,
    own: Table,
}

impl Spellings {
    /// A table that starts with the spec's own names, numbered in order.
    #[inline]
    pub fn with(literals: &'static Literals) -> Self {
        let table = literals.interned.get_or_init(|| {
            let mut table = Table::default();
            for text in literals.texts {
                table.add(Key::of(text), Text::literal(text));
            }
            table
        });
        Spellings { literals: Some(table), own: Table::default() }
    }

    #[inline]
    fn literals(&self) -> &'static [Text] {
        self.literals.map_or(&[], |table| &table.texts)
    }

    fn len(&self) -> usize {
        self.literals().len() + self.own.texts.len()
    }

    #[inline(always)]
    fn find(&self, key: Key, text: &str) -> Option<Name> {
        match self.own.find(key, text) {
            Some(at) => Some(Name(self.literals().len() as u32 + at)),
            None => self.literals?.find(key, text).map(Name),
        }
    }

    /// The name that is spelled `text`.
    #[inline]
    pub fn intern(&mut self, text: &str) -> Name {
        if text.len() > Key::LONGEST {
            return self.intern_long(text);
        }
        let key = Key::of(text);
        self.find(key, text).unwrap_or_else(|| self.add(key, text))
    }

    /// Kept apart, so that a short name does not pay for the registers that this needs.
    #[inline(never)]
    fn intern_long(&mut self, text: &str) -> Name {
        let key = Key::of(text);
        self.find(key, text).unwrap_or_else(|| self.add(key, text))
    }

    #[inline(never)]
    fn add(&mut self, key: Key, text: &str) -> Name {
        Name(self.literals().len() as u32 + self.own.add(key, text.into()))
    }

    /// Interns the names of `other`, which has the same literals, and gives what each is called here.
    pub(crate) fn append(&mut self, other: &Spellings) -> Renaming {
        let own = other.own.texts.iter().map(|text| self.intern(text)).collect();
        Renaming { literals: other.literals().len(), own }
    }

    /// How a name is spelled.
    #[inline]
    pub fn text(&self, name: Name) -> &Text {
        let (at, literals) = (name.0 as usize, self.literals());
        literals.get(at).unwrap_or_else(|| &self.own.texts[at - literals.len()])
    }
}

/// From the names of one [`Spellings`] to those of another that it was appended to.
#[derive(Clone, Debug)]
pub(crate) struct Renaming {
    literals: usize,
    own: Vec<Name>,
}

impl Renaming {
    #[inline]
    pub(crate) fn of(&self, name: Name) -> Name {
        (name.0 as usize).checked_sub(self.literals).map_or(name, |at| self.own[at])
    }
}

/// The names of a check: those that it starts with, and those that it meets or makes.
#[derive(Default)]
pub struct Names<'t> {
    first: Cow<'t, Spellings>,
    more: Registry<Text>,
    of_tree: Translation,
}

impl<'t> Names<'t> {
    /// A table that starts with the names of a tree, or if that keeps none, with the spec's own.
    pub fn new(of_tree: Option<&'t Spellings>, literals: &'static Literals) -> Self {
        let first = of_tree.map_or_else(|| Cow::Owned(Spellings::with(literals)), Cow::Borrowed);
        Names { first, more: Registry::default(), of_tree: Translation::default() }
    }

    /// The name that is spelled `text`.
    pub fn intern(&self, text: &str) -> Name {
        self.first.find(Key::of(text), text).unwrap_or_else(|| {
            Name(self.first.len() as u32 + self.more.position(text, || text.into()))
        })
    }

    /// The same for a name in a user's own tree.
    #[inline(never)]
    pub fn of_text(&self, text: &str) -> Name {
        if text.len() > Key::LONGEST {
            return self.of_long_text(text);
        }
        self.of_tree.of_text(text).unwrap_or_else(|| self.of_new_text(text))
    }

    /// Kept apart, so that a short name does not pay for the registers that this needs.
    #[inline(never)]
    fn of_long_text(&self, text: &str) -> Name {
        self.of_tree.of_text(text).unwrap_or_else(|| self.of_new_text(text))
    }

    #[inline(never)]
    fn of_new_text(&self, text: &str) -> Name {
        let name = self.intern(text);
        self.of_tree.learn_text(self.text(name), name)
    }

    /// The same where that tree has given it a `number`.
    #[inline(always)]
    pub fn of_id<'a>(&self, number: usize, text: impl FnOnce() -> &'a str) -> Name {
        self.of_tree.of_number(number).unwrap_or_else(|| self.of_new_number(number, text()))
    }

    #[cold]
    fn of_new_number(&self, number: usize, text: &str) -> Name {
        self.of_tree.learn_number(number, self.intern(text))
    }

    /// How a name is spelled.
    pub fn text(&self, name: Name) -> &Text {
        match (name.0 as usize).checked_sub(self.first.len()) {
            None => self.first.text(name),
            Some(at) => self.more.at(at),
        }
    }
}

impl Names<'_> {
    /// The names after those that it started with, in order.
    pub fn added(&self) -> Vec<Text> {
        (0..self.more.count()).map(|at| self.more.at(at).clone()).collect()
    }

    /// All the names so far, for a tree.
    pub fn spellings(&self) -> Spellings {
        let mut all = Spellings::clone(&self.first);
        self.added().iter().for_each(|text| _ = all.intern(text));
        all
    }

    /// The same table, no longer tied to a tree.
    pub fn into_owned(self) -> Names<'static> {
        Names { first: Cow::Owned(self.first.into_owned()), more: self.more, of_tree: self.of_tree }
    }

    /// The same table on a tree that has the names of its own tree. On any other, it cannot be used.
    pub fn moved_to<'u>(self, of_tree: Option<&'u Spellings>) -> Names<'u> {
        let first = of_tree.map_or_else(Cow::default, Cow::Borrowed);
        Names { first, more: self.more, of_tree: self.of_tree }
    }

    /// Moves the names that it has added to the `spellings` of its tree, where they keep their handles.
    pub(crate) fn hand_over(&mut self, spellings: &mut Spellings) {
        self.added().iter().for_each(|text| _ = spellings.intern(text));
        self.more = Registry::default();
    }

    /// What any thread can read the names through, also those that are added later.
    pub fn reader(&self) -> NameReader {
        NameReader {
            first: [self.first.literals(), &self.first.own.texts].concat(),
            more: self.more.reader(),
        }
    }
}

/// The spellings of some [`Names`].
pub struct NameReader {
    first: Vec<Text>,
    more: Arc<Shared<Text>>,
}

impl NameReader {
    /// How a name is spelled.
    pub fn text(&self, name: Name) -> &Text {
        let at = name.0 as usize;
        self.first.get(at).unwrap_or_else(|| self.more.at(at - self.first.len()))
    }
}

impl Fork for Names<'_> {
    fn fork(&self) -> Self {
        Names { first: self.first.clone(), more: self.more.fork(), of_tree: self.of_tree.clone() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn texts_that_differ_in_one_byte_or_in_length_are_different_names() {
        static LITERALS: Literals = Literals::new(&["aaa", "aaaaaaaaaa"]);
        let mut texts = Vec::new();
        for (length, filler) in (0..20).flat_map(|length| [(length, "a"), (length + 1, "\0")]) {
            let plain = filler.repeat(length);
            texts.extend((0..length).map(|at| format!("{}b{}", &plain[..at], &plain[at + 1..])));
            texts.push(plain);
        }
        let mut spellings = Spellings::with(&LITERALS);
        let names: Vec<_> = texts.iter().map(|text| spellings.intern(text)).collect();
        for (text, name) in texts.iter().zip(names) {
            assert_eq!((spellings.intern(text), &**spellings.text(name)), (name, &**text));
        }
        assert_eq!(["aaa", "aaaaaaaaaa"].map(|text| spellings.intern(text)), [Name(0), Name(1)]);
    }
}
