//! Where the nodes and names of one file are.

use crate::{NodeId, Span};

pub(super) struct OutlineNode {
    pub(super) node: NodeId,
    pub(super) kind: String,
    pub(super) span: Span,
    children: Vec<NodeId>,
}

pub(super) struct OutlineName {
    pub(super) text: String,
    pub(super) span: Span,
    pub(super) mark: Span,
    /// The position of its node.
    pub(super) owner: usize,
}

/// The nodes of a file, parents first, and their names.
#[derive(Default)]
pub struct Outline {
    pub(super) nodes: Vec<OutlineNode>,
    pub(super) names: Vec<OutlineName>,
}

/// Orders what holds an offset, or ends there, from the nearest on. The later of two alike is nearer.
fn nearness(span: Span, offset: u32, position: usize) -> Option<impl Ord> {
    (span.start..=span.end).contains(&offset).then_some((
        span.end == offset,
        span.end.saturating_sub(span.start),
        std::cmp::Reverse(position),
    ))
}

impl Outline {
    /// Adds a node.
    pub fn node(&mut self, node: NodeId, kind: &str, span: Span, children: Vec<NodeId>) {
        self.nodes.push(OutlineNode { node, kind: kind.into(), span, children });
    }

    /// Adds a name of that node.
    pub fn name(&mut self, text: &str, span: Span, mark: Span) {
        self.names.push(OutlineName { text: text.into(), span, mark, owner: self.nodes.len() - 1 });
    }

    pub(super) fn name_at(&self, offset: u32) -> Option<&OutlineName> {
        let all = self.names.iter().enumerate();
        let near = all.filter_map(|(at, name)| Some((nearness(name.span, offset, at)?, name)));
        near.min_by(|a, b| a.0.cmp(&b.0)).map(|(_, name)| name)
    }

    pub(super) fn name_marked(&self, mark: Span) -> Option<&OutlineName> {
        self.names.iter().find(|name| name.mark == mark)
    }

    /// The nodes around an offset, innermost first.
    pub(super) fn nodes_at(&self, offset: u32) -> Vec<&OutlineNode> {
        let all = self.nodes.iter().enumerate();
        let mut near: Vec<_> =
            all.filter_map(|(at, node)| Some((nearness(node.span, offset, at)?, node))).collect();
        near.sort_by(|a, b| a.0.cmp(&b.0));
        near.into_iter().map(|(_, node)| node).collect()
    }

    /// The nodes at whose start, or else end, a check has the names that are visible at an offset. The
    /// surest comes first.
    pub(super) fn landmarks(&self, offset: u32) -> Vec<(NodeId, bool)> {
        let spans: rustc_hash::FxHashMap<_, _> =
            self.nodes.iter().map(|it| (it.node, it.span)).collect();
        let beside = |nodes: &mut dyn Iterator<Item = NodeId>| {
            let nodes: Vec<_> = nodes.map(|node| (spans[&node], node)).collect();
            let next = nodes.iter().filter(|it| it.0.start >= offset).min();
            let last = nodes.iter().filter(|it| it.0.end <= offset).max_by_key(|it| it.0.end);
            [next.map(|it| (it.1, true)), last.map(|it| (it.1, false))]
        };
        let mut all = Vec::new();
        for outer in self.nodes_at(offset).into_iter().filter(|outer| outer.span.end > offset) {
            all.extend(beside(&mut outer.children.iter().copied()).into_iter().flatten());
            all.push((outer.node, true));
        }
        // Outside all nodes, the top ones are next to it.
        let inner: rustc_hash::FxHashSet<_> =
            self.nodes.iter().flat_map(|it| &it.children).collect();
        let tops = || self.nodes.iter().filter(|it| !inner.contains(&it.node));
        let under_tops =
            tops().filter(|_| tops().count() == 1).flat_map(|it| it.children.iter().copied());
        all.extend(beside(&mut under_tops.into_iter()).into_iter().flatten());
        all.extend(beside(&mut tops().map(|it| it.node)).into_iter().flatten());
        all
    }
}
