//! What generated rules call as they go. Unless the tree is live, each of these is nothing at all.

use std::any::Any;
use std::borrow::Cow;
use std::hash::Hash;
use std::sync::Arc;

use super::cells::{Access, Cell, TYPE};
use super::journal::{Holder, Journal};
use super::questions::Ask;
use super::reasons;
use super::rules::Watched;
use super::units::{Asker, Call, Item, Start};
use crate::check::CheckState;
use crate::control::trail::Step;
use crate::index::mentions::Mentions;
use crate::index::recorder::{Binding, Recorder};
use crate::interning::interner::Interner;
use crate::messages::fault::Stop;
use crate::messages::report::Place;
use crate::nodes::ahead::nodes_of_round;
use crate::scopes::graph::Owner;
use crate::scopes::{Anchors, Scopes, Stacked};
use crate::values::Value;
use crate::values::fingerprint::Fingerprint;
use crate::{List, Name, NodeId, Set, Span, Type};

/// A checker that knows at compile time whether it is watched.
pub trait Watch: Watched + Sized {
    /// Whether its tree is live.
    const IS_LIVE: bool;
}

#[inline(always)]
fn recorder<C: Watch>(checker: &C) -> Option<&Recorder> {
    if C::IS_LIVE { checker.journal().recorder.as_deref() } else { None }
}

#[inline(always)]
fn whereabouts(checker: &impl Watch) -> (&CheckState, &Scopes) {
    (checker.check_state(), checker.all_scopes())
}

// Nodes.

/// Passes on a node whose fields are about to be read.
#[inline(always)]
pub fn fields<C: Watch>(checker: &C, node: NodeId) -> NodeId {
    if C::IS_LIVE && !checker.journal().is_own(node) {
        checker.journal().read_fields(checker, node);
    }
    node
}

#[inline(always)]
fn access<C: Watch>(checker: &C, node: NodeId, table: u32, access: Access) -> NodeId {
    if C::IS_LIVE && !checker.journal().is_own(node) {
        checker.journal().access(checker, Cell { node, table }, access);
    }
    node
}

/// Passes on a node whose attribute is about to be read.
#[inline(always)]
pub fn reading<C: Watch>(checker: &C, attribute: u32, node: NodeId) -> NodeId {
    access(checker, node, attribute, Access::Read)
}

/// The same for its type.
#[inline(always)]
pub fn reading_type<C: Watch>(checker: &C, node: NodeId) -> NodeId {
    access(checker, node, TYPE, Access::Read)
}

/// Passes on a node and the value that its attribute is about to get.
#[inline(always)]
pub fn writing<C: Watch, V>(checker: &C, attribute: u32, node: NodeId, value: V) -> (NodeId, V) {
    (access(checker, node, attribute, Access::Write), value)
}

/// `T(node) <- ty`.
#[inline(always)]
pub fn set_type<C: Watch>(checker: &C, node: NodeId, ty: Type) {
    checker.check_state().types.set(access(checker, node, TYPE, Access::Write), ty);
}

/// Whether `T(node)` must give `Error` at once, since the run is given up.
#[inline(always)]
pub fn is_cut_short<C: Watch>(checker: &C, node: NodeId) -> bool {
    if !C::IS_LIVE {
        return false;
    }
    let journal = checker.journal();
    if !journal.spend(1) {
        return true;
    }
    match journal.holders.get(node.index()) {
        Some(holder) if holder.get() == Holder::Nobody.word() => holder.set(journal.running.get()),
        _ => _ = access(checker, node, TYPE, Access::Visit),
    }
    if let Some(recorder) = &journal.recorder {
        recorder.visiting(whereabouts(checker), node);
    }
    false
}

/// Passes on what the action of a node has given.
#[inline(always)]
pub fn outcome<C: Watch>(
    checker: &C,
    node: NodeId,
    outcome: Result<Type, Stop>,
) -> Result<Type, Stop> {
    if C::IS_LIVE {
        given(checker, node, outcome.unwrap_or(Type::ERROR));
    }
    outcome
}

/// The same for an action that cannot stop.
#[inline(always)]
pub fn given<C: Watch>(checker: &C, node: NodeId, ty: Type) -> Type {
    if C::IS_LIVE {
        access(checker, node, TYPE, Access::Write);
        if ty.has_error() {
            checker.journal().rely(checker);
        }
        recorder(checker).inspect(|recorder| recorder.visited(checker.all_scopes(), node));
    }
    ty
}

