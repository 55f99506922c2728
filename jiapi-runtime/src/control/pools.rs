//! `pool`: values that a walk adds as it goes, for the `gather` around it.

use std::cell::{Cell, RefCell};

use super::trail::{Step, Trail};
use crate::List;
use crate::messages::fault::Fault;
use crate::parallel::Fork;

/// What the open `gather`s of one pool have got. Each has a number, which travels as a context.
pub struct Pool<V> {
    /// In the order of their numbers.
    open: RefCell<Vec<(i64, List<V>)>>,
    count: Cell<i64>,
    /// The value is there while its addition is undone.
    trail: Trail<(i64, Option<V>)>,
    has_missed: Cell<bool>,
}

impl<V> Default for Pool<V> {
    fn default() -> Self {
        Pool {
            open: RefCell::default(),
            count: Cell::default(),
            trail: Trail::default(),
            has_missed: Cell::default(),
        }
    }
}

/// Where a `gather` is among the `open` ones. Nearly always it is the innermost.
#[inline]
fn position<V>(open: &[(i64, V)], gather: i64) -> Option<usize> {
    match open {
        [outer @ .., (number, _)] if *number == gather => Some(outer.len()),
        _ => open.binary_search_by_key(&gather, |(number, _)| *number).ok(),
    }
}

impl<V: Clone> Pool<V> {
    /// Starts a `gather`, and gives its number, which is never 0.
    pub fn open(&self) -> i64 {
        self.count.set(self.count.get() + 1);
        self.open.borrow_mut().push((self.count.get(), List::new()));
        self.count.get()
    }

    /// Adds a value for a `gather`.
    pub fn add(&self, gather: i64, value: V) -> Result<(), Fault> {
        let mut open = self.open.borrow_mut();
        let Some(at) = position(&open, gather) else {
            self.has_missed.set(true);
            return Err(Fault::NoGather);
        };
        self.trail.note(|| (gather, None));
        open[at].1.push(value);
        Ok(())
    }

    /// Ends a `gather`.
    pub fn close(&self, gather: i64) -> List<V> {
        let mut open = self.open.borrow_mut();
        position(&open, gather).map(|at| open.remove(at).1).unwrap_or_default()
    }

    /// Follows the blocks that may be undone.
    pub fn step(&self, step: Step) {
        self.trail.step(step, |(gather, value)| {
            let mut open = self.open.borrow_mut();
            if let Some(at) = position(&open, *gather) {
                let values = &mut open[at].1;
                match value.take() {
                    Some(value) => values.push(value),
                    None => *value = values.pop(),
                }
            }
        });
    }
}

impl<V> Fork for Pool<V> {
    fn fork(&self) -> Self {
        Pool { count: self.count.clone(), ..Self::default() }
    }

    /// What the rounds add for a `gather` around their loop must come in their order.
    fn disturbs(&self, _other: &Self) -> bool {
        self.has_missed.get()
    }
}
