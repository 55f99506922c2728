//! The tools that interpret a spec: they test it, check trees with it, and explain, verify and
//! document it, without compiling it.
//!
//! This crate serves the `jiapi` command, and its items change with that.

mod explain;
mod page;
mod testing;
mod tree_file;
mod verify;

pub use explain::{Explanation, explain};
pub use page::{lattice_dot, lattice_svg, reference_page};
pub use testing::{Tested, test};
pub use tree_file::{Checked, run};
pub use verify::{Verified, verify};
