//! From text to [`ast`](crate::ast), one declaration at a time, so that a mistake in one does not
//! hide those in the others.

mod declarations;
mod errors;
mod formulas;
mod operators;
mod statements;

use jiapi_runtime::{Diagnostic, Span};
use pest::Parser;
use pest::error::Error;

use crate::ast::{Ident, Item, Section, Spec};
use crate::mistake::Mistake;

#[derive(pest_derive::Parser)]
#[grammar = "parse/grammar.pest"]
struct Grammar;

type Pair<'a> = pest::iterators::Pair<'a, Rule>;

/// What follows the offset `appendix` belongs to the tests, whatever comes before it.
pub fn parse(text: &str, appendix: usize, diagnostics: &mut Vec<Diagnostic>) -> Spec {
    use Section::*;
    let mut reader = Reader {
        text,
        offset: 0,
        diagnostics,
        spec: Spec::default(),
        depth: 0,
        open_branches: 0,
        in_law: false,
    };
    let mut sections = [Types, Clauses, Actions, Tests].into_iter();
    let mut section = Header;
    loop {
        reader.offset += length(Rule::trivia, &text[reader.offset..]).unwrap_or(0);
        if reader.offset == text.len() {
            return reader.spec;
        }
        if reader.offset >= appendix {
            section = Tests;
        }
        match Grammar::parse(Rule::item, &text[reader.offset..]).map(|mut pairs| pairs.next()) {
            Ok(Some(pair)) => {
                let span = reader.span(&pair);
                if pair.as_rule() != Rule::divider {
                    let (doc, kind) = (reader.doc(span), reader.item(pair));
                    reader.spec.items.push(Item { kind, section, doc, span });
                } else if let Some(next) = sections.next() {
                    section = next;
                } else {
                    let error = Mistake::Section.at(span, "a spec has at most five sections");
                    reader.diagnostics.push(
                        error.with_note("they are the header, types, clauses, actions and tests"),
                    );
                }
                reader.offset = span.end as usize;
            }
            Ok(None) => unreachable!("an item is a divider or a declaration"),
            Err(error) => reader.recover(&error),
        }
    }
}

fn length(rule: Rule, text: &str) -> Option<usize> {
    Some(Grammar::parse(rule, text).ok()?.next()?.as_str().len())
}

struct Reader<'a> {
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
}

impl Reader<'_> {
    fn span(&self, pair: &Pair) -> Span {
        let start = self.offset + pair.as_span().start();
        Span::new(0, start..start + pair.as_str().trim_end().len())
    }

    fn ident(&self, pair: &Pair) -> Ident {
        Ident { text: pair.as_str().into(), span: self.span(pair) }
    }

    /// What stands before `offset` on its line.
    fn lead(&self, offset: usize) -> &str {
        self.text[..offset].rsplit('\n').next().unwrap_or("")
    }

    /// The `///` lines above something that starts its line.
    fn doc(&self, span: Span) -> String {
        let mut lines = self.text[..span.start as usize].rsplit('\n');
        if lines.next().is_some_and(|lead| !lead.trim().is_empty()) {
            return String::new();
        }
        let mut doc: Vec<_> =
            lines.map_while(|line| line.trim().strip_prefix("///")).map(str::trim).collect();
        doc.reverse();
        doc.join("\n")
    }

    /// Whether the line at `offset` looks like the start of a declaration after the current one.
    fn starts_declaration(&self, offset: usize) -> bool {
        let line = self.text[offset..].trim_start_matches([' ', '\t']);
        let indent = self.text.len() - line.len() - offset;
        indent <= self.lead(self.offset).len() && length(Rule::starts_item, line).is_some()
    }

    /// Explains why the declaration did not parse, and moves on to the next.
    fn recover(&mut self, error: &Error<Rule>) {
        let start = self.offset;
        let mut diagnostic = errors::explain(self.text, start, error);
        let mistake = diagnostic.span.start as usize;
        let line = mistake - self.lead(mistake).len();
        // A declaration that is cut short takes in the start of the next, and fails only there.
        if line > start
            && self.starts_declaration(line)
            && let cut = self.text[..line].trim_end()
            && let Err(error) = Grammar::parse(Rule::item, &cut[start..])
        {
            diagnostic = errors::explain(cut, start, &error);
        }
        self.diagnostics.push(diagnostic);
        let mut lines = self.text[start..].match_indices('\n').map(|(at, _)| start + at + 1);
        self.offset =
            lines.find(|&at| at >= line && self.starts_declaration(at)).unwrap_or(self.text.len());
        let words = self.text[start..self.offset].split(|c: char| !c.is_alphanumeric() && c != '_');
        self.spec.unread.extend(words.map(String::from));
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
