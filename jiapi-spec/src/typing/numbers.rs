//! Wide numbers, conversions between numbers, and the built-in functions on numbers and text.

use jiapi_runtime::Span;

use super::Body;
use crate::ast::{self, Ident};
use crate::ir::*;
use crate::mistake::Mistake;

impl Body<'_, '_> {
    /// A literal that is too large for an `int`.
    pub(super) fn wide(&mut self, digits: &str, radix: u32, hint: Option<&Ty>, span: Span) -> Expr {
        let bits = i128::from_str_radix(digits, radix)
            .ok()
            .filter(|value| value.unsigned_abs() >> 64 == 0);
        let value = match (hint.map(Ty::required), bits) {
            (Some(Ty::Big), _) => {
                return Primitive::big_literal.of([Expr::text(digits), Expr::int(radix.into())]);
            }
            (_, Some(bits)) if radix == 16 => bits as i64,
            _ => {
                let error = Mistake::Limit.at(span, "this number does not fit in 64 bits");
                return self.error(error.with_help("a wider one is written `… as bigint`"));
            }
        };
        if value < 0 && !digits.starts_with('-') {
            let warning = Mistake::Pitfall.at(span, format!("as an `int`, these bits are {value}"));
            self.diagnostics
                .push(warning.with_help("write that, or `… as bigint` for the natural number"));
        }
        if hint.map(Ty::required) == Some(&Ty::Real) {
            Expr::literal(Literal::Real(value as f64), Ty::Real)
        } else {
            Expr::int(value)
        }
    }

    /// Arithmetic on operands of the annotation `ty`.
    pub(super) fn arithmetic(how: Arithmetic, operands: Vec<Expr>, ty: Ty) -> Expr {
        let wide = match how {
            _ if ty != Ty::Big => return Op::Arithmetic(how).of(operands, ty),
            Arithmetic::Add => Primitive::big_add,
            Arithmetic::Subtract => Primitive::big_subtract,
            Arithmetic::Multiply => Primitive::big_multiply,
            Arithmetic::Divide => Primitive::big_divide,
            Arithmetic::Remainder => Primitive::big_remainder,
            Arithmetic::Negate => Primitive::big_negate,
            Arithmetic::Abs => Primitive::big_abs,
        };
        wide.of(operands)
    }

    /// `value as to`, if that is from one kind of number to another.
    pub(super) fn numeric_cast(&mut self, value: &Expr, to: &Ty) -> Option<Expr> {
        let primitive = match (&value.ty, to.required()) {
            (Ty::Int, Ty::Real) | (Ty::Real, Ty::Int) if !to.is_optional() => {
                return Some(Op::Convert.of([value.clone()], to.clone()));
            }
            (Ty::Real, Ty::Int) => Primitive::real_to_int,
            (Ty::Real, Ty::Big) => Primitive::real_to_big,
            (Ty::Big, Ty::Int) => Primitive::big_to_int,
            (Ty::Big, Ty::Real) => Primitive::big_to_real,
            _ => return None,
        };
        let converted = primitive.of([value.clone()]);
        let fault = Expr::fault(Expr::text(format!("this number is no {}", self.quoted(to))));
        Some(if to.is_optional() {
            converted.some()
        } else {
            self.if_present(converted, |_, it| it, |_| fault)
        })
    }

    /// A call of one of the primitives with this spelling, or of the `plain` operation on ints.
    pub(super) fn primitive(
        &mut self,
        name: &Ident,
        args: &[ast::Expr],
        plain: Option<Bits>,
    ) -> Expr {
        let rows: Vec<_> = Primitive::spelled(&name.text).collect();
        let first = rows[0].signature().params;
        if first.len() != args.len() {
            return self.wrong_count(name, first.len(), args);
        }
        let mut values: Vec<Expr> = Vec::new();
        for (index, arg) in args.iter().enumerate() {
            // Where the first argument picks the row, it is not told what to be.
            let is_wide = values.first().is_some_and(|first| first.ty == Ty::Big);
            let hint = match rows[rows.len() - 1].signature().params.swap_remove(index) {
                own if is_wide => Some(own),
                _ if plain.is_some() => Some(Ty::Int),
                _ => Some(first[index].clone()),
            };
            let hint = if let ast::ExprKind::Wide(_, 10) = arg.kind { Some(Ty::Big) } else { hint };
            values.push(self.value(arg, hint.as_ref()));
        }
        let is_wide = values.iter().any(|value| value.ty == Ty::Big);
        if let Some(bits) = plain.filter(|_| !is_wide) {
            return Op::Bits(bits).of(
                Vec::from_iter(values.into_iter().map(|value| self.coerce(value, &Ty::Int))),
                Ty::Int,
            );
        }
        let row = rows[if is_wide { rows.len() - 1 } else { 0 }];
        let convert = |(value, ty): (Expr, Ty)| match (&value.ty, &ty) {
            (Ty::Id, Ty::String) => Expr::format([value]),
            _ => self.coerce(value, &ty),
        };
        row.of(Vec::from_iter(values.into_iter().zip(row.signature().params).map(convert)))
    }
}
