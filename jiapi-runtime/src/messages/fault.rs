//! The ways in which an action ends early.

use std::fmt;

/// Ends the running action with `Error`. What there was to report has been reported.
#[derive(Clone, Copy, Debug)]
pub struct Stop;

/// A mistake of the spec, found while it runs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    /// Arithmetic left the 64 bits of an `int`.
    Overflow,
    /// `/` or `%` by zero.
    DivisionByZero,
    /// A shift or width that 64 bits do not have.
    Bits(i64),
    /// An index outside a list.
    OutOfRange {
        /// The index.
        index: i64,
        /// The list's size.
        size: usize,
    },
    /// Calls nested past the limit.
    EndlessRecursion,
    /// `T(n)` was asked for while `n`'s action was running.
    CircularType,
    /// A `fixpoint` still changes after so many rounds.
    Unsettled(usize),
    /// An `inductive` set lost an answer when it was given more.
    Shrinks,
    /// An `inductive` set does not stop growing.
    Infinite,
    /// A value was added to a pool outside any `gather`.
    NoGather,
    /// An operand that a function does not take, and what it needs.
    Operand(&'static str),
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Fault::Overflow => write!(f, "the result does not fit in 64 bits"),
            Fault::DivisionByZero => write!(f, "division by zero"),
            Fault::Bits(count) => write!(f, "{count} bits is out of range for a 64-bit `int`"),
            Fault::OutOfRange { index, size } => {
                write!(f, "index {index} is out of range for a list of {size}")
            }
            Fault::EndlessRecursion => write!(f, "the recursion does not end"),
            Fault::CircularType => write!(f, "this node's type depends on itself"),
            Fault::Unsettled(rounds) => write!(f, "this has not settled after {rounds} rounds"),
            Fault::Shrinks => write!(
                f,
                "this set shrinks as those that it needs grow, so it has no least fixpoint"
            ),
            Fault::Infinite => write!(f, "this set does not stop growing"),
            Fault::NoGather => write!(f, "no `gather` is open for this pool"),
            Fault::Operand(need) => f.write_str(need),
        }
    }
}

/// The value of an optional that the spec has tested against `nil`.
#[inline]
#[track_caller]
pub fn present<T>(value: Option<T>) -> T {
    value.expect("the spec compiler proved that this is not nil")
}

/// Keeps a stop on a path of its own. Merged with the answers, it would cost each of them a test.
#[inline(always)]
pub fn seldom_stopped<T>(outcome: Result<T, Stop>) -> Result<T, Stop> {
    outcome.inspect_err(|_| super::report::rarely(|| std::hint::black_box(())))
}
