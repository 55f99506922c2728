//! Rewrites the parts of a grammar that give no values, and finds the words for tokens.

use jiapi_runtime::support::parsing::{Delimited, Expected};

use super::lexical::{GAP, Shape, class};
use super::meanings::Gives;
use super::peg::{RuleType, TRIVIA, Term, TermKind};
use super::rewriter::{Rewriter, Use};
use super::rewritten::{Draft, END};
use super::ties::Mapping;
use crate::mistake::Mistake;

/// A token with more spellings is named in words.
const MOST_LISTED: usize = 12;

fn phrase(words: impl Into<String>) -> Expected {
    Expected::Phrase(words.into().into())
}

fn spelling(text: &str) -> Option<Expected> {
    Some(match text {
        "" => return None,
        "\n" | "\r\n" | "\r" => phrase("the end of the line"),
        " " => phrase("a space"),
        "\t" => phrase("a tab"),
        _ if text.trim().is_empty() => phrase("a space"),
        _ => {
            let shown =
                |c: char| if c.is_control() { c.escape_default().to_string() } else { c.into() };
            Expected::Literal(text.replace(GAP, " ").chars().map(shown).collect::<String>().into())
        }
    })
}

/// `DateTime` and `date_time` are "a date time".
fn in_words(name: &str) -> Expected {
    let mut words = String::new();
    for (previous, c) in " ".chars().chain(name.chars()).zip(name.chars()) {
        words.extend((c.is_uppercase() && previous.is_lowercase()).then_some(' '));
        words.push(if c == '_' { ' ' } else { c.to_ascii_lowercase() });
    }
    let words = words.trim();
    phrase(format!("{} {words}", if words.starts_with(['a', 'e', 'i', 'o']) { "an" } else { "a" }))
}

fn number(term: &Term) -> usize {
    term.references()[0]
}

