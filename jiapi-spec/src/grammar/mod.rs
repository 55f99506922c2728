//! Holds a spec's pest grammar against its syntax, and rewrites it into one whose pairs make a tree.

mod backtracking;
mod chains;
mod fields;
mod finishing;
mod forms;
mod lexical;
mod meanings;
mod omissions;
mod parser;
pub mod peg;
mod plain;
mod reading;
mod rewriter;
mod rewritten;
mod syntax;
mod ties;
mod tokens;

use jiapi_runtime::{Diagnostic, Span};

use self::meanings::{Count, Meanings, Source};
pub use self::parser::Parser;
use self::peg::{Peg, RuleType, Term, TermKind};
pub use self::reading::read;
use self::rewriter::Rewriter;
use self::rewritten::{Draft, END};
use self::syntax::Syntax;
use self::ties::{Resolver, Ties};
use crate::ast::{Ident, ItemKind};
use crate::compiler::Compiler;
use crate::ir::Ty;
use crate::mistake::Mistake;

/// A grammar that has no mistakes.
pub struct Tied {
    peg: Peg,
    ties: Ties,
    start: usize,
    /// Where the spec names it.
    span: Span,
    /// A parser for each rule that a text has been read with. The first is for whole programs.
    parsers: Vec<(usize, Parser)>,
}

impl Tied {
    pub fn into_parser(mut self) -> Parser {
        self.parsers.swap_remove(0).1
    }
}

impl<'a> Compiler<'a> {
    fn syntax(&self) -> Syntax<'_> {
        Syntax { schema: &self.schema, ast: self.ast, files: self.files }
    }

    pub(crate) fn resolve_grammar(&mut self) {
        let mut diagnostics = Vec::new();
        self.grammar = self.tie(&mut diagnostics);
        self.diagnostics.extend(diagnostics);
    }

    fn tie(&self, diagnostics: &mut Vec<Diagnostic>) -> Option<Tied> {
        let (written, span) = self.ast.items.iter().find_map(|item| match &item.kind {
            ItemKind::Grammar(path, ties) => Some((ties, path.span)),
            _ => None,
        })?;
        let file = self.files[span.file].grammar?;
        let peg = read(&self.files[file].document.text, file)
            .map_err(|it| diagnostics.extend(it))
            .ok()?;
        // Against a syntax with mistakes, the grammar would seem to have them.
        if self.diagnostics.iter().any(|each| each.is_error() && self.is_in_syntax(each.span)) {
            return None;
        }
        let syntax = self.syntax();
        let ties = Resolver { peg: &peg, syntax: &syntax, diagnostics }.resolve(written);
        let start = ties.start.map_or_else(|| find_start(&peg, span), Ok);
        let start = start
            .map_err(|error| diagnostics.push(*error))
            .ok()
            .filter(|_| diagnostics.is_empty())?;
        let mut tied = Tied { peg, ties, start, span, parsers: Vec::new() };
        let parser = tied.rewrite(&syntax, start, tied.peg.rules[start].span, diagnostics)?;
        tied.parsers.push((start, parser));
        diagnostics.extend(backtracking::check(&tied.peg, start));
        Some(tied)
    }

    /// Whether a place is in the header or among the types and syntax.
    fn is_in_syntax(&self, span: Span) -> bool {
        let mut later =
            self.ast.items.iter().filter(|item| item.section > crate::ast::Section::Types);
        !later.any(|item| item.span.file == span.file && item.span.start <= span.start)
    }

    /// The parser for whole programs or for one `rule`, unless a mistake has been reported.
    pub(crate) fn parser(&mut self, rule: Option<&Ident>) -> Option<&Parser> {
        let tied = self.grammar.as_ref()?;
        let (start, span) = match rule.map(|name| (tied.peg.named(&name.text), name)) {
            None => (tied.start, tied.span),
            Some((Some(rule), name)) => (rule, name.span),
            Some((None, name)) => {
                self.report(ties::no_rule(&tied.peg, name));
                return None;
            }
        };
        if tied.parsers.iter().all(|(known, _)| *known != start) {
            let mut diagnostics = Vec::new();
            let parser = tied.rewrite(&self.syntax(), start, span, &mut diagnostics);
            self.diagnostics.extend(diagnostics.into_iter().filter(Diagnostic::is_error));
            self.grammar.as_mut()?.parsers.push((start, parser?));
        }
        let mut parsers = self.grammar.as_ref()?.parsers.iter();
        parsers.find(|(known, _)| *known == start).map(|(_, parser)| parser)
    }
}

