//! A dialect is a generated checker, a library and a few choices of syntax. Each checker has a
//! `Tree` type of its own, so each dialect takes in `front` as a module, to build that tree.

#![allow(clippy::duplicate_mod, reason = "`front` is compiled once for each checker")]

/// The name and text of a file in `library/`.
macro_rules! library_file {
    ($path:literal) => {
        (
            concat!("<library>/", $path),
            include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/library/", $path)),
        )
    };
}

pub mod espresso;
pub mod java;
pub mod subset;

use jiapi_runtime::{NodeId, Type};

/// Java's keywords for what the parser leaves out.
#[rustfmt::skip]
const JAVA_RESERVED: &[&str] = &[
    "assert", "catch", "const", "enum", "finally", "goto", "native", "package", "strictfp",
    "synchronized", "throw", "throws", "transient", "try", "volatile",
];

/// What sets a dialect apart before it is checked. `View` is that of its tree.
struct Dialect<View> {
    /// The name and text of each file of the library. The first has `Object`.
    library: &'static [(&'static str, &'static str)],
    /// The type that the keyword `String` stands for. Without one, `String` is a name.
    string: Option<Type>,
    /// Words that are no names, though the grammar has no use for them.
    reserved: &'static [&'static str],
    /// Whether `{1, 2}` can initialize a variable without `new`.
    bare_elements: bool,
    /// Whether text is read as javac reads it: with Unicode escapes anywhere, with characters that
    /// a name ignores, and up to a Control-Z.
    java_text: bool,
    /// Whether a statement can have a label.
    labels: bool,
    /// Whether the tree keeps the parentheses of `(name).member`.
    parentheses: bool,
    /// Makes a member of a block that is not `static`, where that is one.
    instance_initializer: Option<fn(NodeId) -> View>,
    /// How high a tree the checker takes, if that is less than the parser does.
    max_height: Option<u32>,
}
