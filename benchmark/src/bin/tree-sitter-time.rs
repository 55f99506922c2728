//! Checking tree-sitter's tree in place, against tree-sitter's making of it.

#[path = "../../../examples/tree-sitter/src/adapter.rs"]
mod adapter;
#[path = "../../../examples/tree-sitter/src/builtins.rs"]
mod builtins;
mod lua {
    include!(concat!(env!("OUT_DIR"), "/lua.rs"));
}

use benchmark::figures::{Outcome, least, row, timed};

use crate::adapter::{Adapter, Role};

const SAMPLE: &str = include_str!("../../../examples/tree-sitter/samples/primes.lua");
const COPIES: usize = 2_000;
const ROUNDS: usize = 10;

fn main() -> Outcome<()> {
    let (_, program) = SAMPLE.split_once('\n').ok_or("the sample starts with a `#!` line")?;
    let text = format!("do\n{program}end\n").repeat(COPIES);
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&tree_sitter_lua::LANGUAGE.into()).map_err(|error| error.to_string())?;
    let mut round = || {
        let (tree, parsing) =
            timed(|| parser.parse(&text, None).expect("nothing cancels the parser"));
        let ((), checking) = timed(|| {
            let adapter = Adapter { text: &text, file: 0 };
            let checker = lua::Checker::new(&adapter);
            builtins::declare(&checker);
            checker.check((Role::Stmt, tree.root_node()));
            assert_eq!(checker.diagnostics().first(), None);
        });
        (checking, parsing)
    };
    let (checking, parsing): (Vec<_>, Vec<_>) = (0..ROUNDS).map(|_| round()).unzip();
    let measure = format!("Lua, {} lines, on tree-sitter's tree", text.lines().count());
    row(&measure, "ms", least(checking), ("parsing it", least(parsing)));
    Ok(())
}
