//! Reads statements and their messages.

use jiapi_runtime::Span;

use super::{Pair, Parts, Reader, Rule};
use crate::ast::*;

impl Reader<'_> {
    pub(super) fn statement(&mut self, pair: Pair) -> ExprKind {
        let rule = pair.as_rule();
        if rule == Rule::message {
            return self.message(Verb::Else, pair);
        }
        let mut parts = Parts::of(pair);
        match rule {
            Rule::binding | Rule::typed_binding => {
                let mutable = parts.maybe(Rule::constant).is_none();
                parts.maybe(Rule::variable);
                ExprKind::Let(Box::new(Let {
                    mutable,
                    binder: self.pattern(parts.part()),
                    annotation: self.maybe_annotation(&mut parts),
                    value: self.expr(parts.part()),
                    otherwise: parts.next().map(|handler| self.expr(handler)),
                }))
            }
            Rule::check | Rule::require => ExprKind::Check {
                condition: self.boxed(parts.part()),
                otherwise: self.boxed(parts.part()),
                ends: rule == Rule::require,
            },
            Rule::unify => {
                self.spec.unifies = true;
                ExprKind::Unify(
                    self.boxed(parts.part()),
                    parts.next().map(|handler| self.boxed(handler)),
                )
            }
            Rule::when => {
                self.spec.unifies = true;
                let operands = [self.expr(parts.part()), self.block(parts.part())];
                ExprKind::When(operands.into(), parts.next().map(|handler| self.boxed(handler)))
            }
            Rule::choose => {
                self.spec.unifies = true;
                let (binder, operands) = (
                    self.pattern(parts.part()),
                    [self.expr(parts.part()), self.block(parts.part())],
                );
                ExprKind::Choose(
                    binder.into(),
                    operands.into(),
                    parts.next().map(|handler| self.boxed(handler)),
                )
            }
            Rule::within => {
                self.spec.unifies = true;
                ExprKind::Within(
                    [self.expr(parts.part()), self.block(parts.part()), self.expr(parts.part())]
                        .into(),
                )
            }
            Rule::reject => ExprKind::Reject,
            Rule::report => {
                let verb = match parts.part().as_str() {
                    "warn" => Verb::Warn,
                    "error" => Verb::Error,
                    _ => Verb::Fail,
                };
                self.message(verb, parts.part())
            }
            Rule::declare => ExprKind::Declare {
                namespace: self.ident(&parts.part()),
                name: self.boxed(parts.part()),
                value: self.boxed(parts.part()),
                otherwise: parts.next().map(|handler| self.boxed(handler)),
            },
            Rule::scope => ExprKind::Scope {
                owner: parts.maybe(Rule::chain).map(|owner| self.boxed(owner)),
                bases: self.exprs(std::iter::from_fn(|| parts.maybe(Rule::chain))),
                body: self.block(parts.part()).into(),
            },
            Rule::with => {
                let mut settings = Vec::new();
                while let Some(name) = parts.maybe(Rule::name) {
                    settings.push((self.ident(&name), self.expr(parts.part())));
                }
                ExprKind::With(settings, self.block(parts.part()).into())
            }
            Rule::give => {
                match [parts.next(), parts.next()].map(|part| part.map(|it| self.boxed(it))) {
                    [Some(value), Some(otherwise)] => ExprKind::ReturnOr(value, otherwise),
                    [value, _] => ExprKind::Return(value),
                }
            }
            Rule::defer => ExprKind::Defer(
                self.boxed(parts.part()),
                parts.next().map(|handler| self.boxed(handler)),
            ),
            Rule::relay => {
                let message = plain(Verb::Report, self.expr(parts.part()));
                self.remarks(message, parts)
            }
            Rule::instance => {
                self.spec.has_instances = true;
                ExprKind::Instance([self.expr(parts.part()), self.block(parts.part())].into())
            }
            Rule::fixpoint => {
                let names = std::iter::from_fn(|| parts.maybe(Rule::name));
                let names = names.map(|name| self.ident(&name)).collect();
                ExprKind::Fixpoint(names, self.block(parts.part()).into())
            }
            _ => unreachable!("{rule:?} is no statement"),
        }
    }

    /// Braces where only a block can stand.
    pub(super) fn block(&mut self, pair: Pair) -> Expr {
        let mut block = self.expr(pair);
        if let ExprKind::Set(items) = &mut block.kind
            && items.len() <= 1
        {
            block.kind = ExprKind::Block(std::mem::take(items));
        }
        block
    }

    fn message(&mut self, verb: Verb, pair: Pair) -> ExprKind {
        let mut parts = Parts::of(pair);
        let code = parts.maybe(Rule::name).or_else(|| parts.maybe(Rule::chain));
        let code = code.map(|code| self.expr(code));
        self.spec.codes.extend(code.iter().filter_map(Expr::as_name).map(|code| code.text.clone()));
        self.spec.code_spans.extend(code.iter().filter_map(Expr::as_name).map(|code| code.span));
        let message = Message { code, ..plain(verb, self.expr(parts.part())) };
        self.remarks(message, parts)
    }

    fn remarks(&mut self, mut message: Message, parts: Parts) -> ExprKind {
        for remark in parts {
            let rule = remark.as_rule();
            let mut parts = Parts::of(remark);
            let first = self.expr(parts.part());
            match rule {
                Rule::at => message.at = Some(first),
                Rule::label => {
                    message.labels.push((first, parts.next().map(|text| self.expr(text))))
                }
                Rule::fix => message.fixes.push((first, self.expr(parts.part()))),
                Rule::note => message.notes.push(first),
                _ => message.help.push(first),
            }
        }
        ExprKind::Report(message.into())
    }

    /// `{ p }?` is `require` with a message that quotes `p`.
    pub(super) fn validated(&self, condition: Expr, span: Span) -> ExprKind {
        let words: Vec<_> = self.text[condition.span.range()].split_whitespace().collect();
        let text =
            ExprKind::String(vec![Piece::Text(format!("`{}` does not hold", words.join(" ")))]);
        let report = ExprKind::Report(plain(Verb::Else, Expr::new(text, span)).into());
        ExprKind::Check {
            condition: condition.into(),
            otherwise: Expr::new(report, span).into(),
            ends: true,
        }
    }
}

fn plain(verb: Verb, text: Expr) -> Message {
    Message {
        verb,
        code: None,
        text,
        at: None,
        labels: Vec::new(),
        notes: Vec::new(),
        help: Vec::new(),
        fixes: Vec::new(),
    }
}
