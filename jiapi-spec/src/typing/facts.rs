//! Narrowing: what tests and assignments have shown about names and paths of fields.

use std::collections::BTreeMap;

use jiapi_runtime::Span;

use super::Body;
use crate::ast::{self, ExprKind as Ast};
use crate::compiler::Symbol;
use crate::ir::*;

/// Something whose value stays the same until it is assigned.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Path {
    root: Root,
    /// Field names, with `T` for a node's type.
    steps: Vec<Option<String>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Root {
    Local(LocalId),
    Context(ContextId),
}

impl From<Root> for Path {
    fn from(root: Root) -> Path {
        Path { root, steps: Vec::new() }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Facts(BTreeMap<Path, Ty>);

impl Facts {
    pub(super) fn get(&self, root: Root) -> Option<&Ty> {
        self.0.get(&root.into())
    }

    pub(super) fn with(mut self, path: Option<Path>, ty: &Ty) -> Facts {
        self.0.extend(path.map(|path| (path, ty.clone())));
        self
    }

    /// Forgets all about `root`, except that it is a `ty`.
    pub(super) fn reset(&mut self, root: Root, ty: Option<Ty>) {
        self.0.retain(|path, _| path.root != root);
        self.0.extend(ty.map(|ty| (root.into(), ty)));
    }

    /// Forgets what is known of `T` of any node, which another instance may give another type.
    pub(super) fn forget_types(&mut self) {
        self.0.retain(|path, _| !path.steps.contains(&None));
    }

    /// Whether something that is read from `path` is known not to be `nil`, so that it is not either.
    fn implies_present(&self, path: &Path) -> bool {
        let mut longer = self.0.range(path..).take_while(|(other, _)| {
            other.root == path.root && other.steps.starts_with(&path.steps)
        });
        longer.any(|(other, ty)| other != path && !ty.is_optional() && *ty != Ty::Unknown)
    }

    /// What holds on either of two ways here.
    pub(super) fn merge(&self, other: &Facts) -> Facts {
        Facts(
            self.0
                .iter()
                .filter_map(|(path, ty)| Some((path.clone(), ty.join(other.0.get(path)?)?)))
                .collect(),
        )
    }
}

impl Body<'_, '_> {
    pub(super) fn path(&self, ast: &ast::Expr) -> Option<Path> {
        let (base, step) = match &ast.kind {
            Ast::Name(name) => {
                return match (self.binding(&name.text), self.cx.symbols.get(&name.text)) {
                    (Some(local), _) => Some(Root::Local(local).into()),
                    (_, Some(&(Symbol::Context(id), _))) => Some(Root::Context(id).into()),
                    _ => None,
                };
            }
            Ast::Field { base, name, .. } => (&**base, Some(name.text.clone())),
            _ => match self.slot_of(ast) {
                Some(slot) => return Some(Root::Local(slot).into()),
                None if self.cx.symbols.contains_key("T") => return None,
                None => (ast.as_type_of()?, None),
            },
        };
        let mut path = self.path(base)?;
        path.steps.push(step);
        Some(path)
    }

    /// `expr`, with all that is known about `ast`.
    pub(super) fn narrowed(&self, ast: &ast::Expr, expr: Expr) -> Expr {
        let Some(path) = self.path(ast) else { return expr };
        let expr = match self.facts.0.get(&path) {
            Some(known) if known.required().is_within(expr.ty.required()) => narrow(expr, known),
            _ => expr,
        };
        let ty = expr.ty.required().clone();
        if expr.ty.is_optional() && self.facts.implies_present(&path) {
            narrow(expr, &ty)
        } else {
            expr
        }
    }

    /// What is left of `ty` when a test for `cases` holds, and when it fails. A side that cannot
    /// happen is typed as if it could.
    pub(super) fn split(&self, ty: &Ty, cases: &Cases) -> (Ty, Ty) {
        let make = match ty.required() {
            Ty::Type(_) => Ty::Type,
            Ty::Node(_) => Ty::Node,
            required => return (required.clone(), ty.clone()),
        };
        let possible = self.schema().cases(ty.required());
        let (yes, no) = (possible.intersection(cases), possible.without(cases));
        let yes = make(if yes.is_empty() { cases.clone() } else { yes });
        let no = if no.is_empty() { ty.required().clone() } else { make(no) };
        (yes, if ty.is_optional() { no.optional() } else { no })
    }

    /// Types what may run any number of times, and so cannot trust the variables that it assigns.
    pub(super) fn looping<R>(&mut self, span: Span, walk: impl FnOnce(&mut Self) -> R) -> R {
        for binding in &self.bindings {
            if let Some(assigned) = self.widest.get(&(binding.span, Some(span))) {
                let root = Root::Local(binding.local);
                self.facts
                    .reset(root, self.facts.get(root).and_then(|before| before.join(assigned)));
            }
        }
        let before = self.facts.clone();
        self.loops.push(span);
        let result = self.scoped(walk);
        self.loops.pop();
        self.facts = before;
        result
    }
}

/// `expr`, which is known to be a `ty`.
pub(super) fn narrow(expr: Expr, ty: &Ty) -> Expr {
    match (expr.ty.is_optional(), ty.is_optional()) {
        _ if expr.ty == Ty::Unknown => expr,
        (true, false) => Op::Unwrap.of([expr], ty.clone()),
        (false, true) => expr.typed(ty.required().clone()),
        _ => expr.typed(ty.clone()),
    }
}
