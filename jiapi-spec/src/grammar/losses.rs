//! Warns where two texts that say different things would have one tree.

use std::collections::{BTreeMap, BTreeSet};

use jiapi_runtime::{Diagnostic, Span};

use super::meanings::{Gives, Meanings};
use super::peg::{RuleType, Term, TermKind};
use crate::mistake::Mistake;

/// Languages let these be left out, or stand for one another.
const PUNCTUATION: &str = ",;|()";

/// How many rules deep two alternatives are compared.
const MAX_DEPTH: usize = 4;

/// A term as the tree sees it.
#[derive(Default)]
struct Outline {
    /// What gives values, as a text to compare.
    values: String,
    /// The literals that give none.
    words: Vec<(String, Span)>,
}

impl Outline {
    fn beyond<'o>(&'o self, other: &'o Outline) -> impl Iterator<Item = &'o (String, Span)> {
        let is_shared = |word: &str| other.words.iter().any(|it| it.0.eq_ignore_ascii_case(word));
        self.words.iter().filter(move |(word, _)| !is_shared(word))
    }
}

impl Meanings<'_> {
    /// `operators` has the rules that spell each operator, by its place in the spec.
    pub fn losses(&self, start: usize, operators: &BTreeMap<Span, Vec<usize>>) -> Vec<Diagnostic> {
        let tables = self.ties.tables.iter().enumerate();
        let rows: BTreeSet<_> =
            tables.flat_map(|(table, own)| self.survey(table, own.rule).inner).collect();
        let is_open = |rule: usize| match self.all[rule].gives {
            Gives::Nothing => self.is_worded(rule) && !self.all[rule].is_fixed,
            gives => gives != Gives::Text,
        };
        let mut warnings: Vec<_> =
            operators.iter().filter_map(|(&span, rules)| self.taken_for_one(span, rules)).collect();
        let mut pending = Vec::from_iter(is_open(start).then_some(start));
        let mut seen = BTreeSet::from([start]);
        while let Some(rule) = pending.pop() {
            let mut terms = vec![&self.peg.rules[rule].body];
            while let Some(term) = terms.pop() {
                match &term.kind {
                    TermKind::Tag(_, inner) | TermKind::Push(inner)
                        if !self.has_children(inner) =>
                    {
                        continue;
                    }
                    &TermKind::Rule(inner) if is_open(inner) && seen.insert(inner) => {
                        pending.push(inner)
                    }
                    _ if rows.contains(&rule) => {}
                    _ => {
                        warnings.extend(self.lost_word(term).map(|it| self.unseen(rule, it)));
                        warnings.extend(self.run_together(term));
                    }
                }
                terms.extend(term.parts());
            }
        }
        warnings.sort_by_key(|warning| warning.span.start);
        warnings.dedup_by_key(|warning| warning.span);
        warnings
    }

    /// Whether the literals of a rule that gives nothing may mean something. Those of a comment do not.
    fn is_worded(&self, rule: usize) -> bool {
        let own = &self.peg.rules[rule];
        self.mapping(rule).is_none() && !own.is_trivia() && !own.body.has_built_in("ANY")
    }

    /// A literal that is all that tells two ways through a term apart.
    fn lost_word(&self, term: &Term) -> Option<(String, Span)> {
        let ways: Vec<_> = match &term.kind {
            TermKind::Choice(parts) => parts.iter().map(|part| self.outline(part)).collect(),
            TermKind::Repeat { term, min, max } if Some(*min) != *max => {
                vec![self.outline(term), Outline::default()]
            }
            _ => return None,
        };
        ways.iter().find_map(|way| {
            let mut alike = ways.iter().filter(|other| other.values == way.values);
            let is_telling =
                |(word, _): &&(String, Span)| !word.chars().all(|c| PUNCTUATION.contains(c));
            alike.find_map(|other| way.beyond(other).find(is_telling).cloned())
        })
    }

    /// An operator that goes by its first literal, and has different ones after that in two places.
    fn taken_for_one(&self, span: Span, rules: &[usize]) -> Option<Diagnostic> {
        let least = |rule: usize| match self.all[rule].gives {
            Gives::Children => self.all[rule].count.0,
            _ => 0,
        };
        let way = |&rule: &usize| (least(rule), self.outline(&self.peg.rules[rule].body));
        let ways: Vec<_> = rules.iter().map(way).collect();
        let (word, at) = ways.iter().find_map(|(count, way)| {
            let mut alike = ways.iter().filter(|(other, _)| other == count);
            alike.find_map(|(_, other)| way.beyond(other).next())
        })?;
        let warning = Mistake::Unbuilt
            .at(*at, format!("the tree does not show whether `{word}` is there"))
            .with_label(span, "with it or without, the operator is this");
        Some(warning.with_help(format!(
            "list the longer one too, by all its words or by a rule of its own; or if this means nothing, write `{word:?} -> nothing`"
        )))
    }

    pub fn has_words(&self, term: &Term) -> bool {
        !self.outline(term).words.is_empty()
    }

    fn outline(&self, term: &Term) -> Outline {
        let mut outline = Outline::default();
        self.add_outline(term, 0, &mut outline);
        outline
    }

    fn add_outline(&self, term: &Term, depth: usize, outline: &mut Outline) {
        match &term.kind {
            TermKind::Tag(tag, _) => outline.values += &format!("#{tag}{} ", term.span.start),
            TermKind::Literal { text, .. } => {
                if !text.trim().is_empty() && !self.ties.ignored.contains(text) {
                    outline.words.push((text.clone(), term.span));
                }
            }
            &TermKind::Rule(rule) => {
                let (own, known) = (&self.peg.rules[rule], outline.words.len());
                match self.all[rule].gives {
                    Gives::Nothing if depth == MAX_DEPTH || !self.is_worded(rule) => {}
                    Gives::Nothing | Gives::Children if depth < MAX_DEPTH => {
                        self.add_outline(&own.body, depth + 1, outline)
                    }
                    Gives::Text if self.is_any_text(rule) => outline.values += "text ",
                    _ => outline.values += &format!("{rule} "),
                }
                if self.all[rule].is_fixed {
                    outline.words[known..].iter_mut().for_each(|word| word.1 = term.span);
                }
            }
            kind => {
                let known = outline.values.len();
                term.parts().iter().for_each(|part| self.add_outline(part, depth, outline));
                if outline.values.len() > known && !matches!(kind, TermKind::Sequence(_)) {
                    outline.values += "… ";
                }
            }
        }
    }

    /// Whether nothing but its text tells that a value is from this rule.
    fn is_any_text(&self, rule: usize) -> bool {
        let (own, meaning) = (&self.peg.rules[rule], &self.all[rule]);
        !meaning.is_fixed
            && meaning.target.is_none()
            && self.mapping(rule).is_none()
            && !self.names_constant(own)
    }

    fn unseen(&self, rule: usize, (word, span): (String, Span)) -> Diagnostic {
        let mut warning =
            Mistake::Unbuilt.at(span, format!("the tree does not show whether `{word}` is there"));
        if let Some(target) = &self.all[rule].target {
            let node = self.syntax.node_span(target.build.kind);
            warning = warning.with_label(node, "no field of this tells");
        }
        warning.with_help(format!(
            "give it a field, and tag it `#field = …`; or make it part of a `@` rule's text; or if it means nothing, write `{word:?} -> nothing`"
        ))
    }

    /// A rule for a group of values that is repeated, like the `row` of `row*`.
    fn run_together(&self, term: &Term) -> Option<Diagnostic> {
        let TermKind::Repeat { term, max: None | Some(2..), .. } = &term.kind else { return None };
        let own = self.below(term).into_iter().find_map(|rule| {
            let (own, meaning) = (&self.peg.rules[rule], &self.all[rule]);
            let is_group = meaning.gives == Gives::Children && meaning.count.1 > 1;
            (is_group && own.kind != RuleType::Silent && self.mapping(rule).is_none())
                .then_some(own)
        })?;
        let name = &own.name;
        let warning = Mistake::Unbuilt
            .at(
                own.span,
                format!("`{name}` builds no node, so the children of several run together"),
            )
            .with_label(term.span, "this is repeated");
        Some(warning.with_help(format!(
            "declare a node of its name, or give it a table of `operators`; if this is meant, write `{name} -> children`"
        )))
    }
}
