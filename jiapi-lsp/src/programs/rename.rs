//! Renaming. The renamed program is checked first: every name must mean what it did.

use std::collections::BTreeMap;
use std::sync::Arc;

use jiapi_runtime::{Diagnostic, Span};

use super::workpiece::Workpiece;
use crate::files::Files;
use crate::language::{Place, Stop};

pub const NO_NAME: &str = "there is no name here";

/// Each file's text with `name` for the `spans`, which are in order, and where those then are.
pub fn replaced<'t>(
    spans: &[Span],
    name: &str,
    text_of: impl Fn(u32) -> &'t str,
) -> (Vec<(u32, String)>, Vec<Span>) {
    let (mut texts, mut moved) = (Vec::new(), Vec::new());
    for spans in spans.chunk_by(|a, b| a.file == b.file) {
        let (file, mut new, mut done) = (spans[0].file, String::new(), 0);
        for span in spans {
            new.push_str(&text_of(file)[done.min(span.start as usize)..span.start as usize]);
            moved.push(Span::new(file, new.len()..new.len() + name.len()));
            new.push_str(name);
            done = span.end as usize;
        }
        texts.push((file, new + &text_of(file)[done..]));
    }
    (texts, moved)
}

/// An error of a kind that there is more of `after` than `before`.
pub fn new_error<'d>(before: &[Diagnostic], after: &'d [Diagnostic]) -> Option<&'d Diagnostic> {
    let mut spare = BTreeMap::<&str, isize>::new();
    for (messages, step) in [(before, 1), (after, -1)] {
        messages
            .iter()
            .filter(|it| it.is_error())
            .for_each(|it| *spare.entry(&it.code).or_default() += step);
    }
    let mut suspects = after.iter().filter(|it| it.is_error() && spare[&it.code[..]] < 0);
    suspects
        .clone()
        .find(|it| before.iter().all(|old| old.message != it.message))
        .or(suspects.next())
}

impl Workpiece<'_> {
    /// The name at a place, and all that must change with it.
    pub(super) fn namesakes(
        &mut self,
        files: &Files,
        at: Place,
    ) -> Result<(Span, Vec<Span>), String> {
        if let Some((&file, _)) = self.sources.0.iter().find(|(_, source)| source.errors.is_some())
        {
            return Err(format!(
                "{} does not parse, so some uses could be missed",
                files.name(file)
            ));
        }
        let mut index = self.program.index();
        let (span, name) = index.name_at(at.file, at.offset).ok_or(NO_NAME)?;
        let all = index.namesakes(at.file, at.offset);
        // A call that has an error may mean any overload, and would tie them all together.
        let has_error =
            |file| self.messages.iter().flatten().any(|it| it.is_error() && it.span.file == file);
        for uses in all.chunk_by(|a, b| a.file == b.file).filter(|uses| has_error(uses[0].file)) {
            let declared: Vec<_> =
                index.symbols(uses[0].file).into_iter().map(|it| it.span).collect();
            let is_unclear = |it: &&Span| {
                !declared.contains(it) && index.declarations(it.file, it.start).len() > 1
            };
            if let Some(unclear) = uses.iter().find(is_unclear) {
                let line =
                    self.sources.good(unclear.file)[..unclear.start as usize].matches('\n').count()
                        + 1;
                let file = files.name(unclear.file);
                return Err(format!(
                    "{file} has errors, and it is not clear which `{name}` its line {line} means"
                ));
            }
        }
        let is_written =
            |span: &Span| self.sources.good(span.file).get(span.range()) == Some(&name);
        if !all.contains(&span) {
            Err(format!("`{name}` is not declared in this program"))
        } else if all.iter().any(|span| files.is_built_in(span.file)) {
            Err(format!("`{name}` belongs to the library"))
        } else if let Some(other) = all.iter().find(|span| !is_written(span)) {
            Err(format!("`{name}` is spelled in another way in {}", files.name(other.file)))
        } else {
            Ok((span, all))
        }
    }

    pub(super) fn rename(
        &mut self,
        files: &Files,
        at: Place,
        name: &str,
    ) -> Result<Vec<Span>, String> {
        let (_, all) = self.namesakes(files, at)?;
        let (texts, moved) = replaced(&all, name, |file| self.sources.good(file));
        let (first, never): (_, Stop) = (moved[0], Arc::new(|| false));
        let outcome = self.supposing(&texts, |program| {
            let messages = program.check(&never).unwrap_or_default();
            let mut index = program.index();
            let is_name =
                index.name_at(first.file, first.start).is_some_and(|(span, _)| span == first);
            is_name.then(|| (messages, index.namesakes(first.file, first.start)))
        });
        let (messages, namesakes) =
            outcome.flatten().ok_or(format!("`{name}` cannot be a name here"))?;
        match new_error(self.messages(), &messages) {
            Some(error) => Err(format!("that would give an error: {}", error.message)),
            None if namesakes != moved => {
                Err(format!("it would be confused with another `{name}`"))
            }
            None => Ok(all),
        }
    }
}
