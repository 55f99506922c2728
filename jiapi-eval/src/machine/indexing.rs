//! Logs the names of a program for an editor. The mark of a name is its span.

use jiapi_runtime::support::index::{Binding, Outline, Probe, Recorder};
use jiapi_runtime::support::{self as rt, Place};
use jiapi_runtime::{NodeId, Span};
use jiapi_spec::ir::*;

use super::{Machine, Node, Value};

/// The names and strings in a field, with their spans.
fn names_in(node: &Node, field: usize) -> impl Iterator<Item = (&Value, Span)> {
    let (whole, spans) = (&node.fields[field], node.name_spans.get(field));
    let values =
        if let Value::List(_) = whole { whole.items() } else { std::slice::from_ref(whole) };
    let all = values.iter().zip(spans.into_iter().flatten());
    all.filter_map(|(value, span)| {
        matches!(value, Value::Id(_) | Value::Text(_)).then_some((value, (*span)?))
    })
}

impl Machine<'_> {
    /// Has it log where names are declared and used, and answer a probe.
    pub fn indexed(self, probe: Option<Probe>) -> Self {
        let recorder = Recorder::new(self.spec.schema.namespaces.len());
        recorder.probe(probe);
        Machine { recorder: Some(recorder), ..self }
    }

    pub fn recorder(&self) -> Option<&Recorder> {
        self.recorder.as_ref()
    }

    /// How an `id` is spelled.
    pub fn text(&self, name: jiapi_runtime::Name) -> String {
        self.plain(&Value::Id(name), &Ty::Id)
    }

    /// Whether the action of a node has run.
    pub fn is_visited(&self, node: NodeId) -> bool {
        self.state.types.is_visited(node)
    }

    /// Where the nodes under `root` and their names are.
    pub fn outline(&self, root: NodeId) -> Outline {
        let mut outline = Outline::default();
        for id in self.pre_order(root) {
            let node = self.node(id);
            let parts =
                node.fields.iter().flat_map(|field| [field].into_iter().chain(field.items()));
            let children = parts.filter(|part| matches!(part, Value::Node(_))).map(Value::node);
            outline.node(
                id,
                &self.spec.schema.nodes[node.kind].name,
                node.span,
                children.collect(),
            );
            for (name, span) in (0..node.fields.len()).flat_map(|field| names_in(&node, field)) {
                outline.name(&self.plain(name, &Ty::Id), span, span);
            }
        }
        outline
    }

    /// A field of a node is read.
    pub(super) fn mention(&self, node: &Node, field: usize) {
        let Some(recorder) = &self.recorder else { return };
        for (name, span) in names_in(node, field) {
            recorder.mention(
                if let Value::Text(text) = name { self.names.intern(text) } else { name.id() },
                span,
            );
        }
    }

    fn read_names(&self, node: NodeId) {
        let node = self.node(node);
        (0..node.fields.len()).for_each(|field| self.mention(&node, field));
    }

    /// The operands of a `declare` have been evaluated. Its name was read `at` some place.
    pub(super) fn declaring(
        &self,
        id: NamespaceId,
        shadows: bool,
        args: &[Value],
        at: Option<Span>,
    ) {
        let (Some(recorder), [name, key @ .., value]) = (&self.recorder, args) else { return };
        let told = |field: Option<usize>| Some(&self.built(value).fields[field?]);
        let (ty, node) = match self.spec.schema.namespaces[id].value {
            Ty::Type(_) => (Some(value), None),
            Ty::Node(_) => (None, Some(value)),
            Ty::Record(record) => self.spec.schema.telling_fields(record).map(told).into(),
            _ => (None, None),
        };
        let binding = Binding::new(ty.map(Value::ty), node.map(Value::node), key.first());
        let (state, read) = ((&self.state, &self.scopes), |node| self.read_names(node));
        recorder.declare(state, (id.0 as u32, shadows), (name.id(), at), binding, read);
    }

    pub(super) fn seeking(&self, id: NamespaceId, name: &Value, owner: Option<rt::Owner>) {
        if let Some(recorder) = &self.recorder {
            recorder.look_up((&self.state, &self.scopes), id.0 as u32, name.id(), owner);
        }
    }

    pub(super) fn refer(&self, name: Option<Place>, declaration: Option<Place>) {
        if let (Some(recorder), Some(name)) = (&self.recorder, name) {
            recorder.refer(&self.state, name, declaration, |node| self.read_names(node));
        }
    }
}
