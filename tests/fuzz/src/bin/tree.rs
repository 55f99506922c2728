//! Any text is a tree of Tiny or has mistakes, and no tree makes its checker fail.

#![no_main]

use jiapi_spec::ir::Spec;

thread_local! {
    static TINY: Spec = fuzz::compile(include_str!("../../../../specs/tiny.jiapi")).spec.unwrap();
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    for diagnostic in TINY.with(|tiny| jiapi_workbench::run(tiny, text, 0).diagnostics) {
        assert!(text.get(diagnostic.span.range()).is_some());
    }
});
