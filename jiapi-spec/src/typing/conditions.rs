//! Formulas that are true or false, with what each outcome shows.

use super::facts::Facts;
use super::{Body, Want};
use crate::ast::{self, ExprKind as Ast, Ident, Operator};
use crate::compiler::Symbol;
use crate::ir::*;
use crate::mistake::Mistake;

pub(super) struct Condition {
    pub expr: Expr,
    pub yes: Facts,
    pub no: Facts,
}

impl Body<'_, '_> {
    /// A connective, an equation, a membership or a predicate whose outcome nothing branches on.
    pub(super) fn formula(&mut self, ast: &ast::Expr) -> Expr {
        let Condition { expr, yes, no } = self.condition(ast);
        self.facts = yes.merge(&no);
        expr
    }

    pub(super) fn condition(&mut self, ast: &ast::Expr) -> Condition {
        let mut condition = match &ast.kind {
            Ast::Not(operand) => self.negation(operand),
            Ast::Binary(Operator::And, left, right) => {
                let left = self.condition(left);
                self.facts = left.yes;
                let right = self.condition(right);
                Condition {
                    expr: Op::And.of([left.expr, right.expr], Ty::Bool),
                    yes: right.yes,
                    no: left.no.merge(&right.no),
                }
            }
            Ast::Binary(Operator::Or, left, right) => {
                let left = self.condition(left);
                self.facts = left.no;
                let right = self.condition(right);
                Condition {
                    expr: Op::Or.of([left.expr, right.expr], Ty::Bool),
                    yes: left.yes.merge(&right.yes),
                    no: right.no,
                }
            }
            Ast::Binary(Operator::Equal, left, right) => self.equation(left, right),
            Ast::Binary(Operator::In, left, right) => self.membership(left, right),
            Ast::Call(name, args) if name.text.ends_with('?') => self.predicate(name, args),
            _ => {
                let expr = self.expect(ast, &Ty::Bool);
                self.plain(expr)
            }
        };
        condition.expr = condition.expr.at(ast.span);
        condition.expr.span = ast.span;
        condition
    }

    fn plain(&self, expr: Expr) -> Condition {
        Condition { expr, yes: self.facts.clone(), no: self.facts.clone() }
    }

    /// A condition that says whether `subject`, a `ty`, is one of `cases`.
    fn narrowing(
        &self,
        expr: Expr,
        subject: &ast::Expr,
        ty: &Ty,
        cases: &Cases,
        exact: bool,
    ) -> Condition {
        let (yes, no) = self.split(ty, cases);
        let facts = |known: &Ty| self.facts.clone().with(self.path(subject), known);
        Condition { expr, yes: facts(&yes), no: facts(if exact { &no } else { ty }) }
    }

    fn negation(&mut self, operand: &ast::Expr) -> Condition {
        let narrows = matches!(
            operand.kind,
            Ast::Not(_)
                | Ast::Binary(Operator::And | Operator::Or | Operator::Equal | Operator::In, ..)
        ) || matches!(&operand.kind, Ast::Call(name, _) if name.text.ends_with('?'));
        if narrows {
            let Condition { expr, yes, no } = self.condition(operand);
            return Condition { expr: Op::Not.of([expr], Ty::Bool), yes: no, no: yes };
        }
        let value = self.value(operand, Some(&Ty::Bool));
        let expr = match value.ty {
            Ty::Set(_) | Ty::List(_) => {
                let error = Mistake::Notation.at(operand.span, "a complement has no universe");
                self.error(error.with_help("say what it is taken from: `universe \\ A`"))
            }
            _ => Op::Not.of([self.coerce(value, &Ty::Bool)], Ty::Bool),
        };
        self.plain(expr)
    }

    /// Two values that are compared, each guiding the other's literals.
    pub(super) fn operand_pair(&mut self, left: &ast::Expr, right: &ast::Expr) -> [Expr; 2] {
        let is_ambiguous = |name: &Ident| {
            let is_unknown = !self.cx.symbols.contains_key(&name.text)
                && !matches!(&name.text[..], "nil" | "true" | "false" | "Error" | "super");
            self.binding(&name.text).is_none()
                && (is_unknown || !self.cx.variants(&name.text).is_empty())
        };
        if left.as_name().is_some_and(is_ambiguous)
            || matches!(left.kind, Ast::Rust(_) | Ast::Wide(..))
        {
            let right = self.value(right, None);
            return [self.value(left, Some(&right.ty)), right];
        }
        let left = self.value(left, None);
        let right = self.value(right, Some(&left.ty));
        [left, right]
    }

    fn equation(&mut self, left: &ast::Expr, right: &ast::Expr) -> Condition {
        let operands = self.operand_pair(left, right);
        let flipped = operands[0].is(&Literal::Nil) || constant_case(&operands[0]).is_some();
        let (subject, value, other) = if flipped {
            (right, &operands[1], &operands[0])
        } else {
            (left, &operands[0], &operands[1])
        };
        let (ty, is_nil, case) = (value.ty.clone(), other.is(&Literal::Nil), constant_case(other));
        let expr = Op::Equal.of(self.unite(operands.into()).1, Ty::Bool);
        match case {
            Some(case) => self.narrowing(expr, subject, &ty, &Cases::one(case), true),
            None if is_nil => Condition {
                no: self.facts.clone().with(self.path(subject), ty.required()),
                ..self.plain(expr)
            },
            None => self.plain(expr),
        }
    }

