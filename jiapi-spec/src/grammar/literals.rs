//! Warns of literals that do not match what they seem to.

use jiapi_runtime::{Diagnostic, Span};

use super::lexical::Shape;
use super::peg::{Peg, Term, TermKind};
use crate::mistake::Mistake;

pub fn check(peg: &Peg, start: usize) -> Vec<Diagnostic> {
    [hidden(peg), unguarded(peg, start)].concat()
}

/// Each alternative like the second of `"<" | "<="`.
fn hidden(peg: &Peg) -> Vec<Diagnostic> {
    let literal = |term: &Term| {
        let term = if let TermKind::Rule(rule) = term.kind { &peg.rules[rule].body } else { term };
        match &term.kind {
            TermKind::Literal { text, any_case } => Some((text.clone(), *any_case)),
            _ => None,
        }
    };
    let mut warnings = Vec::new();
    let mut check = |choice: &Term| {
        let TermKind::Choice(parts) = &choice.kind else { return };
        let literals: Vec<_> =
            parts.iter().filter_map(|it| Some((literal(it)?, it.span))).collect();
        for (index, ((long, any_case), span)) in literals.iter().enumerate() {
            let hides = |((short, own), _): &&((String, bool), Span)| {
                short != long && long.starts_with(short) && own >= any_case
            };
            if let Some(((short, _), first)) = literals[..index].iter().find(hides) {
                let warning = Mistake::Pitfall
                    .at(*span, format!("`{long}` is never tried, since `{short}` matches first"));
                warnings.push(
                    warning
                        .with_label(*first, "this comes before it")
                        .with_help("put the longer one first"),
                );
            }
        }
    };
    peg.rules.iter().for_each(|rule| rule.body.walk(&mut check));
    warnings
}

/// Each `"if" ~ !letter` where space is skipped.
fn unguarded(peg: &Peg, start: usize) -> Vec<Diagnostic> {
    let is_loose = |rule: usize| !peg.rules[rule].is_tight(false) && peg.has_trivia();
    let is_word = |term: &Term| matches!(&term.kind, TermKind::Literal { text, .. } if text.ends_with(char::is_alphabetic));
    let is_letter = |term: &Term| {
        peg.spellings(term, true).is_none() && {
            let word = TermKind::Sequence(vec![Term::built_in("ASCII_ALPHA"), term.clone()]).into();
            peg.misfit(&word, true, Shape::Name).is_none() && !is_repeated(peg, term)
        }
    };
    let mut warnings = Vec::new();
    for rule in peg.reach(&Term::rule(start), is_loose).into_iter().filter(|&rule| is_loose(rule)) {
        peg.rules[rule].body.walk(&mut |term| {
            let TermKind::Sequence(parts) = &term.kind else { return };
            for pair in parts.windows(2).filter(|pair| is_word(&pair[0])) {
                if matches!(&pair[1].kind, TermKind::Lookahead { is_positive: false, term } if is_letter(term)) {
                    let warning = Mistake::Pitfall.at(pair[1].span, "this looks past any space after the word");
                    warnings.push(warning.with_help("put the word and this lookahead into a `@` rule"));
                }
            }
        });
    }
    warnings
}

fn is_repeated(peg: &Peg, term: &Term) -> bool {
    let has_several =
        |kind: &TermKind| matches!(kind, TermKind::Repeat { .. } | TermKind::Sequence(_));
    peg.leads_to(term, &has_several)
}
