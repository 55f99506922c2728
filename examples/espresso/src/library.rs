//! The classes that a program can import, as signatures with empty bodies.

use jiapi_report::Sources;
use jiapi_runtime::{NodeId, NodeList, Span};

use crate::espresso::{Tree, nodes};
use crate::parser;

macro_rules! file {
    ($class:literal) => {
        (
            concat!("<library>/", $class, ".java"),
            include_str!(concat!("../library/", $class, ".java")),
        )
    };
}

/// Adds the library to the tree, and gives the class `Object` and the modules of the others.
pub fn parse(sources: &mut Sources, tree: &mut Tree) -> (NodeId, NodeList) {
    let mut read = |tree: &mut Tree, (name, text): (&str, &str)| {
        parser::parse(text, sources.add(name, text), tree).expect("the library is well formed")
    };
    let root = read(tree, file!("Object")).classes[0];
    let modules = [file!("Integer"), file!("Io"), file!("Math"), file!("Random"), file!("System")]
        .map(|file| {
            let unit = read(tree, file);
            let imports = tree.list(unit.imports);
            tree.add(Span::default(), nodes::Module { imports, class: unit.classes[0] })
        });
    (root, tree.list(modules))
}
