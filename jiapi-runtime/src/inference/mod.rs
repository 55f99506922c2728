//! Type variables: unification, generalization by levels, and blocks that wait for a type.
//!
//! Levels are those of Rémy, "Extension of ML Type System with a Sorted Equational Theory on Types".

mod binders;
mod lookup;
mod search;
mod unification;
mod variables;
mod waiting;

use std::cell::{Cell, RefCell};
use std::fmt::Display;
use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

pub use self::binders::{free, parts, rebuild, substitute};
pub(crate) use self::lookup::Memo;
pub use self::lookup::{has_member, value_under};
pub use self::search::{apart, burn, choose, within};
pub use self::unification::renamed;
use self::unification::{Reason, Unifier, unify_all};
use self::variables::Finding;
pub(crate) use self::variables::Variables;
use self::waiting::Waits;
use crate::check::stack::grow_stack;
use crate::control::Control;
use crate::control::trail::Step;
use crate::messages::fault::Stop;
use crate::messages::report::Report;
use crate::values::Value;
use crate::{List, Map, Name, Set, Text, Type};

/// The variables of a check, and the blocks `W` that wait for them.
pub struct Inference<W> {
    pub(crate) variables: Variables,
    waits: Waits<W>,
    pub(crate) unifier: Unifier,
    /// How many rigid variables have been made.
    rigid: Cell<i64>,
    /// The free rigid variables of types without unknown ones, which cannot change.
    free: RefCell<Map<Type, Set<Type>>>,
}

impl<W> Default for Inference<W> {
    fn default() -> Self {
        Inference {
            variables: Variables::default(),
            waits: Waits::default(),
            unifier: Unifier::default(),
            rigid: Cell::default(),
            free: RefCell::default(),
        }
    }
}

impl<W: Clone> Inference<W> {
    /// A new variable.
    #[inline]
    pub fn fresh(&self) -> Type {
        self.variables.fresh()
    }

    /// `ty`, or if it is a variable, what that is known to be.
    #[inline]
    pub fn head(&self, ty: Type) -> Type {
        self.variables.head(ty)
    }

    /// The head of `ty`, or `unknown` if that is a variable.
    #[inline]
    pub fn case(&self, ty: Type, unknown: Type) -> Type {
        Some(self.head(ty)).filter(|head| !head.is_variable()).unwrap_or(unknown)
    }

    /// Starts on something whose type is to be generalized, and gives the level to go back to.
    pub fn deepen(&self) -> i64 {
        self.variables.level.replace(self.variables.level.get() + 1).into()
    }

    /// Ends what [`Self::deepen`] has started.
    pub fn surface(&self, level: i64) {
        self.variables.level.set(level as u32);
    }

    /// Whether `ty` is a variable that [`Infer::instantiate`] would replace.
    pub fn is_generic(&self, ty: Type) -> bool {
        ty.is_variable() && !ty.is_flexible()
    }

    /// Whether a variable has ever been bound to a type with an `Error` inside.
    #[inline]
    pub fn has_bound_error(&self) -> bool {
        self.variables.has_bound_error.get()
    }

    /// The level of what is made now.
    pub fn level(&self) -> &Cell<u32> {
        &self.variables.level
    }

    /// Whether the last unification failed because a variable would have to contain itself.
    pub fn is_circular(&self) -> bool {
        matches!(*self.unifier.reason.borrow(), Some(Reason::Circular(_)))
    }

    /// A map inside a type or a record, with `image` for each entry, as [`Infer::map_parts`] needs it.
    pub fn map_entries<K: Value, V: Clone, L: Clone + Eq + Hash, U: Clone>(
        &self,
        map: &Map<K, V>,
        mut image: impl FnMut(&K, &V) -> (L, U),
    ) -> Map<L, U> {
        if !self.unifier.walks_by_key.get() || map.iter().any(|(key, _)| key.has_variable()) {
            return map.iter().map(|(key, value)| image(key, value)).collect();
        }
        let mut entries: Vec<_> = map.iter().enumerate().collect();
        entries.sort_by_cached_key(|(_, (key, _))| FxBuildHasher.hash_one(key));
        let mut images: Vec<_> =
            entries.into_iter().map(|(at, (key, value))| (at, image(key, value))).collect();
        images.sort_by_key(|(at, _)| *at);
        images.into_iter().map(|(_, entry)| entry).collect()
    }

