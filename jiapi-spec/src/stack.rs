//! Room on the stack for the walks over a spec, in proportion to what the spec holds. The figures
//! are those of a build without optimization, which a build script always is.

use std::cell::Cell;

use crate::files::Files;
use crate::ir::{ExprKind, Spec};
use crate::parse::rust_depth;

/// The passes take two thirds of this for the deepest formula that the limits allow.
const BASE: usize = 8 << 20;

/// No limit bounds the arms of a `match`, which the passes see as nested conditionals.
const PER_BYTE: usize = 128;

/// syn takes up to 35 KiB for each level of a formula that it parses as Rust, or of a `{: :}`.
const PER_LEVEL: usize = 40 << 10;

/// Holds whatever the limits on formulas and on Rust allow.
const LARGEST: usize = 256 << 20;

thread_local! {
    static IS_DEEP: Cell<bool> = const { Cell::new(false) };
}

/// Runs a back end's walks over a spec, on a stack that fits that spec.
pub fn with_stack_for<R>(spec: Spec, walks: impl FnOnce(Spec) -> R) -> R {
    on_deep_stack(for_walks(&spec), || walks(spec))
}

/// The same for several specs.
pub fn with_stack_for_all<R>(specs: Vec<Spec>, walks: impl FnOnce(Vec<Spec>) -> R) -> R {
    on_deep_stack(specs.iter().map(for_walks).max().unwrap_or(BASE), || walks(specs))
}

fn for_walks(spec: &Spec) -> usize {
    // The second `BASE` leaves the passes their room, if a tool runs them again.
    (BASE + for_passes(&spec.files) + for_levels(depth(spec))).min(LARGEST)
}

/// Runs a walk over any spec's formulas. Inside this or [`with_stack_for`], it takes no more stack.
pub fn with_deep_stack<R>(walk: impl FnOnce() -> R) -> R {
    if IS_DEEP.get() { walk() } else { on_deep_stack(LARGEST, walk) }
}

fn on_deep_stack<R>(size: usize, walk: impl FnOnce() -> R) -> R {
    /// Holds after a panic too.
    struct Restore(bool);

    impl Drop for Restore {
        fn drop(&mut self) {
            IS_DEEP.set(self.0);
        }
    }

    let _restore = Restore(IS_DEEP.replace(true));
    stacker::maybe_grow(size, size, walk)
}

/// Runs a pass over these files, or a step of one that can nest more deeply than a formula.
pub(crate) fn with_room_for<R>(files: &Files, pass: impl FnOnce() -> R) -> R {
    let size = for_passes(files);
    stacker::maybe_grow(size, size + BASE, pass)
}

/// Runs a walk over Rust of this depth.
pub(crate) fn with_room_for_rust<R>(depth: usize, walk: impl FnOnce() -> R) -> R {
    let size = for_levels(depth);
    stacker::maybe_grow(size, size + BASE, walk)
}

fn for_passes(files: &Files) -> usize {
    let bytes: usize = files.all.iter().map(|file| file.document.text.len()).sum();
    BASE + bytes.saturating_mul(PER_BYTE).min(LARGEST / 2)
}

fn for_levels(levels: usize) -> usize {
    levels.saturating_mul(PER_LEVEL).min(LARGEST)
}

/// The longest way into a formula of the spec, and on into any Rust there.
fn depth(spec: &Spec) -> usize {
    let header = spec.header.rust.iter().map(|(items, _)| items).chain(&spec.header.host);
    let mut deepest = header.map(|rust| rust_depth(rust)).max().unwrap_or(0);
    let mut pending: Vec<_> = spec.functions.iter().map(|function| (&function.body, 1)).collect();
    while let Some((expr, level)) = pending.pop() {
        let inside = if let ExprKind::Rust(rust, ..) = &expr.kind { rust_depth(rust) } else { 0 };
        deepest = deepest.max(level + inside);
        pending.extend(expr.operands().iter().map(|operand| (operand, level + 1)));
    }
    deepest
}
