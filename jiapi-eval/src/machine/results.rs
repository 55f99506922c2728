//! A whole check, and what a tool can read of it afterwards.

use jiapi_runtime::support::{Infer as _, Outcome, Stop};
use jiapi_runtime::{Diagnostic, NodeId, Span, Text, Type};

use super::Machine;

impl Machine<'_> {
    /// Checks a tree from the outermost scope.
    pub fn check(&self, root: NodeId) {
        if let Ok(env) = self.outermost() {
            self.visit(&env, root, Span::default());
            self.finish();
        }
    }

    pub fn type_of(&self, node: NodeId) -> Option<Type> {
        self.state.types.get_in(self.state.types.instance(), node)
    }

    /// Every type that has been built.
    pub fn types(&self) -> Vec<Type> {
        self.types.types()
    }

    /// Whether an error has been reported.
    pub fn failed(&self) -> bool {
        self.state.messages.failed()
    }

    /// The messages, in the order of their places.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.state.messages.diagnostics(|node| self.node(node).span)
    }

    /// The messages without their nodes' places, in the order in which they were made.
    pub fn messages(&self) -> Vec<Diagnostic> {
        self.state.messages.diagnostics(|_| Span::default())
    }

    /// What came of a test whose function gave `result`.
    pub fn outcome(&self, result: Result<Option<Text>, Stop>) -> Outcome {
        Outcome::of(result, &self.state, |ty| self.show(ty))
    }
}
