//! What is known about a spec while its bodies are compiled. They are compiled on demand, because
//! a call needs the result that its callee's body implies.

use std::collections::{BTreeMap, BTreeSet};

use jiapi_runtime::{Diagnostic, Span};

use crate::ast;
use crate::files::Files;
use crate::ir::*;
use crate::mistake::Mistake;
use crate::resolve::Overridden;
use crate::typing::Body;

/// How many definitions may wait at once for another's result to be inferred.
const MAX_WAITING: usize = 200;

pub struct Compiler<'a> {
    pub files: &'a Files,
    pub ast: &'a ast::Spec,
    pub diagnostics: &'a mut Vec<Diagnostic>,
    pub header: Header,
    pub schema: Schema,
    /// `None` without a grammar, and after a mistake in it.
    pub parser: Option<Parser>,
    pub symbols: BTreeMap<String, (Symbol, Span)>,
    /// The names that a formula or an annotation mentions.
    pub used: BTreeSet<String>,
    pub functions: Vec<Function>,
    pub sources: Vec<Source<'a>>,
    /// The families of the operators on types come first, in their order.
    pub families: Vec<Family>,
    pub passes: Vec<Pass>,
    pub tables: Vec<Table<'a>>,
    pub actions: Vec<FunctionId>,
    pub context_defaults: Vec<FunctionId>,
    pub tests: Vec<FunctionId>,
    pub laws: Laws,
    /// The `show` of records, enums and nodes.
    pub shows: Vec<(Ty, FunctionId)>,
    /// `children`, once something needs it.
    pub children: Option<FunctionId>,
    /// The family of the clauses' own unifications.
    pub unifier: Option<usize>,
    /// The names that have been passed as codes, and those that a test has merely compared with one.
    pub given_codes: BTreeSet<String>,
    pub tested_codes: Vec<ast::Ident>,
    pub waiting: usize,
    pub overridden: Vec<Overridden<'a>>,
    /// Overrides that clash, unless a further one settles it.
    pub clashes: Vec<Diagnostic>,
    /// Only an index wants one.
    pub log: Option<crate::index::Log>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Symbol {
    Constructor(Constructor),
    Sort(usize),
    Enum(EnumId),
    Namespace(NamespaceId),
    Context(ContextId),
    Attribute(AttributeId),
    Pool(PoolId),
    Constant(FunctionId),
    Function(FunctionId),
    Family(usize),
    Pass(usize),
    Table(usize),
}

/// The definitions of one name in several clauses.
pub struct Family {
    pub dispatcher: FunctionId,
    pub members: Vec<Member>,
}

#[derive(Clone)]
pub struct Member {
    /// The cases of the first and second operands that it is for.
    pub operands: [Cases; 2],
    pub function: FunctionId,
}

pub struct Pass {
    pub dispatcher: FunctionId,
    pub actions: Vec<(Cases, FunctionId)>,
}

