//! A program whose files are parsed one by one, as they are edited, and its language server.

use std::collections::BTreeMap;
use std::process::ExitCode;

use jiapi_lsp::Server;
use jiapi_runtime::support::live;
use jiapi_runtime::{Diagnostic, Incremental, NodeId, Span};

use crate::classes::{Kind, LiveTree, Syntax, Tree, espresso, java, java_subset, nodes};
use crate::front::files::BYTES_A_NODE;
use crate::front::parser;
use crate::program::{Espresso, Java, Rules, TopDown};

/// Rules that can check incrementally. The first files of a program must be their [`library`](Self::library).
pub trait Editable: Rules {
    type Spec: live::Rules<Tree = LiveTree, Host = ()>;

    /// The name and the text of each file.
    fn library() -> &'static [(&'static str, &'static str)] {
        Self::DIALECT.library
    }

    /// A program without files.
    fn start() -> Incremental<Self::Spec> {
        let library = Self::library().len() as u32;
        Incremental::new().joining(move |tree, files| join(tree, files, library))
    }

    /// Parses a file of a program. Its top nodes are its imports and its classes.
    fn set(
        program: &mut Incremental<Self::Spec>,
        text: &str,
        file: u32,
    ) -> Result<(), Vec<Diagnostic>> {
        let mut tree = Tree::with_capacity(text.len() / BYTES_A_NODE);
        let unit =
            parser::parse(text, file, Self::DIALECT, &mut tree).map_err(|error| vec![*error])?;
        program.set_all(file, &tree, &[unit.imports, unit.classes].concat());
        Ok(())
    }
}

impl Editable for Espresso {
    type Spec = espresso::IncrementalRules;
}

impl Editable for Java {
    type Spec = java::IncrementalRules;
}

impl Editable for TopDown {
    type Spec = java_subset::IncrementalRules;
}

/// The root of a program whose first so many files are its `library`.
fn join(tree: &mut LiveTree, files: &BTreeMap<u32, Vec<NodeId>>, library: u32) -> NodeId {
    let split = |tree: &LiveTree, tops: &[NodeId]| -> (Vec<_>, Vec<_>) {
        tops.iter().partition(|&&top| tree.kind(top) == Kind::Import)
    };
    let mut modules = Vec::new();
    for (_, tops) in files.range(1..library) {
        let (imports, classes) = split(tree, tops);
        let imports = tree.list(imports);
        modules.push(tree.add(Span::default(), nodes::Module { imports, class: classes[0] }));
    }
    let (imports, classes) =
        split(tree, &Vec::from_iter(files.range(library..).flat_map(|(_, tops)| tops).copied()));
    let (root, library) = (split(tree, &files[&0]).1[0], tree.list(modules));
    let (imports, classes) = (tree.list(imports), tree.list(classes));
    tree.add(Span::default(), nodes::Program { root, library, imports, classes })
}

/// The `.java` files under the editor's root are one program.
pub fn serve<R: Editable>() -> ExitCode {
    let server = Server::new(R::start, R::set).one_program("java");
    R::library().iter().fold(server, |server, &(name, text)| server.library(name, text)).run()
}
