//! The parser of Generic Featherweight Java, with the checker that the text calls for.

#![no_main]

use fuzz::check;

libfuzzer_sys::fuzz_target!(|text: &str| {
    check::<gfj::Program<gfj::BySyntax>>(text);
});
