//! Espresso, whose rules are in `specs/espresso.jiapi`.

#[path = "../front/mod.rs"]
mod front;
#[cfg(test)]
#[path = "interpreted.rs"]
mod interpreted;

mod checker {
    include!(concat!(env!("OUT_DIR"), "/espresso.rs"));
}

pub use self::front::Program;

use self::checker::{Tree, View, types};
use super::Dialect;

#[cfg(test)]
const NAME: &str = "espresso";

const DIALECT: Dialect<View<Tree>> = Dialect {
    library: &[
        library_file!("espresso/Object.java"),
        library_file!("espresso/Integer.java"),
        library_file!("espresso/Io.java"),
        library_file!("Math.java"),
        library_file!("espresso/Random.java"),
        library_file!("espresso/System.java"),
    ],
    string: Some(types::STRING),
    reserved: &[],
    bare_elements: false,
    java_text: false,
    labels: false,
    parentheses: false,
    instance_initializer: None,
    max_height: None,
};
