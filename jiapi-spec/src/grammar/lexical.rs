//! What text a term can match. Lookaheads are ignored, so each answer errs towards more.

use std::collections::{BTreeMap, HashMap};

use super::peg::{Peg, Term, TermKind};

/// Stands in a spelling where space or a comment can.
pub const GAP: char = '\0';
const MAX_SPELLINGS: usize = 256;

impl Peg {
    /// All that a term can match, if that is a few texts. Nothing is skipped in it if it `is_tight`.
    pub fn spellings(&self, term: &Term, is_tight: bool) -> Option<Vec<String>> {
        self.spell(term, is_tight || !self.has_trivia(), &mut HashMap::new())
    }

    fn spell(
        &self,
        term: &Term,
        is_tight: bool,
        known: &mut HashMap<(usize, bool), Option<Vec<String>>>,
    ) -> Option<Vec<String>> {
        let nothing = || vec![String::new()];
        let mut all = match &term.kind {
            TermKind::Literal { text, .. } => vec![text.clone()],
            TermKind::BuiltIn(name) if name == "NEWLINE" => {
                ["\n", "\r\n", "\r"].map(String::from).into()
            }
            TermKind::BuiltIn(name) if is_empty(name) => nothing(),
            TermKind::Lookahead { .. } | TermKind::PushLiteral(_) => nothing(),
            &TermKind::Rule(rule) => {
                let is_tight = self.rules[rule].is_tight(is_tight) || !self.has_trivia();
                if let Some(spellings) = known.get(&(rule, is_tight)) {
                    return spellings.clone();
                }
                known.insert((rule, is_tight), None);
                let spellings = self.spell(&self.rules[rule].body, is_tight, known)?;
                known.insert((rule, is_tight), Some(spellings.clone()));
                spellings
            }
            TermKind::Repeat { term, min, max: Some(1) } => {
                let some = self.spell(term, is_tight, known)?;
                if *min == 0 { [some, nothing()].concat() } else { some }
            }
            TermKind::Choice(_) | TermKind::Push(_) | TermKind::Tag(..) => {
                let parts = term.parts().iter().map(|part| self.spell(part, is_tight, known));
                parts.collect::<Option<Vec<_>>>()?.concat()
            }
            TermKind::Sequence(parts) => parts.iter().try_fold(nothing(), |starts, part| {
                let ends = self.spell(part, is_tight, known)?;
                let join = |start: &String, end: &String| {
                    let has_gap = !is_tight && !start.is_empty() && !end.is_empty();
                    format!("{start}{}{end}", String::from_iter(has_gap.then_some(GAP)))
                };
                let all = starts.iter().flat_map(|start| ends.iter().map(|end| join(start, end)));
                Some(all.collect::<Vec<_>>()).filter(|all| all.len() <= MAX_SPELLINGS)
            })?,
            _ => return None,
        };
        let mut seen = std::collections::HashSet::new();
        all.retain(|spelling| seen.insert(spelling.clone()));
        Some(all).filter(|all| all.len() <= MAX_SPELLINGS && all.iter().all(|it| it.len() < 256))
    }

    /// A short text that a term can match, and that is not of this `shape`.
    pub fn misfit(&self, term: &Term, is_tight: bool, shape: Shape) -> Option<String> {
        let mut run =
            Run { peg: self, shape, has_trivia: self.has_trivia(), known: HashMap::new() };
        let ends = run.term(term, is_tight, &States::from([(START, String::new())]));
        let misfits = ends.into_iter().filter(|(state, _)| !Shape::accepts(state));
        misfits.map(|(_, text)| text).min_by_key(String::len)
    }

