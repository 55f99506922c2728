//! Deep and long programs are checked and printed, or else refused with a clear message.

use std::fs;

use example_driver::testing::Example;

const GFJ: Example = Example(env!("CARGO_BIN_EXE_gfj"));
const DIALECTS: [&str; 3] = ["annotated", "inferred", "wildcards"];

/// The Java, or else the messages, for a class with a method `{header} { return {body}; }`.
fn translated(dialect: &str, header: &str, body: &str) -> String {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let text = format!(
        "class Box<X> {{ X item; }}
         class A {{ A next() {{ return this; }} {header} {{ return {body}; }} }}"
    );
    fs::write(folder.path().join("program"), text).expect("the file is written");
    let args = ["--dialect", dialect, "--emit", "java", "--format", "short", "program"];
    let output = GFJ.run(folder.path(), &args);
    assert!(matches!(output.status.code(), Some(0 | 1)), "{dialect}: {}", output.status);
    String::from_utf8_lossy(&output.stdout).into_owned()
}

fn nested(open: &str, inside: &str, close: &str, depth: usize) -> String {
    [&open.repeat(depth), inside, &close.repeat(depth)].concat()
}

fn assert_has(printed: &str, part: &str) {
    assert!(printed.contains(part), "{printed:.500}");
}

#[test]
fn ten_thousand_parentheses_are_checked() {
    for dialect in DIALECTS {
        let java = translated(dialect, "A m(A x)", &nested("(", "x", ")", 10_000));
        assert_has(&java, "A m(A x) { return x; }");
    }
}

#[test]
#[ignore = "slow"]
fn a_hundred_thousand_calls_are_checked() {
    let chain = format!("x{}", ".next()".repeat(100_000));
    for (dialect, header) in DIALECTS.into_iter().zip(["A m(A x)", "m(x)", "A m(A x)"]) {
        let java = translated(dialect, header, &chain);
        assert_has(&java, &format!("A m(A x) {{ return {chain}; }}"));
    }
}

#[test]
fn a_hundred_thousand_branches_are_joined() {
    let chain = format!("(x{}).next()", " ?: this".repeat(100_000));
    let java = translated("wildcards", "A m(A x)", &chain);
    assert_eq!(java.matches("true ? ").count(), 100_000, "{java:.500}");
}

#[test]
fn each_of_many_branches_gets_its_type_arguments_from_the_result() {
    let chain = format!("new Box(x){}", " ?: new Box(x)".repeat(99));
    let java = translated("wildcards", "Box<Object> m(A x)", &chain);
    assert_eq!(java.matches("new Box<Object>(x)").count(), 100, "{java:.500}");
}

#[test]
fn inference_gives_up_on_a_type_that_grows_with_the_body() {
    let printed = translated("inferred", "m(x)", &nested("new Box(", "x", ")", 10_000));
    assert_has(&printed, "2:46: error[OutOfFuel]: inference gives up on `m`");
}

/// The first attempt finds a mismatch, since `m` is inferred for `A`. Its revision meets a limit.
#[test]
fn a_revision_that_gives_up_blames_no_type() {
    let program = format!(
        "class Box<X> {{ X item; }} class A {{ A f; }} class B {{ B f; }}
         class Pair<X, Y> {{ X left; Y right; }}
         class Old {{ m(a) {{ return a.f; }} }}
         class Young extends Old {{ n(B b) {{ return new Pair(this.m(b), {}); }} }}",
        nested("new Box(", "b", ")", 2_000)
    );
    let printed = GFJ.messages(&[("p", program.as_bytes())]);
    let errors: Vec<_> = printed.lines().filter(|line| line.contains("error[")).collect();
    assert_eq!(errors, ["p:4:36: error[OutOfFuel]: inference gives up on `n`"]);
}

#[test]
fn past_the_limits_a_program_is_refused() {
    for (body, message) in [
        (nested("(", "x", ")", 125_000), "this is nested too deeply"),
        (format!("x{}", ".next()".repeat(125_000)), "this chain is too long"),
        (format!("({}) x", nested("Box<", "A", ">", 1_000)), "this type is nested too deeply"),
    ] {
        assert_has(&translated("inferred", "m(x)", &body), &format!("error[Syntax]: {message}"));
    }
}
