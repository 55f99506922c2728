//! The keywords, and the words that are reserved for later versions of WGSL (§16).

use super::Token;

/// The token that a word is.
#[inline]
pub fn keyword(word: &[u8]) -> Token {
    match word {
        b"_" => Token::Underscore,
        b"alias" => Token::Alias,
        b"break" => Token::Break,
        b"case" => Token::Case,
        b"const" => Token::Const,
        b"const_assert" => Token::ConstAssert,
        b"continue" => Token::Continue,
        b"continuing" => Token::Continuing,
        b"default" => Token::Default,
        b"diagnostic" => Token::Diagnostic,
        b"discard" => Token::Discard,
        b"else" => Token::Else,
        b"enable" => Token::Enable,
        b"false" => Token::False,
        b"fn" => Token::Fn,
        b"for" => Token::For,
        b"if" => Token::If,
        b"let" => Token::Let,
        b"loop" => Token::Loop,
        b"override" => Token::Override,
        b"requires" => Token::Requires,
        b"return" => Token::Return,
        b"struct" => Token::Struct,
        b"switch" => Token::Switch,
        b"true" => Token::True,
        b"var" => Token::Var,
        b"while" => Token::While,
        _ => Token::Word,
    }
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
