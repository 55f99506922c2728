//! Findings that are too large to copy at each node of a deep term.
//!
//! Such findings stay as they are, in the checker's own variables, and the first action that asks for
//! the node takes them over and changes them. A copy is made again once the actions since the last
//! one have done a share of the work that it takes. So the copies cost a constant times the rest, and
//! a draft that is needed a second time is made again, from the copies below it, in about the time
//! that importing it takes.

use super::Rules;
use super::resolved::resolved;
use super::run::{self, Findings, Run};
use super::summary::{Exporter, Summary};
use crate::{NodeId, Type};

/// Findings up to this size are always copied, which is faster than indexing them.
pub(super) const SMALL: usize = 32;

/// How many findings each step of work pays for copying. With 3, each node of a balanced tree has its
/// copy, so an edit there runs no old action again.
const COPIES_PER_STEP: usize = 3;

/// What an action has found, until another takes it over.
pub(super) struct Draft {
    pub ty: Type,
    pub findings: Findings,
    pub cost: Cost,
}

/// What decides whether findings are copied.
#[derive(Clone, Copy, Default)]
pub(super) struct Cost {
    /// The work since the last copies, apart from taking in the largest import of each action.
    steps: usize,
    /// The constructed types with variables in those copies. One finding can have any number.
    open_types: usize,
    /// The size of the running action's largest import.
    largest: usize,
}

impl Cost {
    /// That of findings that have been copied.
    pub fn of_copy(open_types: usize) -> Self {
        Cost { open_types, ..Cost::default() }
    }

    /// Counts an import with so many findings.
    #[inline]
    pub fn add(&mut self, findings: usize, import: Cost) {
        let size = findings + import.open_types;
        self.steps += import.steps + size.min(self.largest);
        self.open_types += import.open_types;
        self.largest = size.max(self.largest);
    }
}

fn steps(run: &Run) -> usize {
    run.cost.steps + run.imports.len().max(1) + run.answers.len()
}

/// Whether the findings of the action that has just run are to be copied.
#[inline(always)]
pub(super) fn is_worth_copying(run: &Run) -> bool {
    let size = run.findings.len() + run.cost.open_types;
    size <= SMALL || size <= COPIES_PER_STEP * steps(run)
}

/// Makes a draft of the action that has just run, and gives its type as far as that is known.
#[inline(never)]
pub(super) fn leave(rules: &impl Rules, node: NodeId, ty: Type) -> Type {
    let (ty, fragments) = (resolved(rules, ty), rules.fragments());
    let run = &mut *fragments.run.borrow_mut();
    let (cost, mut findings) =
        (Cost { steps: steps(run), ..run.cost }, std::mem::take(&mut run.findings));
    findings.requirements.index_all();
    fragments.drafts.borrow_mut().insert(node, Draft { ty, findings, cost });
    ty
}

/// Gives a node's summary the findings that it lacks.
#[cold]
pub(super) fn complete(rules: &impl Rules, node: NodeId) -> Option<Summary> {
    let fragments = rules.fragments();
    let record = fragments.summaries.get(node)?.record().cloned();
    if !fragments.drafts.borrow().contains_key(&node) {
        remake(rules, node, |_| {});
    }
    let Draft { ty, mut findings, .. } = fragments.drafts.borrow_mut().remove(&node)?;
    let summary = Exporter::new(rules).summary(ty, &mut findings, record);
    fragments.summaries.set(node, Some(summary.clone()), fragments.nodes.get());
    Some(summary)
}

/// Copies each draft that nothing has taken over, so that no variable is in use.
pub(super) fn complete_all(rules: &impl Rules) {
    let drafts = &rules.fragments().drafts;
    let nodes: Vec<_> = drafts.borrow().keys().copied().collect();
    nodes.into_iter().for_each(|node| _ = complete(rules, node));
    drafts.take();
}

/// Makes a draft for a node that has been checked, by running its action and those of the drafts that went
/// into it again. Each is shown to `watch`, the node's own last.
pub(super) fn remake<R: Rules>(rules: &R, node: NodeId, mut watch: impl FnMut(&Run)) {
    let (fragments, env) = (rules.fragments(), R::Env::default());
    let is_lost =
        |&&node: &&NodeId| fragments.summaries.get(node).is_some_and(|each| !each.has_findings());
    let (mut nodes, mut next) = (vec![node], 0);
    while let Some(summary) = nodes.get(next).and_then(|&node| fragments.summaries.get(node)) {
        nodes.extend(summary.record().iter().flat_map(|record| &record.sources).filter(is_lost));
        next += 1;
    }
    run::aside(rules, || {
        for node in nodes.into_iter().rev() {
            let ty = run::run(rules, node, || rules.act(&env, node));
            rules.state().messages.discard();
            watch(&fragments.run.borrow());
            leave(rules, node, ty);
        }
    });
}
