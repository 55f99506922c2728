//! What an action does where it would need its context. One that cannot go on is blocked: it stops,
//! and waits.

use std::hash::Hash;

use super::import::{answer, pass_on, provide};
use super::requirements::Requirement;
use super::run::Declaration;
use super::{Beyond, Question, Rules};
use crate::interning::registry::Registry;
use crate::messages::fault::Stop;
use crate::parallel::Fork;
use crate::scopes::graph::Owner;
use crate::values::Value;
use crate::{Name, Set, Type};

/// Lets values that are no types stand where a variable is bound to one.
pub struct Opaque<V>(Registry<V>);

impl<V> Default for Opaque<V> {
    fn default() -> Self {
        Opaque(Registry::default())
    }
}

impl<V: Clone + Eq + Hash> Opaque<V> {
    /// What stands for `value`.
    pub fn wrap(&self, value: V) -> Type {
        Type::opaque(self.0.position(&value, || value.clone()))
    }

    /// The value that `ty` stands for. It has none if it is `NONE` or `Error`.
    pub fn unwrap(&self, ty: Type) -> Option<V> {
        (Type::opaque(ty.number()) == ty).then(|| self.0.at(ty.number() as usize).clone())
    }
}

impl<V> Fork for Opaque<V> {
    fn fork(&self) -> Self {
        Opaque(self.0.fork())
    }
}

fn block<V>(rules: &impl Rules) -> Result<V, Stop> {
    rules.state().blocked.set(true);
    Err(Stop)
}

/// The head of a type that is to be tested. While types are shown, a variable is `unknown`.
#[inline]
pub fn known_head(rules: &impl Rules, ty: Type, unknown: Option<Type>) -> Result<Type, Stop> {
    let head = rules.inference().head(ty);
    if !head.is_variable() {
        return Ok(head);
    }
    unknown.filter(|_| rules.state().messages.printer.is_showing()).map_or_else(|| block(rules), Ok)
}

/// A resolved value that is to be compared.
#[inline]
pub fn known<V: Value>(rules: &impl Rules, value: V) -> Result<V, Stop> {
    if value.has_variable() && !rules.state().messages.printer.is_showing() {
        block(rules)
    } else {
        Ok(value)
    }
}

/// `a == b`, where anything else is an error, so that it can be taken for granted.
#[inline]
pub fn assume(rules: &impl Rules, a: Type, b: Type) -> bool {
    rules.inference().unifier.forget_reason();
    !a.has_error() && !b.has_error() && (a == b || rules.unify(a, b))
}

/// Runs a statement that only reports. If it is blocked, the action goes on without it.
#[inline(always)]
pub fn attempt(
    rules: &impl Rules,
    statement: impl FnOnce() -> Result<(), Stop>,
) -> Result<(), Stop> {
    statement().or_else(|stop| {
        rules
            .state()
            .blocked
            .take()
            .then(|| rules.fragments().run.borrow_mut().is_incomplete = true)
            .ok_or(stop)
    })
}

/// The answer to a question, as far as it is known.
#[inline]
pub(super) fn pose<R: Rules>(
    rules: &R,
    env: &R::Env,
    question: Question,
    is_assumed: bool,
) -> Type {
    answer(rules, env, question).unwrap_or_else(|| {
        let (ty, site) = (rules.inference().fresh(), rules.state().messages.site());
        pass_on(rules, Requirement { question, ty, site, is_assumed });
        ty
    })
}

/// `n[x]`. If it `is_assumed` to be there, a variable will do for it.
#[inline]
pub fn ask<R: Rules>(rules: &R, env: &R::Env, question: Question, is_assumed: bool) -> Type {
    let run = &rules.fragments().run;
    if let Some(replay) = &mut run.borrow_mut().replay {
        return replay.answer(question).unwrap_or_else(|| rules.inference().fresh());
    }
    let answer = pose(rules, env, question, is_assumed);
    run.borrow_mut().answers.push((question, answer));
    answer
}

/// A context that `env` does not have.
pub fn context<R: Rules>(rules: &R, env: &R::Env, context: u16) -> Type {
    let replayed =
        rules.fragments().run.borrow().replay.as_ref().map(|replay| replay.context(context));
    match replayed {
        Some(value) => value.unwrap_or_else(|| rules.inference().fresh()),
        None => pose(rules, env, Question::Context(context), false),
    }
}

/// `declare n[x] <- value`.
pub fn declare<R: Rules>(
    rules: &R,
    namespace: u16,
    name: Name,
    value: Type,
    shadows: bool,
) -> bool {
    let (run, question) = (&rules.fragments().run, Question::Name(namespace, name));
    if let Some(replay) = &mut run.borrow_mut().replay {
        return replay.answer(question) != Some(Type::NONE);
    }
    let site = rules.state().messages.site();
    let is_bound =
        provide(rules, Declaration { namespace, name, value, shadows, site, owner: None });
    run.borrow_mut().answers.push((question, if is_bound { value } else { Type::NONE }));
    is_bound
}

/// What a lookup gives.
pub trait Meanings: Default {
    /// Whether a base can add to what its heir has.
    const ARE_GATHERED: bool;
}

impl<V> Meanings for Option<V> {
    const ARE_GATHERED: bool = false;
}

impl<V> Meanings for Set<V>
where
    Self: Default,
{
    const ARE_GATHERED: bool = true;
}

/// `n[x] of owner`, which only the root can answer. `look` gives `None` if there is no such name.
pub fn among<V: Meanings>(
    rules: &impl Rules,
    question: Question,
    owner: Type,
    look: impl FnOnce(Owner) -> Option<V>,
) -> Result<V, Stop> {
    let (scopes, fragments, owner) = (rules.scopes(), rules.fragments(), rules.resolved(owner));
    let is_whole = || {
        let graph = scopes.graph.borrow();
        graph.of(Owner::Type(owner)).is_some_and(|scope| {
            graph.ancestry(scope).iter().all(|&each| graph.outer(each).is_some())
        })
    };
    let beyond = fragments.beyond.get();
    if !owner.has_variable() && beyond != Beyond::Parents {
        let found = look(Owner::Type(owner));
        let is_final = found.is_some() && !V::ARE_GATHERED;
        if is_final || beyond == Beyond::Nothing || owner.has_error() || is_whole() {
            return Ok(found.unwrap_or_default());
        }
    }
    fragments.run.borrow_mut().missing.get_or_insert((question, owner));
    block(rules)
}
