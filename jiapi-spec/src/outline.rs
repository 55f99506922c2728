//! Where a spec's declarations are, for its reference page.

use jiapi_runtime::Span;

use crate::ast::{self, ItemKind, Section};
use crate::ir::{Passage, Topic};

/// Rules at the `replaced` spans are left out.
pub fn outline(spec: &ast::Spec, replaced: &[Span]) -> Vec<Passage> {
    let mut passages = Vec::new();
    for item in &spec.items {
        let (topic, title) = match &item.kind {
            ItemKind::Atomic(_) => (Topic::Types, "atomic".into()),
            ItemKind::Constr(shape) => (Topic::Types, shape.name.text.clone()),
            ItemKind::Node(shape) => (Topic::Syntax, shape.name.text.clone()),
            ItemKind::Sort(name, _) | ItemKind::Enum(name, _) => (Topic::Syntax, name.text.clone()),
            ItemKind::Record(ast::Shape { name, .. })
            | ItemKind::Namespace { name, .. }
            | ItemKind::Context { name, .. }
            | ItemKind::Pool { name, .. }
            | ItemKind::Attribute { name, .. } => (Topic::State, name.text.clone()),
            ItemKind::Def(def) if item.section != Section::Tests => {
                (Topic::Definitions, def.name.text.clone())
            }
            ItemKind::Overloads(name, _, joined) => {
                let all = [(item.doc.clone(), item.span)].into_iter().chain(joined.clone());
                let topic = Topic::Definitions;
                passages.extend(all.map(|(doc, span)| Passage {
                    topic,
                    title: name.text.clone(),
                    doc,
                    span,
                }));
                continue;
            }
            ItemKind::Clause { subject, defs, .. } => {
                let passage = |def: &ast::Def| Passage {
                    topic: Topic::Clauses,
                    title: subject.text.clone(),
                    doc: def.doc.clone(),
                    span: def.span,
                };
                passages.extend(defs.iter().map(passage));
                continue;
            }
            ItemKind::Action(ast::Action { pass: None, subject, .. }) => {
                (Topic::Actions, subject.text.clone())
            }
            ItemKind::Action(ast::Action { pass: Some(pass), subject, .. }) => {
                (Topic::Actions, format!("{} {}", pass.text, subject.text))
            }
            ItemKind::Law { name, .. } | ItemKind::Waive { law: name, .. } => {
                (Topic::Laws, name.clone())
            }
            _ => continue,
        };
        passages.push(Passage { topic, title, doc: item.doc.clone(), span: item.span });
    }
    passages.retain(|passage| !replaced.iter().any(|&span| passage.holds(span)));
    passages
}
