//! Gives a rule to each operator that a chain spells out in several parts, such as `"?" ~ expr ~ ":"`, and
//! puts the operator `""` between operands that stand side by side. Mistakes are left for `chains`.

use std::collections::HashMap;
use std::rc::Rc;

use jiapi_runtime::grow_stack;
use jiapi_runtime::support::parsing::Fixity;

use super::links::{Link, Side, bracketed};
use super::meanings::{Gives, Meanings};
use super::peg::{Rule, RuleType, Term, TermKind};
use super::ties::Sign;

struct Gatherer<'m, 'a> {
    meanings: &'m mut Meanings<'a>,
    table: usize,
    /// The side on which each rule ends that has been met.
    ends: HashMap<usize, Side>,
}

impl Meanings<'_> {
    pub fn gather_operators(&mut self, table: usize) {
        let root = self.ties.tables[table].rule;
        Gatherer { meanings: self, table, ends: HashMap::new() }.rule(root, Side::BeforeOperand);
    }
}

impl Gatherer<'_, '_> {
    fn rule(&mut self, rule: usize, side: Side) -> Side {
        if let Some(&end) = self.ends.get(&rule) {
            return end;
        }
        self.ends.insert(rule, Side::AfterOperand);
        let own = self.meanings.peg.rules[rule].clone();
        let (body, end) = grow_stack(|| self.term(&own.body, side));
        if own.kind != RuleType::Atomic {
            self.meanings.peg.rules[rule] = Rc::new(Rule { name: own.name.clone(), body, ..*own });
        }
        // Signs alone can stand on either side.
        match self.meanings.survey(self.table, rule).has_operand {
            true => self.ends.insert(rule, end),
            false => self.ends.remove(&rule),
        };
        end
    }

    fn term(&mut self, term: &Term, side: Side) -> (Term, Side) {
        let nothing = Sign::Spelling(String::new());
        let can_adjoin = self.meanings.entry(self.table, &nothing, Side::AfterOperand).is_some();
        if let TermKind::Repeat { term: one, min: 1, max: None } = &term.kind
            && can_adjoin
            && side == Side::BeforeOperand
        {
            let more = Term { span: term.span, ..one.clone().repeated(0, None) };
            return self.term(
                &Term { kind: TermKind::Sequence(vec![*one.clone(), more]), span: term.span },
                side,
            );
        }
        if side == Side::AfterOperand && can_adjoin && self.is_operand(term) {
            let sign = TermKind::Literal { text: String::new(), any_case: false };
            let (operand, end) = self.term(term, Side::BeforeOperand);
            let parts = vec![Term { kind: sign, span: term.span }, operand];
            return (Term { kind: TermKind::Sequence(parts), span: term.span }, end);
        }
        let mut gathered = term.clone();
        let end = match &mut gathered.kind {
            TermKind::Sequence(parts) => self.sequence(parts, side),
            TermKind::Choice(parts) => {
                let ends: Vec<_> = parts.iter_mut().map(|part| self.replace(part, side)).collect();
                ends[0]
            }
            TermKind::Repeat { term, .. } | TermKind::Push(term) | TermKind::Tag(_, term) => {
                self.replace(term, side)
            }
            _ => match self.meanings.link(self.table, term) {
                Link::Operator(sign) => {
                    self.meanings.entry(self.table, &sign, side).map_or(side, Side::after)
                }
                Link::Inner(rule) => self.rule(rule, side),
                Link::Operand(_) => Side::AfterOperand,
                Link::Mark | Link::Ignored => side,
            },
        };
        (gathered, end)
    }

    fn replace(&mut self, term: &mut Term, side: Side) -> Side {
        let (gathered, end) = self.term(term, side);
        *term = gathered;
        end
    }

    fn is_operand(&self, term: &Term) -> bool {
        match &term.kind {
            TermKind::Sequence(parts) => {
                bracketed(&self.meanings.links(self.table, parts)).is_some()
            }
            _ if !term.parts().is_empty() => false,
            _ => match self.meanings.link(self.table, term) {
                Link::Operand(_) => true,
                Link::Inner(rule) => {
                    self.meanings.survey(self.table, rule).has_operand && !self.goes_on(term, 0)
                }
                _ => false,
            },
        }
    }

    /// Whether a term can start with an infix or postfix operator.
    fn goes_on(&self, term: &Term, depth: usize) -> bool {
        let is_ignored = |part: &&Term| {
            part.parts().is_empty() && self.meanings.link(self.table, part) == Link::Ignored
        };
        match &term.kind {
            TermKind::Sequence(parts) => parts
                .iter()
                .find(|part| !is_ignored(part))
                .is_some_and(|first| self.goes_on(first, depth)),
            _ if !term.parts().is_empty() => {
                term.parts().iter().any(|part| self.goes_on(part, depth))
            }
            _ => match self.meanings.link(self.table, term) {
                Link::Operator(sign) => {
                    self.meanings.entry(self.table, &sign, Side::AfterOperand).is_some()
                }
                Link::Inner(rule) => {
                    depth < MAX_DEPTH
                        && self.goes_on(&self.meanings.peg.rules[rule].body, depth + 1)
                }
                _ => false,
            },
        }
    }

