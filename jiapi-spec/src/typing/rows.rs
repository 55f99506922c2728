//! Lowers a row of a table of overloads. Its parameters are typed as ordinary formulas, and then read
//! backwards: the arguments are taken apart to find what each variable stands against, so that only
//! the overload which fits is built.

use std::collections::{BTreeMap, BTreeSet};

use super::Body;
use super::conditions::Condition;
use super::overloads::id;
use crate::ast::{self, Ident, Operator, Qualifier};
use crate::compiler::Question;
use crate::ir::*;
use crate::mistake::Mistake;

/// A row is lowered once for each choice among its variables' forms.
const MAX_FORMS: usize = 64;
/// How many definitions deep a parameter is followed, since one may be recursive.
const MAX_UNFOLDINGS: usize = 16;

#[derive(Clone)]
enum Range {
    /// Any value of its annotation.
    Open,
    /// The members of a collection, best first.
    Among(Expr),
    /// One of several formulas over other variables.
    Forms(Vec<Expr>),
    /// The one of those that is being lowered.
    Form(Expr),
}

#[derive(Clone)]
struct Variable<'a> {
    name: &'a Ident,
    local: LocalId,
    range: Range,
}

/// A row as formulas over its variables.
#[derive(Clone)]
struct Row<'a> {
    variables: Vec<Variable<'a>>,
    conditions: Vec<Expr>,
    params: Vec<(&'a Ident, Expr)>,
    result: Expr,
}

/// One step towards an overload, which all the later ones stand inside.
enum Step {
    Test(Expr),
    Bind(LocalId, Expr),
    Each(LocalId, Expr),
}

struct Matching {
    question: Question,
    steps: Vec<Step>,
    /// The parts of the arguments that each variable stands against.
    parts: BTreeMap<LocalId, Vec<Expr>>,
}

/// Whether values of `ty` must be equal to fit, where types need only be assignable.
fn is_plain(ty: &Ty) -> bool {
    !matches!(ty, Ty::Type(_) | Ty::Record(_)) && ty.parts().into_iter().all(is_plain)
}

impl<'a> Row<'a> {
    fn variable(&self, local: LocalId) -> Option<&Variable<'a>> {
        self.variables.iter().find(|variable| variable.local == local)
    }

    /// Whether a formula is just a variable, which has been tested against all that it stands for.
    fn is_variable(&self, formula: &Expr) -> bool {
        let ExprKind::Local(local) = formula.kind else { return false };
        self.variable(local).is_some_and(|variable| match &variable.range {
            Range::Form(form) => self.is_variable(form),
            _ => true,
        })
    }

    /// The variables that `formulas` need, directly or through the ranges of others.
    fn needed<'e>(&self, formulas: impl IntoIterator<Item = &'e Expr>) -> BTreeSet<LocalId> {
        let free = |formula: &Expr| formula.free_locals(&|_| false);
        let mut needed: BTreeSet<_> = formulas.into_iter().flat_map(free).collect();
        for variable in self.variables.iter().rev() {
            match &variable.range {
                _ if !needed.contains(&variable.local) => {}
                Range::Open => {}
                Range::Among(formula) | Range::Form(formula) => needed.extend(free(formula)),
                Range::Forms(forms) => needed.extend(forms.iter().flat_map(free)),
            }
        }
        needed
    }

    fn has_open(&self, formula: &Expr) -> bool {
        let is_open =
            |local| self.variable(local).is_some_and(|each| matches!(each.range, Range::Open));
        self.needed([formula]).into_iter().any(is_open)
    }

    fn used(&self) -> BTreeSet<LocalId> {
        let params = self.params.iter().map(|(_, formula)| formula);
        self.needed(params.chain(&self.conditions).chain([&self.result]))
    }

    /// This row for each choice of forms, with only the variables that it then uses.
    fn expand(mut self, rows: &mut Vec<Row<'a>>) {
        let used = self.used();
        let has_forms =
            |each: &Variable| used.contains(&each.local) && matches!(each.range, Range::Forms(_));
        let Some(at) = self.variables.iter().rposition(has_forms) else {
            self.variables.retain(|variable| used.contains(&variable.local));
            return rows.push(self);
        };
        if let Range::Forms(forms) = self.variables[at].range.clone() {
            for form in forms {
                self.variables[at].range = Range::Form(form);
                if rows.len() <= MAX_FORMS {
                    self.clone().expand(rows);
                }
            }
        }
    }
}

