//! Diagnostics, as a compiler that reports with miette shows them.

use jiapi_runtime::{Diagnostic, Span};
use miette::{NamedSource, NarratableReportHandler, Report};

const FILES: [(&str, &str); 2] = [("a.txt", "let x = 1"), ("b.txt", "\nuse a; let x = 2")];

fn duplicate() -> Diagnostic {
    Diagnostic::error("Duplicate", Span::new(1, 12..13), "`x` is declared twice")
        .with_label(Span::new(0, 4..5), "first here")
        .with_label(Span::new(1, 5..6), "brought in here")
        .with_note("names are global")
        .with_help("rename one")
}

fn narrate(report: Report) -> String {
    let mut text = String::new();
    NarratableReportHandler::new().render_report(&mut text, &*report).unwrap();
    text
}

#[test]
fn a_diagnostic_has_its_code_advice_and_the_labels_of_its_own_file() {
    let text = narrate(Report::new(duplicate()).with_source_code(FILES[1].1));
    for part in ["code: Duplicate", "column 5: brought in here", "rename one", "names are global"] {
        assert!(text.contains(part), "{part}\n{text}");
    }
    assert!(!text.contains("first here"));
}

#[test]
fn a_report_has_an_excerpt_of_each_file() {
    let source = |file: u32| NamedSource::new(FILES[file as usize].0, FILES[file as usize].1);
    let text = narrate(duplicate().to_report(source));
    for part in ["b.txt", "use a; let x = 2", "first here", "a.txt", "let x = 1"] {
        assert!(text.contains(part), "{part}\n{text}");
    }
}
