//! Tables that keep one copy of each name.

use std::borrow::Cow;
use std::hash::BuildHasher;
use std::sync::{Arc, OnceLock};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::registry::Registry;
use super::translation::Translation;
use crate::parallel::Fork;
use crate::storage::shared::Shared;
use crate::{Name, Text};

/// Starting a table this large spares it growing four times.
const FIRST_CAPACITY: usize = 56;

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

#[derive(Clone, Debug, Default)]
struct Table {
    texts: Vec<Text>,
    index: HashTable<u32>,
}

/// Names are short, and comparing both their ends beats a loop, or a call of `memcmp`.
#[inline]
fn is_same(a: &str, b: &str) -> bool {
    fn have_same_ends<const N: usize>(a: &[u8], b: &[u8]) -> bool {
        (a.first_chunk::<N>() == b.first_chunk()) & (a.last_chunk::<N>() == b.last_chunk())
    }
    let (a, b) = (a.as_bytes(), b.as_bytes());
    match a.len() {
        length if length != b.len() => false,
        length @ 1..4 => have_same_ends::<1>(a, b) & (a[length / 2] == b[length / 2]),
        4..8 => have_same_ends::<4>(a, b),
        8..=16 => have_same_ends::<8>(a, b),
        _ => a == b,
    }
}

impl Table {
    #[inline(always)]
    fn find(&self, hash: u64, text: &str) -> Option<u32> {
        self.index.find(hash, |&at| is_same(&self.texts[at as usize], text)).copied()
    }

    #[inline(never)]
    fn add(&mut self, hash: u64, text: Text) -> u32 {
        let Table { texts, index } = self;
        if texts.is_empty() {
            (*texts, *index) =
                (Vec::with_capacity(FIRST_CAPACITY), HashTable::with_capacity(FIRST_CAPACITY));
        }
        let at = texts.len() as u32;
        texts.push(text);
        index.insert_unique(hash, at, |&at| FxBuildHasher.hash_one(&*texts[at as usize]));
        at
    }
}

impl Spellings {
    /// A table that starts with the spec's own names, numbered in order.
    pub fn with(literals: &'static Literals) -> Self {
        let table = literals.interned.get_or_init(|| {
            let mut table = Table::default();
            for text in literals.texts {
                table.add(FxBuildHasher.hash_one(text), Text::literal(text));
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
    fn find(&self, hash: u64, text: &str) -> Option<Name> {
        let own = self.own.find(hash, text).map(|at| self.literals().len() as u32 + at);
        own.or_else(|| self.literals?.find(hash, text)).map(Name)
    }

    /// The name that is spelled `text`.
    #[inline]
    pub fn intern(&mut self, text: &str) -> Name {
        let hash = FxBuildHasher.hash_one(text);
        let known = self.find(hash, text);
        known
            .unwrap_or_else(|| Name(self.literals().len() as u32 + self.own.add(hash, text.into())))
    }

    /// How a name is spelled.
    #[inline]
    pub fn text(&self, name: Name) -> &Text {
        let (at, literals) = (name.0 as usize, self.literals());
        literals.get(at).unwrap_or_else(|| &self.own.texts[at - literals.len()])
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
        self.first
            .find(FxBuildHasher.hash_one(text), text)
            .unwrap_or_else(|| Name(self.first.len() as u32 + self.more.position(text, || text.into())))
    }

    /// The same for a name in a user's own tree.
    #[inline(never)]
    pub fn of_text(&self, text: &str) -> Name {
        self.of_tree.of_text(text, |text| self.intern(text))
    }

    /// The same where that tree has given it a `number`.
    #[inline(always)]
    pub fn of_id<'a>(&self, number: usize, text: impl FnOnce() -> &'a str) -> Name {
        self.of_tree.of_number(number).unwrap_or_else(|| self.of_new_number(number, text()))
    }

    #[cold]
    fn of_new_number(&self, number: usize, text: &str) -> Name {
        self.of_tree.learn(number, self.intern(text))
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