    /// The number of a new rigid variable.
    pub fn next_number(&self) -> i64 {
        self.rigid.set(self.rigid.get() + 1);
        self.rigid.get()
    }

    /// How many blocks wait, unless one that has waited is running.
    pub fn waiting(&self) -> Option<usize> {
        self.waits.count()
    }

    /// How many variables there are.
    pub fn count(&self) -> usize {
        self.variables.count() as usize
    }

    /// The variables alone, for another run of an incremental check.
    #[must_use]
    pub fn restarted(self) -> Self {
        self.variables.level.set(0);
        self.variables.is_watched.set(false);
        self.variables.changed.take();
        Inference { waits: Waits::default(), ..self }
    }

    /// Forgets the blocks that wait. The variables stay, since a test may hold one.
    pub fn clear(&self) {
        self.waits.clear();
    }
}

/// A checker whose types can have variables. It says how its types are built; the rest follows.
pub trait Infer: Control {
    /// Its variables.
    fn inference(&self) -> &Inference<Self::Waiting>;

    /// A constructed type, with each of its component types replaced, in order.
    fn map_parts(&self, ty: Type, map: &mut dyn FnMut(Type) -> Type) -> Type;

    /// Whether all its types unify part by part, in order: none is a binder, holds a set or a map of
    /// types, or has a clause that says how.
    #[inline]
    fn is_positional(&self) -> bool {
        true
    }

    /// Runs the clause that unifies these types, and tells whether there is one. It stops if it fails.
    fn unify_by_clause(&self, _a: Type, _b: Type) -> Result<bool, Stop> {
        Ok(false)
    }

    /// The rigid variable with this name and number. Only a spec that has any is asked.
    fn rigid(&self, _name: Name, _number: i64) -> Type {
        Type::ERROR
    }

    /// The name of a rigid variable.
    fn rigid_name(&self, _ty: Type) -> Option<Name> {
        None
    }

    /// The variables that a type binds.
    fn bound_by(&self, _ty: Type) -> List<Type> {
        List::new()
    }

    /// Adds the `rigid` variables that are free in `ty`, or else those that are not known yet.
    fn add_variables(&self, ty: Type, rigid: bool, found: &mut Set<Type>) -> Type {
        let mut add = |variable| {
            found.insert(variable);
            variable
        };
        if rigid {
            free(self, ty).iter().for_each(|&each| _ = add(each))
        } else {
            _ = self.substituted(ty, add)
        }
        ty
    }

    /// `ty` with all that is known filled in, and each other variable replaced.
    #[inline(always)]
    fn substituted(&self, ty: Type, mut replace: impl FnMut(Type) -> Type) -> Type {
        match self.inference().head(ty) {
            ground if !ground.has_variable() => ground,
            variable if variable.is_variable() => replace(variable),
            open => rewrite_all(self, open, &mut replace),
        }
    }

    /// `ty` with all that is known filled in.
    #[inline]
    fn resolved(&self, ty: Type) -> Type {
        self.substituted(ty, |variable| variable)
    }

    /// The head of a type whose fields are to be read, at `line` of the spec.
    fn structure(&self, ty: Type, line: impl Display) -> Result<Type, Stop> {
        let head = self.inference().head(ty);
        if head.is_variable() {
            Err(self.state().messages.fault(line, "this type is not known yet"))
        } else {
            Ok(head)
        }
    }

