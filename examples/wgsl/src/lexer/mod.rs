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
const BATCH: usize = 64;

pub struct Lexer<'s> {
    text: &'s str,
    position: usize,
    /// Each `<` that may open a template list: where it is in the batch, and how many brackets are around it.
    candidates: Vec<(usize, u32)>,
    depth: u32,
}

/// What is known of a byte on its own.
#[derive(Clone, Copy)]
struct Class {
    /// The token that it is, if it is a mark that opens no template list.
    mark: Option<Token>,
    /// Two bytes can be in one token only if they have a bit of this in common.
    glue: u8,
}

const OPERATOR: u8 = 1;
const NUMBER: u8 = 2;
const WORD: u8 = 4;

#[rustfmt::skip]
static CLASSES: [Class; 256] = {
    let marks = [
        OpenParen, CloseParen, OpenBracket, CloseBracket, OpenBrace, CloseBrace, Colon, Semicolon, Comma, At,
        Dot, Equals, Plus, Minus, Star, Slash, Percent, And, Or, Caret, Tilde, Bang, Greater,
    ];
    let (mut classes, mut byte) = ([Class { mark: None, glue: 0 }; 256], 0);
    while byte < 256 {
        classes[byte].glue = match byte as u8 {
            b'=' | b'+' | b'-' | b'*' | b'/' | b'%' | b'&' | b'|' | b'^' | b'!' | b'>' => OPERATOR,
            b'.' => NUMBER,
            b'0'..=b'9' => NUMBER | WORD,
            b'a'..=b'z' | b'A'..=b'Z' | b'_' | 0x80.. => WORD,
            _ => 0,
        };
        byte += 1;
    }
    let mut at = 0;
    while at < marks.len() {
        classes[b"()[]{}:;,@.=+-*/%&|^~!>"[at] as usize].mark = Some(marks[at]);
        at += 1;
    }
    classes
};

#[inline(always)]
fn class(byte: u8) -> Class {
    CLASSES[usize::from(byte)]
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
        let mut at = self.position;
        loop {
            at = plain_tokens(self.text.as_bytes(), at, self.candidates.is_empty(), batch);
            // A batch cannot end in a word, since the `<` after it would not know of that.
            let may_end = |last: &Lexeme| !matches!(last.token, Word | Var);
            if batch.len() >= BATCH
                && self.candidates.is_empty()
                && batch.last().is_some_and(may_end)
            {
                break;
            }
            let (token, length) = self.token(&self.text.as_bytes()[at..], at, batch);
            if token != Blank {
                batch.push(Lexeme { token, start: at as u32, end: (at + length) as u32 });
            }
            at += length;
            if token == End {
                break;
            }
        }
        self.position = at;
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
            [] => (End, 0),
            [b' ' | b'\t'..=b'\r', ..] => (Blank, 1),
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
            [b'a'..=b'z' | b'A'..=b'Z' | b'_' | 0x80.., ..] => any_word(&self.text[start..]),
            _ => (Invalid, 1),
        }
    }
}

/// Adds to `batch` the tokens from `at` on that need nothing of the lexer's state, and gives where they
/// end. Those are words of ASCII, numbers, and `with_marks`, most marks of one character. It also stops
/// at a mark that fills the batch.
#[inline(never)]
fn plain_tokens(text: &[u8], mut at: usize, with_marks: bool, batch: &mut Vec<Lexeme>) -> usize {
    while let Some(rest) = text.get(at..)
        && let Some(chunk) = rest.first_chunk::<8>()
    {
        let first = class(chunk[0]);
        // Taking the space after a token with it spares a jump that is hard to predict.
        let mut take = |token, length, next| {
            batch.push(Lexeme { token, start: at as u32, end: (at + length) as u32 });
            at += length + usize::from(next == b' ');
        };
        if let Some(mark) = first.mark {
            if !with_marks || first.glue & class(chunk[1]).glue != 0 {
                break;
            }
            take(mark, 1, chunk[1]);
            if batch.len() >= BATCH {
                break;
            }
        } else if first.glue == WORD {
            let bytes = u64::from_le_bytes(*chunk);
            let (length, head) = match word_length(bytes) {
                8 => (long_word_length(rest), bytes),
                length => (length, bytes & ((1 << (8 * length)) - 1)),
            };
            match rest.get(length) {
                Some(&next) if class(next).glue & WORD == 0 => {
                    take(words::keyword(&rest[..length], head), length, next);
                }
                _ => break,
            }
        } else if matches!(chunk[0], b' ' | b'\t'..=b'\r') {
            let others = (u64::from_le_bytes(*chunk) ^ each(b' ')) >> 8;
            at += 1 + (others | 1 << 56).trailing_zeros() as usize / 8;
        } else if chunk[0].is_ascii_digit() {
            take(Number, numbers::length(rest), 0);
        } else {
            break;
        }
    }
    at
}

const fn each(byte: u8) -> u64 {
    u64::from_le_bytes([byte; 8])
}

/// How many letters, digits and `_` of ASCII these eight bytes start with. They are tested at once,
/// since the end of a loop over single bytes would be mispredicted for most words.
#[inline(always)]
fn word_length(bytes: u64) -> usize {
    // The high bit of a byte says whether it is in the range, up to the first byte outside ASCII.
    let within = |bytes: u64, first: u8, last: u8| {
        bytes.wrapping_add(each(0x80 - first)) & !bytes.wrapping_add(each(0x7f - last))
    };
    let fits = within(bytes | each(0x20), b'a', b'z')
        | within(bytes, b'0', b'9')
        | within(bytes, b'_', b'_');
    (!fits & each(0x80)).trailing_zeros() as usize / 8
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
            let word = &rest.as_bytes()[..length];
            (words::keyword(word, words::head(word)), length)
        }
    }
}
