//! Incremental checkers and their indexes, called from Rust.

mod edits;
mod index;
mod programs;
mod work;

/// A checker, and how a program of several files is given to it.
macro_rules! language {
    ($name:ident) => {
        mod $name {
            use jiapi_runtime::{Diagnostic, NodeId, Span};

            include!(concat!(env!("OUT_DIR"), "/", stringify!($name), ".rs"));

            pub fn items_of(
                tree: &mut Tree,
                text: &str,
                file: u32,
            ) -> Result<Vec<NodeId>, Vec<Diagnostic>> {
                parse(tree, text, file).map(|top| children(tree, top))
            }

            pub fn start() -> Incremental {
                Incremental::new().joining(|tree, files| {
                    let items = tree.list(files.values().flatten().copied());
                    tree.add(Span::default(), nodes::File { items })
                })
            }

            pub fn set(
                program: &mut Incremental,
                text: &str,
                file: u32,
            ) -> Result<(), Vec<Diagnostic>> {
                let mut tree = Tree::new();
                items_of(&mut tree, text, file).map(|items| program.set_all(file, &tree, &items))
            }
        }
    };
}

language!(items);
language!(inferred);

/// A program of these files, numbered from 0.
fn program(texts: &[&str]) -> items::Incremental {
    let mut program = items::start();
    (0..).zip(texts).for_each(|(file, text)| items::set(&mut program, text, file).unwrap());
    program
}
