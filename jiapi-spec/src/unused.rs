//! Warns of declarations that nothing uses.

use std::collections::BTreeSet;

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
    check_children(compiler);
}

/// A node with an action visits only the children that the spec names, so one that no rule reads goes
/// unchecked.
fn check_children(compiler: &mut Compiler) {
    let (mut read, mut can_reach_any) = (BTreeSet::new(), compiler.children.is_some());
    for function in compiler.functions.iter().filter(|function| function.role != Role::Derived) {
        function.body.walk(&mut |expr| match &expr.kind {
            ExprKind::Op(Op::Field(Constructor::Node(kind), index), _) => {
                _ = read.insert((*kind, *index))
            }
            ExprKind::Rust(..) => can_reach_any = true,
            _ => {}
        });
    }
    for (kind, node) in compiler.schema.nodes.iter().enumerate().filter(|_| !can_reach_any) {
        let action = &compiler.functions[compiler.actions[kind]];
        for (index, field) in node.fields.iter().enumerate() {
            let is_child = compiler.schema.holds(&field.ty, &|part| matches!(part, Ty::Node(_)));
            if is_child
                && action.role == Role::Action
                && !read.contains(&(kind, index))
                && !field.name.starts_with('_')
            {
                let message = format!("no rule checks the `{}` of a `{}`", field.name, node.name);
                let help = "call `T` on it, or start its name with `_`";
                compiler.diagnostics.push(Mistake::Unused.at(action.span, message).with_help(help));
            }
        }
    }
}
