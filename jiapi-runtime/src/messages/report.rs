//! A message as an action makes it: about nodes, whose spans are looked up only when it is read.

use crate::{Diagnostic, NodeId, Severity, Span, Text};

/// A node, or one of its names.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    /// The node.
    pub node: NodeId,
    /// The name's own span, where the tree knows it.
    pub name: Option<Span>,
}

impl From<NodeId> for Place {
    fn from(node: NodeId) -> Self {
        Place { node, name: None }
    }
}

/// An error or warning. Its optional parts take `None` to mean that they are left out.
#[derive(Clone, Debug)]
pub struct Report {
    pub(crate) severity: Severity,
    pub(crate) code: Text,
    message: Text,
    pub(crate) place: Option<Place>,
    labels: Vec<(Place, Text)>,
    notes: Vec<Text>,
    help: Vec<Text>,
}

impl Report {
    /// The code of a message that names none.
    pub const DEFAULT_CODE: &str = "TypeError";
    /// The code of a fault of the spec.
    pub const FAULT_CODE: &str = "SpecFault";

    /// An error at the running action's node.
    pub fn error(code: impl Into<Text>, message: impl Into<Text>) -> Self {
        Report {
            severity: Severity::Error,
            code: code.into(),
            message: message.into(),
            place: None,
            labels: Vec::new(),
            notes: Vec::new(),
            help: Vec::new(),
        }
    }

    /// A warning at the running action's node.
    pub fn warning(code: impl Into<Text>, message: impl Into<Text>) -> Self {
        Report { severity: Severity::Warning, ..Self::error(code, message) }
    }

    /// Moves the message to `place`.
    pub fn at(self, place: Option<Place>) -> Self {
        Report { place, ..self }
    }

    /// Adds a remark on a further place.
    pub fn label(mut self, place: Option<Place>, message: Text) -> Self {
        self.labels.extend(place.map(|place| (place, message)));
        self
    }

    /// Adds background.
    pub fn note(mut self, note: Option<Text>) -> Self {
        self.notes.extend(note);
        self
    }

    /// Adds advice.
    pub fn help(mut self, help: Option<Text>) -> Self {
        self.help.extend(help);
        self
    }

    pub(crate) fn locate(&self, span_of: impl Fn(NodeId) -> Span) -> Diagnostic {
        let span = |place: Place| place.name.unwrap_or_else(|| span_of(place.node));
        let at = self.place.map(span).unwrap_or_default();
        let mut diagnostic = Diagnostic::error(self.code.to_string(), at, &*self.message);
        diagnostic.severity = self.severity;
        diagnostic.notes.extend(self.notes.iter().map(Text::to_string));
        diagnostic.help.extend(self.help.iter().map(Text::to_string));
        self.labels
            .iter()
            .fold(diagnostic, |all, (place, text)| all.with_label(span(*place), &**text))
    }
}
