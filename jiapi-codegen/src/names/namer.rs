//! Turns words into Rust identifiers that follow its conventions and never clash.

use std::collections::BTreeSet;

use heck::{ToShoutySnakeCase, ToSnakeCase, ToUpperCamelCase};
use proc_macro2::{Ident, Span};

#[derive(Clone, Copy)]
pub enum Case {
    Snake,
    Camel,
    Shouty,
}

/// Hands out names that are distinct in one Rust namespace.
#[derive(Default)]
pub struct Namer(BTreeSet<String>);

impl Namer {
    pub fn without(taken: &str) -> Self {
        Namer(taken.split_whitespace().map(String::from).collect())
    }

    pub fn name(&mut self, case: Case, words: &str) -> Ident {
        // Look-alike letters in names are a lint that only the whole crate can allow.
        let ascii: String = words
            .chars()
            .map(|c| if c.is_ascii() { c.into() } else { format!("_u{:x}_", c as u32) })
            .collect();
        let convert = |words: &str| match case {
            Case::Snake => words.to_snake_case(),
            Case::Camel => words.to_upper_camel_case(),
            Case::Shouty => words.to_shouty_snake_case(),
        };
        let mut base = convert(&ascii);
        if !base.starts_with(char::is_alphabetic) {
            base = convert(&format!("unnamed {base}"));
        }
        let separator = if let Case::Camel = case { "" } else { "_" };
        let first = if is_keyword(&base) { format!("{base}_") } else { base.clone() };
        let mut candidates =
            [first].into_iter().chain((2..).map(|number| format!("{base}{separator}{number}")));
        let name = candidates.find(|name| !self.0.contains(name)).unwrap_or_default();
        self.0.insert(name.clone());
        Ident::new(&name, Span::call_site())
    }

    pub fn all<'w>(mut self, case: Case, words: impl Iterator<Item = &'w String>) -> Vec<Ident> {
        words.map(|words| self.name(case, words)).collect()
    }
}

pub fn is_keyword(word: &str) -> bool {
    word == "gen" || syn::parse_str::<Ident>(word).is_err()
}
