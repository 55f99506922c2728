//! The tokens.

use std::ops::Range;

use example_driver::cursor::block_comment;
use jiapi_runtime::Type;
use logos::Logos;

use crate::classes::enums::{Modifier, Op};
use crate::classes::types;
use crate::dialects::Dialect;

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\r\n\f\u{a0}]+")]
#[logos(skip(r"//[^\r\n]*", allow_greedy = true))]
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

    #[regex("[a-zA-Z_$][a-zA-Z0-9_$]*", priority = 3)] Name,
    /// A word with other characters, which the parser sees as a `Name` or a keyword.
    #[regex(r"[\p{L}\p{Nl}\p{Sc}\p{Pc}][\p{L}\p{Nl}\p{Sc}\p{Pc}\p{Nd}\p{Mc}\p{Mn}\p{Cf}\x00-\x08\x0e-\x1b\x7f-\u{9f}]*")]
    UnusualWord,
    #[token("true", |_| true)] #[token("false", |_| false)] Truth(bool),
    #[regex("([0-9]+|0[xX][0-9a-fA-F]+)[lL]?")] Integer,
    #[regex(r"([0-9]+\.[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?[fFdD]?")]
    #[regex("[0-9]+([eE][+-]?[0-9]+[fFdD]?|[fFdD])")]
    Fraction,
    #[regex(r"'([^'\\\r\n]|\\[^\r\n])*'")] Character,
    #[regex(r#""([^"\\\r\n]|\\[^\r\n])*""#)] Text,

    // Java's tokens that the grammar has no use for.
    #[token("@")] At,
    #[token("->")] Arrow,
    #[token("::")] DoubleColon,
    #[token("...")] Ellipsis,
    #[token(r#"""""#)] TextBlock,
    #[regex(r"0[xX][0-9a-fA-F_]*\.?[0-9a-fA-F_]*[pP][+-]?[0-9_]+[fFdD]?")] HexFraction,
    #[regex("0[bB][01][01_]*[lL]?")] BinaryInteger,
    #[regex(r"([0-9]+|[0-9]+\.[0-9]+|\.[0-9]+)_[0-9_]*[lLfFdD]?")]
    #[regex(r"([0-9]+\.?[0-9]*|\.[0-9]+)[eE][+-]?[0-9]+_[0-9_]*[fFdD]?")]
    #[regex("0[xX][0-9a-fA-F]+_[0-9a-fA-F_]*[lL]?")]
    Underscored,

    #[token("\x1a")] ControlZ,
    /// A `/* … */`, which the parser never sees; if it has no end, it is `Invalid`.
    #[token("/*", block_comment)] Comment,
    Reserved,
    Invalid,
    End,
}

/// Java's keywords for what the parser leaves out.
#[rustfmt::skip]
const JAVA_RESERVED: &[&str] = &[
    "assert", "catch", "const", "enum", "finally", "goto", "native", "package", "strictfp",
    "synchronized", "throw", "throws", "transient", "try", "volatile",
];

impl Token {
    /// What the dialect makes of a word that is no keyword in all of them.
    pub fn word(text: &str, dialect: &Dialect) -> Token {
        match dialect.string {
            Some(string) if text == "String" => Token::Builtin(string),
            _ if dialect.java_keywords && JAVA_RESERVED.contains(&text) => Token::Reserved,
            _ => Token::Name,
        }
    }

    /// Whether this starts an operand, and cannot go on with an expression that `)` has ended.
    pub fn only_starts_operand(self) -> bool {
        use Token::*;
        matches!(self, Name | OpenParen | Not | Complement | New | This | Super | Null | Switch)
            || matches!(self, Truth(_) | Integer | Fraction | Character | Text | Builtin(_))
            || matches!(self, TextBlock | HexFraction | BinaryInteger | Underscored)
    }
}

/// The characters that can stand in a name of Java without being a part of it (JLS 3.8).
#[derive(Logos)]
enum Ignorable {
    #[regex(r"[\p{Cf}\p{Cc}]")]
    Character,
}

/// The places of those characters in a name.
pub fn ignorable(name: &str) -> impl Iterator<Item = Range<usize>> {
    Ignorable::lexer(name).spanned().filter_map(|(found, place)| found.ok().map(|_| place))
}

/// A name without those characters.
pub fn significant(name: &str) -> String {
    let (mut kept, mut copied) = (String::new(), 0);
    for place in ignorable(name) {
        kept.push_str(&name[copied..place.start]);
        copied = place.end;
    }
    kept + &name[copied..]
}
