//! The tokens of every dialect.

use example_driver::cursor::{Lexicon, block_comment};
use logos::Logos;

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[\p{Zs}\t\r\n\f]+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
#[rustfmt::skip]
pub enum Token {
    #[token("class")] Class,
    #[token("extends")] Extends,
    #[token("new")] New,
    #[token("return")] Return,
    #[token("super")] Super,
    #[token("this")] This,
    /// Java's other keywords. They are no names, so that every program can be printed as Java.
    #[regex("abstract|assert|boolean|break|byte|case|catch|char|const|continue|default|do|double")]
    #[regex("else|enum|false|final|finally|float|for|goto|if|implements|import|instanceof|int")]
    #[regex("interface|long|native|null|package|private|protected|public|short|static|strictfp")]
    #[regex("switch|synchronized|throw|throws|transient|true|try|void|volatile|while")]
    #[token("_", priority = 3)]
    Reserved,
    #[regex(r"[\p{XID_Start}_$][\p{XID_Continue}$]*")] Name,

    #[token("(")] Open,
    #[token(")")] Close,
    #[token("{")] OpenBrace,
    #[token("}")] CloseBrace,
    #[token("<")] Less,
    #[token(">")] Greater,
    #[token(",")] Comma,
    #[token(".")] Dot,
    #[token(";")] Semicolon,
    #[token("=")] Assign,
    #[token("?")] Question,
    #[token(":")] Colon,

    #[token("/*", block_comment)] Comment,
    Invalid,
    End,
}

impl Lexicon for Token {
    const END: Self = Token::End;
    const INVALID: Self = Token::Invalid;
    const COMMENT: Self = Token::Comment;
    const MAX_NESTING: usize = 125_000;
}
