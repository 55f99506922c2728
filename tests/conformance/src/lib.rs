//! The checkers of the specs in `specs/`, which between them use every construct of the language.
//! Compiling them here shows that generated code has no warnings, under pedantic lints too. The specs' own
//! tests are run by the `jiapi` crate's.

#![deny(warnings)]
#![warn(
    clippy::pedantic,
    missing_debug_implementations,
    missing_docs,
    unreachable_pub,
    unused_results
)]

#[cfg(doctest)]
#[doc = include_str!("../../../docs/generated-api.md")]
struct GeneratedApiPage;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/bottom-up.md")]
struct BottomUpPage;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/incremental.md")]
struct IncrementalPage;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/editors.md")]
struct EditorsPage;

macro_rules! checkers {
    ($($(#[$lints:meta])? $visibility:vis $module:ident = $file:literal,)*) => {
        $(#[doc = concat!("The checker in `", $file, ".rs`.")] $(#[$lints])? $visibility mod $module {
            include!(concat!(env!("OUT_DIR"), "/", $file, ".rs"));
        })*
    };
}

// Lints differ between what is exported and what is not, so both are here.
checkers! {
    pub awkward = "awkward",
    private_awkward = "awkward",
    pub calculators = "calculators",
    collections = "collections",
    pub composing = "composing",
    pub empty = "empty",
    private_empty = "empty",
    pub dialects = "dialects",
    pub formulas = "formulas",
    pub fragments = "fragments",
    pub fragments_bottom_up = "fragments_bottom_up",
    inference = "inference",
    lookups = "lookups",
    pub pcf = "pcf_bottom_up",
    pub messages = "messages",
    #[allow(clippy::wildcard_imports, reason = "the spec has a `use` with a `*`")]
    pub notation = "demo/checks/written",
    optimised = "optimised",
    pub order = "order",
    pub overloads = "overloads",
    pub parsed = "parsed",
    patterns = "patterns",
    recursion = "recursion",
    pub results = "results",
    reuse = "reuse",
    pub scopes = "scopes",
    search = "search",
    pub starter = "checker",
    pub threads = "threads",
    pub tiger = "tiger",
    pub tiny = "tiny",
    pub values = "values",
    whole_library = "whole_library",
    pub types = "types",
}
