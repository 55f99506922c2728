//! Namespaces, contexts, attributes and pools: the state of a check.

use crate::ast::{Annotation, Ident, ItemKind};
use crate::compiler::{Compiler, Source, Symbol};
use crate::ir::*;
use crate::mistake::{Mistake, suggest};

impl Compiler<'_> {
    pub(super) fn resolve_state(&mut self) {
        for item in &self.ast.items {
            let doc = item.doc.clone();
            match &item.kind {
                ItemKind::Namespace { name, many, value, key } => {
                    self.declare(
                        name,
                        Symbol::Namespace(NamespaceId(self.schema.namespaces.len())),
                    );
                    let value = self.meaning(value);
                    let key = self.key(*many, &value, key.as_ref());
                    self.schema.namespaces.push(Namespace {
                        name: name.text.clone(),
                        doc,
                        value,
                        key,
                    });
                }
                ItemKind::Context { name, annotation, default } => {
                    self.declare(name, Symbol::Context(ContextId(self.schema.contexts.len())));
                    let ty = self.annotation(annotation);
                    let (words, source) =
                        (format!("first {}", name.text), Source::Formula(&[], default));
                    let default = self.add_function(
                        &words,
                        Role::Constant,
                        Vec::new(),
                        ty.clone(),
                        source,
                        name.span,
                    );
                    self.context_defaults.push(default);
                    self.schema.contexts.push(Context { name: name.text.clone(), doc, ty });
                }
                ItemKind::Attribute { name, annotation, owners, is_lasting } => {
                    self.declare(
                        name,
                        Symbol::Attribute(AttributeId(self.schema.attributes.len())),
                    );
                    let ty = self.annotation(annotation).required().clone();
                    let owners = owners.iter().fold(Cases::default(), |all, owner| {
                        all.union(&self.subject(owner).unwrap_or(Cases::ALL))
                    });
                    self.schema.attributes.push(Attribute {
                        name: name.text.clone(),
                        doc,
                        ty,
                        owners,
                        is_lasting: *is_lasting,
                    });
                }
                ItemKind::Pool { name, annotation } => {
                    self.declare(name, Symbol::Pool(PoolId(self.schema.pools.len())));
                    let ty = self.annotation(annotation);
                    let gather = self.add_hidden_context(&format!("{} gather", name.text), Ty::Int);
                    self.schema.pools.push(Pool { name: name.text.clone(), ty, gather });
                }
                _ => {}
            }
        }
    }

    fn meaning(&mut self, annotation: &Annotation) -> Ty {
        let ty = self.annotation(annotation);
        if ty.is_optional() {
            let error = Mistake::Declaration.at(annotation.span, "a name cannot stand for `nil`");
            self.report(
                error.with_help(
                    "drop the `?`: a lookup gives `nil` for a name that is not declared",
                ),
            );
        }
        ty.required().clone()
    }

    fn key(&mut self, many: bool, value: &Ty, field: Option<&Ident>) -> Option<Key> {
        let Some(field) = field else {
            return many.then(|| Key { ty: value.clone(), field: None });
        };
        if !many {
            let error = Mistake::Declaration
                .at(field.span, "only a name with several meanings needs a key");
            self.report(error.with_help("put `*` after the namespace's name"));
        }
        let mut candidates = Vec::new();
        if let [constructor] = self.schema.constructors(value)[..] {
            let fields = &self.schema.shape(constructor).fields;
            if let Some(index) = fields.iter().position(|each| each.name == field.text) {
                return Some(Key {
                    ty: fields[index].ty.clone(),
                    field: Some((constructor, index)),
                });
            }
            candidates.extend(fields.iter().map(|each| each.name.as_str()));
        }
        if *value != Ty::Unknown {
            let message =
                format!("`{}` has no field `{}`", self.schema.annotation(value), field.text);
            let error =
                suggest(Mistake::UnknownField.at(field.span, message), &field.text, candidates);
            self.report(error);
        }
        Some(Key { ty: Ty::Unknown, field: None })
    }

    /// The kinds of node that an action or an attribute is for.
    pub(super) fn subject(&mut self, name: &Ident) -> Option<Cases> {
        if let Some(Ty::Node(kinds)) = self.named_annotation(&name.text) {
            return Some(kinds);
        }
        if !self.is_unread(&name.text) {
            let error = Mistake::UnknownName
                .at(name.span, format!("there is no node or sort `{}`", name.text));
            let nodes =
                self.symbols.iter().filter(|(_, (symbol, _))| self.kinds(*symbol).is_some());
            let mut error = suggest(error, &name.text, nodes.map(|(name, _)| name.as_str()));
            if error.help.is_empty() {
                error = error.with_help(format!(
                    "declare it after the first `%%`: `node {} (field: annotation, …)`",
                    name.text
                ));
            }
            self.report(error);
        }
        None
    }
}
