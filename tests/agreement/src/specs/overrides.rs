//! A second file, which extends the first and overrides some of its rules.
//!
//! An override is written right after its rule, so it can call only what that can.

use jiapi_spec::ir::*;

use super::locals::Binding;
use super::topics::Topic;
use super::{Writer, braces};

/// The sections of the second file.
#[derive(Default)]
pub struct Overrides {
    pub state: Vec<String>,
    pub clauses: Vec<String>,
    pub actions: Vec<String>,
}

impl Overrides {
    pub fn extending(&self, base: &str) -> String {
        let sections = [&self.state, &self.clauses, &self.actions].map(|rules| rules.join("\n"));
        format!("extends \"{base}\"\n%%\n{}", sections.join("\n%%\n"))
    }
}

impl Writer<'_> {
    /// Whether the rule at hand gets an override.
    pub(super) fn is_overridden(&mut self) -> bool {
        self.topics.has(Topic::Reuse) && self.one_in(2)
    }

    /// Declares some things again as they were, which must change nothing.
    pub(super) fn override_declarations(&mut self, declarations: &str) {
        let keywords = ["constr ", "record ", "node ", "namespace ", "attribute ", "pool "];
        for line in declarations.lines() {
            if keywords.iter().any(|keyword| line.starts_with(keyword)) && self.is_overridden() {
                self.overrides.state.push(format!("override {line}"));
            }
        }
    }

    /// A body for a definition whose parameters are all the locals. Most call the one they replace.
    pub(super) fn overriding_body(&mut self, result: &Ty) -> String {
        let params: Vec<_> = self.locals.iter().map(|known| known.text.clone()).collect();
        let call = format!("super({})", params.join(", "));
        (self.depth, self.exit) = (1, Some(result.clone()));
        match result {
            Ty::Unit => braces(&[call, self.observation()]),
            _ if self.one_in(4) => self.value(result),
            _ => {
                let inherited = self.bind_fresh(result, Binding::Inferred);
                braces(&[format!("let {inherited} <- {call}"), self.value(result)])
            }
        }
    }

    /// An action in place of that for the nodes `head`, which are of `subject`.
    pub(super) fn overriding_action(&mut self, head: &str, subject: &Ty) -> String {
        let node = self.start_action(subject, 1);
        let mut body = self.statements(0..2);
        if subject.is_within(&self.typed_nodes()) {
            let inherited = self.bind_fresh(&Ty::TYPE, Binding::Inferred);
            body.push(format!("let {inherited} <- super({node})"));
            body.push(format!("return {}", self.value(&Ty::TYPE)));
        } else {
            body.extend([format!("super({node})"), self.observation()]);
        }
        format!("override action {head} for {node} {}", braces(&body))
    }
}
