//! Strings, and the messages that a check reports.

use jiapi_runtime::Severity;
use jiapi_runtime::support::Report as Reported;

use super::Body;
use crate::ast::{self, ExprKind as Ast, Piece, Verb};
use crate::ir::*;
use crate::mistake::Mistake;

impl Body<'_, '_> {
    pub(super) fn string(&mut self, pieces: &[Piece], hint: Option<&Ty>) -> Expr {
        let mut piece = |piece: &Piece| match piece {
            Piece::Text(text) => Expr::text(text),
            Piece::Hole(ast) => {
                let value =
                    self.value(ast, matches!(ast.kind, Ast::Rust(_)).then_some(&Ty::String));
                self.show(value, false)
            }
        };
        let string = Expr::format(pieces.iter().map(&mut piece).collect::<Vec<_>>());
        match (hint.map(Ty::required), &string.kind) {
            (Some(Ty::Id), ExprKind::Literal(_)) => string.typed(Ty::Id),
            (Some(Ty::Id), _) => Op::Intern.of([string], Ty::Id),
            _ => string,
        }
    }

    /// An error under the default code, at the action's node.
    pub(super) fn plain_error(&self, text: Expr) -> Expr {
        self.error_with_code(Reported::DEFAULT_CODE, text)
    }

    pub(super) fn error_with_code(&self, code: &str, text: Expr) -> Expr {
        let report = Report {
            severity: Severity::Error,
            code: code.into(),
            remarks: Vec::new(),
            silencer: Silencer::Path,
        };
        Op::Report(report.into()).of([text, Expr::nil(&Ty::Place)], Ty::Unit)
    }

    pub(super) fn message(&mut self, message: &ast::Message) -> Expr {
        let mut operands = vec![self.expect(&message.text, &Ty::String)];
        operands.push(message.at.as_ref().map_or(Expr::nil(&Ty::Place), |at| self.place(at)));
        let mut remarks = Vec::new();
        for (place, text) in &message.labels {
            remarks.push(Remark::Label);
            operands.extend([self.place(place), self.expect(text, &Ty::String)]);
        }
        for (remark, texts) in [(Remark::Note, &message.notes), (Remark::Help, &message.help)] {
            for text in texts {
                remarks.push(remark);
                operands.push(self.expect(text, &Ty::String.optional()));
            }
        }
        let report = Report {
            severity: if message.verb == Verb::Warn { Severity::Warning } else { Severity::Error },
            code: message.code.as_ref().map_or(Reported::DEFAULT_CODE, |code| &code.text).into(),
            remarks,
            silencer: if message.verb == Verb::Else { Silencer::Condition } else { Silencer::Path },
        };
        let report = Op::Report(report.into()).of(operands, Ty::Unit);
        if message.verb == Verb::Fail { Expr::block([report, Expr::stop()]) } else { report }
    }

    /// The optional place that a node, or one of a node's names, stands for.
    fn place(&mut self, ast: &ast::Expr) -> Expr {
        let value = self.value(ast, None);
        match (value.ty.required(), &ast.kind) {
            (Ty::Unknown, _) => return value,
            (Ty::Node(_), _) => {
                return self
                    .map_present(value, |_, node| Op::Place(None).of([node], Ty::Place))
                    .some();
            }
            (Ty::Id | Ty::String, Ast::Field { base, name, .. }) => {
                let node = self.value(base, None);
                if let Ty::Node(_) = node.ty.required() {
                    return self
                        .map_present(node, |this, node| this.name_place(node, &name.text))
                        .some();
                }
            }
            _ => {}
        }
        let error = Mistake::Mismatch
            .at(ast.span, format!("a message cannot point at {}", self.quoted(&value.ty)));
        self.error(
            error
                .with_help("it points at a node, or at a name written as a node's field: `n.name`"),
        )
    }

    fn name_place(&mut self, node: Expr, field: &str) -> Expr {
        self.share("node", node, |this, node| {
            let kinds = this.schema().cases(&node.ty);
            let place = |kind: usize| {
                let index =
                    this.schema().nodes[kind].fields.iter().position(|each| each.name == field);
                (
                    Cases::one(kind),
                    Op::Place(index.map(|index| (kind, index))).of([node.clone()], Ty::Place),
                )
            };
            node.switch(kinds.listed().map(place).collect())
        })
    }
}