// Scopes.

/// Passes on a name that is about to be looked up, in a namespace where it `is_local` or not.
#[inline(always)]
pub fn seeking<C: Watch>(
    checker: &C,
    namespace: u32,
    name: Name,
    is_local: impl FnOnce(Name) -> bool,
) -> Name {
    if C::IS_LIVE {
        if !is_local(name) {
            checker.journal().ask(checker, namespace, Ask::Meaning(name), None);
        }
        recorder(checker).inspect(|recorder| {
            recorder.look_up(whereabouts(checker), namespace, name, None);
        });
    }
    name
}

/// The same among the names of an owner.
#[inline(always)]
pub fn seeking_in<C: Watch>(
    checker: &C,
    namespace: u32,
    name: Name,
    owner: Owner,
) -> (Name, Owner) {
    if C::IS_LIVE {
        checker.journal().ask(checker, namespace, Ask::Meaning(name), Some(owner));
        recorder(checker).inspect(|recorder| {
            recorder.look_up(whereabouts(checker), namespace, name, Some(owner));
        });
    }
    (name, owner)
}

/// Passes on the scopes, for a list of names.
#[inline(always)]
pub fn listing<C: Watch>(checker: &C, namespace: u32, ask: Ask) -> &Scopes {
    if C::IS_LIVE {
        checker.journal().ask(checker, namespace, ask, None);
    }
    checker.all_scopes()
}

/// Passes on an owner whose names are about to be listed.
#[inline(always)]
pub fn listing_in<C: Watch>(checker: &C, namespace: u32, owner: Owner) -> Owner {
    if C::IS_LIVE {
        checker.journal().ask(checker, namespace, Ask::Names, Some(owner));
    }
    owner
}

/// `scope for owner extends bases`.
#[inline(always)]
pub fn enter<'c, C: Watch>(
    checker: &'c C,
    owner: Owner,
    bases: &[List<Owner>],
    anchor: &dyn Fn(),
) -> crate::scopes::Leave<impl FnMut() + use<'c, C>> {
    if C::IS_LIVE {
        checker.journal().enter(checker, owner, bases);
    }
    checker.all_scopes().enter(owner, bases, anchor)
}

/// Puts the open blocks in the graph.
#[inline(always)]
pub fn anchor<C: Watch>(checker: &C, stacks: &[&dyn Stacked]) {
    struct All<'a>(&'a [&'a dyn Stacked]);

    impl Stacked for All<'_> {
        fn anchor(&self, scopes: &Scopes, anchors: &Anchors) {
            self.0.iter().for_each(|stack| stack.anchor(scopes, anchors));
        }
    }

    match recorder(checker) {
        Some(recorder) => checker.all_scopes().anchor(&[&All(stacks), recorder]),
        None => checker.all_scopes().anchor(stacks),
    }
}

/// A block is about to be closed.
#[inline(always)]
pub fn close<C: Watch>(checker: &C) {
    recorder(checker).inspect(|recorder| recorder.close(checker.all_scopes()));
}

/// The namespaces take a step.
#[inline(always)]
pub fn step<C: Watch>(checker: &C, step: Step) {
    recorder(checker).inspect(|recorder| recorder.step(step));
}

// The index.

/// Whether a tool has asked where names are declared and used.
#[inline(always)]
pub fn is_indexed<C: Watch>(checker: &C) -> bool {
    recorder(checker).is_some()
}

/// Forgets the names that are read from here on, when the result is dropped.
#[inline(always)]
pub fn mentions<C: Watch>(checker: &C) -> Option<Mentions<'_>> {
    recorder(checker).map(Recorder::mentions)
}

/// A name, and where it was read.
#[inline(always)]
pub fn written<C: Watch>(checker: &C, name: Name) -> (Name, Option<Span>) {
    (name, recorder(checker).and_then(|recorder| recorder.mentioned(name)))
}

/// A name is about to be declared, with a `key` if it has overloads. Its value has this type and node.
#[inline(always)]
pub fn declaring<C: Watch, K: Hash>(
    checker: &C,
    (namespace, shadows): (u32, bool),
    (name, at): (Name, Option<Span>),
    key: Option<&K>,
    value: impl FnOnce() -> (Option<Type>, Option<NodeId>),
) {
    if let Some(recorder) = recorder(checker) {
        let (ty, node) = value();
        let (binding, read) = (Binding::new(ty, node, key), |node| checker.read_names(node));
        recorder.declare(whereabouts(checker), (namespace, shadows), (name, at), binding, read);
    }
}

