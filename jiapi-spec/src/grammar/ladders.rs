//! Finds where a chain's rules say more than their table does: a ladder of levels that the table
//! contradicts, and brackets that may have a meaning.

use jiapi_runtime::Diagnostic;
use jiapi_runtime::support::parsing::Fixity;

use super::links::{Link, Side, bracketed};
use super::meanings::{Gives, Meanings};
use super::peg::{RuleType, Term, TermKind};
use super::ties::Entry;
use crate::mistake::Mistake;

/// A rule of a chain, outside its brackets.
#[derive(Default)]
struct Rung<'a> {
    /// Its own infix operators.
    operators: Vec<&'a Entry>,
    prefixes: Vec<&'a Entry>,
    /// The rules that give its operands.
    below: Vec<usize>,
}

impl<'a> Meanings<'a> {
    pub fn contradictions(&self) -> Vec<Diagnostic> {
        let mut warnings = Vec::new();
        for (table, own) in self.ties.tables.iter().enumerate() {
            let rules = self.survey(table, own.rule).inner;
            warnings.extend(rules.into_iter().find_map(|rule| self.contradiction(table, rule)));
        }
        warnings
    }

    fn contradiction(&self, table: usize, rule: usize) -> Option<Diagnostic> {
        let (rung, own) = (self.rung(table, rule), &self.peg.rules[rule]);
        let sign = |entry: &Entry| format!("`{}`", self.syntax.quote(entry.span));
        let [infix, prefix] = [&rung.operators, &rung.prefixes]
            .map(|all| all.iter().copied().max_by_key(|entry| entry.level));
        if let Some(outer) = infix
            && rung.operators.iter().all(|entry| entry.level == outer.level)
            && outer.fixity == Fixity::Left
            && rung.below.contains(&rule)
        {
            let message =
                format!("{} groups to the left here, and to the right in the grammar", sign(outer));
            return Some(
                Mistake::Pitfall
                    .at(outer.span, message)
                    .with_label(own.span, "this is inside itself"),
            );
        }
        let mut lower = self.rungs_below(table, rule);
        lower.retain(|&inner| inner != rule);
        let operators =
            |inner: usize| self.rung(table, inner).operators.into_iter().map(move |it| (inner, it));
        let (outer, inner, entry) =
            lower.into_iter().flat_map(operators).find_map(|(inner, entry)| {
                // Two rules that are inside each other have no order among their infix operators.
                let infix = infix.filter(|_| !self.rungs_below(table, inner).contains(&rule));
                let outer =
                    infix.into_iter().chain(prefix).find(|outer| entry.level <= outer.level)?;
                Some((outer, inner, entry))
            })?;
        let (name, tight, loose) = (&self.peg.rules[inner].name, sign(entry), sign(outer));
        let warning = Mistake::Pitfall
            .at(
                entry.span,
                format!("{tight} binds more tightly than {loose} in the grammar, but not here"),
            )
            .with_label(own.span, format!("the operands of this are `{name}`"));
        Some(warning.with_help("the table decides, and its loosest level comes first"))
    }

    fn rungs_below(&self, table: usize, rule: usize) -> Vec<usize> {
        let (mut all, mut pending) = (Vec::new(), self.rung(table, rule).below);
        while let Some(next) = pending.pop() {
            if !all.contains(&next) {
                all.push(next);
                pending.extend(self.rung(table, next).below);
            }
        }
        all
    }

    fn rung(&self, table: usize, rule: usize) -> Rung<'a> {
        let mut rung = Rung::default();
        self.climb(table, &self.peg.rules[rule].body, false, &mut rung, &mut Vec::new());
        rung
    }

    /// Adds what a term has to a rung, and tells whether an operand is then the last thing.
    fn climb(
        &self,
        table: usize,
        term: &Term,
        is_after: bool,
        rung: &mut Rung<'a>,
        seen: &mut Vec<usize>,
    ) -> bool {
        match (&term.kind, term.parts()) {
            (_, []) => match self.link(table, term) {
                Link::Operator(sign) => {
                    let prefix = self.entry(table, &sign, Side::BeforeOperand);
                    rung.prefixes.extend(prefix.filter(|_| !is_after));
                    let entry = self.entry(table, &sign, Side::AfterOperand).filter(|_| is_after);
                    rung.operators.extend(entry.filter(|entry| entry.fixity != Fixity::Postfix));
                    entry.is_some_and(|entry| entry.fixity == Fixity::Postfix)
                }
                Link::Inner(inner) if !is_after && self.survey(table, inner).has_operand => {
                    rung.below.push(inner);
                    true
                }
                Link::Inner(inner) if !seen.contains(&inner) => {
                    seen.push(inner);
                    let end = self.climb(table, &self.peg.rules[inner].body, is_after, rung, seen);
                    seen.pop();
                    end
                }
                Link::Operand(_) => true,
                _ => is_after,
            },
            (TermKind::Sequence(parts), _) if bracketed(&self.links(table, parts)).is_some() => {
                true
            }
            (TermKind::Choice(_), parts) => {
                parts.iter().fold(is_after, |_, part| self.climb(table, part, is_after, rung, seen))
            }
            (_, parts) => {
                parts.iter().fold(is_after, |end, part| self.climb(table, part, end, rung, seen))
            }
        }
    }

    /// The rules that show in pest's pairs, and have other brackets than parentheses around an operand.
    pub fn odd_brackets(&self) -> Vec<usize> {
        let mut rules = Vec::new();
        for (table, own) in self.ties.tables.iter().enumerate() {
            let is_odd = |kind: &TermKind| {
                let TermKind::Sequence(parts) = kind else { return false };
                bracketed(&self.links(table, parts)).is_some_and(|inside| {
                    let openers = TermKind::Sequence(parts[..inside.start].to_vec()).into();
                    self.peg
                        .spellings(&openers, true)
                        .is_some_and(|all| all.iter().any(|it| it.trim() != "("))
                })
            };
            rules.extend(self.survey(table, own.rule).inner.into_iter().filter(|&rule| {
                let inner = &self.peg.rules[rule];
                inner.kind != RuleType::Silent
                    && rule != own.rule
                    && matches!(self.all[rule].gives, Gives::Children | Gives::Chain(_))
                    && self.mapping(rule).is_none()
                    && inner.body.has(&is_odd)
            }));
        }
        rules
    }
}
