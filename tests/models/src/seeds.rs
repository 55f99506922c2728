//! Tries a property on the operations of each seed, and cuts a failure down before it is printed.

use std::fmt::Debug;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;

/// Whether the runtime did as the model does, or else how they differ.
pub type Verdict = Result<(), String>;

pub fn agree<T: PartialEq + Debug>(what: impl Debug, runtime: T, model: T) -> Verdict {
    match runtime == model {
        true => Ok(()),
        false => Err(format!("{what:?}: the runtime gives {runtime:?}, and the model {model:?}")),
    }
}

/// The seeds that `JIAPI_SEEDS` names, or else the first `count`.
fn seeds(count: u64) -> Range<u64> {
    let Ok(range) = std::env::var("JIAPI_SEEDS") else { return 0..count };
    let ends = range.split_once("..").and_then(|(a, b)| Some(a.parse().ok()?..b.parse().ok()?));
    ends.expect("JIAPI_SEEDS is a range, such as 0..1000")
}

/// Panics if `judge` fails on what `generate` makes of a seed. It must take any part of that too.
pub fn for_each_seed<Op: Clone + Debug>(
    count: u64,
    generate: impl Fn(&mut Rng) -> Vec<Op>,
    judge: impl Fn(&[Op]) -> Verdict,
) {
    let judge = |ops: &[Op]| {
        catch_unwind(AssertUnwindSafe(|| judge(ops))).unwrap_or(Err("it panicked".into()))
    };
    for seed in seeds(count) {
        let ops = generate(&mut Rng::with_seed(seed));
        if judge(&ops).is_err() {
            let ops = shrink(ops, |ops| judge(ops).is_err());
            let listing: String = ops.iter().map(|op| format!("  {op:?}\n")).collect();
            panic!("JIAPI_SEEDS={seed}..{}\n{listing}{}", seed + 1, judge(&ops).unwrap_err());
        }
    }
}

/// Leaves out ever shorter stretches, as long as what remains still `fails`.
fn shrink<Op: Clone>(mut ops: Vec<Op>, fails: impl Fn(&[Op]) -> bool) -> Vec<Op> {
    for length in (0..=ops.len().max(1).ilog2()).rev().map(|power| 1 << power) {
        for start in (0..ops.len()).step_by(length).rev() {
            let rest = [&ops[..start], &ops[ops.len().min(start + length)..]].concat();
            if fails(&rest) {
                ops = rest;
            }
        }
    }
    ops
}

#[test]
fn a_failure_is_cut_down_to_its_causes() {
    assert_eq!(shrink((0..100).collect(), |ops| ops.contains(&7) && ops.contains(&70)), [7, 70]);
}