    /// Whether a term matches nothing but space.
    pub fn is_blank(&self, term: &Term) -> bool {
        let is_visible = |kind: &TermKind| match kind {
            TermKind::Literal { text, .. } => !text.trim().is_empty(),
            TermKind::BuiltIn(name) => {
                !is_empty(name)
                    && !matches!(&name[..], "NEWLINE" | "SPACE_SEPARATOR" | "WHITE_SPACE")
            }
            other => matches!(other, TermKind::Range(..) | TermKind::Peek(..)),
        };
        !self.leads_to(term, &is_visible)
    }
}

/// Whether a built-in rule takes no text.
pub fn is_empty(built_in: &str) -> bool {
    matches!(built_in, "SOI" | "EOI" | "DROP")
}

/// The characters of one of pest's built-in rules for a class of them.
pub fn class(name: &str) -> Option<Box<dyn Fn(char) -> bool>> {
    let test: fn(&char) -> bool = match name {
        "ASCII_DIGIT" => char::is_ascii_digit,
        "ASCII_NONZERO_DIGIT" => |c| matches!(c, '1'..='9'),
        "ASCII_BIN_DIGIT" => |c| c.is_digit(2),
        "ASCII_OCT_DIGIT" => |c| c.is_digit(8),
        "ASCII_HEX_DIGIT" => char::is_ascii_hexdigit,
        "ASCII_ALPHA_LOWER" => char::is_ascii_lowercase,
        "ASCII_ALPHA_UPPER" => char::is_ascii_uppercase,
        "ASCII_ALPHA" => char::is_ascii_alphabetic,
        "ASCII_ALPHANUMERIC" => char::is_ascii_alphanumeric,
        "ASCII" => char::is_ascii,
        "NEWLINE" => |c| *c == '\n',
        "ANY" => |_| true,
        _ => return pest::unicode::by_name(name),
    };
    Some(Box::new(move |character| test(&character)))
}

/// A set of texts, as a small automaton.
#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    /// What the runtime reads as an `int`.
    Int,
    /// Likewise as a `real`.
    Real,
    Name,
}

const START: &str = "start";
const DEAD: &str = "dead";

