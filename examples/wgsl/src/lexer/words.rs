//! The keywords, and the words that are reserved for later versions of WGSL (§16).

use super::Token::{self, *};
use super::window::WIDTH;

#[rustfmt::skip]
const KEYWORDS: [(&str, Token); 27] = [
    ("_", Underscore), ("alias", Alias), ("break", Break), ("case", Case),
    ("const", Const), ("const_assert", ConstAssert), ("continue", Continue), ("continuing", Continuing),
    ("default", Default), ("diagnostic", Diagnostic), ("discard", Discard), ("else", Else),
    ("enable", Enable), ("false", False), ("fn", Fn), ("for", For),
    ("if", If), ("let", Let), ("loop", Loop), ("override", Override),
    ("requires", Requires), ("return", Return), ("struct", Struct), ("switch", Switch),
    ("true", True), ("var", Var), ("while", While),
];

/// The first eight bytes of a word as a little-endian number, with zeros after a shorter word.
const fn head(word: &[u8]) -> u64 {
    let (mut bytes, mut at) = ([0; 8], 0);
    while at < word.len() && at < 8 {
        bytes[at] = word[at];
        at += 1;
    }
    u64::from_le_bytes(bytes)
}

/// The factor puts each keyword alone in its slot, or `SLOTS` does not compile.
const fn slot(head: u64) -> usize {
    (head.wrapping_mul(0xa6ce_9740_f233_f693) >> 58) as usize
}

/// Each keyword's head, with its token if the head is all of it and has a zero after it.
static SLOTS: [(u64, Option<Token>); 64] = {
    let (mut slots, mut at) = ([(0, None); _], 0);
    while at < KEYWORDS.len() {
        let (text, token) = KEYWORDS[at];
        let head = head(text.as_bytes());
        assert!(slots[slot(head)].0 == 0);
        slots[slot(head)] = (head, if text.len() < 8 { Some(token) } else { None });
        at += 1;
    }
    slots
};

/// For each length, the bits of a head.
static HEAD_MASKS: [u64; WIDTH + 1] = {
    let (mut masks, mut length) = ([u64::MAX; _], 0);
    while length < 8 {
        masks[length] = (1 << (8 * length)) - 1;
        length += 1;
    }
    masks
};

/// The token that a word is.
pub fn keyword(word: &str) -> Token {
    KEYWORDS.iter().find(|(text, _)| *text == word).map_or(Word, |&(_, token)| token)
}

/// The keyword that the `length` bytes from the start of `chunk` are, or else `other`. It gives nothing
/// for a word that starts as a keyword of eight bytes or more does.
#[inline(always)]
pub fn short_keyword_or(other: Token, chunk: &[u8; 8], length: usize) -> Option<Token> {
    let head = u64::from_le_bytes(*chunk) & HEAD_MASKS[length];
    let (own, token) = SLOTS[slot(head)];
    if own == head { token } else { Some(other) }
}

#[rustfmt::skip]
pub fn is_reserved(word: &str) -> bool {
    matches!(
        word,
        "NULL" | "Self" | "abstract" | "active" | "alignas" | "alignof" | "as" | "asm"
        | "asm_fragment" | "async" | "attribute" | "auto" | "await" | "become" | "cast" | "catch"
        | "class" | "co_await" | "co_return" | "co_yield" | "coherent" | "column_major" | "common"
        | "compile" | "compile_fragment" | "concept" | "const_cast" | "consteval" | "constexpr"
        | "constinit" | "crate" | "debugger" | "decltype" | "delete" | "demote"
        | "demote_to_helper" | "do" | "dynamic_cast" | "enum" | "explicit" | "export" | "extends"
        | "extern" | "external" | "fallthrough" | "filter" | "final" | "finally" | "friend" | "from"
        | "fxgroup" | "get" | "goto" | "groupshared" | "highp" | "impl" | "implements" | "import"
        | "inline" | "instanceof" | "interface" | "layout" | "lowp" | "macro" | "macro_rules"
        | "match" | "mediump" | "meta" | "mod" | "module" | "move" | "mut" | "mutable" | "namespace"
        | "new" | "nil" | "noexcept" | "noinline" | "nointerpolation" | "non_coherent"
        | "noncoherent" | "noperspective" | "null" | "nullptr" | "of" | "operator" | "package"
        | "packoffset" | "partition" | "pass" | "patch" | "pixelfragment" | "precise" | "precision"
        | "premerge" | "priv" | "protected" | "pub" | "public" | "readonly" | "ref" | "regardless"
        | "register" | "reinterpret_cast" | "require" | "resource" | "restrict" | "self" | "set"
        | "shared" | "sizeof" | "smooth" | "snorm" | "static" | "static_assert" | "static_cast"
        | "std" | "subroutine" | "super" | "target" | "template" | "this" | "thread_local" | "throw"
        | "trait" | "try" | "type" | "typedef" | "typeid" | "typename" | "typeof" | "union"
        | "unless" | "unorm" | "unsafe" | "unsized" | "use" | "using" | "varying" | "virtual"
        | "volatile" | "wgsl" | "where" | "with" | "writeonly" | "yield"
    )
}
