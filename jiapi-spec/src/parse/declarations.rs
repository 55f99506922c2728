//! Reads declarations.

use jiapi_runtime::Span;

use super::{Pair, Parts, Reader, Rule};
use crate::ast::*;
use crate::mistake::Mistake;

impl Reader<'_> {
    pub(super) fn item(&mut self, overriding: Option<&Pair>, pair: Pair) -> ItemKind {
        let rule = pair.as_rule();
        if rule == Rule::definition {
            return ItemKind::Def(self.definition(overriding, pair));
        }
        let mut parts = Parts::of(pair);
        match rule {
            Rule::link => ItemKind::Link(Link {
                extends: parts.maybe(Rule::extends).is_some(),
                path: title(parts.part()),
            }),
            Rule::part_of => ItemKind::PartOf(title(parts.part())),
            Rule::grammar => self.grammar(parts),
            Rule::file => ItemKind::File(self.ident(&parts.part())),
            Rule::package => ItemKind::Package(parts.map(|name| self.ident(&name)).collect()),
            Rule::import => ItemKind::Import(import(parts)),
            Rule::code => ItemKind::Code(rust(parts.part())),
            Rule::host => ItemKind::Host(rust(parts.part())),
            Rule::atomic => {
                let ladder = |rungs| Parts::of(rungs).map(|name| self.ident(&name)).collect();
                ItemKind::Atomic(parts.flat_map(Parts::of).map(ladder).collect())
            }
            Rule::constr => {
                let shape = self.shape(parts.part());
                ItemKind::Constr(Shape {
                    binds: parts.next().map(|field| self.ident(&field)),
                    ..shape
                })
            }
            Rule::record => ItemKind::Record(self.shape(parts.part())),
            Rule::node => ItemKind::Node(self.shape(parts.part())),
            Rule::sort => ItemKind::Sort(
                self.ident(&parts.part()),
                parts.map(|shape| self.shape(shape)).collect(),
            ),
            Rule::enumeration => {
                let variant = |name: Pair| Shape {
                    name: self.ident(&name),
                    doc: self.doc(self.span(&name)),
                    fields: None,
                    binds: None,
                };
                ItemKind::Enum(self.ident(&parts.part()), parts.map(variant).collect())
            }
            Rule::namespace => ItemKind::Namespace {
                name: self.ident(&parts.part()),
                many: parts.maybe(Rule::star).is_some(),
                value: self.annotation(parts.part()),
                key: parts.next().map(|key| self.ident(&key)),
            },
            Rule::context => ItemKind::Context {
                name: self.ident(&parts.part()),
                annotation: self.annotation(parts.part()),
                default: self.expr(parts.part()),
            },
            Rule::attribute => ItemKind::Attribute {
                is_lasting: parts.maybe(Rule::lasting).is_some(),
                name: self.ident(&parts.part()),
                annotation: self.annotation(parts.part()),
                owners: parts.map(|owner| self.ident(&owner)).collect(),
            },
            Rule::pool => ItemKind::Pool {
                name: self.ident(&parts.part()),
                annotation: self.annotation(parts.part()),
            },
            Rule::overloads => {
                ItemKind::Overloads(self.ident(&parts.part()), self.rows(parts, &[]), Vec::new())
            }
            Rule::clause => self.clause(parts),
            Rule::action => ItemKind::Action(self.action(parts)),
            Rule::test => {
                ItemKind::Test { name: title(parts.part()), formula: self.expr(parts.part()) }
            }
            Rule::law => {
                let name = title(parts.part());
                let givens = std::iter::from_fn(|| parts.maybe(Rule::given))
                    .flat_map(|given| self.givens(Parts::of(given)))
                    .collect();
                self.in_law = true;
                let formula = self.expr(parts.part());
                self.in_law = false;
                ItemKind::Law { name, givens, formula }
            }
            Rule::given => ItemKind::Given(self.givens(parts)),
            Rule::waive => {
                ItemKind::Waive { law: title(parts.part()), reason: title(parts.part()) }
            }
            Rule::sample => ItemKind::Sample(self.expr(parts.part())),
            _ => unreachable!("{rule:?} is no declaration"),
        }
    }

    fn givens(&self, parts: Parts) -> Vec<Given> {
        let given = |mut parts: Parts| Given {
            name: self.ident(&parts.part()),
            params: self.maybe_params(&mut parts).unwrap_or_default(),
        };
        parts.map(Parts::of).map(given).collect()
    }

    fn shape(&self, pair: Pair) -> Shape {
        let mut parts = Parts::of(pair);
        let name = self.ident(&parts.part());
        Shape {
            doc: self.doc(name.span),
            name,
            fields: parts.next().map(|fields| self.fields(fields)),
            binds: None,
        }
    }

    fn fields(&self, pair: Pair) -> Vec<Field> {
        let mut fields = Vec::new();
        for element in Parts::of(pair) {
            let (rule, doc) = (element.as_rule(), self.doc(self.span(&element)));
            let mut parts = Parts::of(element);
            let first = parts.part();
            match rule {
                Rule::field => {
                    let count = count(&mut parts);
                    let content = Content::Annotation(self.annotation(parts.part()));
                    fields.push(Field { name: self.ident(&first), doc, count, content });
                }
                Rule::bounds => {
                    let (high, count) = (parts.part(), count(&mut parts));
                    let bound = |(name, upper)| Field {
                        name: self.ident(&name),
                        doc: doc.clone(),
                        count,
                        content: Content::Bound { upper },
                    };
                    fields.extend([(first, false), (high, true)].map(bound));
                }
                _ => {
                    let count = match (first.as_rule(), count(&mut parts)) {
                        (Rule::square, _) => Count::AtLeastOne,
                        (Rule::curly, Count::One | Count::Optional) => Count::Many,
                        (_, count) => count,
                    };
                    let ordered = first.as_rule() != Rule::curly;
                    let content = Content::Group { fields: self.fields(first), ordered };
                    fields.push(Field { name: self.ident(&parts.part()), doc, count, content });
                }
            }
        }
        fields
    }

    pub(super) fn annotation(&self, pair: Pair) -> Annotation {
        let span = self.span(&pair);
        let mut parts = Parts::of(pair);
        let name = parts.maybe(Rule::name).map(|name| self.ident(&name));
        let inner = std::iter::from_fn(|| self.maybe_annotation(&mut parts)).collect();
        Annotation { name, parts: inner, optional: parts.next().is_some(), span }
    }

    pub(super) fn maybe_annotation(&self, parts: &mut Parts) -> Option<Annotation> {
        parts.maybe(Rule::annotation).map(|pair| self.annotation(pair))
    }

    pub(super) fn param(&self, pair: Pair) -> Param {
        let mut parts = Parts::of(pair);
        Param { name: self.ident(&parts.part()), annotation: self.maybe_annotation(&mut parts) }
    }

    fn maybe_params(&self, parts: &mut Parts) -> Option<Vec<Param>> {
        Some(Parts::of(parts.maybe(Rule::parameters)?).map(|param| self.param(param)).collect())
    }

    fn definition(&mut self, overriding: Option<&Pair>, pair: Pair) -> Def {
        let span = self.span(overriding.unwrap_or(&pair)).to(self.span(&pair));
        let mut outer = Parts::of(pair);
        let assumed = outer
            .maybe(Rule::inductive)
            .map(|_| false)
            .or(outer.maybe(Rule::coinductive).map(|_| true));
        let form = outer.part();
        let (is_unify, start) = (form.as_rule() == Rule::unify_def, self.span(&form));
        let mut parts = Parts::of(form);
        let (name, params) = match parts.maybe(Rule::side) {
            Some(left) if is_unify => {
                self.spec.unifies = true;
                let span = Span { end: start.start + "unify".len() as u32, ..start };
                let params = vec![self.param(left), self.param(parts.part())];
                (Ident { text: UNIFY.into(), span }, Some(params))
            }
            Some(left) => {
                (self.ident(&parts.part()), Some(vec![self.param(left), self.param(parts.part())]))
            }
            None => (self.ident(&parts.part()), self.maybe_params(&mut parts)),
        };
        let result = self.maybe_annotation(&mut parts);
        let body = match parts.next() {
            Some(body) if is_unify => self.block(body),
            Some(body) => self.expr(body),
            None => self.invalid(
                Mistake::Notation.at(span, format!("`{}` has no value", name.text)).with_help(
                    "outside an action, `def` names a constant; for changing state, declare a `context`, a `namespace` or an `attribute`",
                ),
            ),
        };
        Def {
            name,
            doc: self.doc(span),
            params,
            result,
            assumed,
            overrides: overriding.is_some(),
            span,
            body,
        }
    }

    fn clause(&mut self, mut parts: Parts) -> ItemKind {
        let subject = self.ident(&parts.part());
        let (mut defs, mut items) = (Vec::new(), Vec::new());
        while let Some(part) = parts.next() {
            match part.as_rule() {
                Rule::overriding => defs.push(self.definition(Some(&part), parts.part())),
                Rule::rust => items.push((rust(part.clone()), self.span(&part))),
                _ => defs.push(self.definition(None, part)),
            }
        }
        ItemKind::Clause { subject, defs, rust: items }
    }

    fn action(&mut self, mut parts: Parts) -> Action {
        let pass = parts.maybe(Rule::name).map(|pass| self.ident(&pass));
        let all = parts.part();
        let span = self.span(&all);
        let subjects: Vec<_> = Parts::of(all).map(|name| self.ident(&name)).collect();
        let words: Vec<_> = subjects.iter().map(|subject| &subject.text[..]).collect();
        let (subject, node) = (Ident { text: words.join(" | "), span }, self.ident(&parts.part()));
        let params = self.maybe_params(&mut parts).unwrap_or_default();
        let result = self.maybe_annotation(&mut parts);
        Action { pass, subject, subjects, node, params, result, body: self.block(parts.part()) }
    }
}

/// The text of a string that names or explains something, and so shows no values.
pub(super) fn title(string: Pair) -> String {
    let text = &string.as_str()[1..string.as_str().len() - 1];
    text.split("\\\n").map(str::trim_start).collect::<String>().replace("\\\"", "\"")
}

fn count(parts: &mut Parts) -> Count {
    let marks = [
        (Rule::optional, Count::Optional),
        (Rule::star, Count::Many),
        (Rule::plus, Count::AtLeastOne),
    ];
    marks
        .into_iter()
        .find_map(|(rule, count)| parts.maybe(rule).map(|_| count))
        .unwrap_or(Count::One)
}

pub(super) fn rust(pair: Pair) -> String {
    Parts::of(pair).part().as_str().trim().into()
}

fn import(parts: Parts) -> String {
    let path: String = parts
        .map(|part| match part.as_rule() {
            Rule::renamed => format!(" as {}", part.as_str()),
            _ => format!("::{}", part.as_str()),
        })
        .collect();
    format!("use {};", path.trim_start_matches("::"))
}
