//! Warns of a grammar that reads nested text twice at each level. pest keeps no answers, so thirty
//! levels of it would never be done.

use std::collections::{BTreeMap, HashMap};

use jiapi_runtime::{Diagnostic, Span};

use super::peg::{Peg, Term, TermKind};
use crate::mistake::Mistake;

/// How many tokens before the nested text are compared.
const MOST_TOKENS: usize = 4;
const MOST_WAYS: usize = 256;

/// The tokens that start a way through a term, and the rule that then leads back to the one at hand.
type Way = (Vec<String>, Option<usize>);

pub fn check(peg: &Peg, start: usize) -> Vec<Diagnostic> {
    let is_open = |rule: usize| !peg.rules[rule].is_atomic();
    let reached: Vec<_> = peg.rules.iter().map(|rule| peg.reach(&rule.body, is_open)).collect();
    let mut warnings = Vec::new();
    for owner in peg.reach(&Term::rule(start), is_open) {
        if !is_open(owner) || !reached[owner].contains(&owner) {
            continue;
        }
        let leads_back = reached.iter().map(|inner| inner.contains(&owner)).collect();
        let mut ways = Ways { peg, leads_back, known: HashMap::new() };
        peg.rules[owner].body.walk(&mut |term| warnings.extend(ways.clash(term)));
    }
    warnings
}

struct Ways<'p> {
    peg: &'p Peg,
    leads_back: Vec<bool>,
    known: HashMap<usize, Vec<Way>>,
}

impl Ways<'_> {
    fn clash(&mut self, term: &Term) -> Option<Diagnostic> {
        let rivals: Vec<&[Term]> = match &term.kind {
            TermKind::Choice(parts) => vec![parts],
            TermKind::Sequence(parts) => {
                let is_optional = |pair: &&[Term]| matches!(pair[0].kind, TermKind::Repeat { min, max, .. } if max != Some(min));
                parts.windows(2).filter(is_optional).collect()
            }
            _ => return None,
        };
        for parts in rivals {
            let mut earlier = BTreeMap::<Way, Span>::new();
            for part in parts {
                let mut own = self.of(part);
                own.retain(|(_, nested)| nested.is_some());
                if let Some((first, rule)) =
                    own.iter().find_map(|way| Some((*earlier.get(way)?, way.1?)))
                {
                    let name = &self.peg.rules[rule].name;
                    let warning = Mistake::Pitfall
                        .at(part.span, format!("this reads `{name}` again, so the time doubles with each level of nesting"))
                        .with_label(first, "this has read it, and may then fail");
                    return Some(warning.with_help("write their common start once, and what differs after it, as an optional part or a `postfix` operator; for `(a)` and `(a, b)`, map one rule `-> Tuple or child`"));
                }
                earlier.extend(own.into_iter().map(|way| (way, part.span)));
            }
        }
        None
    }

    fn of(&mut self, term: &Term) -> Vec<Way> {
        let empty = (Vec::new(), None);
        let mut ways = match &term.kind {
            // A lookahead over several tokens is there to tell alternatives apart.
            TermKind::Lookahead { term, .. } if matches!(term.kind, TermKind::Sequence(_)) => {
                Vec::new()
            }
            TermKind::Lookahead { .. } => vec![empty],
            &TermKind::Rule(rule) if !self.peg.rules[rule].is_atomic() => self.of_rule(rule),
            TermKind::Sequence(parts) => {
                parts.iter().fold(vec![empty], |starts, part| self.then(starts, part))
            }
            TermKind::Repeat { term, min: 0, .. } => [self.of(term), vec![empty]].concat(),
            _ if term.parts().is_empty() => {
                vec![(vec![term.written(&|it| it.to_string()).to_string()], None)]
            }
            _ => term.parts().iter().flat_map(|part| self.of(part)).collect(),
        };
        ways.sort();
        ways.dedup();
        ways.truncate(MOST_WAYS);
        ways
    }

    fn then(&mut self, starts: Vec<Way>, part: &Term) -> Vec<Way> {
        let (mut ways, open): (Vec<_>, Vec<_>) =
            starts.into_iter().partition(|way| way.1.is_some());
        let ends = if open.is_empty() { Vec::new() } else { self.of(part) };
        for (start, _) in open.iter().take(MOST_WAYS) {
            let short = ends.iter().filter(|(end, _)| start.len() + end.len() <= MOST_TOKENS);
            ways.extend(short.map(|(end, nested)| ([&start[..], end].concat(), *nested)));
        }
        ways
    }

    /// A rule that leads back is nested text itself, and so is what it starts with.
    fn of_rule(&mut self, rule: usize) -> Vec<Way> {
        if let Some(ways) = self.known.get(&rule) {
            return ways.clone();
        }
        let own = Vec::from_iter(self.leads_back[rule].then_some((Vec::new(), Some(rule))));
        self.known.insert(rule, own.clone());
        let mut ways = jiapi_runtime::grow_stack(|| self.of(&self.peg.rules[rule].body));
        ways.retain(|way| own.is_empty() || way.1.is_some());
        ways.extend(own);
        self.known.insert(rule, ways.clone());
        ways
    }
}
