//! Rewrites the rule of a table of operators, and shows that each operator in it has its operands.

use jiapi_runtime::Diagnostic;
use jiapi_runtime::support::parsing::{Expected, Fixity, Operator, Role};

use super::links::{Link, Side, bracketed};
use super::meanings::{Gives, Source};
use super::peg::{RuleType, Term, TermKind};
use super::rewriter::{Rewriter, Use};
use super::rewritten::Draft;
use super::syntax::is_like;
use super::ties::{Entry, Target};
use crate::ir::Ty;
use crate::mistake::Mistake;

impl Rewriter<'_> {
    /// A rule that gives the one node of a chain.
    pub fn group(&mut self, table: usize, rule: usize) -> Draft {
        let own = self.rule(rule);
        let (links, end) = self.inner(table, rule, Side::BeforeOperand);
        if end == Some(Side::BeforeOperand) {
            let error =
                Mistake::Grammar.at(own.span, format!("`{}` can end without an operand", own.name));
            self.refuse(table, error);
        }
        let group = Draft::new(&own.name, RuleType::Normal, links).giving(Role::Group);
        if self.meanings.ties.tables[table].rule != rule {
            return group;
        }
        match self.meanings.ties.called.get(&rule) {
            Some(words) => self.called(group, Expected::Phrase(words.clone().into())),
            None => group,
        }
    }

    /// After a mistake, which side a place is on is not known.
    fn refuse(&mut self, table: usize, error: Diagnostic) -> Option<Side> {
        let span = self.meanings.ties.tables[table].span;
        self.report(error.with_label(span, "the table of its operators"));
        None
    }

    fn inner(&mut self, table: usize, rule: usize, side: Side) -> (Term, Option<Side>) {
        let (key, own) = ((rule, Use::Chain(table, side)), self.rule(rule));
        let term = self.made(rule, key.1.clone(), |this| {
            // Inside itself, a rule is taken to end in an operand.
            this.sides.insert(key.clone(), Some(Side::AfterOperand));
            let (body, mut end) =
                match own.is_atomic() && this.meanings.all[rule].gives == Gives::Text {
                    true => this.tokens(table, &own.body, side),
                    false => this.chain(table, &own.body, side),
                };
            let is_recursive = || {
                this.meanings
                    .survey(table, rule)
                    .inner
                    .iter()
                    .any(|&it| this.rule(it).body.references().contains(&rule))
            };
            if end == Some(Side::BeforeOperand) && is_recursive() {
                let message =
                    format!("`{}` is inside itself, so it must end in an operand", own.name);
                end = this.refuse(table, Mistake::Grammar.at(own.span, message));
            }
            this.sides.insert(key.clone(), end);
            match this.meanings.ties.tables[table].rule == rule {
                true => Draft::new(
                    &own.name,
                    if own.kind == RuleType::Normal { RuleType::Silent } else { own.kind },
                    body,
                ),
                false => this.around(rule, body),
            }
        });
        if side == Side::BeforeOperand && self.sides[&key] == Some(Side::AfterOperand) {
            self.summarize(table, &term);
        }
        (term, self.sides[&key])
    }

    /// Has errors use the table's words for all that a part of it starts with.
    fn summarize(&mut self, table: usize, part: &Term) {
        let rule = self.meanings.ties.tables[table].rule;
        let usual =
            self.rule(rule).name.to_lowercase().starts_with("exp").then(|| "an expression".into());
        let words = self.meanings.ties.called.get(&rule).cloned().or(usual);
        self.out.summaries.extend(words.map(|words| (words, part.references()[0])));
    }

    /// Each alternative of an atomic rule is a token of its own.
    fn tokens(&mut self, table: usize, body: &Term, side: Side) -> (Term, Option<Side>) {
        let token = |term: &Term| {
            let rule = self.meanings.add_text("operator", RuleType::Atomic, term);
            Term { span: term.span, ..Term::rule(rule) }
        };
        let tokens = TermKind::Choice(body.parts().iter().map(token).collect());
        self.chain(table, &Term { kind: tokens, span: body.span }, side)
    }

    fn chain(&mut self, table: usize, term: &Term, side: Side) -> (Term, Option<Side>) {
        let mut ends = Vec::new();
        let parts = match &term.kind {
            TermKind::Sequence(parts) => return self.row(table, parts, side),
            _ if term.parts().is_empty() => return self.leaf(table, term, side),
            _ => term.parts().iter().map(|part| {
                let (rewritten, end) = self.chain(table, part, side);
                ends.push((part.span, end));
                rewritten
            }),
        };
        let parts = parts.collect();
        let rewritten = self.rebuilt(term, parts);
        let is_varied =
            matches!(term.kind, TermKind::Repeat { min, max, .. } if (min, max) != (1, Some(1)));
        let Some(first) = ends[0].1.filter(|_| ends.iter().all(|(_, end)| end.is_some())) else {
            return (rewritten, None);
        };
        let wanted = if is_varied { side } else { first };
        let Some(&(span, _)) = ends.iter().find(|(_, end)| *end != Some(wanted)) else {
            return (rewritten, Some(wanted));
        };
        let message = match (is_varied, wanted) {
            (true, Side::BeforeOperand) => {
                "with this left out or repeated, operands and operators do not take turns"
            }
            (true, Side::AfterOperand) => {
                "an operand must follow this operator, inside the same repetition"
            }
            (false, Side::BeforeOperand) => {
                "this ends in an operand, and the first alternative does not"
            }
            (false, Side::AfterOperand) => {
                "the first alternative ends in an operand, and this does not"
            }
        };
        (rewritten, self.refuse(table, Mistake::Grammar.at(span, message)))
    }

    /// A sequence. One in brackets is an operand.
    fn row(&mut self, table: usize, parts: &[Term], side: Side) -> (Term, Option<Side>) {
        let group =
            bracketed(&self.meanings.links(table, parts)).filter(|_| side == Side::BeforeOperand);
        let inside = group.clone().unwrap_or(0..parts.len());
        let (mut rewritten, mut end) = (Vec::new(), Some(side));
        for (index, part) in parts.iter().enumerate() {
            match end.filter(|_| inside.contains(&index)) {
                Some(side) => {
                    let part = self.chain(table, part, side);
                    rewritten.push(part.0);
                    end = part.1;
                }
                None => rewritten.push(self.structure(part, &Self::mute)),
            }
        }
        let rewritten = self.out.sequence(rewritten);
        if matches!(&parts[0].kind, TermKind::Literal { text, .. } if text.is_empty())
            && side == Side::AfterOperand
        {
            // To an error, all that can start the next operand is an operator.
            let adjoined = Draft::new("adjoined", RuleType::Silent, rewritten);
            return (self.out.add(self.called(adjoined, Expected::Operator)), end);
        }
        if group.is_none() {
            return (rewritten, end);
        }
        if end == Some(Side::BeforeOperand) {
            let error =
                Mistake::Grammar.at(parts[inside.end].span, "an operand must come before this");
            end = self.refuse(table, error);
        }
        (self.out.add(Draft::new("brackets", RuleType::Normal, rewritten).giving(Role::Group)), end)
    }

    fn leaf(&mut self, table: usize, term: &Term, side: Side) -> (Term, Option<Side>) {
        let shown = self.meanings.syntax.quote(term.span);
        let at = |message: String| Mistake::Grammar.at(term.span, message);
        let error = match self.meanings.link(table, term) {
            Link::Ignored => return (self.structure(term, &Self::mute), Some(side)),
            Link::Inner(rule) => return self.inner(table, rule, side),
            Link::Operator(sign) => {
                if let Some(entry) = self.meanings.entry(table, &sign, side) {
                    return (self.operator(table, entry, term), Some(Side::after(entry)));
                }
                match side {
                    Side::BeforeOperand => at(format!("`{shown}` stands before an operand, and is no `prefix` operator"))
                        .with_help("an operator's rule has none of its operands; for a level of a ladder, list the literal that starts its operator"),
                    Side::AfterOperand => at(format!("`{shown}` stands after an operand, and is only a `prefix` operator")),
                }
            }
            Link::Operand(rule) if self.meanings.all[rule].gives == Gives::Text && self.meanings.all[rule].target.is_none() => {
                at(format!("`{shown}` gives text, and is neither an operand nor an operator"))
                    .with_help(self.meanings.how_to_build(rule))
            }
            Link::Operand(rule) if side == Side::BeforeOperand => {
                return (self.values(rule, &Ty::NODE), Some(Side::AfterOperand));
            }
            Link::Operand(_) => at(format!("`{shown}` follows an operand, with no operator between"))
                .with_help("list it in the table as a `postfix` operator; or if operands stand side by side, list `left \"\" -> SomeNode`"),
            Link::Mark => at(format!("`{shown}` is neither an operator nor a bracket around an operand")).with_help(
                format!("list it in the table; or, if its rule is to build a node, give that the node's name; or write `{shown} -> nothing`"),
            ),
        };
        (self.structure(term, &Self::mute), self.refuse(table, error))
    }

    fn operator(&mut self, table: usize, entry: &Entry, term: &Term) -> Term {
        let rule = match term.kind {
            TermKind::Rule(rule) => rule,
            _ => self.meanings.add_text(
                &self.meanings.syntax.quote(term.span),
                RuleType::Normal,
                term,
            ),
        };
        self.operators.entry(entry.span).or_default().push(rule);
        let (operands, body) = (self.operands(table, entry, rule), self.rule(rule).body.span);
        let open = entry.target.open.iter().copied().filter(|it| !operands.contains(it)).collect();
        let target = Target { open, ..entry.target.clone() };
        let known = self.diagnostics.len();
        let draft = self.inside(rule, |this| this.fields(rule, &target));
        let is_own = |error: &&mut Diagnostic| {
            error.span.file == body.file && body.range().contains(&error.span.range().start)
        };
        for error in self.diagnostics[known..].iter_mut().filter(is_own) {
            error.notes.push(
                "this is in the table of operators, so it must leave its operands out".into(),
            );
        }
        let Entry { fixity, level, .. } = *entry;
        let draft =
            if fixity == Fixity::Prefix { draft } else { self.called(draft, Expected::Operator) };
        let build = entry.target.build.clone();
        self.out.add(draft.giving(Role::Operator(Operator {
            build,
            fixity,
            level,
            operands: operands.into(),
        })))
    }

    /// An operand before the operator fills the first field for a node, and one after it the last.
    fn operands(&mut self, table: usize, entry: &Entry, rule: usize) -> Vec<usize> {
        let (syntax, kind, tags) = (self.meanings.syntax, entry.target.build.kind, self.tags(rule));
        let node = &syntax.schema.nodes[kind];
        let mut free = entry.target.open.iter().copied().filter(|&index| {
            let field = &node.fields[index];
            matches!(field.ty.required(), Ty::Node(_))
                && !tags.iter().any(|tag| is_like(tag, &field.name))
        });
        let wanted = match entry.fixity {
            Fixity::Prefix => vec![free.next_back()],
            Fixity::Postfix => vec![free.next()],
            _ => vec![free.next(), free.next_back()],
        };
        if wanted.contains(&None) {
            let count = if wanted.len() == 1 {
                "a field for its operand"
            } else {
                "two fields for its operands"
            };
            let error = Mistake::Grammar
                .at(entry.span, format!("this operator needs {count} in `{}`", node.name));
            self.report(error.with_label(syntax.node_span(kind), "declared here"));
        }
        let operands: Vec<_> = wanted.into_iter().flatten().collect();
        let sources = self.meanings.sources(self.meanings.ties.tables[table].rule);
        self.filled.extend(operands.iter().map(|&index| (kind, index)));
        let misfit = operands.iter().find_map(|&index| {
            let is_misfit =
                |source: &&Source| self.meanings.fit(**source, &node.fields[index]).is_err();
            Some((*sources.iter().find(is_misfit)?, index))
        });
        if let Some((source @ Source::Node(_, span), index)) = misfit {
            let error = self.misfit(span, source, kind, index);
            self.report(error.with_note("any operand of a table, and what any of its operators builds, can stand beside each operator"));
        }
        operands
    }
}
