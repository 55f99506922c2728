//! Source text through a spec's grammar: interpreted, and generated beside pest alone.

use std::fs;

use benchmark::figures::{Outcome, least, row, timed};
use pest::Parser;

use crate::measure::Bench;

mod tiger {
    include!(concat!(env!("OUT_DIR"), "/tiger.rs"));
}

#[derive(pest_derive::Parser)]
#[grammar = "../specs/tiger.pest"]
struct Plain;

/// Twenty lines that use those of the unit before.
fn unit(n: usize) -> String {
    let last = n - 1;
    format!(
        r#"  /* The records, arrays and functions of unit {n}. */
  type list{n} = {{key: int, label: string, next: list{n}}}
  type row{n} = array of int
  var table{n} := row{n} [64] of 0
  function push{n}(list: list{n}, key: int): list{n} =
    list{n} {{key = key, label = concat("item ", chr(key + 48)), next = list}}
  function sum{n}(list: list{n}): int =
    if list = nil then 0 else list.key + sum{n}(list.next)
  function total{n}(limit: int): int =
    let var list: list{n} := nil
        var count := total{last}(limit - 1) * 2
    in for i := 0 to limit - 1 do (
         table{n}[i] := table{n}[i / 2] + i * (count - 3);
         if table{n}[i] > 10 & i <> 7 | not(count) then list := push{n}(list, i)
       );
       while count >= 0 do
         (count := count - 1; if size(list.label) = 0 then break);
       print("done\n");
       sum{n}(list) + -count
    end
"#
    )
}

fn program(lines: usize) -> String {
    let units: String = (1..=lines / 20).map(unit).collect();
    format!("let function total0(limit: int): int = limit\n{units}in total1(3) end\n")
}

pub fn run(bench: &Bench) -> Outcome<()> {
    let interpreted = |lines: usize, times: usize| -> Outcome<_> {
        let (file, mut command) = (bench.scratch(&format!("{lines}.tig")), bench.binary("jiapi"));
        fs::write(&file, program(lines))?;
        command.arg("run").arg(bench.root.join("specs/tiger.jiapi")).arg(file);
        Ok((command, times))
    };
    let runs = bench.in_turns(7, [interpreted(1_000, 3)?, interpreted(10_000, 1)?], 0)?;
    let [small, large] = runs.map(|runs| least(runs.iter().map(|run| run.wall_ms)));
    let empty = bench.repeat(9, &mut interpreted(20, 1)?.0, 0)?;
    let empty = least(empty.iter().map(|run| run.wall_ms));
    row("`jiapi run` on 1,000 lines of Tiger", "ms", small, ("20 lines", empty));
    row("the same on 10,000 lines", "ms", large, ("1,000", small));

    let text = program(10_000);
    let (mut ours, mut alone, mut checking) = (Vec::new(), Vec::new(), Vec::new());
    for _ in 0..9 {
        let mut tree = tiger::Tree::new();
        let (root, ms) = timed(|| tiger::parse(&mut tree, &text, 0));
        let root = root.map_err(|errors| errors[0].message.clone())?;
        ours.push(ms);
        let (pairs, ms) =
            timed(|| Plain::parse(Rule::program, &text).map(|it| it.tokens().count()));
        pairs?;
        alone.push(ms);
        let checker = tiger::Checker::new(&tree);
        checking.push(timed(|| checker.check(root)).1);
        assert!(!checker.has_errors());
    }
    let ours = least(ours);
    row("the generated `parse` on those", "ms", ours, ("pest's pairs alone", least(alone)));
    row("the generated checker on its tree", "ms", least(checking), ("`parse`", ours));
    Ok(())
}
