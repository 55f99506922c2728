//! `jiapi lsp`: which spec each open file is read as a part of, and what is known of that.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::time::{Duration, Instant};

use jiapi_lsp::support::{Completion, Files, Findings, Hover, Language, Place, Stop, Symbol};
use jiapi_runtime::Span;
use jiapi_spec::index::Index;

use super::navigation::View;
use super::reading::{Reader, Substitutes};
use super::verdicts::Verdict;

/// The first messages after an edit wait so long for the tests, which is enough for most specs.
const GRACE: Duration = Duration::from_millis(40);
/// The other failures are published at this interval.
const INTERVAL: Duration = Duration::from_millis(500);

pub struct Specs {
    pub(super) reader: Reader,
    /// For each open file that has been looked at, where its spec is read from.
    roots: BTreeMap<u32, u32>,
    /// By root.
    verdicts: BTreeMap<u32, Verdict>,
    views: BTreeMap<u32, Rc<View>>,
    /// For each open file, its last text in which every declaration has parsed.
    good: Substitutes,
    is_due: bool,
}

/// Whether a file is one that the server answers for. A grammar is only read.
fn is_spec(files: &Files, file: u32) -> bool {
    files.text(file).is_some() && !files.name(file).ends_with(".pest")
}

impl Specs {
    pub fn new(files: &mut Files) -> Self {
        let reader = Reader::new(files);
        files.find(&["jiapi".into()]);
        let (roots, verdicts, views, good) = Default::default();
        Specs { reader, roots, verdicts, views, good, is_due: true }
    }

    /// The specs of the workspace that have some text in them.
    pub(super) fn with_text(files: &Files, wanted: &str) -> Vec<u32> {
        let has_it = |&file: &u32| files.text(file).is_some_and(|text| text.contains(wanted));
        files
            .numbers()
            .filter(|&file| is_spec(files, file) && !files.is_built_in(file))
            .filter(has_it)
            .collect()
    }

    /// A file is its own root, unless it lacks a name that a spec which includes it has.
    pub(super) fn root_of(&mut self, files: &mut Files, file: u32) -> u32 {
        if let Some(&root) = self.roots.get(&file) {
            return root;
        }
        let includers = Self::with_text(files, &format!("{}\"", files.name(file)));
        let own = (!includers.is_empty()).then(|| self.view(files, file)).flatten();
        let own = own
            .filter(|view| view.is_root(file))
            .map(|view| view.unknown_names(file))
            .unwrap_or_default();
        let knows_more = |&root: &u32| {
            self.view(files, root)
                .is_some_and(|view| view.numbering.inner(file).is_some() && view.knows_any(&own))
        };
        let root =
            includers.into_iter().filter(|_| !own.is_empty()).find(knows_more).unwrap_or(file);
        self.roots.extend(files.is_open(file).then_some((file, root)));
        root
    }

    pub(super) fn view_with(
        &self,
        files: &mut Files,
        root: u32,
        substitutes: &Substitutes,
    ) -> Option<View> {
        let gathered = self.reader.read(files, (root, substitutes), jiapi_spec::gather, |it| &it.0);
        let ((gathered, _), numbering) = gathered.ok()?;
        Some(View::new(Index::of(&gathered), numbering))
    }

    pub(super) fn view(&mut self, files: &mut Files, root: u32) -> Option<Rc<View>> {
        if !self.views.contains_key(&root) {
            self.views.insert(root, self.view_with(files, root, &Substitutes::new())?.into());
        }
        self.views.get(&root).cloned()
    }

    /// Asks of the spec of a file, and failing that, of the spec as it last parsed.
    pub(super) fn ask<T>(
        &mut self,
        files: &mut Files,
        file: u32,
        question: impl Fn(&View) -> Option<T>,
    ) -> Option<T> {
        let root = is_spec(files, file).then(|| self.root_of(files, file))?;
        let view = self.view(files, root)?;
        question(&view).or_else(|| question(&self.earlier(files, root, &view)?))
    }

    fn earlier(&self, files: &mut Files, root: u32, current: &View) -> Option<View> {
        let mut good = self.good.clone();
        good.retain(|&file, text| {
            current.numbering.sought.contains(&file) && files.text(file) != Some(text)
        });
        (!good.is_empty())
            .then(|| self.view_with(files, root, &good))?
            .map(|view| view.behind(files, &good))
    }
}

