//! A diagnostic with an excerpt of its source, drawn by miette.

use std::fmt::{self, Display};

use jiapi_runtime::{Diagnostic, Label, Span};
use miette::{
    GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteError, MietteSpanContents, Severity,
    SourceCode, SourceSpan, SpanContents,
};

use crate::Sources;
use crate::format::severity;
use crate::sources::File;

/// An excerpt of a longer line helps nobody, and miette cannot pad that far.
const LONGEST_LINE: usize = 2_000;

/// Marks that are at most so many lines apart share an excerpt.
const SHARED: usize = 3;

/// The drawing, unless the place cannot be drawn.
pub(crate) fn render(
    sources: &Sources,
    diagnostic: &Diagnostic,
    theme: GraphicalTheme,
) -> Option<String> {
    let file = sources.file(diagnostic.span.file)?;
    let (mut labels, elsewhere) = arrange(file, diagnostic)?;
    let above = take_those_above(file, &mut labels);
    let handler =
        GraphicalReportHandler::new_themed(theme).with_wrap_lines(false).with_links(false);
    let draw = |file, labels| {
        let mut out = String::new();
        handler.render_report(&mut out, &Excerpt { diagnostic, file, labels }).ok()?;
        Some(format!("{}\n", out.trim_matches('\n')))
    };
    let mut out = draw(file, labels)?;
    let heading = diagnostic.message.split('\n').count();
    if !above.is_empty() {
        out.extend(draw(file, above)?.split_inclusive('\n').skip(heading));
    }
    for Label { span, message, .. } in elsewhere {
        let excerpt = sources.file(span.file).and_then(|file| {
            let place = first_line(file, *span)?;
            draw(file, vec![LabeledSpan::new_primary_with_span(Some(message.clone()), place)])
        });
        match excerpt {
            Some(excerpt) => out.extend(excerpt.split_inclusive('\n').skip(heading)),
            None => {
                let (name, line, column) = sources.locate(*span);
                out += &format!("  {name}:{line}:{column}: {message}\n");
            }
        }
    }
    Some(out + &advice(diagnostic) + "\n")
}

/// The notes and the help, as indented lines.
pub(crate) fn advice(diagnostic: &Diagnostic) -> String {
    let notes = diagnostic.notes.iter().map(|note| format!("note: {note}"));
    let all = notes.chain(diagnostic.help.iter().map(|help| format!("help: {help}")));
    all.map(|advice| format!("  {}\n", advice.lines().collect::<Vec<_>>().join("\n        ")))
        .collect()
}

/// The marks of the first excerpt, and the labels that need one of their own: those in other files,
/// and those that overlap an earlier one, which miette would draw in the wrong place.
fn arrange<'d>(
    file: &File,
    diagnostic: &'d Diagnostic,
) -> Option<(Vec<LabeledSpan>, Vec<&'d Label>)> {
    let range = |span: &SourceSpan| span.offset()..span.offset() + span.len().max(1);
    let overlap = |a: &SourceSpan, b: &SourceSpan| {
        range(a).start < range(b).end && range(b).start < range(a).end
    };
    let mut place = first_line(file, diagnostic.span)?;
    let (mut marks, mut remark, mut elsewhere) = (Vec::<LabeledSpan>::new(), None, Vec::new());
    for label in &diagnostic.labels {
        let message = Some(label.message.clone());
        let span = first_line(file, label.span).filter(|span| {
            label.span.file == diagnostic.span.file
                && marks.iter().all(|mark| !overlap(mark.inner(), span))
        });
        match span {
            Some(span) if span.offset() == place.offset() && remark.is_none() => {
                (place, remark) = (span, message);
            }
            Some(span) if !overlap(&span, &place) => {
                marks.push(LabeledSpan::new_with_span(message, span))
            }
            // The place's own underline stops short of a label inside it.
            Some(span) if span.offset() > place.offset() && remark.is_none() => {
                let before = file.text[place.offset()..span.offset()].trim_end();
                place = (place.offset(), before.len()).into();
                marks.push(LabeledSpan::new_with_span(message, span));
            }
            _ => elsewhere.push(label),
        }
    }
    // Before several labels on its line, miette hangs a bar from an underline, with or without a remark.
    let follows = |mark: &&LabeledSpan| {
        mark.offset() > place.offset()
            && file.line_of(mark.offset()) == file.line_of(place.offset())
    };
    let remark =
        remark.or_else(|| (marks.iter().filter(follows).count() > 1).then(|| "here".into()));
    marks.push(LabeledSpan::new_primary_with_span(remark, place));
    Some((marks, elsewhere))
}

/// Takes out the marks that miette would draw in an excerpt above that of the message's own place, which
/// must be the first that a reader sees. The last of `marks` is that place.
fn take_those_above(file: &File, marks: &mut Vec<LabeledSpan>) -> Vec<LabeledSpan> {
    let line = |mark: &LabeledSpan| file.line_of(mark.offset());
    let mut lines: Vec<_> = marks.iter().map(line).collect();
    let own = lines.pop().unwrap_or_default();
    lines.sort_unstable();
    let top = lines
        .into_iter()
        .rfold(own, |top, each| if each + SHARED >= top { top.min(each) } else { top });
    marks.extract_if(.., |mark| line(mark) < top).collect()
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

#[cfg(test)]
mod tests {
    use super::*;

    /// The underlines below `if a then b else c`, for a message on all of it.
    fn underlines(labels: &[std::ops::Range<usize>]) -> Vec<String> {
        let mut sources = Sources::default();
        sources.add("file", "if a then b else c");
        let whole = Diagnostic::error("Code", Span::new(0, 0..18), "text");
        let labelled =
            labels.iter().fold(whole, |all, at| all.with_label(Span::new(0, at.clone()), "x"));
        let drawing = render(&sources, &labelled, GraphicalTheme::unicode_nocolor()).unwrap();
        let lines = drawing.lines().filter(|line| line.contains('┬'));
        lines.map(|line| line.trim_start_matches([' ']).replacen("· ", "", 1)).collect()
    }

    #[test]
    fn the_messages_own_place_comes_before_a_label_far_above_it() {
        let mut sources = Sources::default();
        sources.add("file", "a\nb\nc\nd\ne\nf\ng\nh\n");
        let line = |number: usize| Span::new(0, 2 * number - 2..2 * number - 1);
        let headers = |label| {
            let message = Diagnostic::error("Code", line(7), "text").with_label(line(label), "x");
            let drawing = render(&sources, &message, GraphicalTheme::unicode_nocolor()).unwrap();
            Vec::from_iter(
                drawing.split(['[', ']']).filter(|part| part.starts_with("file")).map(String::from),
            )
        };
        assert_eq!(headers(3), ["file:7:1", "file:3:1"]);
        assert_eq!(headers(4), ["file:7:1"]);
    }

    #[test]
    fn a_label_inside_another_span_stands_under_its_own_text() {
        assert_eq!(underlines(&[10..11, 17..18]), ["────┬──── ┬      ┬"]);
        assert_eq!(underlines(&[0..2, 17..18]), ["─┬               ┬"]);
        assert_eq!(underlines(&[3..11, 10..11]), ["── ────┬───", "          ┬"]);
    }
}
