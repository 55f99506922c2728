//! Any text is a spec or has mistakes.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    let compiled = fuzz::compile(text);
    assert!(compiled.spec.is_some() || compiled.diagnostics.iter().any(|each| each.is_error()));
});
