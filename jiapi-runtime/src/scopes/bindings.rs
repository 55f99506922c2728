//! What names mean in the scopes of the graph, and how a lookup finds it through inheritance.

use std::cell::RefCell;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::check::stack::grow_stack;
use crate::control::trail::{Step, Trail};
use crate::incremental::Digest;
use crate::parallel::Fork;
use crate::scopes::Scopes;
use crate::scopes::graph::{Graph, Moved, Owner, Scope};
use crate::scopes::lineage::Lineage;
use crate::values::fingerprint::Fingerprint;
use crate::{List, Name, Set};

/// A lookup skips from one scope that has its name to the next, if no more than so many have it.
const FEW: u32 = 4;
/// A name with one binding is looked for through so many bases, before the cache is asked.
const NEAR: u32 = 12;
/// Besides its own answer, a lookup remembers that of every so many scopes on its way.
const WAYPOINTS: usize = 16;

/// Listing more names than this costs as much as finding them.
const FEW_NAMES: usize = 64;

/// What a name stands for in one scope.
pub(crate) trait Meaning: Clone {
    /// Whether a scope that has a meaning needs no other.
    const IS_FINAL: bool;

    /// Adds what is `inherited` to this, as far as the scope's `own` meaning does not hide it.
    fn inherit(&mut self, _own: Option<&Self>, _inherited: &Self) {}

    /// All that `start` has and inherits, found without reusing what one scope gave. It is `None`
    /// where reuse does no harm.
    fn gather<'m>(
        _: &Graph,
        _start: Scope,
        _own: impl Fn(Scope) -> Option<&'m Self>,
    ) -> Option<Self>
    where
        Self: 'm,
    {
        None
    }
}

/// Links count from 1, and 0 ends a list.
#[derive(Clone)]
struct Binding<M> {
    name: Name,
    scope: Scope,
    meaning: M,
    earlier_in_scope: u32,
    earlier_of_name: u32,
    /// The count and version of its name's [`Uses`], while it is the newest of those.
    count: u32,
    version: u32,
}

/// The bindings of one name.
#[derive(Clone, Copy, Default)]
struct Uses {
    newest: u32,
    count: u32,
    /// Changes with each of them.
    version: u32,
}

#[derive(Clone)]
struct Table<M> {
    bindings: Vec<Binding<M>>,
    newest_of_name: Vec<u32>,
    /// The last version that a name was given.
    clock: u32,
    newest_in_scope: Vec<u32>,
    /// Has each binding that is not the newest of its name.
    older: FxHashMap<(Scope, Name), u32>,
}

impl<M> Table<M> {
    #[inline]
    fn link(&self, link: u32) -> Option<&Binding<M>> {
        self.bindings.get((link as usize).wrapping_sub(1))
    }

    #[inline]
    fn uses(&self, name: Name) -> Uses {
        let newest = self.newest_of_name.get(name.0 as usize).copied().unwrap_or(0);
        let uses = |&Binding { count, version, .. }: &_| Uses { newest, count, version };
        self.link(newest).map_or_else(Uses::default, uses)
    }

    /// Gives `name` a new version.
    fn touch(&mut self, name: Name) {
        let newest = self.newest_of_name[name.0 as usize] as usize;
        if let Some(binding) = self.bindings.get_mut(newest.wrapping_sub(1)) {
            self.clock += 1;
            binding.version = self.clock;
        }
    }

    #[inline]
    fn find(&self, scope: Scope, name: Name) -> Option<u32> {
        let uses = self.uses(name);
        if self.link(uses.newest)?.scope == scope {
            return Some(uses.newest);
        }
        (uses.count > 1).then(|| self.older(scope, name))?
    }

    /// The binding of `name` in `scope`, where that is not its newest.
    #[inline(never)]
    fn older(&self, scope: Scope, name: Name) -> Option<u32> {
        self.newest_in_scope.get(scope.index()).filter(|&&link| link != 0)?;
        self.older.get(&(scope, name)).copied()
    }

