//! `jiapi test --programs`: holds the messages of each program against its marks.

use std::io::{self, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use jiapi_report::MarkedProgram;
use jiapi_runtime::{Diagnostic, Span};
use jiapi_spec::ir::Spec;
use jiapi_workbench::Programs;

use crate::compiled;
use crate::printer::Printer;

/// The programs under `folder` whose paths have the `filter`.
pub fn read(folder: &Path, filter: Option<&str>) -> io::Result<Vec<MarkedProgram>> {
    let mut programs = MarkedProgram::read_all(folder)?;
    if let Some(filter) = filter {
        programs.retain(|program| program.path().to_string_lossy().contains(filter));
        if programs.is_empty() {
            return Err(io::Error::other(format!("no program has `{filter}` in its path")));
        }
    }
    Ok(programs)
}

pub fn interpret(
    spec: &Spec,
    programs: &[MarkedProgram],
    coverage: bool,
    printer: &Printer,
) -> bool {
    let mut run = Programs::new(spec);
    let judged = programs.iter().map(|it| (it.path(), it.mismatches(&run.check(it.text()))));
    let passed = printer.programs(judged);
    let tested = run.finish(passed);
    printer.diagnostics(&tested.traps);
    if coverage {
        printer.coverage(&tested);
    }
    passed
}

pub fn compile(spec: &Spec, programs: &[MarkedProgram], printer: &Printer) -> io::Result<bool> {
    if spec.parser.is_none() {
        let why =
            "a compiled checker reads programs only through a `grammar`, and this spec has none";
        return Err(io::Error::other(why));
    }
    let source = jiapi_codegen::tool::checking_program(spec);
    compiled::run(spec, &source, true, |checker| {
        let judge = |it: &MarkedProgram| Ok(it.mismatches(&check(checker, it.text())?));
        let wrong = programs.iter().map(judge).collect::<io::Result<Vec<_>>>()?;
        Ok(printer.programs(programs.iter().map(MarkedProgram::path).zip(wrong)))
    })
}

/// Reads what [`checking_program`](jiapi_codegen::tool::checking_program) prints. Any other line is
/// from the spec's own Rust.
fn check(checker: &Path, text: &str) -> io::Result<Vec<Diagnostic>> {
    let mut child = Command::new(checker).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    child.stdin.take().map_or(Ok(()), |mut input| input.write_all(text.as_bytes()))?;
    let output = child.wait_with_output()?;
    if !output.status.success() {
        return Err(io::Error::other("the checker has ended with a failure"));
    }
    let diagnostic = |line: &str| {
        let [severity, at, code, message] = line.splitn(4, '\u{1f}').collect::<Vec<_>>()[..] else {
            return None;
        };
        let (at, code) = (at.parse().ok()?, code.to_string());
        let make =
            if severity.ends_with("Error") { Diagnostic::error } else { Diagnostic::warning };
        Some(make(code, Span::new(0, at..at), message))
    };
    Ok(String::from_utf8_lossy(&output.stdout).lines().filter_map(diagnostic).collect())
}