impl Shape {
    fn step(self, state: &'static str, c: char) -> &'static str {
        use Shape::*;
        match (self, state, c.to_ascii_lowercase()) {
            (Int | Real, START, '+' | '-') => "sign",
            (Int, START | "sign", '0') => "zero",
            (Int, "zero", 'x') => "0x",
            (Int, "zero", 'o') => "0o",
            (Int, "zero", 'b') => "0b",
            (Int, "0x" | "hex", '0'..='9' | 'a'..='f') => "hex",
            (Int, "0o" | "octal", '0'..='7') => "octal",
            (Int, "0b" | "binary", '0' | '1') => "binary",
            (Int | Real, START | "sign" | "zero" | "whole", '0'..='9') | (Int, "zero", '_') => {
                "whole"
            }
            (Real, START | "sign", '.') => "point",
            (Real, "whole", '.') | (Real, "point" | "fraction", '0'..='9') => "fraction",
            (Real, "whole" | "fraction", 'e') => "e",
            (Real, "e", '+' | '-') => "e sign",
            (Real, "e" | "e sign" | "exponent", '0'..='9') => "exponent",
            (Int | Real, _, '_') if !matches!(state, START | "sign") => state,
            (Name, START, c) if c.is_alphabetic() || "_$".contains(c) => "name",
            (Name, "name", c) if c.is_alphanumeric() || "_$-'?!".contains(c) => "name",
            _ => DEAD,
        }
    }

    fn accepts(state: &str) -> bool {
        matches!(
            state,
            "zero" | "whole" | "hex" | "octal" | "binary" | "fraction" | "exponent" | "name"
        )
    }
}

/// The states that an automaton can be in, each with a text that leads there.
type States = BTreeMap<&'static str, String>;

fn add(states: &mut States, more: impl IntoIterator<Item = (&'static str, String)>) {
    for (state, text) in more {
        if states.get(state).is_none_or(|known| text.len() < known.len()) {
            states.insert(state, text.chars().take(40).collect());
        }
    }
}

/// Runs an automaton on all that a term can match.
struct Run<'p> {
    peg: &'p Peg,
    shape: Shape,
    has_trivia: bool,
    known: HashMap<(usize, bool, &'static str), States>,
}

impl Run<'_> {
    fn term(&mut self, term: &Term, is_tight: bool, from: &States) -> States {
        let mut ends = States::new();
        match &term.kind {
            TermKind::Literal { text, .. } => {
                return text.chars().fold(from.clone(), |states, c| self.one_of([c], &states));
            }
            &TermKind::Range(first, last) => {
                let ascii = (first..=last).take_while(char::is_ascii);
                return self.one_of(ascii.chain([last]), from);
            }
            TermKind::BuiltIn(name) if is_empty(name) => return from.clone(),
            TermKind::Lookahead { .. } | TermKind::PushLiteral(_) => return from.clone(),
            TermKind::BuiltIn(name) if let Some(has) = class(name) => {
                // Digits and letters come first, to make a readable example.
                let ascii = ('0'..='~').chain('\0'..'0').filter(|&c| has(c));
                // One character stands for all the others of the class.
                let other = "…é\u{a0}٣中я".chars().find(|&c| has(c)).unwrap_or('…');
                let is_ascii = name.starts_with("ASCII") || name == "NEWLINE";
                let sample = ascii.chain((!is_ascii).then_some(other));
                return self.one_of(sample, from);
            }
            TermKind::BuiltIn(_) | TermKind::Peek(..) => return self.one_of(['…'], from),
            &TermKind::Rule(rule) => {
                for (state, before) in from {
                    let after = self.rule(rule, is_tight, state).into_iter();
                    add(&mut ends, after.map(|(state, text)| (state, format!("{before}{text}"))));
                }
            }
            TermKind::Choice(_) | TermKind::Push(_) | TermKind::Tag(..) => {
                for part in term.parts() {
                    add(&mut ends, self.term(part, is_tight, from));
                }
            }
            TermKind::Sequence(parts) => {
                ends = from.clone();
                for part in parts {
                    ends = self.next(part, is_tight, &ends);
                }
            }
            TermKind::Repeat { term, min, max } => {
                ends = (0..*min).fold(from.clone(), |at, _| self.next(term, is_tight, &at));
                for _ in *min..max.unwrap_or(u32::MAX) {
                    let (count, more) = (ends.len(), self.next(term, is_tight, &ends));
                    add(&mut ends, more);
                    if ends.len() == count {
                        break;
                    }
                }
            }
        }
        ends
    }

    /// A further part of a sequence. Space before a token's first text, or after its last, is not in it.
    fn next(&mut self, term: &Term, is_tight: bool, from: &States) -> States {
        let mut ends = self.term(term, is_tight, from);
        if !is_tight && self.has_trivia && !term.is_lookahead() {
            let mut begun = from.clone();
            begun.remove(START);
            let spaced = self.one_of([' '], &begun);
            add(&mut ends, self.term(term, is_tight, &spaced));
        }
        ends
    }

    fn rule(&mut self, rule: usize, is_tight: bool, state: &'static str) -> States {
        let own = &self.peg.rules[rule];
        let key = (rule, own.is_tight(is_tight), state);
        if let Some(ends) = self.known.get(&key) {
            return ends.clone();
        }
        self.known.insert(key, States::from([(DEAD, "…".into())]));
        let ends = self.term(&own.body, key.1, &States::from([(state, String::new())]));
        self.known.insert(key, ends.clone());
        ends
    }

    fn one_of(&self, characters: impl IntoIterator<Item = char>, from: &States) -> States {
        let mut ends = States::new();
        for character in characters {
            for (state, text) in from {
                let next = self.shape.step(state, character);
                if ends.get(next).is_none_or(|known| text.len() + 1 < known.len()) {
                    add(&mut ends, [(next, format!("{text}{character}"))]);
                }
            }
        }
        ends
    }
}
