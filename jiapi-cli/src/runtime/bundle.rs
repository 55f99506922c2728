//! Turns the sources of a crate into one file, which is a module at the root of another crate.

use proc_macro2::{Delimiter, Group, Literal, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::visit_mut::{self, VisitMut};
use syn::{Attribute, Expr, File, Ident, Item, ItemMod, Lit, parse_quote};

use super::carried::CRATES;
use super::let_chains::unchain;

/// Gives the text of a file, by its path from the crate's `src`.
pub type Sources<'a> = dyn Fn(&str) -> Option<&'a str> + 'a;

/// How far the module and its exported macros reach.
#[derive(Clone, Copy)]
pub enum Reach {
    /// To the other binaries and the tests of the package.
    Public,
    /// A crate of procedural macros can export nothing else.
    Crate,
}

/// The text of the module `name`.
pub fn bundle<'a>(name: &str, sources: &'a Sources<'a>, reach: Reach) -> String {
    let module = format_ident!("{name}");
    let mut file = parse(sources("lib.rs"));
    Inliner { sources, folder: String::new() }.visit_file_mut(&mut file);
    unchain(&mut file);
    let File { attrs, items, .. } = file;
    let docs = attrs.iter().filter(|attribute| attribute.path().is_ident("doc"));
    let items = items.into_iter().map(|item| export_macro(item, &module, reach));
    let tokens = reroot(quote!(#(#docs)* #(#items)*), &module);
    let file = parse_quote! {
        #![cfg_attr(rustfmt, rustfmt::skip)]
        #![allow(
            warnings, unused, unexpected_cfgs, rust_2018_idioms, rust_2024_compatibility,
            let_underscore_drop, missing_copy_implementations, missing_debug_implementations,
            missing_docs, redundant_imports, single_use_lifetimes, trivial_casts,
            trivial_numeric_casts, unnameable_types, unreachable_pub, unused_lifetimes,
            unused_qualifications, unused_results, variant_size_differences, rustdoc::all,
            clippy::all, clippy::nursery, clippy::pedantic, clippy::restriction,
            reason = "this is a dependency, which the lints of its user are not about"
        )]
        #tokens
    };
    prettyplease::unparse(&file)
}

fn parse(text: Option<&str>) -> File {
    text.and_then(|text| syn::parse_file(text).ok()).expect("rustc has found and parsed this file")
}

/// Puts each module's file in its place, without the tests and the examples, which would run as
/// the user's.
struct Inliner<'a> {
    sources: &'a Sources<'a>,
    /// Where the files of the current module's children are.
    folder: String,
}

impl VisitMut for Inliner<'_> {
    fn visit_file_mut(&mut self, file: &mut File) {
        file.items.retain(|item| !is_for_tests(item));
        visit_mut::visit_file_mut(self, file);
    }

    fn visit_item_mod_mut(&mut self, module: &mut ItemMod) {
        let path = format!("{}{}", self.folder, module.ident);
        if module.semi.take().is_some() {
            let read = |end| (self.sources)(&format!("{path}{end}"));
            let file = parse(read(".rs").or(read("/mod.rs")));
            module.attrs.extend(file.attrs);
            module.content = Some((Default::default(), file.items));
        }
        for (_, items) in &mut module.content.iter_mut() {
            items.retain(|item| !is_for_tests(item));
        }
        let mut inner = Inliner { sources: self.sources, folder: path + "/" };
        visit_mut::visit_item_mod_mut(&mut inner, module);
    }

    fn visit_attributes_mut(&mut self, attributes: &mut Vec<Attribute>) {
        let mut in_example = false;
        attributes.retain(|attribute| {
            let Some(line) = doc_line(attribute) else { return true };
            let is_fence = line.trim_start().starts_with("```");
            in_example ^= is_fence;
            !in_example && !is_fence
        });
    }
}

fn doc_line(attribute: &Attribute) -> Option<String> {
    let pair = attribute.meta.require_name_value().ok().filter(|pair| pair.path.is_ident("doc"))?;
    let Expr::Lit(syn::ExprLit { lit: Lit::Str(line), .. }) = &pair.value else { return None };
    Some(line.value())
}

fn is_for_tests(item: &Item) -> bool {
    let attributes = match item {
        Item::Const(item) => &item.attrs,
        Item::Fn(item) => &item.attrs,
        Item::Impl(item) => &item.attrs,
        Item::Mod(item) => &item.attrs,
        Item::Struct(item) => &item.attrs,
        Item::Use(item) => &item.attrs,
        _ => return false,
    };
    attributes.iter().any(|each| match each.path().get_ident() {
        Some(name) if name == "cfg" => each.parse_args::<Ident>().is_ok_and(|flag| flag == "test"),
        name => name.is_some_and(|name| name == "test"),
    })
}

