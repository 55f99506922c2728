//! The choice among clauses, and the defaults of the operators on types.

use jiapi_runtime::Span;

use crate::ast::Ident;
use crate::compiler::{Member, Source, param};
use crate::ir::*;
use crate::typing::Body;

impl Body<'_, '_> {
    /// The second operand is tried first, and a narrower clause before a wider one.
    fn members(&self, family: usize) -> Vec<Member> {
        let mut members = self.cx.families[family].members.clone();
        let width =
            |cases: &Cases| if cases.is_all() { usize::MAX } else { cases.listed().count() };
        members
            .sort_by_key(|Member { operands: [first, second], .. }| (width(second), width(first)));
        members
    }

    /// Unifying has no direction, so a clause is tried both ways round.
    pub(super) fn dispatch_unification(&mut self, family: usize) -> Expr {
        let (a, b) = (self.param(0), self.param(1));
        let rungs = self.members(family).into_iter().flat_map(|Member { operands, function }| {
            [[a.clone(), b.clone()], [b.clone(), a.clone()]].map(|pair| {
                let test = applies(&pair, &operands);
                (test, Expr::block([Op::Call(function).of(pair, Ty::Unit), Expr::bool(true)]))
            })
        });
        Expr::ladder(rungs.collect(), Expr::bool(false))
    }

    pub(super) fn dispatch(&mut self, family: usize) -> Expr {
        let operator = TypeOperator::ALL.get(family).map(|entry| entry.0);
        let (members, params) = (self.members(family), self.params());
        let mut rungs = Vec::new();
        if let Some(operator) = operator {
            let any_error = params.iter().fold(Expr::bool(false), |any, param| {
                any.or(param.clone().one_of(Cases::one(Schema::ERROR)))
            });
            let answer = match operator.result() {
                Ty::Bool => Expr::bool(false),
                Ty::String => Expr::text("Error"),
                bound => Expr::nil(&bound),
            };
            // The defaults of the relations are false on `Error` already.
            let renames = operator == TypeOperator::Equal && self.schema().has_binders();
            if !members.is_empty() || operator.result() != Ty::Bool || renames {
                rungs.push((any_error, answer));
            }
        }
        for Member { operands, function } in members {
            let applies = applies(&params, &operands);
            let Function { name, span, .. } = &self.cx.functions[function];
            let name =
                Ident { text: name.split(' ').next().unwrap_or_default().into(), span: *span };
            let call = self.apply(function, params.clone(), &name).at(name.span);
            rungs.push((applies, self.result(call)));
        }
        let is_predicate = self.cx.functions[self.function].name.ends_with('?');
        let replaced = rungs.pop_if(|(applies, _)| {
            applies.is(&Literal::Bool(true)) || operator.is_none() && !is_predicate
        });
        let default = match (replaced, operator) {
            (Some((_, call)), _) => call,
            (None, Some(operator)) => self.default(operator),
            (None, None) => Expr::bool(false),
        };
        Expr::ladder(rungs, default)
    }

    fn default(&mut self, operator: TypeOperator) -> Expr {
        use TypeOperator::*;
        if operator == Show {
            return self.show_any_type();
        }
        let (a, b) = (self.param(0), self.param(1));
        let both = [a.clone(), b.clone()];
        let equal = self.relate(Equal, both.clone());
        let atomics = self.schema().atomics();
        let both_atomic = a.clone().one_of(atomics.clone()).and(b.clone().one_of(atomics));
        match operator {
            Equal
                if self.cx.families[Equal as usize].members.is_empty()
                    && !self.schema().has_binders() =>
            {
                a.clone().equals(b).and(Op::HasError.of([a], Ty::Bool).negated())
            }
            Equal => {
                let (types, params) =
                    (&self.schema().types, vec![param("a", Ty::TYPE), param("b", Ty::TYPE)]);
                let with_fields =
                    (0..types.len()).filter(|&case| !types[case].fields.is_empty()).collect();
                let id = self.cx.add_function(
                    "same structure",
                    Role::Derived,
                    params,
                    Ty::Bool,
                    Source::Structure,
                    Span::default(),
                );
                self.cx.functions[id].assumed = Some(true);
                a.clone().one_of(with_fields).choose(Op::Call(id).of(both, Ty::Bool), a.equals(b))
            }
            Equivalent | Subtype => equal,
            Less => both_atomic.choose(
                Op::AtomicLess.of(both.clone(), Ty::Bool),
                self.relate(Subtype, both).and(equal.negated()),
            ),
            AtMost => equal.or(self.relate(Less, both)),
            Assignable => self.relate(AtMost, [b, a]),
            Lub | Glb | Show => {
                let table = if operator == Lub { Op::AtomicLub } else { Op::AtomicGlb };
                equal.choose(a.some(), table.of(both, operator.result()))
            }
        }
    }

