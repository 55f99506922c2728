//! The messages for a rule whose children do not fit its node's fields.

use jiapi_runtime::{Diagnostic, Span};

use super::fields::{Filled, Site, is_list, is_required};
use super::meanings::{Count, Source};
use super::peg::{RuleType, Term, TermKind};
use super::rewriter::Rewriter;
use crate::ir::{Field, Ty};
use crate::mistake::Mistake;

impl Rewriter<'_> {
    /// After one mistake in a rule, the order no longer tells what is meant.
    pub fn report_once(&mut self, site: &mut Site, error: Diagnostic) {
        if !std::mem::replace(&mut site.has_failed, true) {
            let error = match site.trail[..] {
                [node, _, ..] => {
                    let names: Vec<_> = site.trail[1..]
                        .iter()
                        .map(|&it| format!("`{}`", self.rule(it).name))
                        .collect();
                    let verb = if names.len() == 1 {
                        "builds no node, and passes its"
                    } else {
                        "build no nodes, and pass their"
                    };
                    error.with_note(format!(
                        "{} {verb} children up to `{}`",
                        names.join(" and "),
                        self.rule(node).name
                    ))
                }
                _ => error,
            };
            let own = self.rule(site.trail[0]);
            let is_by_name = self.meanings.mapping(site.trail[0]).is_none()
                && self.meanings.all[site.trail[0]].target.is_some();
            self.report(match own.kind == RuleType::Silent && is_by_name {
                true => error.with_help(format!(
                    "if `{}` is not to build the node of its name, write `{0} -> children`",
                    own.name
                )),
                false => error,
            });
        }
    }

    pub fn report_misfit(&mut self, site: &mut Site, span: Span, source: Source, index: usize) {
        let mut error = self.misfit(span, source, site.kind, index);
        let may_be_astray = |&(rule, field): &(usize, usize)| {
            let field = &site.fields[field];
            self.meanings.all[rule].target.is_some()
                || !is_required(field) && *field.ty.held() == Ty::String
        };
        if site.texts.iter().any(may_be_astray) {
            error.notes.extend(self.texts(site));
            error.help.clear();
        }
        let fits = |field: &&Field| self.meanings.fit(source, field).is_ok();
        let others = site.open.iter().map(|&it| &site.fields[it]);
        if let Some(other) =
            others.filter(|it| it.ty.held() != &Ty::Id || error.help.is_empty()).find(fits)
        {
            let name = &other.name;
            error.help.push(format!(
                "children fill fields in order; if this is for `{name}`, put `#{name} = ` before it"
            ));
        }
        self.report_once(site, error);
    }

    /// The mistake of a value at `span` that does not fit a field.
    pub fn misfit(&self, span: Span, source: Source, kind: usize, index: usize) -> Diagnostic {
        let syntax = self.meanings.syntax;
        let field = &syntax.schema.nodes[kind].fields[index];
        let (origin, misfit) = match source {
            Source::Node(_, origin) => (origin, self.meanings.fit(source, field)),
            Source::Text(rule) => (self.rule(rule).span, self.meanings.fit(source, field)),
        };
        let (what, help) = misfit.err().map_or((String::new(), None), |it| (it.what, it.help));
        let (place, label) = syntax.field_label(kind, index);
        let (subject, field) = (syntax.quote(origin), syntax.field_name(kind, index));
        let mut error = Mistake::Grammar
            .at(span, format!("`{subject}` {what}, which cannot be {field}"))
            .with_label(place, label);
        if syntax.quote(span) != subject {
            error = error.with_label(origin, format!("`{}` can be this", syntax.quote(span)));
        }
        error.help.extend(help);
        error
    }

    pub fn report_surplus(&mut self, site: &mut Site, span: Span, rule: usize) {
        let syntax = self.meanings.syntax;
        let (node, name) = (&syntax.schema.nodes[site.kind].name, &self.rule(rule).name);
        let mut error = Mistake::Grammar
            .at(span, format!("`{node}` has no field left for `{name}`"))
            .with_label(syntax.node_span(site.kind), "declared here");
        error.notes.extend(self.texts(site));
        let row = site.trail.iter().find_map(|&rule| self.advice_on_row(rule));
        let help = row.unwrap_or(
            "add a field; or to ignore a rule everywhere, write `rule -> nothing`".into(),
        );
        self.report_once(site, error.with_help(help));
    }

    fn texts(&self, site: &Site) -> Option<String> {
        let fills = |&(rule, field): &(usize, usize)| {
            format!("`{}` fills `{}`", self.rule(rule).name, site.fields[field].name)
        };
        let all: Vec<_> =
            site.texts[site.texts.len().saturating_sub(2)..].iter().map(fills).collect();
        (!all.is_empty()).then(|| format!("before it, the text of {}", all.join(", and that of ")))
    }

    /// For a rule like `term ~ ("+" ~ term)*`.
    fn advice_on_row(&self, rule: usize) -> Option<String> {
        let own = self.rule(rule);
        let [
            Term { kind: TermKind::Rule(first), .. },
            Term { kind: TermKind::Repeat { term, .. }, .. },
        ] = own.body.parts()
        else {
            return None;
        };
        let is_row = (self.meanings.all[*first].target.is_some()
            || !self.meanings.is_one_token(*first))
            && term.references().last().is_some_and(|last| [*first, rule].contains(last));
        is_row.then(|| {
            format!("if `{}` is a row of operands, give it a table: `operators {0} {{ left \"+\" -> SomeNode }}`, with `\"\"` where no sign is between them", own.name)
        })
    }

    pub fn check_filled(&mut self, site: &Site, rule: usize, filled: &Filled) {
        let (syntax, own) = (self.meanings.syntax, self.rule(rule));
        if let Some(&(span, first, second)) = filled.doubts.last() {
            let [a, b] = [first, second].map(|index| &site.fields[index].name);
            let node = &syntax.schema.nodes[site.kind].name;
            let error = Mistake::Grammar
                .at(span, format!("this could be the `{a}` or the `{b}` of `{node}`"))
                .with_label(syntax.field_span(site.kind, second), "nothing after it fills this")
                .with_help(format!("say which with a tag: `#{b} = {}`", syntax.quote(span)));
            return self.report(error);
        }
        // Modifiers come in any order, and one that is there twice is there.
        let is_flag = |index: usize| {
            let mut own = site.texts.iter().filter(|(_, field)| *field == index);
            site.fields[index].ty == Ty::Bool
                && own.all(|&(rule, _)| self.meanings.all[rule].is_flag)
        };
        let open: Vec<_> = site.open.iter().map(|&index| (index, is_flag(index))).collect();
        for (index, is_flag) in open {
            let (field, name) = (&site.fields[index], &site.fields[index].name);
            let (what, help) = match filled.counts[index] {
                Count(_, 0) if is_required(field) => ("has nothing", "a value comes from a rule that is not silent, and has more than one spelling; a literal gives one only with a tag".into()),
                Count(0, _) if field.nonempty => ("can match with nothing", format!("declare the field as `{name}*`")),
                Count(0, _) if is_required(field) => ("can match with nothing", format!("declare the field as `{name}?`")),
                Count(_, 2) if is_flag => continue,
                Count(_, 2) if !is_list(field) => ("can have several values", format!("declare the field as `{name}*`")),
                _ => continue,
            };
            let help = self.advice_on_row(rule).unwrap_or(help);
            let (place, label) = syntax.field_label(site.kind, index);
            let message =
                format!("`{}` {what} for {}", own.name, syntax.field_name(site.kind, index));
            self.report(
                Mistake::Grammar.at(own.span, message).with_label(place, label).with_help(help),
            );
        }
    }
}
