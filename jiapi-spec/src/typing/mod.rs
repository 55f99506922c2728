//! Types one function's body and lowers it to IR, in one walk.
//!
//! A variable or result with no annotation has the least one that holds all its values. The walk
//! cannot know that when it meets the first, so it is repeated until nothing has widened.

mod assertions;
mod builtins;
mod calls;
mod codes;
mod collections;
mod conditions;
mod control;
mod conversions;
mod coverage;
mod facts;
mod fields;
mod graphs;
mod inference;
mod locals;
mod messages;
mod names;
mod numbers;
mod operators;
mod order;
mod overloads;
mod patterns;
mod programs;
mod rows;
mod rust;
mod scopes;
mod statements;

use std::collections::BTreeMap;

use jiapi_runtime::{Diagnostic, Span};

pub use self::builtins::names as built_in_names;
use self::control::Target;
use self::facts::Facts;
pub use self::inference::ON_VARIABLES;
use self::locals::Binding;
use crate::ast::{self, ExprKind as Ast};
use crate::compiler::{Compiler, Source};
use crate::index::Log;
use crate::ir::*;
use crate::mistake::Mistake;

/// An annotation that still widens after this many walks, as in `xs <- [xs]`, never settles.
const MAX_WALKS: usize = 16;

pub struct Body<'c, 'a> {
    pub cx: &'c mut Compiler<'a>,
    pub function: FunctionId,
    pub locals: Vec<Local>,
    /// The names in scope, innermost last.
    bindings: Vec<Binding>,
    facts: Facts,
    /// The loops around what is being typed.
    loops: Vec<Span>,
    target: Target,
    /// In an action of `T`, the variable that `T(n)` stands for.
    slot: Option<LocalId>,
    diagnostics: Vec<Diagnostic>,
    /// What earlier walks found: the annotation of a variable or result, and of what a loop
    /// assigns to a variable.
    widest: BTreeMap<(Span, Option<Span>), Ty>,
    widened: Option<Span>,
}

/// How the value of what is being typed is used.
#[derive(Clone, Copy)]
enum Want<'t> {
    Statement,
    /// With the annotation that is expected, which guides literals and is enforced elsewhere.
    Value(Option<&'t Ty>),
    /// As the result of the function or block that `return` leaves.
    Tail(Option<&'t Ty>),
}

impl<'t> Want<'t> {
    fn hint(self) -> Option<&'t Ty> {
        match self {
            Want::Statement => None,
            Want::Value(hint) | Want::Tail(hint) => hint,
        }
    }
}

impl<'c, 'a> Body<'c, 'a> {
    pub fn compile(cx: &'c mut Compiler<'a>, id: FunctionId, source: Source<'a>) {
        let Function { span, result, locals: params, .. } = &cx.functions[id];
        let (span, result, params) = (*span, result.clone(), params.clone());
        let mut widest = BTreeMap::new();
        for walk in 1.. {
            let mut body = Body {
                cx,
                function: id,
                locals: params.clone(),
                bindings: Vec::new(),
                facts: Facts::default(),
                loops: Vec::new(),
                target: Target::function(span, &result),
                slot: None,
                diagnostics: Vec::new(),
                widest,
                widened: None,
            };
            let expr = body.source(source).at(span);
            match body.widened {
                Some(_) if walk < MAX_WALKS => widest = body.widest,
                _ => return body.finish(expr),
            }
        }
    }

    fn source(&mut self, source: Source<'a>) -> Expr {
        match source {
            Source::Formula(params, formula) => {
                self.name_params(params.iter().map(|param| &param.name));
                self.function_body(formula)
            }
            Source::Action(action) => {
                self.name_params(
                    [&action.node].into_iter().chain(action.params.iter().map(|param| &param.name)),
                );
                if action.pass.is_some() {
                    self.pass_action(action)
                } else {
                    self.main_action(action)
                }
            }
            Source::Test(formula) => self.test(formula),
            Source::Sample(tree) => {
                let tree = self.value(tree, None);
                self.visit(tree, None, Want::Statement)
            }
            Source::Given => Op::Uninterpreted.of([], Ty::Bool),
            Source::Table(table, question) => self.ask_rows(table, question),
            Source::Row(row, question) => self.row(row, question),
            Source::RowNames(rows) => overloads::names(rows),
            derived => self.derive(derived),
        }
    }

