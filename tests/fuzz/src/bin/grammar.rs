//! Any text is a grammar for the nodes of a new project, or has mistakes. One that is accepted gives
//! each program a tree or a syntax error.

#![no_main]

const SPEC: &str = include_str!("../../../../jiapi-cli/template/language.jiapi");
const PROGRAM: &str = include_str!("../../../../jiapi-cli/template/samples/interest.txt");

libfuzzer_sys::fuzz_target!(|grammar: &str| {
    let syntax = SPEC.split("\n%%").take(2).collect::<Vec<_>>().join("\n%%");
    if let Some(spec) = fuzz::compile_with_grammar(&syntax, grammar).spec {
        [PROGRAM, &PROGRAM[..150], ""].iter().for_each(|program| fuzz::run(&spec, program));
    }
});
