//! References and renaming in specs. A name can be used by any spec of the workspace that builds on its own.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use jiapi_lsp::support::{Files, NO_NAME, Place, new_error, replaced};
use jiapi_runtime::Span;
use jiapi_spec::index::Key;

use super::navigation::View;
use super::reading::Substitutes;
use super::specs::Specs;

/// All the names that mean one thing.
pub struct Namesakes {
    name: String,
    pub own: Span,
    pub spans: BTreeSet<Span>,
    pub declarations: BTreeSet<Span>,
    /// The specs that have any of them, by their roots.
    views: BTreeMap<u32, Rc<View>>,
    is_rule: bool,
}

/// The meanings of the names at some `spans`. With `ties`, also what else a use of those can mean.
fn keys_at(view: &View, spans: &BTreeSet<Span>, ties: bool) -> Vec<Key> {
    let here = view.index.mentions.iter().filter(|it| spans.contains(&view.outer(it.span)));
    let keys: Vec<_> = here.flat_map(|it| it.keys.clone()).collect();
    let tied = view.mentions(&keys).filter(|_| ties).flat_map(|it| it.keys.clone());
    tied.chain(keys.iter().cloned()).collect::<BTreeSet<_>>().into_iter().collect()
}

impl Specs {
    pub(super) fn namesakes(
        &mut self,
        files: &mut Files,
        at: Place,
        ties: bool,
    ) -> Option<Namesakes> {
        let root = self.root_of(files, at.file);
        let view = self.view(files, root)?;
        let mention = view.mention(at).filter(|it| !it.keys.is_empty())?;
        let (name, own) = (view.text(mention.span).to_string(), view.outer(mention.span));
        let mut views = BTreeMap::from([(root, view.clone())]);
        let others = if let Key::Local(_) = mention.keys[0] {
            Vec::new()
        } else {
            Self::with_text(files, &name)
        };
        for file in others {
            let is_seen = |view: &Rc<View>| {
                view.numbering.inner(file).is_some_and(|it| view.index.files.is_own(it))
            };
            if !views.values().any(is_seen) {
                let root = self.root_of(files, file);
                views.extend(self.view(files, root).map(|view| (root, view)));
            }
        }
        // What joins the specs is the declarations that they share.
        let (mut seeds, mut spans) = (BTreeSet::from([own]), BTreeSet::new());
        let mut declarations = BTreeSet::new();
        loop {
            let count = seeds.len();
            for view in views.values() {
                let keys = keys_at(view, &seeds, ties);
                spans.extend(view.mentions(&keys).map(|it| view.outer(it.span)));
                declarations.extend(
                    keys.iter().flat_map(|key| view.declarations(key)).map(|it| view.outer(it)),
                );
                seeds.extend(&declarations);
            }
            if seeds.len() == count {
                break;
            }
        }
        views.retain(|_, view| !keys_at(view, &seeds, false).is_empty());
        Some(Namesakes {
            name,
            own,
            spans,
            declarations,
            views,
            is_rule: matches!(mention.keys[0], Key::Rule(_)),
        })
    }

    pub(super) fn renaming(&mut self, files: &mut Files, at: Place) -> Result<Namesakes, String> {
        let found = self.namesakes(files, at, true).ok_or(NO_NAME)?;
        let name = &found.name;
        let has_name = |text: &str| {
            text.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == name)
        };
        for view in found.views.values() {
            let index = &view.index;
            if let Some(span) = index.unparsed.iter().find(|&&span| has_name(view.text(span))) {
                let (file, line) = (&index.files[span.file].name, index.files.line(*span));
                return Err(format!(
                    "the declaration at {file}:{line} does not parse, so a use could be missed"
                ));
            }
            let rust =
                index.files.all.iter().flat_map(|file| file.document.text.split("{:").skip(1));
            if rust.filter_map(|rest| rest.split_once(":}")).any(|(rust, _)| has_name(rust)) {
                return Err(format!("`{name}` stands in Rust too, which is not renamed"));
            }
        }
        if found.declarations.is_empty()
            || ["show", "LUB", "GLB", "ceil", "Error"].contains(&&name[..])
        {
            Err(format!("`{name}` is built in"))
        } else if found.is_rule {
            Err(format!("`{name}` is a rule of the grammar"))
        } else if found.spans.iter().any(|span| files.is_built_in(span.file)) {
            Err(format!("`{name}` belongs to the library"))
        } else {
            Ok(found)
        }
    }

    /// Each spec is compiled with the new name first.
    pub(super) fn renamed(
        &mut self,
        files: &mut Files,
        at: Place,
        name: &str,
    ) -> Result<Vec<Span>, String> {
        let found = self.renaming(files, at)?;
        if !name.starts_with(|c: char| c.is_alphabetic() || c == '_')
            || name.contains(|c: char| !c.is_alphanumeric() && c != '_')
        {
            return Err(format!("`{name}` cannot be a name"));
        }
        let spans = Vec::from_iter(found.spans);
        let (texts, moved) =
            replaced(&spans, name, |file| files.text(file).map_or("", |text| text));
        let texts: Substitutes =
            texts.into_iter().map(|(file, text)| (file, text.into())).collect();
        let moved = BTreeSet::from_iter(moved);
        for (&root, before) in &found.views {
            let [old, new] =
                [&Substitutes::new(), &texts].map(|texts| self.reader.compile(files, root, texts));
            if let Some(error) = new_error(&old.diagnostics, &new.diagnostics) {
                let is_in_grammar =
                    new.diagnostics.iter().any(|it| it.is_error() && it.code == "Grammar");
                return Err(match is_in_grammar {
                    true => {
                        format!("the grammar finds `{}` by its name, and is not edited", found.name)
                    }
                    false => format!("that would give an error: {}", error.message),
                });
            }
            let after = self.view_with(files, root, &texts).ok_or(NO_NAME)?;
            let keys = keys_at(&after, &moved, true);
            let count = before
                .index
                .mentions
                .iter()
                .filter(|it| spans.contains(&before.outer(it.span)))
                .count();
            if after.mentions(&keys).count() != count
                || keys.len() != keys_at(before, &spans.iter().copied().collect(), true).len()
            {
                return Err(format!("it would be confused with another `{name}`"));
            }
        }
        Ok(spans)
    }
}