    fn finish(mut self, body: Expr) {
        if let Some(span) = self.widened {
            self.error(
                Mistake::Limit
                    .at(span, "no annotation holds all the values of this")
                    .with_help("write its annotation"),
            );
        }
        let failed = self.diagnostics.iter().any(Diagnostic::is_error);
        let result = if failed { Ty::Unknown } else { self.target_ty() };
        let function = &mut self.cx.functions[self.function];
        if function.result == Ty::Never {
            function.result = result;
        }
        (function.locals, function.body) = (self.locals, body);
        self.cx.diagnostics.extend(self.diagnostics);
    }

    /// Reports a mistake, and gives what stands for the formula that has it.
    pub(crate) fn error(&mut self, diagnostic: Diagnostic) -> Expr {
        self.diagnostics.push(diagnostic);
        Expr::unknown()
    }

    pub(crate) fn schema(&self) -> &Schema {
        &self.cx.schema
    }

    /// Tells the index, if one is being made.
    fn log(&mut self, tell: impl FnOnce(&mut Log, &Schema)) {
        if let Some(log) = &mut self.cx.log {
            tell(log, &self.cx.schema);
        }
    }

    /// The `n` of a `T(n)` in its own action is never typed.
    fn log_own_node(&mut self, ast: &ast::Expr) {
        if let Some(name) = self.cx.log.as_ref().and_then(|_| ast.as_type_of()?.as_name()) {
            let ty =
                self.local_named(name).map_or(Ty::Unknown, |local| self.locals[local].ty.clone());
            self.log(|log, _| log.value(name.span, &ty));
        }
    }

    fn source_text(&self, span: Span) -> String {
        self.cx.files.quote(span)
    }

    /// An annotation, quoted for a message.
    fn quoted(&self, ty: &Ty) -> String {
        match ty {
            Ty::Unit | Ty::Never => "no value".into(),
            _ => format!("`{}`", self.schema().annotation(ty)),
        }
    }

    /// A formula that has a value.
    fn value(&mut self, ast: &ast::Expr, hint: Option<&Ty>) -> Expr {
        let expr = self.infer(ast, Want::Value(hint));
        if !matches!(expr.ty, Ty::Unit | Ty::Never) {
            return expr;
        }
        let mut error = Mistake::Mismatch.at(ast.span, "this gives no value");
        error.help.extend(self.why_no_value(ast));
        self.error(error)
    }

    fn why_no_value(&self, ast: &ast::Expr) -> Option<String> {
        match &ast.kind {
            Ast::Conditional(_, _, None) => {
                Some("add `, other` for when the condition is false".into())
            }
            Ast::Check { .. } if self.source_text(ast.span).ends_with("}?") => {
                Some("`{ … }?` is a statement that insists on a formula; here, drop the braces and the `?`".into())
            }
            _ if ast.as_type_of().is_some() => {
                Some("`T` gives a type only for nodes whose actions all `return` one".into())
            }
            _ => None,
        }
    }

    /// A formula with the annotation `ty`.
    fn expect(&mut self, ast: &ast::Expr, ty: &Ty) -> Expr {
        let expr = self.value(ast, Some(ty));
        self.note_given_code(ast, &expr);
        self.coerce(expr, ty)
    }