    #[inline(always)]
    fn newest(&self, name: Name) -> Option<&Binding<M>> {
        self.link(*self.newest_of_name.get(name.0 as usize)?)
    }

    #[inline]
    fn own(&self, scope: Scope, name: Name) -> Option<&M> {
        Some(&self.link(self.find(scope, name)?)?.meaning)
    }

    fn add(&mut self, scope: Scope, name: Name, meaning: M) {
        if self.bindings.capacity() == 0 {
            // A small program would otherwise spend its time moving them.
            self.bindings.reserve(16);
        }
        self.newest_in_scope.resize(self.newest_in_scope.len().max(scope.index() + 1), 0);
        let (uses, link) = (self.uses(name), self.bindings.len() as u32 + 1);
        if let Some(earlier) = self.link(uses.newest) {
            self.older.insert((earlier.scope, name), uses.newest);
        }
        *name.slot_in(&mut self.newest_of_name) = link;
        self.clock += 1;
        let earlier_in_scope = std::mem::replace(&mut self.newest_in_scope[scope.index()], link);
        self.bindings.push(Binding {
            name,
            scope,
            meaning,
            earlier_in_scope,
            earlier_of_name: uses.newest,
            count: uses.count + 1,
            version: self.clock,
        });
    }

    /// Takes off the newest binding.
    fn pop(&mut self) -> Option<M> {
        let Binding { name, scope, meaning, earlier_in_scope, earlier_of_name, .. } =
            self.bindings.pop()?;
        if let Some(earlier) = self.link(earlier_of_name) {
            self.older.remove(&(earlier.scope, name));
        }
        self.newest_of_name[name.0 as usize] = earlier_of_name;
        self.touch(name);
        self.newest_in_scope[scope.index()] = earlier_in_scope;
        Some(meaning)
    }

    fn add_names(&self, scope: Scope, names: &mut Set<Name>) {
        let newest = self.newest_in_scope.get(scope.index()).and_then(|&link| self.link(link));
        let own: List<_> =
            std::iter::successors(newest, |each| self.link(each.earlier_in_scope)).collect();
        for binding in own.iter().rev() {
            names.insert(binding.name);
        }
    }
}

/// The answers of lookups that went through bases, each with the version of its name.
struct Memory<M> {
    answers: FxHashMap<(Scope, Name), (u32, Option<M>)>,
    epoch: u32,
    /// The names of some scopes, each with the numbers of bindings and of bases that there were.
    names: FxHashMap<Scope, ((usize, usize), Set<Name>)>,
    /// The scopes that the running lookup has been to, each with its answer once it has one.
    trail: Vec<(Scope, Option<Option<M>>)>,
    /// For each scope, where it is on the trail, if it is.
    positions: Vec<u32>,
}

/// One lookup through bases.
struct Search<'a, M> {
    table: &'a Table<M>,
    graph: &'a Graph,
    lineage: &'a mut Lineage,
    memory: &'a mut Memory<M>,
    name: Name,
    uses: Uses,
    met_cycle: bool,
    /// Whether a scope's answer was used again that may lack what lies around a cycle.
    reused_partial: bool,
}

impl<M> Memory<M> {
    #[inline]
    fn recall(&self, scope: Scope, name: Name, uses: Uses) -> Option<&Option<M>> {
        self.answers
            .get(&(scope, name))
            .filter(|(version, _)| *version == uses.version)
            .map(|(_, answer)| answer)
    }
}

