//! Completion: a placeholder goes in at the cursor, and the check tells what its lookups could have found.

use jiapi_runtime::{Index, Visible};

use super::drift::Drift;
use super::mending::{finishings, mended};
use super::navigation::shown;
use super::sorts::sort_of;
use super::workpiece::{Workpiece, parse};
use crate::language::{Completion, Place, word_around};

/// It follows what has been typed, whose case can matter.
const PLACEHOLDER: &str = "qzxq";

/// What can follow a name: nothing, or what makes it a callee, a target or a type. The last two start a statement.
const SEQUELS: [(&str, bool); 4] = [("", false), ("()", false), (" = qzxr", true), (" qzxr", true)];

const TERMINATORS: [&str; 3] = [";", "", " {}"];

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

    /// `None` if no text with a placeholder can be made to parse.
    fn complete(&mut self, file: u32, text: &str, offset: usize) -> Option<Vec<Completion>> {
        let word = word_around(text, offset);
        let (before, after) = (&text[..offset], &text[word.end..]);
        if text[word.start..offset].starts_with(|c: char| c.is_ascii_digit()) {
            return Some(Vec::new());
        }
        let program = &mut *self.program;
        let mut all = None::<Vec<_>>;
        for is_blind in [false, true] {
            for (sequel, is_statement) in
                SEQUELS.iter().take(if after.starts_with('(') { 1 } else { SEQUELS.len() })
            {
                let lead =
                    text[..word.start].rsplit(['\n', ';', '{', '}']).next().unwrap_or_default();
                if *is_statement && all.is_some() && lead.trim().contains([' ', '=', '(']) {
                    continue;
                }
                let (middle, mut parse) =
                    ([PLACEHOLDER, sequel].concat(), |text: &str| parse(program, file, text));
                let place = match is_blind {
                    false => mended([before, &middle, after].concat(), word.start, parse)
                        .map(|start| start + offset - word.start),
                    true => finishings(before, &middle, after, &TERMINATORS)
                        .iter()
                        .find_map(|text| parse(text).ok())
                        .map(|()| offset),
                };
                if let Some(place) = place {
                    all.get_or_insert_default().extend(candidates(
                        &mut program.index(),
                        file,
                        place as u32 + 1,
                    ));
                }
            }
            if all.is_some() {
                self.restore(file);
                break;
            }
        }
        all
    }
}

/// Those for the placeholder at an offset. One that is being declared has none.
fn candidates(index: &mut Index, file: u32, offset: u32) -> Vec<Completion> {
    let is_new = index.declarations(file, offset).iter().any(|it| it.name.contains(PLACEHOLDER));
    let names = if is_new { Vec::new() } else { index.candidates(file, offset) };
    completions(index, names)
}
