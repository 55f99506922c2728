//! The keywords, in a table that tells most names from them with one comparison.

use super::lexer::Builtin::{
    self as Type, Boolean, Byte, Char, Double, Float, Int, Long, Short, Void,
};
use super::lexer::Token::{self, *};
use crate::classes::enums::Modifier::{Abstract, Final, Private, Protected, Public, Static};
use crate::dialects::Dialect;

#[rustfmt::skip]
const KEYWORDS: &[(&str, Token)] = &[
    ("boolean", Builtin(Boolean)), ("void", Builtin(Void)), ("byte", Builtin(Byte)),
    ("short", Builtin(Short)), ("char", Builtin(Char)), ("int", Builtin(Int)),
    ("long", Builtin(Long)), ("float", Builtin(Float)), ("double", Builtin(Double)),
    ("public", Modifier(Public)), ("protected", Modifier(Protected)), ("private", Modifier(Private)),
    ("static", Modifier(Static)), ("final", Modifier(Final)), ("abstract", Modifier(Abstract)),
    ("break", Break), ("case", Case), ("class", Class), ("continue", Continue), ("default", Default),
    ("do", Do), ("else", Else), ("extends", Extends), ("for", For), ("if", If), ("implements", Implements),
    ("import", Import), ("instanceof", InstanceOf), ("interface", Interface), ("new", New), ("null", Null),
    ("return", Return), ("super", Super), ("switch", Switch), ("this", This), ("while", While),
    ("true", Truth(true)), ("false", Truth(false)),
    // Each of the rest is a name in some dialect.
    ("String", Builtin(Type::String)),
    ("assert", Reserved), ("catch", Reserved), ("const", Reserved), ("enum", Reserved), ("finally", Reserved),
    ("goto", Reserved), ("native", Reserved), ("package", Reserved), ("strictfp", Reserved),
    ("synchronized", Reserved), ("throw", Reserved), ("throws", Reserved), ("transient", Reserved),
    ("try", Reserved), ("volatile", Reserved),
];

/// The first eight bytes of a word as a little-endian number, with zeros after a shorter word.
pub const fn head(word: &[u8]) -> u64 {
    let (mut bytes, mut at) = ([0; 8], 0);
    while at < word.len() && at < 8 {
        bytes[at] = word[at];
        at += 1;
    }
    u64::from_le_bytes(bytes)
}

/// The factor puts each keyword alone in its slot, or `SLOTS` does not compile.
const fn slot(head: u64) -> usize {
    (head.wrapping_mul(0x8a0f_4283_4e07_51d7) >> 56) as usize
}

static SLOTS: [(u64, &str, Token); 256] = {
    let (mut slots, mut at) = ([(0, "", Name); _], 0);
    while at < KEYWORDS.len() {
        let (text, token) = KEYWORDS[at];
        let head = head(text.as_bytes());
        assert!(slots[slot(head)].0 == 0 && text.len() <= 16);
        (slots[slot(head)], at) = ((head, text, token), at + 1);
    }
    slots
};

/// The token that a word with this [`head`] is in a dialect.
#[inline(always)]
pub fn token(word: &[u8], head: u64, dialect: &Dialect) -> Token {
    let (own, text, token) = &SLOTS[slot(head)];
    // Comparing the ends calls no function, for which the scanner's loop would save its registers.
    let ends_alike =
        || text.len() == word.len() && text.as_bytes().last_chunk::<8>() == word.last_chunk();
    match token {
        _ if *own != head || word.len() >= 8 && !ends_alike() => Name,
        Builtin(Type::String) if !dialect.builtin_string => Name,
        Reserved if !dialect.java_keywords => Name,
        _ => *token,
    }
}
