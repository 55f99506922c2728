//! Copies the parts of a grammar that are inside a token or a lookahead. pest is to make no pairs there,
//! and to blame nothing there for an error, so the copies are atomic, and skip space by a rule of ours.

use jiapi_runtime::support::parsing::Role;

use super::lexical::class;
use super::peg::{RuleType, TRIVIA, Term, TermKind};
use super::rewriter::{Rewriter, Use};
use super::rewritten::Draft;
use super::ties::Mapping;

fn sequence(parts: impl Into<Vec<Term>>) -> Term {
    TermKind::Sequence(parts.into()).into()
}

impl Rewriter<'_> {
    pub fn plain(&mut self, term: &Term) -> Term {
        let mut parts: Vec<_> = term.parts().iter().map(|part| self.plain(part)).collect();
        // pest panics on `PEEK` and `POP` while its stack is empty, but not on a slice.
        let top = || Term::from(TermKind::Peek(-1, None));
        let is_unicode = |name| pest::unicode::unicode_property_names().any(|it| it == name);
        match &term.kind {
            &TermKind::Rule(rule) => self.made(rule, Use::Plain, |this| this.plain_rule(rule)),
            TermKind::BuiltIn(name) if name == "PEEK" => top(),
            TermKind::BuiltIn(name) if name == "POP" => sequence([top(), Term::built_in("DROP")]),
            TermKind::BuiltIn(name) if is_unicode(name) => self.class(name),
            TermKind::Lookahead { is_positive, term } => self.plain(term).ahead(*is_positive),
            TermKind::Sequence(_) => {
                let space = self.space();
                let spaced =
                    parts.into_iter().flat_map(|part| space.clone().into_iter().chain([part]));
                sequence(Vec::from_iter(spaced.skip(usize::from(space.is_some()))))
            }
            &TermKind::Repeat { min, max, .. }
                if max != Some(1)
                    && let Some(space) = self.space() =>
            {
                let one = self.out.add(Draft::new("each", RuleType::Silent, parts.remove(0)));
                let more =
                    sequence([space, one.clone()]).repeated(min.max(1) - 1, max.map(|max| max - 1));
                let some = sequence([one, more]);
                if min == 0 { some.repeated(0, Some(1)) } else { some }
            }
            _ if parts.is_empty() => term.clone(),
            _ => self.rebuilt(term, parts),
        }
    }

    /// What pest would skip between two terms here.
    fn space(&mut self) -> Option<Term> {
        let trivia = TRIVIA.iter().filter_map(|name| self.meanings.peg.named(name));
        let trivia: Vec<_> = trivia.filter(|_| !self.is_tight).collect();
        let any: Vec<_> = trivia.into_iter().map(|rule| self.plain(&Term::rule(rule))).collect();
        (!any.is_empty()).then(|| Term::from(TermKind::Choice(any)).repeated(0, None))
    }

    /// A rule around a copy, which errors do not name.
    pub fn atomic(&mut self, hint: &str, copy: Term) -> Term {
        self.out.add(Draft { words: Some(Vec::new()), ..Draft::new(hint, RuleType::Atomic, copy) })
    }

    /// pest_vm looks a class of Unicode up by its name for each character, so ASCII is settled before.
    fn class(&mut self, name: &str) -> Term {
        let has = class(name);
        let ascii: Vec<_> =
            ('\0'..='\x7f').filter(|&c| has.as_ref().is_some_and(|has| has(c))).collect();
        let runs = ascii.chunk_by(|a, b| *a as u32 + 1 == *b as u32).rev();
        let ranges = runs.map(|run| TermKind::Range(run[0], run[run.len() - 1]).into());
        let other = sequence([Term::built_in("ASCII").ahead(false), Term::built_in(name)]);
        self.atomic(name, TermKind::Choice(ranges.chain([other]).collect()).into())
    }

    fn plain_rule(&mut self, rule: usize) -> Draft {
        let own = self.rule(rule);
        // Only in a `@` rule does pest search for the end of `(!"…" ~ ANY)*` at once.
        let kind = if own.is_atomic() { RuleType::Atomic } else { RuleType::Silent };
        let copy = Draft::new(&own.name.to_lowercase(), kind, self.plain(&own.body));
        let Some(Mapping::Escape(escape)) = self.meanings.mapping(rule) else { return copy };
        // A `$` rule has a pair wherever it is. The lookahead keeps it from failing.
        let copy = self.out.add(copy);
        let atomic = self.atomic(&own.name, copy.clone());
        let marked = Draft::new(&own.name, RuleType::CompoundAtomic, atomic);
        let marked = self.out.add(marked.giving(Role::Escape(escape.clone())));
        Draft::new(&own.name, RuleType::Silent, sequence([copy.ahead(true), marked]))
    }
}
