//! `T(child)`: takes a child's summary into the running action.

use super::summary::{Declaration, Import, Requirement, Rest};
use super::waits::{self, Wait};
use super::{Beyond, Question, Rules};
use crate::messages::report::Report;
use crate::{NodeId, Type};

/// The type of a descendant of the node whose action is running.
#[inline]
pub fn import<R: Rules>(rules: &R, env: &R::Env, node: NodeId) -> Type {
    let mut run = rules.fragments().run.borrow_mut();
    let known = match &run.replay {
        Some(replay) => Some(replay.child(rules, node)),
        None => run.imported(node),
    };
    drop(run);
    rules.state().messages.seen(known.unwrap_or_else(|| import_first(rules, env, node)))
}

/// A type of a summary whose variables now start at `first`.
#[inline(always)]
fn renumbered<R: Rules>(rules: &R, ty: Type, first: u32) -> Type {
    let own = |generic: Type| Type::variable(first + generic.number());
    match ty {
        _ if !ty.has_variable() => ty,
        _ if ty.is_variable() => own(ty),
        _ => rules.substituted(ty, own),
    }
}

fn import_first<R: Rules>(rules: &R, env: &R::Env, node: NodeId) -> Type {
    let (fragments, variables) = (rules.fragments(), &rules.inference().variables);
    let Some(summary) = fragments.summaries.get(node) else { return Type::ERROR };
    let first_variable = variables.count();
    for _ in 0..summary.variables {
        variables.fresh();
    }
    let ty = renumbered(rules, summary.ty, first_variable);
    fragments.run.borrow_mut().imports.push(Import {
        node,
        ty,
        first_variable,
        variables: summary.variables,
    });
    if let Some(first) = summary.first {
        require(
            rules,
            env,
            Requirement { ty: renumbered(rules, first.ty, first_variable), ..first },
        );
    }
    if let Some(rest) = &summary.rest {
        import_rest(rules, env, node, rest, first_variable);
    }
    if ty.has_variable() { rules.resolved(ty) } else { ty }
}

#[inline(never)]
fn import_rest<R: Rules>(rules: &R, env: &R::Env, node: NodeId, rest: &Rest, first_variable: u32) {
    let own = |ty| renumbered(rules, ty, first_variable);
    let (state, fragments) = (rules.state(), rules.fragments());
    state.messages.failed.set(state.messages.failed() || rest.failed);
    for each in &rest.requirements {
        require(rules, env, Requirement { ty: own(each.ty), ..*each });
    }
    let mut run = fragments.run.borrow_mut();
    run.reporters.extend((!rest.reports.is_empty() || !rest.reporters.is_empty()).then_some(node));
    let first = run.waits.len();
    run.waits.extend(rest.waits.iter().cloned());
    run.waits[first..].iter_mut().flat_map(Wait::types).for_each(|ty| *ty = own(*ty));
    drop(run);
    // The root's scopes are now as they would be when a top-down check came to this child.
    if fragments.beyond.get() != Beyond::Parents {
        waits::retry(rules, first);
    }
    for each in &rest.declarations {
        if !provide(rules, Declaration { value: own(each.value), ..*each }) {
            waits::blame(
                rules,
                each.site,
                Question::Name(each.namespace, each.name),
                "Duplicate",
                "is declared twice",
            );
        }
    }
}

/// What the running action's own scopes and contexts say.
#[inline(always)]
pub(super) fn answer<R: Rules>(rules: &R, env: &R::Env, question: Question) -> Option<Type> {
    let fragments = rules.fragments();
    let is_hopeless = matches!(question, Question::Name(..))
        && fragments.beyond.get() == Beyond::Parents
        && !fragments.run.borrow().has_names;
    if is_hopeless { None } else { look_up(rules, env, question) }
}

#[inline(never)]
fn look_up<R: Rules>(rules: &R, env: &R::Env, question: Question) -> Option<Type> {
    let is_whole = rules.fragments().beyond.get() == Beyond::Nothing;
    rules.answer(env, question).or(is_whole.then_some(Type::NONE))
}

/// Answers a requirement here, or else passes it on.
#[inline(always)]
fn require<R: Rules>(rules: &R, env: &R::Env, new: Requirement) {
    match answer(rules, env, new.question) {
        Some(answer) => settle(rules, new, answer),
        None => pass_on(rules, new),
    }
}

/// Makes a requirement one of the running action's own.
#[inline(always)]
pub(super) fn pass_on<R: Rules>(rules: &R, new: Requirement) {
    let mut run = rules.fragments().run.borrow_mut();
    let Some(slot) = run.require(new) else { return };
    let old = *slot;
    if new.is_assumed && !old.is_assumed {
        (slot.site, slot.is_assumed) = (new.site, true);
    }
    drop(run);
    if old.ty != new.ty && !rules.unify(old.ty, new.ty) {
        clash(rules, new, old.ty, Some(old.site));
    }
}

#[inline(never)]
fn settle<R: Rules>(rules: &R, requirement: Requirement, answer: Type) {
    if answer == Type::NONE && requirement.is_assumed {
        waits::blame(
            rules,
            requirement.site,
            requirement.question,
            "UnknownName",
            "is not declared",
        );
        rules.unify(requirement.ty, Type::ERROR);
    } else if !rules.unify(requirement.ty, answer) {
        clash(rules, requirement, answer, None);
    }
}

/// Reports that a requirement does not fit its answer, or the requirement of an `other` node.
#[cold]
fn clash<R: Rules>(rules: &R, requirement: Requirement, found: Type, other: Option<NodeId>) {
    let name = match requirement.question {
        Question::Name(_, name) => rules.spelling(name),
        context => rules.table(context).0.into(),
    };
    let (wanted, found) = (rules.shown(requirement.ty), rules.shown(found));
    let message = match other {
        None => format!("`{name}` is used as {wanted}, but it is {found}"),
        Some(_) => format!("`{name}` is used both as {found} and as {wanted}"),
    };
    let report = Report::error(Report::MISMATCH_CODE, message)
        .note(rules.reason())
        .at(Some(requirement.site.into()));
    rules
        .state()
        .messages
        .report(report.label(other.map(Into::into), format!("as {found}").into()));
}

/// Declares a name, and passes it on if it is in the scope that the running action started in.
pub(super) fn provide<R: Rules>(rules: &R, declaration: Declaration) -> bool {
    let (scopes, fragments) = (rules.scopes(), rules.fragments());
    let is_bound =
        rules.bind(declaration.namespace, declaration.name, declaration.value, declaration.shadows);
    let mut run = fragments.run.borrow_mut();
    run.has_names = true;
    let owner = match scopes.graph.borrow().owner(scopes.current.get()) {
        Some(crate::scopes::graph::Owner::Type(ty)) if !scopes.in_block() => Some(ty),
        _ => None,
    };
    if is_bound && scopes.depth.get() == run.depth && fragments.beyond.get() != Beyond::Nothing {
        run.declarations.push(Declaration { owner, ..declaration });
    }
    is_bound
}
