//! The tokens, and the automaton that can read any of them.

use std::ops::Range;

use example_driver::cursor::block_comment;
use jiapi_runtime::Type;
use logos::Logos;

use crate::classes::enums::{Modifier, Op};
use crate::classes::types;

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\r\n\f\u{a0}]+")]
#[logos(skip(r"//[^\r\n]*", allow_greedy = true))]
#[rustfmt::skip]
pub enum Token {
    // The keywords, which the automaton sees as names.
    Builtin(Builtin),
    Modifier(Modifier),
    Truth(bool),
    Break, Case, Class, Continue, Default, Do, Else, Extends, For, If, Implements, Import, InstanceOf,
    Interface, New, Null, Return, Super, Switch, This, While,
    /// A keyword of Java for what the parser leaves out.
    Reserved,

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
    Invalid,
    End,
}

/// A keyword that stands for a type. With the type itself, a token would be four times as large.
#[derive(Clone, Copy, Debug, PartialEq)]
#[rustfmt::skip]
pub enum Builtin { Boolean, Void, Byte, Short, Char, Int, Long, Float, Double, String }

impl Builtin {
    pub fn ty(self) -> Type {
        match self {
            Builtin::Boolean => types::BOOLEAN,
            Builtin::Void => types::VOID,
            Builtin::Byte => types::BYTE,
            Builtin::Short => types::SHORT,
            Builtin::Char => types::CHAR,
            Builtin::Int => types::INT,
            Builtin::Long => types::LONG,
            Builtin::Float => types::FLOAT,
            Builtin::Double => types::DOUBLE,
            Builtin::String => types::STRING,
        }
    }
}

impl Token {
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