impl Rewriter<'_> {
    /// A term without parts, in a rule of its own if it can fail on the text.
    pub fn terminal(&mut self, term: &Term) -> Term {
        let words = match &term.kind {
            TermKind::Literal { text, .. } => spelling(text),
            TermKind::Range('0', '9') => Some(phrase("a digit")),
            TermKind::Range(first, last) => Some(phrase(format!("`{first}` to `{last}`"))),
            TermKind::PushLiteral(_) => return term.clone(),
            TermKind::BuiltIn(name) => match &name[..] {
                "EOI" => return Term::rule(END),
                "SOI" | "DROP" => return term.clone(),
                "NEWLINE" => spelling("\n"),
                "ANY" => None,
                "ASCII_HEX_DIGIT" => Some(phrase("a hex digit")),
                "ASCII_ALPHANUMERIC" | "XID_CONTINUE" => Some(phrase("a letter or digit")),
                "XID_START" => Some(phrase("a letter")),
                _ if name.ends_with("DIGIT") => Some(phrase("a digit")),
                _ if name.starts_with("ASCII_ALPHA") => Some(phrase("a letter")),
                _ => class(name).map(|_| in_words(name)),
            },
            _ => None,
        };
        self.token(term, words)
    }

    pub fn token(&mut self, term: &Term, words: Option<Expected>) -> Term {
        let (hint, kind) = match &term.kind {
            TermKind::Literal { text, .. } => (format!("the_{text}"), RuleType::Normal),
            _ => ("character".into(), RuleType::Atomic),
        };
        let body = self.plain(term);
        self.out.add(Draft::token(&hint, kind, body, Vec::from_iter(words)))
    }

    /// A rule that gives nothing.
    pub fn mute(&mut self, rule: usize) -> Term {
        self.made(rule, Use::Mute, |this| {
            let own = this.rule(rule);
            let gives = this.meanings.all[rule].gives;
            let is_escape = matches!(this.meanings.mapping(rule), Some(Mapping::Escape(_)));
            if own.kind == RuleType::Atomic
                || is_escape
                || own.is_trivia()
                || own.is_atomic() && gives == Gives::Text
            {
                return this.whole_token(rule);
            }
            let body = this.structure(&own.body, &Self::mute);
            let draft = this.around(rule, body);
            let is_wordy = this.meanings.peg.spellings(&own.body, false).is_none();
            match this.words(rule).pop() {
                Some(words) if gives == Gives::Text && is_wordy && this.is_of_characters(rule) => {
                    this.called(draft, words)
                }
                _ => draft,
            }
        })
    }

    /// Whether it is a token in all but its `@`.
    fn is_of_characters(&self, rule: usize) -> bool {
        let (peg, own) = (&self.meanings.peg, self.rule(rule));
        let is_class = |kind: &TermKind| match kind {
            TermKind::BuiltIn(name) => name != "NEWLINE" && class(name).is_some(),
            other => matches!(other, TermKind::Range(..)),
        };
        let inner = peg.reach(&own.body, |inner| !peg.rules[inner].is_atomic()).into_iter();
        let mut all = inner.map(|inner| self.rule(inner)).chain([own.clone()]);
        all.any(|each| !each.is_atomic() && each.body.has(&is_class))
    }

    fn whole_token(&mut self, rule: usize) -> Draft {
        let own = self.rule(rule);
        self.refuse_lost_nodes(rule);
        if self.meanings.peg.is_quoted(&own.body) {
            self.delimit(rule, false);
        }
        let is_escape = matches!(self.meanings.mapping(rule), Some(Mapping::Escape(_)));
        let body = if is_escape { Term::rule(rule) } else { own.body.clone() };
        Draft::token(
            &own.name.to_lowercase(),
            RuleType::Atomic,
            self.plain(&body),
            self.words(rule),
        )
    }

    /// pest has pairs for a `!` rule inside a `@` rule, and a token here has none.
    fn refuse_lost_nodes(&mut self, rule: usize) {
        let (own, peg) = (self.rule(rule), &self.meanings.peg);
        let is_lost = |&inner: &usize| {
            peg.rules[inner].kind == RuleType::NonAtomic
                && matches!(
                    self.meanings.all[inner].gives,
                    Gives::Node | Gives::Children | Gives::Chain(_)
                )
        };
        let lost = peg.reach(&own.body, |_| true).into_iter().find(is_lost);
        if let Some(lost) = lost.filter(|_| self.meanings.mapping(rule).is_none()) {
            let (name, lost) = (&own.name, self.rule(lost));
            let error = Mistake::Grammar
                .at(
                    own.span,
                    format!("`{name}` is one token, so what `{}` builds in it is lost", lost.name),
                )
                .with_label(lost.span, "this is inside it")
                .with_help(format!("give `{name}` a `$` for its `@`, or write `{name} -> text`"));
            self.report(error);
        }
    }

    fn words(&self, rule: usize) -> Vec<Expected> {
        let (peg, own) = (&self.meanings.peg, self.rule(rule));
        let is = |shape| peg.misfit(&own.body, true, shape).is_none();
        if let Some(words) = self.meanings.ties.called.get(&rule) {
            return vec![phrase(words)];
        }
        match peg.spellings(&own.body, true) {
            Some(all) if all.len() <= MOST_LISTED => {
                all.iter().flat_map(|it| spelling(it)).collect()
            }
            _ if peg.is_quoted(&own.body) => vec![phrase("a string")],
            _ if is(Shape::Int) || is(Shape::Real) => vec![phrase("a number")],
            None if is(Shape::Name) => vec![phrase("a name")],
            _ if peg.is_blank(&own.body) => vec![phrase("a space")],
            _ if own.body.has_built_in("ANY") => {
                vec![phrase("text")]
            }
            _ => vec![in_words(&own.name)],
        }
    }

    /// Lets an error look inside a string or a comment.
    fn delimit(&mut self, rule: usize, is_comment: bool) {
        let opened = self.opened(rule);
        let whole = self.out.add(Draft::new("inside", RuleType::CompoundAtomic, opened));
        self.out.delimited.push(Delimited { rule: number(&whole), is_comment });
        self.out.strings.extend((!is_comment).then_some(rule));
    }

    fn opened(&mut self, rule: usize) -> Term {
        self.made(rule, Use::Opened, |this| {
            let own = this.rule(rule);
            let kind = if own.kind == RuleType::NonAtomic { own.kind } else { RuleType::Silent };
            Draft::new(&own.name.to_lowercase(), kind, this.structure(&own.body, &Self::opened))
        })
    }

    /// Adds the rules for space and comments, and gives the one that cuts any text into rough tokens.
    pub fn trivia(&mut self) -> usize {
        for name in TRIVIA {
            let Some(rule) = self.meanings.peg.named(name) else { continue };
            let body = self.inside(rule, |this| this.plain(&this.rule(rule).body));
            self.out
                .rules
                .push(Draft { is_implicit: true, ..Draft::new(name, RuleType::Silent, body) });
            if name == TRIVIA[1] {
                self.inside(rule, |this| this.delimit(rule, true));
            }
        }
        let word = Term::from(TermKind::Choice(vec![
            Term::built_in("ASCII_ALPHANUMERIC"),
            TermKind::Range('_', '_').into(),
        ]));
        let strings = self.out.strings.clone().into_iter();
        let mut pieces: Vec<_> = strings.map(|rule| self.plain(&Term::rule(rule))).collect();
        pieces.extend([word.repeated(1, None), Term::built_in("ANY")]);
        let piece = self.atomic("piece", TermKind::Choice(pieces).into());
        let all = TermKind::Sequence(vec![Term::built_in("SOI"), piece.repeated(0, None)]);
        number(&self.out.add(Draft::new("scan", RuleType::Silent, all.into())))
    }
}
