//! From text to tokens (§3 of the standard). The `<` and `>` of a template list are told from operators
//! here, by the standard's algorithm, so that the parser never looks back.

pub mod numbers;
pub mod words;

use unicode_ident::{is_xid_continue, is_xid_start};

use self::Token::*;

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
const BATCH: usize = 128;

pub struct Lexer<'s> {
    text: &'s str,
    position: usize,
    /// Each `<` that may open a template list: where it is in the batch, and how many brackets are around it.
    candidates: Vec<(usize, u32)>,
    depth: u32,
}

const IS_WORD_BYTE: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0u8);
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
        byte += 1;
    }
    table
};

fn is_line_break(character: char) -> bool {
    matches!(character, '\n'..='\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

impl<'s> Lexer<'s> {
    pub fn new(text: &'s str) -> Self {
        Lexer { text, position: 0, candidates: Vec::new(), depth: 0 }
    }

    /// Replaces `batch` with the next tokens, at least one. After the text comes `End`, again and again.
    pub fn refill(&mut self, batch: &mut Vec<Lexeme>) {
        batch.clear();
        loop {
            self.skip_blanks();
            let start = self.position;
            let (token, length) = self.token();
            self.position += length;
            match token {
                Less if self.follows_word(batch) => self.candidates.push((batch.len(), self.depth)),
                CloseTemplate => {
                    self.candidates
                        .pop()
                        .into_iter()
                        .for_each(|(at, _)| batch[at].token = OpenTemplate);
                }
                OpenParen | OpenBracket => self.depth += 1,
                CloseParen | CloseBracket => {
                    self.drop_candidates();
                    self.depth = self.depth.saturating_sub(1);
                }
                AndAnd | OrOr => self.drop_candidates(),
                Semicolon | OpenBrace | Colon | Equals | Compound => {
                    self.candidates.clear();
                    self.depth = 0;
                }
                _ => {}
            }
            batch.push(Lexeme { token, start: start as u32, end: self.position as u32 });
            if token == End
                || batch.len() >= BATCH
                    && matches!(token, Semicolon | Comma)
                    && self.candidates.is_empty()
            {
                return;
            }
        }
    }

    fn follows_word(&self, batch: &[Lexeme]) -> bool {
        batch.last().is_some_and(|last| matches!(last.token, Word | Var))
    }

    /// Gives up the candidates inside the innermost brackets.
    fn drop_candidates(&mut self) {
        while self.candidates.pop_if(|(_, depth)| *depth >= self.depth).is_some() {}
    }

    #[inline]
    fn byte(&self, offset: usize) -> u8 {
        self.text.as_bytes().get(self.position + offset).copied().unwrap_or(0)
    }

    /// Passes blanks and comments, but for a comment that has no end.
    #[inline]
    fn skip_blanks(&mut self) {
        loop {
            let rest = &self.text.as_bytes()[self.position..];
            self.position +=
                rest.iter().take_while(|byte| matches!(byte, b' ' | b'\t'..=b'\r')).count();
            let length = match self.byte(0) {
                b'/' if self.byte(1) == b'/' => self.line_comment(),
                b'/' if self.byte(1) == b'*' => self.block_comment(),
                0x80.. => self.wide_blank(),
                _ => 0,
            };
            if length == 0 {
                return;
            }
            self.position += length;
        }
    }

    fn wide_blank(&self) -> usize {
        let is_blank =
            |&first: &char| is_line_break(first) || matches!(first, '\u{200e}' | '\u{200f}');
        self.text[self.position..].chars().next().filter(is_blank).map_or(0, char::len_utf8)
    }

    fn line_comment(&self) -> usize {
        let rest = &self.text[self.position..];
        let plain = rest.bytes().take_while(|byte| (b' '..0x80).contains(byte)).count();
        plain + rest[plain..].find(is_line_break).unwrap_or(rest.len() - plain)
    }

    /// The length of the comment here, with those nested in it, or 0 if it has no end.
    fn block_comment(&self) -> usize {
        let (rest, mut at, mut depth) = (&self.text.as_bytes()[self.position..], 2, 1usize);
        while depth > 0 {
            (at, depth) = match rest.get(at..at + 2) {
                None => return 0,
                Some(b"/*") => (at + 2, depth + 1),
                Some(b"*/") => (at + 2, depth - 1),
                Some(_) => (at + 1, depth),
            };
        }
        at
    }

    #[inline]
    fn token(&self) -> (Token, usize) {
        let Some(&first) = self.text.as_bytes().get(self.position) else { return (End, 0) };
        let next = self.byte(1);
        let unless_compound = |token| if next == b'=' { (Compound, 2) } else { (token, 1) };
        let shift = |token| if self.byte(2) == b'=' { (Compound, 3) } else { (token, 2) };
        match first {
            b'a'..=b'z' | b'A'..=b'Z' | b'_' | 0x80.. => self.word(),
            b'0'..=b'9' => (Number, numbers::length(&self.text[self.position..])),
            b'.' if next.is_ascii_digit() => (Number, numbers::length(&self.text[self.position..])),
            b'.' => (Dot, 1),
            b'(' => (OpenParen, 1),
            b')' => (CloseParen, 1),
            b'[' => (OpenBracket, 1),
            b']' => (CloseBracket, 1),
            b'{' => (OpenBrace, 1),
            b'}' => (CloseBrace, 1),
            b'@' => (At, 1),
            b':' => (Colon, 1),
            b',' => (Comma, 1),
            b';' => (Semicolon, 1),
            b'~' => (Tilde, 1),
            b'=' if next == b'=' => (Equal, 2),
            b'=' => (Equals, 1),
            b'!' if next == b'=' => (Unequal, 2),
            b'!' => (Bang, 1),
            b'+' if next == b'+' => (PlusPlus, 2),
            b'+' => unless_compound(Plus),
            b'-' if next == b'-' => (MinusMinus, 2),
            b'-' if next == b'>' => (Arrow, 2),
            b'-' => unless_compound(Minus),
            b'*' => unless_compound(Star),
            b'/' if next == b'*' => (OpenComment, self.text.len() - self.position),
            b'/' => unless_compound(Slash),
            b'%' => unless_compound(Percent),
            b'^' => unless_compound(Caret),
            b'&' if next == b'&' => (AndAnd, 2),
            b'&' => unless_compound(And),
            b'|' if next == b'|' => (OrOr, 2),
            b'|' => unless_compound(Or),
            b'<' if next == b'<' => shift(ShiftLeft),
            b'<' if next == b'=' => (AtMost, 2),
            b'<' => (Less, 1),
            b'>' if self.candidates.last().is_some_and(|last| last.1 == self.depth) => {
                (CloseTemplate, 1)
            }
            b'>' if next == b'>' => shift(ShiftRight),
            b'>' if next == b'=' => (AtLeast, 2),
            b'>' => (Greater, 1),
            _ => (Invalid, 1),
        }
    }

    #[inline]
    fn word(&self) -> (Token, usize) {
        let rest = &self.text.as_bytes()[self.position..];
        let length = rest.iter().take_while(|&&byte| IS_WORD_BYTE[usize::from(byte)]).count();
        match rest.get(length) {
            Some(0x80..) => self.wide_word(),
            _ => (words::keyword(&rest[..length]), length),
        }
    }

    #[cold]
    fn wide_word(&self) -> (Token, usize) {
        let rest = &self.text[self.position..];
        match rest.chars().next() {
            Some(first) if first != '_' && !is_xid_start(first) => (Invalid, first.len_utf8()),
            _ => {
                let length = rest.find(|each| !is_xid_continue(each)).unwrap_or(rest.len());
                (words::keyword(&rest.as_bytes()[..length]), length)
            }
        }
    }
}
