//! Cuts a text into tokens, a batch at a time. Blanks, plain words, plain integers and marks of one
//! character are nearly all of a program and are read here. The rest is left to the lexer's automaton.

use std::ops::Range;
use std::sync::LazyLock;

use logos::Logos;

use super::escapes::Translation;
use super::keywords;
use super::lexer::{self, Token};
use crate::dialects::Dialect;

/// A token with its bytes in the file as it is written.
#[derive(Clone, Copy)]
pub struct Lexeme {
    pub token: Token,
    pub start: u32,
    pub end: u32,
}

impl Lexeme {
    /// Holds a place that is about to be scanned into.
    pub const BLANK: Lexeme = Lexeme { token: Token::End, start: 0, end: 0 };

    #[inline(always)]
    fn new(token: Token, place: Range<usize>) -> Self {
        Lexeme { token, start: place.start as u32, end: place.end as u32 }
    }
}

/// What is known of a byte on its own.
#[derive(Clone, Copy)]
#[repr(align(4))]
struct Class {
    /// The token that it is, if it is a mark.
    mark: Option<Token>,
    /// Two bytes can be in one token only if they have a bit of this in common.
    glue: u8,
}

const OPERATOR: u8 = 1;
const NUMBER: u8 = 2;
const WORD: u8 = 4;

/// The marks come from the automaton, so that they are listed once.
static CLASSES: LazyLock<[Class; 256]> = LazyLock::new(|| {
    std::array::from_fn(|byte| {
        let byte = byte as u8;
        let glue = match byte {
            _ if b"+-*/%<>&|^=!:".contains(&byte) => OPERATOR,
            b'.' => NUMBER,
            b'0'..=b'9' => NUMBER | WORD,
            b'$' | b'_' => WORD,
            _ if byte.is_ascii_punctuation() || byte.is_ascii_whitespace() => 0,
            _ => WORD,
        };
        let lexed = || Token::lexer(char::from(byte).encode_utf8(&mut [0; 4])).next()?.ok();
        Class { mark: if glue & WORD == 0 { lexed() } else { None }, glue }
    })
});

pub struct Scanner<'a> {
    translation: &'a Translation<'a>,
    dialect: &'static Dialect,
    position: usize,
    /// Whether any word so far has had a character that is no part of it.
    pub has_ignorable: bool,
}

impl<'a> Scanner<'a> {
    pub fn new(translation: &'a Translation<'a>, dialect: &'static Dialect) -> Self {
        Scanner { translation, dialect, position: 0, has_ignorable: false }
    }

    /// Fills `batch` with the next tokens. After the text comes `End`, again and again.
    pub fn scan(&mut self, batch: &mut [Lexeme]) {
        let (text, mut unfilled) = (self.translation.text.as_bytes(), &mut *batch);
        loop {
            unfilled = plain_tokens(text, &mut self.position, self.dialect, unfilled);
            if self.position == text.len() {
                unfilled.fill(Lexeme::new(Token::End, text.len()..text.len()));
                break;
            }
            let Some(next) = unfilled.split_off_first_mut() else { break };
            (*next, self.position) = self.any(self.position);
        }
        if self.translation.has_escapes() {
            for lexeme in batch {
                let place = self.translation.original(lexeme.start as usize..lexeme.end as usize);
                *lexeme = Lexeme::new(lexeme.token, place);
            }
        }
    }

    /// The first token from `at` on, and where to go on after it.
    fn any(&mut self, at: usize) -> (Lexeme, usize) {
        let text = &*self.translation.text;
        let mut lexer = Token::lexer(&text[at..]);
        loop {
            let token = lexer.next().map_or(Token::End, |token| token.unwrap_or(Token::Invalid));
            let Range { start, end } = lexer.span();
            let (start, end) = (at + start, at + end);
            return match token {
                Token::ControlZ if self.dialect.java_text => {
                    (Lexeme::new(Token::End, start..end), text.len())
                }
                Token::Comment | Token::ControlZ => continue,
                Token::Name => (Lexeme::new(self.word(lexer.slice()), start..end), end),
                Token::UnusualWord => (self.unusual_word(lexer.slice(), start), end),
                _ => (Lexeme::new(token, start..end), end),
            };
        }
    }

