//! What each rule gives to the node around it: a node, its text, its children, or nothing.

use std::collections::HashMap;
use std::rc::Rc;

use jiapi_runtime::Span;

use super::fields::is_required;
use super::lexical::{GAP, Shape};
use super::links::Link;
use super::peg::{Peg, Rule, RuleType, Term, TermKind};
use super::syntax::{Syntax, is_like};
use super::ties::{Mapping, Sign, Target, Ties};
use crate::ir::Ty;

/// A grammar beside a spec's syntax.
pub struct Meanings<'a> {
    pub peg: Peg,
    pub syntax: &'a Syntax<'a>,
    pub ties: &'a Ties,
    /// By rule.
    pub all: Vec<Meaning>,
    /// By table and rule, what the rules that `gathering` has added are.
    pub gathered: HashMap<(usize, usize), Link>,
}

#[derive(Clone)]
pub struct Meaning {
    pub gives: Gives,
    /// The node that it builds. One that gives text builds it where a node is wanted.
    pub target: Option<Target>,
    /// Whether it has one spelling, apart from space.
    pub is_fixed: bool,
    /// Whether it is the text for a `boolean` of its name to be true.
    pub is_flag: bool,
    /// How many values it gives.
    pub count: Count,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gives {
    Nothing,
    Text,
    Node,
    Children,
    /// The node of its operands and operators, by this table.
    Chain(usize),
}

/// The least and the most of something, where 2 stands for any more.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Count(pub u32, pub u32);

impl Count {
    pub const ONE: Count = Count(1, 1);

    pub fn then(self, other: Count) -> Count {
        Count((self.0 + other.0).min(2), (self.1 + other.1).min(2))
    }

    pub fn or(self, other: Count) -> Count {
        Count(self.0.min(other.0), self.1.max(other.1))
    }

    pub fn times(self, min: u32, max: Option<u32>) -> Count {
        Count((self.0 * min.min(2)).min(2), (self.1 * max.unwrap_or(2).min(2)).min(2))
    }
}

/// Where a value comes from.
#[derive(Clone, Copy, PartialEq)]
pub enum Source {
    /// A kind of node, and what builds it.
    Node(usize, Span),
    /// A rule that gives text.
    Text(usize),
}

impl<'a> Meanings<'a> {
    pub fn new(peg: Peg, syntax: &'a Syntax<'a>, ties: &'a Ties) -> Self {
        let mut meanings =
            Meanings { peg, syntax, ties, all: Vec::new(), gathered: HashMap::new() };
        let rules = 0..meanings.peg.rules.len();
        meanings.all = rules.clone().map(|rule| meanings.if_childless(rule)).collect();
        let is_whole: Vec<_> = rules.clone().map(|rule| meanings.is_whole(rule)).collect();
        let mut pending: Vec<_> = rules.filter(|&rule| !is_whole[rule]).collect();
        while let parents @ [_, ..] = &(pending)
            .extract_if(.., |rule| meanings.has_children(&meanings.peg.rules[*rule].body))
            .collect::<Vec<_>>()[..]
        {
            for &rule in parents {
                let meaning = &mut meanings.all[rule];
                meaning.gives =
                    if meaning.target.is_some() { Gives::Node } else { Gives::Children };
            }
        }
        for (index, table) in ties.tables.iter().enumerate() {
            meanings.all[table.rule].gives = Gives::Chain(index);
        }
        (0..ties.tables.len()).for_each(|table| meanings.gather_operators(table));
        meanings.find_inner_chains();
        meanings.settle_counts();
        meanings
    }

    pub fn mapping(&self, rule: usize) -> Option<&'a Mapping> {
        self.ties.rules.get(&rule)
    }

    fn if_childless(&self, rule: usize) -> Meaning {
        let (own, mapping) = (&self.peg.rules[rule], self.mapping(rule));
        let is_trivia = own.is_trivia();
        let target = match mapping {
            Some(Mapping::Node(target)) => Some(target.clone()),
            None if !is_trivia => {
                let named = self.syntax.node_like(&own.name);
                named.filter(|it| !self.is_level(rule, it) && !self.is_keyword(rule, it))
            }
            _ => None,
        };
        let plain = self.as_text(own);
        let gives = match mapping {
            Some(Mapping::Nothing | Mapping::Children | Mapping::Escape(_)) => Gives::Nothing,
            Some(_) => Gives::Text,
            None if target.is_some() => Gives::Text,
            None if own.kind == RuleType::Silent || is_trivia => Gives::Nothing,
            None if plain.is_fixed && !plain.is_flag && !self.names_constant(own) => Gives::Nothing,
            None => Gives::Text,
        };
        Meaning { gives, is_flag: plain.is_flag && mapping.is_none(), target, ..plain }
    }

