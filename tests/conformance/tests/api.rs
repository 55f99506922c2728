//! The generated API, on the ready tree.

use conformance::tiny::enums::Op;
use conformance::tiny::{nodes, types, Checker, Tree, TypeKind};
use conformance::{messages, notation};
use jiapi_runtime::{NodeId, Severity, Span, Type};

fn at(start: usize) -> Span {
    Span::new(0, start..start + 1)
}

fn literal(tree: &mut Tree, start: usize, which: Type) -> NodeId {
    tree.add(at(start), nodes::Literal { which })
}

fn variable(tree: &mut Tree, start: usize, name: &str) -> NodeId {
    let name = tree.name(at(start), name);
    tree.add(at(start), nodes::Var { name })
}

/// `f(x + 1) + f(x + 1) + …`, leaning left.
fn long_sum(tree: &mut Tree, terms: usize) -> NodeId {
    let mut sum = literal(tree, 0, types::BYTE);
    for _ in 0..terms {
        let (left, right) = (variable(tree, 0, "x"), literal(tree, 0, types::INT));
        let argument = tree.add(at(0), nodes::Binary { op: Op::Add, left, right });
        let (name, args) = (tree.name(at(0), "f"), tree.list([argument]));
        let call = tree.add(at(0), nodes::Call { name, args });
        sum = tree.add(at(0), nodes::Binary { op: Op::Add, left: sum, right: call });
    }
    sum
}

/// A checker that knows `x: short` and `f(int): long`, `f(double): string`.
fn with_built_ins(tree: &Tree) -> Checker<'_> {
    let checker = Checker::new(tree);
    assert!(checker.declare_variables("x", types::SHORT));
    for (param, result) in [(types::INT, types::LONG), (types::DOUBLE, types::STRING)] {
        let function =
            checker.intern(TypeKind::Function(types::Function { params: [param].into(), result }));
        assert!(checker.declare_functions("f", function));
    }
    checker
}

#[test]
fn a_later_pass_reads_types_and_attributes() {
    let mut tree = Tree::new();
    let x = variable(&mut tree, 2, "x");
    let (name, args) = (tree.name(at(0), "f"), tree.list([x]));
    let call = tree.add(at(0), nodes::Call { name, args });
    let checker = with_built_ins(&tree);

    assert_eq!(checker.type_of(x), None);
    assert_eq!(checker.check(call), Some(types::LONG));
    assert_eq!(checker.type_of(x), Some(types::SHORT));
    let callee = checker.callee_of(call).unwrap();
    assert!(matches!(checker.kind(callee), TypeKind::Function(f) if *f.params == [types::INT]));
    assert_eq!(checker.show(callee), "Function([int], long)");
    assert!(!checker.has_errors() && !checker.declare_variables("x", types::INT));
}

#[test]
fn the_operators_on_types_are_public() {
    let tree = Tree::new();
    let checker = Checker::new(&tree);
    let class = |name, parent| {
        checker.intern(TypeKind::Class(types::Class { name: checker.name(name), parent }))
    };
    let (a, b) = (class("A", None), class("B", Some(class("A", None))));

    assert!(checker.is_subtype(b, a) && !checker.is_subtype(a, b) && checker.is_less(b, a));
    assert!(checker.is_assignable(a, types::NULL) && checker.is_at_most(types::BYTE, types::LONG));
    assert!(checker.is_equal(a, class("A", None)) && !checker.is_equivalent(a, b));
    assert_eq!(checker.lub(types::SHORT, types::CHAR), Some(types::INT));
    assert_eq!(checker.glb(types::SHORT, types::CHAR), None);
    assert!(checker.intern(TypeKind::Array(types::Array { element: Type::ERROR })).has_error());
}

