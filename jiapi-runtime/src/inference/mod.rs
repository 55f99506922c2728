//! Type variables: unification, generalization by levels, and blocks that wait for a type.
//!
//! Levels are those of Rémy, "Extension of ML Type System with a Sorted Equational Theory on Types".

mod binders;
mod search;
mod variables;
mod waiting;

use std::cell::{Cell, RefCell};
use std::fmt::Display;

pub use self::binders::{free, parts, substitute};
use self::search::Fuel;
pub use self::search::{Undo, apart, burn, choose, within};
pub(crate) use self::variables::Variables;
use self::waiting::Waits;
use crate::check::CheckState;
use crate::check::stack::grow_stack;
use crate::messages::fault::Stop;
use crate::scopes::Scopes;
use crate::{List, Map, Name, Set, Text, Type};

/// The variables of a check, and the blocks `W` that wait for them.
pub struct Inference<W> {
    pub(crate) variables: Variables,
    waits: Waits<W>,
    fuel: Fuel,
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
            fuel: Fuel::default(),
            rigid: Cell::default(),
            free: RefCell::default(),
        }
    }
}

impl<W> Inference<W> {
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

    /// The number of a new rigid variable.
    pub fn next_number(&self) -> i64 {
        self.rigid.set(self.rigid.get() + 1);
        self.rigid.get()
    }

    /// Forgets the blocks that wait. The variables stay, since a test may hold one.
    pub fn clear(&self) {
        self.waits.clear();
    }
}

/// A checker whose types can have variables. It says how its types are built; the rest follows.
pub trait Infer: Sized {
    /// A block that waits, with the values that it uses.
    type Waiting;

    /// Its variables.
    fn inference(&self) -> &Inference<Self::Waiting>;

    /// The state of its check.
    fn state(&self) -> &CheckState;

    /// Its scopes.
    fn scopes(&self) -> &Scopes;

    /// A constructed type, with each of its component types replaced, in order.
    fn map_parts(&self, ty: Type, map: &mut dyn FnMut(Type) -> Type) -> Type;

    /// Runs a block, or if its type never became `known`, its `else`.
    fn resume(&self, waiting: Self::Waiting, known: bool) -> Result<(), Stop>;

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
        let Inference { variables, waits, .. } = self.inference();
        let (a, b) = (variables.head(a), variables.head(b));
        let is_unified = match (a, b) {
            _ if a == b => true,
            (variable, ty) | (ty, variable) if variable.is_flexible() && !ty.has_variable() => {
                variables.bind(variable, ty)
            }
            _ => unify_all(self, a, b),
        };
        if variables.is_watched.get() {
            waits.wake(self);
        }
        is_unified
    }

    /// Why the last unification failed, if that is not plain from its two types.
    fn reason(&self) -> Option<Text> {
        let name = self
            .state()
            .messages
            .printer
            .variable_name(self.inference().variables.circular.take()?);
        Some(format!("{name} would have to contain itself").into())
    }

    /// `ty`, generic in the variables that nothing outside has met since [`Inference::deepen`].
    fn generalize(&self, level: i64, ty: Type) -> Type {
        let variables = &self.inference().variables;
        variables.level.set(level as u32);
        self.substituted(ty, |variable| {
            if variables.is_deeper(variable) { Type::generic(variable.number()) } else { variable }
        })
    }

    /// `ty`, with a new variable for each generic one.
    fn instantiate(&self, ty: Type) -> Type {
        let mut copies = Map::new();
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
    fn wait(&self, ty: Type, waiting: Self::Waiting) {
        self.inference().waits.add(self, ty, waiting);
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
fn rewrite(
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

#[inline(never)]
fn unify_all(checker: &impl Infer, a: Type, b: Type) -> bool {
    let has_steps = !a.is_variable() && !b.is_variable();
    checker.inference().variables.atomically(has_steps, || unify(checker, a, b, &mut Set::new()))
}

fn unify(checker: &impl Infer, a: Type, b: Type, done: &mut Set<(Type, Type)>) -> bool {
    let variables = &checker.inference().variables;
    match (variables.head(a), variables.head(b)) {
        (a, b) if a == b => true,
        (a, b) if a.is_flexible() && b.is_flexible() => variables.unite(a, b),
        (variable, ty) | (ty, variable) if variable.is_flexible() => {
            let (mut occurs, level) = (false, variables.level_of(variable));
            let ty = checker.substituted(ty, |inner| {
                occurs |= inner == variable;
                variables.raise(inner, level)
            });
            variables.circular.set(occurs.then_some(variable));
            !occurs && variables.bind(variable, ty)
        }
        (Type::ERROR, _) | (_, Type::ERROR) => true,
        (a, b) if !a.is_interned() || !b.is_interned() => false,
        (a, b) if !(a.has_variable() || b.has_variable() || a.has_error() || b.has_error()) => {
            false
        }
        (a, b) => {
            !done.insert((a, b))
                || pair_parts(checker, a, b).is_some_and(|pairs| {
                    pairs.iter().all(|&(a, b)| grow_stack(|| unify(checker, a, b, done)))
                })
        }
    }
}

/// The components of two types side by side, if nothing else about them differs.
fn pair_parts(checker: &impl Infer, a: Type, b: Type) -> Option<List<(Type, Type)>> {
    let (theirs, mut pairs) = (parts(checker, b), List::new());
    let rebuilt = checker.map_parts(a, &mut |own| {
        pairs.push((own, theirs.get(pairs.len()).copied().unwrap_or(own)));
        pairs[pairs.len() - 1].1
    });
    (rebuilt == b && pairs.len() == theirs.len()).then_some(pairs)
}
