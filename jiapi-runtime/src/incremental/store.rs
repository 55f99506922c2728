//! The parts of a live tree that are the same for every spec.
//!
//! No result of a check may hold a span, since text moves with each edit. So a name has a slot, where its
//! span is, and a place has a mark that stands for that slot.

use super::journal::Journal;
use crate::interning::names::{Literals, Spellings};
use crate::nodes::arena::{NodeLists, Spans, append_after, entry};
use crate::{Appended, Ident, Name, NodeId, NodeList, Span};

/// The span of a name that has none of its own.
const NO_SPAN: Span = Span { file: u32::MAX, start: u32::MAX, end: 0 };

/// A name or string in a live tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LiveName {
    pub(super) name: Name,
    pub(super) slot: u32,
}

impl LiveName {
    /// What stands for its span in a place.
    #[doc(hidden)]
    #[inline]
    #[must_use]
    pub fn mark(self) -> Span {
        Span { file: u32::MAX, start: self.slot, end: self.slot }
    }
}

/// The spans, lists and names of a live tree, and what is known of its last check.
pub struct Store {
    pub(super) spans: Vec<Span>,
    name_spans: Vec<Span>,
    lists: NodeLists,
    pub(super) names: Spellings,
    pub(super) journal: Journal,
}

/// To grow fourfold saves a first check most of its copying. Room that is not used costs no page of memory.
fn make_room(spans: &mut Vec<Span>, more: usize) {
    if spans.capacity() - spans.len() < more {
        spans.reserve(3 * spans.len() + more);
    }
}

/// A copy knows of no check.
impl Clone for Store {
    fn clone(&self) -> Self {
        let Store { spans, name_spans, lists, names, .. } = self;
        let (spans, name_spans, lists, names) =
            (spans.clone(), name_spans.clone(), lists.clone(), names.clone());
        Store { spans, name_spans, lists, names, journal: Journal::default() }
    }
}

impl Store {
    /// That of an empty tree, for a spec with these names.
    #[must_use]
    pub fn new(literals: &'static Literals) -> Self {
        let (spans, name_spans, lists, journal) = Default::default();
        Store { spans, name_spans, lists, names: Spellings::with(literals), journal }
    }

    /// Gives the next node its span.
    #[inline]
    pub fn add(&mut self, span: Span) -> NodeId {
        self.spans.push(span);
        NodeId::new(self.spans.len() - 1)
    }

    /// Stores a list.
    #[inline]
    pub fn list(&mut self, nodes: impl IntoIterator<Item = NodeId>) -> NodeList {
        self.lists.add(nodes)
    }

    /// Stores a name.
    #[inline]
    pub fn name(&mut self, span: Option<Span>, text: &str) -> LiveName {
        LiveName { name: self.names.intern(text), slot: self.slot(span) }
    }

    #[inline]
    fn slot(&mut self, span: Option<Span>) -> u32 {
        self.name_spans.push(span.unwrap_or(NO_SPAN));
        self.name_spans.len() as u32 - 1
    }

    #[inline]
    pub(super) fn move_name(&mut self, slot: u32, span: Option<Span>) {
        self.name_spans[slot as usize] = span.unwrap_or(NO_SPAN);
    }

    /// Appends these parts of a ready tree, if it is of one file.
    pub fn append(
        &mut self,
        spans: &Spans,
        lists: &NodeLists,
        names: &Spellings,
    ) -> Option<Appended> {
        let nodes_before = self.spans.len();
        let spans = spans.of_one_file()?;
        make_room(&mut self.spans, spans.size_hint().0);
        make_room(&mut self.name_spans, spans.size_hint().0);
        self.spans.extend(spans);
        Some(append_after(nodes_before, (&mut self.lists, &mut self.names), (lists, names)))
    }

    /// The copy of a name of that tree.
    #[inline]
    pub fn appended_name(&mut self, appended: &Appended, name: Ident) -> LiveName {
        LiveName { name: appended.name(name).name, slot: self.slot(Some(name.span)) }
    }

    /// A stored list.
    #[inline]
    #[must_use]
    pub fn items(&self, list: NodeList) -> &[NodeId] {
        self.lists.get(list)
    }

    /// The elements of all lists.
    #[inline]
    #[must_use]
    pub fn lists(&self) -> &NodeLists {
        &self.lists
    }

    /// A node's span.
    #[inline]
    #[must_use]
    pub fn span(&self, node: NodeId) -> Span {
        *entry(&self.spans, node.index())
    }

    /// The span that a name's mark stands for.
    #[inline]
    #[must_use]
    pub fn unmarked(&self, mark: Span) -> Option<Span> {
        Some(*entry(&self.name_spans, mark.start as usize)).filter(|&span| span != NO_SPAN)
    }

    /// How a name is spelled.
    #[inline]
    #[must_use]
    pub fn text(&self, name: LiveName) -> &str {
        self.names.text(name.name)
    }

    /// The handle of a name, for a rule that reads it.
    #[inline(always)]
    #[must_use]
    pub fn read(&self, name: LiveName) -> Name {
        if let Some(recorder) = &self.journal.recorder {
            recorder.mention(name.name, name.mark());
        }
        name.name
    }

    /// The names that a checker starts with.
    #[inline]
    #[must_use]
    pub fn spellings(&self) -> &Spellings {
        &self.names
    }

    /// What is known of the last check.
    #[inline(always)]
    #[must_use]
    pub fn journal(&self) -> &Journal {
        &self.journal
    }
}
