//! A pest grammar, with the place of each part, and its text.

use std::fmt::{self, Display, Write};
use std::rc::Rc;

use jiapi_runtime::Span;
pub use pest_meta::ast::RuleType;

#[derive(Clone, Debug, Default)]
pub struct Peg {
    pub rules: Vec<Rc<Rule>>,
}

#[derive(Debug)]
pub struct Rule {
    pub name: String,
    /// That of its name.
    pub span: Span,
    pub kind: RuleType,
    pub body: Term,
}

#[derive(Clone, Debug)]
pub struct Term {
    pub kind: TermKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TermKind {
    Literal { text: String, any_case: bool },
    Range(char, char),
    Rule(usize),
    BuiltIn(String),
    Peek(i32, Option<i32>),
    PushLiteral(String),
    Push(Box<Term>),
    Lookahead { is_positive: bool, term: Box<Term> },
    Sequence(Vec<Term>),
    Choice(Vec<Term>),
    Repeat { term: Box<Term>, min: u32, max: Option<u32> },
    Tag(String, Box<Term>),
}

/// The rules that pest runs between the parts of a sequence.
pub const TRIVIA: [&str; 2] = ["WHITESPACE", "COMMENT"];

impl Peg {
    pub fn named(&self, name: &str) -> Option<usize> {
        self.rules.iter().position(|rule| rule.name == name)
    }

    pub fn has_trivia(&self) -> bool {
        TRIVIA.iter().any(|name| self.named(name).is_some())
    }

    /// The rules that `term` leads to outside lookaheads, going on through those that `enters` accepts.
    pub fn reach(&self, term: &Term, enters: impl Fn(usize) -> bool) -> Vec<usize> {
        let (mut reached, mut is_reached) = (Vec::new(), vec![false; self.rules.len()]);
        let mut pending = term.references();
        pending.reverse();
        while let Some(rule) = pending.pop() {
            if !std::mem::replace(&mut is_reached[rule], true) {
                reached.push(rule);
                if enters(rule) {
                    pending.extend(self.rules[rule].body.references().into_iter().rev());
                }
            }
        }
        reached
    }

    /// Whether a term has such a part, itself or in a rule that it leads to.
    pub fn leads_to(&self, term: &Term, wanted: &impl Fn(&TermKind) -> bool) -> bool {
        term.has(wanted)
            || self.reach(term, |_| true).iter().any(|&it| self.rules[it].body.has(wanted))
    }
}

impl Rule {
    /// Whether it is `@` or `$`.
    pub fn is_atomic(&self) -> bool {
        matches!(self.kind, RuleType::Atomic | RuleType::CompoundAtomic)
    }

    pub fn is_trivia(&self) -> bool {
        TRIVIA.contains(&&self.name[..])
    }

    /// Whether nothing is skipped in its body, where that `is_tight` around it.
    pub fn is_tight(&self, is_tight: bool) -> bool {
        self.is_atomic() || self.is_trivia() || is_tight && self.kind != RuleType::NonAtomic
    }
}

impl From<TermKind> for Term {
    fn from(kind: TermKind) -> Term {
        Term { kind, span: Span::default() }
    }
}

impl Term {
    pub fn rule(rule: usize) -> Term {
        TermKind::Rule(rule).into()
    }

    pub fn built_in(name: &str) -> Term {
        TermKind::BuiltIn(name.into()).into()
    }

    pub fn repeated(self, min: u32, max: Option<u32>) -> Term {
        TermKind::Repeat { term: self.into(), min, max }.into()
    }

    pub fn ahead(self, is_positive: bool) -> Term {
        TermKind::Lookahead { is_positive, term: self.into() }.into()
    }

    pub fn is_lookahead(&self) -> bool {
        matches!(self.kind, TermKind::Lookahead { .. })
    }

    /// The terms in it that take text.
    pub fn parts(&self) -> &[Term] {
        match &self.kind {
            TermKind::Sequence(parts) | TermKind::Choice(parts) => parts,
            TermKind::Push(term) | TermKind::Repeat { term, .. } | TermKind::Tag(_, term) => {
                std::slice::from_ref(term)
            }
            _ => &[],
        }
    }

