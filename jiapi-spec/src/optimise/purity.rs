//! Which formulas give a value and nothing else: they cannot fail, and neither change the state of a
//! check nor depend on it.

use crate::ir::*;

/// For each function, whether it is pure.
pub(super) struct Purity(Vec<bool>);

impl Purity {
    pub(super) fn of(spec: &Spec) -> Purity {
        // A guard counts towards the limit on depth, and a `show` towards that on the size of a type.
        let is_unguarded = |(index, function): (usize, &Function)| {
            function.effects == Effects::default() && !spec.is_abridged(FunctionId(index))
        };
        let mut purity = Purity(spec.functions.iter().enumerate().map(is_unguarded).collect());
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (index, function) in spec.functions.iter().enumerate() {
                if purity.0[index]
                    && function.body.find(&|part| !purity.allows(spec, part)).is_some()
                {
                    (purity.0[index], has_changed) = (false, true);
                }
            }
        }
        purity
    }

    /// Whether `expr` is pure, and leaves no block and changes no variable but its own.
    pub(super) fn holds(&self, spec: &Spec, expr: &Expr) -> bool {
        !matches!(expr.kind, ExprKind::Let(..))
            && expr.find(&|part| !self.allows(spec, part)).is_none()
            && expr.is_self_contained()
    }

    /// Whether `expr` is pure apart from its operands.
    pub(super) fn allows(&self, spec: &Spec, expr: &Expr) -> bool {
        use Op::*;
        let op = match &expr.kind {
            ExprKind::Op(op, _) => op,
            ExprKind::Scope(_) | ExprKind::With(..) | ExprKind::Rust(..) => return false,
            ExprKind::Loop(how, ..) => return matches!(how, Loop::Each | Loop::All | Loop::Any),
            _ => return true,
        };
        match op {
            Call(id) => self.0[id.0],
            // Of two values that are equal but not alike, the first to be built stands for both.
            Construct(Constructor::Node(_)) => false,
            Construct(constructor) => !spec.schema.shape(*constructor).can_be_unlike(),
            Arithmetic(_) | Bits(_) | Primitive(_) | Index => !expr.can_stop(),
            Not
            | And
            | Or
            | Equal
            | Compare(_)
            | Convert
            | Some
            | Unwrap
            | Tuple
            | Project(_)
            | Field(..)
            | Is(_)
            | Collection
            | Range { .. }
            | Size
            | Contains
            | First
            | Last
            | Only
            | Reverse
            | Components
            | Format
            | Join
            | Intern
            | Nearest
            | AtomicLess
            | AtomicLub
            | AtomicGlb
            | Place(_)
            | Unplaced
            | HasError
            | Optimised(_) => true,
            _ => false,
        }
    }
}
