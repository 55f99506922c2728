//! A spec as it is written: names are unresolved, and statements are not yet told from formulas.

use std::fmt;

use jiapi_runtime::Span;
use jiapi_runtime::support::parsing::Fixity;

/// The name of a clause's own unification, which no other definition can have.
pub const UNIFY: &str = "unify a = b";

/// What a spec's grammar is overridden as, which is no other declaration's name.
const GRAMMAR: &str = "grammar \"…\"";

#[derive(Clone, Debug, Default)]
pub struct Spec {
    pub items: Vec<Item>,
    /// The codes of all messages.
    pub codes: Vec<String>,
    /// The names of all that is called.
    pub called: std::collections::BTreeSet<String>,
    /// The rules that `parse` is given.
    pub parsed: Vec<Ident>,
    /// Whether there is a `unify`, `when`, `choose` or `within`.
    pub unifies: bool,
    pub has_instances: bool,
    /// The words of the declarations that did not parse. They may be declared there, so nothing is
    /// said about them.
    pub unread: Vec<String>,
    /// Where those declarations are.
    pub unparsed: Vec<Span>,
    /// Where the names are, and those of them that stand as the code of a message.
    pub names: std::cell::RefCell<Vec<Span>>,
    pub code_spans: std::collections::BTreeSet<Span>,
}

impl Spec {
    /// Adds what a later file has.
    pub fn append(&mut self, later: Spec) {
        self.items.extend(later.items);
        self.codes.extend(later.codes);
        self.called.extend(later.called);
        self.parsed.extend(later.parsed);
        self.unifies |= later.unifies;
        self.has_instances |= later.has_instances;
        self.unread.extend(later.unread);
        self.unparsed.extend(later.unparsed);
        self.names.get_mut().extend(later.names.into_inner());
        self.code_spans.extend(later.code_spans);
    }
}

#[derive(Clone, Debug)]
pub struct Ident {
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd)]
pub enum Section {
    Header,
    Types,
    Clauses,
    Actions,
    Tests,
}

#[derive(Clone, Debug)]
pub struct Item {
    pub kind: ItemKind,
    pub section: Section,
    pub overrides: bool,
    pub doc: String,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ItemKind {
    Link(Link),
    /// The path after `part of`.
    PartOf(String),
    File(Ident),
    Package(Vec<Ident>),
    /// A `use`, respelled as Rust.
    Import(String),
    Code(String),
    Host(String),
    /// The path of a pest grammar, and what is said about it.
    Grammar(Ident, Vec<Tie>),
    Atomic(Vec<Vec<Ident>>),
    Constr(Shape),
    Record(Shape),
    Node(Shape),
    Sort(Ident, Vec<Shape>),
    Enum(Ident, Vec<Shape>),
    Namespace {
        name: Ident,
        many: bool,
        value: Annotation,
        key: Option<Ident>,
    },
    Context {
        name: Ident,
        annotation: Annotation,
        default: Expr,
    },
    Attribute {
        name: Ident,
        annotation: Annotation,
        owners: Vec<Ident>,
        is_lasting: bool,
    },
    Pool {
        name: Ident,
        annotation: Annotation,
    },
    Def(Def),
    /// With the `///` text and the place of each table that has joined it.
    Overloads(Ident, Vec<Row>, Vec<(String, Span)>),
    Clause {
        subject: Ident,
        defs: Vec<Def>,
        rust: Vec<(String, Span)>,
    },
    Action(Action),
    Law {
        name: String,
        givens: Vec<Given>,
        formula: Expr,
    },
    Given(Vec<Given>),
    Waive {
        law: String,
        reason: String,
    },
    Sample(Expr),
    Test {
        name: String,
        formula: Expr,
    },
}

impl ItemKind {
    pub fn declares(&self, word: &str) -> bool {
        let is = |name: &Ident| name.text == word;
        self.name() == Some(word)
            || match self {
                ItemKind::Atomic(ladders) => ladders.iter().flatten().any(is),
                ItemKind::Sort(_, members) | ItemKind::Enum(_, members) => {
                    members.iter().any(|member| is(&member.name))
                }
                ItemKind::Clause { defs, .. } => defs.iter().any(|def| is(&def.name)),
                ItemKind::Action(action) => action.pass.as_ref().is_some_and(is),
                _ => false,
            }
    }

