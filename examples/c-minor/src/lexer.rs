//! C Minor's tokens. `type`, `main`, `on`, `other`, `discr` and `scalar` are names, except where
//! the grammar expects them.

use example_driver::cursor::{Lexicon, block_comment};
use jiapi_runtime::Type;
use logos::{Lexer, Logos};

use crate::c_minor::enums::{Mode, Modifier, Op, Shape};
use crate::c_minor::types;

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[\p{Zs}\t\r\n\f]+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
#[rustfmt::skip]
pub enum Token {
    #[token("Int", |_| types::INT)] #[token("Real", |_| types::REAL)]
    #[token("Char", |_| types::CHAR)] #[token("Bool", |_| types::BOOLEAN)]
    #[token("String", |_| types::STRING)]
    Scalar(Type),

    #[token("Array", |_| Shape::Fixed)] #[token("List", |_| Shape::Growing)]
    Sequence(Shape),

    #[token("local", |_| Mode::Local)] #[token("global", |_| Mode::Global)]
    #[token("const", |_| Mode::Const)] #[token("property", |_| Mode::Property)]
    #[token("public", |_| Mode::Public)] #[token("protected", |_| Mode::Protected)]
    #[token("in", |_| Mode::In)] #[token("out", |_| Mode::Out)]
    #[token("inout", |_| Mode::InOut)] #[token("ref", |_| Mode::Ref)]
    Mode(Mode),

    #[token("abstr", |_| Modifier::Abstract)] #[token("final", |_| Modifier::Final)]
    #[token("pure", |_| Modifier::Pure)] #[token("recurs", |_| Modifier::Recurs)]
    #[token("override", |_| Modifier::Override)]
    Modifier(Modifier),

    #[token("+", |_| Op::Add)] #[token("-", |_| Op::Subtract)] #[token("*", |_| Op::Multiply)]
    #[token("/", |_| Op::Divide)] #[token("%", |_| Op::Remainder)] #[token("**", |_| Op::Power)]
    #[token("<<", |_| Op::ShiftLeft)] #[token(">>", |_| Op::ShiftRight)]
    #[token("&", |_| Op::BitAnd)] #[token("|", |_| Op::BitOr)] #[token("^", |_| Op::BitXor)]
    #[token("and", |_| Op::And)] #[token("or", |_| Op::Or)]
    #[token("==", |_| Op::Equal)] #[token("!=", |_| Op::NotEqual)]
    #[token("<", |_| Op::Less)] #[token("<=", |_| Op::AtMost)]
    #[token(">", |_| Op::Greater)] #[token(">=", |_| Op::AtLeast)]
    #[token("~", |_| Op::Complement)] #[token("not", |_| Op::Not)]
    Op(Op),

    #[token("+=", |_| Op::Add)] #[token("-=", |_| Op::Subtract)] #[token("*=", |_| Op::Multiply)]
    #[token("/=", |_| Op::Divide)] #[token("%=", |_| Op::Remainder)] #[token("**=", |_| Op::Power)]
    Compound(Op),

    #[token("as?")] As,
    #[token("break")] Break,
    #[token("choice")] Choice,
    #[token("cin")] Cin,
    #[token("class")] Class,
    #[token("continue")] Continue,
    #[token("cout")] Cout,
    #[token("def")] Def,
    #[token("do")] Do,
    #[token("else")] Else,
    #[token("endl")] Endl,
    #[token("for")] For,
    #[token("if")] If,
    #[token("inherits")] Inherits,
    #[token("instanceof")] #[token("!instanceof")] InstanceOf,
    #[token("loop")] Loop,
    #[token("method")] Method,
    #[token("new")] New,
    #[token("operator")] Operator,
    #[token("parent")] Parent,
    #[token("return")] Return,
    #[token("retype")] Retype,
    #[token("set")] Set,
    #[token("stop")] Stop,
    #[token("this")] This,
    #[token("uninit")] Uninit,
    #[token("until")] Until,
    #[token("Void")] Void,
    #[token("while")] While,

    #[token("(")] OpenParen,
    #[token(")")] CloseParen,
    #[token("[")] OpenBracket,
    #[token("]")] CloseBracket,
    #[token("{")] OpenBrace,
    #[token("}")] CloseBrace,
    #[token(",")] Comma,
    #[token(":")] Colon,
    #[token("=")] Assign,
    #[token("=>")] Arrow,
    #[token(".")] #[token("?.")] Dot,
    #[token("..")] Range,
    #[token("<..")] #[token("..<")] #[token("<..<")] OpenRange,

    #[regex(r"[\p{XID_Start}_]\p{XID_Continue}*")] Name,
    #[token("True", |_| true)] #[token("False", |_| false)] Truth(bool),
    #[regex("[0-9]+")] Integer,
    #[regex(r"[0-9]*\.[0-9]+")] Real,
    /// A character, or with any other length a string.
    #[regex(r"'([^'\\\n]|\\[^\n])*'")] Quoted,
    /// A string of several lines.
    #[token("'''", text)] Text,

    #[token("/*", block_comment)] Comment,
    Invalid,
    End,
}

impl Lexicon for Token {
    const END: Self = Token::End;
    const INVALID: Self = Token::Invalid;
    const COMMENT: Self = Token::Comment;
    /// Far beyond any real program. The time for a list of lists grows with its depth squared.
    const MAX_NESTING: usize = 25_000;
}

fn text(lexer: &mut Lexer<Token>) -> bool {
    let length = lexer.remainder().find("'''");
    lexer.bump(length.map_or(0, |length| length + 3));
    length.is_some()
}

/// The character of a `Quoted` token, if it has exactly one.
pub fn character(quoted: &str) -> Option<char> {
    let mut inside = quoted[1..quoted.len() - 1].chars();
    let character = match inside.next()? {
        '\\' => match inside.next()? {
            '0' => '\0',
            'b' => '\x08',
            'f' => '\x0c',
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            escaped => escaped,
        },
        plain => plain,
    };
    inside.next().is_none().then_some(character)
}
