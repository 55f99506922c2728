//! What a spec's `test`s run on: trees that grow while the checker reads them, and the runner.

use std::cell::RefCell;
use std::io::Write;

use crate::check::CheckState;
use crate::messages::fault::Stop;
use crate::nodes::arena::NodeLists;
use crate::{NodeId, NodeList, Span, Text, Type};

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

/// What came of one test.
#[derive(Debug, PartialEq)]
pub struct Outcome {
    /// What went wrong, if anything.
    pub failure: Option<String>,
    /// The messages of the last tree that it checked, and the type of each node that has one.
    pub transcript: String,
}

impl Outcome {
    /// The outcome of a test's function, which left this `state`.
    pub fn of(
        result: Result<Option<Text>, Stop>,
        state: &CheckState,
        show: impl Fn(Type) -> String,
    ) -> Self {
        let diagnostics =
            state.messages.diagnostics(|node| Span::new(0, node.index()..node.index()));
        let why = result.unwrap_or(Some(Text::literal("the test stopped before it had an answer")));
        let messages =
            diagnostics.iter().map(|each| format!("\nreported: {}: {}", each.code, each.message));
        let types = (0..state.types.count())
            .filter_map(|node| Some((node, show(state.types.get(NodeId::new(node))?))));
        Outcome {
            failure: why.map(|why| [why.to_string()].into_iter().chain(messages).collect()),
            transcript: format!("{diagnostics:?} {:?}", types.collect::<Vec<_>>()),
        }
    }
}

/// One test of a spec.
pub struct Test<'a> {
    /// Its name.
    pub name: &'a str,
    /// Its file and line.
    pub place: String,
    /// Runs it.
    pub run: Box<dyn Fn() -> Outcome + 'a>,
}

/// Runs the tests, prints their outcomes, and tells whether all passed. With `transcripts`, it
/// prints those too, for two back ends to be compared.
pub fn run_tests(tests: &[Test], transcripts: bool, out: &mut dyn Write) -> bool {
    let mut failed = 0;
    for Test { name, place, run } in tests {
        let Outcome { failure, transcript } = run();
        failed += usize::from(failure.is_some());
        let mut text = match failure {
            None => format!("ok    {name}"),
            Some(why) => {
                format!("FAIL  {name}\n      at {place}\n      {}", why.replace('\n', "\n      "))
            }
        };
        if transcripts {
            text = format!("{text}\n{transcript}");
        }
        // A closed pipe loses the output; the exit code still tells the result.
        let _ = writeln!(out, "{text}");
    }
    let _ = writeln!(out, "\n{} passed, {failed} failed", tests.len() - failed);
    failed == 0
}
