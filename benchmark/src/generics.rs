//! Global type inference for Generic Featherweight Java, at a size and at a tenth of it.

use std::fs;
use std::process::Command;

use benchmark::figures::{Outcome, least, row};

use crate::measure::Bench;

/// Classes of five methods without types. Each class calls the one before it.
fn classes(count: usize) -> String {
    let class = |n: usize| {
        let before = n.saturating_sub(1);
        format!(
            "class C{n}<X> {{
  X item{n};
  id{n}(a) {{ return a; }}
  get{n}() {{ return this.id{n}(this.item{n}); }}
  wrap{n}(a) {{ return new C{n}(new C{before}(a)); }}
  open{n}(c) {{ return c.get{before}(); }}
  both{n}(a) {{ return this.open{n}(this.wrap{n}(a).get{n}()); }}
}}\n"
        )
    };
    (0..count).map(class).collect()
}

/// One method with calls that can each mean the `get` of either of two classes.
fn ambiguous_calls(count: usize) -> String {
    let parameters: Vec<_> = (0..count).map(|n| format!("x{n}")).collect();
    let body =
        parameters.iter().rfold("this".into(), |rest, x| format!("new Pair({x}.get(), {rest})"));
    format!(
        "class Cat {{ get() {{ return this; }} }}
class Dog {{ get() {{ return this; }} }}
class Pair<A, B> {{ A left; B right; }}
class Main {{ all({}) {{ return {body}; }} }}\n",
        parameters.join(", ")
    )
}

pub fn run(bench: &Bench) -> Outcome<()> {
    let build = ["build", "--release", "--quiet", "-p", "gfj"];
    bench.run(Command::new(env!("CARGO")).args(build).current_dir(&bench.root), 0)?;
    let wall_ms = |text: String| -> Outcome<f64> {
        let program = bench.scratch("program.fj");
        fs::write(&program, text)?;
        let runs = bench.repeat(5, bench.binary("gfj").arg(&program), 0)?;
        Ok(least(runs.iter().map(|run| run.wall_ms)))
    };
    let (all, tenth) = (wall_ms(classes(200))?, wall_ms(classes(20))?);
    row("inferring 200 classes of 5 methods", "ms", all, ("20", tenth));
    let (all, tenth) = (wall_ms(ambiguous_calls(30))?, wall_ms(ambiguous_calls(3))?);
    row("30 independent ambiguous calls", "ms", all, ("3", tenth));
    Ok(())
}
