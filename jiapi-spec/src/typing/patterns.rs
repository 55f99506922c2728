//! `match`, lowered to a ladder of conditions.

use super::conditions::constant_case;
use super::coverage::{Cover, Head};
use super::facts::{Path, narrow};
use super::{Body, Want};
use crate::ast::{self, Arm, Ident, Pattern, PatternKind};
use crate::compiler::Symbol;
use crate::ir::*;
use crate::mistake::{Mistake, counted, nearest};

/// What a pattern makes of a value.
struct Matched {
    test: Expr,
    bound: Vec<(Ident, Expr)>,
    cover: Cover,
}

impl Matched {
    fn new(test: Expr, cover: Cover) -> Self {
        Matched { test, bound: Vec::new(), cover }
    }

    /// Stands for a pattern that has a mistake.
    fn unknown() -> Self {
        Matched::new(Expr::unknown(), Cover::Any)
    }
}

impl Body<'_, '_> {
    pub(super) fn selection(&mut self, subject: &ast::Expr, arms: &[Arm], want: Want) -> Expr {
        let (value, path) = (self.value(subject, None), self.path(subject));
        self.share("subject", value, |this, value| this.arms(value, path, arms, want))
    }

    fn arms(&mut self, subject: Expr, path: Option<Path>, arms: &[Arm], want: Want) -> Expr {
        let (mut rest, mut facts) = (subject.ty.clone(), self.facts.clone());
        let (mut covers, mut tests, mut bindings, mut branches) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let mistakes = self.diagnostics.iter().filter(|each| each.is_error()).count();
        for arm in arms {
            let Matched { mut test, bound, cover } =
                self.pattern(&arm.pattern, narrow(subject.clone(), &rest));
            let is_sound = mistakes
                == self.diagnostics.iter().filter(|each| each.is_error()).count()
                && subject.ty != Ty::Unknown;
            if is_sound && covers.iter().any(|earlier: &Cover| earlier.includes(&cover)) {
                self.diagnostics.push(
                    Mistake::Unreachable
                        .at(arm.pattern.span, "an earlier arm matches all that this one does"),
                );
            }
            let (matched, unmatched) = if test.ty == Ty::Unknown {
                (Ty::Unknown, rest.clone())
            } else {
                self.divide(&rest, &cover)
            };
            self.facts = facts.clone().with(path.clone(), &matched);
            self.scoped(|this| {
                let lets: Vec<_> =
                    bound.into_iter().map(|(name, value)| this.bind_name(&name, value)).collect();
                if let Some(guard) = &arm.guard {
                    let guard = this.condition(guard);
                    test = test.clone().and(Expr::block([&lets[..], &[guard.expr]].concat()));
                    facts = facts.merge(&guard.no);
                    this.facts = guard.yes;
                }
                branches.push(this.branch(this.facts.clone(), &arm.body, want));
                bindings.push(lets);
            });
            tests.push(test.at(arm.pattern.span));
            if arm.guard.is_none() {
                covers.push(cover);
                rest = unmatched;
            }
        }
        self.check_coverage(&subject, &covers);
        let bodies = bindings
            .into_iter()
            .zip(self.converge(branches))
            .map(|(lets, body)| Expr::block([lets, vec![body]].concat()));
        let mut rungs: Vec<_> = tests.into_iter().zip(bodies).collect();
        // `Error` needs no arm: it ends the action, silently.
        let is_total = covers.contains(&Cover::Any)
            || !covers.iter().any(|cover| self.lets_error_by(&subject.ty, cover));
        let last = rungs.pop_if(|_| is_total && arms.last().is_some_and(|arm| arm.guard.is_none()));
        Expr::ladder(rungs, last.map_or(Expr::stop(), |(_, body)| body))
    }

    fn bind_name(&mut self, name: &Ident, value: Expr) -> Expr {
        let local = self.local(&name.text, value.ty.clone());
        self.name_local(name, local);
        local.bind(value)
    }

    /// What is left of `ty` when a pattern matches, and when it does not.
    fn divide(&self, ty: &Ty, cover: &Cover) -> (Ty, Ty) {
        match cover {
            Cover::Head(Head::Nil, _) => (ty.clone(), ty.required().clone()),
            Cover::Head(Head::Some, inner) => {
                let (matched, unmatched) = self.divide(ty.required(), &inner[0]);
                (matched, unmatched.optional())
            }
            Cover::Head(Head::Case(case), fields) => {
                let (matched, unmatched) = self.split(ty, &Cases::one(*case));
                (
                    matched,
                    if fields.iter().all(|field| *field == Cover::Any) {
                        unmatched
                    } else {
                        ty.clone()
                    },
                )
            }
            Cover::Either(choices) => {
                choices.iter().fold((Ty::Never, ty.clone()), |(matched, rest), choice| {
                    let rest = if ty.is_optional() && !rest.is_optional() {
                        choice
                            .inside_some()
                            .map(|choice| self.divide(&rest, choice).1)
                            .unwrap_or(rest)
                    } else {
                        self.divide(&rest, choice).1
                    };
                    (matched.join(&self.divide(ty, choice).0).unwrap_or(ty.clone()), rest)
                })
            }
            _ => (ty.clone(), ty.clone()),
        }
    }

