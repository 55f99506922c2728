//! What the optimiser puts for loops over sets. Each gives the members that its loop would, in the
//! same order, but in the time that the change takes.

use std::borrow::Cow;
use std::hash::Hash;
use std::sync::Arc;

use super::large::Large;
use super::trie::Trie;
use super::{Set, Storage};
use crate::storage::index::hash_of;
use crate::values::{SCANNED, Value};

/// Copying a set of up to this size beats changing a trie.
const COPIED: usize = 48;
/// Changing a member of a trie takes as long as copying so many of an array.
const CHANGE: usize = 8;

impl<T: Value> Set<T> {
    fn known_trie(&self) -> Option<&Trie<T>> {
        if let Storage::Large(large) = &self.0 { large.known_trie() } else { None }
    }

    /// Its trie, if that is the better way to change so many members.
    fn trie_for(&self, changes: usize) -> Option<&Trie<T>> {
        let is_worth = self.len() > COPIED && changes <= self.len() / CHANGE;
        if let (Storage::Large(large), true) = (&self.0, is_worth) {
            Some(large.trie())
        } else {
            None
        }
    }

    fn of_trie(trie: Trie<T>, is_sound: bool) -> Self {
        Set(Storage::Large(Arc::new(Large::of_trie(trie, is_sound))))
    }

    fn of_distinct(items: impl IntoIterator<Item = T>) -> Self {
        let mut set = Set::new();
        items.into_iter().for_each(|item| set.push(item));
        set
    }
}

/// Adds what is known to be no member.
#[inline]
pub fn insert_new<T: Value>(set: &mut Set<T>, item: T) {
    set.push(item);
}

/// The members of `a`, and then those of `b` that are new.
pub fn union<T: Value>(a: &Set<T>, b: &Set<T>) -> Set<T> {
    if a.is_empty() {
        return b.clone();
    }
    let (mut trie, added) = match (a.known_trie(), b.known_trie()) {
        (Some(own), Some(other)) => (own.clone(), other.without(own)),
        _ if let Some(own) = a.trie_for(b.len()) => {
            (own.clone(), b.iter().filter(|item| !own.contains(item)).cloned().collect())
        }
        _ if let Some(other) = b.trie_for(a.len()) => {
            let mut trie = other.clone();
            a.iter().rev().for_each(|item| trie.push_front(item.clone()));
            return Set::of_trie(trie, !a.has_error() && !b.has_error());
        }
        _ => {
            let mut all = a.clone();
            b.iter().for_each(|item| _ = all.insert(item.clone()));
            return all;
        }
    };
    let is_sound = !a.has_error() && !added.iter().any(T::has_error);
    added.into_iter().for_each(|item| trie.push(item));
    b.known_trie().inspect(|other| trie.cover(other));
    Set::of_trie(trie, is_sound)
}

/// The members of `a` that `b` lacks.
pub fn difference<T: Value>(a: &Set<T>, b: &Set<T>) -> Set<T> {
    match (a.known_trie(), b.known_trie()) {
        _ if let Some(own) = a.trie_for(b.len()) => {
            let mut trie = own.clone();
            b.iter().for_each(|item| trie.remove(item));
            Set::of_trie(trie, !a.has_error())
        }
        (Some(own), Some(other)) => Set::of_distinct(own.without(other)),
        _ => Set::of_distinct(a.iter().filter(|item| !b.contains(item)).cloned()),
    }
}

/// Some of the members, among them all whose `key` is the `wanted` one. Each kind of key has its own
/// `number`, and a large set keeps an index for it.
#[inline]
pub fn with_key<T: Value, K: Hash>(
    set: &Set<T>,
    number: u32,
    wanted: impl FnOnce() -> K,
    key: impl Fn(T) -> K,
) -> Cow<'_, [T]> {
    match &set.0 {
        Storage::Inline(items) => Cow::Borrowed(items),
        Storage::Large(large) => {
            among_many(large, number, hash_of(&wanted()), &|item| hash_of(&key(item.clone())))
        }
    }
}

#[inline(never)]
fn among_many<'s, T: Value>(
    large: &'s Large<T>,
    number: u32,
    wanted: u32,
    hash: &dyn Fn(&T) -> u32,
) -> Cow<'s, [T]> {
    let items = large.items();
    match (items.len() > SCANNED).then(|| large.buckets(number, hash)).flatten() {
        None => Cow::Borrowed(items),
        Some(buckets) => buckets
            .get(&wanted)
            .into_iter()
            .flatten()
            .map(|&at| items[at as usize].clone())
            .collect(),
    }
}
