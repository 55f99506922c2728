//! Hover, definition and symbols in a spec: what its index says, at the places of the server's files.

use std::collections::{BTreeMap, BTreeSet};

use jiapi_lsp::support::{self as lsp, Drift, Files, Hover, Place, Symbol, word_around};
use jiapi_runtime::Span;
use jiapi_spec::index::{Declaration, Index, Key, Mention, Sort};

use super::reading::{Numbering, Substitutes};

pub struct View {
    pub index: Index,
    pub numbering: Numbering,
    /// For the files of which it has an earlier text.
    drifts: BTreeMap<u32, Drift>,
}

pub fn icon(sort: Sort) -> lsp::Sort {
    match sort {
        Sort::Atomic => lsp::Sort::Class,
        Sort::Shape => lsp::Sort::Struct,
        Sort::NodeSort => lsp::Sort::Interface,
        Sort::Enum => lsp::Sort::Enum,
        Sort::Variant | Sort::Code => lsp::Sort::Variant,
        Sort::Field => lsp::Sort::Field,
        Sort::State | Sort::Local => lsp::Sort::Variable,
        Sort::Function | Sort::Test => lsp::Sort::Function,
        Sort::Constant => lsp::Sort::Constant,
        Sort::Action => lsp::Sort::Method,
        Sort::Group => lsp::Sort::Module,
        Sort::Keyword => lsp::Sort::Keyword,
    }
}

impl View {
    pub fn new(index: Index, numbering: Numbering) -> Self {
        View { index, numbering, drifts: BTreeMap::new() }
    }

    /// The same, where it has been made of `earlier` texts.
    pub fn behind(self, files: &Files, earlier: &Substitutes) -> Self {
        let drift = |(&file, old): (&u32, &std::rc::Rc<str>)| {
            Some((file, Drift::between(old, files.text(file)?)))
        };
        View { drifts: earlier.iter().filter_map(drift).collect(), ..self }
    }

    pub fn is_root(&self, file: u32) -> bool {
        self.numbering.inner(file) == Some(self.index.files.own)
    }

    pub fn text(&self, span: Span) -> &str {
        &self.index.files.text(span)[span.range()]
    }

    pub fn outer(&self, span: Span) -> Span {
        let span = self.numbering.outer(span);
        self.drifts.get(&span.file).map_or(span, |drift| drift.around_new(span))
    }

    fn inner(&self, at: Place) -> Option<(u32, u32)> {
        let offset =
            self.drifts.get(&at.file).map_or(Some(at.offset), |drift| drift.to_old(at.offset));
        self.numbering.inner(at.file).zip(offset)
    }

    pub fn mention(&self, at: Place) -> Option<&Mention> {
        self.inner(at).and_then(|(file, offset)| self.index.mention_at(file, offset))
    }

    /// In a declaration that does not parse, a word is taken for the global that is spelled so.
    pub fn guess(&self, at: Place) -> Option<Mention> {
        let (file, offset) = self.inner(at)?;
        self.index
            .unparsed
            .iter()
            .find(|it| it.file == file && (it.start..=it.end).contains(&offset))?;
        let text = &self.index.files[file].document.text;
        let word = word_around(text, offset as usize);
        let keys = if text[..word.start].ends_with('.') {
            Vec::new()
        } else {
            self.index.keys_for(&text[word.clone()])
        };
        Some(Mention {
            span: Span::new(file, word),
            keys,
            ty: None,
            target: None,
            is_unknown: false,
        })
    }

    /// The names in a file that mean nothing.
    pub fn unknown_names(&self, file: u32) -> BTreeSet<String> {
        let file = self.numbering.inner(file);
        let unknown =
            self.index.mentions.iter().filter(|it| Some(it.span.file) == file && it.is_unknown);
        unknown.map(|it| self.text(it.span)).map(String::from).collect()
    }

    pub fn knows_any(&self, names: &BTreeSet<String>) -> bool {
        names.iter().any(|name| !self.index.keys_for(name).is_empty())
    }

    /// The declarations of something that are not overridden.
    fn in_force<'v>(&'v self, key: &'v Key) -> Vec<&'v Declaration> {
        let mut all: Vec<_> = self.index.declarations_of(key).collect();
        all.split_off(all.iter().rposition(|it| it.replaces).unwrap_or(0))
    }

