//! Finds a key in a set or a map as if all that is known had been filled in, without doing that.
//!
//! A large collection keeps an index of what its keys resolve to. Each lookup brings it up to date with
//! the keys that are new, and with those whose variables have been bound or unbound.

use std::collections::BTreeSet;
use std::hash::BuildHasher;
use std::sync::Mutex;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Infer;
use crate::values::Value;
use crate::{List, Map, Set, Type};

/// Whether some member resolves to `key`. `map_types` gives a member with each of its types replaced.
#[inline]
pub fn has_member<K: Value>(
    checker: &impl Infer,
    set: &Set<K>,
    key: &K,
    map_types: impl Fn(&K, &mut dyn FnMut(Type) -> Type) -> K,
) -> bool {
    Keys { checker, set, map_types }.position(key).is_some()
}

/// The value of the last entry whose key resolves to `key`, since a later entry replaces an earlier.
#[inline]
pub fn value_under<'m, K: Value, V>(
    checker: &impl Infer,
    map: &'m Map<K, V>,
    key: &K,
    map_types: impl Fn(&K, &mut dyn FnMut(Type) -> Type) -> K,
) -> Option<&'m V> {
    let (set, values) = map.columns();
    Keys { checker, set, map_types }.position(key).map(|at| &values[at])
}

/// Where a set keeps its index. It holds as long as the set only grows at its end.
#[derive(Default)]
pub(crate) struct Memo(Mutex<Option<Box<Index>>>);

/// The keys that have variables, by their positions. The set itself finds the others.
#[derive(Default)]
struct Index {
    /// For each key that has been looked at, its hash in `by_hash` if it is there.
    hashes: Vec<u64>,
    /// The hash of what a key resolves to, and that key.
    by_hash: BTreeSet<(u64, u32)>,
    /// For a variable, the keys whose resolution has come to it.
    dependents: FxHashMap<Type, Set<u32>>,
    /// How much of the variables' history it has followed.
    followed: usize,
}

struct Keys<'a, C, K, M> {
    checker: &'a C,
    set: &'a Set<K>,
    map_types: M,
}

impl<C: Infer, K: Value, M: Fn(&K, &mut dyn FnMut(Type) -> Type) -> K> Keys<'_, C, K, M> {
    /// The position of the last that resolves to `key`.
    fn position(&self, key: &K) -> Option<usize> {
        let resolves_to_key = |own: &K| match own.has_variable() {
            true => self.resolved(own) == *key,
            false => own == key,
        };
        if let Some(Memo(memo)) = self.set.memo()
            && let Ok(mut memo) = memo.lock()
        {
            if let Some(index) = &mut *memo {
                self.update(index);
                let hash = FxBuildHasher.hash_one(key);
                let candidates = index.by_hash.range((hash, 0)..=(hash, u32::MAX));
                let mut candidates = candidates.map(|&(_, at)| at as usize);
                let open = candidates.rfind(|&at| resolves_to_key(&self.set[at]));
                return if key.has_variable() { open } else { open.max(self.set.position(key)) };
            }
            // An index costs several scans, and many a collection is asked only once.
            *memo = Some(Box::default());
        }
        self.set.iter().rposition(resolves_to_key)
    }

    fn resolved(&self, key: &K) -> K {
        (self.map_types)(key, &mut |ty| self.checker.resolved(ty))
    }

    fn update(&self, index: &mut Index) {
        let variables = &self.checker.inference().variables;
        if !index.by_hash.is_empty() {
            for &at in &index.take_outdated(&variables.history()[index.followed..]) {
                index.by_hash.remove(&(index.hashes[at as usize], at));
                self.enter(index, at);
            }
        }
        for at in index.hashes.len()..self.set.len() {
            index.hashes.push(0);
            if self.set[at].has_variable() {
                self.enter(index, at as u32);
            }
        }
        if !index.by_hash.is_empty() {
            index.followed = variables.history().len();
        }
    }

    fn enter(&self, index: &mut Index, at: u32) {
        let (key, mut met) = (&self.set[at as usize], Set::new());
        let resolved = (self.map_types)(key, &mut |ty| {
            met.insert(ty);
            self.checker.resolved(ty)
        });
        index.hashes[at as usize] = FxBuildHasher.hash_one(resolved);
        index.by_hash.insert((index.hashes[at as usize], at));
        // A variable that is bound counts too, and so does each on the way to its head: any binding
        // may be undone.
        let mut next = 0;
        while let Some(&ty) = met.get(next) {
            next += 1;
            let inside = if ty.is_flexible() {
                index.dependents.entry(ty).or_default().insert(at);
                self.checker.inference().variables.binding(ty).into_iter().collect()
            } else if ty.has_variable() {
                super::parts(self.checker, ty)
            } else {
                List::new()
            };
            inside.iter().for_each(|&part| _ = met.insert(part));
        }
    }
}

impl Index {
    /// The keys that may resolve to something else after these variables have changed.
    fn take_outdated(&mut self, changed: &[Type]) -> Set<u32> {
        // A collection that is seldom asked must not pay for all that happens in between.
        if changed.len() > self.by_hash.len() {
            return self.by_hash.iter().map(|&(_, at)| at).collect();
        }
        let mut outdated = Set::new();
        for keys in changed.iter().filter_map(|variable| self.dependents.remove(variable)) {
            keys.iter().for_each(|&at| _ = outdated.insert(at));
        }
        outdated
    }
}