    fn membership(&mut self, left: &ast::Expr, right: &ast::Expr) -> Condition {
        let (item, collection) = if matches!(right.kind, Ast::Set(_) | Ast::List(_)) {
            let item = self.value(left, None);
            let hint = item.ty.clone().set();
            (item, self.infer(right, Want::Value(Some(&hint))))
        } else {
            let hint = left.as_name().is_some().then(|| self.collection_value(right, None));
            let item = self.value(
                left,
                hint.as_ref().and_then(|collection| key_annotation(&collection.ty)).as_ref(),
            );
            (item, hint.unwrap_or_else(|| self.collection_value(right, None)))
        };
        let Some(key) = key_annotation(&collection.ty) else { return self.plain(Expr::unknown()) };
        let listed = collection.op() == Some(&Op::Collection) && item.ty.join(&key).is_some();
        if let Some(cases) = collection
            .operands()
            .iter()
            .map(constant_case)
            .collect::<Option<Cases>>()
            .filter(|cases| listed && !cases.is_empty())
        {
            let ty = item.ty.clone();
            let expr = self.is_case(item, &cases);
            return self.narrowing(expr, left, &ty, &cases, true);
        }
        let expr = self.contains(item, collection);
        self.plain(expr)
    }

    /// Whether a collection has an element, or a map a key.
    pub(super) fn contains(&mut self, item: Expr, collection: Expr) -> Expr {
        let Some(key) = key_annotation(&collection.ty) else { return Expr::unknown() };
        match item.ty.join(&key).filter(|joined| !key.is_within(joined)) {
            // The collection is the narrower one: it holds no `nil`, or nothing at all.
            Some(joined) => self.share("wanted", item, |this, item| {
                this.each(Loop::Any, collection.clone(), |this, member| {
                    let member = if let Ty::Map(..) = collection.ty {
                        Op::Project(0).of([member], key)
                    } else {
                        member
                    };
                    this.coerce(member, &joined).equals(this.coerce(item, &joined))
                })
            }),
            None => {
                let wanted = item.ty.join(&key).unwrap_or(key);
                Op::Contains.of([self.coerce(item, &wanted), collection], Ty::Bool)
            }
        }
    }

    fn predicate(&mut self, name: &Ident, args: &[ast::Expr]) -> Condition {
        if let Some(symbol) = self.cx.symbol(&name.text) {
            let (Symbol::Family(family), [subject, ..]) = (symbol, args) else {
                let expr = self.call_symbol(symbol, name, args, Want::Value(None));
                return self.plain(expr);
            };
            let expr = self.call_symbol(symbol, name, args, Want::Value(None));
            let cases = self.cx.families[family]
                .members
                .iter()
                .fold(Cases::default(), |all, member| all.union(&member.operands[0]));
            return match expr.operands().first().map(|first| first.ty.clone()) {
                Some(ty) if !cases.is_all() => self.narrowing(expr, subject, &ty, &cases, false),
                _ => self.plain(expr),
            };
        }
        let ([subject], word) = (args, name.text.trim_end_matches('?')) else {
            let expr = match self.tested_cases(name.text.trim_end_matches('?'), &Ty::Unknown) {
                Some(_) => self.wrong_count(name, 1, args),
                None => self.unknown_call(name, args),
            };
            return self.plain(expr);
        };
        let value = self.value(subject, None);
        let tested = self.tested_cases(word, &value.ty);
        self.log(|log, schema| log.test(schema, name, tested.as_ref().map(|(family, _)| family)));
        let Some((family, cases)) = tested else {
            let expr = self.unknown_call(name, &[]);
            // What it would have narrowed must not be reported as well.
            let facts = self.facts.clone().with(self.path(subject), &Ty::Unknown);
            return Condition { expr, yes: facts.clone(), no: facts };
        };
        let ty = value.ty.clone();
        let value = self.coerce(value, &if ty.is_optional() { family.optional() } else { family });
        if value.ty == Ty::Unknown {
            return self.plain(value);
        }
        let expr = self.is_case(value, &cases);
        self.narrowing(expr, subject, &ty, &cases, true)
    }

    /// What the built-in predicate `word?` applies to, and the cases for which it holds.
    pub(super) fn tested_cases(&mut self, word: &str, subject: &Ty) -> Option<(Ty, Cases)> {
        let variants = self.cx.variants(word);
        let variant = |&(id, index): &(EnumId, usize)| (Ty::Enum(id), Cases::one(index));
        if let Some(found) = variants.iter().map(variant).find(|(ty, _)| ty == subject.required()) {
            return Some(found);
        }
        let symbol = self.cx.symbol(word);
        Some(match (symbol, symbol.and_then(|symbol| self.cx.kinds(symbol)), word) {
            (Some(Symbol::Constructor(Constructor::Type(case))), ..) => {
                (Ty::TYPE, Cases::one(case))
            }
            (_, Some(kinds), _) => (Ty::NODE, kinds),
            (.., "Primitive" | "atomic") => (Ty::TYPE, self.schema().atomics()),
            (.., "Error") => (Ty::TYPE, Cases::one(Schema::ERROR)),
            _ => variant(variants.first()?),
        })
    }
}

/// What `x in xs` looks for among `xs`.
fn key_annotation(collection: &Ty) -> Option<Ty> {
    match collection {
        Ty::Map(key, _) => Some((**key).clone()),
        _ => collection.element(),
    }
}

/// The case of a type without fields, or of a variant.
pub(super) fn constant_case(expr: &Expr) -> Option<usize> {
    match &expr.kind {
        ExprKind::Op(Op::Construct(Constructor::Type(case)), fields) if fields.is_empty() => {
            Some(*case)
        }
        ExprKind::Literal(Literal::Variant(index)) => Some(*index),
        _ => None,
    }
}
