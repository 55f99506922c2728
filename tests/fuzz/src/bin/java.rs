//! Espresso's parser, with the checker of each dialect.

#![no_main]

use espresso::{BottomUp, Espresso, Java, Program, TopDown};
use fuzz::check;

libfuzzer_sys::fuzz_target!(|text: &str| {
    check::<Program<Espresso>>(text);
    check::<Program<Java>>(text);
    assert_eq!(check::<Program<TopDown>>(text), check::<Program<BottomUp>>(text));
});