/// `refers(name, declaration)`.
#[inline(always)]
pub fn refer<C: Watch>(checker: &C, name: Place, declaration: Option<Place>) {
    if let Some(recorder) = recorder(checker) {
        recorder.refer(checker.check_state(), name, declaration, |node| checker.read_names(node));
    }
}

/// Passes on a name that is about to be held against some `known` ones.
#[inline(always)]
pub fn guessing<C: Watch>(checker: &C, name: Name, known: &[Name]) -> Name {
    recorder(checker).inspect(|recorder| recorder.guess(name, known));
    name
}

// Control.

/// Someone calls a method that changes the checker. It tells whether the tree must be searched for what
/// the spec lacks.
#[inline(always)]
pub fn begin<C: Watch>(checker: &C) -> bool {
    if C::IS_LIVE && checker.journal().party() == Holder::Reader {
        checker.journal().is_spoiled.set(true);
    }
    !C::IS_LIVE || checker.journal().has_foreign
}

/// Passes on whether the condition of a message has met an `Error`.
#[inline(always)]
pub fn doubting<C: Watch>(checker: &C, is_tainted: bool) -> bool {
    if C::IS_LIVE {
        let journal = checker.journal();
        if let Holder::Root(time) = journal.party() {
            journal.book.borrow_mut().run.last_doubt = time;
        }
        if is_tainted {
            journal.rely(checker);
        }
    }
    is_tainted
}

/// Passes on the key of an `instance`.
#[inline(always)]
pub fn instancing<C: Watch, K>(checker: &C, key: K) -> K {
    if C::IS_LIVE {
        let book = &mut *checker.journal().book.borrow_mut();
        book.run.has_instances = true;
        book.mar(reasons::IN_INSTANCE);
    }
    key
}

/// Passes on the number of a `gather` that has begun.
#[inline(always)]
pub fn gathering<C: Watch>(checker: &C, pool: u32, gather: i64) -> i64 {
    if C::IS_LIVE
        && let Some(frame) = checker.journal().book.borrow_mut().frames.last_mut()
        && frame.gathers.get(&pool).is_none()
    {
        frame.gathers.insert(pool, gather);
    }
    gather
}

/// Passes on that of one which is about to get a value.
#[inline(always)]
pub fn adding<C: Watch>(checker: &C, pool: u32, gather: i64) -> i64 {
    if C::IS_LIVE {
        let book = &mut *checker.journal().book.borrow_mut();
        let first = book.frames.last().and_then(|frame| frame.gathers.get(&pool));
        if first.is_none_or(|&first| gather < first) {
            book.mar(reasons::ADDS_TO_POOL);
        }
    }
    gather
}

/// Whether what begins here can be a unit.
#[inline(always)]
pub fn can_split<C: Watch>(checker: &C) -> bool {
    C::IS_LIVE && checker.journal().can_split(checker)
}

/// The `nodes` are about to be deferred by the statement at `rule`, with values that have this `print`.
#[inline(always)]
pub fn deferring<C: Watch>(
    checker: &C,
    rule: &'static str,
    nodes: &[NodeId],
    print: impl FnOnce() -> u64,
) {
    if C::IS_LIVE {
        let journal = checker.journal();
        let item = journal.can_split(checker).then(|| journal.surroundings(rule, print()));
        journal.defer(checker, nodes, item);
    }
}

