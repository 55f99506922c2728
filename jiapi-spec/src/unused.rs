//! Warns of declarations that nothing uses.

use std::collections::{BTreeMap, BTreeSet};

use jiapi_runtime::Span;

use crate::compiler::{Compiler, Symbol, Table};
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
        .chain(compiler.unifier.map(|family| &compiler.families[family].dispatcher))
        .chain(shows);
    let reached = reachable(&compiler.functions, roots.copied());
    for (name, &(symbol, span)) in &compiler.symbols {
        let is_used = match symbol {
            Symbol::Function(id) | Symbol::Constant(id) => reached[id.0],
            Symbol::Family(family) => reached[compiler.families[family].dispatcher.0],
            Symbol::Pass(pass) => reached[compiler.passes[pass].dispatcher.0],
            Symbol::Table(table) => {
                let Table { answers, names } = &compiler.tables[table];
                reached[names.0] || answers.iter().any(|(id, _)| reached[id.0])
            }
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
    let (mut reads, mut can_reach_any) = (Reads::default(), compiler.children.is_some());
    for function in compiler.functions.iter().filter(|function| !function.role.is_derived()) {
        can_reach_any |=
            function.body.find(&|expr| matches!(expr.kind, ExprKind::Rust(..))).is_some();
        reads.add(&function.body, None);
    }
    for (kind, node) in compiler.schema.nodes.iter().enumerate().filter(|_| !can_reach_any) {
        let action = &compiler.functions[compiler.actions[kind]];
        for (index, field) in node.fields.iter().enumerate() {
            let is_child = compiler.schema.holds(&field.ty, &|part| matches!(part, Ty::Node(_)));
            let key = (kind, index);
            if !is_child
                || action.role != Role::Action
                || field.name.starts_with('_')
                || reads.in_rules.contains(&key)
            {
                continue;
            }
            let child = format!("the `{}` of a `{}`", field.name, node.name);
            compiler.diagnostics.extend(match reads.in_messages.get(&key) {
                None => Some(
                    Mistake::Unused
                        .at(action.span, format!("no rule checks {child}"))
                        .with_help("call `T` on it, or start its name with `_`"),
                ),
                Some(check) => check.map(|span| {
                    Mistake::Pitfall
                        .at(span, format!("{child} is checked only when this message is written"))
                        .with_help("call `T` on it before")
                }),
            });
        }
    }
}

/// The fields of nodes that are read, by kind and position.
#[derive(Default)]
struct Reads {
    in_rules: BTreeSet<(usize, usize)>,
    /// Each with a place where a message checks it, if one does.
    in_messages: BTreeMap<(usize, usize), Option<Span>>,
}

impl Reads {
    /// Inside a message, `part` is the operand of it that `expr` is in.
    fn add(&mut self, expr: &Expr, part: Option<&Expr>) {
        if let Some(&Op::Field(Constructor::Node(kind), index)) = expr.op() {
            match part {
                None => _ = self.in_rules.insert((kind, index)),
                Some(part) => {
                    let check = part.find(&|each| each.op() == Some(&Op::Visit));
                    let entry = self.in_messages.entry((kind, index)).or_default();
                    *entry = entry.or(check.map(|_| expr.span));
                }
            }
        }
        let is_message = matches!(expr.op(), Some(Op::Report(_)));
        expr.operands().iter().for_each(|each| self.add(each, part.or(is_message.then_some(each))));
    }
}