    /// What it declares, if that is one name.
    pub fn name(&self) -> Option<&str> {
        use ItemKind::*;
        match self {
            Constr(Shape { name, .. })
            | Record(Shape { name, .. })
            | Node(Shape { name, .. })
            | Sort(name, _)
            | Enum(name, _)
            | Overloads(name, ..)
            | Namespace { name, .. }
            | Context { name, .. }
            | Attribute { name, .. }
            | Pool { name, .. }
            | Def(self::Def { name, .. }) => Some(&name.text),
            Law { name, .. } => Some(name),
            Grammar(..) => Some(GRAMMAR),
            _ => None,
        }
    }
}

/// `extends` or `include`.
#[derive(Clone, Debug)]
pub struct Link {
    pub extends: bool,
    pub path: String,
}

/// A line about a grammar.
#[derive(Clone, Debug)]
pub enum Tie {
    Start(Ident),
    /// A rule, and what errors call it.
    Called(Ident, String),
    /// With the place of any `or child`.
    Mapping(Vec<Symbol>, Target, Option<Span>),
    /// A rule, and the levels of its operators, loosest first.
    Operators(Ident, Vec<Level>),
}

#[derive(Clone, Debug)]
pub struct Level {
    pub fixity: Fixity,
    pub operators: Vec<(Vec<Symbol>, Option<Target>)>,
}

/// A part of a grammar.
#[derive(Clone, Debug)]
pub enum Symbol {
    Rule(Ident),
    Literal(Ident),
}

impl Symbol {
    pub fn span(&self) -> Span {
        let (Symbol::Rule(name) | Symbol::Literal(name)) = self;
        name.span
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Symbol::Rule(name) => write!(f, "`{}`", name.text),
            Symbol::Literal(text) => write!(f, "`{:?}`", text.text),
        }
    }
}

/// What it builds.
#[derive(Clone, Debug)]
pub enum Target {
    Named(Ident, Option<Vec<Ident>>),
    Text(Ident),
}

/// Source text in a string.
#[derive(Clone, Debug, Default)]
pub struct Program {
    pub text: String,
    /// Where each byte of it, and its end, is in the spec's file.
    pub offsets: Vec<u32>,
}

/// An uninterpreted predicate.
#[derive(Clone, Debug)]
pub struct Given {
    pub name: Ident,
    pub params: Vec<Param>,
}

#[derive(Clone, Debug)]
pub struct Shape {
    pub name: Ident,
    pub doc: String,
    pub fields: Option<Vec<Field>>,
    /// The field that lists the variables that it binds.
    pub binds: Option<Ident>,
}

