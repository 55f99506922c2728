//! The tools that interpret a spec: they test it, check trees with it, and explain, verify and
//! document it, without compiling it.
//!
//! This crate serves the `jiapi` command, and its items change with that.

mod constants;
mod editing;
mod explain;
mod page;
mod profile;
mod testing;
mod tree;
mod verify;

pub use editing::{check_text, index_text, run_test, syntax_error};
pub use explain::{Derivation, Explanation, Origin, Step, explain};
pub use page::{lattice_dot, lattice_svg, reference_page};
pub use profile::{Line, Profile};
pub use testing::{Coverage, Programs, Tested, test};
pub use tree::{Checked, Options, Source, run, run_with, tree_of};
pub use verify::{Judgement, Verdict, Verified, verify};
