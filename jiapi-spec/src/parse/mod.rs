//! From text to [`ast`](crate::ast), one declaration at a time, so that a mistake in one does not
//! hide those in the others.

mod declarations;
mod errors;
mod formulas;
mod grammars;
mod memo;
mod operators;
mod overloads;
mod rust;
mod statements;

use jiapi_runtime::{Diagnostic, Span};
use pest::Parser;
use pest::error::Error;

pub use self::memo::remembering;
pub use self::rust::{free_receivers, parse_rust, rust_depth};
use crate::ast::{Ident, Item, Section, Spec};
use crate::files::Files;
use crate::mistake::{MANY, Mistake};

#[derive(pest_derive::Parser)]
#[grammar = "parse/grammar.pest"]
struct Grammar;

/// The words that an editor offers, of those that start a declaration or a statement or stand within one.
pub const KEYWORDS: &str = "extends include grammar file override constr record sort enum namespace context \
    attribute pool def let inductive coinductive clause action overloads test law sample check require else \
    error fail warn return declare scope with match forall exists parallel unify when choose defer attempt \
    clean instance fixpoint gather label note help fix union intersection subseteq";

type Pair<'a> = pest::iterators::Pair<'a, Rule>;

pub fn parse(files: &Files, diagnostics: &mut Vec<Diagnostic>) -> Spec {
    let has_grammar = files.all.iter().any(|file| file.is_grammar);
    let specs = (0..files.all.len() as u32).filter(|&file| !files[file].is_grammar);
    let mut spec = Spec::default();
    for file in specs {
        // What a tool appends belongs to the tests.
        let first = if file > files.own { Section::Tests } else { Section::Header };
        let document = &files[file].document;
        spec.append(memo::recall(
            document,
            (file, has_grammar, first as u8),
            diagnostics,
            |diagnostics| {
                Reader { has_grammar, ..Reader::new(file, &document.text, diagnostics) }
                    .sections(first, Section::Tests)
            },
        ));
    }
    spec
}

/// The declarations of a header.
pub fn header(text: &str) -> Vec<Item> {
    let mut unreported = Vec::new();
    let reader = Reader::new(0, text, &mut unreported);
    reader.sections(Section::Header, Section::Header).items
}

/// The declarations of one file that do not parse. Another file may give its spec a grammar.
pub fn unparsed(text: &str) -> Vec<Span> {
    let (mut unreported, has_grammar) = (Vec::new(), text.contains("parse("));
    let reader = Reader { has_grammar, ..Reader::new(0, text, &mut unreported) };
    reader.sections(Section::Header, Section::Tests).unparsed
}

/// The `///` lines above something that starts its line.
pub fn doc_above(text: &str, span: Span) -> String {
    let mut lines = text[..span.start as usize].rsplit('\n');
    if lines.next().is_some_and(|lead| !lead.trim().is_empty()) {
        return String::new();
    }
    let mut doc: Vec<_> =
        lines.map_while(|line| line.trim().strip_prefix("///")).map(str::trim).collect();
    doc.reverse();
    doc.join("\n")
}

/// The declaration that `text` starts with.
fn item(
    text: &str,
    has_grammar: bool,
) -> Result<pest::iterators::Pairs<'_, Rule>, Box<Error<Rule>>> {
    let (first, second) = match has_grammar {
        true => (Rule::early_parsing_item, Rule::late_parsing_item),
        false => (Rule::early_item, Rule::late_item),
    };
    Ok(Grammar::parse(first, text).or_else(|_| Grammar::parse(second, text))?)
}

fn length(rule: Rule, text: &str) -> Option<usize> {
    Some(Grammar::parse(rule, text).ok()?.next()?.as_str().len())
}

struct Reader<'a> {
    file: u32,
    text: &'a str,
    /// Where the declaration being read starts.
    offset: usize,
    diagnostics: &'a mut Vec<Diagnostic>,
    spec: Spec,
    /// How many operators surround the formula being read.
    depth: usize,
    /// How many `=>` surround it that could still take a `,`.
    open_branches: usize,
    in_law: bool,
    has_grammar: bool,
}

impl<'a> Reader<'a> {
    fn new(file: u32, text: &'a str, diagnostics: &'a mut Vec<Diagnostic>) -> Self {
        Reader {
            file,
            text,
            offset: 0,
            diagnostics,
            spec: Spec::default(),
            depth: 0,
            open_branches: 0,
            in_law: false,
            has_grammar: false,
        }
    }

