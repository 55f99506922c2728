//! From tokens to text that reads as if a person wrote it.

mod passages;
mod tidy;

use proc_macro2::TokenStream;
use quote::quote;
use syn::visit_mut::VisitMut;

pub use self::passages::Passages;
use self::tidy::Tidy;

/// A formula that goes into a macro, where [`print`] does not reach.
pub fn argument(tokens: TokenStream) -> syn::Expr {
    let mut expr = syn::parse2(tokens).expect("the generator emits well-formed Rust");
    Tidy.visit_expr_mut(&mut expr);
    expr
}

/// The text of a file, with the spec's own Rust in the places that `passages` has kept for it.
pub fn print(tokens: TokenStream, passages: &Passages) -> String {
    let mut file = syn::parse2(tokens).expect("the generator emits well-formed Rust");
    Tidy.visit_file_mut(&mut file);
    passages.fill_in(&space_items(&prettyplease::unparse(&file)))
}

/// Puts an empty line before each item that follows another, which prettyplease leaves out.
fn space_items(text: &str) -> String {
    const STARTS: [&str; 9] =
        ["///", "#[", "pub ", "fn ", "impl", "struct ", "static ", "const ", "mod "];
    let mut spaced = String::new();
    let mut previous = "";
    for line in text.lines() {
        let ends_item =
            previous.trim() == "}" || previous.ends_with(';') && !line.trim().starts_with("const ");
        if ends_item && STARTS.iter().any(|start| line.trim().starts_with(start)) {
            spaced.push('\n');
        }
        spaced.extend([line, "\n"]);
        previous = line;
    }
    spaced
}

/// The attribute that inlines a method, except in a debug build, which that would only slow down.
pub fn always_inline() -> TokenStream {
    quote!(#[cfg_attr(not(debug_assertions), inline(always))])
}

/// A spec's `///` text, or else `default`, as a Rust doc comment that rustdoc will not run.
pub fn doc(text: &str, default: &str) -> TokenStream {
    // rustc refuses the marks that change the direction of text.
    let is_plain = |c: &char| {
        !c.is_control() && !matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    let text = if text.is_empty() { default } else { text };
    let lines = text.lines().map(|line| {
        let line: String =
            line.replace("```", "'''").replace("~~~", "'''").chars().filter(is_plain).collect();
        if line.is_empty() { line } else { format!(" {line}") }
    });
    quote! { #(#[doc = #lines])* }
}

/// The tokens of some Rust that `jiapi-spec` has parsed once already.
pub fn verbatim(rust: &str) -> TokenStream {
    rust.parse().expect("the spec compiler has checked this Rust")
}
