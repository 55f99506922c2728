//! Checking a whole tree or a fragment of one, from the summaries that it does not have yet.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::summary::{self, Exporter, Summary};
use super::waits::Wait;
use super::{Beyond, Question, Rules, drafts, import, placement, run};
use crate::messages::report::Report;
use crate::{NodeId, Text, Type};

/// Threads share so many subtrees, if the tree has them near its root.
const SUBTREES: usize = 256;

/// What is known of a part of a program without the rest.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fragment {
    /// Its type, if it has one. Like the other types here, it can have variables.
    pub ty: Option<Type>,
    /// What the rest must have.
    pub needs: Vec<Need>,
    /// What it declares for the rest.
    pub provides: Vec<Provision>,
    /// The nodes with a check that can be decided only when more is known.
    pub undecided: Vec<NodeId>,
}

/// A name or a context that a fragment uses, and does not declare.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Need {
    /// What the spec calls the namespace or the context.
    pub table: &'static str,
    /// The name, unless this is a context.
    pub name: Option<Text>,
    /// For `n[x] of k`, the `k`.
    pub owner: Option<Type>,
    /// The type that it must have; with an owner, the type that the node must get from it.
    pub ty: Option<Type>,
    /// With an owner, the types of the node's children, such as a call's arguments.
    pub operands: Vec<Type>,
    /// A node that uses it.
    pub node: NodeId,
}

/// A name that a fragment declares, outside any scope of its own or in the scope of a type.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Provision {
    /// What the spec calls the namespace.
    pub table: &'static str,
    /// The name.
    pub name: Text,
    /// The type in whose scope it is.
    pub owner: Option<Type>,
    /// Its meaning, if that is a type.
    pub ty: Option<Type>,
}

/// Whether some context could make a node well typed. If not, the check has its messages.
pub fn is_possible<R: Rules>(rules: &R, node: NodeId) -> bool {
    summarize(rules, node);
    let is_clean = rules
        .fragments()
        .summaries
        .get(node)
        .is_some_and(|summary| summary.record().is_none_or(|record| !record.failed));
    is_clean || {
        run_root(rules, node, Beyond::Rest);
        !rules.state().messages.failed()
    }
}

/// Gives a summary to each node under `root` that has none.
fn summarize<R: Rules>(rules: &R, root: NodeId) {
    let (state, summaries) = (rules.state(), &rules.fragments().summaries);
    state.messages.reports.take();
    if let Some(spread) = rules.spreader().filter(|_| state.threads.count() > 1) {
        let (mut subtrees, mut children) = (VecDeque::from([root]), Vec::new());
        for _ in 0..4 * SUBTREES {
            let Some(node) = subtrees.pop_front().filter(|_| subtrees.len() < SUBTREES) else {
                break;
            };
            rules.push_children(node, &mut children);
            subtrees.extend(children.drain(..).filter(|&child| !summaries.has(child)));
        }
        if subtrees.len() >= SUBTREES {
            // A draft is in the variables of one thread.
            drafts::complete_all(rules);
            spread(rules, 0..subtrees.len(), &|rules, index| {
                run::without_context(rules, || summarize_under(rules, subtrees[index]));
                drafts::complete_all(rules);
                Ok(())
            });
        }
    }
    run::without_context(rules, || summarize_under(rules, root));
}

fn summarize_under<R: Rules>(rules: &R, root: NodeId) {
    let (fragments, env, mut exporter) =
        (rules.fragments(), R::Env::default(), Exporter::new(rules));
    rules.state().depth.summarized.set(fragments.nodes.get());
    // A node's children lie above it; `waiting` has the heights at which a node's turn comes.
    let (mut pending, mut waiting) = (vec![root], Vec::new());
    while let Some(&node) = pending.last() {
        let height = pending.len();
        if waiting.pop_if(|top| *top == height).is_none() {
            if fragments.summaries.has(node) {
                pending.pop();
                continue;
            }
            rules.push_children(node, &mut pending);
            if pending.len() > height {
                waiting.push(height);
                continue;
            }
        }
        pending.pop();
        if !pending.is_empty() || !rules.traits(node).is_root {
            let summary = summary::summarize(&mut exporter, &env, node);
            fragments.summaries.set(node, Some(summary), fragments.nodes.get());
            fragments.actions.set(fragments.actions.get() + 1);
        }
    }
}

/// Runs the root's action, or imports its summary, and leaves all its messages in the check's state.
fn run_root<R: Rules>(rules: &R, root: NodeId, beyond: Beyond) -> Type {
    let (state, scopes, fragments) = (rules.state(), rules.scopes(), rules.fragments());
    summarize(rules, root);
    run::forget_leftovers(rules);
    scopes.clear();
    let _scope = scopes.enter_outermost();
    fragments.beyond.set(beyond);
    let ty = run::run(rules, root, || {
        let env = rules.first_env()?;
        let env = if beyond == Beyond::Nothing || rules.traits(root).is_root {
            env
        } else {
            R::Env::default()
        };
        if rules.traits(root).is_root {
            rules.act(&env, root)
        } else {
            Ok(import(rules, &env, root))
        }
    });
    fragments.beyond.set(Beyond::Nothing);
    let (mut pending, mut seen) = (fragments.run.borrow().reporters.clone(), FxHashSet::default());
    while let Some(node) = pending.pop() {
        let summary = fragments.summaries.get(node).filter(|_| seen.insert(node));
        if let Some(record) = summary.as_ref().and_then(Summary::record) {
            state.messages.reports.borrow_mut().extend(record.reports.iter().cloned());
            pending.extend(&record.reporters);
        }
    }
    ty
}

