//! The tokens of PCF and ML.

use example_driver::cursor::Lexicon;
use logos::Logos;

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[\p{Zs}\t\r\n\f]+")]
#[rustfmt::skip]
pub enum Token {
    #[token("and")] And,
    #[token("Bool")] Bool,
    #[token("else")] Else,
    #[token("False")] False,
    #[token("fix")] Fix,
    #[token("if")] If,
    #[token("in")] In,
    #[token("let")] Let,
    #[token("module")] Module,
    #[token("Num")] Num,
    #[token("then")] Then,
    #[token("True")] True,

    #[token("->")] Arrow,
    #[token("\\")] Backslash,
    #[token(":")] Colon,
    #[token(",")] Comma,
    #[token("::")] Cons,
    #[token(".")] Dot,
    #[token("=")] Equals,
    #[token(">")] Greater,
    #[token("+")] Plus,
    #[token(";")] Semicolon,
    #[token("*")] Star,
    #[token("~")] Tilde,
    #[token("(")] Open,
    #[token(")")] Close,
    #[token("[")] OpenBracket,
    #[token("]")] CloseBracket,

    #[regex(r"[\p{XID_Start}_][\p{XID_Continue}']*")] Name,
    #[regex("-?[0-9]+")] Number,
    #[regex(r"//[^\n]*", allow_greedy = true)] Comment,
    Invalid,
    End,
}

impl Lexicon for Token {
    const END: Self = Token::End;
    const INVALID: Self = Token::Invalid;
    const COMMENT: Self = Token::Comment;
    const MAX_NESTING: usize = 250_000;
}
