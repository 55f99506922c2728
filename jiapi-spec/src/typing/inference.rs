//! `unify`, `when`, and the functions on type variables.

use super::Body;
use crate::ast::{self, Operator};
use crate::ir::*;
use crate::mistake::Mistake;

/// The code of a `unify` that has no message of its own.
pub(super) const MISMATCH: &str = "Mismatch";

/// The built-in functions that give a spec type variables.
pub const ON_VARIABLES: [&str; 10] = [
    "fresh",
    "generalize",
    "instantiate",
    "resolved",
    "rigid",
    "substitute",
    "free",
    "unknowns",
    "parts",
    "apart",
];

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
            "rigid" => {
                let (case, name) = (
                    Constructor::Type(self.schema().rigid.unwrap_or_default()),
                    self.expect(&args[0], &Ty::Id),
                );
                Op::Construct(case).of([name, Op::Infer(Infer::Number).of([], Ty::Int)], case.ty())
            }
            "substitute" => self.substitute(args),
            "free" => Op::Infer(Infer::Free).of([self.value(&args[0], None)], Ty::TYPE.set()),
            "unknowns" => {
                Op::Infer(Infer::Unknowns).of([self.value(&args[0], None)], Ty::TYPE.set())
            }
            "parts" => {
                Op::Infer(Infer::Parts).of([self.expect(&args[0], &Ty::TYPE)], Ty::TYPE.list())
            }
            "apart" => self.apart(&args[0]),
            _ => {
                let mut value = self.value(&args[0], None);
                value.wrap(Op::Infer(Infer::Resolved));
                value
            }
        }
    }

    /// A type that is replaced can become any other, unless it is one with fields that is no `Rigid`.
    fn substitute(&mut self, args: &[ast::Expr]) -> Expr {
        fn widened(ty: &Ty, is_kept: &impl Fn(usize) -> bool) -> Ty {
            match ty {
                Ty::Type(cases) if !cases.listed().all(is_kept) => Ty::TYPE,
                Ty::Optional(inner) => widened(inner, is_kept).optional(),
                Ty::Tuple(parts) => {
                    Ty::Tuple(parts.iter().map(|part| widened(part, is_kept)).collect())
                }
                _ => ty
                    .element()
                    .filter(|_| *ty != Ty::Unknown)
                    .map_or(ty.clone(), |element| ty.with_element(widened(&element, is_kept))),
            }
        }
        let (value, images) = (
            self.value(&args[0], None),
            self.expect(&args[1], &Ty::Map(Ty::TYPE.into(), Ty::TYPE.into())),
        );
        let ty = widened(&value.ty, &|case| {
            Some(case) != self.schema().rigid && !self.schema().types[case].fields.is_empty()
        });
        Op::Infer(Infer::Substitute).of([value, images], ty)
    }

    fn apart(&mut self, ast: &ast::Expr) -> Expr {
        let items = self.list_value(ast);
        self.share("items", items, |this, items| {
            let (list, element) = (Ty::Unit.list(), items.ty.element().unwrap_or(Ty::Unknown));
            let sets = this.map_into(&list, items.clone(), |_, item| {
                Op::Infer(Infer::Unknowns).of([item], Ty::TYPE.set())
            });
            let groups = Op::Infer(Infer::Apart).of([sets], Ty::Int.list().list());
            this.map_into(&list, groups, |this, group| {
                this.map_into(&list, group, |_, position| Op::Index.of([items, position], element))
            })
        })
    }

    pub(super) fn choose(
        &mut self,
        binder: &ast::Pattern,
        [options, block]: &[ast::Expr; 2],
        otherwise: Option<&ast::Expr>,
    ) -> Expr {
        let options = self.collection_value(options, None);
        let chosen = self.generate(Loop::Choose, binder, options, |this, _| {
            Expr::new(ExprKind::Scope(vec![this.statement(block).dropped()]), Ty::Unit)
        });
        let before = self.facts.clone();
        let otherwise = match otherwise {
            Some(otherwise) => self.statement(otherwise),
            None => {
                Expr::block([self.plain_error(Expr::text("no alternative fits")), Expr::stop()])
            }
        };
        self.facts = self.facts.merge(&before);
        chosen.negated().then(otherwise)
    }

    pub(super) fn within(&mut self, [steps, block, otherwise]: &[ast::Expr; 3]) -> Expr {
        let (steps, before) = (self.expect(steps, &Ty::Int), self.facts.clone());
        let block = self.statement(block).dropped();
        self.facts = self.facts.merge(&before);
        let after = self.facts.clone();
        let otherwise = self.handler(otherwise, true);
        self.facts = after;
        Op::Infer(Infer::Within).of([steps, block], Ty::Bool).negated().then(otherwise)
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
