//! `T(child)`: takes a child's summary or draft into the running action.

use super::drafts::{self, Cost, Draft};
use super::requirements::{Requirement, Requirements};
use super::resolved::resolved;
use super::run::{Declaration, Findings, Import, Run};
use super::summary::{Copied, Record, Summary};
use super::{Beyond, Question, Rules, agenda, waits};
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
    if !summary.has_findings() {
        return import_uncopied(rules, env, node, &summary);
    }
    let first_variable = variables.count();
    for _ in 0..summary.variables {
        variables.fresh();
    }
    let ty = renumbered(rules, summary.ty, first_variable);
    fragments.run.borrow_mut().imports.push(Import {
        node,
        ty,
        variables: Some((first_variable, first_variable + summary.variables)),
    });
    if let Some(first) = summary.first {
        require(
            rules,
            env,
            Requirement { ty: renumbered(rules, first.ty, first_variable), ..first },
        );
    }
    if let Some(rest) = &summary.rest
        && let Some(copied) = &rest.copied
    {
        import_record(rules, node, &rest.record);
        import_copied(rules, env, copied, first_variable);
    }
    if ty.has_variable() { rules.resolved(ty) } else { ty }
}

#[inline]
fn import_record(rules: &impl Rules, node: NodeId, record: &Record) {
    let messages = &rules.state().messages;
    messages.failed.set(messages.failed() || record.failed);
    if !record.reports.is_empty() || !record.reporters.is_empty() {
        rules.fragments().run.borrow_mut().reporters.push(node);
    }
}

#[inline(never)]
fn import_copied<R: Rules>(rules: &R, env: &R::Env, copied: &Copied, first_variable: u32) {
    let Copied { requirements, declarations, waits, open_types } = copied;
    let (own, fragments) = (|ty| renumbered(rules, ty, first_variable), rules.fragments());
    let size = requirements.len() + declarations.len() + waits.len();
    fragments.run.borrow_mut().cost.add(size, Cost::of_copy(*open_types));
    for each in requirements {
        require(rules, env, Requirement { ty: own(each.ty), ..*each });
    }
    if !waits.is_empty() {
        let is_root = fragments.beyond.get() != Beyond::Parents;
        let first = fragments.run.borrow().findings.waits.end();
        for mut wait in waits.iter().cloned() {
            wait.types().for_each(|ty| *ty = own(*ty));
            agenda::add(rules, wait, is_root);
        }
        // The root's scopes are now as they would be when a top-down check came to this child.
        if is_root {
            agenda::retry(rules, first);
        }
    }
    for each in declarations {
        import_declaration(rules, Declaration { value: own(each.value), ..*each });
    }
}

fn import_declaration(rules: &impl Rules, declaration: Declaration) {
    if !provide(rules, declaration) {
        let question = Question::Name(declaration.namespace, declaration.name);
        waits::blame(rules, declaration.site, question, "Duplicate", "is declared twice");
    }
}

/// Imports a node that has left a draft. The root takes none over, since it runs again at each check.
#[inline(never)]
fn import_uncopied<R: Rules>(rules: &R, env: &R::Env, node: NodeId, summary: &Summary) -> Type {
    let fragments = rules.fragments();
    let is_root = fragments.beyond.get() != Beyond::Parents;
    let draft = if is_root { None } else { fragments.drafts.borrow_mut().remove(&node) };
    let Some((draft, record)) = draft.zip(summary.record()) else {
        return drafts::complete(rules, node)
            .map_or(Type::ERROR, |_| import_first(rules, env, node));
    };
    import_record(rules, node, record);
    take_over(rules, env, node, draft)
}

/// Does what importing a copy would, in the same order, but touches only the findings that this changes.
fn take_over<R: Rules>(rules: &R, env: &R::Env, node: NodeId, draft: Draft) -> Type {
    let (fragments, size) = (rules.fragments(), draft.findings.len());
    let Findings { requirements, mut declarations, waits } = draft.findings;
    let mut run = fragments.run.borrow_mut();
    run.imports.push(Import { node, ty: draft.ty, variables: None });
    run.sources.push(node);
    run.cost.add(size, draft.cost);
    run.findings.waits.append(waits, &mut fragments.agenda.borrow_mut());
    drop(run);
    declarations.iter_mut().for_each(|each| each.value = resolved(rules, each.value));
    require_all(rules, env, requirements);
    declarations.into_iter().for_each(|each| import_declaration(rules, each));
    resolved(rules, draft.ty)
}

/// Walks a draft's requirements, or what the running action has required and declared, whichever is less.
fn require_all<R: Rules>(rules: &R, env: &R::Env, mut new: Requirements) {
    let running = &rules.fragments().run;
    let run = running.borrow();
    if new.len() <= run.findings.requirements.len() + run.declared.len() {
        drop(run);
        return new.in_order().for_each(|each| require(rules, env, each));
    }
    let answerable = run.declared.iter().copied().chain(new.contexts());
    let answered = answerable.filter(|&question| look_up(rules, env, question).is_some());
    let met = answered.chain(run.findings.requirements.questions()).collect();
    drop(run);
    new.extract(met).into_iter().for_each(|each| require(rules, env, each));
    running.borrow_mut().findings.requirements.append(new);
}

/// What the running action's own scopes and contexts say.
#[inline(always)]
pub(super) fn answer<R: Rules>(rules: &R, env: &R::Env, question: Question) -> Option<Type> {
    let fragments = rules.fragments();
    let is_hopeless = matches!(question, Question::Name(..))
        && fragments.beyond.get() == Beyond::Parents
        && fragments.run.borrow().declared.is_empty();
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
    let Run { findings, hints, .. } = &mut *run;
    let Some(slot) = findings.requirements.add(new, hints) else { return };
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
    run.declared.push(Question::Name(declaration.namespace, declaration.name));
    let owner = match scopes.graph.borrow().owner(scopes.current.get()) {
        Some(crate::scopes::graph::Owner::Type(ty)) if !scopes.in_block() => Some(ty),
        _ => None,
    };
    if is_bound && scopes.depth.get() == run.depth && fragments.beyond.get() != Beyond::Nothing {
        run.findings.declarations.push(Declaration { owner, ..declaration });
    }
    is_bound
}
