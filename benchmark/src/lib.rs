//! What the benchmark's programs share: checkers, their peers, and programs for them to check.

pub mod by_hand;
pub mod figures;
#[cfg(feature = "edits")]
pub mod java_edits;
pub mod programs;
#[cfg(feature = "naga")]
pub mod shaders;
pub mod trees;

pub mod tiny {
    include!(concat!(env!("OUT_DIR"), "/tiny.rs"));
}
