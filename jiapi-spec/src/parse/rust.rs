//! The Rust in a spec. syn recurses without a limit, so it is given only what the stack can hold.

use std::collections::BTreeSet;

use proc_macro2::{TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::visit_mut::{self, VisitMut};

use crate::stack;

/// The greatest [`depth`] that is let in.
const DEEPEST: usize = 4_000;

pub fn parse_rust<T: syn::parse::Parse>(rust: &str) -> Result<T, String> {
    let tokens: TokenStream = rust.parse().map_err(|_| "a bracket or a literal is not closed")?;
    match depth(tokens.clone()) {
        depth if depth > DEEPEST => Err("it is too long or nested too deeply".into()),
        depth => stack::with_room_for_rust(depth, || syn::parse2(tokens))
            .map_err(|error| error.to_string()),
    }
}

/// The [`depth`] of Rust that has been let in.
pub fn rust_depth(rust: &str) -> usize {
    rust.parse().map_or(0, depth)
}

/// The most tokens and brackets on a way into the Rust, counted from each last `;`.
fn depth(tokens: TokenStream) -> usize {
    let (mut pending, mut deepest) = (vec![(tokens, 0)], 0);
    while let Some((group, start)) = pending.pop() {
        let mut depth = start;
        for token in group {
            depth += 1;
            deepest = deepest.max(depth);
            match token {
                TokenTree::Group(inner) => pending.push((inner.stream(), depth + 16)),
                TokenTree::Punct(mark) if mark.as_char() == ';' => depth = start,
                _ => {}
            }
        }
    }
    deepest
}

/// The variables whose method or field a block uses, and which it does not seem to declare.
pub fn free_receivers(block: &str) -> Result<Vec<String>, String> {
    let (mut parsed, mut found) = (parse_rust(block)?, Receivers::default());
    stack::with_room_for_rust(rust_depth(block), || found.visit_block_mut(&mut parsed));
    found.used.retain(|name| !found.has_glob && !found.others.contains(name));
    Ok(found.used)
}

#[derive(Default)]
struct Receivers {
    used: Vec<String>,
    /// The names in patterns, items and macros, any of which may declare one.
    others: BTreeSet<String>,
    has_glob: bool,
}

impl VisitMut for Receivers {
    fn visit_expr_mut(&mut self, expr: &mut syn::Expr) {
        if let syn::Expr::MethodCall(syn::ExprMethodCall { receiver, .. })
        | syn::Expr::Field(syn::ExprField { base: receiver, .. }) = expr
            && let syn::Expr::Path(receiver) = &**receiver
            && let Some(name) = receiver.path.get_ident().map(|name| name.unraw().to_string())
        {
            self.used.extend(name.starts_with(char::is_lowercase).then_some(name));
        }
        if !matches!(expr, syn::Expr::Path(_)) {
            visit_mut::visit_expr_mut(self, expr);
        }
    }

    fn visit_ident_mut(&mut self, name: &mut syn::Ident) {
        self.others.insert(name.unraw().to_string());
    }

    fn visit_macro_mut(&mut self, call: &mut syn::Macro) {
        let text = call.tokens.to_string();
        self.others
            .extend(text.split(|c: char| !c.is_alphanumeric() && c != '_').map(String::from));
    }

    fn visit_use_glob_mut(&mut self, _glob: &mut syn::UseGlob) {
        self.has_glob = true;
    }
}
