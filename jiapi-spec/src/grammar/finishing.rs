//! From the drafts of rules to pest's notation and the runtime's table.

use std::collections::BTreeSet;

use jiapi_runtime::support::parsing::{self as table, Delimited, Expected};

use super::lexical::is_empty;
use super::parser::Parser;
use super::peg::{RuleType, Term, TermKind};
use super::rewritten::{Draft, END, Rewritten};

impl Rewritten {
    /// The parser with these rules to start from, or why pest refuses it.
    pub fn finish(
        &self,
        start: usize,
        scan: usize,
        parts: &[(String, usize)],
    ) -> Result<Parser, String> {
        let is_implicit = |&rule: &usize| self.rules[rule].is_implicit;
        let roots = (0..self.rules.len()).filter(is_implicit).chain([start, scan]);
        let roots = roots.chain(parts.iter().map(|(_, rule)| *rule));
        let kept = self.reached(roots.chain(self.delimited.iter().map(|it| it.rule)).collect());
        let number = |rule: usize| kept.partition_point(|&each| each < rule);
        let name = |rule: usize| match &self.rules[rule].hint[..] {
            hint if self.rules[rule].is_implicit => hint.into(),
            hint if hint.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') => {
                format!("{}_{}", hint.to_ascii_lowercase(), number(rule))
            }
            _ => format!("sign_{}", number(rule)),
        };
        let line = |&rule: &usize| {
            let Draft { kind, body, .. } = &self.rules[rule];
            let modifier = match kind {
                RuleType::Normal => "",
                RuleType::Silent => "_",
                RuleType::Atomic => "@",
                RuleType::CompoundAtomic => "$",
                RuleType::NonAtomic => "!",
            };
            format!("{} = {modifier}{{ {} }}\n", name(rule), body.written(&name))
        };
        let (expected, starts) = self.expectations();
        let entry = |&rule: &usize| {
            let Draft { role, is_token, kind, .. } = &self.rules[rule];
            let starts = starts[rule].iter().copied().filter(|_| *kind != RuleType::Silent);
            table::Rule { role: role.clone(), is_token: *is_token, starts: starts.collect() }
        };
        let delimited = self.delimited.iter().map(|it| Delimited { rule: number(it.rule), ..*it });
        let table = table::Grammar {
            rules: kept.iter().map(entry).collect(),
            start: number(start),
            scan: number(scan),
            expected: expected.into(),
            delimited: delimited.collect(),
        };
        Parser::new(
            kept[1..].iter().map(line).collect(),
            table,
            parts.iter().map(|(name, rule)| (name.clone(), number(*rule))).collect(),
            kept.iter().map(|&it| name(it)).collect(),
        )
    }

    /// These rules and all that they name, in order.
    fn reached(&self, mut pending: Vec<usize>) -> Vec<usize> {
        fn named(term: &Term, rules: &mut Vec<usize>) {
            term.walk(&mut |part| match &part.kind {
                TermKind::Rule(rule) => rules.push(*rule),
                TermKind::Lookahead { term, .. } => named(term, rules),
                _ => {}
            })
        }
        let mut reached = BTreeSet::new();
        while let Some(rule) = pending.pop() {
            if reached.insert(rule) {
                named(&self.rules[rule].body, &mut pending);
            }
        }
        reached.into_iter().collect()
    }

    /// All that an error can ask for, and which of that each rule starts with.
    fn expectations(&self) -> (Vec<Expected>, Vec<BTreeSet<usize>>) {
        let mut expected = Vec::new();
        let mut number = |each: &Expected| {
            expected.iter().position(|known| known == each).unwrap_or_else(|| {
                expected.push(each.clone());
                expected.len() - 1
            })
        };
        // The end of the file is named last.
        let mut own: Vec<_> = (self.rules.iter().cycle().skip(1).take(self.rules.len()))
            .map(|rule| rule.words.as_ref().map(|words| words.iter().map(&mut number).collect()))
            .collect();
        own.rotate_right(1);
        let starts: Vec<_> = self.starts(&own).into_iter().map(|start| start.words).collect();

        // Fewer choices are as short as their summary, and could be something else's.
        let mut summaries =
            Vec::from_iter(self.summaries.iter().filter(|it| starts[it.1].len() > 2));
        summaries.sort_by_key(|(_, rule)| usize::MAX - starts[*rule].len());
        for (words, rule) in summaries {
            number(&Expected::Summary(
                words.clone().into(),
                starts[*rule].iter().copied().collect(),
            ));
        }
        (expected, starts)
    }

    /// What each rule starts with, where some have their `own` words.
    fn starts(&self, own: &[Option<BTreeSet<usize>>]) -> Vec<Start> {
        let (mut all, mut changed) = (vec![Start::default(); own.len()], true);
        while std::mem::take(&mut changed) {
            for (rule, draft) in self.rules.iter().enumerate().rev() {
                let mut start = Start::of(&draft.body, &all);
                let guarded = draft.guarded.as_ref().map(|next| Start::of(next, &all).words);
                start.words = guarded.or(own[rule].clone()).unwrap_or(start.words);
                start.can_be_empty &= rule != END;
                changed |= start != all[rule];
                all[rule] = start;
            }
        }
        all
    }
}

#[derive(Clone, Default, PartialEq)]
struct Start {
    words: BTreeSet<usize>,
    can_be_empty: bool,
}

impl Start {
    fn of(term: &Term, rules: &[Start]) -> Start {
        let parts = term.parts().iter().map(|part| Start::of(part, rules));
        let is_choice = matches!(term.kind, TermKind::Choice(_));
        let mut start = Start { words: BTreeSet::new(), can_be_empty: !is_choice };
        for part in parts {
            start.words.extend(part.words);
            if is_choice {
                start.can_be_empty |= part.can_be_empty;
            } else if !part.can_be_empty {
                start.can_be_empty = false;
                break;
            }
        }
        match &term.kind {
            TermKind::Rule(rule) => return rules[*rule].clone(),
            TermKind::Repeat { min: 0, .. } => start.can_be_empty = true,
            TermKind::Literal { text, .. } => start.can_be_empty = text.is_empty(),
            TermKind::BuiltIn(name) => start.can_be_empty = is_empty(name),
            TermKind::Range(..) => start.can_be_empty = false,
            _ => {}
        }
        start
    }
}
