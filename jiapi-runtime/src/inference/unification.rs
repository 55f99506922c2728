//! Making two types the same.

use std::cell::{Cell, RefCell};

use super::{Infer, free, parts, substitute};
use crate::check::stack::grow_stack;
use crate::control::regions::Kind;
use crate::{List, Map, Set, Text, Type};

/// Why a unification has failed, where that is not plain from its two types.
#[derive(Clone)]
pub(super) enum Reason {
    /// This variable is inside its own type.
    Circular(Type),
    Stated(Text),
}

#[derive(Default)]
pub(crate) struct Unifier {
    pub(super) reason: RefCell<Option<Reason>>,
    /// Whether a clause's own unification is running, so that nothing may be woken yet.
    pub(super) is_in_clause: Cell<bool>,
    /// Whether the entries of maps are to be walked in an order that their keys decide.
    pub(super) walks_by_key: Cell<bool>,
}

impl Unifier {
    pub(crate) fn forget_reason(&self) {
        self.reason.take();
    }
}

#[inline(never)]
pub(super) fn unify_all(checker: &impl Infer, a: Type, b: Type) -> bool {
    checker.inference().unifier.forget_reason();
    let all = || unify(checker, a, b, &mut Set::new());
    let has_steps = !a.is_variable() && !b.is_variable();
    if has_steps { checker.inference().variables.atomically(all) } else { all() }
}

fn unify<C: Infer>(checker: &C, a: Type, b: Type, done: &mut Set<(Type, Type)>) -> bool {
    let variables = &checker.inference().variables;
    let is_ground = |ty: Type| !ty.has_variable() && !ty.has_error();
    match (variables.head(a), variables.head(b)) {
        (a, b) if a == b => true,
        (a, b) if a.is_flexible() && b.is_flexible() => variables.unite(a, b),
        (variable, ty) | (ty, variable) if variable.is_flexible() => {
            let (mut occurs, level) = (false, variables.level_of(variable));
            let ty = checker.substituted(ty, |inner| {
                occurs |= inner == variable;
                variables.raise(inner, level)
            });
            if occurs {
                checker.inference().unifier.reason.replace(Some(Reason::Circular(variable)));
            }
            !occurs && variables.bind(variable, ty)
        }
        (Type::ERROR, _) | (_, Type::ERROR) => true,
        (a, b) if !a.is_interned() || !b.is_interned() => false,
        (a, b) if checker.is_positional() && is_ground(a) && is_ground(b) => false,
        (a, b) if !done.insert((a, b)) => true,
        (a, b) if checker.is_positional() => unify_pairs(checker, in_order(checker, a, b), done),
        (a, b) => by_clause(checker, a, b).unwrap_or_else(|| under_binders(checker, a, b, done)),
    }
}

type Pairs = Option<List<(Type, Type)>>;

fn unify_pairs(checker: &impl Infer, pairs: Pairs, done: &mut Set<(Type, Type)>) -> bool {
    pairs.is_some_and(|pairs| pairs.iter().all(|&(a, b)| grow_stack(|| unify(checker, a, b, done))))
}

/// The verdict of the clause that unifies these types, if there is one. Its first error is the reason.
fn by_clause(checker: &impl Infer, a: Type, b: Type) -> Option<bool> {
    let (state, unifier) = (checker.state(), &checker.inference().unifier);
    let (trouble, outer) = (state.messages.trouble.get(), unifier.is_in_clause.replace(true));
    state.open_region(Kind::Budget);
    let applies = state.descend("a `def unify`", || checker.unify_by_clause(a, b));
    let dropped = state.close_region(false);
    unifier.is_in_clause.set(outer);
    state.messages.trouble.set(trouble);
    if state.messages.restore_faults(&dropped) {
        state.messages.seen(Type::ERROR);
    }
    match dropped.into_iter().find(|report| report.is_error()) {
        Some(error) => {
            unifier.reason.replace(Some(Reason::Stated(error.message)));
            Some(false)
        }
        None => applies.map_or(Some(false), |applies| applies.then_some(true)),
    }
}

