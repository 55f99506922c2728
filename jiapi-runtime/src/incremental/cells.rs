//! The types and attributes of nodes: who holds them, and the log of those that several use.
//!
//! Results are not erased when their unit or the root is to run again. A node whose holder is gone is
//! wiped when it is next met.

use std::any::Any;
use std::sync::Arc;

use super::journal::{Book, Halt, Holder, Journal};
use super::reasons;
use super::rules::Watched;
use super::units::Stretch;
use crate::nodes::attribute::Attribute;
use crate::values::Value;
use crate::values::fingerprint::Fingerprint;
use crate::{NodeId, Type};

/// The root can read so many nodes of a stretch, before it is taken to read them all. A pass over whole
/// bodies would otherwise log each node.
const GLIMPSES: u32 = 32;

/// A node's type, or one of its attributes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Cell {
    pub(super) node: NodeId,
    /// The attribute, or [`TYPE`].
    pub(super) table: u32,
}

pub(super) const TYPE: u32 = u32::MAX;
/// In a record, all the cells of its node.
const ALL: u32 = TYPE - 1;

/// A value of a cell, whatever its annotation.
#[derive(Clone, Default)]
pub enum Kept {
    /// There is none.
    #[default]
    Nil,
    /// It is one small number.
    Word(u32),
    /// It is anything else.
    Other(Arc<dyn Any + Send + Sync>),
}

/// The values of an attribute, whatever its annotation.
pub trait Cells {
    /// The value on a node.
    fn keep(&self, node: NodeId) -> Kept;

    /// Sets it, in a tree of so many `nodes`.
    fn restore(&self, node: NodeId, kept: &Kept, nodes: usize);
}

impl<V: Value + Send + Sync + 'static> Cells for Attribute<V> {
    fn keep(&self, node: NodeId) -> Kept {
        self.get(node).map_or(Kept::Nil, |value| match <V as Value>::WORD {
            Some((to_word, _)) => Kept::Word(to_word(&value)),
            None => Kept::Other(Arc::new(value)),
        })
    }

    fn restore(&self, node: NodeId, kept: &Kept, nodes: usize) {
        let value = match kept {
            Kept::Nil if !self.has(node) => return,
            Kept::Nil => None,
            Kept::Word(word) => <V as Value>::WORD.map(|(_, from_word)| from_word(*word)),
            Kept::Other(value) => value.downcast_ref().cloned(),
        };
        self.set(node, value, nodes);
    }
}

/// A value of a cell, and its fingerprint. That of a cell without one is 0.
#[derive(Clone, Default)]
pub(super) struct Content {
    pub(super) kept: Kept,
    pub(super) print: u64,
}

/// What a stretch has done to a cell that others use.
pub(super) struct Write {
    pub(super) cell: Cell,
    pub(super) before: Content,
    pub(super) after: Content,
}

impl Cell {
    fn keep(self, checker: &dyn Watched) -> Kept {
        match self.table {
            TYPE => match checker.check_state().types.slot(self.node).get() {
                Type::UNVISITED => Kept::Nil,
                ty => Kept::Word(ty.0),
            },
            attribute => checker.attribute(attribute).keep(self.node),
        }
    }

    pub(super) fn print(self, checker: &dyn Watched) -> u64 {
        match self.table {
            TYPE => match checker.check_state().types.slot(self.node).get() {
                Type::UNVISITED => 0,
                ty if ty.has_variable() => checker.type_print(ty),
                ty => Fingerprint::of(&ty),
            },
            attribute => checker.attribute_print(attribute, self.node),
        }
    }

    pub(super) fn content(self, checker: &dyn Watched) -> Content {
        match self.keep(checker) {
            Kept::Nil => Content::default(),
            kept => Content { kept, print: self.print(checker) },
        }
    }

    pub(super) fn restore(self, checker: &dyn Watched, kept: &Kept) {
        let types = &checker.check_state().types;
        match (self.table, kept) {
            (TYPE, Kept::Word(word)) => types.slot(self.node).set(Type(*word)),
            (TYPE, _) => types.slot(self.node).set(Type::UNVISITED),
            (attribute, _) => checker.attribute(attribute).restore(self.node, kept, types.count()),
        }
    }

    /// All that a node can have.
    fn all(checker: &dyn Watched, node: NodeId) -> impl Iterator<Item = Cell> + use<> {
        [&TYPE]
            .into_iter()
            .chain(checker.attributes_of(node))
            .map(move |&table| Cell { node, table })
    }
}

/// The last use of a cell that several use.
#[derive(Clone, Copy)]
pub(super) struct Record {
    table: u32,
    /// The next record of its node. The first is never a next one, so 0 is none.
    next: u32,
    /// The last times at which it was used, and written.
    pub(super) read: u32,
    pub(super) written: u32,
    /// The last stretches that have logged that.
    reader: u32,
    writer: u32,
}

