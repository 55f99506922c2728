//! The Rust in a spec. syn recurses without a limit, so it is given only what the stack can hold.

use proc_macro2::{TokenStream, TokenTree};

/// The most tokens and brackets on a way into the Rust, counted from each last `;`.
const DEEPEST: usize = 4_000;

pub fn parse_rust<T: syn::parse::Parse>(rust: &str) -> Result<T, String> {
    let tokens: TokenStream = rust.parse().map_err(|_| "a bracket or a literal is not closed")?;
    let mut pending = vec![(tokens.clone(), 0)];
    while let Some((group, start)) = pending.pop() {
        let mut depth = start;
        for token in group {
            depth += 1;
            match token {
                _ if depth > DEEPEST => return Err("it is too long or nested too deeply".into()),
                TokenTree::Group(inner) => pending.push((inner.stream(), depth + 16)),
                TokenTree::Punct(mark) if mark.as_char() == ';' => depth = start,
                _ => {}
            }
        }
    }
    syn::parse2(tokens).map_err(|error| error.to_string())
}
