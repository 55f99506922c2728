//! Running one action, and what it has found so far.

use std::sync::Arc;

use super::agenda::{self, Due, Waits};
use super::drafts::Cost;
use super::requirements::{Hints, Requirements};
use super::waits::{self, Replay};
use super::{Beyond, Question, Rules};
use crate::messages::fault::Stop;
use crate::{Map, Name, NodeId, Type};

/// Past so many, variables and waits that nothing holds are forgotten.
const LEFTOVERS: usize = 4_096;

/// A declaration in the scope that a fragment is checked in.
#[derive(Clone, Copy)]
pub(super) struct Declaration {
    pub namespace: u16,
    pub name: Name,
    pub value: Type,
    pub shadows: bool,
    pub site: NodeId,
    /// In the root's action, the type whose scope it is in.
    pub owner: Option<Type>,
}

/// What an action leaves to those above it.
#[derive(Default)]
pub(super) struct Findings {
    pub requirements: Requirements,
    pub declarations: Vec<Declaration>,
    pub waits: Waits,
}

impl Findings {
    #[inline]
    pub fn len(&self) -> usize {
        self.requirements.len() + self.declarations.len() + self.waits.len()
    }
}

/// A child that has been taken in.
#[derive(Clone, Copy)]
pub(super) struct Import {
    pub node: NodeId,
    pub ty: Type,
    /// The first of the numbers that its summary's variables got, and the one after the last. Those of
    /// a draft need no new ones.
    pub variables: Option<(u32, u32)>,
}

/// The state of the running action.
#[derive(Default)]
pub(super) struct Run {
    pub findings: Findings,
    pub hints: Hints,
    pub due: Due,
    pub cost: Cost,
    pub reporters: Vec<NodeId>,
    pub imports: Vec<Import>,
    /// The positions of the imports, once there are too many to scan.
    imported: Map<NodeId, usize>,
    /// The imports that were drafts.
    pub sources: Vec<NodeId>,
    /// What its lookups and declarations gave, in order.
    pub answers: Vec<(Question, Type)>,
    /// The names that it has declared, in any scope.
    pub declared: Vec<Question>,
    /// The depth of the scope that it started in.
    pub depth: u32,
    /// Whether it has skipped a check.
    pub is_incomplete: bool,
    /// The lookup among an owner's names that it could not do.
    pub missing: Option<(Question, Type)>,
    pub replay: Option<Box<Replay>>,
}

impl Run {
    #[inline]
    pub fn imported(&mut self, node: NodeId) -> Option<Type> {
        if self.imports.len() <= 8 {
            return self.imports.iter().find(|import| import.node == node).map(|import| import.ty);
        }
        self.imported_among_many(node)
    }

    #[inline(never)]
    fn imported_among_many(&mut self, node: NodeId) -> Option<Type> {
        (self.imported.len()..self.imports.len())
            .for_each(|at| self.imported.insert(self.imports[at].node, at));
        self.imported.get(&node).map(|&at| self.imports[at].ty)
    }

    #[inline(always)]
    fn clear(&mut self) {
        if self.imports.len() > 8 {
            self.imported = Map::new();
        }
        self.findings.requirements.clear();
        self.findings.declarations.clear();
        self.findings.waits.clear();
        self.reporters.clear();
        self.imports.clear();
        self.sources.clear();
        self.answers.clear();
        self.declared.clear();
        (self.cost, self.is_incomplete, self.missing) = (Cost::default(), false, None);
    }
}

/// Between two actions, only a draft can hold a variable or a wait.
#[inline(always)]
pub(super) fn forget_leftovers(rules: &impl Rules) {
    let (fragments, variables) = (rules.fragments(), &rules.inference().variables);
    let leftovers = variables.count() as usize + fragments.agenda.borrow().len();
    if leftovers > LEFTOVERS && fragments.drafts.borrow().is_empty() {
        variables.clear();
        fragments.agenda.borrow_mut().clear();
        fragments.resolved.take();
    }
}

/// Runs `body` where no name and no context is known.
pub(super) fn without_context<R: Rules, V>(rules: &R, body: impl FnOnce() -> V) -> V {
    let (scopes, fragments) = (rules.scopes(), rules.fragments());
    let void = fragments
        .void
        .get()
        .unwrap_or_else(|| Arc::make_mut(&mut scopes.graph.borrow_mut()).add(None));
    fragments.void.set(Some(void));
    let _scope = scopes.visit(void);
    let outer = fragments.beyond.replace(Beyond::Parents);
    let result = body();
    fragments.beyond.set(outer);
    result
}

/// Lets `body` run actions without a context, unnoticed by the running one and by the messages.
pub(super) fn aside<R: Rules, V>(rules: &R, body: impl FnOnce() -> V) -> V {
    let (state, fragments) = (rules.state(), rules.fragments());
    let messages = &state.messages;
    agenda::notice_bindings(rules);
    let outer = fragments.run.replace(fragments.spare_run.take());
    let (reports, failed) = (messages.reports.take(), messages.failed());
    let (errors_seen, blocked) = (messages.seen_count(), state.blocked.get());
    let result = without_context(rules, body);
    fragments.spare_run.replace(fragments.run.replace(outer));
    messages.reports.replace(reports);
    messages.failed.set(failed);
    messages.set_seen_count(errors_seen);
    state.blocked.set(blocked);
    result
}

/// Runs `action` for `node` from a clean state, then all the waits that it has brought further.
#[inline]
pub(super) fn run<R: Rules>(
    rules: &R,
    node: NodeId,
    action: impl FnOnce() -> Result<Type, Stop>,
) -> Type {
    let (state, scopes, running) = (rules.state(), rules.scopes(), &rules.fragments().run);
    running.borrow_mut().clear();
    state.messages.failed.set(false);
    state.blocked.set(false);
    let outcome = rules.nested(|| {
        running.borrow_mut().depth = scopes.depth.get();
        state.messages.at(node, action)
    });
    let mut ty = outcome.unwrap_or(Type::ERROR);
    if state.blocked.get() || running.borrow().is_incomplete {
        ty = waits::postpone(rules, node, ty);
    }
    if running.borrow().findings.waits.len() > 0 {
        agenda::retry(rules, i64::MIN);
    }
    if ty.has_error() {
        state.messages.ensure_one(node);
    }
    ty
}