    /// Reads on from the start of `section` to the end of `last`.
    fn sections(mut self, mut section: Section, last: Section) -> Spec {
        use Section::*;
        loop {
            self.offset += length(Rule::trivia, &self.text[self.offset..]).unwrap_or(0);
            if self.offset == self.text.len() || section > last {
                return self.spec;
            }
            let mut pairs = match item(&self.text[self.offset..], self.has_grammar) {
                Ok(pairs) => pairs.peekable(),
                Err(error) => {
                    self.recover(&error);
                    continue;
                }
            };
            let word = pairs.next_if(|pair| pair.as_rule() == Rule::overriding);
            let pair = pairs.next().expect("an item is a divider or a declaration");
            let span = self.span(word.as_ref().unwrap_or(&pair)).to(self.span(&pair));
            if pair.as_rule() != Rule::divider {
                let (doc, kind) = (self.doc(span), self.item(word.as_ref(), pair));
                self.spec.items.push(Item { kind, section, overrides: word.is_some(), doc, span });
            } else if let Some(next) =
                [Types, Clauses, Actions, Tests].into_iter().find(|next| *next > section)
            {
                section = next;
            } else {
                let error = Mistake::Section.at(span, "a spec has at most five sections");
                self.diagnostics.push(
                    error.with_note("they are the header, types, clauses, actions and tests"),
                );
            }
            self.offset = span.end as usize;
        }
    }

    fn span(&self, pair: &Pair) -> Span {
        let start = self.offset + pair.as_span().start();
        Span::new(self.file, start..start + pair.as_str().trim_end().len())
    }

    fn ident(&self, pair: &Pair) -> Ident {
        let span = self.span(pair);
        self.spec.names.borrow_mut().push(span);
        Ident { text: pair.as_str().into(), span }
    }

    /// What stands before `offset` on its line.
    fn lead(&self, offset: usize) -> &str {
        self.text[..offset].rsplit('\n').next().unwrap_or("")
    }

    fn doc(&self, span: Span) -> String {
        doc_above(self.text, span)
    }

    /// Whether the line at `offset` looks like the start of a declaration after the current one.
    fn starts_declaration(&self, offset: usize) -> bool {
        let line = self.text[offset..].trim_start_matches(|c: char| c.is_whitespace() && c != '\n');
        let indent = self.text.len() - line.len() - offset;
        indent <= self.lead(self.offset).len() && length(Rule::starts_item, line).is_some()
    }

    /// Explains why the declaration did not parse, and moves on to the next.
    fn recover(&mut self, error: &Error<Rule>) {
        let start = self.offset;
        self.has_grammar |=
            self.text[start..].trim_start_matches("override ").starts_with("grammar \"");
        let mut diagnostic = errors::explain(self.file, self.text, start, error);
        let mistake = diagnostic.span.start as usize;
        let line = mistake - self.lead(mistake).len();
        // A declaration that is cut short takes in the start of the next, and fails only there.
        if line > start
            && self.starts_declaration(line)
            && let cut = self.text[..line].trim_end()
            && let Err(error) = item(&cut[start..], self.has_grammar)
        {
            diagnostic = errors::explain(self.file, cut, start, &error);
        }
        self.diagnostics.push(diagnostic);
        let mut lines = self.text[start..].match_indices('\n').map(|(at, _)| start + at + 1);
        let next = lines.find(|&at| at >= line && self.starts_declaration(at));
        self.offset = next.filter(|_| self.diagnostics.len() < MANY).unwrap_or(self.text.len());
        let words = self.text[start..self.offset].split(|c: char| !c.is_alphanumeric() && c != '_');
        self.spec.unread.extend(words.map(String::from));
        self.spec.unparsed.push(Span::new(self.file, start..self.offset));
    }
}

/// The parts of a pair that carry meaning, to be taken in order.
struct Parts<'a>(std::iter::Peekable<std::vec::IntoIter<Pair<'a>>>);

impl<'a> Parts<'a> {
    fn of(pair: Pair<'a>) -> Self {
        let parts: Vec<_> = pair
            .into_inner()
            .filter(|part| errors::punctuation(part.as_rule()).is_none())
            .collect();
        Parts(parts.into_iter().peekable())
    }

    /// The next part, which the grammar requires.
    fn part(&mut self) -> Pair<'a> {
        self.0.next().expect("the grammar requires this part")
    }

    /// The next part, if it is a `rule`.
    fn maybe(&mut self, rule: Rule) -> Option<Pair<'a>> {
        self.0.next_if(|pair| pair.as_rule() == rule)
    }
}

impl<'a> Iterator for Parts<'a> {
    type Item = Pair<'a>;

    fn next(&mut self) -> Option<Pair<'a>> {
        self.0.next()
    }
}
