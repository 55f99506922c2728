//! The subset of Java whose rules are in `specs/java-subset.jiapi`. Two checkers are generated from
//! them: the ordinary one, and one that works bottom-up.

mod bottom_up;
mod open;
#[cfg(test)]
mod random;
#[cfg(test)]
mod tests;
mod top_down;

pub use self::bottom_up::Program as BottomUp;
pub use self::open::Open;
pub use self::top_down::Program as TopDown;

use super::{Dialect, JAVA_RESERVED};

const fn dialect<View>(max_height: Option<u32>) -> Dialect<View> {
    Dialect {
        library: &[library_file!("subset/Object.java"), library_file!("subset/String.java")],
        string: None,
        reserved: JAVA_RESERVED,
        bare_elements: true,
        java_text: true,
        labels: false,
        parentheses: false,
        instance_initializer: None,
        max_height,
    }
}