/// `#[macro_export]` puts a macro at the root of the user's crate. There it gets a name that is not
/// the user's, and in the module its own.
fn export_macro(item: Item, module: &Ident, reach: Reach) -> TokenStream {
    let is_export = |attribute: &Attribute| attribute.path().is_ident("macro_export");
    let mut definition = match item {
        Item::Macro(definition) if definition.attrs.iter().any(is_export) => definition,
        other => return other.into_token_stream(),
    };
    let name = definition.ident.take();
    definition.ident = name.as_ref().map(|name| format_ident!("{module}_{name}"));
    let visibility = match reach {
        Reach::Public => quote!(pub),
        Reach::Crate => {
            definition.attrs.retain(|attribute| !is_export(attribute));
            quote!(pub(super))
        }
    };
    let long_name = &definition.ident;
    let conditions = definition.attrs.iter().filter(|attribute| attribute.path().is_ident("cfg"));
    quote!(#definition #(#conditions)* #[doc(hidden)] #visibility use #long_name as #name;)
}

/// Makes paths start where the carried crates now are, and gives features names that are not the
/// user's. It works on tokens, so as to reach into macros.
fn reroot(tokens: TokenStream, module: &Ident) -> TokenStream {
    let tokens: Vec<_> = tokens.into_iter().collect();
    let is = |token: &TokenTree, text: &str| match token {
        TokenTree::Ident(word) => word == text,
        TokenTree::Punct(mark) => text.chars().eq([mark.as_char()]),
        _ => false,
    };
    let rewrite = |(at, token): (usize, &TokenTree)| match (token, &tokens[..at]) {
        (TokenTree::Group(group), before) => {
            let mut inside = reroot(group.stream(), module);
            if before.last().is_some_and(|word| is(word, "pub"))
                && group.stream().to_string() == "crate"
                && group.delimiter() == Delimiter::Parenthesis
            {
                inside = quote!(in #inside);
            }
            Group::new(group.delimiter(), inside).into_token_stream()
        }
        (TokenTree::Ident(word), _) if word == "crate" => quote!(crate::#module),
        (TokenTree::Ident(word), _) if CRATES.iter().any(|each| *word == each.module()) => {
            quote!(crate::#word)
        }
        (TokenTree::Literal(name), [.., key, sign]) if is(key, "feature") && is(sign, "=") => {
            let name = format!("jiapi-{}", name.to_string().trim_matches('"'));
            Literal::string(&name).into_token_stream()
        }
        _ => token.into_token_stream(),
    };
    tokens.iter().enumerate().map(rewrite).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const FILES: [(&str, &str); 5] = [
        (
            "lib.rs",
            "#![warn(missing_docs)]
            #[cfg(feature = \"parallel\")] mod a;
            #[cfg(test)] mod tests;
            #[macro_export] macro_rules! m { () => { use $crate::a; } }",
        ),
        ("a/mod.rs", "//! A.\n//! ```\n//! example();\n//! ```\n//! End.\nmod b; mod c { mod d; }"),
        ("a/b.rs", "mod e; #[test] fn test() {} pub(crate) use jiapi_runtime::{Span, Text};"),
        ("a/b/e.rs", "#[cfg(target_family = \"wasm\")] pub(in crate::a) struct E(pub(super) u8);"),
        ("a/c/d.rs", "fn d() { assert!(crate::is(\"crate::text\")); }"),
    ];

    #[test]
    fn modules_at_any_depth_are_inlined_and_their_paths_follow() {
        let sources = |path: &str| FILES.iter().find(|file| file.0 == path).map(|file| file.1);
        let bundled = syn::parse_file(&bundle("x", &sources, Reach::Public)).unwrap();
        let expected: File = parse_quote! {
            #[cfg(feature = "jiapi-parallel")]
            mod a {
                //! A.
                //! End.
                mod b {
                    mod e {
                        #[cfg(target_family = "wasm")]
                        pub(in crate::x::a) struct E(pub(super) u8);
                    }
                    pub(in crate::x) use crate::jiapi_runtime::{Span, Text};
                }
                mod c { mod d { fn d() { assert!(crate::x::is("crate::text")); } } }
            }
            #[macro_export]
            macro_rules! x_m { () => { use $crate::x::a; } }
            #[doc(hidden)]
            pub use x_m as m;
        };
        let print = |file| prettyplease::unparse(&File { attrs: Vec::new(), ..file });
        assert_eq!(print(bundled), print(expected));
    }
}