    /// `==`, except that component types are compared with `=T`, and bound variables by position.
    pub(super) fn same_structure(&mut self) -> Expr {
        let (a, b) = (self.param(0), self.param(1));
        let with_fields: Vec<_> = (0..self.schema().types.len())
            .filter(|&case| !self.schema().types[case].fields.is_empty())
            .collect();
        let mut rung = |case: usize| {
            let mut renamed = b.clone();
            if self.schema().types[case].fields.iter().any(|field| field.binds) {
                renamed = Op::Infer(Infer::Renamed).of([renamed, a.clone()], Ty::TYPE);
            }
            let same = b.clone().one_of(Cases::one(case)).and(self.share(
                "renamed",
                renamed,
                |this, b| this.same_fields(Constructor::Type(case), &a, &b, &mut Vec::new()),
            ));
            (a.clone().one_of(Cases::one(case)), same)
        };
        Expr::ladder(with_fields.into_iter().map(&mut rung).collect(), Expr::bool(false))
    }

    fn same_fields(
        &mut self,
        constructor: Constructor,
        a: &Expr,
        b: &Expr,
        open: &mut Vec<RecordId>,
    ) -> Expr {
        (0..self.schema().shape(constructor).fields.len()).fold(Expr::bool(true), |all, index| {
            let [a, b] = [a, b].map(|side| side.clone().field(self.schema(), constructor, index));
            all.and(self.same(a, b, open))
        })
    }

    /// `open` are the records being compared; one that holds itself is compared with `==` inside.
    fn same(&mut self, a: Expr, b: Expr, open: &mut Vec<RecordId>) -> Expr {
        let same_size = a.clone().size().equals(b.clone().size());
        match a.ty.clone() {
            Ty::Type(_) => self.relate(TypeOperator::Equal, [a, b]),
            ty if !self.schema().holds(&ty, &|part| matches!(part, Ty::Type(_))) => a.equals(b),
            Ty::Optional(_) => {
                let neither = b.clone().equals_nil();
                self.if_present(
                    a,
                    |this, a| {
                        this.if_present(b, |this, b| this.same(a, b, open), |_| Expr::bool(false))
                    },
                    |_| neither,
                )
            }
            Ty::List(element) => {
                let indices = Op::Range { closed: false }
                    .of([Expr::int(0), a.clone().size()], Ty::Int.list());
                same_size.and(self.each(Loop::All, indices, |this, index| {
                    let [a, b] =
                        [a, b].map(|list| Op::Index.of([list, index.clone()], (*element).clone()));
                    this.same(a, b, open)
                }))
            }
            Ty::Set(_) | Ty::Map(..) => {
                let forth = self.each(Loop::All, a.clone(), |this, x| {
                    this.each(Loop::Any, b.clone(), |this, y| this.same(x, y, open))
                });
                forth.and(self.each(Loop::All, b, |this, y| {
                    this.each(Loop::Any, a, |this, x| this.same(x, y, open))
                }))
            }
            Ty::Tuple(parts) => {
                parts.into_iter().enumerate().fold(Expr::bool(true), |all, (index, ty)| {
                    let [a, b] =
                        [&a, &b].map(|side| Op::Project(index).of([side.clone()], ty.clone()));
                    all.and(self.same(a, b, open))
                })
            }
            Ty::Record(id) if !open.contains(&id) => {
                open.push(id);
                let same = self.same_fields(Constructor::Record(id), &a, &b, open);
                open.pop();
                same
            }
            _ => a.equals(b),
        }
    }
}

/// Whether the `params` are of the cases that a clause's definition is for.
fn applies(params: &[Expr], operands: &[Cases; 2]) -> Expr {
    let tested = params.iter().zip(operands).filter(|(_, cases)| !cases.is_all());
    tested
        .fold(Expr::bool(true), |all, (param, cases)| all.and(param.clone().one_of(cases.clone())))
}
