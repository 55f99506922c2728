//! The commands that try a spec out. Each tells whether it found no fault.

use std::io;
use std::process::{Command, Stdio};

use jiapi_spec::ir::{Parser, Spec};
use jiapi_workbench::{Options, Profile, Source};

use crate::inputs::Inputs;
use crate::printer::Printer;
use crate::{compiled, say};

pub fn test(spec: &Spec, compiled: bool, coverage: bool, printer: &Printer) -> io::Result<bool> {
    if compiled {
        return compiled::run(spec, &jiapi_codegen::tool::test_program(spec), false, |program| {
            let mut program = Command::new(program);
            if !printer.is_json() {
                return Ok(program.status()?.success());
            }
            let output = program.stderr(Stdio::inherit()).output()?;
            printer.tests(&failures(spec, &output.stdout));
            Ok(output.status.success())
        });
    }
    let tested = if printer.is_json() {
        let mut printed = Vec::new();
        let tested = jiapi_workbench::test(spec, false, &mut printed);
        printer.tests(&failures(spec, &printed));
        tested
    } else {
        let transcripts = std::env::var_os("JIAPI_TRANSCRIPTS").is_some();
        jiapi_workbench::test(spec, transcripts, &mut io::stdout())
    };
    printer.diagnostics(&tested.traps);
    if coverage {
        printer.coverage(&tested);
    }
    Ok(tested.passed)
}

/// What went wrong in each test, from what the runtime's runner printed: a compiled spec has no
/// other way to tell. Whatever the spec's own Rust printed goes to standard error.
fn failures(spec: &Spec, printed: &[u8]) -> Vec<Option<String>> {
    const INDENT: &str = "      ";
    let printed = String::from_utf8_lossy(printed);
    let mut rest = &printed[..];
    let failure = |test: &jiapi_spec::ir::Function| {
        let passed = format!("ok    {}\n", test.name);
        let failed = format!("FAIL  {}\n{INDENT}at {}\n", test.name, spec.place(test.span));
        let mut starts = rest.char_indices().map(|(at, _)| at);
        let Some(at) =
            starts.find(|&at| rest[at..].starts_with(&passed) || rest[at..].starts_with(&failed))
        else {
            return Some("the program of the tests ended before this one did".into());
        };
        if at > 0 {
            say(rest[..at].trim_end());
        }
        if let Some(after) = rest[at..].strip_prefix(&passed) {
            rest = after;
            return None;
        }
        rest = &rest[at + failed.len()..];
        let mut why = Vec::new();
        while let Some((line, after)) =
            rest.strip_prefix(INDENT).and_then(|rest| rest.split_once('\n'))
        {
            why.push(line);
            rest = after;
        }
        Some(why.join("\n"))
    };
    spec.tests.iter().map(|&id| &spec.functions[id]).map(failure).collect()
}

/// With a `parser`, the files are source text.
pub fn run(
    spec: &Spec,
    parser: Option<&Parser>,
    inputs: &Inputs,
    types: bool,
    profile: bool,
    printer: &Printer,
) -> bool {
    let sources = printer.sources;
    let programs = inputs.programs.iter();
    let programs: Vec<_> =
        programs.map(|(file, stored)| Source::new(*file, sources.text(*file), stored)).collect();
    for &file in inputs.trees.iter().chain(inputs.programs.iter().map(|(file, _)| file)) {
        printer.diagnostics(sources.encoding_warning(file).as_slice());
    }
    let profile = profile.then(|| Profile::new(spec));
    let mut passed = true;
    for (index, &file) in inputs.trees.iter().enumerate() {
        let options = Options { parser, source: programs.get(index).or(programs.first()), types };
        let checked = match &profile {
            Some(profile) => profile.run(sources.text(file), file, options),
            None => jiapi_workbench::run_with(spec, sources.text(file), file, options),
        };
        printer.types(&checked);
        printer.diagnostics(&checked.diagnostics);
        passed &= !checked.diagnostics.iter().any(|diagnostic| diagnostic.is_error());
    }
    if let Some(profile) = profile {
        printer.profile(&profile.lines());
    }
    passed
}

pub fn emit(spec: &Spec, parser: &Parser, inputs: &Inputs, printer: &Printer) -> bool {
    let mut passed = true;
    for &file in &inputs.trees {
        let tree = jiapi_workbench::tree_of(spec, parser, printer.sources.text(file), file);
        passed &= tree.is_ok();
        tree.map_or_else(
            |error| printer.diagnostics(&[*error]),
            |tree| printer.text(&(tree + "\n")),
        );
    }
    passed
}

/// More steps than fit on a screen.
const LONG_DERIVATION: usize = 60;

pub fn explain(spec: &Spec, formula: &str, all: bool, printer: &Printer) -> bool {
    let explanation = jiapi_workbench::explain(spec, formula);
    let Ok(mut explanation) = explanation.inspect_err(|errors| printer.diagnostics(errors)) else {
        return false;
    };
    if !all && !printer.is_json() && explanation.derivation.steps.len() > LONG_DERIVATION {
        let dropped = explanation.derivation.keep_ways_to_messages();
        if dropped > 0 {
            explanation.verdict +=
                &format!(" {dropped} steps lead to no message; `--all` shows them.");
        }
    }
    printer.explanation(&explanation);
    explanation.holds
}

pub fn verify(spec: &Spec, proofs: bool, printer: &Printer) -> bool {
    let verified = jiapi_workbench::verify(spec);
    printer.diagnostics(&verified.diagnostics);
    if !verified.laws.is_empty() {
        printer.laws(&verified, proofs);
    }
    verified.passed()
}
