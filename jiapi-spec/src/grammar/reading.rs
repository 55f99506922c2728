//! Has pest_meta read and validate a grammar. Its syntax tree has no places, so they come from its pairs.

use jiapi_runtime::{Diagnostic, Span};
use pest::error::{Error, InputLocation};
use pest::iterators::{Pair, Pairs};
use pest_meta::ast::Expr;
use pest_meta::parser::{self, Rule as Meta};

use super::peg::{Peg, Rule, Term, TermKind};
use crate::mistake::{Mistake, suggest};

/// The terms of a rule, with its counted repetitions written out. pest's passes over a rule recurse,
/// and take quadratic time.
const MAX_TERMS: u64 = 2_000;
const MAX_NESTING: usize = 100;

pub fn read(text: &str, file: u32) -> Result<Peg, Vec<Diagnostic>> {
    let pairs = parser::parse(Meta::grammar_rules, text)
        .map_err(|error| vec![mistake(error, file, &[], text)])?;
    let definitions = pairs.clone().filter(|pair| pair.as_rule() == Meta::grammar_rule);
    let definitions: Vec<_> =
        definitions.filter(|pair| !pair.as_str().starts_with("///")).collect();
    let heads: Vec<_> = definitions.iter().flat_map(|it| it.clone().into_inner().next()).collect();
    let names: Vec<_> = heads.iter().map(Pair::as_str).collect();
    let told = |errors: Vec<Error<Meta>>| {
        errors.into_iter().map(|error| mistake(error, file, &names, text)).collect::<Vec<_>>()
    };
    for (definition, head) in definitions.iter().zip(&heads) {
        if weigh(definition.clone(), 0, file).map_err(|error| vec![*error])? > MAX_TERMS {
            let message = format!("a rule can have {MAX_TERMS} terms, counting each repetition");
            return Err(vec![Mistake::Limit.at(span(head, file), message)]);
        }
    }
    pest_meta::validator::validate_pairs(pairs.clone()).map_err(told)?;
    // pest does not look for endless loops under a tag.
    let untagged = without_tags(text, pairs.clone());
    let rules = parser::consume_rules(pairs).map_err(told)?;
    if let Some(Ok(pairs)) = untagged.as_ref().map(|it| parser::parse(Meta::grammar_rules, it)) {
        parser::consume_rules(pairs).map_err(told)?;
    }
    let rule = |(rule, definition): (pest_meta::ast::Rule, &Pair<Meta>)| {
        let mut places = places(definition.clone().into_inner(), file).into_iter();
        let span = places.next().unwrap_or_default();
        let body = term(rule.expr, &names, &mut places);
        Rule { name: rule.name, span, kind: rule.ty, body }.into()
    };
    Ok(Peg { rules: rules.into_iter().zip(&definitions).map(rule).collect() })
}

/// The text with spaces for each `#tag =`, if it has any.
fn without_tags(text: &str, pairs: Pairs<Meta>) -> Option<String> {
    let (mut untagged, mut pairs) = (text.to_string(), pairs.flatten());
    while let Some(tag) = pairs.find(|pair| pair.as_rule() == Meta::tag_id) {
        let range = tag.as_span().start()..pairs.next()?.as_span().end();
        untagged.replace_range(range.clone(), &" ".repeat(range.len()));
    }
    (untagged != text).then_some(untagged)
}

fn span(pair: &Pair<Meta>, file: u32) -> Span {
    Span::new(file, pair.as_span().start()..pair.as_span().end())
}

/// The number of its terms, or what in it pest_meta would panic on.
fn weigh(pair: Pair<Meta>, depth: usize, file: u32) -> Result<u64, Box<Diagnostic>> {
    let (rule, text) = (pair.as_rule(), pair.as_str());
    let refuse = |kind: Mistake, why| Err(kind.at(span(&pair, file), why).into());
    match rule {
        Meta::term if depth > MAX_NESTING => {
            return refuse(Mistake::Limit, "this is nested too deeply");
        }
        Meta::expression if depth > 0 && text.starts_with('|') => {
            return refuse(Mistake::Grammar, "only a rule's whole body can start with `|`");
        }
        Meta::insensitive_string if !text.starts_with("^\"") => {
            return refuse(Mistake::Grammar, "nothing can stand between `^` and its string");
        }
        Meta::integer if text.parse::<i32>().is_err() => {
            return refuse(Mistake::Grammar, "this number is too large");
        }
        Meta::inner_str | Meta::inner_chr if !has_only_characters(text) => {
            return refuse(Mistake::Grammar, "this has a `\\u{…}` that is no character");
        }
        _ => {}
    }
    let mut weight = u64::from(matches!(rule, Meta::term));
    for part in pair.clone().into_inner() {
        let inside = part.clone().into_inner().filter(|each| each.as_rule() == Meta::number);
        let counts = inside.map(|count| count.as_str().parse().unwrap_or(u64::MAX));
        let times = counts.max().unwrap_or(1).max(1);
        let is_operator =
            rule == Meta::term && matches!(part.as_str(), "?" | "*" | "+" | "&" | "!");
        let own = weigh(part, depth + usize::from(rule == Meta::term), file)?;
        weight = weight.saturating_add(own + u64::from(is_operator)).saturating_mul(times);
    }
    Ok(weight.min(MAX_TERMS + 1))
}

