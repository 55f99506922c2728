//! Actions that could not finish, and running them again.

use super::questions::pose;
use super::{Question, Rules, agenda};
use crate::messages::report::Report;
use crate::{Map, NodeId, Text, Type};

/// An action that must run again when more is known.
#[derive(Clone)]
pub(super) struct Wait {
    pub node: NodeId,
    /// The type that its parent has been given.
    pub result: Type,
    pub children: Vec<(NodeId, Type)>,
    /// What its lookups and declarations gave, in order, and then the contexts that it can read.
    answers: Vec<(Question, Type)>,
    pub missing: Option<(Question, Type)>,
    /// What it has reported already.
    reported: Vec<(Text, Option<NodeId>)>,
}

impl Wait {
    pub fn inputs(&mut self) -> impl Iterator<Item = &mut Type> {
        self.children
            .iter_mut()
            .map(|child| &mut child.1)
            .chain(self.answers.iter_mut().map(|answer| &mut answer.1))
    }

    pub fn types(&mut self) -> impl Iterator<Item = &mut Type> {
        let Wait { result, children, answers, missing, .. } = self;
        let answers = answers.iter_mut().chain(missing).map(|answer| &mut answer.1);
        children.iter_mut().map(|child| &mut child.1).chain(answers).chain([result])
    }
}

/// What stands in for the children and the scope of an action that runs again.
#[derive(Default)]
pub(super) struct Replay {
    children: Map<NodeId, Type>,
    answers: Vec<(Question, Type)>,
    next: usize,
    /// If it runs only for its message, the question that fails.
    failing: Option<Question>,
}

impl Replay {
    #[cold]
    pub fn child(&self, rules: &impl Rules, node: NodeId) -> Type {
        self.children.get(&node).copied().unwrap_or_else(|| unknown_result(rules, node))
    }

    pub fn context(&self, context: u16) -> Option<Type> {
        self.answers
            .iter()
            .rfind(|answer| answer.0 == Question::Context(context))
            .map(|answer| answer.1)
    }

    #[cold]
    pub fn answer(&mut self, question: Question) -> Option<Type> {
        if let Some(failing) = self.failing {
            return (question == failing).then_some(Type::NONE);
        }
        // Only a message can ask what was not asked the first time.
        let logged = self
            .answers
            .get(self.next)
            .filter(|answer| answer.0 == question)
            .map(|answer| answer.1);
        self.next += usize::from(logged.is_some());
        logged.or(Some(Type::NONE))
    }
}

fn unknown_result(rules: &impl Rules, node: NodeId) -> Type {
    if rules.traits(node).is_typed { rules.inference().fresh() } else { Type::NONE }
}

fn signature(report: &Report) -> (Text, Option<NodeId>) {
    (report.code.clone(), report.place.map(|place| place.node))
}

/// Makes a wait of the action that has just run, and gives what stands for its type.
#[inline(never)]
pub(super) fn postpone<R: Rules>(rules: &R, node: NodeId, ty: Type) -> Type {
    let (state, traits, running) = (rules.state(), rules.traits(node), &rules.fragments().run);
    let result = if state.blocked.take() { unknown_result(rules, node) } else { ty };
    if traits.is_root {
        return result;
    }
    let contexts = traits.contexts.iter().map(|&context| Question::Context(context));
    let contexts: Vec<_> = state.messages.at(node, || {
        contexts
            .map(|question| (question, pose(rules, &R::Env::default(), question, false)))
            .collect()
    });
    let run = running.borrow();
    let wait = Wait {
        node,
        result,
        children: run.imports.iter().map(|import| (import.node, import.ty)).collect(),
        answers: [&run.answers[..], &contexts].concat(),
        missing: run.missing,
        reported: state.messages.reports.borrow().iter().map(signature).collect(),
    };
    drop(run);
    agenda::add(rules, wait, false);
    result
}

/// Runs an action again, and gives its type unless it was blocked, and whether it did everything.
fn replay<R: Rules>(
    rules: &R,
    node: NodeId,
    replay: Replay,
) -> (Option<Type>, bool, Option<(Question, Type)>) {
    let (state, running) = (rules.state(), &rules.fragments().run);
    let swap = |with: (Option<Box<Replay>>, bool, Option<(Question, Type)>)| {
        let run = &mut *running.borrow_mut();
        (
            std::mem::replace(&mut run.replay, with.0),
            std::mem::replace(&mut run.is_incomplete, with.1),
            std::mem::replace(&mut run.missing, with.2),
        )
    };
    let outer = swap((Some(replay.into()), false, None));
    let outcome = state.messages.at(node, || rules.act(&R::Env::default(), node));
    let ((_, is_incomplete, missing), is_blocked) = (swap(outer), state.blocked.take());
    ((!is_blocked).then(|| outcome.unwrap_or(Type::ERROR)), !is_blocked && !is_incomplete, missing)
}

/// Runs a wait again, and tells whether it is over.
pub(super) fn resume<R: Rules>(rules: &R, wait: &mut Wait) -> bool {
    let (state, children) = (rules.state(), wait.children.iter().copied().collect());
    let before = state.messages.reports.borrow().len();
    let (ty, is_done, missing) = replay(
        rules,
        wait.node,
        Replay { children, answers: wait.answers.clone(), ..Replay::default() },
    );
    let mut reports = state.messages.reports.borrow_mut().split_off(before);
    reports.retain(|report| !wait.reported.contains(&signature(report)));
    wait.reported.extend(reports.iter().map(signature));
    state.messages.reports.borrow_mut().extend(reports);
    wait.missing = missing;
    if ty.is_some_and(Type::has_error) {
        state.messages.ensure_one(wait.node);
    }
    if let Some(ty) = ty.filter(|&ty| !rules.unify(wait.result, ty)) {
        let message = format!("expected {}, found {}", rules.shown(wait.result), rules.shown(ty));
        state
            .messages
            .report(Report::error(Report::MISMATCH_CODE, message).at(Some(wait.node.into())));
        return true;
    }
    is_done
}

/// Reports that the lookup or declaration at `site` has failed after all: in the spec's own words,
/// by running that action with nothing known but this, or else in these.
#[cold]
pub(super) fn blame<R: Rules>(
    rules: &R,
    site: NodeId,
    question: Question,
    code: &str,
    problem: &str,
) {
    let state = rules.state();
    let had_failed = state.messages.failed.take();
    replay(rules, site, Replay { failing: Some(question), ..Replay::default() });
    if let (false, Question::Name(_, name)) = (state.messages.failed(), question) {
        state.messages.report(
            Report::error(code, format!("`{}` {problem}", rules.spelling(name)))
                .at(Some(site.into())),
        );
    }
    state.messages.failed.set(had_failed || state.messages.failed());
}
