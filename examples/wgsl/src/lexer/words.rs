//! The keywords, and the words that are reserved for later versions of WGSL (§16).

use super::Token::{self, *};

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

/// Each keyword is alone in its slot, or `SLOTS` does not compile.
const fn slot(word: &[u8]) -> usize {
    (word[0] as usize + word[word.len() - 1] as usize * 2 + word.len() * 7) % 256
}

const SLOTS: [(&str, Token); 256] = {
    let (mut slots, mut at) = ([("", Word); _], 0);
    while at < KEYWORDS.len() {
        let slot = slot(KEYWORDS[at].0.as_bytes());
        assert!(slots[slot].0.is_empty());
        (slots[slot], at) = (KEYWORDS[at], at + 1);
    }
    slots
};

/// The token that a word is. With a table, the branches that a name takes are easy to predict.
#[inline]
pub fn keyword(word: &[u8]) -> Token {
    let (text, token) = SLOTS[slot(word)];
    if text.len() == word.len() && text.bytes().eq(word.iter().copied()) { token } else { Word }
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
