//! The typed form of a spec that the back ends read. All sugar is gone: clauses, defaults, `match`,
//! comprehensions, `show` and the silencing of follow-on messages are plain functions and formulas.

mod build;
mod expr;
mod optimised;
mod primitives;
mod schema;
mod ty;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Display};
use std::sync::Arc;

pub use expr::*;
use jiapi_runtime::Span;
pub use jiapi_runtime::support::Validity;
pub use optimised::Optimised;
pub use primitives::{Feature, Primitive};
pub use schema::*;
pub use ty::{Cases, Ty};

use crate::files::Files;
pub use crate::grammar::Parser;

macro_rules! ids {
    ($($id:ident => $item:ty),* $(,)?) => {$(
        #[doc = concat!("The position of a [`", stringify!($item), "`] among its kind.")]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $id(pub usize);

        impl std::ops::Index<$id> for Vec<$item> {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self[id.0]
            }
        }

        impl std::ops::IndexMut<$id> for Vec<$item> {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self[id.0]
            }
        }
    )*};
}

ids! {
    FunctionId => Function,
    LocalId => Local,
    RecordId => Record,
    EnumId => Enum,
    NamespaceId => Namespace,
    ContextId => Context,
    AttributeId => Attribute,
    PoolId => Pool,
}

pub const ELLIPSIS: &str = "…";

/// A spec that has passed every check.
#[derive(Clone, Debug)]
pub struct Spec {
    pub files: Files,
    /// Its declarations of types, clauses and actions, as they are written.
    pub outline: Vec<Passage>,
    pub header: Header,
    pub schema: Schema,
    /// What reads source text, if it has a grammar.
    pub parser: Option<Arc<Parser>>,
    pub functions: Vec<Function>,
    /// For each kind of node, what `T` does.
    pub actions: Vec<FunctionId>,
    /// For each context, the constant that is its first value.
    pub context_defaults: Vec<FunctionId>,
    /// The function behind each operator on types.
    pub operators: Vec<(TypeOperator, FunctionId)>,
    /// Runs the clause that unifies two types, and tells whether there is one.
    pub unifier: Option<FunctionId>,
    pub uses: Uses,
    /// Functions that give `nil`, or what went wrong.
    pub tests: Vec<FunctionId>,
    pub laws: Laws,
    /// If the checker is to work bottom-up, the kinds of node whose actions make scopes for owners.
    pub roots: Option<Cases>,
}

/// The constructs that change how a whole checker works, where any of its functions has them.
#[derive(Clone, Copy, Debug, Default)]
pub struct Uses {
    pub defer: bool,
    pub instance: bool,
    /// `attempt` or `fixpoint`.
    pub undo: bool,
    /// `choose` or `within`.
    pub search: bool,
}

impl Spec {
    /// The name of its own file, without the folder.
    pub fn name(&self) -> &str {
        &self.files[self.files.own].name
    }

    /// The line on which a span starts, counted through all the files.
    pub fn line(&self, span: Span) -> u32 {
        self.files[span.file].lines_before + self.files.line(span)
    }

    /// `FILE:LINE`.
    pub fn place(&self, span: Span) -> String {
        self.site(span).to_string()
    }

