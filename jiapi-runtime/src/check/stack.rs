//! Room on the stack for walks over trees of any depth.

/// No level of a recursion takes more of the stack than this.
const LEVEL: usize = 64 << 10;
const RED_ZONE: usize = 8 * LEVEL;
const SEGMENT: usize = 16 << 20;

/// Runs `body`, on a new stretch of stack if this one is nearly used up. Call it at each level
/// of a recursion over a program's tree, whose depth is up to the program's author.
pub fn grow_stack<R>(body: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(RED_ZONE, SEGMENT, body)
}

/// How many levels of recursion the stack surely has room for.
pub(crate) fn levels_left() -> usize {
    stacker::remaining_stack().unwrap_or(RED_ZONE) / LEVEL
}