    /// Visits this and those, outside first.
    pub fn walk<'t>(&'t self, visit: &mut impl FnMut(&'t Term)) {
        visit(self);
        self.parts().iter().for_each(|part| part.walk(visit));
    }

    pub fn has(&self, wanted: &impl Fn(&TermKind) -> bool) -> bool {
        wanted(&self.kind) || self.parts().iter().any(|part| part.has(wanted))
    }

    pub fn has_built_in(&self, name: &str) -> bool {
        self.has(&|kind| matches!(kind, TermKind::BuiltIn(own) if own == name))
    }

    /// The rules that it names outside lookaheads.
    pub fn references(&self) -> Vec<usize> {
        let mut rules = Vec::new();
        self.walk(&mut |term| {
            if let TermKind::Rule(rule) = term.kind {
                rules.push(rule);
            }
        });
        rules
    }

    /// In pest's notation, with these names for the rules.
    pub fn written<'a>(&'a self, name: &'a dyn Fn(usize) -> String) -> impl Display + 'a {
        fmt::from_fn(move |f| self.write(f, name, 0))
    }

    /// It needs parentheses if it binds less tightly than `level`.
    fn write(&self, f: &mut dyn Write, name: &dyn Fn(usize) -> String, level: u8) -> fmt::Result {
        let (own, separator) = match self.kind {
            TermKind::Choice(_) => (0, " | "),
            TermKind::Sequence(_) => (1, " ~ "),
            TermKind::Lookahead { .. } | TermKind::Repeat { .. } => (2, ""),
            _ => (3, ""),
        };
        let (open, close) = if own < level { ("(", ")") } else { ("", "") };
        f.write_str(open)?;
        match &self.kind {
            TermKind::Literal { text, any_case } => {
                write!(f, "{}\"{}\"", if *any_case { "^" } else { "" }, escaped(text.chars()))?
            }
            TermKind::Range(first, last) => {
                write!(f, "'{}'..'{}'", escaped([*first]), escaped([*last]))?
            }
            TermKind::Rule(rule) => f.write_str(&name(*rule))?,
            TermKind::BuiltIn(name) => f.write_str(name)?,
            TermKind::Peek(start, end) => {
                write!(f, "PEEK[{start}..{}]", end.map_or(String::new(), |end| end.to_string()))?
            }
            TermKind::PushLiteral(text) => {
                write!(f, "PUSH_LITERAL(\"{}\")", escaped(text.chars()))?
            }
            TermKind::Push(term) => write!(f, "PUSH({})", term.written(name))?,
            TermKind::Lookahead { is_positive, term } => {
                f.write_str(if *is_positive { "&" } else { "!" })?;
                term.write(f, name, 3)?
            }
            TermKind::Sequence(parts) | TermKind::Choice(parts) => {
                for (index, part) in parts.iter().enumerate() {
                    f.write_str(if index > 0 { separator } else { "" })?;
                    part.write(f, name, own)?;
                }
            }
            TermKind::Repeat { term, min, max } => {
                term.write(f, name, 3)?;
                match (min, max) {
                    (0, Some(1)) => f.write_str("?")?,
                    (0, None) => f.write_str("*")?,
                    (1, None) => f.write_str("+")?,
                    (_, None) => write!(f, "{{{min},}}")?,
                    (_, Some(max)) => write!(f, "{{{min}, {max}}}")?,
                }
            }
            TermKind::Tag(_, term) => term.write(f, name, 3)?,
        }
        f.write_str(close)
    }
}

fn escaped(text: impl IntoIterator<Item = char>) -> String {
    let escape = |character: char| match character {
        '"' | '\'' | '\\' | '\n' | '\t' | '\r' => character.escape_default().to_string(),
        ' '..='~' => character.into(),
        _ => format!("\\u{{{:04X}}}", u32::from(character)),
    };
    text.into_iter().map(escape).collect()
}