    fn word(&self, word: &str) -> Token {
        keywords::token(word.as_bytes(), keywords::head(word.as_bytes()), self.dialect)
    }

    #[cold]
    fn unusual_word(&mut self, whole: &str, start: usize) -> Lexeme {
        let word = lexer::significant(whole);
        self.has_ignorable |= word.len() < whole.len();
        // Outside Java, only the Control-Z that ends some files can follow a word.
        match lexer::ignorable(whole.trim_end_matches('\x1a')).next() {
            Some(stray) if !self.dialect.java_text => {
                Lexeme::new(Token::Invalid, start + stray.start..start + stray.end)
            }
            _ => Lexeme::new(self.word(&word), start..start + whole.len()),
        }
    }
}

/// Fills `batch` with the tokens from `position` on while they are plain, and gives what is left of it.
#[inline(never)]
fn plain_tokens<'b>(
    text: &[u8],
    position: &mut usize,
    dialect: &Dialect,
    mut batch: &'b mut [Lexeme],
) -> &'b mut [Lexeme] {
    let (classes, mut at) = (&*CLASSES, *position);
    while !batch.is_empty()
        && let Some(rest) = text.get(at..)
        && let Some(chunk) = rest.first_chunk::<8>()
    {
        let class = |byte: u8| &classes[usize::from(byte)];
        let first = class(chunk[0]);
        let (token, length, next) = if let Some(mark) = first.mark {
            if first.glue & class(chunk[1]).glue != 0 {
                break;
            }
            (mark, 1, chunk[1])
        } else if chunk[0].is_ascii_alphabetic() {
            let bytes = u64::from_le_bytes(*chunk);
            let (length, head) = match word_length(bytes) {
                8 => (long_word_length(rest), bytes),
                length => (length, bytes & ((1 << (8 * length)) - 1)),
            };
            match rest.get(length) {
                Some(&next) if class(next).glue & WORD == 0 => {
                    (keywords::token(&rest[..length], head, dialect), length, next)
                }
                _ => break,
            }
        } else if chunk[0].is_ascii_digit() {
            let length = count(within(u64::from_le_bytes(*chunk), b'0', b'9'));
            match chunk.get(length) {
                Some(&next) if class(next).glue & (NUMBER | WORD) == 0 => {
                    (Token::Integer, length, next)
                }
                _ => break,
            }
        } else if chunk[0].is_ascii_whitespace() {
            let others = (u64::from_le_bytes(*chunk) ^ each(b' ')) >> 8;
            at += 1 + (others | 1 << 56).trailing_zeros() as usize / 8;
            continue;
        } else {
            break;
        };
        batch[0] = Lexeme::new(token, at..at + length);
        batch = &mut batch[1..];
        // Taking the space after a token with it spares a jump that is hard to predict.
        at += length + usize::from(next == b' ');
    }
    *position = at;
    batch
}

const fn each(byte: u8) -> u64 {
    u64::from_le_bytes([byte; 8])
}

/// Sets the high bit of each byte that is in a range of ASCII, up to the first byte outside ASCII. Eight
/// are tested at once, since the end of a loop over single bytes would be mispredicted for most tokens.
#[inline(always)]
fn within(bytes: u64, first: u8, last: u8) -> u64 {
    bytes.wrapping_add(each(0x80 - first)) & !bytes.wrapping_add(each(0x7f - last))
}

/// How many bytes in a row have their high bit set.
#[inline(always)]
fn count(bytes: u64) -> usize {
    (!bytes & each(0x80)).trailing_zeros() as usize / 8
}

/// How many letters, digits and `_` of ASCII these bytes start with.
#[inline(always)]
fn word_length(bytes: u64) -> usize {
    count(
        within(bytes | each(0x20), b'a', b'z')
            | within(bytes, b'0', b'9')
            | within(bytes, b'_', b'_'),
    )
}

/// The length of a word of eight bytes or more. One that runs into the last bytes of the text is cut short.
#[inline(always)]
fn long_word_length(rest: &[u8]) -> usize {
    let mut length = 8;
    while let Some(chunk) = rest[length..].first_chunk() {
        match word_length(u64::from_le_bytes(*chunk)) {
            8 => length += 8,
            last => return length + last,
        }
    }
    length
}
