//! The derived checker against the ordinary one, and what it saves by keeping its summaries.

use espresso::classes::java_subset;
use espresso::classes::java_subset_bottom_up::{
    Builder, Checker, Kind, Syntax, Tree, View, children, nodes,
};
use espresso::{BottomUp, Parsed, Rules, TopDown};
use jiapi_runtime::{Diagnostic, NodeId, Span};

use crate::random;

fn parse(text: &str) -> Parsed {
    crate::parse::<BottomUp>(text)
}

fn program_at(tree: &Tree, root: NodeId) -> nodes::Program<Tree> {
    let View::Program(program) = tree.view(root) else { panic!("the root is no program") };
    program
}

/// The nodes of a program's own classes. The ordinary checker does not visit the library's.
fn own_nodes(tree: &Tree, root: NodeId) -> Vec<NodeId> {
    let count = tree.len(program_at(tree, root).classes);
    let mut nodes = children(tree, root);
    nodes.drain(..nodes.len() - count);
    let mut next = 0;
    while let Some(&node) = nodes.get(next) {
        nodes.extend(children(tree, node));
        next += 1;
    }
    nodes
}

/// The type of each node of a correct program, or the messages of a wrong one.
type Outcome = Result<Vec<Option<String>>, Vec<Diagnostic>>;

fn outcome(diagnostics: Vec<Diagnostic>, types: impl Iterator<Item = Option<String>>) -> Outcome {
    let is_fault = |each: &Diagnostic| ["SpecFault", "TypeError"].contains(&&*each.code);
    assert!(!diagnostics.iter().any(is_fault), "{diagnostics:?}");
    if diagnostics.is_empty() { Ok(types.collect()) } else { Err(diagnostics) }
}

fn bottom_up(checker: &Checker, tree: &Tree, root: NodeId) -> Outcome {
    checker.check(root);
    let show = |node| checker.type_of(node).map(|ty| checker.show(ty));
    outcome(checker.diagnostics(), own_nodes(tree, root).into_iter().map(show))
}

/// Tells whether both accept the program.
fn assert_agreement(text: &str) -> bool {
    let Parsed { tree, program } = parse(text);
    let found = bottom_up(&Checker::new(&tree), &tree, program);
    let checker = java_subset::Checker::new(&tree);
    checker.check(program);
    let show = |node| checker.type_of(node).map(|ty| checker.show(ty));
    let expected = outcome(checker.diagnostics(), own_nodes(&tree, program).into_iter().map(show));
    assert!(found.as_ref().ok() == expected.as_ref().ok(), "{text}\n{found:?}\n{expected:?}");
    found.is_ok()
}

/// Whether a parameter or a local has the name of a field that its class declares.
fn has_shadowing(text: &str) -> bool {
    let Parsed { tree, program } = parse(text);
    let classes = children(&tree, program);
    classes.into_iter().filter(|&node| tree.kind(node) == Kind::ClassDecl).any(|class| {
        let (mut fields, mut locals, mut pending) = (Vec::new(), Vec::new(), vec![class]);
        while let Some(node) = pending.pop() {
            let names = if tree.kind(node) == Kind::Fields { &mut fields } else { &mut locals };
            for child in children(&tree, node) {
                if let View::Declarator(declarator) = tree.view(child) {
                    names.push(tree.text(declarator.name));
                }
                pending.push(child);
            }
        }
        locals.iter().any(|local| fields.contains(local))
    })
}

/// `SUBSET_PROGRAMS` says on how many.
#[test]
fn both_modes_give_the_same_verdicts_and_types() {
    let all = std::env::var("SUBSET_PROGRAMS").map_or(500, |count| count.parse().unwrap());
    let (mut wrong, mut shadowing, mut correct_shadowing) = (0, 0, 0);
    for text in (0..all).map(|seed| random::program(seed, "")) {
        let (is_correct, shadows) = (assert_agreement(&text), has_shadowing(&text));
        wrong += u64::from(!is_correct);
        shadowing += u64::from(shadows);
        correct_shadowing += u64::from(is_correct && shadows);
    }
    println!(
        "of {all}, {wrong} are wrong; {shadowing} shadow, {correct_shadowing} of them correct"
    );
    let shares = [wrong, correct_shadowing, shadowing - correct_shadowing];
    assert!(wrong * 5 >= all && shares.iter().all(|count| count * 10 >= all), "{shares:?}");
}

#[test]
fn no_part_of_a_correct_program_has_an_error() {
    let mut programs: Vec<_> = (0..60).map(|seed| random::program(seed, "")).collect();
    programs.retain(|text| TopDown::check(&parse(text), 1).is_empty());
    assert!(programs.len() > 30);
    // The absent parent has the overload that fits, and the absent class is the common ancestor.
    programs.push(
        "class A { void f(int i) {}\n}\nclass B extends A { void f() { f(1); }\n}\n\
         class C extends A { A g(B b) { return true ? this : b; }\n}\n"
            .into(),
    );
    for text in programs {
        let classes: Vec<_> = text.split_inclusive("\n}\n").collect();
        let [a, b, c] = classes[..] else { panic!("three classes: {text}") };
        for part in [&[a][..], &[b], &[c], &[a, b], &[a, c], &[b, c]].map(|part| part.concat()) {
            let Parsed { tree, program } = parse(&part);
            let checker = Checker::new(&tree);
            checker.fragment(program);
            assert_eq!(checker.diagnostics(), [], "{part}");
        }
    }
}

