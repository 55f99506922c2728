//! Formulas and statements of the IR.

use std::collections::BTreeSet;

use jiapi_runtime::{Severity, Span};

use super::{
    AttributeId, Cases, Constructor, ContextId, FunctionId, LocalId, NamespaceId, Optimised,
    PoolId, Primitive, Ty,
};

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Ty,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Literal(Literal),
    Local(LocalId),
    /// An operation, whose operands are evaluated from left to right.
    Op(Op, Vec<Expr>),
    /// Its value is that of the last item; the others' are dropped.
    Block(Vec<Expr>),
    /// An item of a block, which binds for the rest of it.
    Let(LocalId, Box<Expr>),
    Assign(LocalId, Box<Expr>),
    /// Adds an element to the collection in a variable.
    Insert(LocalId, Box<Expr>),
    If(Box<[Expr; 3]>),
    /// An optional, what to do with its value in the local, and what to do with `nil`.
    IfSome(LocalId, Box<[Expr; 3]>),
    /// A collection, and the body for each element in the local.
    Loop(Loop, LocalId, Box<[Expr; 2]>),
    /// Something that an [`ExprKind::Return`] with this label leaves.
    Labelled(usize, Box<Expr>),
    /// Leaves a labelled formula, or else the function.
    Return(Option<usize>, Box<Expr>),
    /// Runs its last operand in a new scope. Any before it are the scope's owner, then lists of
    /// the owners that it inherits from.
    Scope(Vec<Expr>),
    /// A context's value, and what runs with it.
    With(ContextId, Box<[Expr; 2]>),
    /// `{: :}`, and the values that it sees under these names.
    Rust(String, Vec<String>, Vec<Expr>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Unit,
    Nil,
    Bool(bool),
    Int(i64),
    Real(f64),
    /// A string, an id or a code, as its annotation says.
    Text(String),
    /// A variant of the enum that is its annotation.
    Variant(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Loop {
    Each,
    /// `Each`, whose rounds are independent.
    Parallel,
    All,
    Any,
    /// Keeps the first round that has no error and does not stop, and gives `nil`. If there is none,
    /// it gives a list, which has their attempts if it `explains`.
    Choose {
        explains: bool,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub enum Op {
    Call(FunctionId),
    Not,
    /// Evaluates its second operand only if it must; so does `Or`.
    And,
    Or,
    Equal,
    Compare(Comparison),
    /// On ints, which can fault, or on reals.
    Arithmetic(Arithmetic),
    Bits(Bits),
    /// From int to real, or from real to int towards zero.
    Convert,
    Primitive(Primitive),

    Some,
    /// The value of an optional that is known not to be `nil`.
    Unwrap,
    Tuple,
    Project(usize),
    Construct(Constructor),
    Field(Constructor, usize),
    /// Whether a type, node or variant is one of these.
    Is(Cases),

    /// A list, set or map, as its annotation says, of these elements.
    Collection,
    /// The list of ints from the first to the second, which is included or not.
    Range {
        closed: bool,
    },
    Size,
    /// A list's element, which can fault, or a map's optional value.
    Index,
    /// Whether the collection (second) has the element or key (first).
    Contains,
    /// A list without so many of its first elements; can fault.
    Skip,
    /// The first element of a list or set, or `nil`; likewise the next two.
    First,
    Last,
    Only,
    Reverse,
    /// From a list of values, each with the list of those that it depends on, to their groups.
    Components,

    /// A string of these strings, ids, codes, numbers, booleans, variants and kinds of node.
    Format,
    /// A list of strings, and what goes between them.
    Join,
    /// The id that a string spells.
    Intern,
    /// The member of a collection of ids (second) that the first is a near misspelling of.
    Nearest,

    /// The order of atomic types, and their bounds: false or `nil` for other types.
    AtomicLess,
    AtomicLub,
    AtomicGlb,

    /// `T(n)`.
    Visit,
    /// `T(n) <- t`.
    SetType,
    Context(ContextId),
    Attribute(AttributeId),
    SetAttribute(AttributeId),
    /// A name, and perhaps the owner among whose names to look.
    Lookup(NamespaceId),
    /// The visible names, or with an owner, its names.
    Names(NamespaceId),
    /// The names of the current scope alone.
    Declared(NamespaceId),
    /// A name, its key if it can have several meanings, and its value. Unless it shadows, it tells
    /// whether the name was new.
    Declare {
        namespace: NamespaceId,
        shadows: bool,
    },

    /// Whether a tool has asked where names are declared and used.
    IsIndexed,
    /// For that tool, the place of a name, and the optional place of its declaration.
    Refer,

    /// A node as a place, or one of its names. In a list of names, a second operand says which.
    Place(Option<(usize, usize)>),
    /// An id as a place that points nowhere.
    Unplaced,
    /// The text or a list of attempts, an optional place, and then the operands of the remarks.
    Report(Box<Report>),
    /// Ends the running action with `Error`.
    Stop,
    /// Reports this string as a fault of the spec, and stops.
    Fault,
    /// The second operand, or the first if the second stops.
    Recover,
    HasError,
    /// Whether this formula holds and some error has been reported.
    Follows,
    /// A number that changes whenever the running action fetches a value with an `Error` inside.
    ErrorsSeen,

    Control(Control),
    Infer(Infer),
    BottomUp(BottomUp),
    Optimised(Optimised),
    /// In a law, the list of all types.
    Universe,
    /// The body of a `given` predicate.
    Uninterpreted,
    /// In a test, starts a fresh checker.
    Reset,
    /// In a test, the codes reported so far, by the pre-order of their nodes in this tree.
    Codes(Severity),
}

/// The operations that say where and how often a node is checked. A block among their operands is
/// run by the operation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Control {
    /// A list of nodes, what checks one, and what reports a cycle. No back end meets it.
    Deferral {
        has_else: bool,
    },
    /// Defers a list of nodes. The function gets `true` and the other operands to check one, and
    /// `false` to report a cycle.
    Defer {
        block: FunctionId,
        has_else: bool,
    },
    /// In that function, a list of its item, or of the items on the cycle.
    Subject,
    /// In a test, ends the check of its operand.
    Finish,
    /// A block that gives an optional.
    Attempt,
    /// A field of an attempt; likewise the next four.
    IsOk,
    Value,
    Errors,
    Messages,
    Help,
    /// An attempt, and an optional value to put in it.
    WithValue,
    /// A statement.
    Clean,
    /// One round, which tells whether it has settled and whether it has left an `Error`.
    Fixpoint,
    /// A key and a block, whose value it has and which a `return` can leave.
    Instance,
    /// What stands for a node as the owner of a scope, in the current instance.
    Owner,
    /// Starts a `gather`, and gives its number.
    Open(PoolId),
    /// That number, and a value.
    Add(PoolId),
    /// That number; gives the list of values.
    Close(PoolId),
    /// Gives its operand, which has changed something that a table of answers may rest on.
    Outdate,
}

impl Control {
    /// Whether its last operand is a block that it runs here and now.
    pub fn has_block(self) -> bool {
        matches!(self, Control::Attempt | Control::Clean | Control::Fixpoint | Control::Instance)
    }
}

/// The operations of a spec that has type variables.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Infer {
    Fresh,
    /// Tells whether it could.
    Unify,
    /// Why the last `Unify` failed, or `nil`.
    Reason,
    /// Whether that was because a variable would have to contain itself.
    Circular,
    /// A type that is to be tested: what it is known to be, or else `Unknown`.
    Case,
    /// A type whose field is to be read; faults on a variable.
    Structure,
    /// Any value, with all that is known filled in.
    Resolved,
    /// [`Op::Contains`] for a set or a map whose keys count as resolved; likewise [`Op::Index`].
    Contains,
    Index,
    /// Whether a variable has ever been bound to a type with an `Error` inside.
    HasBoundError,
    /// Any value, whose variables can no longer be generalized.
    Pinned,
    /// Starts on something that is to be generalized, and gives a level.
    Deepen,
    /// Goes back to that level.
    Surface,
    /// Any value; so does `Instantiate` take.
    Generalize,
    Instantiate,
    /// Whether a type is a generic variable.
    IsGeneric,
    /// Any value, whose types become `Error` where they are unknown.
    GiveUp,
    /// What messages call a variable.
    Name,
    /// From here to the next message, rigid variables of one name are told apart.
    StartMessage,
    /// The name of a rigid variable and that variable; gives what tells it apart.
    Primes,
    /// A type, a block and its `else`. No back end meets it.
    When,
    /// Once the first operand is known, calls the function with `true` and the others; if that never
    /// happens, with `false`.
    Wait {
        block: FunctionId,
        has_default: bool,
    },
    /// The number of a new rigid variable.
    Number,
    /// Any value, and a map from types to types.
    Substitute,
    /// The set of free rigid variables in any value; likewise of those that are not known yet.
    Free,
    Unknowns,
    /// The list of a type's components.
    Parts,
    /// A type and a list of other components; can fault.
    Rebuild,
    /// A type with the bound variables of a second, where it can have those.
    Renamed,
    /// From a list of sets of variables to lists of their positions.
    Apart,
    /// Takes a step of a search, or stops.
    Burn,
    /// A number of steps and a statement; tells whether they were enough.
    Within,
}

/// The operations of a checker that has no context. All but `Assume` can block the action.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BottomUp {
    /// Like [`Infer::Case`] and [`Infer::Structure`].
    Case,
    Structure,
    /// Any value that is to be compared.
    Known,
    /// Whether two types are equal, where anything else is an error.
    Assume,
    /// A statement that the action can go on without.
    Attempt,
    /// `n[x]`. If it is `assumed` to be there, it does not block.
    Ask {
        namespace: NamespaceId,
        assumed: bool,
    },
    /// `n[x] of k`.
    Among(NamespaceId),
    /// One that is a type does not block.
    Context(ContextId),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Report {
    pub severity: Severity,
    /// `None` where a [`Remark::Code`] gives it, or it reports attempts.
    pub code: Option<String>,
    pub remarks: Vec<Remark>,
    pub(crate) silencer: Silencer,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Remark {
    /// Takes an optional place and a string.
    Label,
    /// Takes a list of places, each with a string.
    Labels,
    /// Takes an optional string; so does `Help`.
    Note,
    Help,
    /// Takes an optional place and an optional string.
    Fix,
    /// Takes a code.
    Code,
}

/// Where an `Error` must turn up for a message to be left out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Silencer {
    /// In the condition that failed.
    Condition,
    /// In any condition around the message, or in its text.
    Path,
    /// Nowhere: the message has been made already.
    Never,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Comparison {
    Less,
    AtMost,
    Greater,
    AtLeast,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Negate,
    Abs,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Bits {
    And,
    Or,
    Xor,
    Not,
    WrappingAdd,
    WrappingSubtract,
    WrappingMultiply,
    /// This and the rest fault on a count that 64 bits do not have.
    ShiftLeft,
    ShiftRight,
    Wrap,
    WrapUnsigned,
}

macro_rules! operands {
    ($kind:expr, $one:path, $($mutable:tt)?) => {
        match $kind {
            ExprKind::Literal(_) | ExprKind::Local(_) => & $($mutable)? [],
            ExprKind::Op(_, all) | ExprKind::Block(all) | ExprKind::Scope(all) | ExprKind::Rust(_, _, all) => all,
            ExprKind::Let(_, one)
            | ExprKind::Assign(_, one)
            | ExprKind::Insert(_, one)
            | ExprKind::Labelled(_, one)
            | ExprKind::Return(_, one) => $one(one),
            ExprKind::If(three) | ExprKind::IfSome(_, three) => & $($mutable)? three[..],
            ExprKind::Loop(_, _, two) | ExprKind::With(_, two) => & $($mutable)? two[..],
        }
    };
}

impl Expr {
    pub fn operands(&self) -> &[Expr] {
        operands!(&self.kind, std::slice::from_ref,)
    }

    pub(crate) fn operands_mut(&mut self) -> &mut [Expr] {
        operands!(&mut self.kind, std::slice::from_mut, mut)
    }

    /// Visits this and everything in it, outside first.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        for operand in self.operands() {
            operand.walk(visit);
        }
    }

    /// The first formula in this, or this itself, that `wanted` accepts.
    pub fn find(&self, wanted: &impl Fn(&Expr) -> bool) -> Option<&Expr> {
        if wanted(self) {
            Some(self)
        } else {
            self.operands().iter().find_map(|operand| operand.find(wanted))
        }
    }

    /// The locals from outside this that it uses, leaving out the parts that `skip` accepts.
    pub fn free_locals(&self, skip: &impl Fn(&Expr) -> bool) -> BTreeSet<LocalId> {
        let operands = if skip(self) { &[] } else { self.operands() };
        let mut locals: BTreeSet<_> =
            operands.iter().flat_map(|operand| operand.free_locals(skip)).collect();
        let binds =
            |item: &Expr, local| matches!(item.kind, ExprKind::Let(bound, _) if bound == local);
        match self.kind {
            ExprKind::Local(local) => locals.extend([local]),
            ExprKind::IfSome(bound, _) | ExprKind::Loop(_, bound, _) => {
                locals.retain(|local| *local != bound)
            }
            _ => locals.retain(|&local| !operands.iter().any(|item| binds(item, local))),
        }
        locals
    }

    pub fn op(&self) -> Option<&Op> {
        match &self.kind {
            ExprKind::Op(op, _) => Some(op),
            _ => None,
        }
    }

    pub fn local(&self) -> Option<LocalId> {
        if let ExprKind::Local(local) = self.kind { Some(local) } else { None }
    }

    /// The function that this calls, now or later.
    pub fn callee(&self) -> Option<FunctionId> {
        match self.op()? {
            Op::Call(id)
            | Op::Infer(Infer::Wait { block: id, .. })
            | Op::Control(Control::Defer { block: id, .. }) => Some(*id),
            _ => None,
        }
    }

    /// The variables from outside this that it assigns.
    pub fn assigned(&self) -> BTreeSet<LocalId> {
        let (mut assigned, mut own) = (BTreeSet::new(), BTreeSet::new());
        self.walk(&mut |expr| match expr.kind {
            ExprKind::Assign(local, _) | ExprKind::Insert(local, _) => _ = assigned.insert(local),
            ExprKind::Let(local, _) => _ = own.insert(local),
            _ => {}
        });
        &assigned - &own
    }

    /// Whether this leaves no block and changes no variable but its own.
    pub fn is_self_contained(&self) -> bool {
        let has = |label| {
            self.find(&|part| matches!(part.kind, ExprKind::Labelled(own, _) if own == label))
                .is_some()
        };
        let leaves = |part: &Expr| matches!(part.kind, ExprKind::Return(label, _) if !label.is_some_and(has));
        self.find(&leaves).is_none() && self.assigned().is_empty()
    }

    pub fn is(&self, literal: &Literal) -> bool {
        matches!(&self.kind, ExprKind::Literal(found) if found == literal)
    }

    /// Whether this operation itself, apart from its operands and what it calls, can stop.
    pub fn can_stop(&self) -> bool {
        match self.op() {
            None => matches!(self.kind, ExprKind::Loop(Loop::Choose { .. }, ..)),
            Some(Op::Stop | Op::Fault | Op::Skip | Op::Recover) => true,
            Some(Op::Infer(infer)) => {
                matches!(infer, Infer::Structure | Infer::Burn | Infer::Within | Infer::Rebuild)
            }
            Some(Op::Control(control)) => {
                matches!(
                    control,
                    Control::Attempt | Control::Clean | Control::Fixpoint | Control::Add(_)
                )
            }
            Some(Op::Primitive(primitive)) => primitive.signature().can_fault,
            Some(Op::BottomUp(BottomUp::Assume | BottomUp::Ask { assumed: true, .. })) => false,
            Some(Op::BottomUp(BottomUp::Context(_))) => !matches!(self.ty, Ty::Type(_)),
            Some(Op::BottomUp(_)) => true,
            Some(Op::Arithmetic(_)) => self.ty == Ty::Int,
            Some(Op::Bits(bits)) => {
                matches!(bits, Bits::ShiftLeft | Bits::ShiftRight | Bits::Wrap | Bits::WrapUnsigned)
            }
            Some(Op::Index) => matches!(self.operands()[0].ty, Ty::List(_)),
            _ => false,
        }
    }
}
