//! WGSL's parser and checker.

#![no_main]

use fuzz::check;

libfuzzer_sys::fuzz_target!(|text: &str| {
    check::<wgsl::Shader>(text);
});