    /// Makes two types the same if it can, and otherwise changes nothing. `Error` fits anything.
    #[inline]
    fn unify(&self, a: Type, b: Type) -> bool {
        let Inference { variables, waits, unifier, .. } = self.inference();
        let (a, b) = (variables.head(a), variables.head(b));
        let is_unified = match (a, b) {
            _ if a == b => true,
            (variable, ty) | (ty, variable) if variable.is_flexible() && !ty.has_variable() => {
                variables.bind(variable, ty)
            }
            _ => unify_all(self, a, b),
        };
        if variables.is_watched.get() && !unifier.is_in_clause.get() {
            waits.wake(self);
        }
        is_unified
    }

    /// Why the last unification failed, if that is not plain from its two types.
    fn reason(&self) -> Option<Text> {
        Some(match self.inference().unifier.reason.take()? {
            Reason::Stated(text) => text,
            Reason::Circular(variable) => {
                let name = self.state().messages.printer.variable_name(variable);
                format!("{name} would have to contain itself").into()
            }
        })
    }

    /// Once an error has been reported, makes `ty` an `Error` if it is still unknown.
    fn give_up_on(&self, ty: Type) -> Type {
        self.watched().inspect(|&checker| checker.journal().rely(checker));
        if self.state().messages.failed() {
            self.unify(ty, Type::ERROR);
        }
        ty
    }

    /// Has its variables and waiting blocks follow the blocks that may be undone.
    fn step_inference(&self, step: Step) {
        let Inference { variables, waits, .. } = self.inference();
        waits.step(self, step);
        if step != Step::Resume {
            return variables.step(step);
        }
        let mut fits = true;
        variables.resume(|variable, finding| match finding {
            Finding::Is(ty) => {
                fits &= unify_all(self, variables.head(variable), variables.head(ty))
            }
            Finding::MetAt(level) => {
                _ = self.substituted(variable, |each| variables.raise(each, level))
            }
        });
        if !fits {
            let message = "the types here conflict with those of an item that this needs";
            self.state().messages.report(Report::error(Report::MISMATCH_CODE, message));
        }
        waits.wake(self);
    }

    /// `ty`, generic in the variables that nothing at the present level has met.
    fn generalize(&self, ty: Type) -> Type {
        let variables = &self.inference().variables;
        self.substituted(ty, |variable| {
            if variables.is_deeper(variable) { Type::generic(variable.number()) } else { variable }
        })
    }

    /// `ty`, with a new variable for each generic one that has none among the `copies`.
    fn instantiate(&self, ty: Type, copies: &mut Map<Type, Type>) -> Type {
        self.substituted(ty, |variable| {
            if !variable.is_flexible() && copies.get(&variable).is_none() {
                copies.insert(variable, self.inference().fresh());
            }
            copies.get(&variable).copied().unwrap_or(variable)
        })
    }

    /// Keeps the variables of `ty` from ever being generalized.
    fn pin(&self, ty: Type) -> Type {
        self.substituted(ty, |variable| self.inference().variables.raise(variable, 0))
    }

    /// Runs a block once `ty` is no variable. Open blocks must have been anchored.
    fn wait(&self, ty: Type, waiting: Self::Waiting, has_default: bool) {
        self.inference().waits.add(self, ty, waiting, has_default);
    }

    /// Ends a check: blocks that still wait run their `else`, unless an error may be the cause.
    fn finish(&self) {
        self.inference().waits.abandon(self);
    }
}

#[inline(never)]
fn rewrite_all(checker: &impl Infer, ty: Type, replace: &mut dyn FnMut(Type) -> Type) -> Type {
    rewrite(checker, ty, &mut Map::new(), replace)
}

/// Types share their parts, so each is `done` once.
pub(crate) fn rewrite(
    checker: &impl Infer,
    ty: Type,
    done: &mut Map<Type, Type>,
    replace: &mut dyn FnMut(Type) -> Type,
) -> Type {
    let ty = checker.inference().head(ty);
    if !ty.has_variable() || ty.is_variable() {
        return if ty.has_variable() { replace(ty) } else { ty };
    }
    done.get(&ty).copied().unwrap_or_else(|| {
        let image =
            grow_stack(|| checker.map_parts(ty, &mut |part| rewrite(checker, part, done, replace)));
        done.insert(ty, image);
        image
    })
}