/// A table of overloads.
pub struct Table<'a> {
    /// For each [`Question`], the function that answers it by name, and the one for each row.
    pub answers: [(FunctionId, Vec<(&'a ast::Row, FunctionId)>); 2],
    pub names: FunctionId,
}

/// What a table of overloads can be asked about a call.
#[derive(Clone, Copy, PartialEq)]
pub enum Question {
    /// The first overload that takes the arguments.
    Fitting,
    /// All the overloads.
    Candidates,
}

/// Where a function's body comes from.
#[derive(Clone, Copy)]
pub enum Source<'a> {
    /// Its result is known already, unless that is [`Ty::Never`].
    Formula(&'a [ast::Param], &'a ast::Expr),
    Action(&'a ast::Action),
    Test(&'a ast::Expr),
    Sample(&'a ast::Expr),
    Given,
    Family(usize),
    Unifier(usize),
    /// The first value of a context that the spec does not declare.
    Blank,
    Pass(usize),
    Table(usize, Question),
    Row(&'a ast::Row, Question),
    RowNames(&'a [ast::Row]),
    VisitChildren(usize),
    ListChildren,
    Structure,
    Show(Constructor),
    /// It is being compiled, or has been.
    Taken,
}

impl<'a> Compiler<'a> {
    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    /// Whether suggestions have stopped being worth their time.
    pub fn has_many_mistakes(&self) -> bool {
        self.diagnostics.len() > crate::mistake::MANY
    }

    /// Whether a declaration that did not parse may have declared `name`.
    pub fn is_unread(&self, name: &str) -> bool {
        self.ast.unread.iter().any(|word| word == name.trim_end_matches('?'))
    }

    /// The meaning of a name, which thereby counts as used.
    pub fn symbol(&mut self, name: &str) -> Option<Symbol> {
        let (symbol, _) = *self.symbols.get(name)?;
        self.used.insert(name.into());
        Some(symbol)
    }

    /// The enums that have a variant called `name`, with its position.
    pub fn variants(&self, name: &str) -> Vec<(EnumId, usize)> {
        let position = |each: &Enum| each.variants.iter().position(|variant| variant.name == name);
        self.schema
            .enums
            .iter()
            .enumerate()
            .filter_map(|(id, each)| Some((EnumId(id), position(each)?)))
            .collect()
    }

    /// Adds a function whose body is still to be compiled.
    pub fn add_function(
        &mut self,
        name: &str,
        role: Role,
        params: Vec<Local>,
        result: Ty,
        source: Source<'a>,
        span: Span,
    ) -> FunctionId {
        self.functions.push(Function {
            name: name.into(),
            doc: String::new(),
            span,
            role,
            arity: params.len(),
            locals: params,
            result,
            body: Expr::unit(),
            assumed: None,
            table: None,
            effects: Effects::default(),
        });
        self.sources.push(source);
        FunctionId(self.functions.len() - 1)
    }

    /// Adds a context that the spec does not declare. It starts as `nil` or 0.
    pub fn add_hidden_context(&mut self, name: &str, ty: Ty) -> ContextId {
        let (words, span) = (format!("first {name}"), Span::default());
        let first =
            self.add_function(&words, Role::Derived, Vec::new(), ty.clone(), Source::Blank, span);
        self.context_defaults.push(first);
        self.schema.contexts.push(Context { name: name.into(), doc: String::new(), ty });
        ContextId(self.schema.contexts.len() - 1)
    }

    pub fn operator(&self, operator: TypeOperator) -> FunctionId {
        self.families[operator as usize].dispatcher
    }

    /// A function's result, unless it cannot be known before its own.
    pub fn result(&mut self, id: FunctionId) -> Option<Ty> {
        if self.functions[id].result == Ty::Never && self.waiting < MAX_WAITING {
            self.waiting += 1;
            crate::stack::with_room_for(self.files, || self.compile(id));
            self.waiting -= 1;
        }
        Some(self.functions[id].result.clone()).filter(|result| *result != Ty::Never)
    }

    pub fn compile_bodies(&mut self) {
        let mut next = 0;
        while next < self.functions.len() {
            self.compile(FunctionId(next));
            next += 1;
        }
        self.check_tested_codes();
    }

    pub fn compile(&mut self, id: FunctionId) {
        let source = std::mem::replace(&mut self.sources[id.0], Source::Taken);
        if !matches!(source, Source::Taken) {
            Body::compile(self, id, source);
        }
    }

    pub fn duplicate(&mut self, name: &ast::Ident, first: Span) {
        let error = Mistake::Duplicate.at(name.span, format!("`{}` is declared twice", name.text));
        let help = "to replace it, write `override`; otherwise, choose another name";
        let error = if self.files.sees(name.span, first) { error.with_help(help) } else { error };
        self.report(error.with_label(first, "first here"));
    }

    pub fn finish(self) -> Spec {
        Spec {
            files: self.files.clone(),
            operators: TypeOperator::ALL
                .iter()
                .map(|&(each, ..)| (each, self.operator(each)))
                .collect(),
            outline: crate::outline::outline(self.ast, &self.replaced_spans()),
            unifier: self.unifier.map(|family| self.families[family].dispatcher),
            uses: crate::effects::uses(&self.functions),
            header: self.header,
            schema: self.schema,
            parser: self.parser.map(Into::into),
            functions: self.functions,
            actions: self.actions,
            context_defaults: self.context_defaults,
            tests: self.tests,
            laws: self.laws,
            roots: None,
        }
    }
}

pub fn param(name: &str, ty: Ty) -> Local {
    Local { name: name.into(), ty, mutable: false }
}
