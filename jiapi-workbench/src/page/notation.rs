//! A spec's text in mathematical notation, as HTML.

use std::collections::HashSet;

use jiapi_spec::ir::Spec;
use logos::Logos;

use super::contents::Entry;
use super::escape;
use super::links::{Links, Word};

const KEYWORDS: &str = "action as at atomic attribute by check coinductive constr context declare def else enum error extends fail for \
    given help if inductive label law let match namespace node note of override parallel record require return scope sort binds choose reject unify waive warn when with within";

#[derive(Logos, Clone, Copy, PartialEq)]
enum Token {
    #[regex(r#""([^"\\]|\\.|\\\n)*""#)]
    Text,
    #[regex(r"//[^\n]*", allow_greedy = true)]
    #[regex(r"/\*([^*]|\*+[^*/])*\*+/")]
    Comment,
    #[regex(r"\{:([^:]|:+[^:}])*:+\}")]
    Rust,
    #[regex(r"[\p{XID_Start}_]\p{XID_Continue}*")]
    Word,
    #[regex(r"(<:>|<:|<=|>=|:=|=|~|<|>)T")]
    Relation,
    #[regex(r"/\\|\\/|<=>|=>|<-|->|<=|>=|!=|==|!in |!|\\")]
    Operator,
}

fn symbol(spelling: &str) -> Option<&'static str> {
    let symbols = [
        ("/\\", "∧"),
        ("and", "∧"),
        ("\\/", "∨"),
        ("or", "∨"),
        ("<=>", "⇔"),
        ("=>", "⇒"),
        ("<-", "←"),
        ("->", "↦"),
        ("<=", "≤"),
        (">=", "≥"),
        ("!=", "≠"),
        ("==", "≡"),
        ("!", "¬"),
        ("\\", "∖"),
        ("in", "∈"),
        ("!in ", "∉ "),
        ("forall", "∀"),
        ("exists", "∃"),
        ("union", "∪"),
        ("intersection", "∩"),
        ("subset", "⊂"),
        ("subseteq", "⊆"),
        ("~", "∼"),
        ("<:", "≺"),
        ("<:>", "⊀⊁"),
    ];
    symbols.iter().find(|(ascii, _)| *ascii == spelling).map(|(_, symbol)| *symbol)
}

/// The names between the braces of an `atomic`, a `sort` or an `enum`, without their fields.
pub fn members(declaration: &str) -> Vec<&str> {
    let (mut members, mut depth, mut is_inside) = (Vec::new(), 0, false);
    for (token, range) in Token::lexer(declaration).spanned() {
        match (token, &declaration[range]) {
            (_, "(") => depth += 1,
            (_, ")") => depth -= 1,
            (_, "{") if depth == 0 => is_inside = true,
            (Ok(Token::Word), word) if is_inside && depth == 0 => members.push(word),
            _ => {}
        }
    }
    members
}

pub fn mathematical(spec: &Spec, entry: &Entry, links: &Links) -> String {
    let span = entry.passage.span;
    let indent = spec.files.text(span)[..span.range().start]
        .rsplit('\n')
        .next()
        .map_or(0, |lead| lead.len() - lead.trim_start().len());
    let text = &spec.files.text(span)[span.range()];
    let functions = spec.functions.iter().filter(|function| entry.passage.holds(function.span));
    let written = functions.filter(|function| !function.role.is_derived());
    let locals: HashSet<_> =
        written.flat_map(|function| &function.locals).map(|local| &local.name[..]).collect();
    let render = |(token, range): (Result<Token, ()>, std::ops::Range<usize>)| {
        let (before, word, after) =
            (&text[..range.start], &text[range.clone()], &text[range.end..]);
        let is_plain_name =
            before.ends_with('.') || after.starts_with(['.', ':', '(', ')', ',', '?', '*']);
        let starts_operand = before.trim_end().ends_with(['(', '=', '>', ':', '\\', '/', '|'])
            && after.split_whitespace().nth(1) == Some("in")
            && after.lines().next().is_some_and(|line| line.contains(" :"));
        match (token, symbol(word)) {
            (Ok(Token::Text), _) => format!("<q>{}</q>", escape(word)),
            (Ok(Token::Comment), _) => {
                format!("<small>{}</small>", escape(word.trim_start_matches("///")))
            }
            (Ok(Token::Rust), _) => format!("<code>{}</code>", escape(word)),
            (Ok(Token::Relation), _)
                if !after.starts_with(|c: char| c.is_alphanumeric() || c == '(') =>
            {
                let operator = &word[..word.len() - 1];
                format!("{}<sub>τ</sub>", escape(symbol(operator).unwrap_or(operator)))
            }
            (Ok(Token::Operator), Some("∧")) if starts_operand => "∀".into(),
            (Ok(Token::Operator), Some("∨")) if starts_operand => "∃".into(),
            (Ok(Token::Operator), Some(symbol)) => symbol.into(),
            (Ok(Token::Word), _) if word == "T" && after.starts_with('(') => "𝒯".into(),
            (Ok(Token::Word), Some(symbol)) if !is_plain_name => symbol.into(),
            (Ok(Token::Word), _)
                if !is_plain_name && KEYWORDS.split_whitespace().any(|keyword| keyword == word) =>
            {
                format!("<b>{word}</b>")
            }
            (Ok(Token::Word), _) => {
                let name = if word.starts_with(char::is_lowercase) {
                    format!("<i>{word}</i>")
                } else {
                    word.into()
                };
                match links.of_word(&Word { before, text: word, after }, entry, &locals) {
                    Some(anchor) => format!("<a href=\"#{anchor}\">{name}</a>"),
                    None => name,
                }
            }
            _ => escape(word),
        }
    };
    let html: String = Token::lexer(text).spanned().map(render).collect();
    html.replace(&format!("\n{}", " ".repeat(indent)), "\n")
}
