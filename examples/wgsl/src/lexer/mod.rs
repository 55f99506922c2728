//! From text to tokens (§3 of the standard). The `<` and `>` of a template list are told from operators
//! here, by the standard's algorithm, so that the parser never looks back.

mod classes;
pub mod numbers;
mod window;
pub mod words;

use unicode_ident::{is_xid_continue, is_xid_start};

use self::Token::*;
use self::classes::Class;
use self::window::{Bytes, WIDTH, Window};

#[derive(Clone, Copy, Debug, PartialEq)]
#[rustfmt::skip]
pub enum Token {
    Word, Number, Underscore,
    Alias, Break, Case, Const, ConstAssert, Continue, Continuing, Default, Diagnostic, Discard, Else, Enable,
    False, Fn, For, If, Let, Loop, Override, Requires, Return, Struct, Switch, True, Var, While,
    OpenParen, CloseParen, OpenBracket, CloseBracket, OpenBrace, CloseBrace, OpenTemplate, CloseTemplate,
    At, Arrow, Colon, Comma, Dot, Semicolon, Equals, PlusPlus, MinusMinus,
    /// An operator with `=` after it.
    Compound,
    Plus, Minus, Star, Slash, Percent, And, Or, Caret, Tilde, Bang, AndAnd, OrOr, ShiftLeft, ShiftRight,
    Less, AtMost, Greater, AtLeast, Equal, Unequal,
    /// A comment or a blank, which the parser never sees.
    Blank,
    OpenComment, Invalid, End,
}

/// A token with its bytes.
#[derive(Clone, Copy)]
pub struct Lexeme {
    pub token: Token,
    pub start: u32,
    pub end: u32,
}

/// Tokens are made about so many at a time, so that they stay in the cache.
const BATCH: usize = 48;

pub struct Lexer<'s> {
    text: &'s str,
    position: usize,
    /// Each `<` that may open a template list: where it is in the batch, and how many brackets are around it.
    candidates: Vec<(usize, u32)>,
    depth: u32,
}

