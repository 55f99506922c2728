//! Runs specs on both back ends and compares what they say, and makes up trees and specs to do so on.

pub mod files;
pub mod project;
pub mod ready;
pub mod specs;
pub mod transcript;
pub mod trees;

use std::ops::Range;

use rayon::prelude::*;

/// What `work` gives for each item, in their order. Some items take far longer than others.
pub fn on_all_cores<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let work = |item| jiapi_spec::with_deep_stack(|| work(item));
    items.par_iter().with_max_len(1).map(work).collect()
}

/// The seeds that `JIAPI_SEEDS` names, or else these.
pub fn seeds(default: Range<u64>) -> Range<u64> {
    let Ok(range) = std::env::var("JIAPI_SEEDS") else { return default };
    let ends = range.split_once("..").and_then(|(a, b)| Some(a.parse().ok()?..b.parse().ok()?));
    ends.expect("JIAPI_SEEDS is a range, such as 0..1000")
}
