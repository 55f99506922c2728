//! The forms in which a diagnostic is printed.

use std::io::{self, Write};
use std::str::FromStr;

use jiapi_runtime::{Diagnostic, Span};
use miette::GraphicalTheme;
use serde_json::{Value, json};

use crate::{Sources, excerpt};

/// How to print a diagnostic.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// With an excerpt of the source.
    #[default]
    Human,
    /// `FILE:LINE:COLUMN: error[Code]: text`, on one line.
    Short,
    /// One JSON object, on one line.
    Json,
}

impl FromStr for Format {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        match name {
            "human" => Ok(Format::Human),
            "short" => Ok(Format::Short),
            "json" => Ok(Format::Json),
            _ => Err("the formats are human, short and json".into()),
        }
    }
}

impl Sources {
    /// A diagnostic as text without colour, ending in a line break.
    pub fn render(&self, diagnostic: &Diagnostic, format: Format) -> String {
        self.render_in(diagnostic, format, GraphicalTheme::unicode_nocolor())
    }

    /// Prints diagnostics: the human format on standard error, in colour if that is a terminal and
    /// `NO_COLOR` is unset, and the formats for tools on standard output.
    pub fn print(&self, diagnostics: &[Diagnostic], format: Format) {
        use io::IsTerminal;
        let colour =
            io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|v| v.is_empty());
        let theme =
            if colour { GraphicalTheme::unicode() } else { GraphicalTheme::unicode_nocolor() };
        let mut out = io::BufWriter::<Box<dyn Write>>::new(match format {
            Format::Human => Box::new(io::stderr()),
            Format::Short | Format::Json => Box::new(io::stdout()),
        });
        // When the reader has gone, as under `| head`, there is nobody left to tell.
        let _ = diagnostics
            .iter()
            .try_for_each(|each| {
                out.write_all(self.render_in(each, format, theme.clone()).as_bytes())
            })
            .and_then(|()| out.flush());
    }

    fn render_in(&self, diagnostic: &Diagnostic, format: Format, theme: GraphicalTheme) -> String {
        match format {
            Format::Human => excerpt::render(self, diagnostic, theme)
                .unwrap_or_else(|| self.short(diagnostic) + &excerpt::advice(diagnostic)),
            Format::Short => self.short(diagnostic),
            Format::Json => format!("{}\n", self.json(diagnostic)),
        }
    }

    fn short(&self, diagnostic: &Diagnostic) -> String {
        let (file, line, column) = self.locate(diagnostic.span);
        let message = diagnostic.message.replace('\n', " ");
        format!(
            "{file}:{line}:{column}: {}[{}]: {message}\n",
            severity(diagnostic),
            diagnostic.code
        )
    }

    fn json(&self, diagnostic: &Diagnostic) -> Value {
        let placed = |span: Span, key: &str, text: &str| {
            let (file, line, column) = self.locate(span);
            let (_, end_line, end_column) = self.locate(Span { start: span.end, ..span });
            json!({
                "file": file, "line": line, "column": column,
                "end_line": end_line, "end_column": end_column, key: text,
            })
        };
        let remark = |span, message| placed(span, "message", message);
        let mut object = remark(diagnostic.span, &diagnostic.message);
        object["severity"] = severity(diagnostic).into();
        object["code"] = diagnostic.code.as_ref().into();
        object["labels"] =
            diagnostic.labels.iter().map(|label| remark(label.span, &label.message)).collect();
        object["notes"] = diagnostic.notes.clone().into();
        object["help"] = diagnostic.help.clone().into();
        if !diagnostic.fixes.is_empty() {
            let fixes = diagnostic.fixes.iter();
            object["fixes"] =
                fixes.map(|fix| placed(fix.span, "replacement", &fix.replacement)).collect();
        }
        object
    }
}

pub(crate) fn severity(diagnostic: &Diagnostic) -> &'static str {
    if diagnostic.is_error() { "error" } else { "warning" }
}
