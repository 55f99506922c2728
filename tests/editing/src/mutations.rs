//! Seeded changes to a text in any language that has words, semicolons and braces.

use std::ops::Range;

use fastrand::Rng;

/// Stands in a swap for some word of the program that starts with a capital.
pub const ANY_TYPE: char = '§';

fn words(text: &str) -> Vec<Range<usize>> {
    let start = |word: &str| word.as_ptr() as usize - text.as_ptr() as usize;
    let all =
        text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty());
    let is_code =
        |word: &Range<usize>| !text[..word.start].rsplit('\n').next().unwrap_or("").contains("//");
    all.map(|word| start(word)..start(word) + word.len()).filter(is_code).collect()
}

/// A word of `text` that starts like `other`: with a digit, a capital or neither.
fn word_like<'t>(rng: &mut Rng, text: &'t str, other: &str) -> Option<&'t str> {
    let class =
        |word: &str| (word.starts_with(char::is_numeric), word.starts_with(char::is_uppercase));
    let all = words(text).into_iter().map(|word| &text[word]);
    rng.choice(all.filter(|word| class(word) == class(other)).collect::<Vec<_>>())
}

/// The places between statements and declarations.
fn joints(text: &str) -> Vec<usize> {
    [0].into_iter().chain(text.match_indices([';', '{', '}']).map(|(at, _)| at + 1)).collect()
}

/// A statement or a declaration, with any block that it has.
fn phrase(rng: &mut Rng, text: &str) -> Option<Range<usize>> {
    let (start, mut depth) = (rng.choice(joints(text))?, 0);
    let is_end = |c: char| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        depth < 0 || depth == 0 && matches!(c, ';' | '}')
    };
    Some(start..start + text[start..].find(is_end)? + 1)
}

pub const WAYS: u8 = 12;

/// A `text` that is changed in one of the [`WAYS`], and need not parse. It can borrow from an `other` file of its program.
pub fn mutated(
    rng: &mut Rng,
    way: u8,
    text: &str,
    other: &str,
    swaps: &[(&str, &str)],
) -> Option<String> {
    let with =
        |range: Range<usize>, new: &str| [&text[..range.start], new, &text[range.end..]].concat();
    let source = if rng.u8(..3) == 0 { other } else { text };
    Some(match way % WAYS {
        0..4 => {
            let word = rng.choice(words(text))?;
            with(word.clone(), word_like(rng, source, &text[word])?)
        }
        4..8 => {
            let &(old, new) = rng.choice(swaps)?;
            let (old, new) =
                if !new.contains(ANY_TYPE) && rng.bool() { (new, old) } else { (old, new) };
            let at = rng.choice(text.match_indices(old).map(|(at, _)| at).collect::<Vec<_>>())?;
            with(
                at..at + old.len(),
                &new.replace(ANY_TYPE, word_like(rng, source, "A").unwrap_or("A")),
            )
        }
        8 => with(phrase(rng, text)?, ""),
        9 => {
            let at = rng.choice(joints(text))?;
            with(at..at, &source[phrase(rng, source)?])
        }
        10 => {
            let moved = phrase(rng, text)?;
            let rest = with(moved.clone(), "");
            let at = rng.choice(joints(&rest))?;
            [&rest[..at], &text[moved], &rest[at..]].concat()
        }
        _ => {
            let at = rng.choice(joints(text))?;
            with(at..at, rng.choice([" ", "\n\n", " // é\n"])?)
        }
    })
}
