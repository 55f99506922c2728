//! The rules that a whole text is read with.

use jiapi_runtime::{Diagnostic, Span};

use super::meanings::{Count, Source};
use super::peg::{Peg, RuleType, Term, TermKind};
use super::rewriter::Rewriter;
use super::rewritten::{Draft, END};
use super::ties::no_rule;
use crate::ast::Ident;
use crate::ir::Ty;
use crate::mistake::Mistake;

fn is_anchored(peg: &Peg, rule: usize) -> bool {
    peg.rules[rule].body.has_built_in("SOI")
}

/// The rule that has `SOI`, or else the first. The spec names the grammar at `span`.
pub fn find(peg: &Peg, span: Span) -> Result<usize, Box<Diagnostic>> {
    let mut rules = (0..peg.rules.len()).filter(|&rule| !peg.rules[rule].is_trivia());
    let anchored: Vec<_> = rules.clone().filter(|&rule| is_anchored(peg, rule)).collect();
    let error = match anchored[..] {
        [only] => return Ok(only),
        [] if let Some(first) = rules.next() => return Ok(first),
        [] => Mistake::Grammar.at(span, "this grammar has no rules"),
        [first, second, ..] => Mistake::Grammar
            .at(span, "several rules of this grammar could be its start")
            .with_label(peg.rules[first].span, "this has `SOI`")
            .with_label(peg.rules[second].span, "and so has this")
            .with_help(format!("say which: `grammar \"…\" {{ start {} }}`", peg.rules[first].name)),
    };
    Err(error.into())
}

impl Rewriter<'_> {
    /// The rule that reads all of a text as this one, which is asked for at `span`.
    pub fn start(&mut self, rule: usize, span: Span) -> usize {
        let mut whole = vec![self.values(rule, &Ty::NODE), Term::rule(END)];
        // Space can come first. But after it, the rule's own `SOI` would fail.
        let peg = &self.meanings.peg;
        if !peg.reach(&Term::rule(rule), |_| true).into_iter().any(|it| is_anchored(peg, it)) {
            whole.insert(0, Term::built_in("SOI"));
        }
        if let Some(error) = self.misfit_root(rule, span) {
            self.report(error);
        }
        let whole = Draft::new("whole", RuleType::Silent, TermKind::Sequence(whole).into());
        self.out.add(whole).references()[0]
    }

    /// The same for each rule that a `parse` names.
    pub fn starts_of_tests(&mut self, names: &[Ident]) -> Vec<(String, usize)> {
        let mut starts = Vec::new();
        for name in names {
            match self.meanings.peg.named(&name.text) {
                Some(rule) => starts.push((name.text.clone(), self.start(rule, name.span))),
                None => self.report(no_rule(&self.meanings.peg, name)),
            }
        }
        starts
    }

    fn misfit_root(&self, rule: usize, span: Span) -> Option<Diagnostic> {
        let all = &self.meanings.all;
        let is_text = |it: &Source| matches!(it, Source::Text(it) if all[*it].target.is_none());
        let what = match all[rule].count {
            Count(_, 2) => "can give several values",
            Count(0, _) => "can give nothing",
            _ if self.meanings.sources(rule).iter().any(is_text) => "can give text",
            _ => return None,
        };
        let name = &self.rule(rule).name;
        let message = format!("a whole text must be one node, but `{name}` {what}");
        let help = format!("declare a node with this rule's name, or write `{name} -> SomeNode`");
        Some(Mistake::Grammar.at(span, message).with_help(help))
    }
}
