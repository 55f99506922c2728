//! Tests that the interpreter says of a program what the generated checker says.

use std::path::{Path, PathBuf};

use agreement::files;
use example_driver::Program as _;
use jiapi_report::Sources;
use jiapi_runtime::{Diagnostic, NodeId, Span};
use jiapi_workbench::Checked;

use espresso::classes::{self, Syntax, Tree, View, children};
use espresso::{Espresso, Java, Parsed, Program, Rules, TopDown};

/// What a generated checker says of some nodes: their types, and its messages.
type Findings = fn(&Parsed, &[NodeId]) -> (Vec<Option<String>>, Vec<Diagnostic>);

macro_rules! findings {
    ($module:ident) => {
        |parsed, nodes| {
            let checker = classes::$module::Checker::new(&parsed.tree);
            checker.check(parsed.program);
            let shown = nodes.iter().map(|&node| checker.type_of(node).map(|ty| checker.show(ty)));
            (shown.collect(), checker.diagnostics())
        }
    };
}

fn pre_order(tree: &Tree, root: NodeId) -> Vec<NodeId> {
    let (mut order, mut pending) = (Vec::new(), vec![root]);
    while let Some(node) = pending.pop() {
        order.push(node);
        pending.extend(children(tree, node).into_iter().rev());
    }
    order
}

fn name_span(tree: &Tree, node: NodeId) -> Span {
    match tree.view(node) {
        View::Import(node) => node.name.span,
        View::ClassDecl(node) => node.name.span,
        View::MethodDecl(node) => node.name.span,
        View::Constructor(node) => node.name.span,
        View::Declarator(node) => node.name.span,
        View::Named(node) => node.name.span,
        View::Name(node) => node.name.span,
        View::Field(node) => node.name.span,
        View::Call(node) => node.name.span,
        View::Labelled(node) => node.name.span,
        View::LabelledContinue(node) => node.name.span,
        _ => panic!("a message points into a `{}`, which has no name", tree.kind(node).name()),
    }
}

/// The interpreter's diagnostics, moved from the tree's text to the same places in the program.
fn relocated(checked: &Checked, tree: &Tree, nodes: &[NodeId]) -> Vec<Diagnostic> {
    let relocate = |span: &mut Span| {
        let encloses = |node: &Span| node.start <= span.start && span.end <= node.end;
        let index = checked.nodes.iter().rposition(encloses).expect("it is within the root");
        let (node, is_whole) = (nodes[index], checked.nodes[index] == *span);
        *span = if is_whole { tree.span(node) } else { name_span(tree, node) };
    };
    let mut diagnostics = checked.diagnostics.clone();
    for diagnostic in &mut diagnostics {
        relocate(&mut diagnostic.span);
        diagnostic.labels.iter_mut().for_each(|label| relocate(&mut label.span));
    }
    diagnostics
}

/// Each back end sorts by its own places, and those of two nodes can start together in only one.
fn sorted(mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    diagnostics.sort_by_cached_key(|diagnostic| (diagnostic.span, format!("{diagnostic:?}")));
    diagnostics
}

/// Compares the back ends of each spec, on the programs that `programs` gives for its name.
fn assert_agreement(programs: impl Fn(&str) -> Vec<PathBuf>) {
    compare::<Espresso>("espresso", findings!(espresso), programs("espresso"));
    compare::<Java>("java", findings!(java), programs("java"));
    compare::<TopDown>("java-subset", findings!(java_subset), programs("java-subset"));
}

fn compare<R: Rules>(name: &str, findings: Findings, programs: Vec<PathBuf>) {
    let spec = files::load(&files::repository().join(format!("specs/{name}.jiapi"))).unwrap();
    let (mut parsed, mut types, mut diagnostics) = (0, 0, 0);
    for path in &programs {
        let mut sources = Sources::default();
        sources.read(path).unwrap();
        let Ok(program) = Program::<R>::parse(&mut sources, 1) else { continue };
        let (tree, nodes) =
            (&program.parsed.tree, pre_order(&program.parsed.tree, program.parsed.program));
        let (shown, mut messages) = findings(&program.parsed, &nodes);
        // The workbench offers no fix for the text of a tree.
        messages.iter_mut().for_each(|message| message.fixes.clear());
        let checked = jiapi_workbench::run(&spec, &program.tree(), 0);
        assert_eq!(checked.nodes.len(), nodes.len(), "{path:?}: {:?}", checked.diagnostics);

        let mut interpreted = checked.types.iter().peekable();
        for ((&node, place), shown) in nodes.iter().zip(&checked.nodes).zip(shown) {
            assert_eq!(
                interpreted.next_if(|(span, ..)| span == place).map(|(.., ty)| ty.clone()),
                shown,
                "the type at {:?}",
                sources.locate(tree.span(node))
            );
        }
        let moved = relocated(&checked, tree, &nodes);
        assert_eq!(sorted(moved), sorted(messages), "{path:?}");
        parsed += 1;
        types += checked.types.len();
        diagnostics += checked.diagnostics.len();
    }
    println!(
        "{name}: {parsed} of {} programs parse; the back ends agree on {types} types and {diagnostics} diagnostics",
        programs.len()
    );
    assert!(types > 0 && diagnostics > 0);
}

#[test]
fn the_back_ends_agree_on_our_own_programs() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"));
    assert_agreement(|name| {
        let folders = ["samples", &format!("tests/programs/{name}")];
        let entries = folders.map(|each| folder.join(each).read_dir().unwrap());
        entries.into_iter().flatten().map(|entry| entry.unwrap().path()).collect()
    });
}

#[test]
#[ignore = "needs the corpus in ESPRESSO_CORPUS"]
fn the_back_ends_agree_on_the_corpus() {
    let corpus =
        PathBuf::from(std::env::var_os("ESPRESSO_CORPUS").expect("ESPRESSO_CORPUS is set"));
    let verdicts = std::fs::read_to_string(corpus.join("verdicts.tsv")).unwrap();
    let files = verdicts.lines().skip(1).filter_map(|row| row.split('\t').next());
    assert_agreement(|_| files.clone().map(|file| corpus.join(file)).collect());
}
