//! Reads a spec from the files of a server, which has the editor's text of those that are open.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use jiapi_codegen::tool;
use jiapi_lsp::support::Files;
use jiapi_runtime::{Diagnostic, Span};
use jiapi_spec::ir::Spec;
use jiapi_spec::{Document, Opener};

/// Texts that stand in for those of some files.
pub type Substitutes = BTreeMap<u32, Rc<str>>;

/// Which of the server's files those of a spec are.
#[derive(Clone, Default)]
pub struct Numbering {
    numbers: Vec<u32>,
    /// With those that a link names and that are missing.
    pub sought: BTreeSet<u32>,
}

impl Numbering {
    pub fn outer(&self, span: Span) -> Span {
        Span { file: self.numbers[span.file as usize], ..span }
    }

    pub fn inner(&self, file: u32) -> Option<u32> {
        self.numbers.iter().position(|&number| number == file).map(|at| at as u32)
    }
}

/// A spec, unless it has errors, and its messages at the server's files.
pub struct Compiled {
    pub spec: Option<Spec>,
    pub diagnostics: Vec<Diagnostic>,
    pub files: jiapi_spec::Files,
    pub numbering: Numbering,
}

pub struct Reader {
    /// The server's number for each file of the library.
    library: BTreeMap<PathBuf, u32>,
}

impl Reader {
    pub fn new(files: &mut Files) -> Self {
        let all: Vec<_> =
            tool::library().map(|it| (it.path.display().to_string(), it.text)).collect();
        Reader {
            library: all
                .iter()
                .map(|(name, _)| name.into())
                .zip(files.add_built_in(&all))
                .collect(),
        }
    }

    /// Has `work` start from a `root`, and gives what it makes with the files that it has read.
    pub fn read<T>(
        &self,
        files: &mut Files,
        (root, substitutes): (u32, &Substitutes),
        work: impl FnOnce(Document, &mut Opener) -> T,
        files_of: impl FnOnce(&T) -> &jiapi_spec::Files,
    ) -> io::Result<(T, Numbering)> {
        let mut known = BTreeMap::<Option<PathBuf>, u32>::new();
        let mut sought = BTreeSet::from([root]);
        let mut document = |files: &Files, file: u32, path: &Path| {
            let text = substitutes.get(&file).or(files.text(file))?;
            let location = files.path(file).unwrap_or(path).to_path_buf();
            known.insert(Some(location.clone()), file);
            Some(tool::document(path, location, text))
        };
        let first = match self.library.iter().find(|(_, file)| **file == root) {
            Some((path, _)) => tool::library().find(|it| it.path == *path).map(Ok),
            None => document(files, root, files.path(root).unwrap_or(Path::new("unsaved.jiapi"))),
        };
        let first = first.unwrap_or_else(|| {
            Err(io::Error::other(format!("cannot read {}", files.name(root))))
        })?;
        let made = work(first, &mut |from, link| {
            tool::open(from, link, |path| {
                let file = files.follow(path);
                sought.insert(file);
                document(files, file, path)
            })
        });
        let number = |it: &jiapi_spec::File| {
            known
                .get(&it.document.location)
                .or(self.library.get(&it.document.path))
                .map_or(root, |&file| file)
        };
        let numbers = files_of(&made).all.iter().map(number).collect();
        Ok((made, Numbering { numbers, sought }))
    }

    pub fn compile(&self, files: &mut Files, root: u32, substitutes: &Substitutes) -> Compiled {
        self.compile_by(jiapi_spec::compile_whole, files, root, substitutes)
    }

    pub fn compile_by(
        &self,
        compile: fn(Document, &mut Opener) -> jiapi_spec::Compiled,
        files: &mut Files,
        root: u32,
        substitutes: &Substitutes,
    ) -> Compiled {
        let (compiled, numbering) = match self
            .read(files, (root, substitutes), compile, |it| &it.files)
        {
            Ok(read) => read,
            Err(error) => {
                let diagnostics =
                    vec![Diagnostic::error("Link", Span::new(root, 0..0), error.to_string())];
                let numbering = Numbering { numbers: Vec::new(), sought: [root].into() };
                return Compiled { spec: None, diagnostics, files: Default::default(), numbering };
            }
        };
        let jiapi_spec::Compiled { spec, mut diagnostics, files } = compiled;
        for Diagnostic { span, labels, fixes, .. } in &mut diagnostics {
            let others = labels
                .iter_mut()
                .map(|it| &mut it.span)
                .chain(fixes.iter_mut().map(|it| &mut it.span));
            others.chain([span]).for_each(|span| *span = numbering.outer(*span));
        }
        Compiled { spec, diagnostics, files, numbering }
    }
}