/// The records of one run. A node's first stands for the cells that have none yet.
#[derive(Default)]
pub(super) struct Shared {
    records: Vec<Record>,
    /// The number of the first. A lower one is of an earlier run, which takes no look at memory to tell.
    base: u32,
}

impl Shared {
    /// Some word of the records that a holder stands for.
    #[inline]
    pub(super) fn peek(&self, holder: Holder) -> u32 {
        let at = holder.word().wrapping_sub(Holder::Several(self.base).word());
        self.records.get(at as usize).map_or(0, |record| record.next)
    }

    #[inline]
    fn start(&mut self, read: u32, written: u32) -> u32 {
        self.records.push(Record { table: ALL, next: 0, read, written, reader: 0, writer: 0 });
        self.base + self.records.len() as u32 - 1
    }

    #[inline]
    fn record(&mut self, first: u32, table: u32) -> &mut Record {
        let (records, first) = (&mut self.records, (first - self.base) as usize);
        let mut at = records[first].next as usize;
        while at != 0 && records[at].table != table {
            at = records[at].next as usize;
        }
        if at == 0 {
            let all = records[first];
            at = records.len();
            records[first].next = at as u32;
            records.push(Record { table, ..all });
        }
        &mut records[at]
    }
}

/// How a cell is used.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Access {
    Read,
    Write,
    /// `T`, which writes if the node has not been visited.
    Visit,
}

/// Whose a node is in this run.
enum Tenure {
    Free,
    Root(u32),
    /// A stretch's, by its unit and its position there.
    Stretch(usize, usize),
    /// That of a unit which has not been replayed yet.
    Reserved(usize),
    Several(u32),
}

impl Journal {
    /// Drops the records of the last run.
    pub(super) fn forget_shared(&self, Shared { records, base }: &mut Shared) {
        *base += records.len() as u32;
        records.clear();
        if *base > Holder::LIMIT / 2 {
            let several = self
                .holders
                .iter()
                .filter(|word| matches!(Holder::of(word.get()), Holder::Several(_)));
            several.for_each(|word| word.set(Holder::Root(0).word()));
            *base = 0;
        }
    }

    /// Whose a node is. If it is nobody's any more, it is wiped.
    #[inline]
    fn tenure(&self, checker: &dyn Watched, book: &Book, node: NodeId) -> Tenure {
        match self.holder(node) {
            Holder::Nobody => return Tenure::Free,
            Holder::Root(time) if time >= book.run.start => return Tenure::Root(time),
            Holder::Several(first) if first >= book.shared.base => return Tenure::Several(first),
            Holder::Stretch(number) => match book.units.place(number) {
                Some((unit, at)) if book.units[unit].stretches[at].time >= book.run.start => {
                    return Tenure::Stretch(unit, at);
                }
                Some((unit, _)) => return Tenure::Reserved(unit),
                None => {}
            },
            _ => {}
        }
        self.wipe(checker, node);
        Tenure::Free
    }

    #[inline]
    fn wipe(&self, checker: &dyn Watched, node: NodeId) {
        Cell::all(checker, node).for_each(|cell| cell.restore(checker, &Kept::Nil));
        self.hand_to(node, Holder::Nobody);
    }

    /// The running party reads the fields of a node that is not its own.
    #[inline(never)]
    pub(super) fn read_fields(&self, checker: &dyn Watched, node: NodeId) {
        let (party, Some(holder)) = (self.running.get(), self.holders.get(node.index())) else {
            return;
        };
        if party >= Holder::LIMIT {
            self.read_outside(checker, node);
        } else if holder.get() == Holder::Nobody.word() {
            holder.set(party);
        } else if self.is_news(0, node.index() as u64) {
            self.log_fields(checker, node);
        }
    }

    #[inline(never)]
    fn read_outside(&self, checker: &dyn Watched, node: NodeId) {
        if self.party() != Holder::Reader {
            self.publish(node);
            self.trace(checker, node);
        }
    }

    #[inline(never)]
    fn log_fields(&self, checker: &dyn Watched, node: NodeId) {
        let book = &mut *self.book.borrow_mut();
        if let Tenure::Free = self.tenure(checker, book, node) {
            self.hand_to(node, self.party());
        } else if let Some(stretch) = book.stretch() {
            self.publish(node);
            stretch.nodes.push(node);
        }
    }

    /// The running party reads the type of a node, or the mark in its place.
    #[inline]
    pub(crate) fn read_type(&self, checker: &dyn Watched, node: NodeId) {
        if !self.is_own(node) {
            self.access(checker, Cell { node, table: TYPE }, Access::Read);
        }
    }

