//! `List`, `Set` and `Map` against vectors, at sizes where they move to the heap and gain an index.

use std::hash::{BuildHasher, Hash, RandomState};

use fastrand::Rng;
use jiapi_runtime::{List, Map, Set};

use crate::seeds::{Verdict, agree, for_each_seed};

/// There are two of each collection, so that a change to one of two clones shows in the other.
#[derive(Clone, Copy, Debug)]
enum Op {
    Add {
        to: usize,
        key: u8,
        value: u8,
    },
    Clone {
        to: usize,
    },
    /// Builds them anew from the other's entries, last first.
    Reverse {
        to: usize,
    },
}

const KEYS: u8 = 40;

fn generate(rng: &mut Rng) -> Vec<Op> {
    let op = |_| match (rng.usize(..2), rng.u32(..12)) {
        (to, 0) => Op::Clone { to },
        (to, 1) => Op::Reverse { to },
        (to, _) => Op::Add { to, key: rng.u8(..KEYS), value: rng.u8(..2) },
    };
    (0..80).map(op).collect()
}

#[derive(Clone, Default)]
struct Collections {
    list: List<u8>,
    set: Set<u8>,
    map: Map<u8, u8>,
}

/// The model of all three: every entry that was added, in order.
type History = Vec<(u8, u8)>;

/// Each key where it first came, with its last value.
fn entries(history: &History) -> Vec<(u8, u8)> {
    let mut entries: Vec<(u8, u8)> = Vec::new();
    for &(key, value) in history {
        match entries.iter_mut().find(|entry| entry.0 == key) {
            Some(entry) => entry.1 = value,
            None => entries.push((key, value)),
        }
    }
    entries
}

fn keys(entries: &[(u8, u8)]) -> Vec<u8> {
    entries.iter().map(|entry| entry.0).collect()
}

fn compare(own: &Collections, history: &History) -> Verdict {
    let entries = entries(history);
    agree("the list", own.list.to_vec(), keys(history))?;
    agree("the set", own.set.to_vec(), keys(&entries))?;
    agree("the map", &own.map.iter().map(|(&key, &value)| (key, value)).collect(), &entries)?;
    (0..KEYS).try_for_each(|key| {
        let value = entries.iter().find(|entry| entry.0 == key).map(|entry| &entry.1);
        agree(key, (own.set.contains(&key), own.map.get(&key)), (value.is_some(), value))
    })
}

fn compare_equality<T: Eq + Hash>(what: &str, [a, b]: [&T; 2], are_equal: bool) -> Verdict {
    let hasher = RandomState::new();
    let hash_fits = !are_equal || hasher.hash_one(a) == hasher.hash_one(b);
    agree(what, (a == b, b == a, hash_fits), (are_equal, are_equal, true))
}

fn judge(ops: &[Op]) -> Verdict {
    let (mut own, mut model) = <([Collections; 2], [History; 2])>::default();
    for &op in ops {
        match op {
            Op::Add { to, key, value } => {
                agree(op, own[to].set.insert(key), !keys(&model[to]).contains(&key))?;
                own[to].list.push(key);
                own[to].map.insert(key, value);
                model[to].push((key, value));
            }
            Op::Clone { to } => (own[to], model[to]) = (own[1 - to].clone(), model[1 - to].clone()),
            Op::Reverse { to } => {
                model[to] = entries(&model[1 - to]).into_iter().rev().collect();
                let (keys, map) = (keys(&model[to]), model[to].iter().copied().collect());
                own[to] =
                    Collections { set: keys.iter().copied().collect(), list: keys.into(), map };
            }
        }
        own.iter().zip(&model).try_for_each(|(own, history)| compare(own, history))?;

        let [mut a, mut b] = model.each_ref().map(entries);
        a.sort();
        b.sort();
        compare_equality(
            "lists",
            [&own[0].list, &own[1].list],
            keys(&model[0]) == keys(&model[1]),
        )?;
        compare_equality("sets", [&own[0].set, &own[1].set], keys(&a) == keys(&b))?;
        compare_equality("maps", [&own[0].map, &own[1].map], a == b)?;
    }
    Ok(())
}

#[test]
fn collections_keep_their_order_and_their_clones_apart() {
    for_each_seed(20, generate, judge);
}
