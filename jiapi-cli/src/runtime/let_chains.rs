//! Rewrites `if a && let b = c`, which needs edition 2024, so that a crate of 2021 can hold it too.

use syn::visit_mut::{self, VisitMut};
use syn::{BinOp, Block, Expr, ExprIf, ExprWhile, parse_quote};

pub fn unchain(file: &mut syn::File) {
    Unchain.visit_file_mut(file);
}

struct Unchain;

impl VisitMut for Unchain {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        visit_mut::visit_expr_mut(self, expr);
        match expr {
            Expr::If(ExprIf { attrs, cond, then_branch, else_branch, .. }) if is_chain(cond) => {
                let otherwise = else_branch.as_ref().map(|(_, otherwise)| &**otherwise);
                let nested = nest(cond, then_branch, otherwise);
                *expr = Expr::If(ExprIf { attrs: attrs.clone(), ..nested });
            }
            Expr::While(ExprWhile { attrs, label, cond, body, .. }) if is_chain(cond) => {
                let round = nest(cond, body, Some(&parse_quote!({ break })));
                *expr = parse_quote!(#(#attrs)* #label loop { #round });
            }
            _ => {}
        }
    }
}

/// The operands of a conjunction, if it has a `let`.
fn links(condition: &Expr) -> Option<(&Expr, &Expr)> {
    let Expr::Binary(both) = condition else { return None };
    let has_let = |side: &Expr| matches!(side, Expr::Let(_)) || is_chain(side);
    (matches!(both.op, BinOp::And(_)) && (has_let(&both.right) || has_let(&both.left)))
        .then_some((&both.left, &both.right))
}

fn is_chain(condition: &Expr) -> bool {
    links(condition).is_some()
}

/// An `if` for each link, each with the same `else`.
fn nest(condition: &Expr, then: &Block, otherwise: Option<&Expr>) -> ExprIf {
    if let Some((earlier, last)) = links(condition) {
        let inner = nest(last, then, otherwise);
        return nest(earlier, &parse_quote!({ #inner }), otherwise);
    }
    let otherwise = otherwise.into_iter();
    parse_quote!(if #condition #then #(else #otherwise)*)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_link_of_a_chain_gets_an_if() {
        let mut chained: syn::File = parse_quote! {
            fn f() {
                if a && b && let Some(c) = d && c { yes() } else if e { no() }
                'rounds: while let Some(c) = d && c { continue 'rounds; }
                if a && b {}
            }
        };
        let nested: syn::File = parse_quote! {
            fn f() {
                if a && b {
                    if let Some(c) = d { if c { yes() } else if e { no() } } else if e { no() }
                } else if e { no() }
                'rounds: loop {
                    if let Some(c) = d { if c { continue 'rounds; } else { break } } else { break }
                }
                if a && b {}
            }
        };
        unchain(&mut chained);
        assert_eq!(prettyplease::unparse(&chained), prettyplease::unparse(&nested));
    }
}
