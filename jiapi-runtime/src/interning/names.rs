//! Tables that keep one copy of each name.

use std::borrow::Cow;
use std::hash::BuildHasher;
use std::sync::OnceLock;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::interning::interner::{Interner, Reader};
use crate::parallel::Fork;
use crate::{Name, Text};

/// The names that a spec writes as literals. A process interns them once, however many trees it makes.
#[derive(Debug)]
pub struct Literals {
    texts: &'static [&'static str],
    interned: OnceLock<Spellings>,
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
    literals: &'static [Text],
    texts: Vec<Text>,
    index: HashTable<u32>,
}

/// Names are short, and a loop beats a call of `memcmp` on those.
#[inline]
fn is_same(a: &str, b: &str) -> bool {
    a.len() == b.len() && a.bytes().zip(b.bytes()).all(|(a, b)| a == b)
}

#[inline]
fn among<'t>(first: &'t [Text], rest: &'t [Text], at: usize) -> &'t Text {
    first.get(at).unwrap_or_else(|| &rest[at - first.len()])
}

impl Spellings {
    /// A table that starts with the spec's own names, numbered in order.
    pub fn with(literals: &'static Literals) -> Self {
        let Spellings { texts, index, .. } = literals.interned.get_or_init(|| {
            let mut spellings = Spellings::default();
            literals.texts.iter().for_each(|text| _ = spellings.intern(text));
            spellings
        });
        Spellings { literals: texts, texts: Vec::new(), index: index.clone() }
    }

    fn len(&self) -> usize {
        self.literals.len() + self.texts.len()
    }

    #[inline]
    fn find(&self, text: &str) -> Option<Name> {
        self.index
            .find(FxBuildHasher.hash_one(text), |&at| is_same(self.text(Name(at)), text))
            .copied()
            .map(Name)
    }

    /// The name that is spelled `text`.
    #[inline]
    pub fn intern(&mut self, text: &str) -> Name {
        self.find(text).unwrap_or_else(|| {
            let at = self.len() as u32;
            self.texts.push(text.into());
            let hash = |&at: &u32| {
                FxBuildHasher.hash_one(&**among(self.literals, &self.texts, at as usize))
            };
            self.index.insert_unique(hash(&at), at, hash);
            Name(at)
        })
    }

    /// How a name is spelled.
    #[inline]
    pub fn text(&self, name: Name) -> &Text {
        among(self.literals, &self.texts, name.0 as usize)
    }
}

/// The names of a check: those that it starts with, and those that it meets or makes.
#[derive(Default)]
pub struct Names<'t> {
    first: Cow<'t, Spellings>,
    more: Interner<Text>,
}

impl<'t> Names<'t> {
    /// A table that starts with the names of a tree, or if that keeps none, with the spec's own.
    pub fn new(of_tree: Option<&'t Spellings>, literals: &'static Literals) -> Self {
        let first = of_tree.map_or_else(|| Cow::Owned(Spellings::with(literals)), Cow::Borrowed);
        Names { first, more: Interner::default() }
    }

    /// The name that is spelled `text`.
    pub fn intern(&self, text: &str) -> Name {
        self.first
            .find(text)
            .unwrap_or_else(|| Name(self.first.len() as u32 + self.more.position_of(text)))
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
        Names { first: Cow::Owned(self.first.into_owned()), more: self.more }
    }

    /// What any thread can read the names through, also those that are added later.
    pub fn reader(&self) -> NameReader {
        NameReader {
            first: [self.first.literals, &self.first.texts].concat(),
            more: self.more.reader(),
        }
    }
}

/// The spellings of some [`Names`].
pub struct NameReader {
    first: Vec<Text>,
    more: Reader<Text>,
}

impl NameReader {
    /// How a name is spelled.
    pub fn text(&self, name: Name) -> &Text {
        let at = name.0 as usize;
        self.first.get(at).unwrap_or_else(|| self.more.0.at(at - self.first.len()))
    }
}

impl Fork for Names<'_> {
    fn fork(&self) -> Self {
        Names { first: self.first.clone(), more: self.more.sharing_fork() }
    }
}
