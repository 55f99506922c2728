//! A persistent set that remembers the order of insertion, after Bagwell, "Ideal Hash Trees". Two
//! that come from one are compared in the time that their differences take.

use std::hash::Hash;
use std::sync::Arc;

use crate::storage::index::hash_of;

/// Each level takes so many bits of a hash.
const BITS: u32 = 3;
const WAYS: usize = 1 << BITS;

#[derive(Clone)]
struct Member<T> {
    item: T,
    hash: u32,
    /// Members are in the order of these.
    rank: i64,
}

#[derive(Clone)]
enum Node<T> {
    /// More than `WAYS` only where the bits have run out.
    Leaf(Vec<Member<T>>),
    Branch([Link<T>; WAYS]),
}

type Link<T> = Option<Arc<Node<T>>>;

fn way(hash: u32, depth: u32) -> usize {
    (hash << (depth * BITS) >> (u32::BITS - BITS)) as usize
}

/// What stands for one way of `link`. A leaf has the members of all.
fn below<T>(link: &Link<T>, way: usize) -> &Link<T> {
    if let Some(Node::Branch(links)) = link.as_deref() { &links[way] } else { link }
}

fn has<T: Eq>(mut link: &Link<T>, mut depth: u32, hash: u32, item: &T) -> bool {
    loop {
        match link.as_deref() {
            None => return false,
            Some(Node::Leaf(members)) => {
                return members.iter().any(|member| member.hash == hash && member.item == *item);
            }
            Some(Node::Branch(links)) => (link, depth) = (&links[way(hash, depth)], depth + 1),
        }
    }
}

fn add<T: Clone>(link: &mut Link<T>, depth: u32, new: Member<T>) {
    match Arc::make_mut(link.get_or_insert_with(|| Arc::new(Node::Leaf(Vec::new())))) {
        Node::Branch(links) => add(&mut links[way(new.hash, depth)], depth + 1, new),
        Node::Leaf(members) if members.len() < WAYS || (depth + 1) * BITS > u32::BITS => {
            members.push(new);
        }
        Node::Leaf(members) => {
            let members = std::mem::take(members);
            *link = Some(Arc::new(Node::Branch(Default::default())));
            members.into_iter().chain([new]).for_each(|member| add(link, depth, member));
        }
    }
}

fn remove<T: Clone + Eq>(link: &mut Link<T>, depth: u32, hash: u32, item: &T) {
    let is_empty = match link.as_mut().map(Arc::make_mut) {
        None => true,
        Some(Node::Branch(links)) => {
            remove(&mut links[way(hash, depth)], depth + 1, hash, item);
            links.iter().all(Option::is_none)
        }
        Some(Node::Leaf(members)) => {
            members.retain(|member| member.item != *item);
            members.is_empty()
        }
    };
    link.take_if(|_| is_empty);
}

/// Adds to `found` the members of `link` that `other` lacks. `part` is a subset of `other`.
fn missing<'t, T: Eq>(
    link: &'t Link<T>,
    [other, part]: [&Link<T>; 2],
    depth: u32,
    found: &mut Vec<&'t Member<T>>,
) {
    let is_other =
        |own: &&Arc<_>| [other, part].into_iter().flatten().any(|it| Arc::ptr_eq(own, it));
    match link.as_ref().filter(|own| !is_other(own)).map(Arc::as_ref) {
        None => {}
        Some(Node::Leaf(members)) => {
            found.extend(members.iter().filter(|own| !has(other, depth, own.hash, &own.item)));
        }
        Some(Node::Branch(links)) => {
            for (way, link) in links.iter().enumerate() {
                missing(link, [below(other, way), below(part, way)], depth + 1, found);
            }
        }
    }
}

#[derive(Clone)]
pub(super) struct Trie<T> {
    root: Link<T>,
    /// The last set that was united with this. Where one set gathers the states of another, each state
    /// differs little from the one before, however much it does from their union.
    part: Link<T>,
    len: usize,
    /// The ranks are within these.
    ranks: (i64, i64),
}

impl<T> Trie<T> {
    pub(super) fn len(&self) -> usize {
        self.len
    }
}

impl<T: Clone + Eq + Hash> Trie<T> {
    pub(super) fn of(items: &[T]) -> Self {
        let mut trie = Trie { root: None, part: None, len: 0, ranks: (0, 0) };
        items.iter().for_each(|item| trie.push(item.clone()));
        trie
    }

    pub(super) fn contains(&self, item: &T) -> bool {
        has(&self.root, 0, hash_of(item), item)
    }

    fn add(&mut self, item: T, rank: i64) {
        add(&mut self.root, 0, Member { hash: hash_of(&item), item, rank });
        self.len += 1;
    }

    /// Adds what is no member yet, as the last.
    pub(super) fn push(&mut self, item: T) {
        self.ranks.1 += 1;
        self.add(item, self.ranks.1);
    }

    /// Makes `item` the first member.
    pub(super) fn push_front(&mut self, item: T) {
        self.remove(&item);
        self.ranks.0 -= 1;
        self.add(item, self.ranks.0);
    }

    pub(super) fn remove(&mut self, item: &T) {
        if self.contains(item) {
            remove(&mut self.root, 0, hash_of(item), item);
            (self.len, self.part) = (self.len - 1, None);
        }
    }

    /// Notes that this has all the members of `other`.
    pub(super) fn cover(&mut self, other: &Self) {
        self.part.clone_from(&other.root);
    }

    /// The members that `other` lacks, in order.
    pub(super) fn without(&self, other: &Self) -> Vec<T> {
        self.listed([&other.root, &other.part])
    }

    pub(super) fn items(&self) -> Vec<T> {
        self.listed([&None, &None])
    }

    fn listed(&self, but: [&Link<T>; 2]) -> Vec<T> {
        let mut found = Vec::new();
        missing(&self.root, but, 0, &mut found);
        found.sort_unstable_by_key(|member| member.rank);
        found.into_iter().map(|member| member.item.clone()).collect()
    }
}
