//! What is kept of an action: a copy of its findings, with variables of its own.

use std::cell::RefCell;
use std::sync::Arc;

use super::Rules;
use super::drafts::{self, SMALL};
use super::requirements::Requirement;
use super::run::{self, Declaration, Findings, Run};
use super::waits::Wait;
use crate::inference::rewrite;
use crate::messages::report::Report;
use crate::{Map, NodeId, Type};

/// All that a parent needs of a node. Its variables are generic, and numbered from 0.
#[derive(Clone)]
pub(super) struct Summary {
    pub ty: Type,
    pub variables: u32,
    /// Most nodes have one requirement at most, and no allocation.
    pub first: Option<Requirement>,
    pub rest: Option<Arc<Rest>>,
}

impl crate::nodes::column::Stored for Summary {}

pub(super) struct Rest {
    /// The node's findings, unless they were left as a draft.
    pub copied: Option<Copied>,
    pub record: Record,
}

pub(super) struct Copied {
    pub requirements: Box<[Requirement]>,
    pub declarations: Box<[Declaration]>,
    pub waits: Box<[Wait]>,
    /// How many different constructed types with variables are in the summary.
    pub open_types: usize,
}

/// What is kept of an action even if its findings are not.
#[derive(Clone, Default)]
pub(super) struct Record {
    pub reports: Box<[Report]>,
    /// The children with messages somewhere in them.
    pub reporters: Box<[NodeId]>,
    /// The children whose drafts it took over.
    pub sources: Box<[NodeId]>,
    pub failed: bool,
}

impl Summary {
    /// That of a node that has left a draft. Its type means something only if it has no variable.
    pub fn without_findings(ty: Type, record: Record) -> Self {
        Summary { ty, variables: 0, first: None, rest: Some(Rest { copied: None, record }.into()) }
    }

    #[inline]
    pub fn has_findings(&self) -> bool {
        self.rest.as_ref().is_none_or(|rest| rest.copied.is_some())
    }

    pub fn record(&self) -> Option<&Record> {
        self.rest.as_ref().map(|rest| &rest.record)
    }
}

impl Record {
    /// That of the action that has just run.
    #[inline(never)]
    fn take(rules: &impl Rules, run: &Run) -> Self {
        let messages = &rules.state().messages;
        Record {
            reports: messages.reports.take().into(),
            reporters: run.reporters[..].into(),
            sources: run.sources[..].into(),
            failed: messages.failed(),
        }
    }
}

/// Numbers the variables of a summary as they are met.
pub(super) struct Exporter<'r, R> {
    pub rules: &'r R,
    variables: Vec<Type>,
    /// What the constructed types with variables have become.
    done: Map<Type, Type>,
}

impl<'r, R: Rules> Exporter<'r, R> {
    pub fn new(rules: &'r R) -> Self {
        Exporter { rules, variables: Vec::new(), done: Map::new() }
    }

    #[inline(always)]
    pub fn export(&mut self, ty: Type) -> Type {
        if ty.has_variable() { self.export_open(ty) } else { ty }
    }

    #[inline(never)]
    fn export_open(&mut self, ty: Type) -> Type {
        let Exporter { rules, variables, done } = self;
        let positions = &rules.fragments().positions;
        match rules.inference().head(ty) {
            ground if !ground.has_variable() => ground,
            variable if variable.is_variable() => generic(variable, variables, positions),
            open => rewrite(*rules, open, done, &mut |each| generic(each, variables, positions)),
        }
    }

    /// Starts on a new numbering, with the summary of an action. It needs no record if there is nothing in that.
    #[inline(always)]
    pub fn summary(
        &mut self,
        own: Type,
        findings: &mut Findings,
        record: Option<Record>,
    ) -> Summary {
        self.variables.clear();
        if !self.done.is_empty() {
            self.done = Map::new();
        }
        let ty = self.export(own);
        // The type of a name is that of its requirement.
        let first = findings.requirements.in_order().next().map(|each| Requirement {
            ty: if each.ty == own { ty } else { self.export(each.ty) },
            ..each
        });
        let is_small = findings.len() == usize::from(first.is_some())
            && record.is_none()
            && self.done.len() <= SMALL;
        let rest = (!is_small).then(|| self.rest(findings, record));
        Summary { ty, variables: self.variables.len() as u32, first, rest }
    }

    #[inline(never)]
    fn rest(&mut self, findings: &mut Findings, record: Option<Record>) -> Arc<Rest> {
        let requirements = findings.requirements.in_order().skip(1);
        let requirements =
            requirements.map(|each| Requirement { ty: self.export(each.ty), ..each }).collect();
        let declarations = findings.declarations.iter();
        let declarations = declarations
            .map(|&each| Declaration { value: self.export(each.value), ..each })
            .collect();
        let mut waits = Box::<[Wait]>::default();
        if findings.waits.len() > 0 {
            waits = findings.waits.take(&mut self.rules.fragments().agenda.borrow_mut()).into();
            waits.iter_mut().flat_map(Wait::types).for_each(|ty| *ty = self.export(*ty));
        }
        let copied = Copied { requirements, declarations, waits, open_types: self.done.len() };
        Arc::new(Rest { copied: Some(copied), record: record.unwrap_or_default() })
    }
}

/// What stands for a variable in a summary that has these `variables` so far.
#[inline(always)]
fn generic(variable: Type, variables: &mut Vec<Type>, positions: &RefCell<Vec<u32>>) -> Type {
    let (number, positions) = (variable.number() as usize, &mut *positions.borrow_mut());
    if positions.len() <= number {
        positions.resize(2 * number + 1, 0);
    }
    let position = &mut positions[number];
    if variables.get(*position as usize) != Some(&variable) {
        *position = variables.len() as u32;
        variables.push(variable);
    }
    Type::generic(*position)
}

/// Runs the action of a node whose descendants have their summaries, and gives its own.
#[inline(always)]
pub(super) fn summarize<R: Rules>(
    exporter: &mut Exporter<R>,
    env: &R::Env,
    node: NodeId,
) -> Summary {
    let rules = exporter.rules;
    run::forget_leftovers(rules);
    let ty = run::run(rules, node, || rules.act(env, node));
    let mut run = rules.fragments().run.borrow_mut();
    if !drafts::is_worth_copying(&run) {
        let record = Record::take(rules, &run);
        drop(run);
        return Summary::without_findings(drafts::leave(rules, node, ty), record);
    }
    let is_eventful = !run.reporters.is_empty()
        || !run.sources.is_empty()
        || !rules.state().messages.reports.borrow().is_empty();
    let record = is_eventful.then(|| Record::take(rules, &run));
    exporter.summary(ty, &mut run.findings, record)
}
