//! The part of Java that has Espresso's syntax, whose rules are in `specs/java.jiapi`.

#[path = "../front/mod.rs"]
mod front;
#[cfg(test)]
#[path = "interpreted.rs"]
mod interpreted;

mod checker {
    include!(concat!(env!("OUT_DIR"), "/java.rs"));
}

pub use self::front::Program;

use self::checker::{Tree, View, nodes};
use super::{Dialect, JAVA_RESERVED};

#[cfg(test)]
const NAME: &str = "java";

const DIALECT: Dialect<View<Tree>> = Dialect {
    library: &[
        library_file!("java/Object.java"),
        library_file!("java/Class.java"),
        library_file!("Math.java"),
        library_file!("java/PrintStream.java"),
        library_file!("java/String.java"),
        library_file!("java/System.java"),
    ],
    string: None,
    reserved: JAVA_RESERVED,
    bare_elements: true,
    instance_initializer: Some(|body| nodes::InstanceInitializer { body }.into()),
    max_height: None,
};
