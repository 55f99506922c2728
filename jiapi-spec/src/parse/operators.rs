//! Reads chains of operators, by precedence.

use std::cell::RefCell;
use std::sync::LazyLock;

use pest::pratt_parser::{Assoc, Op, PrattParser};

use super::{Pair, Parts, Reader, Rule};
use crate::ast::{Expr, ExprKind, Operator};
use crate::mistake::Mistake;

/// Every later pass recurses through a formula, and so does rustc.
const MAX_DEPTH: usize = 1_000;

static PRECEDENCE: LazyLock<PrattParser<Rule>> = LazyLock::new(|| {
    let left = |rule| Op::infix(rule, Assoc::Left);
    PrattParser::new()
        .op(Op::infix(Rule::maplet, Assoc::Right))
        .op(left(Rule::or))
        .op(left(Rule::and))
        .op(left(Rule::relation) | left(Rule::compare))
        .op(Op::infix(Rule::fallback, Assoc::Right))
        .op(left(Rule::range))
        .op(left(Rule::add) | left(Rule::subtract))
        .op(left(Rule::multiply))
        .op(left(Rule::of) | Op::postfix(Rule::cast))
        .op(Op::prefix(Rule::not) | Op::prefix(Rule::negate))
        .op(Op::postfix(Rule::access) | Op::postfix(Rule::index))
});

impl Reader<'_> {
    /// Reads something that nests as deep as it has parts.
    pub(super) fn nested(
        &mut self,
        pair: Pair,
        read: impl FnOnce(&mut Self, Pair) -> Expr,
    ) -> Expr {
        let levels = pair.clone().into_inner().len() - 1;
        if self.depth + levels > MAX_DEPTH {
            let error = Mistake::Limit.at(self.span(&pair), "this formula is too long");
            return self.invalid(error.with_help("move a part into a `def`"));
        }
        self.depth += levels;
        let expr = read(self, pair);
        self.depth -= levels;
        expr
    }

    pub(super) fn chain(&mut self, pair: Pair) -> Expr {
        let reader = RefCell::new(self);
        PRECEDENCE
            .map_primary(|pair| reader.borrow_mut().expr(pair))
            .map_prefix(|operator, operand| reader.borrow().prefix(&operator, operand))
            .map_postfix(|operand, operator| reader.borrow_mut().postfix(operand, operator))
            .map_infix(|left, operator, right| reader.borrow_mut().infix(left, &operator, right))
            .parse(pair.into_inner())
    }

    fn prefix(&self, operator: &Pair, operand: Expr) -> Expr {
        let span = self.span(operator).to(operand.span);
        let kind = match (operator.as_rule(), &operand.kind) {
            (Rule::not, _) => ExprKind::Not(operand.into()),
            (_, ExprKind::Int(value)) => ExprKind::Int(value.wrapping_neg()),
            (_, ExprKind::Wide(digits, radix)) => ExprKind::Wide(
                digits.strip_prefix('-').map_or(format!("-{digits}"), String::from),
                *radix,
            ),
            _ => ExprKind::Negate(operand.into()),
        };
        Expr::new(kind, span)
    }

    fn postfix(&mut self, operand: Expr, operator: Pair) -> Expr {
        let (rule, span) = (operator.as_rule(), operand.span.to(self.span(&operator)));
        let mut parts = Parts::of(operator);
        let kind = match rule {
            Rule::index => ExprKind::Index(operand.into(), self.expr(parts.part()).into()),
            Rule::cast => ExprKind::Cast(operand.into(), self.annotation(parts.part())),
            _ => {
                let (maybe, name) = (parts.maybe(Rule::maybe).is_some(), parts.part());
                if name.as_rule() == Rule::rust {
                    let error = Mistake::Notation
                        .at(self.span(&name), "a type has no fields of the host's");
                    return self.invalid(error.with_help(
                        "declare the field in its `constr`, or look members up with `n[x] of t`",
                    ));
                }
                ExprKind::Field { base: operand.into(), name: self.ident(&name), maybe }
            }
        };
        Expr::new(kind, span)
    }

    fn infix(&mut self, left: Expr, pair: &Pair, right: Expr) -> Expr {
        let (at, span, text) = (self.span(pair), left.span.to(right.span), pair.as_str());
        if let Some(instead) =
            [("&&", "/\\"), ("||", "\\/")].iter().find(|(wrong, _)| *wrong == text)
        {
            let error = Mistake::Notation.at(at, format!("there is no `{text}`"));
            self.diagnostics.push(error.with_help(format!("write `{}`", instead.1)));
        }
        if matches!(pair.as_rule(), Rule::relation | Rule::compare)
            && text != "="
            && is_comparison(&left)
        {
            let error = Mistake::Syntax.at(at, "comparisons do not chain");
            return self.invalid(error.with_help("join them with `/\\`, or add parentheses"));
        }
        let binary = Expr::new(ExprKind::Binary(operator(pair), left.into(), right.into()), span);
        if text.starts_with(['!', '≠', '∉', '⊄', '⊈']) {
            Expr::new(ExprKind::Not(binary.into()), span)
        } else {
            binary
        }
    }
}

fn is_comparison(expr: &Expr) -> bool {
    use Operator::*;
    !expr.parenthesized
        && match &expr.kind {
            ExprKind::Not(inner) => is_comparison(inner),
            ExprKind::Binary(operator, ..) => {
                matches!(
                    operator,
                    Relation(_)
                        | Equal
                        | Less
                        | AtMost
                        | Greater
                        | AtLeast
                        | In
                        | Subset
                        | SubsetEq
                )
            }
            _ => false,
        }
}

/// The operator, without any negation.
fn operator(pair: &Pair) -> Operator {
    match (pair.as_rule(), pair.as_str().trim_start_matches('!').trim_start()) {
        (Rule::maplet, _) => Operator::Maplet,
        (Rule::or, _) => Operator::Or,
        (Rule::and, _) => Operator::And,
        (Rule::relation, text) => Operator::Relation(text.into()),
        (_, "=") if pair.as_str() == "=" => Operator::LoneEquals,
        (_, "==" | "=" | "≠") => Operator::Equal,
        (_, "<") => Operator::Less,
        (_, "<=" | "≤") => Operator::AtMost,
        (_, ">") => Operator::Greater,
        (_, ">=" | "≥") => Operator::AtLeast,
        (_, "in" | "∈" | "∉") => Operator::In,
        (_, "subset" | "⊂" | "⊄") => Operator::Subset,
        (_, "subseteq" | "⊆" | "⊈") => Operator::SubsetEq,
        (_, "??") => Operator::Fallback,
        (_, "..") => Operator::Range,
        (_, "..=") => Operator::ClosedRange,
        (_, "+") => Operator::Add,
        (_, "-") => Operator::Subtract,
        (_, "union" | "∪") => Operator::Union,
        (_, "\\" | "∖") => Operator::Difference,
        (_, "*") => Operator::Multiply,
        (_, "/") => Operator::Divide,
        (_, "%") => Operator::Remainder,
        (_, "intersection" | "∩") => Operator::Intersection,
        (_, "of") => Operator::Of,
        (_, text) => unreachable!("`{text}` is no operator"),
    }
}
