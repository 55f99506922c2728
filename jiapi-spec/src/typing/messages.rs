//! Strings, and the messages that a check reports.

use jiapi_runtime::Severity;
use jiapi_runtime::support::Report as Reported;

use super::Body;
use crate::ast::{self, ExprKind as Ast, Piece, Verb};
use crate::ir::*;
use crate::mistake::Mistake;

pub(super) const NO_PLACE: &str = "a place is a node, or a name written as a node's field: `n.name` or `n.names[i]`; a parameter takes one as `p: place`";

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
            code: Some(code.into()),
            remarks: Vec::new(),
            silencer: Silencer::Path,
        };
        Op::Report(report.into()).of([text, Expr::nil(&Ty::Place)], Ty::Unit)
    }

    pub(super) fn message(&mut self, message: &ast::Message) -> Expr {
        let mut operands = vec![match message.verb {
            Verb::Report => self.attempts(&message.text),
            _ => self.expect(&message.text, &Ty::String),
        }];
        operands.push(message.at.as_ref().map_or(Expr::nil(&Ty::Place), |at| self.place(at)));
        let mut remarks = Vec::new();
        for (place, text) in &message.labels {
            remarks.push(if text.is_some() { Remark::Label } else { Remark::Labels });
            match text {
                Some(text) => operands.extend([self.place(place), self.expect(text, &Ty::String)]),
                None => operands.push(self.labels(place)),
            }
        }
        for (remark, texts) in [(Remark::Note, &message.notes), (Remark::Help, &message.help)] {
            for text in texts {
                remarks.push(remark);
                operands.push(self.expect(text, &Ty::String.optional()));
            }
        }
        for (place, text) in &message.fixes {
            remarks.push(Remark::Fix);
            operands.extend([self.place(place), self.replacement(text)]);
        }
        let code = match (&message.code, message.code.as_ref().and_then(ast::Expr::as_name)) {
            (None, _) => (message.verb != Verb::Report).then(|| Reported::DEFAULT_CODE.into()),
            (_, Some(name)) if !self.holds_code(name) => Some(name.text.clone()),
            (Some(code), _) => {
                remarks.push(Remark::Code);
                operands.push(self.expect(code, &Ty::Code));
                None
            }
        };
        let report = Report {
            severity: if message.verb == Verb::Warn { Severity::Warning } else { Severity::Error },
            code,
            remarks,
            silencer: match message.verb {
                Verb::Else => Silencer::Condition,
                Verb::Report => Silencer::Never,
                _ => Silencer::Path,
            },
        };
        let report = Op::Report(report.into()).of(operands, Ty::Unit);
        if message.verb == Verb::Fail { Expr::block([report, Expr::stop()]) } else { report }
    }

    /// The list of attempts in what follows `report`.
    fn attempts(&mut self, ast: &ast::Expr) -> Expr {
        let (value, ty) = (self.value(ast, None), Ty::Attempt(Ty::Nothing.into()));
        self.gather(|this, all| {
            (
                this.each_present(value, &mut |this, each| all.insert(this.coerce(each, &ty))),
                ty.clone().list(),
            )
        })
    }

    /// The list of places, each with its text, after a `label` that has no text of its own.
    fn labels(&mut self, ast: &ast::Expr) -> Expr {
        let ty = Ty::Tuple(vec![Ty::Place, Ty::String]).list();
        match self.value(ast, Some(&ty)) {
            value if value.ty.element().is_some() || value.ty.is_unknown() => {
                self.coerce(value, &ty)
            }
            _ => self.error(Mistake::Mismatch.at(ast.span, "this label has no text").with_help(
                "write `label n \"text\"`, or give `label` a list of places with their texts",
            )),
        }
    }

    /// The optional text of a fix.
    fn replacement(&mut self, ast: &ast::Expr) -> Expr {
        let mut text = self.value(ast, Some(&Ty::String.optional()));
        if *text.ty.required() == Ty::Id {
            text = self.map_present(text, |_, name| Expr::format([name]));
        }
        self.coerce(text, &Ty::String.optional())
    }

    /// The optional place that a part of a message points at.
    fn place(&mut self, ast: &ast::Expr) -> Expr {
        let value = self.value(ast, Some(&Ty::Place));
        let found = self.quoted(&value.ty);
        self.convert(value, &Ty::Place.optional()).unwrap_or_else(|| {
            let error =
                Mistake::Mismatch.at(ast.span, format!("a message cannot point at {found}"));
            self.error(error.with_help(NO_PLACE))
        })
    }

    /// `refers(name, declaration)`.
    pub(super) fn refers(&mut self, name: &ast::Expr, declaration: &ast::Expr) -> Expr {
        let [place, target] = [name, declaration].map(|ast| self.place(ast));
        let is_node = |part: &Expr| part.op() == Some(&Op::Place(None));
        if place.find(&is_node).is_some() {
            let error = Mistake::Mismatch.at(name.span, "expected a name, found a node");
            return self.error(error.with_help("give the field that holds it, as in `call.name`"));
        }
        let refer = self.if_present(
            place,
            |_, place| Op::Refer.of([place, target], Ty::Unit),
            |_| Expr::unit(),
        );
        Op::IsIndexed.of([], Ty::Bool).then(refer)
    }

    /// The place of `value`, if `ast` reads it as a name of a node; or the places of a list of them.
    pub(super) fn as_place(&mut self, ast: &ast::Expr, value: Expr) -> Expr {
        let is_name = |ty: &Ty| matches!(ty, Ty::Id | Ty::String);
        match (&ast.kind, value.operands(), value.ty.required()) {
            (Ast::Index(list, _), [names, index], ty)
                if is_name(ty) && value.op() == Some(&Op::Index) =>
            {
                match self.as_place(list, names.clone()) {
                    places if places.ty == Ty::Place.list() => {
                        Op::Index.of([places, index.clone()], Ty::Place)
                    }
                    _ => value,
                }
            }
            (Ast::Field { base, name, .. }, _, ty)
                if is_name(ty) || matches!(ty, Ty::List(each) if is_name(each)) =>
            {
                let node = self.value(base, None);
                if !matches!(node.ty.required(), Ty::Node(_)) {
                    return value;
                }
                self.map_present(node, |this, node| {
                    this.share("node", node, |this, node| {
                        if is_name(ty) {
                            return this.name_place(&node, &name.text, None);
                        }
                        let count = this.project(node.clone(), name).size();
                        let positions =
                            Op::Range { closed: false }.of([Expr::int(0), count], Ty::Int.list());
                        this.map_into(&Ty::Unit.list(), positions, |this, at| {
                            this.name_place(&node, &name.text, Some(at))
                        })
                    })
                })
            }
            _ => value,
        }
    }

    fn name_place(&self, node: &Expr, field: &str, position: Option<Expr>) -> Expr {
        let place = |kind: usize| {
            let index = self.schema().nodes[kind].fields.iter().position(|each| each.name == field);
            let operands = Vec::from_iter([node.clone()].into_iter().chain(position.clone()));
            (Cases::one(kind), Op::Place(index.map(|index| (kind, index))).of(operands, Ty::Place))
        };
        node.switch(self.schema().cases(&node.ty).listed().map(place).collect())
    }
}
