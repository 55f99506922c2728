//! Makes a half-typed text parse. The parser need not recover, and nothing is known of its language.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use jiapi_runtime::Diagnostic;

/// It goes in where an error asks for no token.
const FILLER: &str = "qzxr";
/// So many texts are tried, with at most so many tokens added.
const TRIES: usize = 40;
const LONGEST: usize = 16;

/// What a message such as "expected `;` or `)`, found `}`" asks for, each with its cost. One that only
/// asks for more, as a `,` does, is tried last.
fn wanted(error: &Diagnostic) -> impl Iterator<Item = (&str, usize)> {
    let expected = error.message.split("found").next().unwrap_or_default();
    let cost = |token: &str| match token {
        ")" | "]" | "}" => 1,
        "," | "." | "(" | "[" => 6,
        _ => 2,
    };
    let tokens =
        expected.split('`').skip(1).step_by(2).take(6).map(move |token| (token, cost(token)));
    let guesses = if expected.contains('`') {
        &[(FILLER, 4)][..]
    } else {
        &[(FILLER, 1), ("{}", 2), (";", 3)]
    };
    tokens.chain(guesses.iter().copied())
}

/// Adds to a `text` the tokens that its errors ask for, until `parse` takes it. It gives where the word that
/// starts at `cursor` then is.
pub fn mended(
    text: String,
    cursor: usize,
    mut parse: impl FnMut(&str) -> Result<(), Vec<Diagnostic>>,
) -> Option<usize> {
    // First come those whose error was nearest to the end, and then the cheapest.
    let mut pending = BinaryHeap::from([Reverse((0, 0, 0, text, cursor, String::new()))]);
    for _ in 0..TRIES {
        let Reverse((_, cost, count, text, cursor, before)) = pending.pop()?;
        let Err(errors) = parse(&text) else { return Some(cursor) };
        let Some((error, marked)) =
            errors.first().and_then(|it| Some((it, text.get(it.span.range())?)))
        else {
            continue;
        };
        if count == LONGEST
            || error.message == before && !before.contains('`') && !marked.is_empty()
        {
            continue;
        }
        // An error is at the token that cannot stand there, or else at what lacks its end.
        let is_found = !marked.is_empty()
            && error.message.contains("found")
            && !error.message.contains("after");
        let at = if is_found { error.span.range().start } else { error.span.range().end };
        for (token, price) in wanted(error) {
            let new = [&text[..at], " ", token, " ", &text[at..]].concat();
            let cursor = if at <= cursor { cursor + token.len() + 2 } else { cursor };
            let left = text[at..].trim().len();
            pending.push(Reverse((
                left,
                cost + price,
                count + 1,
                new,
                cursor,
                error.message.clone(),
            )));
        }
    }
    None
}

/// The brackets that close those which are open at the end of `before`, and stay so in `after`.
fn closers(before: &str, after: &str) -> String {
    let mut open = Vec::new();
    for (at, byte) in before.bytes().chain(after.bytes()).enumerate() {
        match b"([{".iter().position(|&opener| opener == byte) {
            Some(kind) => open.push((at, b")]}"[kind])),
            None => _ = open.pop_if(|(_, closer)| *closer == byte),
        }
    }
    open.iter()
        .rev()
        .filter(|(at, _)| *at < before.len())
        .map(|&(_, closer)| char::from(closer))
        .collect()
}

/// For errors that tell nothing: the texts in which `middle` stands between `before` and `after`, and its line
/// may have got its closing brackets and one of the `ends`. The likeliest to be meant come first.
pub fn finishings(before: &str, middle: &str, after: &str, ends: &[&str]) -> Vec<String> {
    let (line, later) = after.split_at(after.find('\n').unwrap_or(after.len()));
    let own = closers(&before[before.rfind('\n').map_or(0, |at| at + 1)..], line);
    let (inner, outer) = own.split_at(own.find('}').unwrap_or(own.len()));
    let blocks = closers(before, after);
    let blocks = blocks.strip_prefix(inner).unwrap_or(outer);
    let mut tails = Vec::from_iter((!line.trim().is_empty()).then(|| line.to_string()));
    for (inner, outer) in [(inner, outer), (inner, blocks), (inner, ""), ("", "")] {
        for &end in ends {
            tails.extend([[line, inner, end, outer].concat(), [inner, end, outer, line].concat()]);
        }
    }
    let is_new = |&(at, tail): &(usize, &String)| !tails[..at].contains(tail);
    tails
        .iter()
        .enumerate()
        .filter(is_new)
        .map(|(_, tail)| [before, middle, tail, later].concat())
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_finished_in_the_brackets_that_are_left_open() {
        let texts = finishings("{\nif (a) { f(g[", "N", "]\ny", &[";"]);
        assert!(
            ["]);}\ny", "]);}}\ny"]
                .iter()
                .all(|end| texts.contains(&format!("{{\nif (a) {{ f(g[N{end}")))
        );
        assert_eq!(finishings("f(", "N", ")\n", &[";"])[..2], ["f(N)\n", "f(N);\n"]);
    }
}