#[test]
fn diagnostics_come_by_position_with_their_remarks() {
    use messages::{nodes, Checker, Tree, View};
    let mut tree = Tree::new();
    let other = tree.add(at(20), View::Number);
    let (odd, bad) = (tree.name(at(31), "odd"), tree.name(at(11), "bad"));
    let second = tree.add(at(30), nodes::Remarks { name: odd, other: None });
    let first = tree.add(at(10), nodes::Remarks { name: bad, other: Some(other) });
    let checker = Checker::new(&tree);
    assert_eq!((checker.check(second), checker.check(first)), (None, None));

    let [bad, warning, odd] = &checker.diagnostics()[..] else {
        panic!("{:?}", checker.diagnostics())
    };
    assert_eq!((&*bad.code, &*bad.message, bad.span), ("Bad", "`bad` is bad", at(11)));
    assert_eq!((bad.labels[0].span, &*bad.labels[0].message), (at(20), "the other"));
    assert_eq!((&bad.notes[..], bad.help.len()), (&["a note".to_string()][..], 0));
    assert_eq!((warning.severity, warning.span), (Severity::Warning, at(30)));
    assert_eq!((odd.labels.len(), &*odd.help[0]), (0, "add another"));
}

#[test]
fn a_fault_names_the_line_of_the_spec() {
    use messages::enums::Slip;
    let spec = include_str!("../specs/messages.jiapi");
    let faults = [
        (Slip::BadIndex, "BadIndex =>", "index 1 is out of range for a list of 1"),
        (Slip::BadCast, "BadCast =>", "int is not `Array`"),
        (Slip::Endless, "def forever", "the recursion does not end"),
    ];
    for (slip, source, cause) in faults {
        let mut tree = messages::Tree::new();
        let node = tree.add(at(7), messages::nodes::Faulty { slip });
        let checker = messages::Checker::new(&tree);
        assert_eq!(checker.check(node), Some(Type::ERROR));
        let (fault, line) = (
            &checker.diagnostics()[0],
            spec.lines().position(|line| line.contains(source)).unwrap() + 1,
        );
        assert_eq!(
            fault.message,
            format!("the type checker failed at messages.jiapi:{line}: {cause}")
        );
        assert_eq!(fault.span, at(7));
    }
}

#[test]
fn the_host_goes_in_and_comes_back() {
    let mut tree = notation::Tree::new();
    let text = tree.name(at(0), "hello");
    let word = tree.add(at(0), notation::nodes::Word { text });
    let checker = notation::Checker::new(&tree, notation::Tally::default());
    checker.check(word);
    assert_eq!(checker.into_host().words["hello"], 1);
}

#[test]
fn a_correct_expression_allocates_only_to_grow_the_tables() {
    let mut tree = Tree::new();
    let sum = long_sum(&mut tree, 500);
    let checker = with_built_ins(&tree);
    let allocations =
        allocation_counter::measure(|| assert_eq!(checker.check(sum), Some(types::LONG)));
    // The attribute's arrays double as they fill.
    assert!(allocations.count_total < 20, "{allocations:?}");
}

#[test]
fn a_deep_tree_does_not_overflow_a_small_stack() {
    let mut tree = Tree::new();
    let sum = long_sum(&mut tree, 100_000);
    let thread = std::thread::Builder::new()
        .stack_size(128 << 10)
        .spawn(move || with_built_ins(&tree).check(sum));
    assert_eq!(thread.unwrap().join().unwrap(), Some(types::LONG));
}

#[test]
fn a_list_of_labels_gives_one_for_each_place() {
    use conformance::overloads::{nodes, types, Checker, Tree};
    let (mut tree, at) = (Tree::new(), |start| Span::new(0, start..start + 1));
    let args = [(2, types::INT), (4, types::BOOL)];
    let args = args.map(|(start, which)| tree.add(at(start), nodes::Lit { which }));
    let (name, args) = (tree.name(at(0), "+"), tree.list(args));
    let call = tree.add(at(0), nodes::Call { name, args });
    let checker = Checker::new(&tree);
    checker.check(call);
    let labels = checker.diagnostics().remove(0).labels;
    let labels: Vec<_> = labels.iter().map(|label| (label.span, &*label.message)).collect();
    assert_eq!(labels, [(at(2), "this is int"), (at(4), "this is bool")]);
}
