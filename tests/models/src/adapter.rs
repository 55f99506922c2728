//! All that these tests use of `jiapi_runtime::support`, called as generated code calls it. Names,
//! owners and nodes are plain numbers outside this module.

use jiapi_runtime::support as rt;
use rt::{Bits, Fork, NodeId};
pub use rt::{Numbering, Value, difference, union, with_key};

/// State that the threads of a `parallel forall` each get a fork of.
pub trait Forked: Sized {
    fn fork(&self) -> Self;
    fn disturbs(&self, other: &Self) -> bool;
    fn join(&self, fork: Self);

    /// Lets `work` run on so many forks, and keeps what they did unless one disturbed another.
    fn on_forks(&self, threads: usize, work: impl FnOnce(&[Self])) -> bool {
        let forks: Vec<_> = (0..threads).map(|_| self.fork()).collect();
        work(&forks);
        let pairs = (0..threads).flat_map(|a| (0..threads).map(move |b| (a, b)));
        let is_kept = pairs.filter(|(a, b)| a != b).all(|(a, b)| !forks[a].disturbs(&forks[b]));
        forks.into_iter().filter(|_| is_kept).for_each(|fork| self.join(fork));
        is_kept
    }
}

/// The scopes of a check, with `namespace one: int` and `namespace many*: (key, value) by key`.
#[derive(Default)]
pub struct Scopes {
    scopes: rt::Scopes,
    one: rt::Namespace<u32>,
    many: rt::Overloads<u32, (u32, u32)>,
}

/// Types and nodes take turns.
fn owner(number: u32) -> rt::Owner {
    match number % 2 {
        0 => rt::Owner::Type(rt::constant_type(number / 2 + 1)),
        _ => rt::Owner::Node(rt::NodeId::new(number as usize / 2)),
    }
}

impl Scopes {
    fn anchor(&self) {
        self.scopes.anchor(&[&self.one]);
    }

    pub fn in_block(&self, body: impl FnOnce()) {
        self.scopes.open();
        body();
        self.one.close(&self.scopes);
        self.scopes.close();
    }

    pub fn in_owned(&self, of: u32, bases: &[u32], body: impl FnOnce()) {
        let bases = [bases.iter().copied().map(owner).collect()];
        let _scope = self.scopes.enter(owner(of), &bases, &|| self.anchor());
        body();
    }

    pub fn attempt(&self, body: impl FnOnce()) {
        let step = |step| {
            self.scopes.step(step);
            self.one.step(step);
            self.many.step(step);
        };
        self.anchor();
        step(rt::Step::Begin);
        body();
        step(rt::Step::Undo);
    }

    pub fn declare(&self, name: u32, key: Option<u32>, value: u32) -> bool {
        let name = rt::constant_name(name);
        let Some(key) = key else { return self.one.declare(&self.scopes, name, value) };
        self.anchor();
        self.many.declare(&self.scopes, name, key, (key, value))
    }

    pub fn shadow(&self, name: u32, key: Option<u32>, value: u32) {
        let name = rt::constant_name(name);
        let Some(key) = key else { return self.one.shadow(&self.scopes, name, value) };
        self.anchor();
        self.many.shadow(&self.scopes, name, key, (key, value));
    }

    pub fn one(&self, name: u32, of: Option<u32>) -> Option<u32> {
        match of {
            None => self.one.get(&self.scopes, rt::constant_name(name)),
            Some(of) => self.one.get_of(&self.scopes, rt::constant_name(name), owner(of)),
        }
    }

    pub fn many(&self, name: u32, of: Option<u32>) -> Vec<(u32, u32)> {
        match of {
            None => self.many.get(&self.scopes, rt::constant_name(name)).to_vec(),
            Some(of) => self.many.get_of(&self.scopes, rt::constant_name(name), owner(of)).to_vec(),
        }
    }

    /// Of `one`, and of `many`.
    pub fn names(&self, of: Option<u32>) -> [Vec<u32>; 2] {
        numbers(match of.map(owner) {
            None => [self.one.names(&self.scopes), self.many.names(&self.scopes)],
            Some(of) => [self.one.names_of(&self.scopes, of), self.many.names_of(&self.scopes, of)],
        })
    }

    pub fn declared(&self) -> [Vec<u32>; 2] {
        numbers([self.one.declared(&self.scopes), self.many.declared(&self.scopes)])
    }
}

fn numbers(names: [rt::Set<rt::Name>; 2]) -> [Vec<u32>; 2] {
    names.map(|names| names.iter().map(|name| name.bits()).collect())
}

impl Forked for Scopes {
    fn fork(&self) -> Self {
        self.anchor();
        Scopes { scopes: self.scopes.fork(), one: self.one.fork(), many: self.many.fork() }
    }

