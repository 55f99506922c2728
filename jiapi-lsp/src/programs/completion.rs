//! Completion: a placeholder goes in at the cursor, and the check tells what its lookups could have found.
//!
//! The text is seldom whole while someone types, and the parser need not recover. So a few ways to finish
//! the line are tried.

use jiapi_runtime::{Index, Visible};

use super::drift::Drift;
use super::navigation::shown;
use super::sorts::sort_of;
use super::workpiece::Workpiece;
use crate::language::{Completion, Place, word_around};

/// It follows what has been typed, whose case can matter.
const PLACEHOLDER: &str = "qzxq";

/// What can follow a name: nothing, or what makes it a callee, a target or a type.
const SEQUELS: [&str; 4] = ["", "()", " = qzxr", " qzxr"];

const TERMINATORS: [&str; 3] = [";", "", " {}"];

/// The brackets that close those of a line, where `before` and `after` are its two parts.
fn closers(before: &str, after: &str) -> String {
    let mut open = Vec::new();
    for (at, character) in before.chars().chain(after.chars()).enumerate() {
        match "([{".find(character) {
            Some(kind) => open.push((at, [')', ']', '}'][kind])),
            None => _ = open.pop_if(|(_, closer)| *closer == character),
        }
    }
    let count = before.chars().count();
    open.iter().rev().filter(|(at, _)| *at < count).map(|(_, closer)| closer).collect()
}

/// The texts in which `middle` stands between `before` and `after`, and its line may have got one of the
/// `ends`. The likeliest to be meant come first.
pub fn finishings(before: &str, middle: &str, after: &str, ends: &[&str]) -> Vec<String> {
    let (line, later) = after.split_at(after.find('\n').unwrap_or(after.len()));
    let closers = closers(&before[before.rfind('\n').map_or(0, |at| at + 1)..], line);
    let (inner, outer) = closers.split_at(closers.find('}').unwrap_or(closers.len()));
    let mut tails = Vec::from_iter((!line.trim().is_empty()).then(|| line.to_string()));
    for (inner, outer) in [(inner, outer), (inner, ""), ("", "")] {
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

fn completions(index: &mut Index, mut names: Vec<Visible>) -> Vec<Completion> {
    // A spec can declare what no program can write.
    names.retain(|it| {
        !it.name.contains(&PLACEHOLDER[..3]) && !it.name.contains(char::is_whitespace)
    });
    let completion = |Visible { name, namespace, kind, ty, .. }| Completion {
        sort: sort_of([kind.as_deref(), namespace.as_deref()]),
        detail: shown(index, ty).filter(|ty| *ty != name),
        name,
    };
    names.into_iter().map(completion).collect()
}

impl Workpiece<'_> {
    pub(super) fn completions(&mut self, at: Place) -> Option<Vec<Completion>> {
        let source = self.sources.0.get(&at.file)?;
        let (text, offset) = (source.text.clone(), at.offset as usize);
        let good = source.good.clone().filter(|_| source.errors.is_some());
        if let Some(found) = self.complete(at.file, &text, offset) {
            return Some(found);
        }
        // The file may have mistakes in other lines too.
        let grafted =
            good.and_then(|good| Drift::graft(&good, &text, offset)).filter(|it| it.0 != *text);
        if let Some(found) =
            grafted.and_then(|(text, offset)| self.complete(at.file, &text, offset))
        {
            return Some(found);
        } else if text[..word_around(&text, offset).start].ends_with('.') {
            return None;
        }
        let offset =
            self.sources.drift(at.file).map_or(at.offset, |drift| drift.near_old(at.offset));
        let mut index = self.program.index();
        let names = index.visible(at.file, offset);
        Some(completions(&mut index, names))
    }

    /// `None` if no text with a placeholder parses.
    fn complete(&mut self, file: u32, text: &str, offset: usize) -> Option<Vec<Completion>> {
        let word = word_around(text, offset);
        let (before, after) = (&text[..offset], &text[word.end..]);
        if text[word.start..offset].starts_with(|c: char| c.is_ascii_digit()) {
            return Some(Vec::new());
        }
        let mut ask = |program: &mut dyn super::Program| {
            let mut index = program.index();
            let place = offset as u32 + 1;
            let is_new =
                index.declarations(file, place).iter().any(|it| it.name.contains(PLACEHOLDER));
            let names = if is_new { Vec::new() } else { index.candidates(file, place) };
            completions(&mut index, names)
        };
        let mut all = None::<Vec<_>>;
        for sequel in SEQUELS.iter().take(if after.starts_with('(') { 1 } else { SEQUELS.len() }) {
            let mut texts =
                finishings(before, &[PLACEHOLDER, sequel].concat(), after, &TERMINATORS)
                    .into_iter();
            if let Some(found) = texts.find_map(|text| self.supposing(&[(file, text)], &mut ask)) {
                all.get_or_insert_default().extend(found);
            }
        }
        all
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_finished_in_the_brackets_that_it_leaves_open() {
        let texts = finishings("x\nif (a) { f(g[", "N", "]\ny", &TERMINATORS);
        assert!(texts.contains(&"x\nif (a) { f(g[N]);}\ny".into()), "{texts:?}");
        assert_eq!(finishings("f(", "N", ")\n", &TERMINATORS)[..2], ["f(N)\n", "f(N);\n"]);
    }
}
