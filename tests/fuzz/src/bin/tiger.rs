//! Any text is a program of Tiger or has mistakes, and does not make its spec fail.

#![no_main]

use jiapi_spec::ir::Spec;

const SPEC: &str = include_str!("../../../../specs/tiger.jiapi");
const GRAMMAR: &str = include_str!("../../../../specs/tiger.pest");

thread_local! {
    static TIGER: Spec = fuzz::compile_with_grammar(SPEC, GRAMMAR).spec.unwrap();
}

libfuzzer_sys::fuzz_target!(|text: &str| TIGER.with(|tiger| fuzz::run(tiger, text)));
