//! What an action has found while it runs, and the summary that is made of that.

use std::sync::Arc;

use super::waits::{self, Replay, Wait};
use super::{Beyond, Question, Rules};
use crate::messages::report::Report;
use crate::{Map, Name, NodeId, Type};

/// Between two actions no variable is in use, and past so many they are forgotten.
const VARIABLES: u32 = 4_096;

/// A question that a fragment could not answer, and what it has learnt about the answer.
#[derive(Clone, Copy)]
pub(super) struct Requirement {
    pub question: Question,
    pub ty: Type,
    /// A node that asked.
    pub site: NodeId,
    /// Whether that node reports an error if there is no such name.
    pub is_assumed: bool,
}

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
    pub requirements: Vec<Requirement>,
    pub declarations: Vec<Declaration>,
    pub waits: Vec<Wait>,
    pub reports: Vec<Report>,
    /// The children with messages somewhere in them.
    pub reporters: Vec<NodeId>,
    pub failed: bool,
}

/// A child whose summary has been imported, with the numbers that its variables got.
#[derive(Clone, Copy)]
pub(super) struct Import {
    pub node: NodeId,
    pub ty: Type,
    pub first_variable: u32,
    pub variables: u32,
}

/// The state of the running action.
#[derive(Default)]
pub(super) struct Run {
    pub requirements: Vec<Requirement>,
    /// For each namespace and name, where its requirement is, if it has one.
    positions: Vec<Vec<u32>>,
    pub declarations: Vec<Declaration>,
    pub waits: Vec<Wait>,
    pub reporters: Vec<NodeId>,
    pub imports: Vec<Import>,
    /// The positions of the imports, once there are too many to scan.
    imported: Map<NodeId, usize>,
    /// What its lookups and declarations gave, in order.
    pub answers: Vec<(Question, Type)>,
    /// Whether it has declared anything.
    pub has_names: bool,
    /// The depth of the scope that it started in.
    pub depth: u32,
    /// Whether it has skipped a check.
    pub is_incomplete: bool,
    /// The lookup among an owner's names that it could not do.
    pub missing: Option<(Question, Type)>,
    pub replay: Option<Box<Replay>>,
}

impl Run {
    /// The requirement for the same question, or if there is none, adds this one.
    #[inline(always)]
    pub fn require(&mut self, new: Requirement) -> Option<&mut Requirement> {
        let (table, index) = match new.question {
            Question::Name(namespace, name) => (usize::from(namespace) + 1, name.0 as usize),
            Question::Context(context) => (0, context.into()),
        };
        if self.positions.get(table).is_none_or(|positions| positions.len() <= index) {
            self.make_room(table, index);
        }
        let position = &mut self.positions[table][index];
        if self.requirements.get(*position as usize).is_some_and(|old| old.question == new.question)
        {
            return self.requirements.get_mut(*position as usize);
        }
        *position = self.requirements.len() as u32;
        self.requirements.push(new);
        None
    }

    #[cold]
    fn make_room(&mut self, table: usize, index: usize) {
        self.positions.resize(self.positions.len().max(table + 1), Vec::new());
        self.positions[table].resize(index + 1, 0);
    }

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
        self.requirements.clear();
        self.declarations.clear();
        self.reporters.clear();
        self.imports.clear();
        self.answers.clear();
        if !self.waits.is_empty() || !self.imported.is_empty() {
            self.clear_rest();
        }
        (self.has_names, self.is_incomplete, self.missing) = (false, false, None);
    }

    #[cold]
    fn clear_rest(&mut self) {
        self.waits.clear();
        self.imported = Map::new();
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

/// Runs `action` for `node` from a clean state, then all the waits that it has brought further.
#[inline]
pub(super) fn run<R: Rules>(
    rules: &R,
    node: NodeId,
    action: impl FnOnce() -> Result<Type, crate::messages::fault::Stop>,
) -> Type {
    let (state, scopes, running, variables) =
        (rules.state(), rules.scopes(), &rules.fragments().run, &rules.inference().variables);
    if variables.count() > VARIABLES {
        variables.clear();
    }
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
    if !running.borrow().waits.is_empty() {
        waits::retry(rules, 0);
    }
    if ty.has_error() {
        state.messages.ensure_one(node);
    }
    ty
}

/// Numbers the variables of a summary as they are met.
pub(super) struct Exporter<'r, R> {
    rules: &'r R,
    variables: Vec<Type>,
    /// For each variable, its position in `variables`, if it is there.
    positions: Vec<u32>,
}

impl<'r, R: Rules> Exporter<'r, R> {
    pub fn new(rules: &'r R) -> Self {
        Exporter { rules, variables: Vec::new(), positions: Vec::new() }
    }

    #[inline(always)]
    pub fn export(&mut self, ty: Type) -> Type {
        if ty.has_variable() { self.export_open(ty) } else { ty }
    }

    #[inline(never)]
    fn export_open(&mut self, ty: Type) -> Type {
        self.rules.substituted(ty, |variable| {
            let number = variable.number();
            if self.positions.len() <= number as usize {
                self.positions.resize(2 * number as usize + 1, 0);
            }
            let position = &mut self.positions[number as usize];
            if self.variables.get(*position as usize) != Some(&variable) {
                *position = self.variables.len() as u32;
                self.variables.push(variable);
            }
            Type::generic(*position)
        })
    }
}

/// Runs the action of a node whose descendants have their summaries, and gives its own.
#[inline(always)]
pub(super) fn summarize<R: Rules>(
    exporter: &mut Exporter<R>,
    env: &R::Env,
    node: NodeId,
) -> Summary {
    let rules = exporter.rules;
    let ty = run(rules, node, || rules.act(env, node));
    let run = &mut *rules.fragments().run.borrow_mut();
    exporter.variables.clear();
    let (own, ty) = (ty, exporter.export(ty));
    // The type of a name is that of its requirement.
    let first = run.requirements.first().map(|&each| Requirement {
        ty: if each.ty == own { ty } else { exporter.export(each.ty) },
        ..each
    });
    let is_small = run.requirements.len() < 2
        && run.declarations.is_empty()
        && run.waits.is_empty()
        && run.reporters.is_empty()
        && rules.state().messages.reports.borrow().is_empty();
    let rest = (!is_small).then(|| export_rest(exporter, run));
    Summary { ty, variables: exporter.variables.len() as u32, first, rest }
}

#[inline(never)]
fn export_rest<R: Rules>(exporter: &mut Exporter<R>, run: &mut Run) -> Arc<Rest> {
    let state = exporter.rules.state();
    let mut rest = Rest {
        requirements: run.requirements.get(1..).unwrap_or_default().to_vec(),
        declarations: run.declarations.clone(),
        waits: std::mem::take(&mut run.waits),
        reports: state.messages.reports.take(),
        reporters: run.reporters.clone(),
        failed: state.messages.failed(),
    };
    rest.requirements.iter_mut().for_each(|each| each.ty = exporter.export(each.ty));
    rest.declarations.iter_mut().for_each(|each| each.value = exporter.export(each.value));
    rest.waits.iter_mut().flat_map(Wait::types).for_each(|ty| *ty = exporter.export(*ty));
    Arc::new(rest)
}
