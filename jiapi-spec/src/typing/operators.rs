//! Binary and unary operators.

use jiapi_runtime::Span;

use super::{Body, Want};
use crate::ast::{self, Operator};
use crate::ir::*;
use crate::mistake::Mistake;

impl Body<'_, '_> {
    pub(super) fn binary(
        &mut self,
        ast: &ast::Expr,
        operator: &Operator,
        [left, right]: [&ast::Expr; 2],
        want: Want,
    ) -> Expr {
        match operator {
            Operator::And | Operator::Or | Operator::Equal | Operator::In => self.formula(ast),
            Operator::Iff => self.expect(left, &Ty::Bool).equals(self.expect(right, &Ty::Bool)),
            Operator::Maplet => self.pair(left, right, want.hint()),
            Operator::Of => self.among(left, right),
            Operator::Fallback => self.fallback(left, right, want),
            Operator::Relation(spelling) => {
                let (a, b) = (self.expect(left, &Ty::TYPE), self.expect(right, &Ty::TYPE));
                self.relation(spelling, a, b)
            }
            Operator::Range | Operator::ClosedRange => {
                let ends = [self.expect(left, &Ty::Int), self.expect(right, &Ty::Int)];
                Op::Range { closed: *operator == Operator::ClosedRange }.of(ends, Ty::Int.list())
            }
            Operator::LoneEquals => match (self.slot_of(left), want) {
                (Some(slot), Want::Statement) => self.set_type(slot, right),
                _ => {
                    let help = if let Want::Statement = want {
                        "assignment is written `<-`"
                    } else {
                        "write `==` for the same value, or `=T` for equal types"
                    };
                    self.error(
                        Mistake::Notation
                            .at(ast.span, "`=` stands only in a definition")
                            .with_help(help),
                    );
                    self.abandon([left, right])
                }
            },
            _ => {
                let hint = want.hint().filter(|hint| {
                    hint.element().is_some() && **hint != Ty::Unknown || **hint == Ty::Big
                });
                let [a, b] = match hint {
                    Some(_) => [self.value(left, hint), self.value(right, hint)],
                    None => self.operand_pair(left, right),
                };
                self.combine(operator, a, b, ast.span)
            }
        }
    }

    fn relation(&mut self, spelling: &str, a: Expr, b: Expr) -> Expr {
        if let Some(operator) = TypeOperator::spelled(spelling) {
            return self.relate(operator, [a, b]);
        }
        self.share_both(a, b, |this, a, b| match spelling {
            ">T" => this.relate(TypeOperator::Less, [b, a]),
            ">=T" => this.relate(TypeOperator::AtMost, [b, a]),
            _ => {
                let related = this
                    .relate(TypeOperator::Subtype, [a.clone(), b.clone()])
                    .or(this.relate(TypeOperator::Subtype, [b.clone(), a.clone()]));
                Op::HasError
                    .of([a], Ty::Bool)
                    .or(Op::HasError.of([b], Ty::Bool))
                    .or(related)
                    .negated()
            }
        })
    }

    fn fallback(&mut self, left: &ast::Expr, right: &ast::Expr, want: Want) -> Expr {
        let value = self.value(left, want.hint().cloned().map(Ty::optional).as_ref());
        let present = self.local("value", value.ty.required().clone());
        let first = (self.read(present).at(left.span), self.facts.clone());
        let second =
            self.branch(self.facts.clone(), right, Want::Value(want.hint().or(Some(&first.0.ty))));
        let mut branches = self.converge(vec![first, second]);
        value.some().if_some(present, branches.remove(0), branches.remove(0))
    }

    /// An operator on numbers, strings or collections.
    pub(super) fn combine(&mut self, operator: &Operator, a: Expr, b: Expr, span: Span) -> Expr {
        if a.ty == Ty::Unknown || b.ty == Ty::Unknown {
            return Expr::unknown();
        }
        if let Some(nil) = [&a, &b].into_iter().find(|operand| operand.ty.is_optional()) {
            return self.may_be_nil(nil.span);
        }
        let op = match operator {
            Operator::Subtract if matches!((&a.ty, &b.ty), (Ty::List(_), Ty::Int)) => {
                let ty = a.ty.clone();
                return Op::Skip.of([a, b], ty);
            }
            Operator::Add if a.ty == Ty::String => {
                return Expr::format([a, self.coerce(b, &Ty::String)]);
            }
            Operator::Add | Operator::Subtract if a.ty.element().is_some() => {
                return self.on_collections(operator, a, b, span);
            }
            Operator::Less => Op::Compare(Comparison::Less),
            Operator::AtMost => Op::Compare(Comparison::AtMost),
            Operator::Greater => Op::Compare(Comparison::Greater),
            Operator::AtLeast => Op::Compare(Comparison::AtLeast),
            Operator::Add => Op::Arithmetic(Arithmetic::Add),
            Operator::Subtract => Op::Arithmetic(Arithmetic::Subtract),
            Operator::Multiply => Op::Arithmetic(Arithmetic::Multiply),
            Operator::Divide => Op::Arithmetic(Arithmetic::Divide),
            Operator::Remainder => Op::Arithmetic(Arithmetic::Remainder),
            _ => return self.on_collections(operator, a, b, span),
        };
        if matches!(op, Op::Compare(_))
            && [&a, &b].iter().all(|side| matches!(side.ty, Ty::String | Ty::Id))
        {
            return op.of([a, b].map(|side| Expr::format([side])), Ty::Bool);
        }
        match (self.numbers(vec![a, b]), op) {
            (Some((ty, operands)), Op::Arithmetic(how)) => Self::arithmetic(how, operands, ty),
            (Some((_, operands)), comparison) => comparison.of(operands, Ty::Bool),
            (None, _) => Expr::unknown(),
        }
    }

