//! What the first byte of a word or mark, and the byte after it, say of its token.

use super::Token::{self, *};

#[derive(Clone, Copy)]
#[repr(align(4))]
pub struct Class {
    /// The token that starts with this byte, unless it is a keyword or needs a closer look.
    pub token: Token,
    /// It needs that if the byte after it `is` any of these.
    minds: u8,
    is: u8,
}

const ANYTHING: u8 = 1;
const OPERATOR: u8 = 2;
const POINT_OR_SIGN: u8 = 4;
const DIGIT: u8 = 8;
const WORD: u8 = 16;
/// Not a byte, but that a template list may be open.
const CANDIDATES: u8 = 32;

#[rustfmt::skip]
const fn class(byte: u8) -> Class {
    let (token, minds, is) = match byte {
        b'a'..=b'z' | b'A'..=b'Z' | b'_' => (Word, WORD, WORD),
        b'0'..=b'9' => (Number, WORD | POINT_OR_SIGN, WORD | DIGIT),
        b'.' => (Dot, DIGIT, POINT_OR_SIGN),
        b',' => (Comma, 0, 0),
        b'@' => (At, 0, 0),
        b'~' => (Tilde, 0, 0),
        b'}' => (CloseBrace, 0, 0),
        b'{' => (OpenBrace, CANDIDATES, 0),
        b'(' => (OpenParen, CANDIDATES, 0),
        b')' => (CloseParen, CANDIDATES, 0),
        b'[' => (OpenBracket, CANDIDATES, 0),
        b']' => (CloseBracket, CANDIDATES, 0),
        b':' => (Colon, CANDIDATES, 0),
        b';' => (Semicolon, CANDIDATES, 0),
        b'=' => (Equals, OPERATOR | CANDIDATES, OPERATOR),
        b'>' => (Greater, OPERATOR | CANDIDATES, OPERATOR),
        b'+' => (Plus, OPERATOR, OPERATOR | POINT_OR_SIGN),
        b'-' => (Minus, OPERATOR, OPERATOR | POINT_OR_SIGN),
        b'*' => (Star, OPERATOR, OPERATOR),
        b'/' => (Slash, OPERATOR, OPERATOR),
        b'&' => (And, OPERATOR, OPERATOR),
        b'|' => (Or, OPERATOR, OPERATOR),
        b'%' => (Percent, OPERATOR, 0),
        b'^' => (Caret, OPERATOR, 0),
        b'!' => (Bang, OPERATOR, 0),
        0x80.. => (Invalid, ANYTHING, WORD),
        _ => (Invalid, ANYTHING, 0),
    };
    Class { token, minds, is: is | ANYTHING }
}

static CLASSES: [Class; 256] = {
    let (mut classes, mut byte) = ([class(0); _], 0);
    while byte < classes.len() {
        classes[byte] = class(byte as u8);
        byte += 1;
    }
    classes
};

impl Class {
    #[inline(always)]
    pub fn of(byte: u8) -> Class {
        CLASSES[usize::from(byte)]
    }

    /// Whether a word or mark that starts with this is a whole token that changes no candidate.
    #[inline(always)]
    pub fn is_plain_before(self, next: u8, has_candidates: bool) -> bool {
        self.minds & (Class::of(next).is | if has_candidates { CANDIDATES } else { 0 }) == 0
    }
}
