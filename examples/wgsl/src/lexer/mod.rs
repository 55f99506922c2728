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

const IS_WORD_BYTE: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0u8);
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
        byte += 1;
    }
    table
};

/// The characters that are a token whatever follows them.
const PUNCTUATION: [Option<Token>; 256] = {
    let tokens = [
        OpenParen,
        CloseParen,
        OpenBracket,
        CloseBracket,
        OpenBrace,
        CloseBrace,
        Colon,
        Semicolon,
        Comma,
        At,
    ];
    let (mut table, mut at) = ([None; 256], 0);
    while at < tokens.len() {
        table[b"()[]{}:;,@"[at] as usize] = Some(tokens[at]);
        at += 1;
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
    #[inline(never)]
    pub fn refill(&mut self, batch: &mut Vec<Lexeme>) {
        batch.clear();
        let mut rest = &self.text.as_bytes()[self.position..];
        loop {
            rest = skip_blanks(rest);
            let start = self.text.len() - rest.len();
            let (token, length) = self.token(rest, start, batch);
            rest = &rest[length..];
            if token == Blank {
                continue;
            }
            batch.push(Lexeme { token, start: start as u32, end: (start + length) as u32 });
            let is_full = batch.len() >= BATCH && matches!(token, Semicolon | Comma);
            if token == End || is_full && self.candidates.is_empty() {
                self.position = start + length;
                return;
            }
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
    #[inline(always)]
    fn token(&mut self, rest: &[u8], start: usize, batch: &mut [Lexeme]) -> (Token, usize) {
        if rest.first().is_some_and(|&first| first >= b'A' && IS_WORD_BYTE[usize::from(first)]) {
            let length = word_length(rest);
            return match rest.get(length) {
                Some(0x80..) => wide_token(&self.text[start..]),
                _ => (words::keyword(&rest[..length]), length),
            };
        }
        // Brackets and stops matter only to candidates, and a table spares a jump that is hard to predict.
        if let Some(&first) = rest.first()
            && let Some(token) = PUNCTUATION[usize::from(first)]
            && self.candidates.is_empty()
        {
            return (token, 1);
        }
        match rest {
            [] => (End, 0),
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => (Number, numbers::length(rest)),
            [b'.', ..] => (Dot, 1),
            [b'(', ..] => self.open(OpenParen),
            [b')', ..] => self.close(CloseParen),
            [b'[', ..] => self.open(OpenBracket),
            [b']', ..] => self.close(CloseBracket),
            [b'{', ..] => self.outside(OpenBrace, 1),
            [b'}', ..] => (CloseBrace, 1),
            [b':', ..] => self.outside(Colon, 1),
            [b';', ..] => self.outside(Semicolon, 1),
            [b',', ..] => (Comma, 1),
            [b'@', ..] => (At, 1),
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
            [b'>', ..] => (Greater, 1),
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
            [b'!', ..] => (Bang, 1),
            [b'+', b'+', ..] => (PlusPlus, 2),
            [b'+', ..] => (Plus, 1),
            [b'-', b'-', ..] => (MinusMinus, 2),
            [b'-', b'>', ..] => (Arrow, 2),
            [b'-', ..] => (Minus, 1),
            [b'/', b'/', ..] => (Blank, line_comment(&self.text[start..])),
            [b'/', b'*', ..] => {
                block_comment(rest).map_or((OpenComment, rest.len()), |length| (Blank, length))
            }
            [b'/', ..] => (Slash, 1),
            [b'&', b'&', ..] | [b'|', b'|', ..] => {
                self.drop_candidates();
                (if rest[0] == b'&' { AndAnd } else { OrOr }, 2)
            }
            [b'&', ..] => (And, 1),
            [b'|', ..] => (Or, 1),
            [b'*', ..] => (Star, 1),
            [b'%', ..] => (Percent, 1),
            [b'^', ..] => (Caret, 1),
            [b'~', ..] => (Tilde, 1),
            [0x80..=0xff, ..] => wide_token(&self.text[start..]),
            _ => (Invalid, 1),
        }
    }
}

/// `rest` without the blanks of ASCII at its start. Spaces are counted eight at a time.
#[inline]
fn skip_blanks(mut rest: &[u8]) -> &[u8] {
    loop {
        if let Some(&chunk) = rest.first_chunk::<8>() {
            let others = u64::from_le_bytes(chunk) ^ u64::from_le_bytes([b' '; 8]);
            rest = &rest[others.trailing_zeros() as usize / 8..];
        }
        let [b' ' | b'\t'..=b'\r', after @ ..] = rest else { return rest };
        rest = after;
    }
}

/// How many bytes `rest` starts with that can be in a word of ASCII. Eight are tested at once, since the
/// end of a loop over single bytes would be mispredicted for most words.
#[inline]
fn word_length(rest: &[u8]) -> usize {
    let mut length = 0;
    while let Some(chunk) = rest[length..].first_chunk::<8>() {
        let each = |byte| u64::from_le_bytes([byte; 8]);
        // The high bit of a byte says whether its other bits are in the range.
        let within = |bytes: u64, first: u8, last: u8| {
            (bytes + each(0x80 - first)) & !(bytes + each(0x7f - last))
        };
        let (all, low) = (u64::from_le_bytes(*chunk), u64::from_le_bytes(*chunk) & each(0x7f));
        let fits = within(low | each(0x20), b'a', b'z')
            | within(low, b'0', b'9')
            | within(low, b'_', b'_');
        match (all | !fits) & each(0x80) {
            0 => length += 8,
            stops => return length + stops.trailing_zeros() as usize / 8,
        }
    }
    length + rest[length..].iter().take_while(|&&byte| IS_WORD_BYTE[usize::from(byte)]).count()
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

/// A token that has a character outside ASCII.
#[cold]
fn wide_token(rest: &str) -> (Token, usize) {
    match rest.chars().next().unwrap_or_default() {
        first if is_line_break(first) || matches!(first, '\u{200e}' | '\u{200f}') => {
            (Blank, first.len_utf8())
        }
        first if first != '_' && !is_xid_start(first) => (Invalid, first.len_utf8()),
        _ => {
            let length = rest.find(|each| !is_xid_continue(each)).unwrap_or(rest.len());
            (words::keyword(&rest.as_bytes()[..length]), length)
        }
    }
}