    /// Operands that are all of one kind of number.
    pub(super) fn numbers(&mut self, operands: Vec<Expr>) -> Option<(Ty, Vec<Expr>)> {
        if let Some(wrong) = operands
            .iter()
            .find(|operand| !matches!(operand.ty, Ty::Int | Ty::Big | Ty::Real | Ty::Nothing))
        {
            let mut error = Mistake::Mismatch
                .at(wrong.span, format!("expected a number, found {}", self.quoted(&wrong.ty)));
            error.help.extend(
                matches!(wrong.ty, Ty::Type(_))
                    .then(|| "types are ordered by `<T`, `<=T`, `>T` and `>=T`".into()),
            );
            if wrong.ty != Ty::Unknown {
                self.error(error);
            }
            return None;
        }
        let is_among = |ty: &Ty| operands.iter().any(|operand| operand.ty == *ty);
        let ty = [Ty::Real, Ty::Big].into_iter().find(is_among).unwrap_or(Ty::Int);
        let operands = operands.into_iter().map(|operand| self.coerce(operand, &ty)).collect();
        Some((ty, operands))
    }

    pub(super) fn negate(&mut self, operand: &ast::Expr, hint: Option<&Ty>) -> Expr {
        let value = self.value(operand, hint);
        self.numbers(vec![value]).map_or(Expr::unknown(), |(ty, operands)| {
            Self::arithmetic(Arithmetic::Negate, operands, ty)
        })
    }

    fn on_collections(&mut self, operator: &Operator, a: Expr, b: Expr, span: Span) -> Expr {
        if let Some(wrong) = [&a, &b].into_iter().find(|operand| operand.ty.element().is_none()) {
            let error = Mistake::Mismatch.at(
                wrong.span,
                format!("expected a list or a set, found {}", self.quoted(&wrong.ty)),
            );
            return self
                .error(error.with_help("a collection of one element is written `[x]` or `{x}`"));
        }
        if matches!(operator, Operator::Add | Operator::Union) {
            return self.unite_collections(a, b, *operator == Operator::Union, span);
        }
        // A map loses or keeps keys; everything else is compared element by element.
        let key = |collection: &Ty| collection.parts()[0].clone();
        let Some(common) =
            key(&a.ty).join(&key(&b.ty)).or(self.convert(b.clone(), &a.ty).map(|_| key(&a.ty)))
        else {
            let message = format!(
                "{} and {} have no elements in common",
                self.quoted(&a.ty),
                self.quoted(&b.ty)
            );
            return self.error(Mistake::Mismatch.at(span, message));
        };
        let [a, b] = [a, b].map(|side| match side.ty {
            Ty::Map(..) => side,
            _ if key(&side.ty).is_within(&common) => side,
            _ => self.coerce(side.clone(), &side.ty.with_element(common.clone())),
        });
        let has = |this: &mut Self, collection: &Expr, of: &Expr, item: Expr| {
            let item =
                if let Ty::Map(..) = of.ty { Op::Project(0).of([item], key(&of.ty)) } else { item };
            this.contains(item, collection.clone())
        };
        self.share_both(a, b, |this, a, b| {
            let mut within = |a: &Expr, b: &Expr| {
                this.each(Loop::All, a.clone(), |this, item| has(this, b, a, item))
            };
            match operator {
                Operator::SubsetEq => within(&a, &b),
                Operator::Subset => within(&a, &b).and(within(&b, &a).negated()),
                Operator::Intersection => {
                    this.filter(a.clone(), |this, item| has(this, &b, &a, item))
                }
                _ => this.filter(a.clone(), |this, item| has(this, &b, &a, item).negated()),
            }
        })
    }

    /// `a + b` is of the same kind as `a`; the `union` of lists is a set.
    fn unite_collections(&mut self, a: Expr, b: Expr, is_union: bool, span: Span) -> Expr {
        let elements = [&a, &b].map(|side| side.ty.element().unwrap_or(Ty::Unknown));
        let convertible = self.convert(b.clone(), &a.ty).map(|_| elements[0].clone());
        let Some(element) = elements[0].join(&elements[1]).or(convertible) else {
            let message = format!(
                "no annotation holds the elements of both {} and {}",
                self.quoted(&a.ty),
                self.quoted(&b.ty)
            );
            return self.error(Mistake::Mismatch.at(span, message));
        };
        let ty = match (&a.ty, &b.ty) {
            (Ty::Set(_), Ty::Map(..)) if elements[0] == Ty::Nothing => b.ty.clone(),
            (Ty::List(_), _) if is_union => element.clone().set(),
            _ => a.ty.with_element(element.clone()),
        };
        let items = self.variable("items", ty.clone());
        let start = self
            .convert(a.clone(), &ty)
            .unwrap_or_else(|| self.map_into(&ty, a, |this, item| this.coerce(item, &element)));
        let b = self.convert(b.clone(), &b.ty.with_element(element.clone())).unwrap_or(b);
        let rest = self.each(Loop::Each, b, |this, item| items.insert(this.coerce(item, &element)));
        Expr::block([items.bind(start), rest, self.read(items)])
    }
}
