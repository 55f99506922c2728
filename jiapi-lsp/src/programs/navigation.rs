//! Hover, definition, uses and symbols: what the index says, at the places of the current text.

use jiapi_runtime::{Declaration, Index, Span, Type};

use super::sorts::sort_of;
use super::workpiece::Workpiece;
use crate::files::Files;
use crate::language::{Hover, Place, Sort, Symbol};

/// A hover shows so many characters of a declaration's line.
const WIDEST: usize = 160;

/// A type that tells something.
pub(super) fn shown(index: &mut Index, ty: Option<Type>) -> Option<String> {
    ty.filter(|&ty| ty != Type::ERROR).map(|ty| index.show(ty))
}

/// The line that has a declaration's name, as far as it belongs to the declaration.
fn headline(text: &str, declaration: &Declaration) -> Option<String> {
    let (before, after) = text.split_at_checked(declaration.span.start as usize)?;
    let start = before.rfind('\n').map_or(0, |at| at + 1);
    let line = text[start..before.len() + after.find('\n').unwrap_or(after.len())].trim();
    (line.chars().nth(WIDEST).is_none()).then(|| line.trim_end_matches('{').trim_end().into())
}

/// Its type may be that of its result alone.
fn is_callable(it: &Declaration) -> bool {
    matches!(sort_of([Some(&it.kind[..]), it.namespace.as_deref()]), Sort::Function | Sort::Method)
}

impl Workpiece<'_> {
    pub(super) fn hover(&mut self, files: &Files, at: Place) -> Option<Hover> {
        let (offset, mut index) = (self.sources.to_old(at)?, self.program.index());
        let (name, typed) = (index.name_at(at.file, offset), index.type_at(at.file, offset));
        let (ty, declarations) =
            (shown(&mut index, typed.map(|it| it.1)), index.declarations(at.file, offset));
        let span = name.as_ref().map(|it| it.0).or(typed.map(|it| it.0))?;
        let is_written = |(span, name): &(Span, String)| {
            self.sources.good(at.file).get(span.range()) == Some(name)
        };
        let mut lines = Vec::from_iter(ty.map(|ty| match name.filter(is_written) {
            Some((_, name)) if name != ty => format!("{name}: {ty}"),
            _ => ty,
        }));
        let elsewhere =
            declarations.iter().filter(|it| it.span != span || lines.is_empty() || is_callable(it));
        let headlines: Vec<_> =
            elsewhere.filter_map(|it| headline(self.sources.good(it.span.file), it)).collect();
        lines.extend(headlines);
        let (span, language) =
            (self.sources.around_new(span), files.language(at.file).unwrap_or(""));
        (!lines.is_empty())
            .then(|| Hover::of_code(span, language, lines.iter().map(String::as_str)))
    }

    pub(super) fn definition(&mut self, at: Place) -> Option<Vec<Span>> {
        let all = self.program.index().declarations(at.file, self.sources.to_old(at)?);
        Some(all.iter().map(|declaration| self.sources.around_new(declaration.span)).collect())
    }

    pub(super) fn uses(&mut self, at: Place) -> Option<Vec<Span>> {
        let mut index = self.program.index();
        let declarations = index.declarations(at.file, self.sources.to_old(at)?);
        let uses = declarations.iter().flat_map(|declaration| index.uses(declaration));
        Some(uses.filter_map(|span| self.sources.to_new(span)).collect())
    }

    pub(super) fn symbols(&mut self, file: u32) -> Vec<Symbol> {
        let mut index = self.program.index();
        let declarations = index.symbols(file);
        let symbol = |Declaration { name, span, kind, extent, namespace, ty, .. }| {
            Some(Symbol {
                span: self.sources.to_new(span)?,
                extent: self.sources.around_new(extent),
                sort: sort_of([Some(&kind[..]), namespace.as_deref()]),
                detail: shown(&mut index, ty).filter(|ty| *ty != name),
                name,
            })
        };
        declarations.into_iter().filter_map(symbol).collect()
    }
}