impl<'a> Body<'_, 'a> {
    /// The body of a function of the arguments.
    pub(super) fn row(&mut self, ast: &'a ast::Row, question: Question) -> Expr {
        let result = self.cx.functions[self.function].result.clone();
        let overload = result.parts()[0].clone();
        let mut rows = Vec::new();
        let whole = self.typed_row(ast, overload.parts()[1]);
        for count in ast.required..=ast.params.len() {
            Row { params: whole.params[..count].into(), ..whole.clone() }.expand(&mut rows);
        }
        if rows.len() > MAX_FORMS {
            let message = format!("the forms of this row's variables make over {MAX_FORMS} rows");
            return self.error(Mistake::Limit.at(ast.span, message));
        }
        if self.diagnostics.iter().any(|each| each.is_error()) {
            return Expr::unknown();
        }
        let (answer, mut steps) = match question {
            Question::Fitting => (None, Vec::new()),
            Question::Candidates => {
                let all = self.variable("candidates", result.clone());
                (Some(all), vec![all.bind(Op::Collection.of([], result.clone()))])
            }
        };
        for row in &rows {
            let (inner, found) = self.overload(row, question, &overload);
            let last = match answer {
                None => found.some().returned(),
                Some(all) => all.insert(found),
            };
            steps.push(inner.into_iter().rfold(last, |rest, step| match step {
                Step::Test(condition) => condition.then(rest),
                Step::Bind(local, value) => match rest.kind {
                    ExprKind::Block(items) => {
                        Expr::block([vec![local.bind(value)], items].concat())
                    }
                    _ => Expr::block([local.bind(value), rest]),
                },
                Step::Each(local, values) => values.repeat(Loop::Each, local, rest),
            }));
        }
        steps.push(answer.map_or(Expr::nil(&result), |all| self.read(all)));
        Expr::block(steps)
    }

    fn typed_row(&mut self, ast: &'a ast::Row, result: &Ty) -> Row<'a> {
        let (mut variables, mut tests) = (Vec::<Variable>::new(), Vec::new());
        let earlier = self.diagnostics.len();
        for qualifier in ast.wheres.iter().flat_map(|clause| clause.iter()) {
            let (name, ty, range) = match qualifier {
                Qualifier::Open(ast::Param { name, annotation }) => {
                    let ty = annotation.as_ref().map_or(Ty::TYPE, |each| self.cx.annotation(each));
                    (name, ty, Range::Open)
                }
                Qualifier::Formula(formula) if let Some((name, values)) = self.drawn(formula) => {
                    let values = self.collection_value(values, None);
                    let ty = values.ty.element().unwrap_or(Ty::Unknown);
                    let has_variable = !values.free_locals(&|_| false).is_empty();
                    match values.kind {
                        ExprKind::Op(Op::Collection, forms) if has_variable => {
                            (name, ty, Range::Forms(forms))
                        }
                        _ => (name, ty, Range::Among(values)),
                    }
                }
                Qualifier::Formula(formula)
                    if let Some((first, _)) = formula.as_binary(&Operator::And)
                        && let Some((name, _)) = self.drawn(first)
                        && self.binding(&name.text).is_none() =>
                {
                    let error = Mistake::Notation
                        .at(formula.span, "a variable cannot be declared inside a condition");
                    self.error(error.with_help("put `,` for the `/\\`"));
                    (name, Ty::Unknown, Range::Open)
                }
                Qualifier::Formula(formula) => {
                    tests.push(formula);
                    continue;
                }
            };
            if let Some(first) = variables.iter().find(|each| each.name.text == name.text) {
                let error =
                    Mistake::Duplicate.at(name.span, format!("`{}` is declared twice", name.text));
                let help = "choose another name, or put a test of membership in parentheses";
                self.error(error.with_label(first.name.span, "first here").with_help(help));
            }
            let local = self.local(&name.text, ty);
            self.name_local(name, local);
            variables.push(Variable { name, local, range });
        }
        let params =
            ast.params.iter().map(|(name, ty)| (name, self.expect(ty, &Ty::TYPE))).collect();
        // The parameters are read before the conditions are tested, so those narrow only what follows them.
        let conditions = tests.into_iter().map(|test| {
            let Condition { expr, yes, .. } = self.condition(test);
            self.facts = yes;
            expr
        });
        let conditions = conditions.collect();
        let result = ast.result.as_ref().map_or(Expr::nil(result), |ty| self.expect(ty, result));
        for error in
            self.diagnostics[earlier..].iter_mut().filter(|each| each.code == "UnknownName")
        {
            let name = self.cx.files.quote(error.span);
            if name == "type"
                || name == "_"
                || name.len() <= 2 && name.starts_with(char::is_uppercase)
            {
                error.help = vec![
                    "declare a variable after the row: `where X: type`, or `where X in […]`".into(),
                ];
            }
        }
        Row { variables, conditions, params, result }
    }

    /// The two sides of `X in xs`, unless that is a test, as it would be in a comprehension.
    fn drawn(&mut self, formula: &'a ast::Expr) -> Option<(&'a Ident, &'a ast::Expr)> {
        let (name, values) = formula.as_binary(&Operator::In).filter(|_| !formula.parenthesized)?;
        Some((name.as_name().filter(|name| !self.is_constant(name, &Ty::Unknown))?, values))
    }

    /// Whether a clause may let a type with this constructor take one with another.
    fn takes_others(&self, case: usize) -> bool {
        use TypeOperator::*;
        let mixes = |wanted: &Cases, found: &Cases| {
            wanted.contains(case) && !found.is_subset(&Cases::one(case))
        };
        let members = |operator| {
            self.cx.families[operator as usize].members.iter().map(|each| &each.operands)
        };
        members(Assignable).any(|[wanted, found]| mixes(wanted, found))
            || [Equal, Subtype, Less, AtMost]
                .into_iter()
                .flat_map(members)
                .any(|[found, wanted]| mixes(wanted, found))
    }

    /// The steps that lead to an overload of `row`, and that overload.
    fn overload(&mut self, row: &Row, question: Question, ty: &Ty) -> (Vec<Step>, Expr) {
        let mut matching = Matching { question, steps: Vec::new(), parts: BTreeMap::new() };
        let mut args = Vec::new();
        if question == Question::Fitting {
            let count = Expr::int(row.params.len() as i64);
            matching.steps.push(Step::Test(self.read(LocalId(0)).size().equals(count)));
        }
        let is_sought = |part: &Expr| match question {
            Question::Fitting => !part.free_locals(&|_| false).is_empty(),
            Question::Candidates => row.has_open(part),
        };
        for (index, (name, formula)) in row.params.iter().enumerate() {
            let (all, index) = (self.read(LocalId(0)), Expr::int(index as i64));
            if question == Question::Candidates {
                if !is_sought(formula) {
                    continue;
                }
                let is_there =
                    Op::Compare(Comparison::Less).of([index.clone(), all.clone().size()], Ty::Bool);
                matching.steps.push(Step::Test(is_there));
            }
            let arg = self.keep(&name.text, Op::Index.of([all, index], Ty::TYPE), &mut matching);
            self.take_apart(row, formula, arg.clone(), &is_sought, MAX_UNFOLDINGS, &mut matching);
            args.push(arg);
        }
        // What needs no search goes first, and may spare it.
        let is_read = |variable: &&Variable| {
            question == Question::Fitting
                && is_plain(&self.locals[variable.local].ty)
                && matching.parts.contains_key(&variable.local)
                && row.needed([&self.read(variable.local)]).len() == 1
        };
        let (plain, others): (Vec<_>, Vec<_>) = row.variables.iter().partition(is_read);
        for variable in plain.into_iter().chain(others) {
            self.settle(variable, &mut matching);
        }
        matching.steps.extend(row.conditions.iter().cloned().map(Step::Test));
        let mut params = Vec::new();
        for (index, (name, formula)) in row.params.iter().enumerate() {
            let param = match formula.kind {
                ExprKind::Local(_) => formula.clone(),
                _ => self.keep("param", formula.clone(), &mut matching),
            };
            if question == Question::Fitting && !row.is_variable(formula) {
                let takes = self.takes(param.clone(), args[index].clone());
                matching.steps.push(Step::Test(takes));
            }
            params.push(Op::Tuple.of([id(name), param], Ty::Tuple(vec![Ty::Id, Ty::TYPE])));
        }
        let params = Op::Collection.of(params, ty.parts()[0].clone());
        (matching.steps, Op::Tuple.of([params, row.result.clone()], ty.clone()))
    }

    fn keep(&mut self, name: &str, value: Expr, matching: &mut Matching) -> Expr {
        let local = self.local(name, value.ty.clone());
        matching.steps.push(Step::Bind(local, value));
        self.read(local)
    }

    /// Whether `wanted` takes a part of an argument.
    fn takes(&mut self, wanted: Expr, part: Expr) -> Expr {
        match wanted.ty {
            Ty::Type(_) => self.relate(TypeOperator::Assignable, [wanted, part]),
            _ => wanted.equals(part),
        }
    }

    /// Finds the parts of `subject` that the variables of `formula` stand against.
    fn take_apart(
        &mut self,
        row: &Row,
        formula: &Expr,
        subject: Expr,
        is_sought: &dyn Fn(&Expr) -> bool,
        unfoldings: usize,
        matching: &mut Matching,
    ) {
        if !is_sought(formula) {
            return;
        }
        let mut parts = Vec::new();
        match (&formula.kind, formula.operands()) {
            (ExprKind::Local(local), _) => match row.variable(*local).map(|each| &each.range) {
                Some(Range::Form(form)) => {
                    self.take_apart(row, form, subject, is_sought, unfoldings, matching);
                }
                _ => matching.parts.entry(*local).or_default().push(subject),
            },
            (ExprKind::Op(Op::Call(id), _), args) if unfoldings > 0 => {
                if let Some(body) = self.unfolded(*id, args) {
                    self.take_apart(row, &body, subject, is_sought, unfoldings - 1, matching);
                }
            }
            // Its variables then run through all their values, and `:=T` decides.
            (&ExprKind::Op(Op::Construct(Constructor::Type(case)), _), _)
                if self.takes_others(case) && !row.has_open(formula) => {}
            (&ExprKind::Op(Op::Construct(constructor), _), fields) => {
                if let Constructor::Type(case) = constructor {
                    matching.steps.push(Step::Test(subject.clone().one_of(Cases::one(case))));
                }
                let whole = subject.typed(constructor.ty());
                let field = |index| whole.clone().field(self.schema(), constructor, index);
                parts.extend(fields.iter().zip((0..fields.len()).map(field)));
            }
            (ExprKind::Op(Op::Some, _), [inner]) => {
                matching.steps.push(Step::Test(subject.clone().equals_nil().negated()));
                let ty = subject.ty.required().clone();
                parts.push((inner, Op::Unwrap.of([subject], ty)));
            }
            (ExprKind::Op(Op::Collection, _), items) if let Ty::List(ty) = &subject.ty => {
                let size = Expr::int(items.len() as i64);
                matching.steps.push(Step::Test(subject.clone().size().equals(size)));
                let item =
                    |index| Op::Index.of([subject.clone(), Expr::int(index)], (**ty).clone());
                parts.extend(items.iter().zip((0..).map(item)));
            }
            _ => {}
        }
        for (formula, part) in parts {
            if is_sought(formula) {
                let part = self.keep("part", part, matching);
                self.take_apart(row, formula, part, is_sought, unfoldings, matching);
            } else if matching.question == Question::Fitting && is_plain(&formula.ty) {
                matching.steps.push(Step::Test(part.equals(formula.clone())));
            }
        }
    }

    /// The body of a definition with `args` put in, unless it has locals of its own.
    fn unfolded(&mut self, id: FunctionId, args: &[Expr]) -> Option<Expr> {
        fn put_in(formula: &mut Expr, args: &[Expr]) {
            match formula.kind {
                ExprKind::Local(local) => *formula = args[local.0].clone(),
                _ => formula.operands_mut().iter_mut().for_each(|part| put_in(part, args)),
            }
        }
        self.cx.compile(id);
        let Function { locals, body, .. } = &self.cx.functions[id];
        let mut body = Some(body.clone()).filter(|_| locals.len() == args.len())?;
        put_in(&mut body, args);
        Some(body)
    }

    /// Gives a variable each value that takes all the parts which it stands against.
    fn settle(&mut self, variable: &Variable, matching: &mut Matching) {
        let question = matching.question;
        let (local, value) = (variable.local, self.read(variable.local));
        let mut parts = matching.parts.remove(&local).unwrap_or_default();
        let is_type = matches!(value.ty, Ty::Type(_));
        let steps = &mut matching.steps;
        match &variable.range {
            Range::Form(form) => steps.push(Step::Bind(local, form.clone())),
            Range::Among(values) if is_type || parts.is_empty() => {
                steps.push(Step::Each(local, values.clone()));
            }
            _ if parts.is_empty() => {
                let message = format!("no argument decides `{}`", variable.name.text);
                let help = "use it in a parameter without `?`, under constructors alone; or give its values with `in`";
                self.error(Mistake::Declaration.at(variable.name.span, message).with_help(help));
            }
            range => {
                let found = self.local("part", if is_type { Ty::TYPE } else { value.ty.clone() });
                steps.push(match is_type && parts.len() > 1 {
                    true => Step::Each(found, Op::Collection.of(parts.clone(), Ty::TYPE.list())),
                    false => Step::Bind(found, parts.remove(0)),
                });
                let found = self.read(found);
                if let Ty::Type(cases) = &value.ty
                    && !cases.is_all()
                {
                    steps.push(Step::Test(found.clone().one_of(cases.clone())));
                }
                steps.push(Step::Bind(local, found.typed(value.ty.clone())));
                if let Range::Among(values) = range {
                    steps.push(Step::Test(
                        Op::Contains.of([value.clone(), values.clone()], Ty::Bool),
                    ));
                }
            }
        }
        for part in parts.into_iter().filter(|_| question == Question::Fitting) {
            let takes = self.takes(value.clone(), part);
            matching.steps.push(Step::Test(takes));
        }
    }
}
