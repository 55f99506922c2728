//! Rewrites each rule for each use that is made of it.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::rc::Rc;

use jiapi_runtime::support::parsing::{Expected, Form, Role};
use jiapi_runtime::{Diagnostic, Span};

use super::links::Side;
use super::meanings::{Gives, Meanings};
use super::peg::{Rule, RuleType, Term, TermKind};
use super::rewritten::{Draft, Rewritten};
use super::syntax::is_like;
use crate::ir::Ty;
use crate::mistake::Mistake;

/// How many terms are rewritten at most. Rules that pass children up are written out at each use.
const MAX_WORK: usize = 200_000;

pub struct Rewriter<'a> {
    pub meanings: Meanings<'a>,
    pub out: Rewritten,
    pub diagnostics: Vec<Diagnostic>,
    made: HashMap<(usize, Use, bool), usize>,
    /// Where each part of a chain ends, once that is known.
    pub sides: HashMap<(usize, Use), Option<Side>>,
    /// By the place of each operator that has been met, the rules that spell it.
    pub operators: BTreeMap<Span, Vec<usize>>,
    /// The fields that some rule fills, by kind and position.
    pub filled: BTreeSet<(usize, usize)>,
    /// How text is read for each annotation.
    pub read: Vec<(Ty, Form)>,
    /// Whether pest skips nothing between the terms at hand.
    pub is_tight: bool,
    work: usize,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Use {
    /// As it is, inside a token or a lookahead.
    Plain,
    /// For its tokens alone.
    Mute,
    /// Likewise, where each character of a token is one.
    Opened,
    Node,
    /// For its values, in a field that holds this.
    Values(Ty),
    /// As a part of a chain of this table's operators.
    Chain(usize, Side),
}

impl<'a> Rewriter<'a> {
    pub fn new(meanings: Meanings<'a>) -> Self {
        Rewriter {
            meanings,
            out: Rewritten::new(),
            diagnostics: Vec::new(),
            made: HashMap::new(),
            sides: HashMap::new(),
            operators: BTreeMap::new(),
            filled: BTreeSet::new(),
            read: Vec::new(),
            is_tight: false,
            work: 0,
        }
    }

