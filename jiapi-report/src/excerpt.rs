//! A diagnostic with an excerpt of its source, drawn by miette.

use std::fmt::{self, Display};

use jiapi_runtime::{Diagnostic, Span};
use miette::{
    GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteError, MietteSpanContents, Severity,
    SourceCode, SourceSpan, SpanContents,
};

use crate::Sources;
use crate::format::severity;
use crate::sources::File;

/// An excerpt of a longer line helps nobody, and miette cannot pad that far.
const LONGEST_LINE: usize = 2_000;

/// The drawing, unless the place cannot be drawn.
pub(crate) fn render(
    sources: &Sources,
    diagnostic: &Diagnostic,
    theme: GraphicalTheme,
) -> Option<String> {
    let file = sources.file(diagnostic.span.file)?;
    let mut advice = Vec::new();
    let mut labels = Vec::new();
    let mut primary = None;
    for label in &diagnostic.labels {
        let message = Some(label.message.clone());
        match first_line(file, label.span).filter(|_| label.span.file == diagnostic.span.file) {
            Some(_) if label.span == diagnostic.span && primary.is_none() => primary = message,
            Some(span) => labels.push(LabeledSpan::new_with_span(message, span)),
            None => {
                let (name, line, column) = sources.locate(label.span);
                advice.push(format!("{name}:{line}:{column}: {}", label.message));
            }
        }
    }
    labels.push(LabeledSpan::new_primary_with_span(primary, first_line(file, diagnostic.span)?));
    advice.extend(diagnostic.notes.iter().map(|note| format!("note: {note}")));
    advice.extend(diagnostic.help.iter().map(|help| format!("help: {help}")));

    let mut out = String::new();
    let handler =
        GraphicalReportHandler::new_themed(theme).with_wrap_lines(false).with_links(false);
    handler.render_report(&mut out, &Excerpt { diagnostic, file, labels }).ok()?;
    let advice: String =
        advice.iter().flat_map(|text| text.lines()).map(|line| format!("  {line}\n")).collect();
    Some(format!("{}\n{advice}\n", out.trim_matches('\n')))
}

/// The part of `span` on its first line: a whole class, underlined, would bury the message.
fn first_line(file: &File, span: Span) -> Option<SourceSpan> {
    let start = file.boundary(span.start as usize);
    let line = file.line_of(start);
    let line_end = file.line_start(line)
        + file.text[file.line_start(line)..file.line_start(line + 1)].trim_end().len();
    let end = file.boundary(span.end as usize).min(line_end).max(start);
    let around = file.line_start(line + 2) - file.line_start(line.saturating_sub(1));
    (around <= LONGEST_LINE && !file.text.is_empty()).then(|| (start..end).into())
}

#[derive(Debug)]
struct Excerpt<'a> {
    diagnostic: &'a Diagnostic,
    file: &'a File,
    labels: Vec<LabeledSpan>,
}

impl Display for Excerpt<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Diagnostic { code, message, .. } = self.diagnostic;
        write!(f, "{}[{code}]: {message}", severity(self.diagnostic))
    }
}

impl std::error::Error for Excerpt<'_> {}

impl miette::Diagnostic for Excerpt<'_> {
    fn severity(&self) -> Option<Severity> {
        Some(if self.diagnostic.is_error() { Severity::Error } else { Severity::Warning })
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(self.file)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        Some(Box::new(self.labels.iter().cloned()))
    }
}

/// miette's own sources scan from the top for each message; this one has an index of lines.
impl SourceCode for File {
    fn read_span<'a>(
        &'a self,
        span: &SourceSpan,
        before: usize,
        after: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let first = self.line_of(span.offset()).saturating_sub(before);
        let last = self.line_of(span.offset() + span.len().saturating_sub(1)) + after;
        let range = match before {
            0 => span.offset()..span.offset() + span.len(),
            _ => self.line_start(first)..self.line_start(last + 1),
        };
        let lead =
            self.text.get(self.line_start(first)..range.start).ok_or(MietteError::OutOfBounds)?;
        let data = self.text.as_bytes().get(range.clone()).ok_or(MietteError::OutOfBounds)?;
        let (column, lines) = (lead.chars().count(), last - first + 1);
        Ok(Box::new(MietteSpanContents::new_named(
            self.name.clone(),
            data,
            range.into(),
            first,
            column,
            lines,
        )))
    }
}
