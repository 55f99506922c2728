//! A checker on the ready tree: its methods, its values and its threads.

use std::fmt::Debug;
use std::hash::Hash;

use jiapi_runtime::{
    Diagnostic, Handle, Ident, List, Map, Name, NodeId, NodeList, Real, Set, Severity, Span, Text, Type,
};

use super::calc::enums::{Mode, Op};
use super::calc::{children, nodes, notation, records, types, Checker, Kind, Syntax, Tree, TypeKind, View};

fn at(start: usize) -> Span {
    Span::new(0, start..start + 1)
}

fn literal(tree: &mut Tree, which: Type) -> NodeId {
    tree.add(Span::default(), nodes::Literal { which })
}

fn define(tree: &mut Tree, start: usize, name: &str, value: NodeId) -> NodeId {
    let name: Ident = tree.name(at(start + 1), name);
    tree.add(at(start), nodes::Define { name, value })
}

fn variable(tree: &mut Tree, start: usize, name: &str) -> NodeId {
    let name = tree.name(at(start), name);
    tree.add(at(start), nodes::Var::<Tree> { name })
}

fn looped(tree: &mut Tree, body: Vec<NodeId>) -> NodeId {
    let body: NodeList = tree.list(body);
    tree.add(Span::default(), View::Loop(nodes::Loop { body }))
}

fn codes<S: Syntax>(checker: &Checker<'_, S>) -> Vec<String> {
    checker.diagnostics().iter().map(|each| each.code.to_string()).collect()
}

/// A compiler's later pass, which keeps the checker.
struct Backend<'t> {
    checker: Checker<'t>,
}