    /// Where something is declared. That of a code is its first use.
    pub fn declarations(&self, key: &Key) -> Vec<Span> {
        let is_mention = |span: &Span| {
            self.index.mention_at(span.file, span.start).is_some_and(|it| it.span == *span)
        };
        match key {
            Key::Local(span) => Some(*span).filter(is_mention).into_iter().collect(),
            Key::Code(_) => {
                self.mentions(std::slice::from_ref(key)).map(|it| it.span).take(1).collect()
            }
            _ => self.index.declarations_of(key).map(|it| it.span).collect(),
        }
    }

    pub fn mentions<'v>(&'v self, keys: &'v [Key]) -> impl Iterator<Item = &'v Mention> {
        self.index.mentions.iter().filter(|it| it.keys.iter().any(|key| keys.contains(key)))
    }

    pub fn uses(&self, keys: &[Key]) -> Vec<Span> {
        let declarations: Vec<_> = keys.iter().flat_map(|key| self.declarations(key)).collect();
        self.mentions(keys)
            .filter(|it| !declarations.contains(&it.span))
            .map(|it| self.outer(it.span))
            .collect()
    }

    /// The action that is overridden by the one whose heading has a name.
    fn overridden_action(&self, name: Span) -> Option<Span> {
        let actions = || self.index.declarations.iter().filter(|it| it.sort == Sort::Action);
        let own = actions().find(|it| {
            it.span.file == name.file && it.span.range().contains(&name.range().start)
        })?;
        actions().rfind(|it| it.name == own.name && it.span < own.span).map(|it| it.span)
    }

    /// From an `override`, it leads to what that replaces.
    pub fn definition(&self, mention: &Mention) -> Option<Vec<Span>> {
        if let Some(action) = self.overridden_action(mention.span) {
            return Some(vec![self.outer(action)]);
        }
        let of_key = |key: &Key| {
            let all: Vec<_> = self.index.declarations_of(key).collect();
            match all.iter().position(|it| it.span == mention.span) {
                Some(at) => vec![all[at.saturating_sub(all[at].replaces.into())].span],
                None if all.is_empty() => self.declarations(key),
                None => self.in_force(key).iter().map(|it| it.span).collect(),
            }
        };
        let all = mention.target.into_iter().chain(mention.keys.iter().flat_map(of_key));
        Some(all.map(|span| self.outer(span)).collect::<Vec<_>>()).filter(|all| !all.is_empty())
    }

    pub fn hover(&self, mention: &Mention) -> Option<Hover> {
        let (name, key) = (self.text(mention.span), mention.keys.first());
        let is_meant = |it: &&Declaration| {
            it.key.is_some() && (it.span == mention.span || Some(it.span) == mention.target)
        };
        let meant = self
            .index
            .declarations
            .iter()
            .find(is_meant)
            .or_else(|| self.in_force(key?).first().copied());
        let Some(meant) = meant else {
            let is_call = self.index.files.text(mention.span)[mention.span.end as usize..]
                .starts_with(['(', '?']);
            let ty =
                mention.ty.as_deref().or(matches!(key, Some(Key::Code(_))).then_some("code"))?;
            let line = format!("{name}{}: {ty}", if is_call && key.is_none() { "(…)" } else { "" });
            return Some(Hover::of_code(self.outer(mention.span), "jiapi", [&line[..]]));
        };
        let is_narrowed = |ty: &&String| {
            meant.sort == Sort::Field && !meant.signature.ends_with(&format!(": {ty}"))
        };
        let narrowed = mention.ty.as_ref().filter(is_narrowed).map(|ty| format!("{name}: {ty}"));
        let lines =
            [Some(&meant.signature), narrowed.as_ref()].into_iter().flatten().map(String::as_str);
        let mut hover = Hover::of_code(self.outer(mention.span), "jiapi", lines);
        let others = meant.key.iter().flat_map(|key| self.index.declarations_of(key));
        if let Some(told) = [meant].into_iter().chain(others).find(|it| !it.doc.is_empty()) {
            hover.text = format!("{}\n\n{}", hover.text, told.doc);
        }
        Some(hover)
    }

    pub fn symbols(&self, file: u32) -> Vec<Symbol> {
        let own =
            self.index.declarations.iter().filter(|it| self.numbering.outer(it.span).file == file);
        let symbol = |it: &Declaration| Symbol {
            name: it.name.clone(),
            sort: icon(it.sort),
            detail: None,
            span: self.outer(it.span),
            extent: self.outer(it.extent),
        };
        own.map(symbol).collect()
    }
}
