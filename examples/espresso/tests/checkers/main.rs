//! The generated checkers, called from Rust.

mod edits;
mod interpreted;
mod random;
mod subset;

use espresso::classes::java;
use espresso::{Java, Parsed, Program, Rules};
use example_driver::Program as _;
use jiapi_report::Sources;

fn parse<R: Rules>(text: &str) -> Parsed {
    let mut sources = Sources::default();
    sources.add("program", text);
    let program = Program::<R>::parse(&mut sources, 1);
    program.unwrap_or_else(|errors| panic!("{errors:?}\n{text}")).parsed
}

#[test]
fn classes_that_use_each_other_are_checked_on_threads_at_the_first_attempt() {
    let class = |n: usize| {
        let parent = n / 2;
        format!(
            "class C{n} extends C{parent} {{ static final int K{n} = K{parent} + 1;
               C{n}() {{ this(K{parent}); }} C{n}(int x) {{ super(x); }}
               int m{n}() {{ return new C{parent}().m{parent}() + K{n}; }} }}"
        )
    };
    let root = "class C0 { static final int K0 = 0; C0() {} C0(int x) {} int m0() { return 0; } }";
    let parsed =
        parse::<Java>(&(1..500).map(class).fold(root.to_string(), |all, next| all + &next));
    let checker = java::Checker::new(&parsed.tree).with_threads(2);
    checker.check(parsed.program);
    assert_eq!((checker.diagnostics(), checker.loops_redone()), (vec![], 0));
}
