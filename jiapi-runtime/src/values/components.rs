//! `components`, after Tarjan, "Depth-First Search and Linear Graph Algorithms".

use std::hash::Hash;

use crate::{List, Set};

/// The strongly connected components of a graph, each after those that it depends on. A vertex comes
/// with what it depends on, of which all that is no vertex is ignored.
pub fn components<V: Clone + Eq + Hash>(graph: &[(V, List<V>)]) -> List<List<V>> {
    const PLACED: usize = usize::MAX;
    let vertices: Set<V> = graph.iter().map(|(vertex, _)| vertex.clone()).collect();
    let mut edges = vec![Vec::new(); vertices.len()];
    for (vertex, targets) in graph.iter().rev() {
        let targets = targets.iter().rev().filter_map(|target| vertices.position(target));
        edges[vertices.position(vertex).unwrap_or_default()].extend(targets);
    }
    // For each vertex that has been met, the lowest position in `open` that it leads to.
    let (mut low, mut open, mut found) = (vec![None; vertices.len()], Vec::new(), List::new());
    let mut path = Vec::new();
    for root in 0..vertices.len() {
        let mut next = Some(root);
        loop {
            if let Some(new) = next.filter(|&vertex| low[vertex].is_none()) {
                low[new] = Some(open.len());
                path.push((new, open.len()));
                open.push(new);
            }
            let Some(&(vertex, position)) = path.last() else { break };
            low[vertex] = next.map_or(low[vertex], |next| low[vertex].min(low[next]));
            next = edges[vertex].pop().or_else(|| {
                path.pop();
                if low[vertex] == Some(position) {
                    let mut members = open.split_off(position);
                    members.sort_unstable();
                    members.iter().for_each(|&member| low[member] = Some(PLACED));
                    found.push(members.iter().map(|&member| vertices[member].clone()).collect());
                }
                Some(vertex)
            });
        }
    }
    found
}
