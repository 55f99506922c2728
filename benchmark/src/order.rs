//! Items that are checked on demand, and modules that import each other.

use std::fs;

use benchmark::figures::{Outcome, least, row, timed};
use jiapi_runtime::Span;

use crate::measure::Bench;

mod items {
    include!(concat!(env!("OUT_DIR"), "/items.rs"));
}

/// Each constant needs the next, so that all of them are being checked at once.
fn generated_chain(count: usize) -> f64 {
    let mut tree = items::Tree::new();
    let mut constant = |n: usize| {
        let [name, next] = [n, n + 1].map(|n| tree.name(Span::default(), &format!("c{n}")));
        tree.add(Span::default(), items::nodes::Const { name, uses: (n < count).then_some(next) })
    };
    let constants: Vec<_> = (1..=count).map(&mut constant).collect();
    let (first, constants) = (constants[0], tree.list(constants));
    let root = tree.add(Span::default(), items::nodes::Program { items: constants });
    let check = || {
        let checker = items::Checker::new(&tree);
        checker.check(root);
        assert!(!checker.has_errors() && checker.type_of(first) == Some(items::types::INT));
    };
    least((0..9).map(|_| timed(check).1))
}

fn chain(count: usize) -> String {
    let constants: String =
        (1..count).map(|n| format!("Const(\"c{n}\", \"c{}\"),\n", n + 1)).collect();
    format!("Program([{constants}Const(\"c{count}\", nil)])")
}

/// Each module has a constant, imports all of every other, and uses the constant of the next.
fn clique(count: usize) -> String {
    let module = |n: usize| {
        let others = (0..count).filter(|&other| other != n);
        let globs: String =
            others.map(|m| format!("Glob(true, [\"crate\", \"m{m}\"]), ")).collect();
        let next = (n + 1) % count;
        format!("m(\"m{n}\", [{globs}Const(true, \"c{n}\", int), Ref([\"c{next}\"], int)]),\n")
    };
    format!("Crate(m(\"root\", [{}]))", (0..count).map(module).collect::<String>())
}

pub fn run(bench: &Bench) -> Outcome<()> {
    let interpreted = |spec: &str, tree: String| -> Outcome<f64> {
        let file = bench.scratch("program.tree");
        fs::write(&file, tree)?;
        let mut command = bench.binary("jiapi");
        let runs = bench.repeat(5, command.arg("run").arg(bench.root.join(spec)).arg(&file), 0)?;
        Ok(least(runs.iter().map(|run| run.wall_ms)))
    };
    let (all, tenth) = (generated_chain(100_000), generated_chain(10_000));
    row("a chain of 100000 deferred items", "ms", all, ("10000", tenth));
    let spec = "benchmark/specs/items.jiapi";
    let (all, tenth) = (interpreted(spec, chain(100_000))?, interpreted(spec, chain(10_000))?);
    row("the same, by `jiapi run`", "ms", all, ("10000", tenth));
    let spec = "tests/conformance/specs/systems/modules.jiapi";
    let (all, half) = (interpreted(spec, clique(200))?, interpreted(spec, clique(100))?);
    row("200 modules that all import each other, by `jiapi run`", "ms", all, ("100", half));
    Ok(())
}