#[derive(Clone, Debug)]
pub struct Field {
    pub name: Ident,
    pub doc: String,
    pub count: Count,
    pub content: Content,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Count {
    One,
    Optional,
    Many,
    AtLeastOne,
}

#[derive(Clone, Debug)]
pub enum Content {
    Annotation(Annotation),
    /// An end of `[low..high]`.
    Bound {
        upper: bool,
    },
    Group {
        fields: Vec<Field>,
        ordered: bool,
    },
}

#[derive(Clone, Debug)]
pub struct Annotation {
    /// Absent in a tuple.
    pub name: Option<Ident>,
    pub parts: Vec<Annotation>,
    pub optional: bool,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Param {
    pub name: Ident,
    pub annotation: Option<Annotation>,
}

#[derive(Clone, Debug)]
pub struct Def {
    /// For a relation, its operator.
    pub name: Ident,
    pub doc: String,
    /// Absent in a constant.
    pub params: Option<Vec<Param>>,
    pub result: Option<Annotation>,
    /// `inductive` assumes false, and `coinductive` true.
    pub assumed: Option<bool>,
    pub overrides: bool,
    pub span: Span,
    pub body: Expr,
}

/// A row of a table of overloads.
#[derive(Clone, Debug)]
pub struct Row {
    pub names: Vec<Ident>,
    pub params: Vec<(Ident, Expr)>,
    /// How many of them a call must give.
    pub required: usize,
    pub result: Option<Expr>,
    /// Each `where` that it stands under, outermost first, and then its own.
    pub wheres: Vec<std::rc::Rc<[Qualifier]>>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Qualifier {
    /// A variable that can be any value of its annotation.
    Open(Param),
    /// `x in xs`, or a condition.
    Formula(Expr),
}

#[derive(Clone, Debug)]
pub struct Action {
    pub pass: Option<Ident>,
    /// All of the `subjects`, as they are written.
    pub subject: Ident,
    pub subjects: Vec<Ident>,
    pub node: Ident,
    pub params: Vec<Param>,
    pub result: Option<Annotation>,
    pub body: Expr,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
    pub parenthesized: bool,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    /// Stands where a mistake has been reported.
    Invalid,
    /// All types, which a law's quantifiers range over.
    Universe,
    Int(i64),
    /// The digits and the radix of a number that is too large for that.
    Wide(String, u32),
    Real(f64),
    String(Vec<Piece>),
    Rust(String),
    Name(Ident),
    Call(Ident, Vec<Expr>),
    /// `parse("…")`, perhaps with a rule.
    Parse(Option<Ident>, Program),
    Field {
        base: Box<Expr>,
        name: Ident,
        maybe: bool,
    },
    Index(Box<Expr>, Box<Expr>),
    Not(Box<Expr>),
    Negate(Box<Expr>),
    Size(Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
    Cast(Box<Expr>, Annotation),
    Tuple(Vec<Expr>),
    List(Vec<Expr>),
    /// `{…}` that reads as a set or a map. With at most one element it also reads as a block.
    Set(Vec<Expr>),
    Block(Vec<Expr>),
    Comprehension {
        set: bool,
        head: Box<Expr>,
        qualifiers: Vec<Expr>,
    },
    Quantified {
        quantifier: Quantifier,
        generators: Vec<(Pattern, Expr)>,
        body: Box<Expr>,
    },
    Conditional(Box<Expr>, Box<Expr>, Option<Box<Expr>>),
    Match(Box<Expr>, Vec<Arm>),
    Let(Box<Let>),
    Assign(Box<Expr>, Assigner, Box<Expr>),
    Check {
        condition: Box<Expr>,
        otherwise: Box<Expr>,
        ends: bool,
    },
    Unify(Box<Expr>, Option<Box<Expr>>),
    When(Box<[Expr; 2]>, Option<Box<Expr>>),
    Reject,
    Choose(Box<Pattern>, Box<[Expr; 2]>, Option<Box<Expr>>),
    /// The steps, the block, and what follows `else`.
    Within(Box<[Expr; 3]>),
    Report(Box<Message>),
    Declare {
        namespace: Ident,
        name: Box<Expr>,
        value: Box<Expr>,
        otherwise: Option<Box<Expr>>,
    },
    Scope {
        owner: Option<Box<Expr>>,
        bases: Vec<Expr>,
        body: Box<Expr>,
    },
    With(Vec<(Ident, Expr)>, Box<Expr>),
    Return(Option<Box<Expr>>),
    /// `return e else …`.
    ReturnOr(Box<Expr>, Box<Expr>),
    Defer(Box<Expr>, Option<Box<Expr>>),
    Attempt(Box<Expr>),
    Clean(Box<Expr>),
    /// The key and the block.
    Instance(Box<[Expr; 2]>),
    Fixpoint(Vec<Ident>, Box<Expr>),
    Gather(Ident, Box<Expr>),
}

#[derive(Clone, Debug)]
pub enum Piece {
    Text(String),
    Hole(Expr),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Operator {
    Iff,
    Maplet,
    Or,
    And,
    /// A type relation, such as `:=T`.
    Relation(String),
    Equal,
    /// `=`, which is a mistake except in `T(n) = e`.
    LoneEquals,
    Less,
    AtMost,
    Greater,
    AtLeast,
    In,
    Subset,
    SubsetEq,
    Fallback,
    Range,
    ClosedRange,
    Add,
    Subtract,
    Union,
    Difference,
    Multiply,
    Divide,
    Remainder,
    Intersection,
    Of,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quantifier {
    All,
    Parallel,
    Any,
    Union,
    Intersection,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Assigner {
    Set,
    Add,
    Remove,
}

#[derive(Clone, Debug)]
pub struct Let {
    pub binder: Pattern,
    pub mutable: bool,
    pub annotation: Option<Annotation>,
    pub value: Expr,
    pub otherwise: Option<Expr>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verb {
    /// The message after an `else`.
    Else,
    Warn,
    Error,
    Fail,
    /// It has attempts in the place of its text.
    Report,
}

#[derive(Clone, Debug)]
pub struct Message {
    pub verb: Verb,
    pub code: Option<Expr>,
    pub text: Expr,
    pub at: Option<Expr>,
    /// A place and its text, or a list of such pairs.
    pub labels: Vec<(Expr, Option<Expr>)>,
    pub notes: Vec<Expr>,
    pub help: Vec<Expr>,
    pub fixes: Vec<(Expr, Expr)>,
}

#[derive(Clone, Debug)]
pub struct Arm {
    pub pattern: Pattern,
    pub guard: Option<Expr>,
    pub body: Expr,
}

#[derive(Clone, Debug)]
pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum PatternKind {
    Name(Ident),
    /// A number, a string or `Enum.Variant`.
    Constant(Expr),
    Constructor(Ident, Vec<Pattern>),
    Tuple(Vec<Pattern>),
    List(Vec<Pattern>),
    Or(Vec<Pattern>),
}

impl Expr {
    pub fn new(kind: ExprKind, span: Span) -> Self {
        Expr { kind, span, parenthesized: false }
    }

    pub fn as_name(&self) -> Option<&Ident> {
        match &self.kind {
            ExprKind::Name(name) => Some(name),
            _ => None,
        }
    }

    /// The operands, if this is an application of `operator`.
    pub fn as_binary(&self, operator: &Operator) -> Option<(&Expr, &Expr)> {
        match &self.kind {
            ExprKind::Binary(found, left, right) if found == operator => Some((left, right)),
            _ => None,
        }
    }

    /// `n`, if this is `T(n)`.
    pub fn as_type_of(&self) -> Option<&Expr> {
        match &self.kind {
            ExprKind::Call(name, args) if name.text == "T" && args.len() == 1 => args.first(),
            _ => None,
        }
    }

    /// The name or tuple of names that this reads as, where it binds.
    pub fn as_binder(&self) -> Option<Pattern> {
        let kind = match &self.kind {
            ExprKind::Name(name) => PatternKind::Name(name.clone()),
            ExprKind::Tuple(parts) => {
                PatternKind::Tuple(parts.iter().map(Expr::as_binder).collect::<Option<_>>()?)
            }
            _ => return None,
        };
        Some(Pattern { kind, span: self.span })
    }
}

impl Pattern {
    /// The names of a binder.
    pub fn names(&self) -> Vec<&Ident> {
        match &self.kind {
            PatternKind::Name(name) => vec![name],
            PatternKind::Tuple(parts) => parts.iter().flat_map(Pattern::names).collect(),
            _ => Vec::new(),
        }
    }
}
