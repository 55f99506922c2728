//! Reads `grammar`, and the source text in `parse("…")`.

use jiapi_runtime::support::parsing::Fixity;

use super::{Pair, Parts, Reader, Rule};
use crate::ast::*;

impl Reader<'_> {
    pub(super) fn grammar(&self, mut parts: Parts) -> ItemKind {
        ItemKind::Grammar(self.verbatim(&parts.part()), parts.map(|tie| self.tie(tie)).collect())
    }

    fn tie(&self, pair: Pair) -> Tie {
        let rule = pair.as_rule();
        let mut parts = Parts::of(pair);
        let first = parts.part();
        match rule {
            Rule::start => Tie::Start(self.ident(&first)),
            Rule::called => Tie::Called(self.ident(&first), self.verbatim(&parts.part()).text),
            Rule::mapping => {
                let target = self.target(parts.part());
                Tie::Mapping(self.symbols(first), target, parts.next().map(|it| self.span(&it)))
            }
            _ => Tie::Operators(self.ident(&first), parts.map(|level| self.level(level)).collect()),
        }
    }

    fn level(&self, pair: Pair) -> Level {
        let mut parts = Parts::of(pair);
        let fixity = match parts.part().as_str() {
            "left" => Fixity::Left,
            "right" => Fixity::Right,
            "prefix" => Fixity::Prefix,
            "postfix" => Fixity::Postfix,
            _ => Fixity::Nonassoc,
        };
        let operator = |mut parts: Parts| {
            (self.symbols(parts.part()), parts.next().map(|target| self.target(target)))
        };
        Level { fixity, operators: parts.map(Parts::of).map(operator).collect() }
    }

    fn symbols(&self, pair: Pair) -> Vec<Symbol> {
        let symbol = |pair: Pair| match pair.as_rule() {
            Rule::name => Symbol::Rule(self.ident(&pair)),
            _ => Symbol::Literal(self.verbatim(&pair)),
        };
        Parts::of(pair).map(symbol).collect()
    }

    fn target(&self, pair: Pair) -> Target {
        let has_args = pair.as_str().ends_with(')');
        let mut parts = Parts::of(pair);
        match parts.maybe(Rule::verbatim) {
            Some(text) => Target::Text(self.verbatim(&text)),
            None => {
                let name = self.ident(&parts.part());
                Target::Named(name, has_args.then(|| parts.map(|arg| self.ident(&arg)).collect()))
            }
        }
    }

    pub(super) fn parse_call(&mut self, mut parts: Parts) -> ExprKind {
        let rule = parts.maybe(Rule::name).map(|rule| self.ident(&rule));
        self.spec.parsed.extend(rule.clone());
        ExprKind::Parse(rule, self.program(&parts.part()))
    }

    fn verbatim(&self, pair: &Pair) -> Ident {
        Ident { text: self.program(pair).text, span: self.span(pair) }
    }

    /// A string in which braces are plain, and so is a backslash that starts no escape of ours.
    fn program(&self, pair: &Pair) -> Program {
        let (span, written) = (self.span(pair), pair.as_str());
        let (mut program, mut rest) = (Program::default(), &written[1..written.len() - 1]);
        loop {
            let at = span.end - 1 - rest.len() as u32;
            let mut characters = rest.chars();
            let (character, length) = match (characters.next(), characters.next()) {
                (Some('\\'), Some('n')) => ('\n', 2),
                (Some('\\'), Some('t')) => ('\t', 2),
                (Some('\\'), Some(quoted @ ('"' | '\\'))) => (quoted, 2),
                (Some(other), _) => (other, other.len_utf8()),
                (None, _) => {
                    program.offsets.push(at);
                    return program;
                }
            };
            program.text.push(character);
            program.offsets.resize(program.text.len(), at);
            rest = &rest[length..];
        }
    }
}
