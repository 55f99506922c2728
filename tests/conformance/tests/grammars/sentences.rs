//! Seeded sentences of a grammar, and their mutants. Lookaheads and the order of choices are ignored, so
//! not every sentence parses.

use std::cell::RefCell;

use fastrand::Rng;
use jiapi_spec::peg::{Peg, Term, TermKind};

const ENDLESS: usize = 1_000;

pub struct Sentences<'p> {
    peg: &'p Peg,
    /// By rule, how deep its shallowest sentence is.
    depths: Vec<usize>,
    pushed: RefCell<Vec<String>>,
}

impl<'p> Sentences<'p> {
    pub fn new(peg: &'p Peg) -> Self {
        let mut sentences =
            Sentences { peg, depths: vec![ENDLESS; peg.rules.len()], pushed: RefCell::default() };
        for _ in &peg.rules {
            sentences.depths = peg.rules.iter().map(|rule| sentences.depth(&rule.body)).collect();
        }
        sentences
    }

    fn depth(&self, term: &Term) -> usize {
        let parts = term.parts().iter().map(|part| self.depth(part));
        match term.kind {
            TermKind::Rule(rule) => (self.depths[rule] + 1).min(ENDLESS),
            TermKind::Choice(_) => parts.min().unwrap(),
            TermKind::Repeat { min: 0, .. } => 0,
            _ => parts.max().unwrap_or(0),
        }
    }

    pub fn of(&self, rule: &str, rng: &mut Rng) -> String {
        let (start, mut text) = (Term::rule(self.peg.named(rule).unwrap()), String::new());
        if self.depth(&start) < ENDLESS {
            let room = self.depth(&start) + rng.usize(2..20);
            self.write(&start, room, false, rng, &mut text);
        }
        text
    }

    fn write(&self, term: &Term, room: usize, is_tight: bool, rng: &mut Rng, text: &mut String) {
        let room = if text.len() > 400 { self.depth(term) } else { room };
        let parts: Vec<_> = match &term.kind {
            TermKind::Literal { text: word, any_case } if *any_case && rng.bool() => {
                return *text += &word.to_uppercase();
            }
            TermKind::Literal { text: word, .. } => return *text += word,
            &TermKind::Range(first, last) => return text.push(rng.char(first..=last.max(first))),
            TermKind::Push(term) => {
                let start = text.len();
                self.write(term, room, is_tight, rng, text);
                return self.pushed.borrow_mut().push(text[start..].into());
            }
            TermKind::BuiltIn(name) if name == "POP" => {
                return text.extend(self.pushed.borrow_mut().pop())
            }
            TermKind::BuiltIn(name) => return text.extend(rng.choice(characters(name))),
            &TermKind::Rule(rule) => {
                let rule = &self.peg.rules[rule];
                return self.write(&rule.body, room - 1, rule.is_tight(is_tight), rng, text);
            }
            TermKind::Choice(all) => {
                let fitting: Vec<_> = all.iter().filter(|it| self.depth(it) <= room).collect();
                Vec::from_iter(rng.choice(fitting))
            }
            TermKind::Repeat { term, min, max } => {
                let more =
                    if self.depth(term) <= room { [0, 0, 1, 1, 2, 3][rng.usize(..6)] } else { 0 };
                vec![term; (min + more).min(max.unwrap_or(u32::MAX)) as usize]
            }
            _ => term.parts().iter().collect(),
        };
        for (index, part) in parts.into_iter().enumerate() {
            if index > 0 && !is_tight {
                self.space(rng, text);
            }
            self.write(part, room, is_tight, rng, text);
        }
    }

    fn space(&self, rng: &mut Rng, text: &mut String) {
        match (rng.u8(..40), self.peg.named("COMMENT")) {
            (0, Some(comment)) if self.depths[comment] < 4 => {
                *text += " ";
                self.write(&Term::rule(comment), 4, true, rng, text);
                *text += "\n";
            }
            (1..4, _) => *text += "\n",
            _ => *text += " ",
        }
    }
}

/// Few letters, so that names meet their declarations.
fn characters(built_in: &str) -> Vec<char> {
    let all = match built_in {
        "NEWLINE" => "\n",
        "SPACE_SEPARATOR" => " \u{a0}",
        "ANY" => "ab1 (é",
        "XID_START" | "XID_CONTINUE" => "xxyé",
        _ if built_in.ends_with("DIGIT") => "0117",
        _ if built_in.starts_with("ASCII") => "xxy",
        _ => "",
    };
    all.chars().collect()
}

/// Words, runs of space, and each other character on its own.
pub fn tokens(text: &str) -> Vec<&str> {
    let class = |c: char| u8::from(c.is_alphanumeric() || c == '_') + 2 * u8::from(c == ' ');
    let mut tokens: Vec<&str> = Vec::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let run = rest.find(|c| class(c) != class(first)).unwrap_or(rest.len());
        let (token, after) = rest.split_at(if class(first) == 0 { first.len_utf8() } else { run });
        tokens.push(token);
        rest = after;
    }
    tokens
}

/// The text with a token dropped, doubled, moved, replaced by one of `strangers`, or made the last.
pub fn mutant(text: &str, strangers: &[&str], rng: &mut Rng) -> String {
    let mut tokens = tokens(text);
    let visible: Vec<_> = (0..tokens.len()).filter(|&at| !tokens[at].trim().is_empty()).collect();
    let (Some(&at), Some(&other)) = (rng.choice(&visible), rng.choice(&visible)) else {
        return strangers[0].into();
    };
    match rng.u8(..12) {
        0..2 => drop(tokens.remove(at)),
        2 => tokens.insert(at, tokens[at]),
        3 => tokens.swap(at, other),
        4..7 => tokens[at] = tokens[other],
        7 => tokens[at] = strangers[rng.usize(..strangers.len())],
        8 => tokens.truncate(at),
        _ => tokens.insert(at + 1, strangers[rng.usize(..strangers.len())]),
    }
    tokens.concat()
}

/// What a program can be spoilt with.
pub const STRAYS: [&str; 10] =
    ["\"", "(", "}", "/*", "\\", "“", "\u{0}", "99999999999999999999", " < 1 < ", " == 1 == "];
