//! The dialect's library, whose classes are signatures with empty bodies.

use jiapi_report::Sources;
use jiapi_runtime::{NodeId, NodeList, Span};

use super::parser;
use crate::classes::{Tree, nodes};
use crate::dialects::Dialect;

/// Adds the library to the tree, and gives the class `Object` and the modules of the others.
pub fn parse(
    sources: &mut Sources,
    dialect: &'static Dialect,
    tree: &mut Tree,
) -> (NodeId, NodeList) {
    let mut read = |tree: &mut Tree, (name, text): (&str, &str)| {
        parser::parse(text, sources.add(name, text), dialect, tree)
            .expect("the library is well formed")
    };
    let root = read(tree, dialect.library[0]).classes[0];
    let modules: Vec<_> = dialect.library[1..]
        .iter()
        .map(|&file| {
            let unit = read(tree, file);
            let imports = tree.list(unit.imports);
            tree.add(Span::default(), nodes::Module { imports, class: unit.classes[0] })
        })
        .collect();
    (root, tree.list(modules))
}
