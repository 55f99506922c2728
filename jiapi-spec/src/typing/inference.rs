//! `unify`, `when`, and the functions on type variables.

use super::Body;
use crate::ast::{self, Operator};
use crate::ir::*;
use crate::mistake::Mistake;

/// The code of a `unify` that has no message of its own.
pub(super) const MISMATCH: &str = "Mismatch";

impl Body<'_, '_> {
    pub(super) fn on_variables(&mut self, word: &str, args: &[ast::Expr]) -> Expr {
        match word {
            "fresh" => Op::Infer(Infer::Fresh).of([], Ty::TYPE),
            "instantiate" => {
                Op::Infer(Infer::Instantiate).of([self.expect(&args[0], &Ty::TYPE)], Ty::TYPE)
            }
            "generalize" => Op::Infer(Infer::Generalize).of(
                [Op::Infer(Infer::Deepen).of([], Ty::Int), self.expect(&args[0], &Ty::TYPE)],
                Ty::TYPE,
            ),
            _ => {
                let mut value = self.value(&args[0], None);
                value.wrap(Op::Infer(Infer::Resolved));
                value
            }
        }
    }

    pub(super) fn unify(&mut self, equation: &ast::Expr, otherwise: Option<&ast::Expr>) -> Expr {
        let Some((a, b)) =
            equation.as_binary(&Operator::LoneEquals).or(equation.as_binary(&Operator::Equal))
        else {
            return self.error(
                Mistake::Syntax.at(equation.span, "expected two types with `=` between them"),
            );
        };
        let (a, b) = (self.expect(a, &Ty::TYPE), self.expect(b, &Ty::TYPE));
        self.share_both(a, b, |this, a, b| {
            let before = this.facts.clone();
            let mut failure = match otherwise {
                Some(otherwise) => this.handler(otherwise, false),
                None => {
                    let text = [
                        Expr::text("expected "),
                        this.show(a.clone(), false),
                        Expr::text(", found "),
                        this.show(b.clone(), false),
                    ];
                    this.error_with_code(MISMATCH, Expr::format(text))
                }
            };
            this.facts = this.facts.merge(&before);
            if let ExprKind::Op(Op::Report(report), operands) = &mut failure.kind {
                report.remarks.push(Remark::Note);
                report.silencer = Silencer::Condition;
                operands.push(Op::Infer(Infer::Reason).of([], Ty::String.optional()));
            }
            Op::Infer(Infer::Unify).of([a, b], Ty::Bool).negated().then(failure)
        })
    }

    pub(super) fn when(
        &mut self,
        [subject, block]: &[ast::Expr; 2],
        otherwise: Option<&ast::Expr>,
    ) -> Expr {
        let subject = self.expect(subject, &Ty::TYPE);
        // Neither part runs here and now, so neither tells anything about what follows.
        let before = self.facts.clone();
        let block = self.statement(block);
        self.facts = before.clone();
        let otherwise = match otherwise {
            Some(otherwise) => self.statement(otherwise),
            None => self.plain_error(Expr::text("the type of this cannot be inferred")),
        };
        self.facts = before;
        Op::Infer(Infer::When).of([subject, block, otherwise], Ty::Unit)
    }
}
