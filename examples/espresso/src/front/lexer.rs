//! The tokens.

use example_driver::cursor::block_comment;
use jiapi_runtime::Type;
use logos::Logos;

use super::DIALECT;
use super::checker::enums::{Modifier, Op};
use super::checker::types;

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\r\n\f\x1a]+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
#[rustfmt::skip]
pub enum Token {
    #[token("boolean", |_| types::BOOLEAN)] #[token("void", |_| types::VOID)]
    #[token("byte", |_| types::BYTE)] #[token("short", |_| types::SHORT)] #[token("char", |_| types::CHAR)]
    #[token("int", |_| types::INT)] #[token("long", |_| types::LONG)]
    #[token("float", |_| types::FLOAT)] #[token("double", |_| types::DOUBLE)]
    Builtin(Type),

    #[token("public", |_| Modifier::Public)] #[token("protected", |_| Modifier::Protected)]
    #[token("private", |_| Modifier::Private)] #[token("static", |_| Modifier::Static)]
    #[token("final", |_| Modifier::Final)] #[token("abstract", |_| Modifier::Abstract)]
    Modifier(Modifier),

    #[token("+", |_| Op::Add)] #[token("-", |_| Op::Subtract)] #[token("*", |_| Op::Multiply)]
    #[token("/", |_| Op::Divide)] #[token("%", |_| Op::Remainder)]
    #[token("<<", |_| Op::ShiftLeft)] #[token(">>", |_| Op::ShiftRight)] #[token(">>>", |_| Op::ShiftUnsigned)]
    #[token("&", |_| Op::BitAnd)] #[token("|", |_| Op::BitOr)] #[token("^", |_| Op::BitXor)]
    #[token("&&", |_| Op::And)] #[token("||", |_| Op::Or)]
    #[token("==", |_| Op::Equal)] #[token("!=", |_| Op::NotEqual)]
    #[token("<", |_| Op::Less)] #[token("<=", |_| Op::AtMost)]
    #[token(">", |_| Op::Greater)] #[token(">=", |_| Op::AtLeast)]
    Binary(Op),

    #[token("+=", |_| Op::Add)] #[token("-=", |_| Op::Subtract)] #[token("*=", |_| Op::Multiply)]
    #[token("/=", |_| Op::Divide)] #[token("%=", |_| Op::Remainder)]
    #[token("<<=", |_| Op::ShiftLeft)] #[token(">>=", |_| Op::ShiftRight)] #[token(">>>=", |_| Op::ShiftUnsigned)]
    #[token("&=", |_| Op::BitAnd)] #[token("|=", |_| Op::BitOr)] #[token("^=", |_| Op::BitXor)]
    Compound(Op),

    #[token("break")] Break,
    #[token("case")] Case,
    #[token("class")] Class,
    #[token("continue")] Continue,
    #[token("default")] Default,
    #[token("do")] Do,
    #[token("else")] Else,
    #[token("extends")] Extends,
    #[token("for")] For,
    #[token("if")] If,
    #[token("implements")] Implements,
    #[token("import")] Import,
    #[token("instanceof")] InstanceOf,
    #[token("interface")] Interface,
    #[token("new")] New,
    #[token("null")] Null,
    #[token("return")] Return,
    #[token("super")] Super,
    #[token("switch")] Switch,
    #[token("this")] This,
    #[token("while")] While,

    #[token("(")] OpenParen,
    #[token(")")] CloseParen,
    #[token("[")] OpenBracket,
    #[token("]")] CloseBracket,
    #[token("{")] OpenBrace,
    #[token("}")] CloseBrace,
    #[token(";")] Semicolon,
    #[token(",")] Comma,
    #[token(".")] Dot,
    #[token("?")] Question,
    #[token(":")] Colon,
    #[token("=")] Assign,
    #[token("!")] Not,
    #[token("~")] Complement,
    #[token("++")] #[token("--")] Step,

    #[regex(r"[\p{XID_Start}_$][\p{XID_Continue}$]*")] Name,
    #[token("true", |_| true)] #[token("false", |_| false)] Truth(bool),
    #[regex("([0-9]+|0[xX][0-9a-fA-F]+)[lL]?")] Integer,
    #[regex(r"([0-9]+\.[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?[fFdD]?")]
    #[regex("[0-9]+([eE][+-]?[0-9]+[fFdD]?|[fFdD])")]
    Fraction,
    #[regex(r"'([^'\\\n]|\\[^\n])*'")] Character,
    #[regex(r#""([^"\\\n]|\\[^\n])*""#)] Text,

    /// A `/* … */`, which the parser never sees; if it has no end, it is `Invalid`.
    #[token("/*", block_comment)] Comment,
    Reserved,
    Invalid,
    End,
}

impl Token {
    /// What the dialect makes of a word that is no keyword in all of them.
    pub fn word(text: &str) -> Token {
        match DIALECT.string {
            Some(string) if text == "String" => Token::Builtin(string),
            _ if DIALECT.reserved.contains(&text) => Token::Reserved,
            _ => Token::Name,
        }
    }
}