    fn pattern(&mut self, pattern: &Pattern, value: Expr) -> Matched {
        let value = Expr { span: pattern.span, ..value };
        match &pattern.kind {
            PatternKind::Or(choices) => return self.either(choices, value),
            PatternKind::Name(name) if name.text == "nil" => {
                return Matched::new(value.some().equals_nil(), Cover::Head(Head::Nil, Vec::new()));
            }
            PatternKind::Name(name) if !self.is_constant(name, &value.ty) => {
                return self.binder(name, value);
            }
            _ if value.ty.is_optional() => {
                let inner = self.pattern(pattern, narrow(value.clone(), value.ty.required()));
                let test = if inner.test.ty == Ty::Unknown {
                    inner.test
                } else {
                    value.equals_nil().negated().and(inner.test)
                };
                return Matched {
                    test,
                    bound: inner.bound,
                    cover: Cover::Head(Head::Some, vec![inner.cover]),
                };
            }
            _ => {}
        }
        match &pattern.kind {
            PatternKind::Name(name) => match self
                .tested_cases(&name.text, &value.ty)
                .filter(|_| !self.is_defined_constant(name))
            {
                Some((family, cases)) => {
                    self.log(|log, schema| log.test(schema, name, Some(&family)));
                    self.cases(value, &family, cases)
                }
                None => {
                    let constant = self.global(name, Some(&value.ty)).unwrap_or_else(Expr::unknown);
                    self.constant(constant.at(pattern.span), value)
                }
            },
            PatternKind::Constant(ast) => {
                let constant = self.value(ast, Some(&value.ty));
                self.constant(constant, value)
            }
            PatternKind::Constructor(name, fields) => self.destructure(name, fields, value),
            PatternKind::Tuple(parts) => {
                let values = self.tuple_parts(&value).filter(|values| values.len() == parts.len());
                self.parts(
                    Matched::new(Expr::bool(true), Cover::Head(Head::Only, Vec::new())),
                    parts,
                    values,
                    &value,
                )
            }
            PatternKind::List(parts) => {
                let element = |index| {
                    Op::Index.of(
                        [value.clone(), Expr::int(index as i64)],
                        value.ty.element().unwrap_or(Ty::Unknown),
                    )
                };
                let values = matches!(value.ty, Ty::List(_))
                    .then(|| (0..parts.len()).map(element).collect());
                let sized = value.clone().size().equals(Expr::int(parts.len() as i64));
                let matched = self.parts(
                    Matched::new(sized, Cover::Head(Head::Only, Vec::new())),
                    parts,
                    values,
                    &value,
                );
                Matched {
                    cover: if matched.test.ty == Ty::Unknown { Cover::Any } else { Cover::Some },
                    ..matched
                }
            }
            PatternKind::Or(_) => unreachable!("handled above"),
        }
    }

    fn is_defined_constant(&self, name: &Ident) -> bool {
        matches!(self.cx.symbols.get(&name.text), Some((Symbol::Constant(_), _)))
    }

    /// Whether a name matches a value rather than binding it.
    pub(super) fn is_constant(&self, name: &Ident, ty: &Ty) -> bool {
        let text = name.text.as_str();
        matches!(
            self.cx.symbols.get(text),
            Some((
                Symbol::Constructor(Constructor::Type(_) | Constructor::Node(_))
                    | Symbol::Sort(_)
                    | Symbol::Constant(_),
                _
            ))
        ) || !self.cx.variants(text).is_empty()
            || matches!(text, "true" | "false" | "Error" | "atomic" | "Primitive")
            || *ty == Ty::Code && self.cx.ast.codes.contains(&name.text)
    }

    fn binder(&mut self, name: &Ident, value: Expr) -> Matched {
        self.log(|log, schema| log.pattern(schema, &value.ty, name));
        let cases: Vec<_> = match value.ty.required() {
            Ty::Enum(id) => self.schema().enums[*id]
                .variants
                .iter()
                .map(|variant| variant.name.as_str())
                .collect(),
            ty => self
                .schema()
                .constructors(ty)
                .into_iter()
                .map(|each| self.schema().shape(each).name.as_str())
                .collect(),
        };
        // A misspelt case would bind, and quietly match everything.
        if let Some(near) =
            nearest(&name.text, cases).filter(|_| name.text.starts_with(char::is_uppercase))
        {
            let error = Mistake::UnknownName
                .at(name.span, format!("{} has no case `{}`", self.quoted(&value.ty), name.text));
            self.error(error.with_help(format!(
                "did you mean `{near}`? To bind the value, use a name in lower case"
            )));
            return Matched::unknown();
        }
        let bound = if name.text == "_" { Vec::new() } else { vec![(name.clone(), value)] };
        Matched { test: Expr::bool(true), bound, cover: Cover::Any }
    }

