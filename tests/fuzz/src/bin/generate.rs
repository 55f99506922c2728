//! Any spec that is accepted becomes Rust that parses, and a reference page.

#![no_main]

use std::path::Path;

use jiapi_codegen::tool::{Output, test_program};
use libfuzzer_sys::{Corpus, fuzz_target};

fuzz_target!(|text: &str| -> Corpus {
    let Some(spec) = fuzz::compile(text).spec else { return Corpus::Reject };
    test_program(&spec);
    jiapi_spec::with_deep_stack(|| jiapi_workbench::reference_page(&spec));
    if let Some(derived) = jiapi_spec::compile_bottom_up(&spec).spec {
        assert!(Output::of(&derived, Path::new("out"), false).path.starts_with("out"));
    }
    Corpus::Keep
});
