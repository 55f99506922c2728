//! Awkward programs, on which cost must grow no faster than the job.

use std::fs;

use benchmark::figures::{Outcome, least, row, timed};
use jiapi_runtime::Span;

use crate::java::{check_ms, espresso};
use crate::measure::Bench;

mod sharing {
    include!(concat!(env!("OUT_DIR"), "/sharing.rs"));
}

mod lookups {
    include!(concat!(env!("OUT_DIR"), "/lookups.rs"));
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (1..=count).map(|number| line(number) + "\n").collect()
}

/// Each method calls the one before.
fn methods(count: usize) -> String {
    let methods = lines(count, |n| format!("int m{n}(int x) {{ return m{}(x); }}", n - 1));
    format!("class A {{ int m0(int x) {{ return x; }}\n{methods}}}")
}

/// Each class adds a method, overrides one, and uses members from the top and from halfway up.
fn superclasses(count: usize) -> String {
    let class = |n: usize| {
        let (parent, half) = (n - 1, n / 2);
        format!(
            "class C{n} extends C{parent} {{ int f{n}; int m{n}() {{ return f0 + f{half} + m{half}(); }} C0 me() {{ return this; }} }}"
        )
    };
    format!(
        "class C0 {{ int f0; int m0() {{ return 0; }} C0 me() {{ return this; }} }}\n{}",
        lines(count, class)
    )
}

/// Each level calls the top's method, and is assigned to the top's type.
fn diamonds(count: usize) -> String {
    let level = |n: usize| {
        let above = n - 1;
        format!(
            "interface L{n} extends D{above} {{}} interface R{n} extends D{above} {{}} interface D{n} extends L{n}, R{n} {{}}\n\
             class U{n} {{ int use(D{n} d) {{ D0 top = d; return d.size(); }} }}"
        )
    };
    format!("interface D0 {{ int size(); }}\n{}", lines(count, level))
}

fn locals(count: usize) -> String {
    format!(
        "class A {{ void m(int v0) {{\n{}}} }}",
        lines(count, |n| format!("int v{n} = v{} + v0;", n / 2))
    )
}

/// Each local is assigned in both branches of an `if`, in a loop that can be left there.
fn branches(count: usize) -> String {
    let step = |n: usize| {
        format!(
            "int v{n}; if (c) v{n} = v{}; else {{ v{n} = 1; while (c) {{ if (c) break; }} }}",
            n - 1
        )
    };
    format!("class A {{ void m(boolean c, int v0) {{\n{}}} }}", lines(count, step))
}

/// Each overload has a call.
fn overloads(count: usize) -> String {
    let (classes, methods) = (
        lines(count, |n| format!("class P{n} {{}}")),
        lines(count, |n| format!("void f(P{n} p) {{}}")),
    );
    format!(
        "{classes}class A {{\n{methods}void calls() {{\n{}}} }}",
        lines(count, |n| format!("f(new P{n}());"))
    )
}

fn errors(count: usize) -> String {
    let body = lines(50, |n| format!("int v{n} = missing{n};\nboolean b{n} = {n};"));
    lines(count / 100, |n| format!("class A{n} {{ void m() {{\n{body}}} }}"))
}

/// Compares and prints two types with 2 to the power of `depth` leaves.
fn shared_types(depth: usize) -> f64 {
    use sharing::nodes;
    let mut tree = sharing::Tree::new();
    let [left, right] = ["a", "b"].map(|name| {
        let name = tree.name(Span::default(), name);
        let leaf = tree.add(Span::default(), nodes::Leaf { name });
        (0..depth).fold(leaf, |operand, _| tree.add(Span::default(), nodes::Twice { operand }))
    });
    let root = tree.add(Span::default(), nodes::Same { left, right });
    let check = || {
        let checker = sharing::Checker::new(&tree);
        checker.check(root);
        assert_eq!(checker.diagnostics()[0].code, "Mismatch");
    };
    least((0..5).map(|_| timed(check).1))
}

/// Looks up each key of a collection of this `size`, in a spec with type variables.
fn lookups(workload: lookups::enums::Workload, size: usize) -> f64 {
    let mut tree = lookups::Tree::new();
    let root = tree.add(Span::default(), lookups::nodes::Lookups { workload, size: size as i64 });
    let check = || {
        let checker = lookups::Checker::new(&tree);
        checker.check(root);
        assert!(checker.diagnostics().is_empty());
    };
    least((0..5).map(|_| timed(check).1))
}

pub fn run(bench: &Bench) -> Outcome<()> {
    type Writer = fn(usize) -> String;
    let shapes: [(&str, usize, Writer); 6] = [
        ("methods in a class", 10_000, methods),
        ("superclasses", 1_000, superclasses),
        ("stacked diamonds", 50, diamonds),
        ("locals in a block", 100_000, locals),
        ("locals that are assigned in branches", 2_000, branches),
        ("overloads, each with a call", 1_000, overloads),
    ];
    let runs = |text: String, code| {
        let program = bench.scratch("Shape.java");
        fs::write(&program, text)?;
        bench.repeat(if code == 0 { 5 } else { 1 }, &mut espresso(bench, &program, &[]), code)
    };
    let compare = |name: &str, size: usize, ms: &dyn Fn(usize) -> Outcome<f64>| -> Outcome<()> {
        row(&format!("{} {name}", 10 * size), "ms", ms(10 * size)?, (&size.to_string(), ms(size)?));
        Ok(())
    };
    for (name, size, write) in shapes {
        compare(name, size, &|size| Ok(check_ms(&runs(write(size), 0)?)))?;
    }
    compare("errors, found and printed", 100_000, &|size| {
        Ok(least(runs(errors(size), 1)?.iter().map(|run| run.wall_ms)))
    })?;
    for (name, workload) in [
        ("lookups among unknown values", lookups::enums::Workload::Values),
        ("lookups among unknown keys", lookups::enums::Workload::Keys),
        ("lookups among known types", lookups::enums::Workload::Known),
        ("lookups between unifications", lookups::enums::Workload::Unifying),
        ("lookups between insertions", lookups::enums::Workload::Inserting),
        ("lookups between undone unifications", lookups::enums::Workload::Undoing),
        ("lookups in a context", lookups::enums::Workload::Fetching),
    ] {
        compare(name, 10_000, &|size| Ok(lookups(workload, size)))?;
    }
    compare("levels of shared types, compared and printed", 10_000, &|depth| {
        Ok(shared_types(depth))
    })
}
