//! `jiapi serve`: the language of a spec that has a grammar, by the interpreter. While the spec has errors,
//! its last good version counts.

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;

use jiapi_lsp::support::{
    Completion, Files, Findings, Grouping, Hover, Language, Place, Program, Programs, Stop, Symbol,
};
use jiapi_runtime::{Diagnostic, Index, Span};
use jiapi_spec::ir::{Parser, Spec};

use super::reading::{Numbering, Reader};
use super::{LONGEST, timer};

/// Why a spec's language cannot be served.
pub fn obstacle(spec: &Spec) -> Option<&'static str> {
    match spec.parser {
        None => Some("`jiapi serve` needs a spec that has a `grammar`"),
        Some(_) => {
            spec.has_rust().then_some("this spec has Rust in `{: :}`, which cannot be interpreted")
        }
    }
}

pub struct Served {
    reader: Reader,
    root: u32,
    numbering: Numbering,
    is_stale: bool,
    errors: Vec<Diagnostic>,
    spec: Rc<RefCell<Option<Rc<Spec>>>>,
    /// `None` until the spec has been without errors.
    programs: Option<Programs<'static>>,
}

impl Served {
    pub fn new(files: &mut Files, spec: &Path) -> Self {
        let (reader, root) = (Reader::new(files), files.follow(spec));
        let (numbering, errors, spec, programs) = Default::default();
        let mut served = Served { reader, root, numbering, is_stale: true, errors, spec, programs };
        served.reload(files);
        served
    }

    fn reload(&mut self, files: &mut Files) {
        if !std::mem::take(&mut self.is_stale) {
            return;
        }
        let compiled = self.reader.compile_by(
            jiapi_spec::compile_rules,
            files,
            self.root,
            &Default::default(),
        );
        (self.numbering, self.errors) = (compiled.numbering, compiled.diagnostics);
        self.errors.retain(Diagnostic::is_error);
        let Some(spec) = compiled.spec else { return };
        if let Some(problem) = obstacle(&spec) {
            return self.errors.push(Diagnostic::error(
                "Serve",
                Span::new(self.root, 0..0),
                problem,
            ));
        }
        self.spec.replace(Some(spec.into()));
        if let Some(programs) = &mut self.programs {
            return programs.restart();
        }
        let current = self.spec.clone();
        let start = move || -> Box<dyn Program> {
            Box::new(Text {
                spec: current.borrow().clone().expect("a spec is never taken away"),
                text: None,
            })
        };
        self.programs = Some(Programs::new(files, &Grouping::default(), start));
        self.offer(files, &Vec::from_iter(files.numbers()));
    }

    /// An editor may send the texts of specs and grammars too, so that they need not be saved.
    fn is_program(&self, files: &Files, file: u32) -> bool {
        let extension = files.path(file).and_then(Path::extension);
        !self.numbering.sought.contains(&file)
            && !extension.is_some_and(|it| it == "jiapi" || it == "pest")
    }

    fn offer(&mut self, files: &mut Files, changed: &[u32]) {
        let changed: Vec<_> =
            changed.iter().copied().filter(|&file| self.is_program(files, file)).collect();
        self.programs.iter_mut().for_each(|programs| programs.update(files, &changed));
    }

    fn programs(&mut self) -> Result<&mut Programs<'static>, String> {
        self.programs.as_mut().ok_or("the spec has errors".into())
    }
}

impl Language for Served {
    fn update(&mut self, files: &mut Files, changed: &[u32]) {
        self.is_stale |= changed.iter().any(|file| self.numbering.sought.contains(file));
        self.offer(files, changed);
    }

    fn check(&mut self, files: &mut Files, stop: &Stop) -> Option<Findings> {
        self.reload(files);
        let mut diagnostics = self.errors.clone();
        if let Some(programs) = &mut self.programs {
            diagnostics.extend(programs.check(files, stop)?.diagnostics);
        } else if let Some(error) = self.errors.first() {
            let unchecked = |file| {
                Diagnostic::warning(
                    "Serve",
                    Span::new(file, 0..0),
                    "this is not checked, since the spec has errors",
                )
                .with_label(error.span, &error.message)
            };
            diagnostics.extend(
                files
                    .numbers()
                    .filter(|&file| files.is_open(file) && self.is_program(files, file))
                    .map(unchecked),
            );
        }
        Some(Findings { diagnostics, is_final: true })
    }

    fn prepare(&mut self, files: &mut Files, file: u32, stop: &Stop) -> bool {
        self.reload(files);
        self.programs.as_mut().is_none_or(|programs| programs.prepare(files, file, stop))
    }

    fn hover(&mut self, files: &mut Files, at: Place) -> Option<Hover> {
        self.programs.as_mut()?.hover(files, at)
    }

    fn definition(&mut self, files: &mut Files, at: Place) -> Vec<Span> {
        self.programs().map(|it| it.definition(files, at)).unwrap_or_default()
    }

    fn uses(&mut self, files: &mut Files, at: Place) -> Vec<Span> {
        self.programs().map(|it| it.uses(files, at)).unwrap_or_default()
    }

    fn renamable(&mut self, files: &mut Files, at: Place) -> Result<Span, String> {
        self.programs()?.renamable(files, at)
    }

    fn rename(
        &mut self,
        files: &mut Files,
        at: Place,
        name: &str,
    ) -> Result<(Vec<Span>, String), String> {
        self.programs()?.rename(files, at, name)
    }

    fn completions(&mut self, files: &mut Files, at: Place) -> Vec<Completion> {
        self.programs().map(|it| it.completions(files, at)).unwrap_or_default()
    }

    fn symbols(&mut self, files: &mut Files, file: u32) -> Vec<Symbol> {
        self.programs().map(|it| it.symbols(files, file)).unwrap_or_default()
    }
}

/// A program of one file.
struct Text {
    spec: Rc<Spec>,
    text: Option<(String, u32)>,
}

impl Text {
    fn parts(&self) -> (&Parser, (&str, u32)) {
        let parser = self.spec.parser.as_deref().expect("a spec without a grammar is not served");
        (parser, self.text.as_ref().map_or(("", u32::MAX), |(text, file)| (text, *file)))
    }
}

impl Program for Text {
    fn set(&mut self, file: u32, text: &str) -> Result<(), Vec<Diagnostic>> {
        if let Some(error) = jiapi_workbench::syntax_error(&self.spec, self.parts().0, text, file) {
            return Err(vec![error]);
        }
        self.text = Some((text.into(), file));
        Ok(())
    }

    fn remove(&mut self, _: u32) {
        self.text = None;
    }

    fn check(&mut self, stop: &Stop) -> Option<Vec<Diagnostic>> {
        let Some(&(_, file)) = self.text.as_ref() else { return Some(Vec::new()) };
        let ((parser, text), is_late, own_stop) = (self.parts(), timer(), stop.clone());
        jiapi_workbench::check_text(&self.spec, parser, text, move || own_stop() || is_late())
            .or_else(|| {
                let message = format!(
                    "the check has not ended in {} s; `jiapi run --profile` shows why",
                    LONGEST.as_secs()
                );
                (!stop()).then(|| vec![Diagnostic::error("Limit", Span::new(file, 0..0), message)])
            })
    }

    fn index(&mut self) -> Index<'_> {
        let (parser, text) = self.parts();
        jiapi_workbench::index_text(&self.spec, parser, text, timer)
    }
}
