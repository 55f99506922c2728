//! How any value is shown in a string.

use jiapi_runtime::Span;

use crate::compiler::{Source, param};
use crate::ir::*;
use crate::typing::Body;

impl Body<'_, '_> {
    /// A piece for [`Expr::format`]. A `nested` collection has its brackets, and a string its quotes.
    pub(crate) fn show(&mut self, value: Expr, nested: bool) -> Expr {
        let own = self.cx.shows.iter().find(|(ty, id)| {
            value.ty != Ty::Unknown
                && value.ty.is_within(ty)
                && !self.is_showing_itself(*id, &value)
        });
        if let Some(&(_, id)) = own {
            return Op::Call(id).of([value], Ty::String);
        }
        let between = |open: &str, inside: Expr, close: &str| {
            if nested {
                Expr::format([Expr::text(open), inside, Expr::text(close)])
            } else {
                inside
            }
        };
        match value.ty.clone() {
            Ty::Type(_) => self.relate(TypeOperator::Show, [value]),
            Ty::String => between("\"", value, "\""),
            Ty::Optional(_) => self.if_present(
                value,
                |this, value| Expr::format([this.show(value, nested)]),
                |_| Expr::text("nil"),
            ),
            Ty::List(_) => between("[", self.join(value, Expr::text(", "), true), "]"),
            Ty::Set(_) | Ty::Map(..) => between("{", self.join(value, Expr::text(", "), true), "}"),
            Ty::Tuple(_) => {
                self.share("parts", value, |this, value| this.show_parts("", this.parts_of(&value)))
            }
            Ty::Record(id) => {
                let (name, params) = (
                    format!("show {}", self.schema().records[id].shape.name),
                    vec![param("value", value.ty.clone())],
                );
                let is_made =
                    |function: &Function| function.role == Role::Derived && function.name == name;
                let made = self.cx.functions.iter().position(is_made).map(FunctionId);
                let source = Source::Show(Constructor::Record(id));
                let id = made.unwrap_or_else(|| {
                    self.cx.add_function(
                        &name,
                        Role::Derived,
                        params,
                        Ty::String,
                        source,
                        Span::default(),
                    )
                });
                Op::Call(id).of([value], Ty::String)
            }
            Ty::Attempt(_) => self.share("attempt", value, |this, attempt| {
                let parts =
                    ["ok", "value", "errors"].map(|name| this.attempt_field(attempt.clone(), name));
                this.show_parts("Attempt", parts.into_iter().flatten().collect())
            }),
            Ty::Nothing | Ty::Unknown => Expr::block([value, Expr::text("")]),
            _ => value,
        }
    }

    /// Inside its own `show`, a value is shown in the default way.
    fn is_showing_itself(&self, show: FunctionId, value: &Expr) -> bool {
        show == self.function && matches!(value.kind, ExprKind::Local(LocalId(0)))
    }

    fn parts_of(&self, tuple: &Expr) -> Vec<Expr> {
        tuple
            .ty
            .parts()
            .into_iter()
            .enumerate()
            .map(|(index, ty)| Op::Project(index).of([tuple.clone()], ty.clone()))
            .collect()
    }

    /// The elements of a collection, with `separator` between them.
    pub(crate) fn join(&mut self, items: Expr, separator: Expr, nested: bool) -> Expr {
        let is_map = matches!(items.ty, Ty::Map(..));
        let shown =
            self.map_into(
                &Ty::String.list(),
                items,
                |this, item| match &this.parts_of(&item)[..] {
                    [key, value] if is_map => Expr::format([
                        this.show(key.clone(), nested),
                        Expr::text(" -> "),
                        this.show(value.clone(), nested),
                    ]),
                    _ => Expr::format([this.show(item, nested)]),
                },
            );
        Op::Join.of([shown, separator], Ty::String)
    }

    fn show_parts(&mut self, name: &str, parts: Vec<Expr>) -> Expr {
        let mut pieces = vec![Expr::text(format!("{name}("))];
        for (index, part) in parts.into_iter().enumerate() {
            pieces.extend([Expr::text(if index == 0 { "" } else { ", " }), self.show(part, true)]);
        }
        pieces.push(Expr::text(")"));
        Expr::format(pieces)
    }

    pub(super) fn show_fields(&mut self, constructor: Constructor, value: Expr) -> Expr {
        let shape = self.schema().shape(constructor);
        let fields: Vec<_> = (0..shape.fields.len())
            .map(|index| value.clone().field(self.schema(), constructor, index))
            .collect();
        match constructor {
            Constructor::Record(id) if self.schema().records[id].group => {
                self.show_parts("", fields)
            }
            Constructor::Type(case) if Some(case) == self.schema().rigid => {
                let primes = Op::Infer(Infer::Primes).of([fields[0].clone(), value], Ty::String);
                Expr::format([fields[0].clone(), primes])
            }
            _ if fields.is_empty() => Expr::text(&shape.name),
            _ => self.show_parts(&shape.name.clone(), fields),
        }
    }

    pub(super) fn show_any_type(&mut self) -> Expr {
        let ty = self.param(0);
        let shown = self.cx.families[TypeOperator::Show as usize]
            .members
            .iter()
            .fold(Cases::one(Schema::ERROR), |all, member| all.union(&member.operands[0]));
        let rest = self.schema().cases(&Ty::TYPE).without(&shown);
        ty.switch(
            rest.listed()
                .map(|case| {
                    (Cases::one(case), self.show_fields(Constructor::Type(case), ty.clone()))
                })
                .collect(),
        )
    }
}
