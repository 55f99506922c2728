//! What the fuzz targets share.

use std::io;

use example_driver::{Output, Program};
use jiapi_report::{Format, Sources};
use jiapi_spec::ir::Spec;
use jiapi_spec::{Compiled, Document};
use jiapi_workbench::Options;

/// Compiles a spec that can include the library, and renders its mistakes.
pub fn compile(text: &str) -> Compiled {
    compile_with_grammar(text, "")
}

/// The same, where any `.pest` file has this `grammar`.
pub fn compile_with_grammar(text: &str, grammar: &str) -> Compiled {
    let mut open = |_: &Document, link: &str| {
        if link.ends_with(".pest") {
            return Ok(Document::in_memory(link, grammar));
        }
        let name = link.trim_start_matches("library/");
        let file = jiapi_library::FILES.iter().find(|(each, _)| *each == name);
        file.map(|(name, text)| Document::in_memory(name, text)).ok_or(io::Error::other("no file"))
    };
    let compiled = jiapi_spec::compile(Document::in_memory("fuzz.jiapi", text), &mut open);
    let mut sources = Sources::default();
    for file in &compiled.files.all {
        sources.add(&file.name, &file.document.text);
    }
    for diagnostic in compiled.diagnostics.iter().take(3) {
        sources.render(diagnostic, Format::Human);
    }
    compiled
}

/// Checks source text through a spec's grammar. The spec must not fail, nor point outside the text.
pub fn run(spec: &Spec, text: &str) {
    let file = spec.files.all.len() as u32;
    let options = Options { parser: spec.parser.as_deref(), ..Options::default() };
    for diagnostic in jiapi_workbench::run_with(spec, text, file, options).diagnostics {
        assert_ne!(diagnostic.code, "SpecFault");
        assert!(diagnostic.span.file != file || text.get(diagnostic.span.range()).is_some());
    }
}

/// Parses and checks a program, which must not make the spec fail. Tells whether it is accepted.
pub fn check<P: Program>(text: &str) -> bool {
    let mut sources = Sources::default();
    sources.add("program", text);
    let diagnostics = match P::parse(&mut sources, 1) {
        Ok(program) => program.check_and_print(1, Output::Summary).0,
        Err(errors) => errors,
    };
    assert_eq!(diagnostics.iter().find(|each| each.code == "SpecFault"), None);
    if let Some(first) = diagnostics.first() {
        sources.render(first, Format::Human);
    }
    diagnostics.iter().all(|each| !each.is_error())
}
