//! Takes out of the emitted syntax what a person would not have written.

use syn::visit_mut::{self, VisitMut};
use syn::{
    Block, Expr, ExprBlock, ExprField, ExprIndex, ExprMethodCall, ExprPath, ExprReference,
    ExprUnary, FieldValue, Member, Stmt, Type, UnOp,
};

pub struct Tidy;

/// The `x` of `*x`.
fn referred(expr: &mut Expr) -> Option<&mut Expr> {
    if let Expr::Unary(ExprUnary { op: UnOp::Deref(_), expr, .. }) = expr {
        Some(expr)
    } else {
        None
    }
}

impl VisitMut for Tidy {
    /// The emitters put parentheses around every operand. Printing puts back those that precedence
    /// needs.
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        while let Expr::Paren(parenthesized) = expr {
            *expr = std::mem::replace(&mut parenthesized.expr, Expr::PLACEHOLDER);
        }
        visit_mut::visit_expr_mut(self, expr);
        // What a reference refers to needs no `*` before a `.` or a `[`, and no `&*` to be borrowed.
        let whole = match expr {
            Expr::Field(ExprField { base: whole, .. })
            | Expr::MethodCall(ExprMethodCall { receiver: whole, .. })
            | Expr::Index(ExprIndex { expr: whole, .. }) => whole,
            Expr::Reference(ExprReference { mutability: None, expr: place, .. }) => {
                let is_local = referred(place).is_some_and(|inner| matches!(inner, Expr::Path(_)));
                if let Some(local) = referred(place).filter(|_| is_local) {
                    *expr = std::mem::replace(local, Expr::PLACEHOLDER);
                }
                return;
            }
            _ => return,
        };
        if let Some(reference) = referred(whole) {
            **whole = std::mem::replace(reference, Expr::PLACEHOLDER);
        }
    }

    /// `<List<X>>::new` becomes `List::<X>::new`.
    fn visit_expr_path_mut(&mut self, expr: &mut ExprPath) {
        if let Some(owner) = expr.qself.as_ref().filter(|owner| owner.position == 0)
            && let Type::Path(owner) = &*owner.ty
        {
            let mut path = owner.path.clone();
            path.segments.extend(expr.path.segments.iter().cloned());
            (expr.path, expr.qself) = (path, None);
        }
    }

    /// `name: name` becomes `name`.
    fn visit_field_value_mut(&mut self, field: &mut FieldValue) {
        visit_mut::visit_field_value_mut(self, field);
        if let (Member::Named(name), Expr::Path(value)) = (&field.member, &field.expr)
            && value.path.is_ident(name)
        {
            field.colon_token = None;
        }
    }

    /// A block at the end of another needs no braces.
    fn visit_block_mut(&mut self, block: &mut Block) {
        visit_mut::visit_block_mut(self, block);
        if let Some(Stmt::Expr(Expr::Block(ExprBlock { attrs, label: None, block: inner }), None)) =
            block.stmts.last_mut()
            && attrs.is_empty()
        {
            let inner = std::mem::take(&mut inner.stmts);
            block.stmts.pop();
            block.stmts.extend(inner);
        }
    }
}
