//! The grammar that pest is given, with what each of its rules stands for.
//!
//! Each token has a rule of its own there. pest's pairs then show where the last token of a node ends,
//! and its errors name tokens. Each field's values are inside a rule too, in place of tags.

use std::collections::HashMap;

use jiapi_runtime::support::parsing::{Delimited, Expected, Role};

use super::peg::{RuleType, Term, TermKind};

/// The number of pest's own rule `EOI`.
pub const END: usize = 0;
/// That of a rule that never matches.
const NEVER: usize = 1;

#[derive(Clone)]
pub struct Draft {
    /// What to make its name from.
    pub hint: String,
    pub kind: RuleType,
    pub body: Term,
    pub role: Role,
    pub is_token: bool,
    /// What an error calls it, unless that is what it starts with.
    pub words: Option<Vec<Expected>>,
    /// For a lookahead, what follows it.
    pub guarded: Option<Term>,
    /// Whether pest knows it by its name, which is the hint.
    pub is_implicit: bool,
}

impl Draft {
    pub fn new(hint: &str, kind: RuleType, body: Term) -> Draft {
        Draft {
            hint: hint.into(),
            kind,
            body,
            role: Role::Through,
            is_token: false,
            words: None,
            guarded: None,
            is_implicit: false,
        }
    }

    pub fn token(hint: &str, kind: RuleType, body: Term, words: Vec<Expected>) -> Draft {
        Draft { is_token: true, words: Some(words), ..Draft::new(hint, kind, body) }
    }

    pub fn giving(self, role: Role) -> Draft {
        Draft { role, ..self.visible() }
    }

    fn visible(self) -> Draft {
        let kind = if self.kind == RuleType::Silent { RuleType::Normal } else { self.kind };
        Draft { kind, ..self }
    }

    /// Where a rule fails at its start, pest names it, unless just one rule in it has failed. So two more do.
    pub fn named_in_errors(self) -> Draft {
        let body = TermKind::Choice(vec![Term::rule(NEVER), Term::rule(NEVER), self.body]).into();
        Draft { body, ..self }.visible()
    }
}

pub struct Rewritten {
    pub rules: Vec<Draft>,
    known: HashMap<(String, Role, Option<Vec<Expected>>), usize>,
    pub delimited: Vec<Delimited>,
    /// The rules for strings, in the grammar as it is written.
    pub strings: Vec<usize>,
    /// The words for all that a rule can start with.
    pub summaries: Vec<(String, usize)>,
}

impl Rewritten {
    pub fn new() -> Self {
        let end = vec![Expected::Phrase("the end of the file".into())];
        let rules = vec![
            Draft {
                is_implicit: true,
                ..Draft::token("EOI", RuleType::Normal, Term::built_in("EOI"), end)
            },
            Draft::token("never", RuleType::Normal, TermKind::Range('1', '0').into(), Vec::new()),
        ];
        Rewritten {
            rules,
            known: HashMap::new(),
            delimited: Vec::new(),
            strings: Vec::new(),
            summaries: Vec::new(),
        }
    }

    /// A number for a rule that is needed while it is made.
    pub fn reserve(&mut self) -> usize {
        self.rules.push(Draft::new("pending", RuleType::Silent, Term::rule(NEVER)));
        self.rules.len() - 1
    }

    pub fn set(&mut self, rule: usize, draft: Draft) {
        self.rules[rule] = self.merged(draft);
    }

    /// Equal rules are one, so that pest still sees where alternatives start alike.
    pub fn add(&mut self, draft: Draft) -> Term {
        let draft = self.merged(draft);
        let terms = [&draft.body].into_iter().chain(&draft.guarded);
        let terms: Vec<_> =
            terms.map(|it| it.written(&|rule| rule.to_string()).to_string()).collect();
        let key = format!("{:?} {} {terms:?}", draft.kind, draft.is_token);
        let next = self.rules.len();
        let rule =
            *self.known.entry((key, draft.role.clone(), draft.words.clone())).or_insert(next);
        self.rules.extend((rule == next).then_some(draft));
        Term::rule(rule)
    }

    /// The token that a term is, if it gives nothing.
    pub fn bare_token(&self, term: &Term) -> Option<&Draft> {
        let TermKind::Rule(rule) = term.kind else { return None };
        let own = &self.rules[rule];
        match own.kind {
            RuleType::Silent => self.bare_token(&own.body),
            _ => Some(own).filter(|it| it.is_token && it.role == Role::Through && rule > NEVER),
        }
    }

    /// A rule around one token can be that token.
    fn merged(&self, draft: Draft) -> Draft {
        match self.bare_token(&draft.body) {
            Some(token) if draft.kind == RuleType::Normal && !draft.is_token => {
                let words = draft.words.or(token.words.clone());
                Draft { hint: draft.hint, role: draft.role, words, ..token.clone() }
            }
            _ => draft,
        }
    }

    /// A lookahead has no words of its own, so it takes those of what follows it.
    pub fn sequence(&mut self, mut parts: Vec<Term>) -> Term {
        for index in (0..parts.len() - 1).rev() {
            if let TermKind::Rule(rule) = parts[index].kind
                && self.rules[rule].body.is_lookahead()
            {
                let guarded = Some(TermKind::Sequence(parts[index + 1..].to_vec()).into());
                parts[index] = self.add(Draft { guarded, ..self.rules[rule].clone() });
            }
        }
        TermKind::Sequence(parts).into()
    }
}
