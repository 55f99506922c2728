//! Espresso's parser, with the checker of each dialect.

#![no_main]

use fuzz::check;

libfuzzer_sys::fuzz_target!(|text: &str| {
    check::<espresso::espresso::Program>(text);
    check::<espresso::java::Program>(text);
    assert_eq!(check::<espresso::subset::TopDown>(text), check::<espresso::subset::BottomUp>(text));
});