/// Runs the `rounds` of the loop with a `number`, which is at `rule`, each as a unit. Each is given as its
/// node if it has one, and as a fingerprint. `print` is that of the other `values`.
pub fn rounds(
    checker: &dyn Watched,
    (number, rule): (u32, &'static str),
    rounds: Vec<(Option<NodeId>, u64)>,
    print: u64,
    values: Arc<dyn Any + Send + Sync>,
) -> Result<(), Stop> {
    let journal = checker.journal();
    let item = journal.surroundings(rule, print);
    let nodes: Vec<_> = rounds.iter().map_while(|round| round.0).collect();
    if rounds.len() > 1 {
        journal.take_digest(checker);
    }
    let outcome = rounds.into_iter().enumerate().try_for_each(|(index, (node, print))| {
        let key = prints(&[number.into(), print]);
        let call = Call::Round(number, values.clone(), index);
        let start = Start { key, item, node, call, asker: Asker::default() };
        journal.unit(checker, start, &mut || {
            if let Some(nodes) = node.and_then(|_| nodes_of_round(&nodes, index)) {
                journal.read_ahead(checker, nodes);
            }
            checker.run_round(number, &*values, index)
        })
    });
    journal.book.borrow_mut().run.outlook = None;
    outcome
}

impl Journal {
    fn can_split(&self, checker: &dyn Watched) -> bool {
        let (book, state) = (self.book.borrow(), checker.check_state());
        book.run.has_units
            && matches!(self.party(), Holder::Root(_))
            && state.regions.is_empty()
            && !state.types.instance().is_some()
            && checker.waiting().is_some()
    }

    fn surroundings(&self, rule: &'static str, print: u64) -> Item {
        Item { rule, context: (!self.is_open.take()).then_some(print) }
    }

    fn defer(&self, checker: &dyn Watched, nodes: &[NodeId], item: Option<Item>) {
        for &node in nodes {
            self.access(checker, Cell { node, table: TYPE }, Access::Visit);
            let book = &mut *self.book.borrow_mut();
            if checker.check_state().types.slot_here(node) == Type::UNVISITED {
                book.run.items.extend(item.map(|item| (node, item)));
                book.frames.last_mut().into_iter().for_each(|frame| _ = frame.items.insert(node));
            }
        }
    }
}

// Values.

/// The fingerprint of a value that can have type variables, which `resolve` fills in. If it has a set or
/// a map it `is_unordered`, and resolving could make two members one.
pub fn closed_print<V: Value>(
    checker: &dyn Watched,
    value: &V,
    is_unordered: bool,
    resolve: impl FnOnce(&V) -> V,
) -> u64 {
    if !value.has_variable() {
        return Fingerprint::of(value);
    }
    // An `Error` behind a variable does not silence what one in plain sight would.
    let resolved = resolve(value);
    if resolved != *value && (is_unordered || resolved.has_error()) {
        unknown(checker, Type::ERROR);
    }
    Fingerprint::of(&resolved)
}

/// Passes on a part of that value which is not known.
pub fn unknown<V>(checker: &dyn Watched, part: V) -> V {
    checker.journal().is_open.set(true);
    part
}

/// Passes on a variable in that value.
pub fn variable(checker: &dyn Watched, variable: Type) -> Type {
    if variable.is_flexible() { unknown(checker, variable) } else { variable }
}

/// Interns the `fields` of a type or record that can differ from an equal one.
#[inline(always)]
pub fn interning<'c, C: Watch, F: Value + 'c, H: Copy>(
    checker: &'c C,
    fields: F,
    intern: impl FnOnce(F) -> H,
    stored: impl FnOnce(H) -> &'c F,
) -> H {
    if !C::IS_LIVE {
        return intern(fields);
    }
    let (print, handle) = (Fingerprint::of(&fields), intern(fields));
    if Fingerprint::of(stored(handle)) != print {
        checker.journal().has_unlike.set(true);
    }
    handle
}

/// Interns a record. One that holds a node is mostly the one after the last, when the root runs again.
#[inline(always)]
pub fn record<C: Watch, T: Value>(
    checker: &C,
    (number, table): (usize, &Interner<T>),
    fields: T,
) -> crate::Handle<T> {
    if C::IS_LIVE && T::NODE.is_some() && checker.journal().running.get() >= Holder::LIMIT {
        checker.journal().trace.intern(number, table, fields)
    } else {
        table.intern(fields)
    }
}

/// The fingerprint of some fingerprints.
pub fn prints(all: &[u64]) -> u64 {
    let mut print = Fingerprint::default();
    all.iter().for_each(|each| each.hash(&mut print));
    print.number()
}

/// [`with_key`](crate::values::set::with_key) for a key that is in a node. A set's index would outlive an
/// edit of that.
#[inline(always)]
pub fn with_key<'s, C: Watch, T: Value, K: Hash>(
    _checker: &C,
    set: &'s Set<T>,
    number: u32,
    wanted: impl FnOnce() -> K,
    key: impl Fn(T) -> K,
) -> Cow<'s, [T]> {
    if C::IS_LIVE {
        Cow::Borrowed(set)
    } else {
        crate::values::set::with_key(set, number, wanted, key)
    }
}
