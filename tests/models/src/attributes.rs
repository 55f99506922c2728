//! An attribute is a map from nodes, also when alternatives are undone and rounds run on threads.

use std::collections::HashMap;

use fastrand::Rng;

use crate::adapter::{Attribute, Forked};
use crate::seeds::{Verdict, agree, for_each_seed};

const THREADS: usize = 3;

#[derive(Clone, Debug)]
enum Op {
    Set(usize, Option<u32>),
    Get(usize),
    /// An alternative of a `choose`, and whether it fits.
    Attempt(bool, Vec<Op>),
    /// `parallel forall`: each round with the thread that takes it.
    Rounds(Vec<(usize, Op)>),
}

/// Some nodes are neighbours, and others lie far enough apart to be on several pages.
fn access(rng: &mut Rng) -> Op {
    let node = rng.usize(..8).pow(5) * 7 + rng.usize(..2);
    if rng.bool() { Op::Get(node) } else { Op::Set(node, Some(rng.u32(..99)).filter(|&n| n > 20)) }
}

fn undoable(rng: &mut Rng, depth: u32) -> Op {
    if depth == 3 || rng.u32(..4) > 0 {
        return access(rng);
    }
    Op::Attempt(rng.bool(), (0..rng.u32(..6)).map(|_| undoable(rng, depth + 1)).collect())
}

fn spread(rng: &mut Rng) -> Op {
    if rng.u32(..4) > 0 {
        return access(rng);
    }
    Op::Rounds((0..rng.u32(2..8)).map(|_| (rng.usize(..THREADS), access(rng))).collect())
}

fn run_model(model: &mut HashMap<usize, Option<u32>>, op: &Op, out: &mut Vec<Option<u32>>) {
    match op {
        Op::Set(node, value) => _ = model.insert(*node, *value),
        Op::Get(node) => out.push(model.get(node).copied().flatten()),
        Op::Attempt(is_kept, body) => {
            let mut copy = model.clone();
            let model = if *is_kept { model } else { &mut copy };
            body.iter().for_each(|op| run_model(model, op, out));
        }
        Op::Rounds(rounds) => rounds.iter().for_each(|(_, op)| run_model(model, op, out)),
    }
}

fn run(attribute: &Attribute, op: &Op, out: &mut Vec<Option<u32>>) {
    match op {
        Op::Set(node, value) => attribute.set(*node, *value),
        Op::Get(node) => out.push(attribute.get(*node)),
        Op::Attempt(is_kept, body) => {
            attribute.attempt(*is_kept, || body.iter().for_each(|op| run(attribute, op, out)));
        }
        Op::Rounds(rounds) => {
            let before = out.len();
            let work = |forks: &[Attribute]| {
                rounds.iter().for_each(|(thread, op)| run(&forks[*thread], op, out));
            };
            if !attribute.on_forks(THREADS, work) {
                out.truncate(before);
                rounds.iter().for_each(|(_, op)| run(attribute, op, out));
            }
        }
    }
}

fn judge(ops: &[Op]) -> Verdict {
    let (attribute, mut model) = (Attribute::default(), HashMap::new());
    ops.iter().try_for_each(|op| {
        let (mut found, mut expected) = (Vec::new(), Vec::new());
        run(&attribute, op, &mut found);
        run_model(&mut model, op, &mut expected);
        agree(op, found, expected)
    })
}

#[test]
fn a_failed_alternative_leaves_no_value() {
    for_each_seed(100, |rng| (0..60).map(|_| undoable(rng, 0)).collect(), judge);
}

#[test]
fn rounds_on_threads_are_as_in_order() {
    for_each_seed(100, |rng| (0..60).map(|_| spread(rng)).collect(), judge);
}
