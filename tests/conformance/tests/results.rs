//! Results outlive the checker and the borrow of the tree, and are shared by threads.

use std::fmt::Debug;
use std::thread;

use conformance::results::{nodes, records, Checker, Results, Syntax, Tree, TypeKind, View};
use conformance::{notation, pcf, tiny};
use jiapi_runtime::{ByAddress, Handle, Ident, Name, NodeId, NodeList, Span, Type};

/// `a` with the tags `x` and `y`, a plain `b`, and uses of `a`, `b` and the undeclared `c`.
fn front_end() -> (Tree, Results, [NodeId; 3]) {
    let (mut tree, span) = (Tree::new(), Span::default());
    let tags = ["x", "y"].map(|tag| tree.name(span, tag)).into();
    let note = tree.add(span, nodes::Note { tags });
    let decls = [("a", Some(note)), ("b", None)].map(|(name, note)| {
        let name = tree.name(span, name);
        tree.add(span, nodes::Decl { name, note })
    });
    let names = ["a", "b", "c"].map(|name| {
        let name = tree.name(span, name);
        tree.add(Span::new(0, 4..5), nodes::Name { name })
    });
    let (decls, uses) = (tree.list(decls), tree.list(names));
    let program = tree.add(span, nodes::Program { decls, uses });
    let checker = Checker::new(&tree);
    checker.check(program);
    let results = checker.into_results();
    (tree, results, names)
}

#[test]
fn a_front_end_returns_its_tree_with_what_was_found() {
    let (tree, results, [a, b, c]) = thread::spawn(front_end).join().unwrap();
    let [of_a, of_b] = [a, b].map(|name| results.type_of(name).unwrap());
    assert_eq!(results.type_of(c), Some(Type::ERROR));
    let messages: Vec<_> =
        results.diagnostics().into_iter().map(|each| (each.span.start, each.message)).collect();
    assert_eq!((messages, results.has_errors()), (vec![(4, "there is no `c`".into())], true));

    // The attribute was set before its type was inferred.
    let used = &results[results.uses_of(a).unwrap()[0]];
    assert_eq!((used.ty, results.uses_of(c)), (of_a, None));
    let View::Decl(decl) = tree.view(results.node(used.decl)) else { panic!("{tree:?}") };
    assert_eq!(results.text(decl.name.name), "a");
    assert!(matches!(results.kind(of_a), TypeKind::Own(own) if own.decl == used.decl));

    drop(tree);
    assert_eq!((results.is_subtype(of_a, of_b), results.is_subtype(of_b, of_a)), (true, false));
    let new = results.intern_use(records::Use { decl: used.decl, ty: of_b });
    assert_eq!((results[new].ty, results.text(results.name("new"))), (of_b, "new"));
}

#[test]
fn threads_share_one_results() {
    let (_, results, names) = front_end();
    let results = std::sync::Arc::new(results);
    let pass = |node| {
        let results = results.clone();
        thread::spawn(move || (0..200).map(|_| results.show(results.type_of(node).unwrap())).max())
    };
    let shown = names.map(pass).map(|thread| thread.join().unwrap().unwrap());
    assert_eq!(shown, ["a<x+y>", "b<>", "Error"]);
}

#[test]
fn a_fault_in_a_later_call_is_not_lost() {
    let (_, results, [a, ..]) = front_end();
    let ty = results.type_of(a).unwrap();
    assert!(!results.is_equivalent(ty, ty));
    let codes: Vec<_> = results.diagnostics().into_iter().map(|each| each.code).collect();
    assert_eq!(codes, ["UnknownName", "SpecFault"]);
}

enum Own {
    Program(Vec<Own>, Vec<Own>),
    Decl(String, Box<Own>),
    Note(Vec<String>),
    Name(String),
}

impl<'a> Syntax for &'a Own {
    type Node = ByAddress<'a, Own>;
    type List = &'a [Own];
    type Name = &'a str;

