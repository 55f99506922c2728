//! The dialect's library, whose classes are signatures with empty bodies.

use jiapi_report::Sources;
use jiapi_runtime::{NodeId, NodeList, Span};

use super::checker::{Tree, nodes};
use super::{DIALECT, parser};

/// Adds the library to the tree, and gives the class `Object` and the modules of the others.
pub fn parse(sources: &mut Sources, tree: &mut Tree) -> (NodeId, NodeList) {
    let mut read = |tree: &mut Tree, (name, text): (&str, &str)| {
        parser::parse(text, sources.add(name, text), tree).expect("the library is well formed")
    };
    let root = read(tree, DIALECT.library[0]).classes[0];
    let modules: Vec<_> = DIALECT.library[1..]
        .iter()
        .map(|&file| {
            let unit = read(tree, file);
            let imports = tree.list(unit.imports);
            tree.add(Span::default(), nodes::Module { imports, class: unit.classes[0] })
        })
        .collect();
    (root, tree.list(modules))
}