    pub fn rule(&self, rule: usize) -> Rc<Rule> {
        self.meanings.peg.rules[rule].clone()
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        if self.work <= MAX_WORK && !self.diagnostics.contains(&diagnostic) {
            self.diagnostics.push(diagnostic);
        }
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// Counts a step at `span`, and tells whether there have been too many.
    pub fn is_exhausted(&mut self, span: Span) -> bool {
        if self.work == MAX_WORK {
            let error =
                Mistake::Limit.at(span, "the rules that pass children up here are too many");
            self.report(error.with_help("have some of them build nodes"));
        }
        self.work += 1;
        self.work > MAX_WORK
    }

    /// The rule for a use of `rule`, which `make` drafts the first time.
    pub fn made(&mut self, rule: usize, how: Use, make: impl FnOnce(&mut Self) -> Draft) -> Term {
        let key = (rule, how, self.rule(rule).is_tight(self.is_tight));
        if let Some(&made) = self.made.get(&key) {
            return Term::rule(made);
        }
        let made = self.out.reserve();
        self.made.insert(key, made);
        let draft = self.inside(rule, make);
        self.out.set(made, draft);
        Term::rule(made)
    }

    /// Does some work on the body of a rule.
    pub fn inside<R>(&mut self, rule: usize, work: impl FnOnce(&mut Self) -> R) -> R {
        let is_tight = self.rule(rule).is_tight(self.is_tight);
        let around = std::mem::replace(&mut self.is_tight, is_tight);
        let result = jiapi_runtime::grow_stack(|| work(self));
        self.is_tight = around;
        result
    }

    /// A rule with a new body, which skips space where it did, and is called what it was.
    pub fn around(&self, rule: usize, body: Term) -> Draft {
        let own = self.rule(rule);
        let kind = match own.kind {
            RuleType::Normal => RuleType::Silent,
            RuleType::Atomic => RuleType::CompoundAtomic,
            other => other,
        };
        let draft = Draft::new(&own.name, kind, body);
        let is_expression =
            matches!(self.meanings.all[rule].gives, Gives::Children | Gives::Chain(_))
                && ["exp", "expr", "expression"].iter().any(|name| is_like(name, &own.name));
        let usual = is_expression.then(|| "an expression".into());
        match self.meanings.ties.called.get(&rule).cloned().or(usual) {
            Some(words) => self.called(draft, Expected::Phrase(words.into())),
            None => draft,
        }
    }

    pub fn called(&self, draft: Draft, words: Expected) -> Draft {
        let draft = match self.out.bare_token(&draft.body) {
            Some(_) if !draft.is_token && draft.kind != RuleType::NonAtomic => {
                Draft { kind: RuleType::Normal, ..draft }
            }
            _ if draft.is_token => draft,
            _ => draft.named_in_errors(),
        };
        Draft { words: Some(vec![words]), ..draft }
    }

    /// The same term with each token in a rule, and what `named` gives for each rule in it.
    pub fn structure(&mut self, term: &Term, named: &dyn Fn(&mut Self, usize) -> Term) -> Term {
        if let TermKind::Rule(rule) = term.kind {
            return named(self, rule);
        }
        let parts = term.parts().iter().map(|part| self.structure(part, named)).collect();
        self.rebuilt(term, parts)
    }

    /// A term that is no rule, with these in place of its parts.
    pub fn rebuilt(&mut self, term: &Term, mut parts: Vec<Term>) -> Term {
        match term.kind {
            TermKind::Sequence(_) => self.out.sequence(parts),
            TermKind::Choice(_) => TermKind::Choice(parts).into(),
            TermKind::Repeat { min, max, .. } => parts.remove(0).repeated(min, max),
            TermKind::Push(_) => TermKind::Push(parts.remove(0).into()).into(),
            TermKind::Tag(..) => parts.remove(0),
            TermKind::Lookahead { .. } => {
                let lookahead = self.plain(term);
                self.atomic("guard", lookahead)
            }
            _ => self.terminal(term),
        }
    }

    /// A rule whose values all go into one field, which holds `ty`.
    pub fn values(&mut self, rule: usize, ty: &Ty) -> Term {
        let ty = if matches!(ty, Ty::Node(_)) { Ty::NODE } else { ty.clone() };
        let how = Use::Values(ty.clone());
        match self.meanings.all[rule].gives {
            Gives::Nothing => self.mute(rule),
            Gives::Node => self.node(rule),
            Gives::Text if ty == Ty::NODE => self.node(rule),
            Gives::Text => self.made(rule, how, |this| this.text(rule, &ty)),
            Gives::Chain(table) => self.made(rule, how, |this| this.group(table, rule)),
            Gives::Children => self.made(rule, how, |this| {
                let body = &this.rule(rule).body;
                let body = this.structure(body, &|this, inner| this.values(inner, &ty));
                this.around(rule, body)
            }),
        }
    }

    pub fn text(&mut self, rule: usize, ty: &Ty) -> Draft {
        let draft = Draft::new(&self.rule(rule).name, RuleType::Normal, self.mute(rule));
        // A misfit has been reported.
        let Ok(form) = self.meanings.form(rule, ty) else { return draft };
        self.read.push((ty.clone(), form.clone()));
        draft.giving(Role::Text(form))
    }

    fn node(&mut self, rule: usize) -> Term {
        let Some(target) = self.meanings.all[rule].target.clone() else { return self.mute(rule) };
        self.made(rule, Use::Node, |this| {
            let build = target.build.clone();
            this.fields(rule, &target).giving(match target.or_child {
                Some(field) => Role::NodeOrChild(build, field),
                None => Role::Node(build),
            })
        })
    }
}
