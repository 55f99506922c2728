//! Holds a spec's pest grammar against its syntax, and rewrites it into one whose pairs make a tree.

mod backtracking;
mod chains;
mod fields;
mod finishing;
mod forms;
mod gathering;
mod ladders;
mod lexical;
mod links;
mod literals;
mod losses;
mod meanings;
mod misfits;
mod omissions;
mod parser;
pub mod peg;
mod plain;
mod quotes;
mod reading;
mod rewriter;
mod rewritten;
mod starts;
mod syntax;
mod ties;
mod tokens;

use jiapi_runtime::Diagnostic;

use self::meanings::Meanings;
pub use self::parser::Parser;
pub use self::reading::read;
use self::rewriter::Rewriter;
use self::syntax::Syntax;
use self::ties::Resolver;
use crate::ast::{ItemKind, Section};
use crate::compiler::Compiler;
use crate::mistake::Mistake;

impl Compiler<'_> {
    pub(crate) fn resolve_grammar(&mut self) {
        let mut diagnostics = Vec::new();
        self.parser = self.tie(&mut diagnostics);
        self.diagnostics.extend(diagnostics);
    }

    fn tie(&self, diagnostics: &mut Vec<Diagnostic>) -> Option<Parser> {
        let (written, span) = self.ast.items.iter().find_map(|item| match &item.kind {
            ItemKind::Grammar(path, ties) => Some((ties, path.span)),
            _ => None,
        })?;
        let file = self.files[span.file].grammar?;
        let peg = read(&self.files[file].document.text, file);
        let peg = peg.map_err(|errors| diagnostics.extend(errors)).ok()?;
        // Against a syntax with mistakes, the grammar would seem to have them.
        if self.diagnostics.iter().any(|each| self.spoils_syntax(each)) {
            return None;
        }
        let syntax = Syntax { schema: &self.schema, ast: self.ast, files: self.files };
        let ties = Resolver { peg: &peg, syntax: &syntax, diagnostics }.resolve(written);
        let start = ties.start.map_or_else(|| starts::find(&peg, span), Ok);
        let start = start.map_err(|error| diagnostics.push(*error)).ok();
        let start = start.filter(|_| diagnostics.is_empty())?;
        diagnostics.extend(backtracking::check(&peg, start));
        diagnostics.extend(literals::check(&peg, start));

        let mut rewriter = Rewriter::new(Meanings::new(peg, &syntax, &ties));
        let whole = rewriter.start(start, rewriter.rule(start).span);
        rewriter.warn_of_omissions(start);
        diagnostics.extend(rewriter.meanings.contradictions());
        let parts = rewriter.starts_of_tests(&self.ast.parsed);
        let scan = rewriter.trivia();
        let has_errors = rewriter.has_errors();
        diagnostics.extend(rewriter.diagnostics);
        if !has_errors {
            let mut losses = rewriter.meanings.losses(start, &rewriter.operators);
            losses.retain(|loss| diagnostics.iter().all(|told| told.span != loss.span));
            diagnostics.extend(losses);
        }
        let parser = (!has_errors).then(|| rewriter.out.finish(whole, scan, &parts))?;
        let refusal =
            |why| Mistake::Grammar.at(span, format!("pest cannot run this grammar: {why}"));
        parser.map_err(|why| diagnostics.push(refusal(why))).ok()
    }

    /// Whether this is an error in the header, or among the types and syntax.
    fn spoils_syntax(&self, Diagnostic { span, severity, .. }: &Diagnostic) -> bool {
        let mut later = self.ast.items.iter().filter(|item| item.section > Section::Types);
        *severity == jiapi_runtime::Severity::Error
            && !later.any(|item| item.span.file == span.file && item.span.start <= span.start)
    }
}
