//! Works out the relations on types for all pairs of types without fields, which then take one bit.

use jiapi_spec::ir::*;
use proc_macro2::TokenStream;
use quote::quote;

use crate::generator::Generator;

/// A row is one word.
const MAX_TYPES: usize = 64;
/// An answer that takes more steps than this is left to run time, with its whole table.
const FUEL: usize = 1_000;

#[derive(Clone, Copy, PartialEq)]
enum Known {
    Truth(bool),
    /// The case of a type without fields.
    Type(usize),
    Nil,
}

impl Generator<'_> {
    /// The table of a relation on types, if it is worth having and needs nothing of a check.
    pub fn table(&self, id: FunctionId) -> Option<TokenStream> {
        let (spec, function) = (self.spec, &self.spec.functions[id]);
        let is_relation =
            function.result == Ty::Bool && spec.operators.iter().any(|(_, own)| *own == id);
        let cases: Vec<_> = (0..self.data.constants.len())
            .filter(|&case| self.data.constants[case].is_some())
            .collect();
        if !is_relation || function.callees().is_empty() || cases.len() > MAX_TYPES {
            return None;
        }
        let holds = |a, b| {
            Some(
                evaluate(spec, &function.body, &[Known::Type(a), Known::Type(b)], &mut { FUEL })?
                    == Known::Truth(true),
            )
        };
        let row = |&a: &usize| {
            let word = cases
                .iter()
                .try_rfold(0, |word: u64, &b| Some(word << 1 | u64::from(holds(a, b)?)))?;
            Some(syn::LitInt::new(&format!("{word:#b}"), proc_macro2::Span::call_site()))
        };
        let rows = cases.iter().map(row).collect::<Option<Vec<_>>>()?;
        Some(quote!((const { &rt::Answers([#(#rows),*]) })))
    }
}

fn evaluate(spec: &Spec, expr: &Expr, params: &[Known], fuel: &mut usize) -> Option<Known> {
    *fuel = fuel.checked_sub(1)?;
    let mut part = |index: usize| evaluate(spec, &expr.operands()[index], params, fuel);
    let (order, yes) = (&spec.schema.order.less, Known::Truth(true));
    Some(match &expr.kind {
        ExprKind::Literal(Literal::Bool(truth)) => Known::Truth(*truth),
        ExprKind::Literal(Literal::Nil) => Known::Nil,
        ExprKind::Local(local) => *params.get(local.0)?,
        ExprKind::If(_) => {
            let branch = if part(0)? == yes { 1 } else { 2 };
            part(branch)?
        }
        ExprKind::Op(op, operands) => match op {
            Op::Not => Known::Truth(part(0)? != yes),
            Op::And => Known::Truth(part(0)? == yes && part(1)? == yes),
            Op::Or => Known::Truth(part(0)? == yes || part(1)? == yes),
            Op::Equal => Known::Truth(part(0)? == part(1)?),
            Op::Some | Op::Unwrap => part(0)?,
            Op::Infer(Infer::Case | Infer::Resolved)
            | Op::BottomUp(BottomUp::Case | BottomUp::Known) => part(0)?,
            Op::HasError => Known::Truth(part(0)? == Known::Type(Schema::ERROR)),
            Op::Construct(Constructor::Type(case)) if operands.is_empty() => Known::Type(*case),
            Op::Is(cases) => {
                Known::Truth(matches!(part(0)?, Known::Type(case) if cases.contains(case)))
            }
            Op::AtomicLess => {
                let (Known::Type(a), Known::Type(b)) = (part(0)?, part(1)?) else { return None };
                Known::Truth(
                    order.get(a.wrapping_sub(1)).and_then(|row| row.get(b.wrapping_sub(1)))
                        == Some(&true),
                )
            }
            Op::Call(id) if !spec.functions[*id].effects.recursive => {
                let args = (0..operands.len()).map(part).collect::<Option<Vec<_>>>()?;
                evaluate(spec, &spec.functions[*id].body, &args, fuel)?
            }
            _ => return None,
        },
        _ => return None,
    })
}