/// Ends the check of a tree, and gives the waits that are left.
fn finish(rules: &impl Rules) -> Vec<Wait> {
    let fragments = rules.fragments();
    // A draft that nothing has asked for would keep the variables of all later checks from being forgotten.
    drafts::complete_all(rules);
    fragments.run.borrow_mut().findings.waits.take(&mut fragments.agenda.borrow_mut())
}

/// Checks a whole program, in which a requirement that nothing answers is an error.
pub fn check<R: Rules>(rules: &R, root: NodeId) -> Option<Type> {
    let (ty, waits) = (run_root(rules, root, Beyond::Nothing), finish(rules));
    let (state, mut exporter) = (rules.state(), Exporter::new(rules));
    if let Some(wait) = waits.first().filter(|_| !state.messages.failed()) {
        state.messages.report(
            Report::error(Report::DEFAULT_CODE, "this cannot be checked bottom-up")
                .at(Some(wait.node.into())),
        );
    }
    let ty = exporter.export(ty);
    placement::start(&mut exporter, &rules.fragments().run.borrow().imports);
    Some(ty).filter(|&ty| ty != Type::NONE)
}

/// Checks a part of a program.
pub fn fragment<R: Rules>(rules: &R, root: NodeId) -> Fragment {
    let (ty, waits) = (run_root(rules, root, Beyond::Rest), finish(rules));
    let (mut run, mut exporter) = (rules.fragments().run.borrow_mut(), Exporter::new(rules));
    let mut export = |ty: Type| Some(exporter.export(ty)).filter(|&ty| ty != Type::NONE);
    let mut fragment =
        Fragment { ty: export(ty), needs: Vec::new(), provides: Vec::new(), undecided: Vec::new() };
    let need = |question, node| {
        let name =
            if let Question::Name(_, name) = question { Some(rules.spelling(name)) } else { None };
        Need {
            table: rules.table(question).0,
            name,
            owner: None,
            ty: None,
            operands: Vec::new(),
            node,
        }
    };
    for each in run.findings.requirements.in_order() {
        fragment.needs.push(Need {
            ty: rules.table(each.question).1.then(|| export(each.ty)).flatten(),
            ..need(each.question, each.site)
        });
    }
    for wait in &waits {
        match wait.missing {
            None => fragment.undecided.push(wait.node),
            Some((question, owner)) => {
                let (owner, operands) = (
                    export(owner),
                    wait.children.iter().filter_map(|child| export(child.1)).collect(),
                );
                fragment.needs.push(Need {
                    owner,
                    operands,
                    ty: export(wait.result),
                    ..need(question, wait.node)
                });
            }
        }
    }
    for each in &run.findings.declarations {
        let (table, is_type) = rules.table(Question::Name(each.namespace, each.name));
        fragment.provides.push(Provision {
            table,
            name: rules.spelling(each.name),
            owner: each.owner,
            ty: is_type.then(|| export(each.value)).flatten(),
        });
    }
    placement::start(&mut exporter, &run.imports);
    fragment
}

/// The parents of each node of a tree that only grows. A node has one in each version of the tree.
#[derive(Default)]
pub struct Parents {
    /// For each node, its newest link, counted from 1.
    newest: Vec<u32>,
    /// A parent, and the link before it.
    links: Vec<(NodeId, u32)>,
}

impl Parents {
    /// Takes in the nodes that are new, up to so many.
    pub fn update(&mut self, nodes: usize, children: impl Fn(NodeId) -> Vec<NodeId>) {
        for parent in (self.newest.len()..nodes).map(NodeId::new) {
            self.newest.push(0);
            for child in children(parent) {
                self.links.push((parent, self.newest[child.index()]));
                self.newest[child.index()] = self.links.len() as u32;
            }
        }
    }

    /// The nodes from `node` up to `root`, if it is under that.
    pub fn path(&self, node: NodeId, root: NodeId) -> Option<Vec<NodeId>> {
        // The newest parent is tried first, since the newest version is the one that is edited.
        let (mut trail, mut seen) =
            (vec![(node, *self.newest.get(node.index())?)], FxHashSet::default());
        while let Some((top, link)) = trail.last_mut() {
            if *top == root {
                return Some(trail.into_iter().map(|(node, _)| node).collect());
            }
            let Some(&(parent, earlier)) = self.links.get((*link as usize).wrapping_sub(1)) else {
                trail.pop();
                continue;
            };
            *link = earlier;
            if parent.index() <= root.index() && seen.insert(parent) {
                trail.push((parent, self.newest[parent.index()]));
            }
        }
        None
    }
}