impl<M: Meaning> Search<'_, M> {
    fn run(mut self, start: Scope) -> Option<M> {
        let mut answer = self.resolve(start);
        if self.reused_partial {
            answer =
                M::gather(self.graph, start, |scope| self.table.own(scope, self.name)).or(answer);
        }
        let Memory { trail, answers, .. } = self.memory;
        // On a cycle, what a scope gave depends on where the lookup started.
        if !self.met_cycle {
            for (scope, answer) in
                (1..=trail.len() / WAYPOINTS).filter_map(|at| trail.get(at * WAYPOINTS))
            {
                answers.insert((*scope, self.name), (self.uses.version, answer.clone().flatten()));
            }
            answers.insert((start, self.name), (self.uses.version, answer.clone()));
        }
        trail.clear();
        answer
    }

    fn resolve(&mut self, mut scope: Scope) -> Option<M> {
        let (table, graph) = (self.table, self.graph);
        self.lineage.pass(graph, scope);
        if self.uses.count <= FEW {
            let bindings = std::iter::successors(table.link(self.uses.newest), |each| {
                table.link(each.earlier_of_name)
            });
            scope = self.lineage.next_stop(scope, bindings.map(|binding| binding.scope));
        }
        let own = table.own(scope, self.name);
        if !graph.has_bases(scope) || M::IS_FINAL && own.is_some() {
            return own.cloned();
        }
        let Memory { trail, positions, .. } = self.memory;
        positions.resize(positions.len().max(scope.index() + 1), 0);
        if let Some((_, answer)) =
            trail.get(positions[scope.index()] as usize).filter(|step| step.0 == scope)
        {
            self.reused_partial |= self.met_cycle && answer.is_some();
            self.met_cycle |= answer.is_none();
            return answer.clone().flatten();
        }
        let step = trail.len();
        if step > 0
            && let Some(answer) = self.memory.recall(scope, self.name, self.uses)
        {
            return answer.clone();
        }
        self.memory.positions[scope.index()] = step as u32;
        self.memory.trail.push((scope, None));
        let mut found = own.cloned();
        for &base in graph.bases(scope) {
            match (
                &mut found,
                if step < WAYPOINTS {
                    self.resolve(base)
                } else {
                    grow_stack(|| self.resolve(base))
                },
            ) {
                (Some(found), Some(inherited)) => found.inherit(own, &inherited),
                (None, inherited) => found = inherited,
                (_, None) => {}
            }
            if M::IS_FINAL && found.is_some() {
                break;
            }
        }
        self.memory.trail[step].1 = Some(found.clone());
        found
    }
}

/// The meanings of one namespace's names.
pub(crate) struct Bindings<M> {
    table: RefCell<Arc<Table<M>>>,
    memory: RefCell<Memory<M>>,
    /// In a fork, how many bindings it started with.
    shared: usize,
    trail: Trail<(Scope, Name, Option<M>)>,
}

impl<M> Default for Bindings<M> {
    fn default() -> Self {
        let table = Table {
            bindings: Vec::new(),
            newest_of_name: Vec::new(),
            clock: 0,
            newest_in_scope: Vec::new(),
            older: FxHashMap::default(),
        };
        let memory = Memory {
            answers: FxHashMap::default(),
            epoch: 0,
            names: FxHashMap::default(),
            trail: Vec::new(),
            positions: Vec::new(),
        };
        Bindings {
            table: RefCell::new(table.into()),
            memory: memory.into(),
            shared: 0,
            trail: Trail::default(),
        }
    }
}

impl<M: Meaning> Bindings<M> {
    /// Lets `change` alter the meaning of `name` in `scope`, or give the first if there is none.
    pub(crate) fn update(
        &self,
        scopes: &Scopes,
        scope: Scope,
        name: Name,
        change: impl FnOnce(Option<&mut M>) -> Option<M>,
    ) {
        scopes.note_change(scope);
        let mut table = self.table.borrow_mut();
        let table = Arc::make_mut(&mut table);
        self.trail.note(|| (scope, name, table.own(scope, name).cloned()));
        let link = table.find(scope, name).inspect(|_| table.touch(name));
        if let Some(first) = change(link.map(|link| &mut table.bindings[link as usize - 1].meaning))
        {
            table.add(scope, name, first);
        }
    }

