//! The part of Java that has Espresso's syntax, whose rules are in `specs/java.jiapi`.

#[path = "../front/mod.rs"]
mod front;
#[cfg(test)]
#[path = "interpreted.rs"]
mod interpreted;

mod checker {
    include!(concat!(env!("OUT_DIR"), "/java.rs"));
}

pub use self::front::Program;

use self::checker::{Tree, View, nodes};
use super::{Dialect, JAVA_RESERVED};

#[cfg(test)]
const NAME: &str = "java";

const DIALECT: Dialect<View<Tree>> = Dialect {
    library: &[
        library_file!("java/Object.java"),
        library_file!("java/Class.java"),
        library_file!("Math.java"),
        library_file!("java/PrintStream.java"),
        library_file!("java/String.java"),
        library_file!("java/System.java"),
    ],
    string: None,
    reserved: JAVA_RESERVED,
    bare_elements: true,
    java_text: true,
    labels: true,
    parentheses: true,
    instance_initializer: Some(|body| nodes::InstanceInitializer { body }.into()),
    max_height: None,
};

#[test]
fn classes_that_use_each_other_are_checked_on_threads_at_the_first_attempt() {
    use example_driver::Program as _;

    let class = |n: usize| {
        let parent = n / 2;
        format!(
            "class C{n} extends C{parent} {{ static final int K{n} = K{parent} + 1;
               C{n}() {{ this(K{parent}); }} C{n}(int x) {{ super(x); }}
               int m{n}() {{ return new C{parent}().m{parent}() + K{n}; }} }}"
        )
    };
    let root = "class C0 { static final int K0 = 0; C0() {} C0(int x) {} int m0() { return 0; } }";
    let mut sources = jiapi_report::Sources::default();
    sources.add("C.java", (1..500).map(class).fold(root.to_string(), |all, next| all + &next));
    let parsed = Program::parse(&mut sources, 1).unwrap();
    let checker = checker::Checker::new(&parsed.tree).with_threads(2);
    checker.check(parsed.program);
    assert_eq!((checker.diagnostics(), checker.loops_redone()), (vec![], 0));
}