    fn infer(&mut self, ast: &ast::Expr, want: Want) -> Expr {
        let hint = want.hint();
        self.log_own_node(ast);
        let expr = match &ast.kind {
            Ast::Invalid => Expr::unknown(),
            Ast::Universe => Op::Universe.of([], Ty::TYPE.list()),
            Ast::Int(value) if hint.map(Ty::required) == Some(&Ty::Real) => {
                Expr::literal(Literal::Real(*value as f64), Ty::Real)
            }
            Ast::Int(value) if hint.map(Ty::required) == Some(&Ty::Big) => {
                Primitive::int_to_big.of([Expr::int(*value)])
            }
            Ast::Int(value) => Expr::int(*value),
            Ast::Wide(digits, radix) => self.wide(digits, *radix, hint, ast.span),
            Ast::Real(value) => Expr::literal(Literal::Real(*value), Ty::Real),
            Ast::String(pieces) => self.string(pieces, hint),
            Ast::Rust(code) => self.rust(code, want, ast.span),
            Ast::Name(name) => self.name(name, hint),
            Ast::Parse(rule, program) => self.parsed(ast.span, rule.as_ref(), program),
            Ast::Call(name, args) => self.call(ast, name, args, want),
            Ast::Field { base, name, maybe } => self.field(base, name, *maybe),
            Ast::Index(base, index) => self.index(base, index),
            Ast::Not(_) => self.formula(ast),
            Ast::Negate(operand) => self.negate(operand, hint),
            Ast::Size(operand) => self.size(operand),
            Ast::Binary(operator, left, right) => self.binary(ast, operator, [left, right], want),
            Ast::Cast(operand, annotation) => self.cast(operand, annotation),
            Ast::Tuple(parts) => self.tuple(parts, hint, ast.span),
            Ast::List(items) => self.collection(items, false, hint),
            Ast::Set(items) => self.braces(items, want, ast.span),
            Ast::Block(items) => self.block(items, want, ast.span),
            Ast::Comprehension { set, head, qualifiers } => {
                self.comprehension(*set, head, qualifiers, hint)
            }
            Ast::Quantified { quantifier, generators, body } => {
                self.quantified(*quantifier, generators, body, want)
            }
            Ast::Conditional(condition, then, otherwise) => {
                self.conditional(condition, then, otherwise.as_deref(), want)
            }
            Ast::Match(subject, arms) => self.selection(subject, arms, want),
            Ast::Let(_) => self.block(std::slice::from_ref(ast), Want::Statement, ast.span),
            Ast::Assign(target, how, value) => self.assign(target, *how, value),
            Ast::Check { condition, otherwise, ends } => self.check(condition, otherwise, *ends),
            Ast::Unify(equation, otherwise) => self.unify(equation, otherwise.as_deref()),
            Ast::When(parts, otherwise) => self.when(parts, otherwise.as_deref()),
            Ast::Choose(binder, parts, otherwise) => {
                self.choose(binder, parts, otherwise.as_deref())
            }
            Ast::Within(parts) => self.within(parts),
            Ast::Reject => Expr::stop(),
            Ast::Report(message) => self.message(message),
            Ast::Declare { namespace, name, value, otherwise } => {
                self.declare(namespace, name, value, otherwise.as_deref())
            }
            Ast::Scope { owner, bases, body } => self.scope(owner.as_deref(), bases, body, want),
            Ast::With(settings, body) => self.with(settings, body, want),
            Ast::Return(value) => self.give(value.as_deref(), ast.span),
            Ast::ReturnOr(value, otherwise) => self.give_or(value, otherwise),
            Ast::Defer(nodes, otherwise) => self.defer(nodes, otherwise.as_deref(), ast.span),
            Ast::Attempt(block) => self.attempt_block(block),
            Ast::Clean(block) => self.clean(block),
            Ast::Instance(parts) => self.instance(parts, want),
            Ast::Fixpoint(names, block) => self.fixpoint(names, block),
            Ast::Gather(pool, block) => self.gather_block(pool, block),
        };
        let mut expr = self.narrowed(ast, expr).at(ast.span);
        if let Ast::Name(name) | Ast::Call(name, _) | Ast::Field { name, .. } = &ast.kind {
            self.log(|log, _| log.value(name.span, &expr.ty));
        }
        // A list of names has places only where a list of those is wanted.
        let wanted =
            |ty: &Ty| if let Ty::List(_) = ty.required() { Ty::Place.list() } else { Ty::Place };
        if hint
            .is_some_and(|hint| hint.mentions(&Ty::Place) && *hint.required() == wanted(&expr.ty))
        {
            expr = self.as_place(ast, expr).at(ast.span);
        }
        expr.span = ast.span;
        if let Want::Statement = want { self.discard(expr) } else { expr }
    }
}
