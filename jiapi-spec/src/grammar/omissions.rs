//! Warns of what one of the grammar and the syntax has, and the other lacks.

use std::collections::BTreeSet;

use jiapi_runtime::Diagnostic;
use jiapi_runtime::support::parsing::{Build, Form, Role};

use super::meanings::Gives;
use super::peg::{RuleType, Term, TermKind};
use super::rewriter::Rewriter;
use super::syntax::is_like;
use crate::ir::{EnumId, Ty};
use crate::mistake::{Mistake, nearest};

impl Rewriter<'_> {
    /// Where the grammar has errors, not all of it has been seen, and only what may be their cause is told.
    pub fn warn_of_omissions(&mut self, start: usize) {
        let build = |role: &Role| match role {
            Role::Node(build) | Role::NodeOrChild(build, _) => Some(build.clone()),
            Role::Operator(operator) => Some(operator.build.clone()),
            _ => None,
        };
        let builds: Vec<_> = self.out.rules.iter().filter_map(|it| build(&it.role)).collect();
        let mut built: BTreeSet<_> = builds.iter().map(|build| build.kind).collect();
        self.warn_of_rules(start);
        if self.has_errors() {
            let entries = self.meanings.ties.tables.iter().flat_map(|table| &table.entries);
            let named = self.meanings.all.iter().flat_map(|meaning| &meaning.target);
            built.extend(named.chain(entries.map(|it| &it.target)).map(|it| it.build.kind));
            self.warn_of_nodes(&built, start);
            return self.keep_first_error();
        }
        self.warn_of_nodes(&built, start);
        self.warn_of_fields(&built);
        self.warn_of_variants(&builds);
        for table in &self.meanings.ties.tables {
            let rule = self.rule(table.rule);
            for entry in &table.entries {
                if !self.operators.contains_key(&entry.span) {
                    let warning = Mistake::Unbuilt
                        .at(entry.span, format!("`{}` has no such operator", rule.name));
                    self.report(warning.with_label(rule.span, "this is the rule"));
                }
            }
        }
    }

    /// A rule that should have built a node gives its children to every place where it stands.
    fn keep_first_error(&mut self) {
        let Some(cause) = self.diagnostics.iter().find(|it| !it.is_error()).cloned() else {
            return;
        };
        let (mut errors, warnings): (Vec<_>, Vec<_>) =
            self.diagnostics.drain(..).partition(Diagnostic::is_error);
        let note = format!("this may be because {}", cause.message);
        errors.truncate(1);
        errors[0].help.retain(|help| help.contains("`operators "));
        self.diagnostics =
            errors.into_iter().map(|it| it.with_note(&note)).chain(warnings).collect();
    }

    fn warn_of_fields(&mut self, built: &BTreeSet<usize>) {
        let syntax = self.meanings.syntax;
        for &kind in built {
            for (index, field) in syntax.schema.nodes[kind].fields.iter().enumerate() {
                if self.filled.contains(&(kind, index)) || field.name.starts_with('_') {
                    continue;
                }
                let message = format!("no rule fills {}", syntax.field_name(kind, index));
                let mut warning = Mistake::Unbuilt.at(syntax.field_span(kind, index), message);
                if field.ty == Ty::Bool {
                    warning = warning.with_help(format!(
                        "put `#{} = ` before the word that makes it true",
                        field.name
                    ));
                }
                if let Some(rule) = self.builder_of(kind) {
                    warning = warning.with_label(self.rule(rule).span, "this builds the node");
                }
                self.report(warning);
            }
        }
    }

    fn warn_of_nodes(&mut self, built: &BTreeSet<usize>, start: usize) {
        let syntax = self.meanings.syntax;
        for (kind, node) in syntax.schema.nodes.iter().enumerate() {
            if built.contains(&kind) || node.name.starts_with('_') {
                continue;
            }
            let warning = Mistake::Unbuilt
                .at(syntax.node_span(kind), format!("no rule builds `{}`", node.name));
            let warning = match (self.builder_of(kind), self.rule_near(&node.name)) {
                (Some(rule), _) => warning.with_label(
                    self.rule(rule).span,
                    format!(
                        "`{}` does not lead to this where a node is wanted",
                        self.rule(start).name
                    ),
                ),
                (_, Some(rule)) => warning
                    .with_label(self.rule(rule).span, "this has a similar name")
                    .with_help(format!(
                        "if it is meant, write `{} -> {}`",
                        self.rule(rule).name,
                        node.name
                    )),
                _ => warning.with_help("give a rule its name, or map a rule to it"),
            };
            self.report(warning);
        }
    }

    fn builder_of(&self, kind: usize) -> Option<usize> {
        let mut targets = self.meanings.all.iter().map(|meaning| meaning.target.as_ref());
        targets.position(|target| target.is_some_and(|target| target.build.kind == kind))
    }

    /// A rule that builds nothing, and has a name like `while_loop` for a node `While`.
    fn rule_near(&self, node: &str) -> Option<usize> {
        let rules = self.meanings.peg.rules.iter().zip(&self.meanings.all);
        rules.into_iter().position(|(rule, meaning)| {
            meaning.target.is_none()
                && rule.kind != RuleType::Silent
                && (rule.name.split('_').any(|word| is_like(word, node))
                    || node.to_lowercase().starts_with(&rule.name.replace('_', "").to_lowercase())
                    || nearest(&rule.name.replace('_', ""), [node]).is_some())
        })
    }

    fn warn_of_variants(&mut self, builds: &[Build]) {
        let syntax = self.meanings.syntax;
        let field = |kind: usize, index: usize| syntax.schema.nodes[kind].fields[index].ty.held();
        let given = builds
            .iter()
            .flat_map(|it| it.given.iter().map(|&(index, value)| (field(it.kind, index), value)));
        let read = self.read.iter().flat_map(|(ty, form)| match form {
            Form::Constant(value) => vec![(ty, *value)],
            Form::Spelled(all) => all.iter().map(|(_, value)| (ty, *value)).collect(),
            _ => Vec::new(),
        });
        let variant = |(ty, value): (&Ty, usize)| {
            if let Ty::Enum(id) = ty { Some((*id, value)) } else { None }
        };
        let made: BTreeSet<(EnumId, usize)> = given.chain(read).filter_map(variant).collect();
        for id in made.iter().map(|(id, _)| *id).collect::<BTreeSet<_>>() {
            for (value, variant) in syntax.schema.enums[id].variants.iter().enumerate() {
                if !made.contains(&(id, value)) && !variant.name.starts_with('_') {
                    let message = format!("no rule or operator builds `{}`", variant.name);
                    self.report(Mistake::Unbuilt.at(syntax.variant_span(id, value), message));
                }
            }
        }
    }

    /// A form of the language among others that are nodes would silently be its children, or nothing.
    fn warn_of_rules(&mut self, start: usize) {
        let (peg, all) = (&self.meanings.peg, &self.meanings.all);
        let is_parent = |rule: usize| matches!(all[rule].gives, Gives::Node | Gives::Children);
        let is_keyword = |kind: &TermKind| matches!(kind, TermKind::Literal { text, .. } if text.starts_with(char::is_alphabetic));
        let has_keyword = |rule: usize| {
            let own = &peg.rules[rule].body;
            let is_word = |&inner: &usize| {
                all[inner].gives == Gives::Nothing
                    && all[inner].is_fixed
                    && peg.rules[inner].body.has(&is_keyword)
            };
            own.has(&is_keyword) || own.references().iter().any(is_word)
        };
        let is_suspect = |&rule: &usize| {
            matches!(all[rule].gives, Gives::Children | Gives::Nothing)
                && peg.rules[rule].kind != RuleType::Silent
                && self.meanings.mapping(rule).is_none()
                && has_keyword(rule)
        };
        let mut suspects = BTreeSet::new();
        for rule in peg.reach(&Term::rule(start), is_parent).into_iter().filter(|&it| is_parent(it))
        {
            peg.rules[rule].body.walk(&mut |term| {
                let TermKind::Choice(parts) = &term.kind else { return };
                let named = parts.iter().filter_map(|it| {
                    if let TermKind::Rule(rule) = it.kind { Some(rule) } else { None }
                });
                if named
                    .clone()
                    .any(|it| all[it].target.is_some() || matches!(all[it].gives, Gives::Chain(_)))
                {
                    suspects.extend(named.filter(is_suspect));
                }
            });
        }
        suspects.extend(self.meanings.odd_brackets());
        for rule in suspects {
            let (own, is_lost) = (self.rule(rule), self.meanings.all[rule].gives == Gives::Nothing);
            let (fate, word) = if is_lost {
                ("it leaves no trace", "nothing")
            } else {
                ("only its children are kept", "children")
            };
            let warning =
                Mistake::Unbuilt.at(own.span, format!("`{}` builds no node, so {fate}", own.name));
            self.report(warning.with_help(format!(
                "declare a node of its name, or map it to one; if this is meant, write `{} -> {word}`",
                own.name
            )));
        }
    }
}