    fn disturbs(&self, other: &Self) -> bool {
        self.scopes.disturbs(&other.scopes)
            || self.one.disturbs(&other.one)
            || self.many.disturbs(&other.many)
    }

    fn join(&self, fork: Self) {
        let moved = self.scopes.adopt(&fork.scopes);
        self.scopes.join(fork.scopes, moved);
        self.one.join(fork.one, moved);
        self.many.join(fork.many, moved);
    }
}

/// The recursive relations of a check.
pub struct Relations(rt::CheckState);

impl Relations {
    pub fn new() -> Self {
        Relations(rt::CheckState::default())
    }

    /// `None` stands for a fault.
    pub fn ask(
        &self,
        question: usize,
        assumed: bool,
        pure: bool,
        mut body: impl FnMut() -> Option<bool>,
    ) -> Option<bool> {
        // Each part of a question must count in telling it from the others.
        let number = question as u32;
        let question = (number & 1, [number >> 1 & 1, number >> 2 & 1, number >> 3]);
        let relation = rt::Relation { number: question.0, assumed, pure };
        self.0.ask("model.jiapi:1", relation, question.1, &mut || body().ok_or(rt::Stop)).ok()
    }
}

/// One attribute in each layout: a name is kept in its node's word, an `int` beside it, and a truth in two bits.
#[derive(Default)]
pub struct Attribute(rt::Attribute<rt::Name>, rt::Attribute<i64>, rt::Attribute<bool>);

impl Attribute {
    pub fn get(&self, node: usize) -> Option<u32> {
        let node = rt::NodeId::new(node);
        let value = self.0.get(node).map(Bits::bits);
        assert_eq!(self.1.get(node), value.map(i64::from));
        assert_eq!(self.2.get(node), value.map(|value| value % 2 == 1));
        value
    }

    pub fn set(&self, node: usize, value: Option<u32>) {
        let (node, types) = (rt::NodeId::new(node), &rt::CheckState::default().types);
        self.0.set_undoably(node, value.map(rt::constant_name), types);
        self.1.set_undoably(node, value.map(i64::from), types);
        self.2.set_undoably(node, value.map(|value| value % 2 == 1), types);
    }

    /// Runs an alternative of a `choose`.
    pub fn attempt(&self, is_kept: bool, body: impl FnOnce()) {
        let step = |step| (self.0.step(step), self.1.step(step), self.2.step(step));
        step(rt::Step::Begin);
        body();
        step(if is_kept { rt::Step::Keep } else { rt::Step::Undo });
    }
}

impl Forked for Attribute {
    fn fork(&self) -> Self {
        Attribute(self.0.fork(), self.1.fork(), self.2.fork())
    }

    fn disturbs(&self, other: &Self) -> bool {
        let disturbs = self.0.disturbs(&other.0);
        assert_eq!([self.1.disturbs(&other.1), self.2.disturbs(&other.2)], [disturbs; 2]);
        disturbs
    }

    fn join(&self, fork: Self) {
        self.0.join(fork.0, None);
        self.1.join(fork.1, None);
        self.2.join(fork.2, None);
    }
}

/// A record, with or without a node among its fields.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Record<const HAS_NODE: bool>(u32);

impl<const HAS_NODE: bool> rt::Value for Record<HAS_NODE> {
    const NODE: Option<fn(&Self) -> NodeId> =
        if HAS_NODE { Some(|record| node_of(record.0)) } else { None };

    fn has_error(&self) -> bool {
        is_erroneous(self.0)
    }
}

/// A few records share each node, and some nodes are far beyond those that a table expects.
fn node_of(record: u32) -> NodeId {
    NodeId::new(if record.is_multiple_of(7) { record << 15 } else { record / 3 } as usize)
}

/// Whether the record of this number has an `Error` inside.
pub fn is_erroneous(record: u32) -> bool {
    record.is_multiple_of(5)
}

#[derive(Default)]
pub struct Interner<const HAS_NODE: bool>(rt::Interner<Record<HAS_NODE>>);

impl<const HAS_NODE: bool> Interner<HAS_NODE> {
    pub fn intern(&self, record: u32) -> jiapi_runtime::Type {
        self.0.intern_type(Record(record))
    }

    pub fn get(&self, handle: jiapi_runtime::Type) -> u32 {
        self.0.kind(handle).0
    }
}

impl<const HAS_NODE: bool> Forked for Interner<HAS_NODE> {
    fn fork(&self) -> Self {
        Interner(self.0.fork())
    }

    fn disturbs(&self, other: &Self) -> bool {
        self.0.disturbs(&other.0)
    }

    fn join(&self, fork: Self) {
        self.0.join(fork.0, None);
    }
}

/// A member of a set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Member(pub u32);

impl rt::Value for Member {
    fn has_error(&self) -> bool {
        self.0 == 0
    }
}
