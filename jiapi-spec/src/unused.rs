//! Warns of declarations that nothing uses.

use crate::compiler::{Compiler, Symbol};
use crate::ir::*;
use crate::mistake::Mistake;

pub fn check(compiler: &mut Compiler) {
    let operators = TypeOperator::ALL.map(|(operator, ..)| compiler.operator(operator));
    let shows = compiler.shows.iter().map(|(_, id)| id);
    let roots = compiler
        .actions
        .iter()
        .chain(&compiler.context_defaults)
        .chain(&compiler.tests)
        .chain(&compiler.laws.claims)
        .chain(&compiler.laws.samples)
        .chain(&operators)
        .chain(shows);
    let reached = reachable(&compiler.functions, roots.copied());
    for (name, &(symbol, span)) in &compiler.symbols {
        let is_used = match symbol {
            Symbol::Function(id) | Symbol::Constant(id) => reached[id.0],
            Symbol::Family(family) => reached[compiler.families[family].dispatcher.0],
            Symbol::Pass(pass) => reached[compiler.passes[pass].dispatcher.0],
            // The parser builds nodes, and can put any atomic type in them.
            Symbol::Sort(_) | Symbol::Constructor(Constructor::Node(_)) => true,
            Symbol::Constructor(Constructor::Type(case))
                if compiler.schema.atomics().contains(case) =>
            {
                true
            }
            _ => compiler.used.contains(name),
        };
        if !is_used && !name.starts_with('_') {
            compiler.diagnostics.push(Mistake::Unused.at(span, format!("`{name}` is never used")));
        }
    }
}
