//! The nodes that tests and tree files build.

use std::rc::Rc;

use jiapi_runtime::support::grow_stack;
use jiapi_runtime::{NodeId, Span};

use super::{Machine, Value};

#[derive(Clone)]
pub struct Node {
    pub kind: usize,
    pub fields: Vec<Value>,
    pub span: Span,
    /// For each field that a tree file writes as a string or a list of them, where each is.
    pub name_spans: Vec<Vec<Option<Span>>>,
}

impl Machine<'_> {
    pub fn node(&self, node: NodeId) -> Rc<Node> {
        self.nodes.borrow()[node.index()].0.clone()
    }

    pub fn add_node(&self, mut node: Node) -> NodeId {
        node.fields = node.fields.iter().map(|field| self.adopt(field)).collect();
        let mut nodes = self.nodes.borrow_mut();
        let id = NodeId::new(nodes.len());
        for field in &node.fields {
            for child in [field].into_iter().chain(field.items()) {
                if let Value::Node(child) = child {
                    nodes[child.index()].1 = Some(id);
                }
            }
        }
        nodes.push((node.into(), None));
        id
    }

    /// Whether `node` is `outer` or is somewhere below it.
    pub(super) fn is_within(&self, node: NodeId, outer: NodeId) -> bool {
        let nodes = self.nodes.borrow();
        std::iter::successors(Some(node), |each| nodes[each.index()].1).any(|each| each == outer)
    }

    /// Tells whether a node has no parent yet. Until that has a number, it is marked with its own.
    fn claim(&self, node: NodeId) -> bool {
        let parent = &mut self.nodes.borrow_mut()[node.index()].1;
        parent.is_none() && parent.replace(node).is_none()
    }

    /// A node has one parent, so one that is used again is copied.
    fn adopt(&self, field: &Value) -> Value {
        match field {
            Value::List(items) => Value::list(items.iter().map(|item| self.adopt(item))),
            Value::Node(child) if !self.claim(*child) => grow_stack(|| {
                self.adopt(&Value::Node(self.add_node(Node::clone(&self.node(*child)))))
            }),
            _ => field.clone(),
        }
    }

    pub fn pre_order(&self, root: NodeId) -> Vec<NodeId> {
        let (mut order, mut pending) = (Vec::new(), vec![Value::Node(root)]);
        while let Some(value) = pending.pop() {
            if let Value::Node(node) = value {
                order.push(node);
                pending.extend(self.node(node).fields.iter().rev().cloned());
            }
            pending.extend(value.items().iter().rev().cloned());
        }
        order
    }
}
