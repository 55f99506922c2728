//! Nodes are numbered in the order in which they are met, whatever they hash as.

use std::collections::HashMap;
use std::hash::{Hash, Hasher};

use fastrand::Rng;

use crate::adapter::Numbering;
use crate::seeds::{Verdict, agree, for_each_seed};

/// A node whose hash leaves out its second half.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Node(u64, bool);

impl Hash for Node {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0);
    }
}

/// They are indices, addresses, or so scattered that the pages run out.
fn generate(rng: &mut Rng) -> Vec<Node> {
    let (first, step) = [(0, 1), (1 << 40, 8), (0, 0x1234_5678_9abc)][rng.usize(..3)];
    (0..12_000).map(|_| Node(first + step * rng.u64(..10_000), rng.u8(..8) == 0)).collect()
}

fn judge(nodes: &[Node]) -> Verdict {
    let (numbering, mut model) = (Numbering::default(), HashMap::new());
    for &node in nodes {
        let next = model.len();
        let (id, expected) = (numbering.id(node), *model.entry(node).or_insert(next));
        agree(
            node,
            (id.index(), numbering.node(id), numbering.count()),
            (expected, node, model.len()),
        )?;
    }
    Ok(())
}

#[test]
fn a_node_keeps_the_number_that_it_first_got() {
    for_each_seed(12, generate, judge);
}
