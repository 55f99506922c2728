//! The Rust in a spec. syn recurses without a limit, so it is given only what the stack can hold.

use proc_macro2::{TokenStream, TokenTree};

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
