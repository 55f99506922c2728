//! A message as an action makes it: about nodes, whose spans are looked up only when it is read.

use crate::control::instances::Instance;
use crate::values::Value;
use crate::{Diagnostic, List, Name, NodeId, Severity, Span, Text};

/// A node, or one of its names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    /// The node.
    pub node: NodeId,
    /// The name, with its own span where the tree knows it.
    pub name: Option<(Name, Option<Span>)>,
}

impl Value for Place {}

impl Place {
    /// A name of no node, as a string in a spec gives one.
    pub fn nowhere(name: Name) -> Self {
        Place { node: NodeId::NOWHERE, name: Some((name, None)) }
    }

    fn is_somewhere(&self) -> bool {
        self.node != NodeId::NOWHERE
    }
}

impl From<NodeId> for Place {
    fn from(node: NodeId) -> Self {
        Place { node, name: None }
    }
}

/// An error or warning. Its optional parts take `None` to mean that they are left out.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Report {
    pub(crate) severity: Severity,
    pub(crate) code: Text,
    pub(crate) message: Text,
    pub(crate) place: Option<Place>,
    pub(crate) instance: Instance,
    labels: Vec<(Place, Text)>,
    notes: Vec<Text>,
    help: Vec<Text>,
    fixes: Vec<(Place, Text)>,
}

impl Report {
    /// The code of a message that names none.
    pub const DEFAULT_CODE: &str = "TypeError";
    /// The code of a fault of the spec.
    pub const FAULT_CODE: &str = "SpecFault";
    /// The code of a failed `unify` that has no message of its own.
    pub const MISMATCH_CODE: &str = "Mismatch";
    pub(crate) const TOO_DEEP_CODE: &str = "TooDeep";

    /// An error at the running action's node.
    pub fn error(code: impl Into<Text>, message: impl Into<Text>) -> Self {
        Report {
            severity: Severity::Error,
            code: code.into(),
            message: message.into(),
            place: None,
            instance: Instance::default(),
            labels: Vec::new(),
            notes: Vec::new(),
            help: Vec::new(),
            fixes: Vec::new(),
        }
    }

    /// A warning at the running action's node.
    pub fn warning(code: impl Into<Text>, message: impl Into<Text>) -> Self {
        Report { severity: Severity::Warning, ..Self::error(code, message) }
    }

    /// Moves the message to `place`.
    pub fn at(self, place: Option<Place>) -> Self {
        Report { place: place.filter(Place::is_somewhere), ..self }
    }

    /// Adds a remark on a further place.
    pub fn label(mut self, place: Option<Place>, message: Text) -> Self {
        self.labels.extend(place.filter(Place::is_somewhere).map(|place| (place, message)));
        self
    }

    /// Adds a remark on each of some places.
    pub fn labels(self, labels: List<(Place, Text)>) -> Self {
        labels.iter().fold(self, |all, (place, text)| all.label(Some(*place), text.clone()))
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

    /// Adds an edit that mends the mistake.
    pub fn fix(mut self, place: Option<Place>, text: Option<Text>) -> Self {
        self.fixes.extend(place.zip(text));
        self
    }

    /// Gives it a code that the spec has computed.
    pub fn code(self, code: Text) -> Self {
        Report { code, ..self }
    }

    pub(crate) fn with_parts_of(mut self, other: &Report) -> Self {
        self.place = other.place.or(self.place);
        self.labels.extend_from_slice(&other.labels);
        self.notes.extend_from_slice(&other.notes);
        self.help.extend_from_slice(&other.help);
        self.fixes.extend_from_slice(&other.fixes);
        self
    }

    pub(crate) fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    pub(crate) fn is_fault(&self) -> bool {
        matches!(&*self.code, Self::FAULT_CODE | Self::TOO_DEEP_CODE)
    }

    /// What two messages share if a reader would call them the same.
    pub(crate) fn gist(&self) -> (&str, &str, Option<Place>) {
        (&self.code, &self.message, self.place)
    }

    /// Its help, or else what its fixes suggest.
    pub(crate) fn advice(&self) -> Vec<String> {
        let suggest = |(place, text): &(Place, Text)| match place.name {
            _ if text.is_empty() => "delete it".into(),
            Some(_) => format!("did you mean `{text}`?"),
            None => format!("write `{text}`"),
        };
        match self.help.is_empty() {
            true => self.fixes.iter().map(suggest).collect(),
            false => self.help.iter().map(Text::to_string).collect(),
        }
    }

    pub(crate) fn locate(
        &self,
        span_of: impl Fn(NodeId) -> Span,
        unmarked: impl Fn(Span) -> Option<Span>,
    ) -> Diagnostic {
        let own_span = |place: Place| place.name?.1.and_then(&unmarked);
        let span = |place: Place| own_span(place).unwrap_or_else(|| span_of(place.node));
        let at = self.place.map(span).unwrap_or_default();
        let mut diagnostic = Diagnostic::error(self.code.to_string(), at, &*self.message);
        diagnostic.severity = self.severity;
        diagnostic.notes.extend(self.notes.iter().map(Text::to_string));
        diagnostic.help = self.advice();
        // An edit of a name that has no span of its own would replace its whole node.
        if self.fixes.iter().all(|&(place, _)| place.name.is_none() || own_span(place).is_some()) {
            let add =
                |all: Diagnostic, (place, text): &(_, Text)| all.with_fix(span(*place), &**text);
            diagnostic = self.fixes.iter().fold(diagnostic, add);
        }
        self.labels
            .iter()
            .fold(diagnostic, |all, (place, text)| all.with_label(span(*place), &**text))
    }
}

/// Runs what makes a message, in a function of its own, so that the rules around it lie close together.
#[cold]
#[inline(never)]
pub fn rarely<R>(work: impl FnOnce() -> R) -> R {
    work()
}
