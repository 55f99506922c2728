//! What a spec's `test`s run on: trees that grow while the checker reads them, and the runner.

use std::cell::RefCell;
use std::io::Write;
use std::process::ExitCode;

use crate::fault::Stop;
use crate::handle::NodeLists;
use crate::{Diagnostic, NodeId, NodeList, Text};

/// The trees of one test. `V` is a node with its fields.
#[derive(Clone)]
pub struct Forest<V> {
    /// Each node, and whether it has a parent.
    nodes: RefCell<Vec<(V, bool)>>,
    lists: RefCell<NodeLists>,
}

impl<V> Default for Forest<V> {
    fn default() -> Self {
        Forest { nodes: RefCell::default(), lists: RefCell::default() }
    }
}

impl<V: Clone> Forest<V> {
    /// Adds a node.
    pub fn add(&self, node: V) -> NodeId {
        let mut nodes = self.nodes.borrow_mut();
        nodes.push((node, false));
        NodeId::new(nodes.len() - 1)
    }

    /// A node's fields.
    pub fn get(&self, node: NodeId) -> V {
        self.nodes.borrow()[node.index()].0.clone()
    }

    /// Gives `node` a parent, and tells whether it is the first: a second parent needs a copy.
    pub fn adopt(&self, node: NodeId) -> bool {
        !std::mem::replace(&mut self.nodes.borrow_mut()[node.index()].1, true)
    }

    /// Adds a list.
    pub fn list(&self, nodes: Vec<NodeId>) -> NodeList {
        self.lists.borrow_mut().add(nodes)
    }

    /// An element of a list.
    pub fn item(&self, list: NodeList, index: usize) -> Option<NodeId> {
        self.lists.borrow().get(list).get(index).copied()
    }
}

/// One test of a spec.
pub struct Test {
    /// Its name.
    pub name: &'static str,
    /// Its file and line.
    pub place: &'static str,
    /// Runs it, and says what went wrong.
    pub run: fn() -> Option<String>,
}

/// Why a test failed, if it did, with the messages of the last tree that it checked.
pub fn explain_failure(
    outcome: Result<Option<Text>, Stop>,
    diagnostics: &[Diagnostic],
) -> Option<String> {
    let why = outcome.unwrap_or(Some(Text::literal("the test stopped before it had an answer")))?;
    let messages =
        diagnostics.iter().map(|each| format!("\nreported: {}: {}", each.code, each.message));
    Some([why.to_string()].into_iter().chain(messages).collect())
}

/// Runs the tests and prints their outcomes.
pub fn run_tests(tests: &[Test]) -> ExitCode {
    let mut out = std::io::stdout();
    let mut failed = 0;
    for test in tests {
        let outcome = match (test.run)() {
            None => format!("ok    {}", test.name),
            Some(why) => {
                failed += 1;
                format!(
                    "FAIL  {}\n      at {}\n      {}",
                    test.name,
                    test.place,
                    why.replace('\n', "\n      ")
                )
            }
        };
        // A closed pipe loses the output; the exit code still tells the result.
        let _ = writeln!(out, "{outcome}");
    }
    let _ = writeln!(out, "\n{} passed, {failed} failed", tests.len() - failed);
    if failed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
