//! Turns a test's formula into a function that says which part fails, and with what values.

use super::{Body, Want};
use crate::ast;
use crate::ir::*;

impl Body<'_, '_> {
    pub(super) fn test(&mut self, ast: &ast::Expr) -> Expr {
        let formula = self.infer(ast, Want::Value(Some(&Ty::Bool)));
        let formula = self.coerce(formula, &Ty::Bool);
        Expr::block([self.assert(formula, &[]), Expr::nil(&Ty::String)])
    }

    /// A statement that returns an explanation unless `formula` holds. `around` are the variables
    /// of the quantifiers that it is in.
    fn assert(&mut self, formula: Expr, around: &[LocalId]) -> Expr {
        let Expr { kind, span, ty } = formula;
        match kind {
            ExprKind::Op(Op::And, parts) => Expr::block(
                parts.into_iter().map(|part| self.assert(part, around)).collect::<Vec<_>>(),
            ),
            ExprKind::Loop(Loop::All, item, parts) => {
                let [source, body] = *parts;
                source.repeat(Loop::Each, item, self.assert(body, &[around, &[item]].concat()))
            }
            ExprKind::Block(mut items) if items.last().is_some_and(|last| last.ty == Ty::Bool) => {
                let mut last = items.remove(items.len() - 1);
                // What an operator was lowered to has the span of the whole.
                last.span = if last.span.range().is_empty() { span } else { last.span };
                items.push(self.assert(last, around));
                Expr::block(items)
            }
            kind => self.assert_leaf(Expr { kind, span, ty }, around),
        }
    }

    fn assert_leaf(&mut self, mut formula: Expr, around: &[LocalId]) -> Expr {
        let mut lines = vec![Expr::text(format!("{} is false", self.abridged(formula.span)))];
        for &item in around {
            lines.extend([
                Expr::text(format!("\n  with {} = ", self.locals[item].name)),
                self.show(self.read(item), true),
            ]);
        }
        let mut steps = Vec::new();
        let mut applied = &mut formula;
        while applied.op() == Some(&Op::Not) {
            applied = &mut applied.operands_mut()[0];
        }
        if matches!(
            applied.op(),
            Some(Op::Equal | Op::Compare(_) | Op::Contains | Op::Call(_) | Op::Is(_))
        ) {
            let operands = applied.operands_mut();
            let sides = if operands.len() == 2 { &["left: ", "right:"][..] } else { &[] };
            for (index, operand) in operands.iter_mut().enumerate() {
                let local = self.local("operand", operand.ty.clone());
                let label = sides.get(index).map_or_else(
                    || format!("{} =", self.abridged(operand.span)),
                    |side| side.to_string(),
                );
                steps.push(local.bind(std::mem::replace(operand, self.read(local))));
                lines.extend([
                    Expr::text(format!("\n  {label} ")),
                    self.show(self.read(local), true),
                ]);
            }
        }
        steps.push(formula.negated().then(Expr::format(lines).some().returned()));
        Expr::block(steps)
    }

    fn abridged(&self, span: jiapi_runtime::Span) -> String {
        let text: Vec<_> = self.source_text(span).chars().collect();
        let shown = if text.len() <= 90 {
            text
        } else {
            [&text[..45], &[' ', '…', ' '], &text[text.len() - 40..]].concat()
        };
        format!("`{}`", String::from_iter(shown))
    }
}
