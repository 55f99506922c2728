//! Tables that keep one copy of each name.

use std::borrow::Cow;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::interning::interner::Interner;
use crate::parallel::Fork;
use crate::{Name, Text};

/// The names that a tree has, after those that the spec writes as literals.
#[derive(Clone, Debug, Default)]
pub struct Spellings {
    texts: Vec<Text>,
    index: HashTable<u32>,
}

/// Names are short, and a loop beats a call of `memcmp` on those.
#[inline]
fn is_same(a: &str, b: &str) -> bool {
    a.len() == b.len() && a.bytes().zip(b.bytes()).all(|(a, b)| a == b)
}

impl Spellings {
    /// A table that starts with the spec's own names, numbered in order.
    pub fn with(constants: &[&str]) -> Self {
        let mut spellings = Spellings::default();
        for text in constants {
            spellings.intern(text);
        }
        spellings
    }

    #[inline]
    fn find(&self, text: &str) -> Option<Name> {
        self.index
            .find(FxBuildHasher.hash_one(text), |&at| is_same(&self.texts[at as usize], text))
            .copied()
            .map(Name)
    }

    /// The name that is spelled `text`.
    #[inline]
    pub fn intern(&mut self, text: &str) -> Name {
        self.find(text).unwrap_or_else(|| {
            let at = self.texts.len() as u32;
            self.texts.push(text.into());
            let hash = |&at: &u32| FxBuildHasher.hash_one(&*self.texts[at as usize]);
            self.index.insert_unique(hash(&at), at, hash);
            Name(at)
        })
    }

    /// How a name is spelled.
    pub fn text(&self, name: Name) -> &Text {
        &self.texts[name.0 as usize]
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
    pub fn new(of_tree: Option<&'t Spellings>, constants: &[&str]) -> Self {
        let first = of_tree.map_or_else(|| Cow::Owned(Spellings::with(constants)), Cow::Borrowed);
        Names { first, more: Interner::default() }
    }

    /// The name that is spelled `text`.
    pub fn intern(&self, text: &str) -> Name {
        self.first
            .find(text)
            .unwrap_or_else(|| Name(self.first.texts.len() as u32 + self.more.position_of(text)))
    }

    /// How a name is spelled.
    pub fn text(&self, name: Name) -> &Text {
        let (at, first) = (name.0 as usize, &self.first.texts);
        first.get(at).unwrap_or_else(|| self.more.at(at - first.len()))
    }
}

impl Names<'_> {
    /// The names after those that it started with, in order.
    pub fn added(&self) -> Vec<Text> {
        (0..self.more.count()).map(|at| self.more.at(at).clone()).collect()
    }
}

impl Fork for Names<'_> {
    fn fork(&self) -> Self {
        Names { first: self.first.clone(), more: self.more.sharing_fork() }
    }
}
