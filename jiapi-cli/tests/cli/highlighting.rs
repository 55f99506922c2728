//! The editors' TextMate grammar keeps up with the parser.

use std::collections::BTreeSet;

use serde_json::Value;

use super::*;

/// The regular expressions of a TextMate grammar, without its scopes' names and its comments.
fn expressions(value: &Value) -> Vec<&str> {
    match value {
        Value::Array(rules) => rules.iter().flat_map(expressions).collect(),
        Value::Object(rule) => {
            let own =
                ["match", "begin", "end"].into_iter().filter_map(|key| rule.get(key)?.as_str());
            own.chain(rule.values().flat_map(expressions)).collect()
        }
        _ => Vec::new(),
    }
}

/// The words that a regular expression spells out. The `b` of `\b` is part of none.
fn words(expression: &str) -> impl Iterator<Item = &str> {
    let pieces = expression.split('\\').enumerate();
    let unescaped = pieces.map(|(index, piece)| piece.get(index.min(1)..).unwrap_or(piece));
    unescaped.flat_map(|piece| piece.split(|c: char| !c.is_ascii_lowercase()))
}

#[test]
fn the_grammar_for_editors_has_every_keyword_and_symbol_of_the_parser() {
    let read = |path| fs::read_to_string(root().join(path)).unwrap();
    let pest = read("jiapi-spec/src/parse/grammar.pest");
    let rules = pest.lines().filter(|line| !line.starts_with("//"));
    let is_token = |text: &&str| match text.chars().count() {
        1 => !text.is_ascii(),
        length => length > 1 && text.chars().all(|c| c.is_ascii_lowercase()),
    };
    let tokens: BTreeSet<_> = rules.flat_map(|line| line.split('"')).filter(is_token).collect();
    assert!(tokens.is_superset(&["atomic", "subseteq", "∀"].into()), "{tokens:?}");

    let grammar = read("editors/vscode/syntaxes/jiapi.tmLanguage.json");
    let grammar: Value = serde_json::from_str(&grammar).unwrap();
    let expressions = expressions(&grammar);
    let is_known = |token: &str| match token.is_ascii() {
        true => expressions.iter().copied().flat_map(words).any(|word| word == token),
        false => expressions.iter().any(|expression| expression.contains(token)),
    };
    let missing: Vec<_> = tokens.into_iter().filter(|token| !is_known(token)).collect();
    assert!(missing.is_empty(), "jiapi.tmLanguage.json lacks {missing:?}");
}