    /// Follows the blocks that may be undone. Their bindings are always the newest.
    pub(crate) fn step(&self, step: Step) {
        self.trail.step(step, |(scope, name, meaning)| {
            let mut table = self.table.borrow_mut();
            let table = Arc::make_mut(&mut table);
            self.memory.borrow_mut().names.clear();
            match (table.find(*scope, *name), meaning.take()) {
                (None, Some(new)) => table.add(*scope, *name, new),
                (Some(link), Some(mut new)) => {
                    table.touch(*name);
                    let own = &mut table.bindings[link as usize - 1].meaning;
                    // A deferred item may have added overloads in the meantime.
                    if step == Step::Resume {
                        new.inherit(Some(&new.clone()), own);
                    }
                    *meaning = Some(std::mem::replace(own, new));
                }
                (link, None) => *meaning = link.and_then(|_| table.pop()),
            }
        });
    }

    /// What `read` makes of the nearest meaning of `name`, or the default if it has none.
    #[inline]
    pub(crate) fn get<R: Default>(
        &self,
        scopes: &Scopes,
        name: Name,
        read: impl Fn(&M) -> R + Copy,
    ) -> R {
        {
            // To borrow for writing takes fewer instructions than to count readers.
            let table = self.table.borrow_mut();
            let Some(newest) = table.newest(name) else { return R::default() };
            let scope = scopes.current.get();
            // The outermost scope has no bases.
            if newest.scope == scope && (M::IS_FINAL || scope == Scope::default()) {
                return read(&newest.meaning);
            }
        }
        self.get_further_out(scopes, name, read)
    }

    #[inline(never)]
    fn get_further_out<R: Default>(
        &self,
        scopes: &Scopes,
        name: Name,
        read: impl Fn(&M) -> R + Copy,
    ) -> R {
        let (table, graph) = (self.table.borrow_mut(), scopes.graph.borrow_mut());
        let Some(newest) = table.newest(name) else { return R::default() };
        let mut scope = scopes.current.get();
        loop {
            if let Some(found) = self.in_scope(&table, &graph, scopes, (scope, newest), read) {
                return found;
            }
            let Some(outer) = graph.outer(scope) else { return R::default() };
            scope = outer;
        }
    }

    /// The same, among the own and inherited names of `owner`.
    #[inline]
    pub(crate) fn get_of<R>(
        &self,
        scopes: &Scopes,
        name: Name,
        owner: Owner,
        read: impl Fn(&M) -> R,
    ) -> Option<R> {
        let (table, graph) = (self.table.borrow_mut(), scopes.graph.borrow_mut());
        let scope = scopes.of(&graph, owner)?;
        self.in_scope(&table, &graph, scopes, (scope, table.newest(name)?), read)
    }

    /// Most names have one binding, or are wanted where the `newest` is.
    #[inline(always)]
    fn in_scope<R>(
        &self,
        table: &Table<M>,
        graph: &Graph,
        scopes: &Scopes,
        (scope, newest): (Scope, &Binding<M>),
        read: impl Fn(&M) -> R,
    ) -> Option<R> {
        if newest.scope == scope && (M::IS_FINAL || !graph.has_bases(scope)) {
            Some(read(&newest.meaning))
        } else if graph.has_bases(scope) {
            let is_near =
                (newest.count == 1).then(|| graph.descends(scope, newest.scope, &mut { NEAR }));
            match is_near.flatten() {
                Some(is_inherited) => is_inherited.then(|| read(&newest.meaning)),
                None => self.inherited(table, graph, scopes, (scope, newest.name), read),
            }
        } else if newest.count > 1 {
            table
                .older(scope, newest.name)
                .and_then(|link| table.link(link))
                .map(|own| read(&own.meaning))
        } else {
            None
        }
    }

