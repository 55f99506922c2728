//! `choose` and `within`: trying alternatives, undoing what a failed one did, and giving up in time.

use ena::unify::{InPlaceUnificationTable, UnifyKey};
use rustc_hash::FxHashMap;

use crate::control::Control;
use crate::control::attempts::Attempt;
use crate::control::regions::{Kind, tentatively};
use crate::messages::fault::Stop;
use crate::messages::report::Report;
use crate::{List, Set, Type};

/// The steps that a `choose` can take outside any `within`.
const STEPS: i64 = 1_000_000;

/// Takes a step, or stops if there is none left.
pub fn burn(checker: &impl Control) -> Result<(), Stop> {
    let fuel = &checker.state().regions.fuel;
    fuel.set(fuel.get().map(|steps| steps - 1));
    if is_exhausted(checker) {
        checker.state().blocked.set(true);
        return Err(Stop);
    }
    Ok(())
}

fn is_exhausted(checker: &impl Control) -> bool {
    checker.state().regions.fuel.get().is_some_and(|steps| steps < 0)
}

/// Runs a block with so many steps at most, and tells whether they were enough. If not, its
/// messages are dropped.
pub fn within(
    checker: &impl Control,
    steps: i64,
    block: impl FnOnce() -> Result<(), Stop>,
) -> Result<bool, Stop> {
    let (state, fuel) = (checker.state(), &checker.state().regions.fuel);
    let outer = fuel.get();
    let steps = steps.clamp(0, outer.unwrap_or(i64::MAX).max(0));
    fuel.set(Some(steps));
    state.open_region(Kind::Budget);
    let outcome = block();
    let left = fuel.get().unwrap_or(0).max(-1);
    fuel.set(outer.map(|outer| outer - (steps - left)));
    let is_kept = left >= 0 || is_exhausted(checker);
    state.close_region(is_kept);
    if is_kept {
        return outcome.map(|()| true);
    }
    state.blocked.set(false);
    Ok(false)
}

/// Keeps the first of the alternatives that goes through. If there is none, gives what came of each,
/// where that `is_wanted`.
pub fn choose<V, F: Clone>(
    checker: &impl Control,
    is_wanted: bool,
    options: impl IntoIterator<Item = V>,
    mut alternative: impl FnMut(V) -> Result<(), Stop>,
) -> Result<Option<List<Attempt<F>>>, Stop> {
    let (mut is_chosen, mut failures) = (false, List::new());
    let search = || {
        for option in options {
            burn(checker)?;
            let fits = |result: &Result<(), Stop>, has_error: bool| result.is_ok() && !has_error;
            let ending = tentatively(checker, Kind::Alternative, || alternative(option), fits)?;
            is_chosen = ending.is_kept;
            if is_exhausted(checker) {
                return Err(Stop);
            } else if is_chosen {
                break;
            } else if is_wanted {
                failures.push(Attempt::failed(ending.dropped));
            }
        }
        Ok(())
    };
    if checker.state().regions.fuel.get().is_some() {
        search()?;
    } else if !within(checker, STEPS, search)? {
        let message = format!(
            "there are too many alternatives to try: the search gave up after {STEPS} steps"
        );
        checker.state().messages.report(Report::error(Report::DEFAULT_CODE, message));
        return Err(Stop);
    }
    Ok((!is_chosen).then_some(failures))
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
        let group = roots.position_or_insert(root);
        groups.resize_with(roots.len(), List::new);
        groups[group].push(position.into());
    }
    groups.into()
}