fn has_only_characters(literal: &str) -> bool {
    literal.replace("\\\\", "").split("\\u{").skip(1).all(|rest| {
        let digits = rest.split('}').next().unwrap_or(rest);
        u32::from_str_radix(digits, 16).ok().and_then(char::from_u32).is_some()
    })
}

/// The places of the names, tags and terminals, in order.
fn places(pairs: Pairs<Meta>, file: u32) -> Vec<Span> {
    use Meta::*;
    let of = |pair: Pair<Meta>| match pair.as_rule() {
        identifier | tag_id | string | insensitive_string | range | peek_slice | _push_literal => {
            vec![span(&pair, file)]
        }
        _ => places(pair.into_inner(), file),
    };
    pairs.flat_map(of).collect()
}

fn term(expr: Expr, names: &[&str], places: &mut impl Iterator<Item = Span>) -> Term {
    let own = matches!(expr, Expr::NodeTag(..)).then(|| places.next()).flatten();
    let mut inner = |expr: Box<Expr>| Box::new(term(*expr, names, places));
    let first = |text: String| text.chars().next().unwrap_or_default();
    let kind = match expr {
        Expr::Str(text) => TermKind::Literal { text, any_case: false },
        Expr::Insens(text) => TermKind::Literal { text, any_case: true },
        Expr::Range(low, high) => TermKind::Range(first(low), first(high)),
        Expr::Ident(name) => {
            names.iter().position(|it| *it == name).map_or(TermKind::BuiltIn(name), TermKind::Rule)
        }
        Expr::PeekSlice(start, end) => TermKind::Peek(start, end),
        Expr::PushLiteral(text) => TermKind::PushLiteral(text),
        Expr::Push(expr) => TermKind::Push(inner(expr)),
        Expr::PosPred(expr) => TermKind::Lookahead { is_positive: true, term: inner(expr) },
        Expr::NegPred(expr) => TermKind::Lookahead { is_positive: false, term: inner(expr) },
        Expr::Seq(left, right) => {
            let parts = |term: Box<Term>| match term.kind {
                TermKind::Sequence(parts) => parts,
                _ => vec![*term],
            };
            // A sequence in parentheses on the right stays one part, since it may be a group.
            let mut all = parts(inner(left));
            all.push(*inner(right));
            TermKind::Sequence(all)
        }
        Expr::Choice(left, right) => {
            let parts = |term: Box<Term>| match term.kind {
                TermKind::Choice(parts) => parts,
                _ => vec![*term],
            };
            TermKind::Choice([inner(left), inner(right)].into_iter().flat_map(parts).collect())
        }
        Expr::Opt(expr) => inner(expr).repeated(0, Some(1)).kind,
        Expr::Rep(expr) => inner(expr).repeated(0, None).kind,
        Expr::RepOnce(expr) => inner(expr).repeated(1, None).kind,
        Expr::RepExact(expr, count) => inner(expr).repeated(count, Some(count)).kind,
        Expr::RepMin(expr, min) => inner(expr).repeated(min, None).kind,
        Expr::RepMax(expr, max) => inner(expr).repeated(0, Some(max)).kind,
        Expr::RepMinMax(expr, min, max) => inner(expr).repeated(min.min(max), Some(max)).kind,
        Expr::NodeTag(expr, tag) => TermKind::Tag(tag, inner(expr)),
        Expr::Skip(_) => unreachable!("only pest's optimizer makes this"),
    };
    let mut term = Term::from(kind);
    term.span = match (own, &term.kind, term.parts()) {
        (Some(tag), ..) => tag,
        (_, TermKind::Lookahead { term, .. }, _) => term.span,
        (.., []) => places.next().unwrap_or_default(),
        (.., parts) => parts[0].span.to(parts[parts.len() - 1].span),
    };
    term
}

fn mistake(error: Error<Meta>, file: u32, names: &[&str], text: &str) -> Diagnostic {
    let range = match error.location {
        InputLocation::Pos(at) => at..at,
        InputLocation::Span((start, end)) => start..start + text[start..end].trim_end().len(),
    };
    // pest calls the `~` of its own notation `&`.
    let words = |rule: &Meta| match rule {
        Meta::sequence_operator => "`~`".into(),
        Meta::EOI => "the end of the file".into(),
        _ => parser::rename_meta_rule(rule).replace('_', " "),
    };
    let message = error.renamed_rules(words).variant.message().into_owned();
    let at = |message: String| Mistake::Grammar.at(Span::new(file, range.clone()), message);
    let name = &text[range.clone()];
    match message.split_once("; pest::pratt_parser") {
        Some((cause, _)) => at(cause.into()).with_help(
            "repeat with `*`, as in `operand ~ (operator ~ operand)*`, and give the spec a table of `operators`",
        ),
        None if message.ends_with("is undefined") => {
            suggest(at(format!("there is no rule `{name}`")), name, names.iter().copied())
        }
        None if message.starts_with("tags on silent") => {
            at("pest allows no tag on a silent rule".into())
                .with_help("drop the rule's `_`: it still passes its children up")
        }
        None => at(message),
    }
}
