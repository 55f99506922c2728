//! The operations that only the optimiser writes. The interpreter never meets them.

use super::{Constructor, Expr, LocalId, Op, Ty};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Optimised {
    /// Whether the first operand is one of the others, which are literals.
    OneOf,
    /// A key, and then literals that each have a value after them: that of the first which is the key,
    /// or else `nil`.
    Select,
    /// Of two sets.
    Union,
    Difference,
    /// A set, a value, and the key of the member in this local: as the source of a loop, some of the
    /// members, among them all with that value for a key. The number tells one key from another.
    WithKey(u32, LocalId),
    /// A list's element, at an index that it has.
    At,
    /// The fields of a record or a node, or else the structure of a type.
    Open(Option<Constructor>),

    /// A mark on the operand of an [`Op::Field`] or an [`Op::Is`]: it is a local that holds those.
    Opened,
    /// A mark on what is added to a set that does not have it yet.
    Distinct,
    /// A mark on the value of a `let`, an optional or the source of a loop: the local refers to that.
    Borrowed,
    /// A mark on the last use of a local's value.
    Moved,
}

impl From<Optimised> for Op {
    fn from(optimised: Optimised) -> Op {
        Op::Optimised(optimised)
    }
}

impl Optimised {
    pub(crate) fn of(self, operands: impl Into<Vec<Expr>>, ty: Ty) -> Expr {
        Op::from(self).of(operands, ty)
    }
}

impl Expr {
    /// What this puts the `mark` on, if it is that.
    pub fn marked(&self, mark: Optimised) -> Option<&Expr> {
        (self.op() == Some(&mark.into())).then(|| &self.operands()[0])
    }

    /// This without the `mark`, if it has it.
    pub fn unmarked(&self, mark: Optimised) -> &Expr {
        self.marked(mark).unwrap_or(self)
    }
}