impl Language for Specs {
    fn update(&mut self, files: &mut Files, changed: &[u32]) {
        let is_untouched = |sought: &std::collections::BTreeSet<u32>| {
            !changed.iter().any(|file| sought.contains(file))
        };
        self.verdicts.retain(|_, verdict| is_untouched(&verdict.compiled.numbering.sought));
        self.views.retain(|_, view| is_untouched(&view.numbering.sought));
        self.roots.retain(|&file, &mut root| files.is_open(file) && files.text(root).is_some());
        self.good.retain(|&file, _| files.is_open(file));
        for &file in changed.iter().filter(|&&file| files.is_open(file) && is_spec(files, file)) {
            self.good.extend(
                files
                    .text(file)
                    .filter(|text| jiapi_spec::parses(text))
                    .map(|text| (file, text.clone())),
            );
        }
        self.is_due = true;
    }

    fn check(&mut self, files: &mut Files, stop: &Stop) -> Option<Findings> {
        let open: Vec<_> =
            files.numbers().filter(|&file| files.is_open(file) && is_spec(files, file)).collect();
        let mut wanted = Vec::new();
        for file in open {
            if wanted.iter().any(|root| self.verdicts[root].covers(file)) {
                continue;
            }
            let root = self.root_of(files, file);
            if !self.verdicts.contains_key(&root) {
                (!stop()).then_some(())?;
                let compiled = self.reader.compile(files, root, &Substitutes::new());
                // A file can cease to be included.
                if compiled.numbering.inner(file).is_none() && root != file {
                    self.roots.insert(file, file);
                    return self.check(files, stop);
                }
                self.verdicts.insert(root, Verdict::new(compiled, files));
            }
            wanted.push(root);
        }
        self.verdicts.retain(|root, _| wanted.contains(root));
        let pause = Instant::now() + if self.is_due { GRACE } else { INTERVAL };
        let is_final =
            self.verdicts.values_mut().all(|verdict| verdict.test(pause, self.is_due, stop));
        let mut diagnostics = Vec::new();
        for (&root, verdict) in &self.verdicts {
            let new: Vec<_> =
                verdict.diagnostics(files, root).filter(|it| !diagnostics.contains(it)).collect();
            diagnostics.extend(new);
        }
        self.is_due = false;
        Some(Findings { diagnostics, is_final })
    }

    fn prepare(&mut self, _: &mut Files, _: u32, _: &Stop) -> bool {
        true
    }

    fn hover(&mut self, files: &mut Files, at: Place) -> Option<Hover> {
        let exact = self.ask(files, at.file, |view| view.hover(view.mention(at)?));
        exact.or_else(|| self.ask(files, at.file, |view| view.hover(&view.guess(at)?)))
    }

    fn definition(&mut self, files: &mut Files, at: Place) -> Vec<Span> {
        let exact = self.ask(files, at.file, |view| view.definition(view.mention(at)?));
        exact
            .or_else(|| self.ask(files, at.file, |view| view.definition(&view.guess(at)?)))
            .unwrap_or_default()
    }

    fn uses(&mut self, files: &mut Files, at: Place) -> Vec<Span> {
        match self.namesakes(files, at, false) {
            Some(found) => found.spans.difference(&found.declarations).copied().collect(),
            None => self
                .ask(files, at.file, |view| {
                    Some(view.uses(&view.mention(at)?.keys)).filter(|it| !it.is_empty())
                })
                .unwrap_or_default(),
        }
    }

    fn renamable(&mut self, files: &mut Files, at: Place) -> Result<Span, String> {
        Ok(self.renaming(files, at)?.own)
    }

    fn rename(
        &mut self,
        files: &mut Files,
        at: Place,
        name: &str,
    ) -> Result<(Vec<Span>, String), String> {
        // A predicate keeps its `?`.
        let name = name.strip_suffix('?').unwrap_or(name);
        Ok((self.renamed(files, at, name)?, name.into()))
    }

    fn completions(&mut self, files: &mut Files, at: Place) -> Vec<Completion> {
        self.complete(files, at).unwrap_or_default()
    }

    fn symbols(&mut self, files: &mut Files, file: u32) -> Vec<Symbol> {
        self.ask(files, file, |view| Some(view.symbols(file))).unwrap_or_default()
    }
}