    /// The running party is about to use a cell of a node that is not its own.
    #[inline(never)]
    pub(super) fn access(&self, checker: &dyn Watched, cell: Cell, access: Access) {
        // An instance looks at a node's type to know where its other results are.
        if cell.table != TYPE && checker.check_state().types.instance().is_some() {
            self.read_type(checker, cell.node);
        }
        let (book, party) = (&mut *self.book.borrow_mut(), self.party());
        let is_unvisited = || checker.check_state().types.slot(cell.node).get() == Type::UNVISITED;
        let writes = || access == Access::Write || access == Access::Visit && is_unvisited();
        let first = match (self.tenure(checker, book, cell.node), party) {
            (_, Holder::Reader) => return,
            (Tenure::Several(first), _) => first,
            (Tenure::Free, _) | (Tenure::Root(_), Holder::Root(_)) => {
                return self.hand_to(cell.node, party);
            }
            (Tenure::Reserved(unit), _) => {
                self.evict(checker, book, unit, cell.node);
                return self.hand_to(cell.node, party);
            }
            // It could bind a variable in what it reads.
            (Tenure::Stretch(unit, at), Holder::Root(_))
                if book.units[unit].stretches[at].glimpses >= GLIMPSES
                    && !writes()
                    && checker.depth_of_generalization().is_none() =>
            {
                return book.units[unit].knot = Some(reasons::ROOT_READS);
            }
            (tenure, _) => self.share(checker, book, cell.node, tenure),
        };
        let (writes, now, me) = (writes(), book.now, self.running.get());
        let record = book.shared.record(first, cell.table);
        let is_first_read = std::mem::replace(&mut record.reader, me) != me;
        let is_first_write = writes && std::mem::replace(&mut record.writer, me) != me;
        if !is_first_read && !is_first_write {
            return;
        }
        if record.written > now {
            self.give_up(Halt::Entangled(reasons::LATER_WRITE));
        }
        record.read = record.read.max(now);
        if writes {
            record.written = now;
        }
        let Some(stretch) = book.stretch() else { return };
        if is_first_read {
            stretch.reads.push((cell, cell.print(checker)));
        }
        if is_first_write {
            let before = cell.content(checker);
            stretch.writes.push(Write { cell, before, after: Content::default() });
        }
        self.heed_open_types(book);
    }

    /// Takes a node from a unit that was waiting to be replayed, which then cannot be.
    #[cold]
    fn evict(&self, checker: &dyn Watched, book: &mut Book, unit: usize, node: NodeId) {
        if book.units[unit].stretches[0].time >= book.run.start {
            self.give_up(Halt::Misreplayed);
        }
        book.units.discard(unit, reasons::INTRUDED.into());
        self.wipe(checker, node);
    }

    /// Lets several use a node. If a stretch had it, its log gets all that it may have done there.
    #[inline]
    fn share(&self, checker: &dyn Watched, book: &mut Book, node: NodeId, tenure: Tenure) -> u32 {
        let first = match tenure {
            Tenure::Several(first) => return first,
            Tenure::Root(time) => {
                self.publish(node);
                book.shared.start(time, time)
            }
            Tenure::Stretch(unit, at) => self.take_from(checker, book, node, (unit, at)),
            Tenure::Reserved(unit) => {
                self.evict(checker, book, unit, node);
                book.shared.start(0, 0)
            }
            Tenure::Free => book.shared.start(0, 0),
        };
        self.hand_to(node, Holder::Several(first));
        first
    }

    #[inline(never)]
    fn take_from(
        &self,
        checker: &dyn Watched,
        Book { units, shared, .. }: &mut Book,
        node: NodeId,
        (unit, at): (usize, usize),
    ) -> u32 {
        let stretch = &mut units[unit].stretches[at];
        let first = shared.start(stretch.time, 0);
        self.publish(node);
        stretch.nodes.push(node);
        stretch.glimpses += u32::from(matches!(self.party(), Holder::Root(_)));
        for cell in Cell::all(checker, node) {
            stretch.reads.push((cell, 0));
            let after = cell.content(checker);
            if after.print != 0 {
                shared.record(first, cell.table).written = stretch.time;
                stretch.writes.push(Write { cell, before: Content::default(), after });
            }
        }
        if self.is_open.take() {
            units[unit].flaw.get_or_insert(reasons::OPEN_TYPE);
        }
        first
    }

    /// The record of a cell that a log has.
    #[inline]
    pub(super) fn record<'b>(
        &self,
        checker: &dyn Watched,
        book: &'b mut Book,
        cell: Cell,
    ) -> &'b mut Record {
        let tenure = self.tenure(checker, book, cell.node);
        let first = self.share(checker, book, cell.node, tenure);
        book.shared.record(first, cell.table)
    }

    /// Keeps the running unit from being reused, if it has just logged a type that is not known.
    #[inline]
    pub(super) fn heed_open_types(&self, book: &mut Book) {
        if self.is_open.take() {
            book.mar(reasons::OPEN_TYPE);
        }
    }
}

impl Stretch {
    /// Logs what its writes have come to.
    pub(super) fn settle_writes(&mut self, checker: &dyn Watched) {
        self.writes.iter_mut().for_each(|write| write.after = write.cell.content(checker));
    }
}
