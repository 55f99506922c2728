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
    /// For each field that a tree file writes as a string, where.
    pub name_spans: Vec<Option<Span>>,
}

impl Machine<'_> {
    pub fn node(&self, node: NodeId) -> Rc<Node> {
        self.nodes.borrow()[node.index()].0.clone()
    }

    pub fn add_node(&self, mut node: Node) -> NodeId {
        node.fields = node.fields.iter().map(|field| self.adopt(field)).collect();
        let mut nodes = self.nodes.borrow_mut();
        nodes.push((node.into(), false));
        NodeId::new(nodes.len() - 1)
    }

    /// A node has one parent, so one that is used again is copied.
    fn adopt(&self, field: &Value) -> Value {
        match field {
            Value::List(items) => Value::list(items.iter().map(|item| self.adopt(item))),
            Value::Node(child)
                if std::mem::replace(&mut self.nodes.borrow_mut()[child.index()].1, true) =>
            {
                grow_stack(|| {
                    self.adopt(&Value::Node(self.add_node(Node::clone(&self.node(*child)))))
                })
            }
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