    /// The same, to be worked out only if it is shown.
    pub fn site(&self, span: Span) -> impl Display + Copy + '_ {
        Site(&self.files, span)
    }

    /// Each code that the rules report, with the messages that do so, in order.
    pub fn reports(&self) -> BTreeMap<&str, Vec<&Expr>> {
        let mut reports = BTreeMap::<_, Vec<_>>::new();
        for function in self.functions.iter().filter(|function| function.role != Role::Test) {
            function.body.walk(&mut |expr| {
                if let Some(Op::Report(report)) = expr.op()
                    && let Some(code) = &report.code
                {
                    reports.entry(&code[..]).or_default().push(expr);
                }
            });
        }
        reports.values_mut().for_each(|all| all.sort_by_key(|report| report.span));
        reports
    }

    /// The first formula that `wanted` accepts, in `expr` or in what that calls.
    pub fn find_under<'a>(
        &'a self,
        expr: &'a Expr,
        wanted: &impl Fn(&Expr) -> bool,
    ) -> Option<&'a Expr> {
        let mut callees = Vec::new();
        expr.walk(&mut |part| callees.extend(part.callee()));
        let called = self.functions.iter().zip(reachable(&self.functions, callees));
        let bodies = called.filter(|(_, is_called)| *is_called).map(|(each, _)| &each.body);
        [expr].into_iter().chain(bodies).find_map(|body| body.find(wanted))
    }

    /// The features of the runtime that its declarations and these of its functions need.
    pub fn features(&self, has_function: &dyn Fn(usize) -> bool) -> BTreeSet<Feature> {
        let Schema { types, records, namespaces, contexts, attributes, pools, .. } = &self.schema;
        let shapes = types.iter().chain(records.iter().map(|record| &record.shape));
        let mut tys: Vec<_> =
            shapes.flat_map(|shape| &shape.fields).map(|field| &field.ty).collect();
        tys.extend(namespaces.iter().map(|each| &each.value));
        tys.extend(contexts.iter().map(|each| &each.ty));
        tys.extend(attributes.iter().map(|each| &each.ty));
        tys.extend(pools.iter().map(|each| &each.ty));
        let mut features = BTreeSet::new();
        for (_, function) in self.functions.iter().enumerate().filter(|(at, _)| has_function(*at)) {
            tys.extend(function.locals.iter().map(|local| &local.ty).chain([&function.result]));
            function.body.walk(&mut |expr| {
                tys.push(&expr.ty);
                if let Some(Op::Primitive(primitive)) = expr.op() {
                    features.extend(primitive.signature().feature);
                }
            });
        }
        features.extend(tys.iter().any(|ty| ty.mentions(&Ty::Big)).then_some(Feature::Bigint));
        features
    }

    /// Whether all its types unify part by part, in order.
    pub fn unifies_positionally(&self) -> bool {
        let schema = &self.schema;
        let is_unordered =
            |ty: &Ty| matches!(ty, Ty::Set(_) | Ty::Map(..)) && schema.can_hold_variable(ty);
        self.unifier.is_none() && !schema.has_binders() && !schema.holds(&Ty::TYPE, &is_unordered)
    }

    /// Whether any of its formulas is Rust.
    pub fn has_rust(&self) -> bool {
        self.functions.iter().any(|function| function.effects.rust)
    }

    /// Whether a function is a `show` that must stop somewhere, and give [`ELLIPSIS`] for the rest.
    pub fn is_abridged(&self, id: FunctionId) -> bool {
        let Function { result, role, effects, .. } = &self.functions[id];
        let is_show = *result == Ty::String && matches!(role, Role::Derived | Role::Operator);
        is_show && (effects.recursive || id == self.operator(TypeOperator::Show))
    }

    /// Whether an action only computes, so that nothing need note that it is running.
    pub fn is_quiet(&self, id: FunctionId) -> bool {
        matches!(
            self.functions[id].effects,
            Effects { writes: false, stops: false, fetches: false, rust: false, .. }
        )
    }

    /// Whether an action leads to no other and to no function, so that it counts for no level of calls.
    pub fn is_leaf(&self, id: FunctionId) -> bool {
        let leads_on = |part: &Expr| match &part.kind {
            ExprKind::Op(op, _) => matches!(
                op,
                Op::Visit
                    | Op::Call(_)
                    | Op::Attribute(_)
                    | Op::Control(_)
                    | Op::Infer(_)
                    | Op::BottomUp(_)
            ),
            other => matches!(other, ExprKind::Rust(..) | ExprKind::Scope(_)),
        };
        !self.uses.defer && self.functions[id].body.find(&leads_on).is_none()
    }

    pub fn operator(&self, operator: TypeOperator) -> FunctionId {
        self.operators[operator as usize].1
    }

    /// The functions that a compiler can call: the actions and the operators on types.
    pub fn entry_points(&self) -> impl Iterator<Item = FunctionId> {
        let operators = self.operators.iter().map(|(_, id)| id);
        self.actions
            .iter()
            .chain(&self.context_defaults)
            .chain(operators)
            .chain(&self.unifier)
            .copied()
    }
}

#[derive(Clone, Copy)]
struct Site<'f>(&'f Files, Span);

impl Display for Site<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.0[self.1.file].name, self.0.line(self.1))
    }
}

/// Which of the functions `roots` call, directly or not.
pub fn reachable(functions: &[Function], roots: impl IntoIterator<Item = FunctionId>) -> Vec<bool> {
    let mut reached = vec![false; functions.len()];
    let mut pending: Vec<_> = roots.into_iter().collect();
    while let Some(id) = pending.pop() {
        if !std::mem::replace(&mut reached[id.0], true) {
            pending.extend(functions[id.0].callees());
        }
    }
    reached
}

/// One declaration, as it is written.
#[derive(Clone, Debug)]
pub struct Passage {
    pub topic: Topic,
    /// What it declares, or the clause that it is in.
    pub title: String,
    pub doc: String,
    pub span: Span,
}

