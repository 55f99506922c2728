//! `unify`, `when`, and the functions on type variables.

use jiapi_runtime::support::Report as Reported;

use super::Body;
use crate::ast::{self, Operator};
use crate::ir::*;
use crate::mistake::Mistake;

/// The built-in functions that give a spec type variables.
pub const ON_VARIABLES: [&str; 12] = [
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
    "generic",
    "rebuild",
];

impl Body<'_, '_> {
    pub(super) fn on_variables(&mut self, word: &str, args: &[ast::Expr]) -> Expr {
        match word {
            "fresh" => Op::Infer(Infer::Fresh).of([], Ty::TYPE),
            "instantiate" => {
                self.with_types_replaced(Infer::Instantiate, &args[0], |_, value| value)
            }
            "generalize" => self.with_types_replaced(Infer::Generalize, &args[0], |this, value| {
                let (level, result) =
                    (this.local("level", Ty::Int), this.local("value", value.ty.clone()));
                Expr::block([
                    level.bind(Op::Infer(Infer::Deepen).of([], Ty::Int)),
                    result.bind(value),
                    Op::Infer(Infer::Surface).of([this.read(level)], Ty::Unit),
                    this.read(result),
                ])
            }),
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
            "generic" => {
                let all =
                    Op::Infer(Infer::Unknowns).of([self.value(&args[0], None)], Ty::TYPE.set());
                self.filter(all, |_, each| Op::Infer(Infer::IsGeneric).of([each], Ty::Bool))
            }
            "rebuild" => self.rebuild(args),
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

    /// The operand of `generalize` or `instantiate`, under that operation.
    fn with_types_replaced(
        &mut self,
        how: Infer,
        ast: &ast::Expr,
        before: impl FnOnce(&mut Self, Expr) -> Expr,
    ) -> Expr {
        let mut value = self.value(ast, Some(&Ty::TYPE));
        if !self.schema().can_hold_variable(&value.ty) {
            value = self.coerce(value, &Ty::TYPE);
        }
        let ty = if let Ty::Type(_) = value.ty { Ty::TYPE } else { value.ty.clone() };
        Op::Infer(how).of([before(self, value)], ty)
    }

    fn rebuild(&mut self, args: &[ast::Expr]) -> Expr {
        let operands = [self.expect(&args[0], &Ty::TYPE), self.expect(&args[1], &Ty::TYPE.list())];
        self.share("rebuilt", Op::Infer(Infer::Rebuild).of(operands, Ty::TYPE), |this, ty| {
            let fits =
                (0..this.schema().types.len()).fold(Expr::bool(true), |all, case| {
                    match this.fields_fit(Constructor::Type(case), &ty, &mut Vec::new()) {
                        fit if fit.is(&Literal::Bool(true)) => all,
                        fit => all.and(ty.clone().one_of(Cases::one(case)).negated().or(fit)),
                    }
                });
            fits.choose(
                ty,
                Expr::fault(Expr::text("`rebuild` has put a type in a field that cannot hold it")),
            )
        })
    }

    fn fields_fit(
        &mut self,
        constructor: Constructor,
        whole: &Expr,
        open: &mut Vec<RecordId>,
    ) -> Expr {
        (0..self.schema().shape(constructor).fields.len()).fold(Expr::bool(true), |all, index| {
            all.and(self.fits(whole.clone().field(self.schema(), constructor, index), open))
        })
    }

    /// Whether the types in `value` are of the cases that its annotation allows.
    fn fits(&mut self, value: Expr, open: &mut Vec<RecordId>) -> Expr {
        let is_narrow = |ty: &Ty| matches!(ty, Ty::Type(cases) if !cases.is_all());
        match value.ty.clone() {
            Ty::Type(cases) if !cases.is_all() => value.typed(Ty::TYPE).one_of(cases),
            ty if ty == Ty::TYPE || !self.schema().holds(&ty, &is_narrow) => Expr::bool(true),
            Ty::Optional(_) => {
                self.if_present(value, |this, value| this.fits(value, open), |_| Expr::bool(true))
            }
            Ty::Record(id) if open.contains(&id) => Expr::bool(true),
            Ty::Record(id) => {
                open.push(id);
                let fits = self.fields_fit(Constructor::Record(id), &value, open);
                open.pop();
                fits
            }
            _ => match self.tuple_parts(&value) {
                Some(parts) => parts
                    .into_iter()
                    .fold(Expr::bool(true), |all, part| all.and(self.fits(part, open))),
                None => self.each(Loop::All, value, |this, item| this.fits(item, open)),
            },
        }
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
        let (listed, option) = (
            self.local("options", options.ty.clone()),
            options.ty.element().unwrap_or(Ty::Unknown),
        );
        let mut search =
            self.generate(Loop::Choose { explains: false }, binder, options, |this, _| {
                Expr::new(ExprKind::Scope(vec![this.statement(block).dropped()]), Ty::Unit)
            });
        let (before, failure) = (self.facts.clone(), Ty::Attempt(option.required().clone().into()));
        let (mut otherwise, failures) = match otherwise {
            Some(otherwise) => self.handler_with("failures", failure.clone().list(), otherwise),
            None => (
                Expr::block([self.plain_error(Expr::text("no alternative fits")), Expr::stop()]),
                None,
            ),
        };
        self.facts = self.facts.merge(&before);
        let (attempts, mut steps) =
            (self.local("attempts", search.ty.required().clone()), Vec::new());
        if let (Some(failures), ExprKind::Loop(how, _, parts)) = (failures, &mut search.kind) {
            *how = Loop::Choose { explains: true };
            steps.push(listed.bind(std::mem::replace(&mut parts[0], self.read(listed))));
            let each = self.gather(|this, all| {
                let statement = this.each(Loop::Each, this.read(listed), |this, option| {
                    let attempt = Op::Index.of(
                        [this.read(attempts), this.read(all).size()],
                        Ty::Attempt(Ty::Nothing.into()),
                    );
                    let made = Control::WithValue.of([attempt, option.some()], failure.clone());
                    this.share("failure", made, |_, made| all.insert(made))
                });
                (statement, failure.clone().list())
            });
            otherwise = Expr::block([failures.bind(each), otherwise]);
        }
        steps.push(search.if_some(attempts, otherwise.dropped(), Expr::unit()));
        Expr::block(steps)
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
            let mut circular = None;
            let mut failure = match otherwise {
                Some(otherwise) => {
                    let (handler, local) = this.handler_with("circular", Ty::Bool, otherwise);
                    circular =
                        local.map(|local| local.bind(Op::Infer(Infer::Circular).of([], Ty::Bool)));
                    handler
                }
                // The `unify` that has led to this clause has the message.
                None if this.cx.functions[this.function].name.starts_with(ast::UNIFY) => {
                    Expr::stop()
                }
                None => {
                    let text = [
                        Expr::text("expected "),
                        this.show(a.clone(), false),
                        Expr::text(", found "),
                        this.show(b.clone(), false),
                    ];
                    this.error_with_code(Reported::MISMATCH_CODE, Expr::format(text))
                }
            };
            this.facts = this.facts.merge(&before);
            if let ExprKind::Op(Op::Report(report), operands) = &mut failure.kind {
                report.remarks.push(Remark::Note);
                report.silencer = Silencer::Condition;
                operands.push(Op::Infer(Infer::Reason).of([], Ty::String.optional()));
            }
            Op::Infer(Infer::Unify)
                .of([a, b], Ty::Bool)
                .negated()
                .then(Expr::block(Vec::from_iter(circular.into_iter().chain([failure]))))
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
