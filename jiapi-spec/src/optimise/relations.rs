//! Works out when generating what a relation on types answers for the types without fields, which of
//! those never have it with the others, and whether every type has it to itself.

use crate::ir::*;

/// An answer that takes more steps than this is left to run time.
const FUEL: usize = 1_000;

/// How a relation comes to hold between a type and itself, where that has no `Error` or variable inside.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reflexive {
    Plainly,
    /// By way of one call that counts towards the limit on depth.
    WithinOneLevel,
}

/// What is known of a relation without a check.
pub struct Shortcuts<'s> {
    spec: &'s Spec,
    relation: &'s Function,
}

impl<'s> Shortcuts<'s> {
    /// Those of a function that is an operator on types, gives a truth, and is not trivial.
    pub fn of(spec: &'s Spec, id: FunctionId) -> Option<Self> {
        let relation = &spec.functions[id];
        let is_relation =
            relation.result == Ty::Bool && spec.operators.iter().any(|(_, own)| *own == id);
        (is_relation && !relation.callees().is_empty()).then_some(Shortcuts { spec, relation })
    }

    /// The answer, and how many guarded calls lead to it.
    fn ask(&self, operands: [Known; 2], guards: usize) -> Option<(bool, usize)> {
        let mut evaluation = Evaluation { spec: self.spec, fuel: FUEL, guards };
        let answer = evaluation.of(&self.relation.body, &mut operands.map(Some).into())?;
        Some((answer == Known::Truth(true), guards - evaluation.guards))
    }

    /// The answer for two cases without fields.
    pub fn answer(&self, a: usize, b: usize) -> Option<bool> {
        Some(self.ask([Known::Type(a), Known::Type(b)], 0)?.0)
    }

    /// Whether a case without fields, as the operand at `position`, has the relation with no type that
    /// has fields, unless an `Error` or a variable is inside that.
    pub fn is_apart(&self, case: usize, position: usize) -> bool {
        let is_false = |other| {
            let mut operands = [Known::Type(other); 2];
            operands[position] = Known::Type(case);
            self.ask(operands, 0) == Some((false, 0))
        };
        let mut shapes = self.spec.schema.types.iter().enumerate();
        !self.relation.effects.recursive
            && shapes.all(|(other, shape)| shape.fields.is_empty() || is_false(other))
    }

    pub fn reflexive(&self) -> Option<Reflexive> {
        let of_case = |case| match self.ask([Known::Type(case); 2], 1)? {
            (false, _) => None,
            (true, 0) if !self.relation.effects.recursive => Some(Reflexive::Plainly),
            (true, guards) => {
                let levels = guards + usize::from(self.relation.effects.recursive);
                (levels == 1).then_some(Reflexive::WithinOneLevel)
            }
        };
        let cases = (0..self.spec.schema.types.len()).filter(|&case| case != Schema::ERROR);
        cases.map(of_case).try_fold(Reflexive::Plainly, |all, each| Some(all.max(each?)))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Known {
    Truth(bool),
    /// A type of this case. Where that has fields, it is the one type that the question is about.
    Type(usize),
    Nil,
}

struct Evaluation<'s> {
    spec: &'s Spec,
    fuel: usize,
    /// How many more recursive functions it may call.
    guards: usize,
}

impl Evaluation<'_> {
    fn of(&mut self, expr: &Expr, locals: &mut Vec<Option<Known>>) -> Option<Known> {
        self.fuel = self.fuel.checked_sub(1)?;
        let (spec, yes) = (self.spec, Known::Truth(true));
        let mut part = |index: usize| self.of(&expr.operands()[index], locals);
        Some(match &expr.kind {
            ExprKind::Literal(Literal::Bool(truth)) => Known::Truth(*truth),
            ExprKind::Literal(Literal::Nil) => Known::Nil,
            ExprKind::Local(local) => (*locals.get(local.0)?)?,
            ExprKind::If(_) => {
                let branch = if part(0)? == yes { 1 } else { 2 };
                part(branch)?
            }
            ExprKind::Block(items) => {
                (0..items.len()).try_fold(Known::Nil, |_, index| part(index))?
            }
            ExprKind::Let(local, _) => {
                let value = part(0)?;
                locals.resize(locals.len().max(local.0 + 1), None);
                *locals[local.0].insert(value)
            }
            ExprKind::Op(op, operands) => match op {
                Op::Not => Known::Truth(part(0)? != yes),
                Op::And => Known::Truth(part(0)? == yes && part(1)? == yes),
                Op::Or => Known::Truth(part(0)? == yes || part(1)? == yes),
                Op::Equal => Known::Truth(part(0)? == part(1)?),
                Op::Optimised(Optimised::OneOf) => {
                    let all = (0..operands.len()).map(part).collect::<Option<Vec<_>>>()?;
                    Known::Truth(all[1..].contains(&all[0]))
                }
                Op::Some | Op::Unwrap => part(0)?,
                Op::Optimised(Optimised::Open(None) | Optimised::Opened) => part(0)?,
                Op::Infer(Infer::Case | Infer::Resolved)
                | Op::BottomUp(BottomUp::Case | BottomUp::Known) => part(0)?,
                Op::HasError => Known::Truth(part(0)? == Known::Type(Schema::ERROR)),
                Op::Construct(Constructor::Type(case)) if operands.is_empty() => Known::Type(*case),
                Op::Is(cases) => {
                    Known::Truth(matches!(part(0)?, Known::Type(case) if cases.contains(case)))
                }
                Op::AtomicLess => {
                    let (Known::Type(a), Known::Type(b)) = (part(0)?, part(1)?) else {
                        return None;
                    };
                    let row = spec.schema.order.less.get(a.wrapping_sub(1));
                    Known::Truth(row.and_then(|row| row.get(b.wrapping_sub(1))) == Some(&true))
                }
                Op::Call(id) => {
                    let args = (0..operands.len()).map(|index| part(index).map(Some));
                    let mut args = args.collect::<Option<_>>()?;
                    let callee = &spec.functions[*id];
                    self.guards = self.guards.checked_sub(callee.effects.recursive.into())?;
                    self.of(&callee.body, &mut args)?
                }
                _ => return None,
            },
            _ => return None,
        })
    }
}
