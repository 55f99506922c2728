//! The parser of PCF and ML, with each checker.

#![no_main]

use fuzz::check;

libfuzzer_sys::fuzz_target!(|text: &str| {
    check::<pcf::ml::Program>(text);
    check::<pcf::bottom_up::Open>(text);
    assert_eq!(check::<pcf::top_down::Program>(text), check::<pcf::bottom_up::Program>(text));
});
