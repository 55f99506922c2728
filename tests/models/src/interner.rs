//! Two handles are equal exactly when their values are, whichever threads made them.

use std::collections::HashMap;

use fastrand::Rng;
use jiapi_runtime::Type;

use crate::adapter::{Forked, Interner, is_erroneous};
use crate::seeds::{Verdict, agree, for_each_seed};

/// The values that each thread interns. With one thread there is no loop.
type Op = Vec<Vec<u32>>;

/// Sometimes a thread has more values than it claims room for at a time.
fn generate(rng: &mut Rng) -> Vec<Op> {
    let values = 1 << rng.u32(4..14);
    let thread = |rng: &mut Rng| (0..1 << rng.u32(..8)).map(|_| rng.u32(..values)).collect();
    (0..12).map(|_| (0..rng.u32(1..4)).map(|_| thread(rng)).collect()).collect()
}

fn judge<const HAS_NODE: bool>(ops: &[Op]) -> Verdict {
    let (interner, mut model) = (Interner::<HAS_NODE>::default(), HashMap::<u32, Type>::new());
    for threads in ops {
        let mut handles = Vec::new();
        let work = |forks: &[Interner<HAS_NODE>]| {
            for (fork, values) in forks.iter().zip(threads) {
                handles.extend(values.iter().map(|&value| fork.intern(value)));
            }
        };
        if threads.len() == 1 || !interner.on_forks(threads.len(), work) {
            handles = threads.iter().flatten().map(|&value| interner.intern(value)).collect();
        }
        for (&value, handle) in threads.iter().flatten().zip(handles) {
            let first = *model.entry(value).or_insert(handle);
            let found = (handle, interner.get(handle), handle.has_error());
            agree(value, found, (first, value, is_erroneous(value)))?;
        }
    }
    Ok(())
}

#[test]
fn values_that_threads_share() {
    for_each_seed(30, generate, judge::<false>);
}

#[test]
fn values_with_a_node_which_they_do_not_share() {
    for_each_seed(30, generate, judge::<true>);
}
