//! Any text is a tree of Tiny, in the notation or in JSON, or has mistakes. No tree makes its
//! checker fail, and no span makes a message point outside the source.

#![no_main]

use jiapi_report::Sources;
use jiapi_spec::ir::Spec;
use jiapi_workbench::{Options, Source};

/// It has each thing that makes offsets in a file differ from those in its text.
const STORED: &[u8] = "\u{feff}let é = 😀\r\nf(x)\rend\n".as_bytes();

thread_local! {
    static TINY: Spec = fuzz::compile(include_str!("../../../../specs/tiny.jiapi")).spec.unwrap();
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut sources = Sources::default();
    let (tree, program) =
        (sources.add("tree", text), sources.read_from("program", STORED).unwrap());
    let source = Source::new(program, sources.text(program), STORED);
    let options = Options { parser: None, source: Some(&source), types: true };
    let check = |tiny: &Spec| jiapi_workbench::run_with(tiny, text, tree, options).diagnostics;
    for diagnostic in TINY.with(check) {
        assert!(sources.text(diagnostic.span.file).get(diagnostic.span.range()).is_some());
    }
});
