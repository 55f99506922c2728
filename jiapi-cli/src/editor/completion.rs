//! Completion in a spec. A placeholder goes in at the cursor, and the compiler tells what it has met there.

use jiapi_lsp::support::{Completion, Files, Place, finishings, word_around};
use jiapi_spec::index::{Key, PLACEHOLDER, Sort, built_in_names};

use super::navigation::{View, icon};
use super::specs::Specs;

/// What may be lacking at the end of a line.
const ENDS: [&str; 7] = ["", " : true", " { _ => 0 }", " {}", " else \"\"", "\"", "}\""];

fn completion((name, sort, detail): (String, Sort, Option<String>)) -> Completion {
    Completion { name, sort: icon(sort), detail }
}

/// All that can be named anywhere in a spec, its own files' first.
fn globals(view: &View) -> Vec<Completion> {
    let declared = view.index.declarations.iter().rev().filter_map(|it| match &it.key {
        Some(Key::Global(name) | Key::Variant(_, name))
            if name.starts_with(|c: char| c.is_alphabetic() || c == '_') =>
        {
            Some((name.clone(), it.sort, it.signature.lines().next().map(String::from)))
        }
        _ => None,
    });
    let tested = view
        .index
        .declarations
        .iter()
        .filter(|it| matches!(it.sort, Sort::Atomic | Sort::Shape | Sort::NodeSort));
    let tests = tested
        .filter(|it| !it.signature.contains("record "))
        .map(|it| (format!("{}?", it.name), Sort::Function, None));
    let codes = view.index.mentions.iter().flat_map(|it| &it.keys).filter_map(|key| match key {
        Key::Code(name) => Some((name.clone(), Sort::Code, Some("code".into()))),
        _ => None,
    });
    let built_in = built_in_names().map(|(name, sort)| (name.into(), sort, None));
    declared
        .chain(codes)
        .chain(tests)
        .chain(built_in)
        .filter(|it| !it.0.contains(PLACEHOLDER) && !it.0.contains(' '))
        .map(completion)
        .collect()
}

impl Specs {
    pub(super) fn complete(&mut self, files: &mut Files, at: Place) -> Option<Vec<Completion>> {
        let (text, offset) = (files.text(at.file)?.clone(), at.offset as usize);
        let (word, root) = (word_around(&text, offset), self.root_of(files, at.file));
        let mut texts =
            finishings(&text[..offset], PLACEHOLDER, &text[word.end..], &ENDS).into_iter();
        let Some(whole) = texts.find(|text| jiapi_spec::parses_at(text, offset)) else {
            let is_member = text[..word.start].ends_with('.');
            return self.ask(files, at.file, |view| (!is_member).then(|| globals(view)));
        };
        let view = self.view_with(files, root, &[(at.file, whole.into())].into())?;
        // It has none in a comment or a string.
        let mention = view.mention(Place { offset: at.offset + 1, ..at })?;
        let is_new = mention.keys.iter().any(|key| {
            !matches!(key, Key::Code(_)) && view.declarations(key).contains(&mention.span)
        });
        let is_override =
            view.index.declarations.iter().any(|it| it.span == mention.span && it.replaces);
        let mut all: Vec<_> =
            view.index.offer.iter().flat_map(|it| it.names.clone()).map(completion).collect();
        if view.index.offer.as_ref().map_or(!is_new || is_override, |offer| !offer.is_all) {
            all.extend(globals(&view));
        }
        Some(all)
    }
}