    fn view(&self, node: Self::Node) -> View<Self> {
        match node.0 {
            Own::Program(decls, uses) => {
                nodes::Program { decls: &decls[..], uses: &uses[..] }.into()
            }
            Own::Decl(name, note) => {
                nodes::Decl { name: &name[..], note: Some(ByAddress(&**note)) }.into()
            }
            Own::Note(tags) => {
                nodes::Note { tags: tags.iter().map(|tag| &tag[..]).collect() }.into()
            }
            Own::Name(name) => nodes::Name { name: &name[..] }.into(),
        }
    }

    fn items(&self, list: &'a [Own]) -> impl Iterator<Item = Self::Node> {
        list.iter().map(ByAddress)
    }

    fn text(&self, name: &'a str) -> &str {
        name
    }

    fn span(&self, _node: Self::Node) -> Span {
        Span::default()
    }
}

fn own_program() -> Box<Own> {
    let decl = Own::Decl("a".into(), Own::Note(vec!["unread".into()]).into());
    Own::Program(vec![decl], vec![Own::Name("a".into())]).into()
}

#[test]
fn results_outlive_the_borrow_of_a_tree_of_boxes() {
    fn front_end() -> (Box<Own>, Results<usize>) {
        let program = own_program();
        let root = &*program;
        let checker = Checker::new(&root);
        checker.check(ByAddress(root));
        let results = checker.into_results_by(ByAddress::address);
        (program, results)
    }
    let (program, results) = thread::spawn(front_end).join().unwrap();
    let Own::Program(decls, uses) = &*program else { unreachable!() };
    let [decl, name] = [&decls[0], &uses[0]].map(|node| ByAddress(node).address());
    // The check has never looked at the note.
    assert_eq!(results.show(results.type_of(name).unwrap()), "a<unread>");
    assert_eq!(results.node(results[results.uses_of(name).unwrap()[0]].decl), decl);
    assert_eq!(
        (results.type_of(decl), results.type_of(0), results.has_errors()),
        (None, None, false)
    );
}

#[test]
#[should_panic(expected = "the same key for two nodes")]
fn keys_that_do_not_tell_nodes_apart_are_refused() {
    let program = own_program();
    let root = &*program;
    let checker = Checker::new(&root);
    checker.check(ByAddress(root));
    checker.into_results_by(|_| ());
}

#[test]
fn a_bottom_up_checker_gives_each_type_in_its_context() {
    let (mut tree, span) = (pcf::Tree::new(), Span::default());
    let name = tree.name(span, "x");
    let body = tree.add(span, pcf::nodes::Var { name });
    let annotation = tree.add(span, pcf::nodes::Builtin { which: pcf::types::BOOL });
    let root = tree.add(span, pcf::nodes::Lambda { name, annotation, body });
    let checker = pcf::Checker::new(&tree);
    checker.check(root);
    let results = checker.into_results();
    assert_eq!(results.type_of(body), Some(pcf::types::BOOL));
    assert_eq!(results.show(results.type_of(root).unwrap()), "Bool -> Bool");
}

#[test]
fn the_host_comes_back_from_the_results() {
    let tree = notation::Tree::new();
    let host = notation::Tally { words: [("kept".into(), 1)].into() };
    assert_eq!(notation::Checker::new(&tree, host).into_results().into_host().words["kept"], 1);
}

#[test]
fn the_public_types_have_the_traits_that_a_compiler_needs() {
    fn shared<T: Send + Sync + Debug + 'static>() {}
    fn handle<T: Copy + Ord + std::hash::Hash + Debug>() {}
    shared::<(Tree, Results, Results<usize>, pcf::Results, tiny::Results, notation::Results)>();
    handle::<(Type, Name, NodeId, NodeList, Ident, Handle<records::Use>, ByAddress<u8>)>();

    let mut builder = pcf::Builder::default();
    builder.add(Span::default(), pcf::nodes::Number { value: 7 }).unwrap();
    assert_eq!(format!("{builder:?}"), "Builder { tree: {0: Number { value: 7 }}, .. }");
    assert_eq!(format!("{:?}", Checker::new(&Tree::new())), "Checker { diagnostics: [], .. }");
}
