//! Groups a row of operands and operators by their levels. pest's Pratt parser recurses for each prefix
//! and each operator that groups to the right, and has none that does not group.

use super::Add;
use super::building::{Fields, Flaw, Part};
use super::table::{Fixity, Operator};
use crate::{NodeId, Span};

/// An operator that has yet to get its operands.
pub(super) struct Pending<'g, 't> {
    pub(super) operator: &'g Operator,
    pub(super) span: Span,
    pub(super) fields: Fields<'t>,
}

pub(super) enum Link<'g, 't> {
    Operand(NodeId, Span),
    Operator(Pending<'g, 't>),
}

/// The node of a row in which each operator has its operands beside it.
pub(super) fn group<'g, 't>(
    links: impl Iterator<Item = Link<'g, 't>>,
    add: Add,
) -> Result<NodeId, Flaw> {
    let (mut operands, mut waiting) = (Vec::new(), Vec::<Pending>::new());
    for link in links {
        let next = match link {
            Link::Operand(node, span) => {
                operands.push((node, span));
                continue;
            }
            Link::Operator(next) => next,
        };
        let Operator { fixity, level, .. } = *next.operator;
        let binds_first = |last: &mut Pending| match fixity {
            Fixity::Prefix => false,
            Fixity::Left => last.operator.level >= level,
            _ => last.operator.level > level,
        };
        while let Some(last) = waiting.pop_if(binds_first) {
            apply(last, &mut operands, add);
        }
        match (fixity, waiting.last()) {
            (Fixity::Nonassoc, Some(last)) if last.operator.level == level => {
                return Err(Flaw::Chained([last.span, next.span]));
            }
            (Fixity::Postfix, _) => apply(next, &mut operands, add),
            _ => waiting.push(next),
        }
    }
    waiting.into_iter().rev().for_each(|last| apply(last, &mut operands, add));
    Ok(operands[0].0)
}

fn apply(pending: Pending, operands: &mut Vec<(NodeId, Span)>, add: Add) {
    let Pending { operator, mut span, mut fields } = pending;
    let own = operands.drain(operands.len() - operator.operands.len()..);
    for ((node, around), &field) in own.zip(operator.operands.iter()) {
        (span.start, span.end) = (span.start.min(around.start), span.end.max(around.end));
        fields.0.push((field, Part::Node(node)));
    }
    operands.push((fields.finish(&operator.build, span, add), span));
}
