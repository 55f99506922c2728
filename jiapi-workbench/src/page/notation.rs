//! A spec's text in mathematical notation, as HTML.

use jiapi_runtime::Span;
use jiapi_spec::ir::Spec;
use logos::Logos;

use super::escape;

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

pub(super) fn mathematical(spec: &Spec, span: Span) -> String {
    let indent = spec.files.text(span)[..span.range().start]
        .rsplit('\n')
        .next()
        .map_or(0, |lead| lead.len() - lead.trim_start().len());
    let text =
        spec.files.text(span)[span.range()].replace(&format!("\n{}", " ".repeat(indent)), "\n");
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
            (Ok(Token::Word), _) if word.starts_with(char::is_lowercase) => {
                format!("<i>{word}</i>")
            }
            _ => escape(word),
        }
    };
    Token::lexer(&text).spanned().map(render).collect()
}
