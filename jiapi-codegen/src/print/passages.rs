//! The Rust that a spec holds. It goes into the file as it was written, and each line ends in a
//! comment with its place in the spec, which rustc then shows with any error there.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::ops::Range;

use jiapi_runtime::Span;
use jiapi_spec::ir::Spec;
use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};

use super::verbatim;

/// Keeps each passage while a name stands in its place.
pub struct Passages {
    /// What those names start with. No spec has this text.
    prefix: String,
    all: RefCell<Vec<Passage>>,
}

struct Passage {
    lines: Vec<Line>,
    /// For the inside of a block, the place of its start.
    block: Option<String>,
}

struct Line {
    text: String,
    /// Whether it starts inside a literal, where it must not be indented.
    is_in_literal: bool,
}

impl Passages {
    pub fn new<'s>(specs: impl Iterator<Item = &'s Spec> + Clone) -> Self {
        let files = specs.flat_map(|spec| &spec.files.all);
        let is_free =
            |prefix: &String| files.clone().all(|file| !file.document.text.contains(prefix));
        let prefix = (0..).map(|number| format!("passage{number}_of_rust_")).find(is_free);
        Passages { prefix: prefix.unwrap_or_default(), all: RefCell::default() }
    }

    /// What stands for a block with this `code`, which is written within `span`.
    pub fn block(&self, spec: &Spec, code: &str, span: Span) -> TokenStream {
        let source = Source::new(spec, code, span);
        let lines = source.lines(0..code.len(), verbatim(code));
        self.keep(Passage { lines, block: Some(source.place(0)) })
    }

    /// What stands for the items in `code`. rustfmt leaves them as they are.
    pub fn items(&self, spec: &Spec, code: &str, span: Span) -> TokenStream {
        let source = Source::new(spec, code, span);
        let file: syn::File =
            syn::parse2(verbatim(code)).expect("the spec compiler has checked this Rust");
        let item = |item: &syn::Item| {
            let tokens = item.to_token_stream();
            let ranges = tokens.clone().into_iter().map(|token| token.span().byte_range());
            let range =
                ranges.reduce(|all, next| all.start.min(next.start)..all.end.max(next.end))?;
            let name = self.keep(Passage { lines: source.lines(range, tokens), block: None });
            Some(quote!(#[rustfmt::skip] #name!();))
        };
        file.items.iter().filter_map(item).collect()
    }

    fn keep(&self, passage: Passage) -> TokenStream {
        let mut all = self.all.borrow_mut();
        all.push(passage);
        format_ident!("{}{}", self.prefix, all.len() - 1).into_token_stream()
    }

    /// `printed`, with each passage in the place of its name.
    pub fn fill_in(&self, printed: &str) -> String {
        let (all, mut text) = (self.all.borrow(), String::with_capacity(printed.len()));
        for line in printed.split_inclusive('\n') {
            let indent = &line[..line.len() - line.trim_start_matches(' ').len()];
            let mut pieces = line.split(&self.prefix);
            text.extend(pieces.next());
            for piece in pieces {
                let rest = piece.trim_start_matches(|c: char| c.is_ascii_digit());
                let number = piece[..piece.len() - rest.len()].parse().ok();
                match number.and_then(|number: usize| all.get(number)) {
                    Some(Passage { lines, block: Some(place) }) => {
                        let inner = format!("{indent}    ");
                        let lines = indented(lines, &inner);
                        text += &format!("{{ // {place}\n{inner}{lines}\n{indent}}}{rest}");
                    }
                    Some(Passage { lines, .. }) => text += &(indented(lines, indent) + "\n"),
                    None => text.extend([&self.prefix, piece]),
                }
            }
        }
        text
    }
}

/// The lines as one text, of which the first is indented already.
fn indented(lines: &[Line], indent: &str) -> String {
    let mut text = String::new();
    for (index, line) in lines.iter().enumerate() {
        if index > 0 {
            text.extend([
                "\n",
                if line.is_in_literal || line.text.is_empty() { "" } else { indent },
            ]);
        }
        text += &line.text;
    }
    text
}

/// Some Rust, and where it is in the spec.
struct Source<'s> {
    spec: &'s Spec,
    code: &'s str,
    start: Span,
}

impl<'s> Source<'s> {
    fn new(spec: &'s Spec, code: &'s str, span: Span) -> Self {
        let offset = spec.files.text(span)[span.range()].find(code).unwrap_or(0);
        Source { spec, code, start: Span { start: span.start + offset as u32, ..span } }
    }

    /// The place of the line that starts at `offset` in the code.
    fn place(&self, offset: usize) -> String {
        let place = self.spec.place(Span { start: self.start.start + offset as u32, ..self.start });
        place.escape_debug().to_string()
    }

    /// The lines of a `range` of the code, which has these `tokens`.
    fn lines(&self, range: Range<usize>, tokens: TokenStream) -> Vec<Line> {
        let (breaks, mut offset) = (breaks_in_literals(self.code, tokens), range.start);
        let mut lines = Vec::new();
        for text in self.code[range].split('\n') {
            let is_in_literal =
                offset.checked_sub(1).is_some_and(|before| breaks.contains(&before));
            lines.push((offset, text, is_in_literal));
            offset += text.len() + 1;
        }
        let indent = |text: &str| text.len() - text.trim_start_matches([' ', '\t']).len();
        let margins =
            lines[1..].iter().filter(|(_, text, inside)| !inside && !text.trim().is_empty());
        let margin = margins.map(|(_, text, _)| indent(text)).min().unwrap_or(0);
        let line = |(offset, text, is_in_literal): (usize, &str, bool)| {
            let ends_in_literal = breaks.contains(&(offset + text.len()));
            let text = if is_in_literal { text } else { &text[margin.min(indent(text))..] };
            let text = match text.trim_end() {
                _ if ends_in_literal => text.into(),
                quiet
                    if quiet.is_empty()
                        || !is_in_literal && quiet.trim_start().starts_with("//") =>
                {
                    quiet.into()
                }
                code => format!("{code} // {}", self.place(offset)),
            };
            Line { text, is_in_literal }
        };
        lines.into_iter().map(line).collect()
    }
}

/// The offsets of the line breaks that are part of a literal.
fn breaks_in_literals(code: &str, tokens: TokenStream) -> BTreeSet<usize> {
    let (mut breaks, mut pending) = (BTreeSet::new(), vec![tokens]);
    while let Some(tokens) = pending.pop() {
        for token in tokens {
            match token {
                TokenTree::Group(group) => pending.push(group.stream()),
                TokenTree::Literal(literal) => {
                    let range = literal.span().byte_range();
                    let text = code.get(range.clone()).unwrap_or_default();
                    breaks.extend(text.match_indices('\n').map(|(at, _)| range.start + at));
                }
                _ => {}
            }
        }
    }
    breaks
}