    #[inline(never)]
    fn inherited<R>(
        &self,
        table: &Table<M>,
        graph: &Graph,
        scopes: &Scopes,
        (scope, name): (Scope, Name),
        read: impl Fn(&M) -> R,
    ) -> Option<R> {
        let uses = table.uses(name);
        let (memory, lineage) = (&mut *self.memory.borrow_mut(), &mut *scopes.lineage.borrow_mut());
        if std::mem::replace(&mut memory.epoch, lineage.epoch) != lineage.epoch {
            memory.answers = FxHashMap::default();
        }
        match memory.recall(scope, name, uses) {
            Some(answer) => answer.as_ref().map(read),
            None => Search {
                table,
                graph,
                lineage,
                memory,
                name,
                uses,
                met_cycle: false,
                reused_partial: false,
            }
            .run(scope)
            .as_ref()
            .map(read),
        }
    }
}

impl<M> Bindings<M> {
    /// The names declared in the current scope itself, in order.
    pub(crate) fn declared(&self, scopes: &Scopes) -> Set<Name> {
        let mut names = Set::new();
        if !scopes.in_block() {
            self.table.borrow().add_names(scopes.current.get(), &mut names);
        }
        names
    }

    /// `names`, and those visible in the graph, nearest scope first.
    pub(crate) fn names(&self, scopes: &Scopes, mut names: Set<Name>) -> Set<Name> {
        let graph = scopes.graph.borrow();
        for scope in std::iter::successors(Some(scopes.current.get()), |&scope| graph.outer(scope))
        {
            graph
                .ancestry(scope)
                .iter()
                .for_each(|&each| self.table.borrow().add_names(each, &mut names));
        }
        names
    }

    /// The own and inherited names of `owner`.
    pub(crate) fn names_of(&self, scopes: &Scopes, owner: Owner) -> Set<Name> {
        let (graph, table, mut memory) =
            (scopes.graph.borrow(), self.table.borrow(), self.memory.borrow_mut());
        let Some(start) = scopes.of(&graph, owner) else { return Set::new() };
        let version = (table.bindings.len(), graph.base_count());
        let (mut names, mut seen, mut pending, mut is_on_cycle) =
            (Set::new(), Set::new(), vec![start], false);
        while let Some(scope) = pending.pop() {
            match memory.names.get(&scope).filter(|known| known.0 == version) {
                _ if !seen.insert(scope) => is_on_cycle |= scope == start,
                Some((_, known)) => known.iter().for_each(|&name| _ = names.insert(name)),
                None => {
                    table.add_names(scope, &mut names);
                    pending.extend(graph.bases(scope).iter().rev());
                }
            }
        }
        if !is_on_cycle && names.len() <= FEW_NAMES {
            memory.names.insert(start, (version, names.clone()));
        }
        names
    }

    /// Adds each binding to a digest, by what `feed` takes of its meaning.
    pub(crate) fn digest(&self, digest: &mut Digest, feed: impl Fn(&M, &mut Fingerprint)) {
        digest.begin();
        for Binding { name, scope, meaning, .. } in &self.table.borrow().bindings {
            digest.add(*scope, *name, |print| feed(meaning, print));
        }
    }

    pub(crate) fn clear(&self) {
        let empty = Self::default();
        self.table.swap(&empty.table);
        self.memory.swap(&empty.memory);
        self.trail.clear();
    }
}

impl<M: Clone> Fork for Bindings<M> {
    fn fork(&self) -> Self {
        Bindings {
            table: self.table.clone(),
            shared: self.table.borrow().bindings.len(),
            ..Self::default()
        }
    }

    fn join(&self, fork: Self, moved: Option<Moved>) {
        let Some(moved) = moved else { return };
        for Binding { name, scope, meaning, .. } in &fork.table.borrow().bindings[fork.shared..] {
            Arc::make_mut(&mut self.table.borrow_mut()).add(
                moved.to(*scope),
                *name,
                meaning.clone(),
            );
        }
    }
}
