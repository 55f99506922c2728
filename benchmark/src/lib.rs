//! Tiny's generated checker, a hand-written one, and programs for them to check.

pub mod by_hand;
pub mod programs;

pub mod tiny {
    include!(concat!(env!("OUT_DIR"), "/tiny.rs"));
}