impl Tied {
    /// The parser that reads a whole text as the rule `start`, which is asked for at `span`.
    fn rewrite(
        &self,
        syntax: &Syntax,
        start: usize,
        span: Span,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<Parser> {
        let mut rewriter = Rewriter::new(Meanings::new(self.peg.clone(), syntax, &self.ties));
        let mut whole = vec![rewriter.values(start, &Ty::NODE), Term::rule(END)];
        let inner = self.peg.reach(&Term::rule(start), |_| true);
        if !inner.into_iter().any(|rule| has_start_of_input(&self.peg, rule)) {
            whole.insert(0, Term::built_in("SOI"));
        }
        let whole = Draft::new("whole", RuleType::Silent, TermKind::Sequence(whole).into());
        let (whole, scan) = (rewriter.out.add(whole).references()[0], rewriter.trivia());
        if let Some(error) = misfit_root(&rewriter.meanings, start, span) {
            rewriter.report(error);
        }
        let has_errors = rewriter.diagnostics.iter().any(Diagnostic::is_error);
        rewriter.warn_of_omissions(start, has_errors);
        diagnostics.extend(rewriter.diagnostics);
        if has_errors {
            return None;
        }
        let parser = rewriter.out.finish(whole, scan);
        let refusal =
            |why| Mistake::Grammar.at(self.span, format!("pest cannot run this grammar: {why}"));
        parser.map_err(|why| diagnostics.push(refusal(why))).ok()
    }
}

fn has_start_of_input(peg: &Peg, rule: usize) -> bool {
    peg.rules[rule].body.has(&|kind| matches!(kind, TermKind::BuiltIn(name) if name == "SOI"))
}

/// The rule that has `SOI`, or else the first.
fn find_start(peg: &Peg, span: Span) -> Result<usize, Box<Diagnostic>> {
    let rules = (0..peg.rules.len()).filter(|&rule| !peg.rules[rule].is_trivia());
    let anchored: Vec<_> = rules.clone().filter(|&rule| has_start_of_input(peg, rule)).collect();
    match anchored[..] {
        [only] => Ok(only),
        [] => {
            rules.min().ok_or_else(|| Mistake::Grammar.at(span, "this grammar has no rules").into())
        }
        [first, second, ..] => Err(Mistake::Grammar
            .at(span, "several rules of this grammar could be its start")
            .with_label(peg.rules[first].span, "this has `SOI`")
            .with_label(peg.rules[second].span, "and so has this")
            .with_help(format!("say which: `grammar \"…\" {{ start {} }}`", peg.rules[first].name))
            .into()),
    }
}

fn misfit_root(meanings: &Meanings, rule: usize, span: Span) -> Option<Diagnostic> {
    let is_text =
        |source: &Source| matches!(source, Source::Text(it) if meanings.all[*it].target.is_none());
    let what = match meanings.all[rule].count {
        Count(_, 2) => "can give several values",
        Count(0, _) => "can give nothing",
        _ if meanings.sources(rule).iter().any(is_text) => "can give text",
        _ => return None,
    };
    let name = &meanings.peg.rules[rule].name;
    let error =
        Mistake::Grammar.at(span, format!("a whole text must be one node, but `{name}` {what}"));
    Some(
        error.with_help(format!(
            "declare a node with this rule's name, or write `{name} -> SomeNode`"
        )),
    )
}
