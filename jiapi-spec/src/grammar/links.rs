//! What each part of a table's rule is to its chain of operands and operators.

use std::ops::Range;

use jiapi_runtime::support::parsing::Fixity;

use super::lexical::GAP;
use super::meanings::{Gives, Meanings, Source};
use super::peg::{Term, TermKind};
use super::ties::{Entry, Mapping, Sign};

/// Where a place in a chain is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Side {
    BeforeOperand,
    AfterOperand,
}

impl Side {
    pub fn after(entry: &Entry) -> Side {
        if entry.fixity == Fixity::Postfix { Side::AfterOperand } else { Side::BeforeOperand }
    }
}

/// What a term without parts is to a chain.
#[derive(Clone, Debug, PartialEq)]
pub enum Link {
    Operator(Sign),
    Operand(usize),
    /// A rule whose body is part of the chain.
    Inner(usize),
    /// Text that can only be a bracket.
    Mark,
    Ignored,
}

/// The parts of a sequence that are between brackets, if it starts and ends with some.
pub fn bracketed(links: &[Option<Link>]) -> Option<Range<usize>> {
    let is_outer = |link: &&Option<Link>| matches!(link, Some(Link::Mark | Link::Ignored));
    let start = links.iter().take_while(is_outer).count();
    let end = links.len() - links.iter().rev().take_while(is_outer).count();
    let has_mark = |links: &[Option<Link>]| links.contains(&Some(Link::Mark));
    (start < end && has_mark(&links[..start]) && has_mark(&links[end..])).then_some(start..end)
}

/// What a rule has of a table's chain.
#[derive(Default)]
pub struct Survey {
    pub sources: Vec<Source>,
    pub inner: Vec<usize>,
    has_operator: bool,
    pub has_operand: bool,
}

impl<'a> Meanings<'a> {
    pub fn entries(&self, table: usize, sign: &Sign) -> impl Iterator<Item = &'a Entry> {
        self.ties.tables[table].entries.iter().filter(move |entry| entry.sign == *sign)
    }

    /// The operator that a sign is on one side of an operand.
    pub fn entry(&self, table: usize, sign: &Sign, side: Side) -> Option<&'a Entry> {
        let is_before = side == Side::BeforeOperand;
        self.entries(table, sign).find(|entry| (entry.fixity == Fixity::Prefix) == is_before)
    }

    /// Those of a sequence's parts. One that has parts itself has none.
    pub fn links(&self, table: usize, parts: &[Term]) -> Vec<Option<Link>> {
        parts.iter().map(|part| part.parts().is_empty().then(|| self.link(table, part))).collect()
    }

    pub fn link(&self, table: usize, term: &Term) -> Link {
        let listed =
            |sign: Sign| self.entries(table, &sign).next().map(|_| Link::Operator(sign.clone()));
        // `"DIV"` in the table is the grammar's `^"div"`.
        let recased = |text: &str| {
            let mut signs = self.ties.tables[table].entries.iter().map(|entry| &entry.sign);
            signs.find(|sign| matches!(sign, Sign::Spelling(own) if own.eq_ignore_ascii_case(text)))
        };
        let in_table = |text: String| {
            listed(Sign::Spelling(text.clone())).or(recased(&text).cloned().map(Link::Operator))
        };
        let spelled = |text: &str| match in_table(text.replace(GAP, " ")) {
            Some(link) => link,
            None if text.trim().is_empty() || self.ties.ignored.iter().any(|it| it == text) => {
                Link::Ignored
            }
            None => Link::Mark,
        };
        let is_blank = || self.peg.is_blank(term);
        let rule = match &term.kind {
            TermKind::Literal { text, .. } => return spelled(text),
            TermKind::Rule(rule) => *rule,
            TermKind::BuiltIn(name) if name.starts_with("PEEK") || name.starts_with("POP") => {
                return Link::Ignored;
            }
            TermKind::Peek(..) => return Link::Ignored,
            _ => return if is_blank() { Link::Ignored } else { Link::Mark },
        };
        let (own, meaning) = (&self.peg.rules[rule], &self.all[rule]);
        let spellings = || self.peg.spellings(&own.body, own.is_tight(false));
        match meaning.gives {
            _ if let Some(link) = self.gathered.get(&(table, rule)) => link.clone(),
            _ if let Some(link) = listed(Sign::Rule(rule)) => link,
            _ if matches!(self.mapping(rule), Some(Mapping::Nothing)) => Link::Ignored,
            Gives::Chain(other) if other != table && self.ties.tables[other].rule == rule => {
                Link::Operand(rule)
            }
            Gives::Chain(_) | Gives::Children => Link::Inner(rule),
            _ if meaning.target.is_some() => Link::Operand(rule),
            _ if is_blank() => Link::Ignored,
            _ => match spellings().as_deref() {
                Some([only]) => spelled(only),
                Some(all)
                    if meaning.is_fixed && all.iter().all(|it| spelled(it) == spelled(&all[0])) =>
                {
                    all.first().map_or(Link::Mark, |first| spelled(first))
                }
                Some(_) if !own.is_atomic() || matches!(own.body.kind, TermKind::Choice(_)) => {
                    Link::Inner(rule)
                }
                _ if meaning.gives == Gives::Text => Link::Operand(rule),
                _ => Link::Mark,
            },
        }
    }

    pub fn survey(&self, table: usize, rule: usize) -> Survey {
        let (mut survey, mut pending, mut seen) =
            (Survey::default(), vec![(table, rule)], Vec::new());
        while let Some(next @ (own, rule)) = pending.pop() {
            if seen.contains(&next) {
                continue;
            }
            seen.push(next);
            survey.inner.extend((own == table).then_some(rule));
            let mut leaves = Vec::new();
            let whole = &self.peg.rules[rule];
            match (&whole.body.kind, whole.is_atomic() && self.all[rule].gives == Gives::Text) {
                (TermKind::Choice(parts), true) => {
                    leaves.extend(parts.iter().map(|it| self.link_of_token(own, it)))
                }
                _ => whole.body.walk(&mut |term| {
                    leaves.extend(term.parts().is_empty().then(|| self.link(own, term)))
                }),
            }
            for link in leaves {
                match link {
                    Link::Operator(sign) => {
                        survey.has_operator |= own == table;
                        let built =
                            |entry: &Entry| Source::Node(entry.target.build.kind, entry.span);
                        survey.sources.extend(self.entries(own, &sign).map(built));
                    }
                    Link::Inner(inner) => pending.push((own, inner)),
                    Link::Operand(operand) => {
                        survey.has_operand = true;
                        match self.all[operand].gives {
                            Gives::Chain(other) => pending.push((other, operand)),
                            _ => survey.sources.extend(self.nodes(operand)),
                        }
                    }
                    Link::Mark | Link::Ignored => {}
                }
            }
        }
        survey
    }

    /// An alternative of an atomic rule.
    fn link_of_token(&self, table: usize, term: &Term) -> Link {
        match self.peg.spellings(term, true).as_deref() {
            Some([text]) => {
                self.link(table, &TermKind::Literal { text: text.clone(), any_case: false }.into())
            }
            _ => Link::Mark,
        }
    }

    /// A part of a table's rule that has operators and operands is a chain wherever else it is used.
    pub fn find_inner_chains(&mut self) {
        for (table, own) in self.ties.tables.iter().enumerate() {
            for rule in self.survey(table, own.rule).inner {
                let Survey { has_operator, has_operand, .. } = self.survey(table, rule);
                if has_operator && has_operand && self.all[rule].gives == Gives::Children {
                    self.all[rule].gives = Gives::Chain(table);
                }
            }
        }
    }
}
