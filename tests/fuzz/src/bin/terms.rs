//! The parser of PCF and ML, with each checker.

#![no_main]

use fuzz::check;

libfuzzer_sys::fuzz_target!(|text: &str| {
    check::<pcf::Program<pcf::Ml>>(text);
    check::<pcf::Program<pcf::Open>>(text);
    assert_eq!(
        check::<pcf::Program<pcf::TopDown>>(text),
        check::<pcf::Program<pcf::BottomUp>>(text)
    );
});