#[test]
fn after_edits_only_the_path_is_checked_and_the_results_are_fresh_ones() {
    let mut verdicts = [0, 0];
    for seed in 0..300 {
        let Parsed { tree, program: mut root } = parse(&random::program(seed, ""));
        let (mut builder, mut rng) = (Builder::new(tree), fastrand::Rng::with_seed(seed));
        builder.with_checker(|checker| checker.check(root));
        for _ in 0..3 {
            let mut leaves = own_nodes(builder.tree(), root);
            leaves.retain(|&node| {
                matches!(builder.tree().kind(node), Kind::Name | Kind::Whole | Kind::Fraction)
            });
            let [old, model] = [(); 2].map(|()| *rng.choice(&leaves).expect("there is a leaf"));
            let before = builder.tree().node_count();
            let (span, view) = (builder.tree().span(old), builder.tree().view(model));
            let new = builder.tree_mut().add(span, view);
            root = builder.replace(root, old, new).unwrap();
            let tree = builder.tree().clone();
            let fresh = bottom_up(&Checker::new(&tree), &tree, root);
            builder.with_checker(|checker| {
                let checked = checker.nodes_checked();
                assert_eq!(bottom_up(checker, &tree, root), fresh, "seed {seed}");
                // All the new nodes but the root, which has no summary.
                assert_eq!(checker.nodes_checked() - checked, tree.node_count() - before - 1);
            });
            verdicts[usize::from(fresh.is_ok())] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > 100), "{verdicts:?}");
}

#[test]
fn two_threads_say_what_one_does() {
    // Threads start only on a tree with hundreds of subtrees near its root.
    let parts: Vec<_> = (0..200).map(|seed| random::program(seed, &seed.to_string())).collect();
    let correct: String = parts.iter().filter(|part| assert_agreement(part)).cloned().collect();
    for (text, is_correct) in [(correct, true), (parts.concat(), false)] {
        let Parsed { tree, program } = parse(&text);
        let [one, two] = [1, 2]
            .map(|threads| bottom_up(&Checker::new(&tree).with_threads(threads), &tree, program));
        assert_eq!(one.is_ok(), is_correct);
        assert_eq!(one, two);
    }
}

#[test]
fn linking_classes_checks_none_of_their_nodes_again() {
    let Parsed { tree, program } = parse(
        "class Pixel extends Point { Pixel(int x) { super(x, 0.5f); } }
         class Point { Point(int x, float y) {} }
         class Point { Point(boolean shown) {} }",
    );
    let [.., pixel, point, other] = children(&tree, program)[..] else { panic!("three classes") };
    let mut builder = Builder::new(tree);
    let link = |builder: &mut Builder, classes: &[NodeId]| {
        let classes = builder.tree_mut().list(classes.iter().copied());
        let linked = nodes::Program { classes, ..program_at(builder.tree(), program) };
        builder.add(Span::default(), linked).map_err(|errors| errors[0].code.to_string())
    };
    let needs_constructor = |builder: &mut Builder, root| {
        let fragment = builder.with_checker(|checker| checker.fragment(root));
        fragment.needs.iter().any(|need| need.table == "constructors")
    };
    let alone = [pixel, point, other].map(|class| link(&mut builder, &[class]).unwrap());
    assert!(needs_constructor(&mut builder, alone[0]));
    let checked = builder.with_checker(|checker| checker.nodes_checked());

    let linked = link(&mut builder, &[pixel, point]).unwrap();
    assert!(!needs_constructor(&mut builder, linked));
    assert_eq!(link(&mut builder, &[pixel, other]), Err("NoOverload".into()));
    builder.with_checker(|checker| {
        checker.check(linked);
        assert_eq!(checker.diagnostics(), []);
        assert_eq!(checker.nodes_checked(), checked);
    });
}

/// The exceptions are correct programs that box, or that narrow a constant `?:`.
#[test]
#[ignore = "needs a JDK"]
fn random_programs_get_javacs_verdict_with_few_exceptions() {
    let folder = tempfile::tempdir().unwrap();
    let mut javac = std::process::Command::new("java");
    javac.args(["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"]);
    javac.args([concat!(env!("CARGO_MANIFEST_DIR"), "/oracle/Javac.java"), "verdicts"]);
    let texts: Vec<_> = (0..1_000).map(|seed| random::program(seed, "")).collect();
    for (number, text) in texts.iter().enumerate() {
        let path = folder.path().join(format!("{number}.java"));
        std::fs::write(&path, text).unwrap();
        javac.arg(path);
    }
    let verdicts = String::from_utf8(javac.output().unwrap().stdout).unwrap();
    assert_eq!(verdicts.lines().count(), texts.len());
    let mut refused = 0;
    for (text, row) in texts.iter().zip(verdicts.lines()) {
        // Flow analysis comes last, so its errors are those of a well typed program.
        let is_typed = ["\t0\t", "been.initialized", ".stmt"].iter().any(|end| row.ends_with(end));
        match TopDown::check(&parse(text), 1).first() {
            None => assert!(is_typed, "{row}\n{text}"),
            Some(error) if is_typed => {
                println!("javac accepts `{}`: {}", &text[error.span.range()], error.message);
                refused += 1;
            }
            Some(_) => {}
        }
    }
    println!("verdicts: {} of {}", texts.len() - refused, texts.len());
    assert!(refused * 50 <= texts.len());
}
