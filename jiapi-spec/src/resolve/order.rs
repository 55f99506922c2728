//! The atomic types and their order.

use crate::ast::{Ident, ItemKind};
use crate::compiler::{Compiler, Symbol};
use crate::ir::{Constructor, Shape};
use crate::mistake::Mistake;

/// The tables of bounds grow with the square of this.
const MAX_ATOMICS: usize = 256;

impl Compiler<'_> {
    pub(super) fn resolve_atomics(&mut self) {
        let doc = "The type of something whose mistake has been reported.".into();
        self.schema.types.push(Shape { name: "Error".into(), doc, fields: Vec::new() });
        let ladders = self.ast.items.iter().flat_map(|item| match &item.kind {
            ItemKind::Atomic(ladders) => &ladders[..],
            _ => &[],
        });
        let mut steps = Vec::new();
        for ladder in ladders {
            let rungs: Vec<_> =
                ladder.iter().filter_map(|name| Some((self.atomic(name)?, name))).collect();
            steps.extend(rungs.windows(2).map(|pair| (pair[0], pair[1])));
        }
        let count = self.schema.types.len() - 1;
        let mut less = vec![vec![false; count]; count];
        for ((low, below), (high, above)) in steps {
            if low == high || less[high][low] {
                let message =
                    format!("`{} < {}` makes a cycle in the order", below.text, above.text);
                self.report(Mistake::Cycle.at(below.span.to(above.span), message));
                continue;
            }
            let mut reached = less[high].clone();
            reached[high] = true;
            for (_, row) in less.iter_mut().enumerate().filter(|(x, row)| *x == low || row[low]) {
                row.iter_mut().zip(&reached).for_each(|(cell, reached)| *cell |= reached);
            }
        }
        self.schema.order.less = less;
    }

    /// The position of an atomic type, which its first mention declares.
    fn atomic(&mut self, name: &Ident) -> Option<usize> {
        if let Some(&(Symbol::Constructor(Constructor::Type(case)), _)) =
            self.symbols.get(&name.text)
        {
            return Some(case - 1);
        }
        let case = self.schema.types.len();
        if case > MAX_ATOMICS {
            self.report(
                Mistake::Limit
                    .at(name.span, format!("a spec has at most {MAX_ATOMICS} atomic types")),
            );
            return None;
        }
        self.declare(name, Symbol::Constructor(Constructor::Type(case)));
        self.schema.types.push(Shape { name: name.text.clone(), ..Shape::default() });
        Some(case - 1)
    }
}
