//! Diagnostics for compilers that report with miette.

use std::fmt::{self, Display};

use miette::{LabeledSpan, MietteDiagnostic, Report, SourceCode};

use crate::Diagnostic;

/// The labels are those in the file of the diagnostic's own span. [`Diagnostic::to_report`] also
/// shows the others.
impl miette::Diagnostic for Diagnostic {
    fn code(&self) -> Option<Box<dyn Display + '_>> {
        Some(Box::new(&self.code))
    }

    fn severity(&self) -> Option<miette::Severity> {
        Some(if self.is_error() { miette::Severity::Error } else { miette::Severity::Warning })
    }

    fn help(&self) -> Option<Box<dyn Display + '_>> {
        let notes = self.notes.iter().map(|note| format!("note: {note}"));
        let lines: Vec<_> = self.help.iter().cloned().chain(notes).collect();
        (!lines.is_empty()).then(|| Box::new(lines.join("\n")) as _)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let here = self.labels.iter().filter(|label| label.span.file == self.span.file);
        let here = here.map(|label| LabeledSpan::at(label.span.range(), &label.message));
        let primary = LabeledSpan::new_primary_with_span(None, self.span.range());
        Some(Box::new([primary].into_iter().chain(here)))
    }
}

impl Diagnostic {
    /// A report with an excerpt of each file that this points into. `source` gives a file, such as
    /// a `miette::NamedSource`, for its number.
    pub fn to_report<S: SourceCode + 'static>(&self, source: impl Fn(u32) -> S) -> Report {
        let elsewhere = self.labels.iter().filter(|label| label.span.file != self.span.file);
        let related = elsewhere.map(|label| {
            let remark = MietteDiagnostic::new(&label.message)
                .with_severity(miette::Severity::Advice)
                .with_label(LabeledSpan::underline(label.span.range()));
            Report::new(remark).with_source_code(source(label.span.file))
        });
        Report::new(AcrossFiles(self.clone(), related.collect()))
            .with_source_code(source(self.span.file))
    }
}

/// A diagnostic, and its remarks on other files.
#[derive(Debug)]
struct AcrossFiles(Diagnostic, Vec<Report>);

impl Display for AcrossFiles {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for AcrossFiles {}

impl miette::Diagnostic for AcrossFiles {
    fn code(&self) -> Option<Box<dyn Display + '_>> {
        self.0.code()
    }

    fn severity(&self) -> Option<miette::Severity> {
        self.0.severity()
    }

    fn help(&self) -> Option<Box<dyn Display + '_>> {
        self.0.help()
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        self.0.labels()
    }

    fn related(&self) -> Option<Box<dyn Iterator<Item = &dyn miette::Diagnostic> + '_>> {
        Some(Box::new(self.1.iter().map(AsRef::as_ref)))
    }
}
