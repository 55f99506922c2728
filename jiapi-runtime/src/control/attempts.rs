//! `attempt` and `fixpoint`.

use std::fmt::Display;
use std::hash::Hash;
use std::sync::Arc;

use super::Control;
use super::regions::{Ending, Kind, tentatively};
use crate::messages::fault::{Fault, Stop};
use crate::messages::report::Report;
use crate::values::Value;
use crate::values::fingerprint::Fingerprint;
use crate::{List, Text};

/// A `fixpoint` that takes more rounds than this is taken never to settle.
const ROUNDS: usize = 10_000;

/// What came of a block that has been undone.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Attempt<V> {
    /// Whether it went through without an error.
    pub ok: bool,
    /// Its value, unless it stopped.
    pub value: Option<V>,
    pub(crate) reports: Arc<[Report]>,
}

/// An `Error` in its value goes with a message that has been undone, so it must silence no other.
impl<V: Value> Value for Attempt<V> {
    fn feed(&self, print: &mut Fingerprint) {
        (self.ok, &self.reports).hash(print);
        self.value.feed(print);
    }
}

impl<V> Attempt<V> {
    pub(crate) fn failed(reports: Vec<Report>) -> Self {
        Attempt { ok: false, value: None, reports: reports.into() }
    }

    /// The same with another value.
    pub fn with_value<W>(&self, value: Option<W>) -> Attempt<W> {
        Attempt { ok: self.ok, value, reports: self.reports.clone() }
    }

    fn own_errors(&self) -> impl Iterator<Item = &Report> {
        self.reports.iter().filter(|report| report.is_error())
    }

    /// The codes of its errors.
    pub fn errors(&self) -> List<Text> {
        self.own_errors().map(|report| report.code.clone()).collect()
    }

    /// The texts of its errors.
    pub fn messages(&self) -> List<Text> {
        self.own_errors().map(|report| report.message.clone()).collect()
    }

    /// The advice that its errors give.
    pub fn help(&self) -> List<Text> {
        self.own_errors().flat_map(Report::advice).map(Text::from).collect()
    }
}

/// Runs a block, and undoes it.
pub fn attempt<V>(
    checker: &impl Control,
    block: impl FnOnce() -> Result<Option<V>, Stop>,
) -> Result<Attempt<V>, Stop> {
    let messages = &checker.state().messages;
    let (seen, trouble) = (messages.seen_count(), messages.trouble.get());
    let (mut has_error, mut is_troubled) = (false, false);
    let Ending { result, dropped, .. } = tentatively(checker, Kind::Attempt, block, |_, error| {
        (has_error, is_troubled) = (error, messages.trouble.get() != trouble);
        false
    })?;
    // A verdict that rests on an earlier mistake silences a message about it. No `clean` can tell.
    is_troubled |= messages.seen_count() != seen;
    messages.set_seen_count(seen.wrapping_add((is_troubled && !has_error).into()));
    let ok = result.is_ok() && !has_error;
    Ok(Attempt { ok, value: result.ok().flatten(), reports: dropped.into() })
}

/// How a round of a `fixpoint` has ended: whether its variables stayed the same, and whether they
/// have an `Error` inside.
pub type Round = (bool, bool);

/// Runs the rounds of the `fixpoint` at `line`, and keeps the last.
pub fn fixpoint(
    checker: &impl Control,
    line: impl Display,
    mut round: impl FnMut() -> Result<Round, Stop>,
) -> Result<(), Stop> {
    let messages = &checker.state().messages;
    let seen = messages.seen_count();
    // An `Error` in the variables silences its cause in later rounds, so its messages are carried on.
    let mut carried = Vec::new();
    for _ in 0..ROUNDS {
        let block = || {
            messages.failed.set(messages.failed() || !carried.is_empty());
            let result = round();
            checker.state().report_missing(&carried);
            result
        };
        let is_last = |result: &Result<Round, Stop>, _| {
            result.map_or(true, |(is_same, holds_error)| {
                is_same || !holds_error && !carried.is_empty()
            })
        };
        let ending = tentatively(checker, Kind::Attempt, block, is_last)?;
        if ending.is_kept {
            return ending.result.map(drop);
        }
        messages.set_seen_count(seen);
        carried = ending.dropped;
        carried.retain(|report| report.is_error() && matches!(ending.result, Ok((_, true))));
    }
    Err(messages.fault(line, Fault::Unsettled(ROUNDS)))
}