/// Gives two binders the same new variables, which no unknown one may end up with.
fn under_binders(checker: &impl Infer, a: Type, b: Type, done: &mut Set<(Type, Type)>) -> bool {
    let (own, theirs) = (checker.bound_by(a), checker.bound_by(b));
    let names = own.iter().chain(&theirs).map(|&variable| checker.rigid_name(variable));
    let names = names.collect::<Option<Vec<_>>>().filter(|_| own.len() == theirs.len());
    let Some(names) = names.filter(|names| !names.is_empty()) else {
        return unify_parts(checker, a, b, done);
    };
    let new = |&name| checker.rigid(name, checker.inference().next_number());
    let (common, mut unknown): (List<_>, _) =
        (names[..own.len()].iter().map(new).collect(), Set::new());
    let [a, b] = [a, b].map(|binder| {
        checker.add_variables(binder, false, &mut unknown);
        rebound(checker, binder, &common)
    });
    let escapes = |&variable| free(checker, variable).iter().any(|each| common.contains(each));
    let is_unified = a == b || unify_parts(checker, a, b, done);
    if is_unified && unknown.iter().any(escapes) {
        let reason = Text::literal("a bound variable would escape the type that binds it");
        checker.inference().unifier.reason.replace(Some(Reason::Stated(reason)));
        return false;
    }
    is_unified
}

/// `binder` with other `variables`, none of which is free in it.
fn rebound(checker: &impl Infer, binder: Type, variables: &[Type]) -> Type {
    let images: Map<_, _> =
        checker.bound_by(binder).iter().copied().zip(variables.iter().copied()).collect();
    checker.map_parts(binder, &mut |part| substitute(checker, part, &images))
}

/// The binder `ty` with the variables of the binder `like`, if that keeps its meaning.
pub fn renamed(checker: &impl Infer, ty: Type, like: Type) -> Type {
    let [ty, like] = [ty, like].map(|each| checker.inference().head(each));
    let (own, theirs) = (checker.bound_by(ty), checker.bound_by(like));
    let is_rigid = |&variable: &Type| checker.rigid_name(variable).is_some();
    let can_be_renamed = own != theirs
        && own.len() == theirs.len()
        && own.iter().chain(&theirs).all(is_rigid)
        && !free(checker, ty).iter().any(|variable| theirs.contains(variable));
    if can_be_renamed { rebound(checker, ty, &theirs) } else { ty }
}

/// Sets can become equal in another order, and the entries of maps go together by key.
fn unify_parts(checker: &impl Infer, a: Type, b: Type, done: &mut Set<(Type, Type)>) -> bool {
    let [a, b] = [a, b].map(|ty| checker.resolved(ty));
    let by_key = &checker.inference().unifier.walks_by_key;
    by_key.set(true);
    let pairs = in_order(checker, a, b);
    by_key.set(false);
    // The order of keys differs between checkers, and must not decide which failure is found.
    let places = [a, b].map(|ty| Set::from_iter(parts(checker, ty).iter().copied()));
    let sorted = pairs.map(|pairs| {
        let mut pairs = pairs.to_vec();
        pairs.sort_by_key(|(a, b)| (places[0].position(a), places[1].position(b)));
        pairs.into()
    });
    a == b || unify_pairs(checker, sorted, done)
}

/// The components of two types side by side, if nothing else about them differs.
fn in_order(checker: &impl Infer, a: Type, b: Type) -> Pairs {
    let (theirs, mut pairs) = (parts(checker, b), List::new());
    let rebuilt = checker.map_parts(a, &mut |own| {
        pairs.push((own, theirs.get(pairs.len()).copied().unwrap_or(own)));
        pairs[pairs.len() - 1].1
    });
    (rebuilt == b && pairs.len() == theirs.len()).then_some(pairs)
}
