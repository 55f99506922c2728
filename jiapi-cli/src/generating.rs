//! `jiapi gen`.

use std::io;
use std::path::{Path, PathBuf};

use jiapi_codegen::tool::{Output, cargo_directives, family_output, load};
use jiapi_report::Format;
use jiapi_spec::ir::Spec;

use crate::arguments::Generation;
use crate::manifest::Manifest;
use crate::printer::print;
use crate::runtime::dependencies;
use crate::{runtime, say};

/// Generates or compares the file, and tells whether the specs and that file were without fault.
pub fn run(task: &Generation, format: Format) -> io::Result<bool> {
    if task.specs.len() > 1 && task.family.is_none() {
        let help = "add `--family NAME` to give them one tree, or generate each on its own";
        return Err(io::Error::other(format!("there are several specs: {help}")));
    }
    let mut specs = Vec::new();
    for path in &task.specs {
        specs.push(compile(path, task.bottom_up, task.cargo, true, format)?);
    }
    for path in &task.with_bottom_up {
        specs.push(compile(path, true, task.cargo, !task.specs.contains(path), format)?);
    }
    let Some(specs) = specs.into_iter().collect::<Option<Vec<_>>>() else { return Ok(false) };
    let has_parser = specs.iter().any(|spec| spec.parser.is_some());
    let output = match &task.family {
        Some(name) => family_output(name, specs, &task.output, task.tests),
        None => jiapi_spec::with_stack_for_all(specs, |specs| {
            Ok(Output::of(&specs[0], &task.output, task.tests))
        }),
    };
    match output {
        Ok(output) if task.check => is_current(&output, &task.specs),
        Ok(output) => write_checker(&output, has_parser),
        Err(problem) => {
            say(&format!("error: {problem}"));
            Ok(false)
        }
    }
}

/// The spec, unless it has errors. Its messages are printed if it `is_new` to this run.
fn compile(
    path: &Path,
    bottom_up: bool,
    cargo: bool,
    is_new: bool,
    format: Format,
) -> io::Result<Option<Spec>> {
    let (sources, compiled) = load(path)?;
    if is_new {
        sources.print(&compiled.diagnostics, format);
    }
    // Cargo reads these lines, so they are the same in every format.
    if is_new && cargo {
        print(&cargo_directives(&sources, &compiled));
    }
    Ok(match compiled.spec {
        Some(spec) if bottom_up => {
            let derived =
                jiapi_spec::with_stack_for(spec, |spec| jiapi_spec::compile_bottom_up(&spec));
            sources.print(&derived.diagnostics, format);
            derived.spec
        }
        spec => spec,
    })
}

fn write_checker(output: &Output, has_parser: bool) -> io::Result<bool> {
    output.write()?;
    if !runtime::is_available_at(&output.path) {
        say(&format!(
            "{} needs the runtime. Run `jiapi runtime` beside your Cargo.toml, and add to that:\n{}",
            output.path.display(),
            runtime::crates::dependencies(Path::new(runtime::crates::FOLDER))
        ));
    }
    let has_pest =
        |manifest: Manifest| dependencies::of_parser().iter().all(|it| it.is_in(&manifest.toml));
    if has_parser && !Manifest::nearest(&output.path).ok().flatten().is_some_and(has_pest) {
        let (path, lines) = (output.path.display(), dependencies::PEST);
        say(&format!(
            "The parser in {path} needs these among the dependencies in Cargo.toml:\n\n{lines}"
        ));
    }
    Ok(true)
}

fn is_current(output: &Output, specs: &[PathBuf]) -> io::Result<bool> {
    let current = output.is_current()?;
    if !current {
        let names: Vec<_> = specs.iter().map(|spec| spec.display().to_string()).collect();
        say(&format!(
            "error: {} is not the checker of {}; run this again without --check",
            output.path.display(),
            names.join(", ")
        ));
    }
    Ok(current)
}
