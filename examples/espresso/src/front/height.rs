//! Refuses a tree that is too high for a checker whose memory grows with the square of the height.

use jiapi_runtime::{Diagnostic, NodeId};

use crate::classes::{Kind, Syntax, Tree, children};

/// An error at the first node that is over `most` levels high. Arithmetic on literals does not count,
/// since it needs nothing of its context.
pub fn excess(tree: &Tree, most: u32) -> Option<Diagnostic> {
    use Kind::{Binary, Fraction, Text, Truth, Unary, Whole};
    // The parser adds a node after its children.
    let mut heights: Vec<u32> = Vec::with_capacity(tree.node_count());
    for node in (0..tree.node_count()).map(NodeId::new) {
        let below = children(tree, node).iter().map(|child| heights[child.index()]).max();
        let height = match (tree.kind(node), below.unwrap_or(0)) {
            (Binary | Fraction | Text | Truth | Unary | Whole, 0) => 0,
            (_, below) => below + 1,
        };
        if height > most {
            let message = format!("this is over {most} levels deep, too deep to check bottom-up");
            let error = Diagnostic::error("TooDeep", tree.span(node), message);
            return Some(error.with_help("split it up, or leave out `--bottom-up` and `--open`"));
        }
        heights.push(height);
    }
    None
}
