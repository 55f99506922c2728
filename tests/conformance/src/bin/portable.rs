//! Checks a few programs with no input or output, so that it also runs as WebAssembly. It panics on
//! a wrong result, and exits with the number of errors that it has found, which is 4.

use std::process::ExitCode;

use conformance::{pcf, threads, tiger, tiny};
use jiapi_runtime::{Diagnostic, Span};

/// `x + 1 + 1 + …`, deep enough that the checker has to grow its stack.
fn a_long_sum() -> Vec<Diagnostic> {
    let (mut tree, span) = (tiny::Tree::new(), Span::default());
    let name = tree.name(span, "x");
    let (mut left, one) = (
        tree.add(span, tiny::nodes::Var { name }),
        tiny::nodes::Literal { which: tiny::types::INT },
    );
    for _ in 0..500 {
        let right = tree.add(span, one.clone());
        left = tree.add(span, tiny::nodes::Binary { op: tiny::enums::Op::Add, left, right });
    }
    let checker = tiny::Checker::new(&tree);
    checker.check(left);
    let diagnostics = checker.into_results().diagnostics();
    assert_eq!(diagnostics[0].message, "there is no variable `x`");
    diagnostics
}

fn a_parallel_loop() -> Vec<Diagnostic> {
    let (mut tree, span) = (threads::Tree::new(), Span::default());
    let jobs = [("a", threads::enums::Deed::Build), ("b", threads::enums::Deed::Report)].map(
        |(name, deed)| {
            let name = tree.name(span, name);
            tree.add(span, threads::nodes::Job { name, deed, other: name })
        },
    );
    let jobs = tree.list(jobs);
    let program = tree.add(span, threads::nodes::Program { jobs });
    let checker = threads::Checker::new(&tree).with_threads(2);
    checker.check(program);
    assert!(checker.diagnostics().iter().any(|each| each.message == "by b"));
    checker.diagnostics()
}

fn a_term_that_is_built_bottom_up() -> Vec<Diagnostic> {
    let (mut builder, span) = (pcf::Builder::default(), Span::default());
    let operand = builder.add(span, pcf::nodes::Number { value: 1 }).expect("a number has a type");
    let diagnostics = builder.add(span, pcf::nodes::Not { operand }).expect_err("it is no truth");
    assert_eq!(diagnostics[0].message, "expected Bool, found Num");
    diagnostics
}

fn source_text() -> Vec<Diagnostic> {
    let mut tree = tiger::Tree::new();
    tiger::parse(&mut tree, "print(\"a\")", 0).expect("this is Tiger");
    let diagnostics = tiger::parse(&mut tree, "a[1", 0).expect_err("a bracket is open");
    assert_eq!(diagnostics[0].message, "expected `]`, found the end of the file");
    diagnostics
}

fn main() -> ExitCode {
    let all =
        [a_long_sum(), a_parallel_loop(), a_term_that_is_built_bottom_up(), source_text()].concat();
    all.iter().map(|each| u8::from(each.is_error())).sum::<u8>().into()
}