    fn sequence(&mut self, parts: &mut Vec<Term>, mut side: Side) -> Side {
        let is_before = side == Side::BeforeOperand;
        if is_before {
            self.find_bracket(parts);
        }
        let group = bracketed(&self.meanings.links(self.table, parts)).filter(|_| is_before);
        let (mut at, closers) =
            group.map_or((0, 0), |inside| (inside.start, parts.len() - inside.end));
        while at < parts.len() - closers {
            let rest = at..parts.len() - closers;
            if let Some((sign, count @ 2..)) = self.operator(&parts[rest], side) {
                let own: Vec<_> = parts.drain(at..at + count).collect();
                let span = own[0].span.to(own[count - 1].span);
                parts.insert(
                    at,
                    self.add(Term { kind: TermKind::Sequence(own), span }, Link::Operator(sign)),
                );
            }
            side = self.replace(&mut parts[at], side);
            at += 1;
        }
        side
    }

    /// The `(` of `"(" ~ expr ~ ")"` is a bracket, although that of a call or a cast is in the table.
    fn find_bracket(&mut self, parts: &mut [Term]) {
        let mut links = self.meanings.links(self.table, parts);
        let Some(Link::Operator(sign)) = links[0].replace(Link::Mark) else { return };
        let root = self.meanings.ties.tables[self.table].rule;
        let is_prefix = self.meanings.entry(self.table, &sign, Side::BeforeOperand).is_some();
        if bracketed(&links).is_some()
            && (!is_prefix || parts.iter().any(|it| it.references().contains(&root)))
        {
            parts[0] = self.add(parts[0].clone(), Link::Mark);
        }
    }

    /// The operator that these parts start with, and how many of them it has: all up to the last
    /// literal that is no operator, and after an operand any others that cannot start one.
    fn operator(&self, parts: &[Term], side: Side) -> Option<(Sign, usize)> {
        let links = self.meanings.links(self.table, parts);
        let (sign, words) = match (self.of_several_words(parts, side), &links[0]) {
            (Some(found), _) => found,
            (None, Some(Link::Operator(sign))) => (sign.clone(), 1),
            _ => return None,
        };
        let marks = links.iter().rposition(|link| *link == Some(Link::Mark));
        let count = marks.map_or(words, |last| words.max(last + 1));
        let is_postfix = self.meanings.entry(self.table, &sign, side)?.fixity == Fixity::Postfix;
        let is_own = |part: &&Term| match &part.kind {
            _ if is_postfix => !self.goes_on(part, 0),
            TermKind::Tag(_, inner) => !self.meanings.has_children(inner),
            _ => false,
        };
        Some((sign, count + parts[count..].iter().take_while(is_own).count()))
    }

    /// The longest operator that several of these parts spell together, such as `"is not"` or `">>"`.
    fn of_several_words(&self, parts: &[Term], side: Side) -> Option<(Sign, usize)> {
        let peg = &self.meanings.peg;
        let word = |part: &Term| match peg.spellings(part, true)?.as_slice() {
            [only] => Some(only.clone()),
            _ => None,
        };
        let words: Vec<_> = parts.iter().map_while(word).collect();
        let is_several =
            |&count: &usize| words[..count].iter().filter(|it| !it.is_empty()).count() > 1;
        (2..=words.len()).rev().filter(is_several).find_map(|count| {
            let entries = self.meanings.ties.tables[self.table].entries.iter();
            let is_it = |sign: &&Sign| {
                matches!(sign, Sign::Spelling(own) if own.replace(' ', "").eq_ignore_ascii_case(&words[..count].concat()))
                    && self.meanings.entry(self.table, sign, side).is_some()
            };
            Some((entries.map(|entry| &entry.sign).find(is_it)?.clone(), count))
        })
    }

    /// Outside the chain, the new rule gives what its body did.
    fn add(&mut self, body: Term, link: Link) -> Term {
        let name = self.meanings.syntax.quote(body.span);
        let rule = self.meanings.add_text(&name, RuleType::Silent, &body);
        let has_children = self.meanings.has_children(&body);
        self.meanings.all[rule].gives = if has_children { Gives::Children } else { Gives::Nothing };
        self.meanings.gathered.insert((self.table, rule), link);
        Term { span: body.span, ..Term::rule(rule) }
    }
}

/// How many rules are looked through for the start of a term.
const MAX_DEPTH: usize = 8;