#[test]
fn the_generated_types_have_their_traits() {
    assert_traits!(Tree => Clone + Default + Send + Sync + Syntax<Node = NodeId, List = NodeList, Name = Ident> + 'static);
    assert_traits!(Checker<'static>, Checker<'static, Tree> => Send);
    assert_traits!(View<Tree>, nodes::Data<Tree>, nodes::Literal => Clone + Send + Sync);
    assert_traits!(Kind, Op, Mode => Copy + Debug + Eq + Hash + Send + Sync);
    assert_traits!(TypeKind, types::Tagged, records::Routine => Clone + Debug + Eq + Hash + Send + Sync);
    assert_eq!((Kind::Define.name(), Op::Less.name(), Mode::Self_.name()), ("Define", "Less", "self"));
}

#[test]
fn a_call_finds_a_routine_that_rust_declared() {
    let mut tree: Tree = Tree::new();
    let argument = literal(&mut tree, types::CHAR);
    let (name, args) = (tree.name(at(0), "twice"), tree.list([argument]));
    let call: NodeId = tree.add(Span::new(0, 0..10), nodes::Call { name, args });
    let pi = variable(&mut tree, 20, "pi");
    let count: usize = tree.node_count();
    assert_eq!(count, 3);

    let checker: Checker<'_, Tree> = Checker::new(&tree);
    let name: Name = checker.name("twice");
    let fields = records::Routine { name, params: [types::INT].into(), result: types::REAL };
    let twice: Handle<records::Routine> = checker.intern_routine(fields.clone());
    let is_new: bool = checker.declare_routines("twice", twice);
    assert!(is_new && !checker.declare_routines("twice", twice));
    assert!(checker.declare_variables("pi", types::REAL) && checker.declare_origins("pi", call));
    assert_eq!(checker.type_of(call), None);

    let found: Option<Type> = checker.check(call);
    assert_eq!((found, checker.check(pi)), (Some(types::REAL), Some(types::REAL)));
    let backend = Backend { checker };
    let checker = &backend.checker;
    let callee: Option<Handle<records::Routine>> = checker.callee_of(call);
    let routine: &records::Routine = &checker[callee.unwrap()];
    let text: &str = checker.text(routine.name);
    assert_eq!((routine, text), (&fields, "twice"));
    assert_eq!((checker.type_of(argument), checker.callee_of(pi)), (Some(types::CHAR), None));
    assert_eq!(checker.declared_by_of(pi).map(|id: NodeId| checker.node(id)), Some(call));
    let (diagnostics, has_errors): (Vec<Diagnostic>, bool) = (checker.diagnostics(), checker.has_errors());
    assert_eq!((diagnostics, has_errors), (vec![], false));
}

#[test]
fn types_are_built_taken_apart_and_compared() {
    let mut tree = Tree::default();
    let value = literal(&mut tree, types::INT);
    let decl = define(&mut tree, 0, "x", value);
    let checker = Checker::new(&tree);
    let field: Handle<records::StructFields> =
        checker.intern_struct_fields(records::StructFields { label: checker.name("x"), value: types::INT });
    let structure = |name| {
        checker.intern(TypeKind::Struct(types::Struct { name: checker.name(name), fields: [field].into() }))
    };
    let (point, size): (Type, Type) = (structure("Point"), structure("Size"));
    let function = types::Function { params: List::from([types::INT, point]), result: types::ERROR };
    let function = checker.intern(TypeKind::Function(function));
    let tags: Set<Name> = [checker.name("a")].into();
    let sizes: Map<Text, (i64, Real)> = [(Text::from("k"), (1, Real(0.5)))].into();
    let tagged = checker.intern(TypeKind::Tagged(types::Tagged { tags, sizes, parent: Some(point) }));
    let nominal = checker.intern(TypeKind::Nominal(types::Nominal { decl }));

    let describe = |ty: Type| -> String {
        let kind: &TypeKind = checker.kind(ty);
        match kind {
            TypeKind::Error => "error".into(),
            TypeKind::Truth | TypeKind::Byte | TypeKind::Int | TypeKind::Real | TypeKind::Char => "atom".into(),
            TypeKind::Function(types::Function { params, result: _ }) => format!("{} params", params.len()),
            TypeKind::Struct(types::Struct { name: _, fields }) => checker.text(checker[fields[0]].label).into(),
            TypeKind::Nominal(types::Nominal { decl }) => tree.kind(checker.node(*decl)).name().into(),
            TypeKind::Tagged(types::Tagged { tags, sizes, parent }) => {
                format!("{} {} {}", tags.len(), sizes.len(), parent.is_some())
            }
            TypeKind::Null => "null".into(),
        }
    };
    assert_eq!(
        [types::ERROR, types::BYTE, function, point, nominal, tagged, types::NULL].map(describe),
        ["error", "atom", "2 params", "x", "Define", "1 1 true", "null"]
    );
    assert_eq!((structure("Point"), checker.intern(TypeKind::Int)), (point, types::INT));
    assert!(function.has_error() && !tagged.has_error() && types::ERROR == Type::ERROR);
    assert!(matches!(checker.intern(TypeKind::Char), types::CHAR));
    let shown: String = checker.show(point);
    assert_eq!(shown, "Struct(Point, [(x, int)])");

    let relations = |a: Type, b: Type| -> [bool; 6] {
        [
            checker.is_equal(a, b),
            checker.is_equivalent(a, b),
            checker.is_subtype(a, b),
            checker.is_less(a, b),
            checker.is_at_most(a, b),
            checker.is_assignable(a, b),
        ]
    };
    assert_eq!(relations(point, point), [true, true, true, false, true, true]);
    assert_eq!(relations(point, size), [false, true, false, false, false, false]);
    assert_eq!(relations(types::NULL, point), [false, false, true, true, true, false]);
    assert_eq!(relations(types::BYTE, types::INT), [false, false, false, true, true, false]);
    assert_eq!(relations(types::INT, types::BYTE), [false, false, false, false, false, true]);
    let bounds: [Option<Type>; 3] = [
        checker.lub(types::BYTE, types::CHAR),
        checker.glb(types::REAL, types::CHAR),
        checker.lub(types::TRUTH, types::INT),
    ];
    assert_eq!(bounds, [Some(types::INT), Some(types::CHAR), None]);
}

#[test]
fn a_node_holds_every_kind_of_field() {
    let mut tree = Tree::new();
    let fields: nodes::Data<Tree> = nodes::Data {
        type_: tree.name(at(1), "a{b\""),
        whole_numbers: vec![-7_i64].into(),
        reals: [Real(1.5)].into(),
        flags: [true, false].into(),
        names: [tree.name(at(2), "x")].into(),
        modes: [Mode::Self_].into(),
        atoms: [types::BYTE].into(),
        alias: None,
        limit: Some(4_i64),
        scale: 0.25.into(),
        is_set: true,
    };
    let data = tree.add(at(0), fields);
    let written: String = notation(&tree, data);
    assert_eq!(
        written.split_whitespace().collect::<String>(),
        r#"Data("a{{b\"",[-7],[1.5],[true,false],["x"],[self],[byte],nil,4,0.25,true)"#
    );

    let checker = Checker::new(&tree);
    assert_eq!(checker.show(checker.check(data).unwrap()), "Struct(Data, [(x, byte)])");
    let summary: Option<(Set<Name>, Map<Name, i64>, Text, List<Real>, Option<i64>)> = checker.summary_of(data);
    let x = checker.name("x");
    assert_eq!(summary, Some(([x].into(), [(x, -7)].into(), "a{b\"".into(), [Real(1.5)].into(), Some(4))));
    assert_eq!((checker.diagnostics()[0].severity, checker.has_errors()), (Severity::Warning, false));
}

#[test]
fn the_tree_is_read_back() {
    let mut tree = Tree::new();
    let (left, right) = (literal(&mut tree, types::BYTE), variable(&mut tree, 5, "x"));
    let sum = tree.add(at(3), nodes::Binary { op: Op::Add, left, right });
    let print = tree.add(at(0), nodes::Print { value: Some(sum) });
    let stop = tree.add(at(9), View::Break);
    let jobs = tree.list(vec![print, stop].into_iter());
    let program = tree.add(at(0), nodes::Program { jobs });

    fn outline<S: Syntax>(tree: &S, node: S::Node) -> String {
        let own = match tree.view(node) {
            View::Program(nodes::Program { jobs }) => format!("{} jobs", tree.len(jobs)),
            View::Var(nodes::Var { name }) | View::Define(nodes::Define { name, value: _ }) => tree.text(name).into(),
            View::Binary(nodes::Binary { op: Op::Add, left: _, right: _ }) => "+".into(),
            View::Binary(nodes::Binary { op: Op::Less, .. }) => "<".into(),
            View::Loop(_) | View::Break | View::Print(_) | View::Literal(_) | View::Call(_) | View::Pick(_)
            | View::Data(_) => tree.kind(node).name().into(),
        };
        let below: Vec<S::Node> = children(tree, node);
        below.into_iter().fold(own, |text, child| format!("{text}, {}", outline(tree, child)))
    }
    let tree = tree.clone();
    assert_eq!(outline(&tree, program), "2 jobs, Print, +, Literal, x, Break");
    assert_eq!(tree.items(jobs).collect::<Vec<NodeId>>(), [print, stop]);
    assert_eq!((tree.item(jobs, 1), tree.item(jobs, 2), tree.len(NodeList::default())), (Some(stop), None, 0));
    let View::Var(var) = tree.view(right) else { panic!() };
    let Ident { name, span } = var.name;
    assert_eq!((tree.span(sum), span, tree.name_span(Ident { name, span })), (at(3), at(5), Some(at(5))));
    assert_eq!(Checker::new(&tree).text(name), "x");

    let mut is_statement = vec![false; tree.node_count()];
    for node in [left, right, sum, print, stop, program] {
        is_statement[node.index()] = match tree.kind(node) {
            Kind::Define | Kind::Loop | Kind::Break | Kind::Print => true,
            Kind::Program | Kind::Literal | Kind::Var | Kind::Binary | Kind::Call | Kind::Pick | Kind::Data => false,
        };
    }
    assert_eq!(is_statement, [false, false, false, true, true, false]);
}

#[test]
fn messages_come_by_position_with_all_their_parts() {
    let mut tree = Tree::new();
    let (value, misspelt) = (literal(&mut tree, types::INT), variable(&mut tree, 30, "lenght"));
    let again = literal(&mut tree, types::INT);
    let body = vec![
        define(&mut tree, 10, "length", value),
        define(&mut tree, 40, "width", misspelt),
        define(&mut tree, 20, "length", again),
    ];
    let root = looped(&mut tree, body);
    let checker = Checker::new(&tree);
    assert_eq!((checker.check(root), checker.type_of(misspelt)), (None, Some(types::ERROR)));
    assert_eq!(codes(&checker), ["Duplicate", "UnknownName"]);

    let [duplicate, unknown]: [Diagnostic; 2] = checker.diagnostics().try_into().unwrap();
    let Diagnostic { severity, message, span, labels, notes, help, .. } = duplicate;
    assert_eq!((severity, &message[..], span), (Severity::Error, "`length` is declared twice", at(21)));
    assert_eq!((labels.len(), labels[0].span, &labels[0].message[..]), (1, at(10), "first here"));
    assert_eq!((notes, help), (vec!["a loop is one scope".to_string()], vec!["rename one".to_string()]));
    assert!(unknown.span == at(30) && unknown.help[0].contains("length") && checker.has_errors());
}

#[test]
fn threads_give_the_results_of_one() {
    let mut tree = Tree::new();
    let uses: Vec<NodeId> = (0..200).map(|n| variable(&mut tree, n, ["known", "unknown"][n % 2])).collect();
    let jobs: Vec<NodeId> = uses.iter().map(|&var| tree.add(at(0), nodes::Print { value: Some(var) })).collect();
    let jobs = tree.list(jobs);
    let program = tree.add(at(0), nodes::Program { jobs });

    let checker: Checker<'_> = Checker::new(&tree).with_threads(2_usize);
    checker.declare_variables("known", types::INT);
    let checker = std::thread::scope(|scope| {
        scope.spawn(move || { checker.check(program); checker }).join().unwrap()
    });
    let places: Vec<Span> = checker.diagnostics().iter().map(|each| each.span).collect();
    assert_eq!(places, (1..200).step_by(2).map(at).collect::<Vec<_>>());
    let redone: usize = checker.loops_redone();
    assert_eq!((checker.type_of(uses[198]), redone), (Some(types::INT), 0));
}
