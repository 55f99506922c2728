//! `choose` and `within`: trying alternatives, undoing what a failed one did, and giving up in time.

use std::cell::Cell;

use ena::unify::{InPlaceUnificationTable, UnifyKey};
use rustc_hash::FxHashMap;

use super::Infer;
use crate::messages::fault::Stop;
use crate::messages::report::Report;
use crate::{List, Set, Type};

/// The steps that a `choose` can take outside any `within`.
const STEPS: i64 = 1_000_000;

/// The steps that are left, inside a `within` or a `choose`.
#[derive(Default)]
pub(super) struct Fuel(Cell<Option<i64>>);

/// A table whose changes can be undone.
pub trait Undo {
    /// Starts an attempt, and gives what `end` needs.
    fn begin(&self) -> usize;

    /// Ends the innermost attempt.
    fn end(&self, mark: usize, is_kept: bool);
}

/// Takes a step, or stops if there is none left.
pub fn burn(checker: &impl Infer) -> Result<(), Stop> {
    let fuel = &checker.inference().fuel.0;
    fuel.set(fuel.get().map(|steps| steps - 1));
    if is_exhausted(checker) {
        checker.state().blocked.set(true);
        return Err(Stop);
    }
    Ok(())
}

fn is_exhausted(checker: &impl Infer) -> bool {
    checker.inference().fuel.0.get().is_some_and(|steps| steps < 0)
}

/// Runs a block with so many steps at most, and tells whether they were enough. If not, its
/// messages are dropped.
pub fn within(
    checker: &impl Infer,
    steps: i64,
    block: impl FnOnce() -> Result<(), Stop>,
) -> Result<bool, Stop> {
    let (state, fuel) = (checker.state(), &checker.inference().fuel.0);
    let (outer, reports, failed) =
        (fuel.get(), state.messages.reports.borrow().len(), state.messages.failed());
    let steps = steps.clamp(0, outer.unwrap_or(i64::MAX).max(0));
    fuel.set(Some(steps));
    let outcome = block();
    let left = fuel.get().unwrap_or(0).max(-1);
    fuel.set(outer.map(|outer| outer - (steps - left)));
    if left >= 0 || is_exhausted(checker) {
        return outcome.map(|()| true);
    }
    state.blocked.set(false);
    state.messages.reports.borrow_mut().truncate(reports);
    state.messages.failed.set(failed);
    Ok(false)
}

/// Runs one alternative, and tells whether it went through without an error. If not, it is undone.
fn attempt(
    checker: &impl Infer,
    tables: &[&dyn Undo],
    alternative: impl FnOnce() -> Result<(), Stop>,
) -> Result<bool, Stop> {
    burn(checker)?;
    let state = checker.state();
    let (first, failed) = (state.messages.reports.borrow().len(), state.messages.failed.take());
    let marks: List<_> = tables.iter().map(|table| table.begin()).collect();
    let mark = state.types.begin();
    let is_kept = checker
        .inference()
        .variables
        .tentatively(|| alternative().is_ok() && !state.messages.failed());
    state.types.end(mark, is_kept);
    tables.iter().zip(&marks).for_each(|(table, &mark)| table.end(mark, is_kept));
    let mut own = state.messages.reports.borrow_mut().split_off(first);
    // A mistake of the spec is no reason to try something else.
    own.retain(|report| is_kept || *report.code == *Report::FAULT_CODE);
    let has_faulted = !is_kept && !own.is_empty();
    state.messages.reports.borrow_mut().extend(own);
    state.messages.failed.set(failed || has_faulted);
    if has_faulted || is_exhausted(checker) { Err(Stop) } else { Ok(is_kept) }
}

/// Keeps the first of the alternatives that goes through, and tells whether there was one.
pub fn choose<V>(
    checker: &impl Infer,
    tables: &[&dyn Undo],
    options: impl IntoIterator<Item = V>,
    mut alternative: impl FnMut(V) -> Result<(), Stop>,
) -> Result<bool, Stop> {
    let mut is_chosen = false;
    let search = || {
        for option in options {
            is_chosen = attempt(checker, tables, || alternative(option))?;
            if is_chosen {
                break;
            }
        }
        Ok(())
    };
    if checker.inference().fuel.0.get().is_some() {
        search()?;
    } else if !within(checker, STEPS, search)? {
        let message = format!(
            "there are too many alternatives to try: the search gave up after {STEPS} steps"
        );
        checker.state().messages.report(Report::error(Report::DEFAULT_CODE, message));
        return Err(Stop);
    }
    Ok(is_chosen)
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Item(u32);

impl UnifyKey for Item {
    type Value = ();

    fn index(&self) -> u32 {
        self.0
    }

    fn from_index(index: u32) -> Self {
        Item(index)
    }

    fn tag() -> &'static str {
        "item"
    }
}

/// The positions of the sets, in the smallest groups such that no two groups share a variable.
pub fn apart(sets: &[Set<Type>]) -> List<List<i64>> {
    let (mut table, mut holders) = (InPlaceUnificationTable::<Item>::new(), FxHashMap::default());
    for set in sets {
        let item = table.new_key(());
        set.iter().for_each(|variable| table.union(item, *holders.entry(variable).or_insert(item)));
    }
    let (mut roots, mut groups) = (Set::new(), Vec::<List<i64>>::new());
    for position in 0..sets.len() as u32 {
        let root = table.find(Item(position)).0;
        groups.extend(roots.insert(root).then(List::new));
        groups[roots.position(&root).unwrap_or_default()].push(position.into());
    }
    groups.into()
}
