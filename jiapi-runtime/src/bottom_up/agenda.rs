//! Which waits to run again: those with a variable that has been bound, and no others.

use std::collections::BTreeSet;
use std::ops::Range;

use super::Rules;
use super::waits::{self, Wait};
use crate::Type;

/// A position in the agenda.
type WaitId = usize;

/// The waits of the running action and of all drafts. No two of those share a variable, so a binding
/// wakes only waits of the action that makes it.
#[derive(Default)]
pub(super) struct Agenda {
    /// Each with its rank in its list. One that is over leaves a gap.
    waits: Vec<(i64, Option<Wait>)>,
    /// For each variable, its newest link, counted from 1.
    newest: Vec<u32>,
    /// A wait that has the variable in an input, and the link before it.
    links: Vec<(WaitId, u32)>,
}

/// The waits of one fragment. The order is in their ranks, so that a few can be put before many.
#[derive(Default)]
pub(super) struct Waits {
    ids: Vec<WaitId>,
    ranks: Range<i64>,
    /// How many are not over.
    count: usize,
}

/// The running action's waits that are to run again.
#[derive(Default)]
pub(super) struct Due {
    /// These are ranked only when they are to run, since taking over a draft changes ranks.
    woken: Vec<WaitId>,
    ranked: BTreeSet<(i64, WaitId)>,
}

impl Agenda {
    /// How many waits it has had since it was cleared.
    #[inline]
    pub fn len(&self) -> usize {
        self.waits.len()
    }

    pub fn clear(&mut self) {
        self.waits.clear();
        self.newest.clear();
        self.links.clear();
    }

    /// `ty` as it is now known, whose variables will wake a wait.
    fn watched(&mut self, rules: &impl Rules, ty: Type, id: WaitId) -> Type {
        rules.substituted(ty, |variable| {
            let number = variable.number() as usize;
            self.newest.resize(self.newest.len().max(number + 1), 0);
            self.links.push((id, self.newest[number]));
            self.newest[number] = self.links.len() as u32;
            variable
        })
    }

    fn wake(&mut self, variable: Type, due: &mut Due) {
        let mut link = self.newest.get_mut(variable.number() as usize).map_or(0, std::mem::take);
        while let Some(&(id, earlier)) = self.links.get((link as usize).wrapping_sub(1)) {
            due.woken.push(id);
            link = earlier;
        }
    }
}

impl Waits {
    #[inline]
    pub fn len(&self) -> usize {
        self.count
    }

    /// The rank of the next one.
    pub fn end(&self) -> i64 {
        self.ranks.end
    }

    /// Adds those of a draft, by moving the shorter list into the longer.
    pub fn append(&mut self, mut other: Waits, agenda: &mut Agenda) {
        let shift = if other.ids.len() > self.ids.len() {
            std::mem::swap(self, &mut other);
            self.ranks.start - other.ranks.end
        } else {
            self.ranks.end - other.ranks.start
        };
        self.ranks.start = self.ranks.start.min(other.ranks.start + shift);
        self.ranks.end = self.ranks.end.max(other.ranks.end + shift);
        self.count += other.count;
        for id in other.ids {
            agenda.waits[id].0 += shift;
            self.ids.push(id);
        }
    }

    /// Takes them all off the agenda, in order.
    pub fn take(&mut self, agenda: &mut Agenda) -> Vec<Wait> {
        self.ids.sort_unstable_by_key(|&id| agenda.waits[id].0);
        let mut waits = Vec::with_capacity(std::mem::take(&mut self.count));
        waits.extend(self.ids.drain(..).filter_map(|id| agenda.waits[id].1.take()));
        waits
    }

    #[inline]
    pub fn clear(&mut self) {
        self.ids.clear();
        self.count = 0;
    }
}

impl Due {
    /// The first from the rank `next` on, or else from `first` on.
    fn pop(&mut self, agenda: &Agenda, next: i64, first: i64) -> Option<(i64, WaitId)> {
        let pending = self.woken.drain(..).filter(|&id| agenda.waits[id].1.is_some());
        self.ranked.extend(pending.map(|id| (agenda.waits[id].0, id)));
        let from = |rank| self.ranked.range((rank, 0)..).next().copied();
        let found = from(next).or_else(|| from(first))?;
        self.ranked.take(&found)
    }
}

/// Gives the running action a wait. It is due if it is said to be, or if more is known than it has seen.
pub(super) fn add(rules: &impl Rules, mut wait: Wait, mut is_due: bool) {
    let fragments = rules.fragments();
    let (run, agenda) = (&mut *fragments.run.borrow_mut(), &mut *fragments.agenda.borrow_mut());
    let (id, waits) = (agenda.len(), &mut run.findings.waits);
    rules.inference().variables.keep_log();
    for input in wait.inputs().filter(|input| input.has_variable()) {
        let known = agenda.watched(rules, *input, id);
        is_due |= std::mem::replace(input, known) != known;
    }
    agenda.waits.push((waits.ranks.end, Some(wait)));
    waits.ids.push(id);
    waits.ranks.end += 1;
    waits.count += 1;
    run.due.woken.extend(is_due.then_some(id));
}

/// Passes on the news of the variables that have been bound.
pub(super) fn notice_bindings(rules: &impl Rules) {
    let (fragments, variables) = (rules.fragments(), &rules.inference().variables);
    while let Some(variable) = variables.pop_logged() {
        // A unification that fails takes its bindings back.
        if variables.head(variable) != variable {
            fragments.agenda.borrow_mut().wake(variable, &mut fragments.run.borrow_mut().due);
            fragments.resolved.borrow_mut().forget(variable);
        }
    }
}

/// Runs the due waits from the rank `first` on, round and round in order, until none is left.
#[inline(never)]
pub(super) fn retry(rules: &impl Rules, first: i64) {
    let (fragments, mut next) = (rules.fragments(), first);
    loop {
        notice_bindings(rules);
        let mut agenda = fragments.agenda.borrow_mut();
        let Some((rank, id)) = fragments.run.borrow_mut().due.pop(&agenda, next, first) else {
            return;
        };
        let Some(mut wait) = agenda.waits[id].1.take() else { continue };
        for input in wait.inputs().filter(|input| rules.resolved(**input) != **input) {
            *input = agenda.watched(rules, *input, id);
        }
        drop(agenda);
        if waits::resume(rules, &mut wait) {
            fragments.run.borrow_mut().findings.waits.count -= 1;
        } else {
            fragments.agenda.borrow_mut().waits[id].1 = Some(wait);
        }
        next = rank + 1;
    }
}