impl Passage {
    pub fn holds(&self, span: Span) -> bool {
        span.file == self.span.file && self.span.range().contains(&span.range().start)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topic {
    Types,
    Syntax,
    State,
    Clauses,
    Definitions,
    Actions,
    Laws,
}

/// What a spec says for `jiapi verify`.
#[derive(Clone, Debug, Default)]
pub struct Laws {
    /// Formulas, each named by its function.
    pub claims: Vec<FunctionId>,
    pub waivers: Vec<Waiver>,
    /// Functions that check a tree, whose types the laws are then tried on.
    pub samples: Vec<FunctionId>,
}

#[derive(Clone, Debug)]
pub struct Waiver {
    pub law: String,
    pub reason: String,
    pub span: Span,
}

/// What the first section says about the generated file.
#[derive(Clone, Debug, Default)]
pub struct Header {
    /// The file's name, without `.rs`.
    pub file: Option<String>,
    /// The folders that it goes in.
    pub package: Vec<String>,
    /// Rust items: imports, `code requires`, and what clauses hold, each with its declaration.
    pub rust: Vec<(String, Span)>,
    /// The Rust type of the value that `{: :}` sees as `host`.
    pub host: Option<String>,
}

/// What every type has, and clauses may define.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TypeOperator {
    Equal,
    Equivalent,
    Subtype,
    Less,
    AtMost,
    Assignable,
    Lub,
    Glb,
    Show,
}

impl TypeOperator {
    /// Each operator, with its spelling in a spec and its name in words.
    pub const ALL: [(TypeOperator, &'static str, &'static str); 9] = [
        (Self::Equal, "=T", "equal"),
        (Self::Equivalent, "~T", "equivalent"),
        (Self::Subtype, "<:T", "subtype"),
        (Self::Less, "<T", "less"),
        (Self::AtMost, "<=T", "at_most"),
        (Self::Assignable, ":=T", "assignable"),
        (Self::Lub, "LUB", "lub"),
        (Self::Glb, "GLB", "glb"),
        (Self::Show, "show", "show"),
    ];

    pub fn spelled(text: &str) -> Option<Self> {
        Self::ALL.iter().find(|(_, spelling, _)| *spelling == text).map(|entry| entry.0)
    }

    pub fn spelling(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    pub fn word(self) -> &'static str {
        Self::ALL[self as usize].2
    }

    pub fn result(self) -> Ty {
        match self {
            Self::Lub | Self::Glb => Ty::Type(Cases::ALL).optional(),
            Self::Show => Ty::String,
            _ => Ty::Bool,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Function {
    /// Words for a back end to make a name from; not unique.
    pub name: String,
    pub doc: String,
    pub span: Span,
    pub role: Role,
    /// The parameters are the first locals.
    pub arity: usize,
    pub locals: Vec<Local>,
    pub result: Ty,
    pub body: Expr,
    /// For a relation, the answer to a question that meets itself. For a bound or a set, `false`
    /// stands for `nil`, or for the answers so far.
    pub assumed: Option<bool>,
    /// For an inductive set, how long its answers hold.
    pub table: Option<Validity>,
    pub effects: Effects,
}

impl Function {
    pub fn params(&self) -> impl Iterator<Item = LocalId> + use<> {
        (0..self.arity).map(LocalId)
    }

    /// Whether this is a constant that is worth keeping once it has been computed.
    pub fn is_cached(&self) -> bool {
        self.role == Role::Constant && !self.result.is_copy() && self.effects == Effects::default()
    }

    /// Whether it can give a name that it has read from the tree, for its caller to declare or look up.
    pub fn gives_names(&self) -> bool {
        self.result.mentions(&Ty::Id) || self.result.mentions(&Ty::Place)
    }

    pub fn callees(&self) -> Vec<FunctionId> {
        let mut callees = Vec::new();
        self.body.walk(&mut |expr| callees.extend(expr.callee()));
        callees
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Definition,
    /// Its value is the same every time.
    Constant,
    /// One clause's part of an operator on types.
    Operator,
    /// One node's part of `T` or of a pass.
    Action,
    /// Chooses a pass's action, and makes its node the place of messages.
    Pass,
    /// The block of a `when` or a `defer`.
    Waiting,
    /// Holds without being written.
    Derived,
    /// Answers for one row of a table of overloads.
    Row,
    /// A test, a law, or a definition among them.
    Test,
}

impl Role {
    /// Whether the body is the compiler's own.
    pub fn is_derived(self) -> bool {
        matches!(self, Role::Derived | Role::Row)
    }
}

#[derive(Clone, Debug)]
pub struct Local {
    pub name: String,
    pub ty: Ty,
    pub mutable: bool,
}

/// What running a function can do, directly or through what it calls.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Effects {
    /// It needs the current scope or a context.
    pub env: bool,
    /// It reads names or attributes, which can change.
    pub reads: bool,
    /// It reports, declares, sets something or calls `T`.
    pub writes: bool,
    /// It declares a name in the scope that it is called in.
    pub declares: bool,
    /// It can end the running action.
    pub stops: bool,
    /// It fetches a value that can have an `Error` inside.
    pub fetches: bool,
    /// It builds or checks the trees of tests.
    pub builds: bool,
    /// It has `{: :}`.
    pub rust: bool,
    /// It uses a `given` predicate.
    pub uninterpreted: bool,
    /// It can call itself.
    pub recursive: bool,
}
