//! The checkers of the specs in `specs/`, which between them use every construct of the language.
//! Compiling them here shows that generated code has no warnings, under clippy too. The specs' own
//! tests are run by the `jiapi` crate's.

#![deny(warnings)]

#[cfg(doctest)]
#[doc = include_str!("../../../docs/generated-api.md")]
struct GeneratedApiPage;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/bottom-up.md")]
struct BottomUpPage;

macro_rules! checkers {
    ($($visibility:vis $module:ident = $file:literal,)*) => {
        $($visibility mod $module {
            include!(concat!(env!("OUT_DIR"), "/", $file, ".rs"));
        })*
    };
}

// Lints differ between what is exported and what is not, so both are here.
checkers! {
    pub awkward = "awkward",
    private_awkward = "awkward",
    collections = "collections",
    pub empty = "empty",
    private_empty = "empty",
    pub formulas = "formulas",
    pub fragments = "fragments",
    pub fragments_bottom_up = "fragments_bottom_up",
    inference = "inference",
    pub pcf = "pcf_bottom_up",
    pub messages = "messages",
    pub notation = "demo/checks/written",
    patterns = "patterns",
    recursion = "recursion",
    reuse = "reuse",
    pub scopes = "scopes",
    search = "search",
    pub threads = "threads",
    pub tiny = "tiny",
    whole_library = "whole_library",
    pub types = "types",
}