    /// Whether a rule, such as `unary = { minus* ~ operand }`, has an operator that builds the node of its name.
    fn is_level(&self, rule: usize, target: &Target) -> bool {
        let body = &self.peg.rules[rule].body;
        let is_in = |term: &Term, sign: &Sign| {
            term.has(&|kind| match (kind, sign) {
                (TermKind::Rule(inner), Sign::Rule(own)) => inner == own,
                (TermKind::Literal { text, .. }, Sign::Spelling(own)) => text == own,
                _ => false,
            })
        };
        let has = |sign: &Sign| {
            matches!(sign, Sign::Spelling(text) if text.is_empty())
                || is_in(body, sign)
                || body.references().iter().any(|&inner| is_in(&self.peg.rules[inner].body, sign))
        };
        self.ties.tables.iter().any(|table| {
            let mut own =
                table.entries.iter().filter(|it| it.target.build.kind == target.build.kind);
            own.clone().all(|entry| entry.sign != Sign::Rule(rule))
                && own.any(|entry| has(&entry.sign))
                && self.peg.reach(&Term::rule(table.rule), |_| true).contains(&rule)
        })
    }

    /// Whether a rule with one spelling, such as `WHILE = @{ ^"while" }`, is only a word of the node of its name.
    fn is_keyword(&self, rule: usize, target: &Target) -> bool {
        let (kind, is_fixed) = (target.build.kind, |own: &Rule| self.as_text(own).is_fixed);
        let needs_children = self.syntax.schema.nodes[kind]
            .fields
            .iter()
            .any(|field| is_required(field) && matches!(field.ty.held(), Ty::Node(_)));
        let is_rival = |(other, own): (usize, &Rc<Rule>)| {
            let built = match self.mapping(other) {
                Some(Mapping::Node(target)) => Some(target.build.kind),
                Some(_) => None,
                None => self.syntax.node_like(&own.name).map(|target| target.build.kind),
            };
            built == Some(kind) && (!is_fixed(own) || own.body.references().contains(&rule))
        };
        let mut entries = self.ties.tables.iter().flat_map(|table| &table.entries);
        is_fixed(&self.peg.rules[rule])
            && !entries.any(|entry| entry.sign == Sign::Rule(rule))
            && (needs_children || self.peg.rules.iter().enumerate().any(is_rival))
    }

    fn as_text(&self, rule: &Rule) -> Meaning {
        let is_tight = rule.is_tight(false);
        let spellings = self.peg.spellings(&rule.body, is_tight);
        let words =
            spellings.map(|all| Vec::from_iter(all.into_iter().filter(|it| !it.trim().is_empty())));
        let is_fixed = match &words {
            Some(words) => words.windows(2).all(|pair| self.is_recased(&pair[0], &pair[1])),
            None => self.peg.is_blank(&rule.body),
        };
        let is_truth = |word: &String| self.spelled(&Ty::Bool, word).is_some();
        let is_flag = is_fixed
            && !words.iter().flatten().any(is_truth)
            && self.syntax.fields().any(|(name, ty)| *ty == Ty::Bool && is_like(name, &rule.name));
        Meaning { gives: Gives::Text, target: None, is_fixed, is_flag, count: Count::ONE }
    }

    /// Whether two spellings are one word, as `BEGIN` and `begin` are.
    fn is_recased(&self, one: &str, other: &str) -> bool {
        let is_mapped = self.ties.spellings.iter().any(|(own, _)| own == one || own == other);
        one.len() > 1 && one.eq_ignore_ascii_case(other) && !is_mapped
    }

    /// The constant that a spelling stands for in a field.
    pub fn spelled(&self, ty: &Ty, spelling: &str) -> Option<usize> {
        let spelling = spelling.replace(GAP, " ");
        let mut mapped = self.ties.spellings.iter().filter(|(own, _)| *own == spelling);
        let mapped = mapped.find_map(|(_, name)| self.syntax.constant(ty, &name.text));
        mapped.or_else(|| self.syntax.constant_like(ty, &spelling))
    }

    /// Whether it is named after a constant that some field can hold.
    pub fn names_constant(&self, rule: &Rule) -> bool {
        self.syntax.fields().any(|(_, ty)| self.syntax.constant_like(ty, &rule.name).is_some())
    }

    /// Whether it is a choice of a few spellings, of which only some have rules.
    fn is_list_of_words(&self, rule: &Rule) -> bool {
        matches!(&rule.body.kind, TermKind::Choice(parts) if parts.iter().any(|it| it.references().is_empty()))
            && self.peg.spellings(&rule.body, rule.is_tight(false)).is_some()
    }