fn is_line_break(character: char) -> bool {
    matches!(character, '\n'..='\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

impl<'s> Lexer<'s> {
    pub fn new(text: &'s str) -> Self {
        Lexer { text, position: 0, candidates: Vec::new(), depth: 0 }
    }

    /// Replaces `batch` with the next tokens, at least one. After the text comes `End`, again and again.
    #[inline(never)]
    pub fn refill(&mut self, batch: &mut Vec<Lexeme>) {
        batch.clear();
        // A batch cannot end in a word, since the `<` after it would not know of that.
        let ends_in_word = |batch: &[Lexeme]| matches!(batch[batch.len() - 1].token, Word | Var);
        while batch.len() < BATCH || !self.candidates.is_empty() || ends_in_word(batch) {
            let mut padded: Bytes;
            let bytes = match self.text.as_bytes().get(self.position..).unwrap_or_default() {
                [] => {
                    let end = self.text.len() as u32;
                    return batch.push(Lexeme { token: End, start: end, end });
                }
                rest if let Some(bytes) = rest.first_chunk() => bytes,
                rest => {
                    padded = [b' '; _];
                    padded[..rest.len()].copy_from_slice(rest);
                    &padded
                }
            };
            self.position += self.window(bytes, batch);
        }
    }

    /// Adds the tokens that start in the window at `position`, and gives how far it has read.
    #[inline(always)]
    fn window(&mut self, bytes: &Bytes, batch: &mut Vec<Lexeme>) -> usize {
        let (mut window, position) = (Window::of(bytes), self.position);
        loop {
            let has_candidates = !self.candidates.is_empty();
            let Some((offset, length)) =
                plain_tokens(&mut window, bytes, position as u32, has_candidates, batch)
            else {
                return WIDTH;
            };
            let start = position + offset;
            // A word that the window cuts short is likely to be plain in the next.
            if offset > 0 && offset + length == WIDTH {
                return offset;
            }
            let (token, length) = self.token(&self.text.as_bytes()[start..], start, batch);
            if token != Blank {
                batch.push(Lexeme { token, start: start as u32, end: (start + length) as u32 });
            }
            if offset + length >= WIDTH {
                return offset + length;
            }
            window.skip_to(offset + length);
        }
    }

    /// Gives up the candidates inside the innermost brackets.
    #[inline]
    fn drop_candidates(&mut self) {
        while self.candidates.pop_if(|(_, depth)| *depth >= self.depth).is_some() {}
    }

    #[inline]
    fn open(&mut self, token: Token) -> (Token, usize) {
        self.depth += 1;
        (token, 1)
    }

    #[inline]
    fn close(&mut self, token: Token) -> (Token, usize) {
        self.drop_candidates();
        self.depth = self.depth.saturating_sub(1);
        (token, 1)
    }

    /// A token that no expression has, so that no template list can go on past it.
    #[inline]
    fn outside(&mut self, token: Token, length: usize) -> (Token, usize) {
        self.candidates.clear();
        self.depth = 0;
        (token, length)
    }

    /// The token that `rest`, the text from `start`, begins with, and its length.
    #[inline(never)]
    fn token(&mut self, rest: &[u8], start: usize, batch: &mut [Lexeme]) -> (Token, usize) {
        match rest {
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => (Number, numbers::length(rest)),
            [b'(', ..] => self.open(OpenParen),
            [b')', ..] => self.close(CloseParen),
            [b'[', ..] => self.open(OpenBracket),
            [b']', ..] => self.close(CloseBracket),
            [b'{', ..] => self.outside(OpenBrace, 1),
            [b':', ..] => self.outside(Colon, 1),
            [b';', ..] => self.outside(Semicolon, 1),
            [b'>', ..]
                if let Some((at, _)) = self.candidates.pop_if(|last| last.1 == self.depth) =>
            {
                batch[at].token = OpenTemplate;
                (CloseTemplate, 1)
            }
            [b'+' | b'-' | b'*' | b'/' | b'%' | b'&' | b'|' | b'^', b'=', ..] => {
                self.outside(Compound, 2)
            }
            [b'<', b'<', b'=', ..] | [b'>', b'>', b'=', ..] => self.outside(Compound, 3),
            [b'>', b'>', ..] => (ShiftRight, 2),
            [b'>', b'=', ..] => (AtLeast, 2),
            [b'<', b'<', ..] => (ShiftLeft, 2),
            [b'<', b'=', ..] => (AtMost, 2),
            [b'<', ..] => {
                if batch.last().is_some_and(|last| matches!(last.token, Word | Var)) {
                    self.candidates.push((batch.len(), self.depth));
                }
                (Less, 1)
            }
            [b'=', b'=', ..] => (Equal, 2),
            [b'=', ..] => self.outside(Equals, 1),
            [b'!', b'=', ..] => (Unequal, 2),
            [b'+', b'+', ..] => (PlusPlus, 2),
            [b'-', b'-', ..] => (MinusMinus, 2),
            [b'-', b'>', ..] => (Arrow, 2),
            [b'/', b'/', ..] => (Blank, line_comment(&self.text[start..])),
            [b'/', b'*', ..] => {
                block_comment(rest).map_or((OpenComment, rest.len()), |length| (Blank, length))
            }
            [b'&', b'&', ..] | [b'|', b'|', ..] => {
                self.drop_candidates();
                (if rest[0] == b'&' { AndAnd } else { OrOr }, 2)
            }
            [b'a'..=b'z' | b'A'..=b'Z' | b'_' | 0x80.., ..] => any_word(&self.text[start..]),
            _ => (Class::of(rest[0]).token, 1),
        }
    }
}

/// Adds the next tokens of a window at `position` while they need nothing of the lexer's state, and gives
/// the offset and length of the word or byte that does.
#[inline(always)]
fn plain_tokens(
    window: &mut Window,
    bytes: &Bytes,
    position: u32,
    has_candidates: bool,
    batch: &mut Vec<Lexeme>,
) -> Option<(usize, usize)> {
    loop {
        let (offset, length) = window.next()?;
        let class = Class::of(bytes[offset]);
        let token = words::short_keyword_or(class.token, bytes[offset..].first_chunk()?, length);
        match token.filter(|_| class.is_plain_before(bytes[offset + length], has_candidates)) {
            Some(token) => {
                let start = position + offset as u32;
                batch.push(Lexeme { token, start, end: start + length as u32 });
            }
            None => return Some((offset, length)),
        }
    }
}

fn line_comment(rest: &str) -> usize {
    let (chunks, _) = rest.as_bytes().as_chunks::<16>();
    let is_plain = |byte: &u8| (b' '..0x80).contains(byte);
    let whole =
        chunks.iter().take_while(|chunk| chunk.iter().fold(true, |all, byte| all & is_plain(byte)));
    let plain = whole.count() * 16;
    let plain = plain + rest.as_bytes()[plain..].iter().take_while(|byte| is_plain(byte)).count();
    plain + rest[plain..].find(is_line_break).unwrap_or(rest.len() - plain)
}

/// The length of a comment with those nested in it, if it has an end.
fn block_comment(rest: &[u8]) -> Option<usize> {
    let (mut at, mut depth) = (2, 1usize);
    while depth > 0 {
        (at, depth) = match rest.get(at..at + 2)? {
            b"/*" => (at + 2, depth + 1),
            b"*/" => (at + 2, depth - 1),
            _ => (at + 1, depth),
        };
    }
    Some(at)
}

/// A word of any characters, or else the character outside ASCII that `rest` starts with.
#[cold]
fn any_word(rest: &str) -> (Token, usize) {
    match rest.chars().next().unwrap_or_default() {
        first if is_line_break(first) || matches!(first, '\u{200e}' | '\u{200f}') => {
            (Blank, first.len_utf8())
        }
        first if first != '_' && !is_xid_start(first) => (Invalid, first.len_utf8()),
        _ => {
            let length = rest.find(|each| !is_xid_continue(each)).unwrap_or(rest.len());
            (words::keyword(&rest[..length]), length)
        }
    }
}
