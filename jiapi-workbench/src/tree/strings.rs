//! The strings of the tests' notation, and what to write in place of a wrong escape.

use jiapi_runtime::Span;

use super::{Read, mistake};

/// The text of a string, which is at `span` with its quotes.
pub fn unescape(quoted: &str, span: Span) -> Read<String> {
    let (mut text, mut rest) = (String::new(), &quoted[1..quoted.len() - 1]);
    while let Some(at) = rest.find(['\\', '{', '}']) {
        text += &rest[..at];
        rest = &rest[at..];
        let (meant, length) = special(rest).map_err(|(length, message)| {
            let start = span.range().end - 1 - rest.len();
            mistake(Span::new(span.file, start..start + length), message)
        })?;
        text.push(meant);
        rest = &rest[length..];
    }
    Ok(text + rest)
}

/// The character that an escape or a brace stands for, or what is wrong; and how long it is.
fn special(rest: &str) -> Result<(char, usize), (usize, String)> {
    let mut characters = rest.chars();
    match (characters.next(), characters.next()) {
        (Some('{'), Some('{')) => Ok(('{', 2)),
        (Some('}'), next) => Ok(('}', 1 + usize::from(next == Some('}')))),
        (Some('{'), _) => Err((1, "a brace in a string must be doubled: write `{{`".into())),
        (_, Some('n')) => Ok(('\n', 2)),
        (_, Some('t')) => Ok(('\t', 2)),
        (_, Some(same @ ('\\' | '"'))) => Ok((same, 2)),
        (_, Some('u')) if rest.starts_with("\\u{") => {
            let Some((hex, _)) = rest[3..].split_once('}') else {
                return Err((
                    3,
                    "this escape is never closed: end it with `}`, as in `\\u{e9}`".into(),
                ));
            };
            let meant = u32::from_str_radix(hex, 16).ok().and_then(char::from_u32);
            let why = "this is no character: write its code point in hexadecimal, as in `\\u{e9}`";
            meant.map(|meant| (meant, hex.len() + 4)).ok_or((hex.len() + 4, why.into()))
        }
        (_, letter) => {
            let (length, advice) = foreign(rest, letter.unwrap_or(' '));
            Err((length, format!("`{}` is no escape: write {advice}", &rest[..length])))
        }
    }
}

/// The length of an escape of C, Java or Python, and how it is spelled here.
fn foreign(rest: &str, letter: char) -> (usize, String) {
    let hex = |from: usize, digits: usize| {
        let digits = rest.get(from..from + digits)?;
        u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))
    };
    let pair = || {
        let units = [hex(2, 4)?, hex(8, 4).filter(|_| rest[6..].starts_with("\\u"))?];
        let meant = char::decode_utf16(units.map(|unit| unit as u16)).next()?.ok()?;
        (meant.len_utf16() == 2).then_some((12, meant.into()))
    };
    let code = match letter {
        'u' => pair().or(hex(2, 4).map(|code| (6, code))),
        'U' => hex(2, 8).map(|code| (10, code)),
        'x' => hex(2, 2).map(|code| (4, code)),
        'r' => Some((2, 0xd)),
        'f' => Some((2, 0xc)),
        'b' => Some((2, 8)),
        '0' => Some((2, 0)),
        '{' | '}' => return (2, format!("`{letter}{letter}`")),
        '\'' | '/' => return (2, format!("`{letter}` alone")),
        _ => None,
    };
    match code.filter(|&(_, code)| char::from_u32(code).is_some()) {
        Some((length, code)) => (length, format!("`\\u{{{code:x}}}`")),
        None => {
            let all = r#"`\\` for a backslash; the others are `\n`, `\t`, `\"` and `\u{e9}`"#;
            (rest.len().min(1 + letter.len_utf8()), all.into())
        }
    }
}