    fn either(&mut self, choices: &[Pattern], value: Expr) -> Matched {
        let (mut tests, mut covers) = (Vec::new(), Vec::new());
        for choice in choices {
            let matched = self.pattern(choice, value.clone());
            if let Some((name, _)) = matched.bound.first() {
                self.error(Mistake::Misplaced.at(
                    name.span,
                    format!(
                        "`{}` is no constant, and a pattern with `|` cannot bind it",
                        name.text
                    ),
                ));
            }
            tests.push(matched.test);
            covers.push(matched.cover);
        }
        let cases = |test: &Expr| {
            if let Some(Op::Is(cases)) = test.op() { Some(cases.clone()) } else { None }
        };
        let is_direct = !matches!(value.ty, Ty::Tuple(_) | Ty::Record(_));
        let test = match tests
            .iter()
            .map(cases)
            .try_fold(Cases::default(), |all, cases| Some(all.union(&cases?)))
        {
            Some(cases) if is_direct => value.one_of(cases),
            _ => tests.into_iter().fold(Expr::bool(false), Expr::or),
        };
        Matched::new(test, Cover::Either(covers))
    }

    fn cannot_match(&mut self, value: &Expr) -> Matched {
        if value.ty != Ty::Unknown {
            self.error(
                Mistake::Mismatch.at(
                    value.span,
                    format!("this pattern cannot match {}", self.quoted(&value.ty)),
                ),
            );
        }
        Matched::unknown()
    }

    fn cases(&mut self, value: Expr, family: &Ty, cases: Cases) -> Matched {
        if value.ty == Ty::Unknown || !value.ty.is_within(family) {
            return self.cannot_match(&value);
        }
        let covers = cases.listed().map(|case| Cover::Head(Head::Case(case), Vec::new())).collect();
        Matched::new(value.one_of(cases), Cover::Either(covers))
    }

    fn constant(&mut self, constant: Expr, value: Expr) -> Matched {
        let cover = match (&constant.kind, constant_case(&constant)) {
            (_, Some(case)) => return self.cases(value, &constant.ty, Cases::one(case)),
            (ExprKind::Literal(Literal::Bool(truth)), _) => {
                Cover::Head(Head::Case(usize::from(*truth)), Vec::new())
            }
            _ => Cover::Some,
        };
        match constant.ty.join(&value.ty) {
            Some(Ty::Unknown) => Matched::unknown(),
            Some(ty) => {
                Matched::new(self.coerce(value, &ty).equals(self.coerce(constant, &ty)), cover)
            }
            None => self.cannot_match(&value),
        }
    }

    fn destructure(&mut self, name: &Ident, parts: &[Pattern], value: Expr) -> Matched {
        let Some(Symbol::Constructor(constructor)) = self.cx.symbol(&name.text) else {
            self.unknown_call(name, &[]);
            return self.parts(Matched::unknown(), parts, None, &Expr::unknown());
        };
        let count = self.schema().shape(constructor).fields.len();
        if count != parts.len() {
            self.error(Mistake::Arguments.at(
                value.span,
                format!("`{}` has {}, not {}", name.text, counted(count, "field"), parts.len()),
            ));
            return self.parts(Matched::unknown(), parts, None, &Expr::unknown());
        }
        let head = match constructor {
            Constructor::Record(_) => {
                Matched::new(Expr::bool(true), Cover::Head(Head::Only, Vec::new()))
            }
            Constructor::Type(case) | Constructor::Node(case) => Matched::new(
                value.clone().one_of(Cases::one(case)),
                Cover::Head(Head::Case(case), Vec::new()),
            ),
        };
        let field =
            |index| value.clone().typed(constructor.ty()).field(self.schema(), constructor, index);
        let values = value.ty.join(&constructor.ty()).map(|_| (0..count).map(field).collect());
        self.parts(head, parts, values, &value)
    }

    /// Adds the patterns of a value's parts to that of the whole.
    fn parts(
        &mut self,
        mut whole: Matched,
        patterns: &[Pattern],
        values: Option<Vec<Expr>>,
        value: &Expr,
    ) -> Matched {
        let values = values.unwrap_or_else(|| {
            whole = self.cannot_match(value);
            vec![Expr::unknown(); patterns.len()]
        });
        for (pattern, value) in patterns.iter().zip(values) {
            let part = self.pattern(pattern, value);
            whole.test =
                if whole.test.ty == Ty::Unknown { whole.test } else { whole.test.and(part.test) };
            whole.bound.extend(part.bound);
            if let Cover::Head(_, covers) = &mut whole.cover {
                covers.push(part.cover);
            }
        }
        whole
    }
}