    /// Whether the rules in it give nothing, whatever they are.
    fn is_whole(&self, rule: usize) -> bool {
        let own = &self.peg.rules[rule];
        let is_token = match (self.mapping(rule), &self.all[rule].target) {
            _ if own.kind == RuleType::Atomic || own.is_trivia() => return true,
            (Some(Mapping::Children), _) => return false,
            (_, Some(target)) if target.is_settled => return true,
            (_, Some(target)) => own.is_atomic() && target.open.is_empty(),
            (Some(_), _) => return true,
            (None, None) => {
                own.kind != RuleType::Silent
                    && (self.names_constant(own) || self.is_list_of_words(own))
            }
        };
        let has_nodes = || {
            let inner = self.peg.reach(&own.body, |it| self.peg.rules[it].kind != RuleType::Atomic);
            inner.into_iter().any(|inner| self.all[inner].target.is_some())
        };
        (is_token || own.is_atomic() && (self.peg.is_quoted(&own.body) || self.is_number(rule)))
            && !has_nodes()
    }

    /// Whether it is one number, with a sign, a prefix or a point of its own beside rules for the digits.
    fn is_number(&self, rule: usize) -> bool {
        let body = &self.peg.rules[rule].body;
        let is = |shape| self.peg.misfit(body, true, shape).is_none();
        body.has(&|kind| matches!(kind, TermKind::Literal { .. }))
            && !body.has(&|kind| matches!(kind, TermKind::Tag(..)))
            && match &self.all[rule].target {
                Some(target) => target.open.len() == 1 && (is(Shape::Int) || is(Shape::Real)),
                None => is(Shape::Int),
            }
    }

    pub fn has_children(&self, term: &Term) -> bool {
        term.has(&|kind| match kind {
            TermKind::Rule(rule) => self.all[*rule].gives != Gives::Nothing,
            other => matches!(other, TermKind::Tag(..)),
        })
    }

    /// Whether a rule gives text, or is nothing but another rule that does.
    pub fn is_one_token(&self, rule: usize) -> bool {
        match self.peg.rules[rule].body.kind {
            _ if self.all[rule].gives == Gives::Text => true,
            TermKind::Rule(inner) => self.is_one_token(inner),
            _ => false,
        }
    }

    /// Adds a rule that gives the text of a term.
    pub fn add_text(&mut self, name: &str, kind: RuleType, body: &Term) -> usize {
        let rule = Rule { name: name.into(), span: body.span, kind, body: body.clone() };
        self.all.push(self.as_text(&rule));
        self.peg.rules.push(Rc::new(rule));
        self.all.len() - 1
    }

    fn settle_counts(&mut self) {
        for meaning in &mut self.all {
            meaning.count = match meaning.gives {
                Gives::Nothing => Count(0, 0),
                Gives::Children => Count(2, 0),
                _ => Count::ONE,
            };
        }
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for rule in (0..self.all.len()).rev() {
                if self.all[rule].gives == Gives::Children {
                    let count = self.count(&self.peg.rules[rule].body);
                    changed |= std::mem::replace(&mut self.all[rule].count, count) != count;
                }
            }
        }
    }

    fn count(&self, term: &Term) -> Count {
        let parts = term.parts().iter().map(|part| self.count(part));
        match term.kind {
            TermKind::Rule(rule) => self.all[rule].count,
            TermKind::Choice(_) => parts.reduce(Count::or).unwrap_or_default(),
            TermKind::Repeat { min, max, .. } => {
                parts.fold(Count(0, 0), Count::then).times(min, max)
            }
            _ => parts.fold(Count(0, 0), Count::then),
        }
    }

    /// The rules that a term's values pass through or come from.
    pub fn below(&self, term: &Term) -> Vec<usize> {
        self.peg.reach(term, |rule| self.all[rule].gives == Gives::Children)
    }

    /// The kinds of node that a node's rule can give.
    pub fn nodes(&self, rule: usize) -> Vec<Source> {
        let Some(target) = &self.all[rule].target else { return Vec::new() };
        let nodes = &self.syntax.schema.nodes;
        let child = target.or_child.map(|field| nodes[target.build.kind].fields[field].ty.held());
        let is_child = |&kind: &usize| matches!(child, Some(Ty::Node(all)) if all.contains(kind));
        let kinds = [target.build.kind].into_iter().chain((0..nodes.len()).filter(is_child));
        kinds.map(|kind| Source::Node(kind, self.peg.rules[rule].span)).collect()
    }

    /// What can give the values of a rule.
    pub fn sources(&self, rule: usize) -> Vec<Source> {
        let own = |rule: usize| match (self.all[rule].gives, &self.all[rule].target) {
            (Gives::Text, _) => vec![Source::Text(rule)],
            (Gives::Node, _) => self.nodes(rule),
            (Gives::Chain(table), _) => self.survey(table, rule).sources,
            _ => Vec::new(),
        };
        self.below(&Term::rule(rule)).into_iter().flat_map(own).collect()
    }
}
