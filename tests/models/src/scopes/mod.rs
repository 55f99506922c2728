//! Scopes and their bindings give the model's answers, in its order, on any number of threads.

mod model;
mod programs;

use std::cell::Cell;

use self::model::Model;
use self::programs::{Op, Shape, THREADS, generate, with_attempts};
use crate::adapter::{Forked, Scopes};
use crate::seeds::{Verdict, agree, for_each_seed};

#[derive(Debug, PartialEq)]
enum Answer {
    IsNew(bool),
    Meanings(Option<u32>, Vec<(u32, u32)>),
    Names([Vec<u32>; 2]),
}

/// Each operation that has an answer, with it.
type Transcript<'o> = Vec<(&'o Op, Answer)>;

fn run_model<'o>(model: &mut Model, op: &'o Op, out: &mut Transcript<'o>) {
    let mut within = |owner, bases, body: &'o [Op]| {
        model.within(owner, bases, |model| body.iter().for_each(|op| run_model(model, op, out)));
    };
    let answer = match *op {
        Op::Block(ref body) => return within(None, &[], body),
        Op::Owned { owner, ref bases, ref body } => return within(Some(owner), bases, body),
        Op::Attempt(ref body) => {
            let mut copy = model.clone();
            return body.iter().for_each(|op| run_model(&mut copy, op, out));
        }
        Op::Rounds(ref rounds) => {
            return rounds.iter().for_each(|(_, op)| run_model(model, op, out));
        }
        Op::Shadow { name, key, value } => {
            model.declare(name, key, value, true);
            return;
        }
        Op::Declare { name, key, value } => Answer::IsNew(model.declare(name, key, value, false)),
        Op::LookUp { name, of } => Answer::Meanings(model.one(name, of), model.many(name, of)),
        Op::Names { of } => Answer::Names(model.names(of)),
        Op::Declared => Answer::Names(model.declared()),
    };
    out.push((op, answer));
}

thread_local! {
    /// How many loops had to run again in order, and how many did not.
    static LOOPS: Cell<[usize; 2]> = const { Cell::new([0; 2]) };
}

fn run<'o>(scopes: &Scopes, op: &'o Op, out: &mut Transcript<'o>) {
    let mut run_all = |body: &'o [Op]| body.iter().for_each(|op| run(scopes, op, out));
    let answer = match *op {
        Op::Block(ref body) => return scopes.in_block(|| run_all(body)),
        Op::Owned { owner, ref bases, ref body } => {
            return scopes.in_owned(owner, bases, || run_all(body));
        }
        Op::Attempt(ref body) => return scopes.attempt(|| run_all(body)),
        Op::Rounds(ref rounds) => return run_rounds(scopes, rounds, out),
        Op::Shadow { name, key, value } => return scopes.shadow(name, key, value),
        Op::Declare { name, key, value } => Answer::IsNew(scopes.declare(name, key, value)),
        Op::LookUp { name, of } => Answer::Meanings(scopes.one(name, of), scopes.many(name, of)),
        Op::Names { of } => Answer::Names(scopes.names(of)),
        Op::Declared => Answer::Names(scopes.declared()),
    };
    out.push((op, answer));
}

fn run_rounds<'o>(scopes: &Scopes, rounds: &'o [(usize, Op)], out: &mut Transcript<'o>) {
    let before = out.len();
    let is_kept = scopes.on_forks(THREADS, |forks| {
        rounds.iter().for_each(|(thread, op)| run(&forks[*thread], op, out));
    });
    let mut loops = LOOPS.get();
    loops[usize::from(is_kept)] += 1;
    LOOPS.set(loops);
    if !is_kept {
        out.truncate(before);
        rounds.iter().for_each(|(_, op)| run(scopes, op, out));
    }
}

fn judge(ops: &[Op]) -> Verdict {
    let (scopes, mut model) = (Scopes::default(), Model::new());
    let (mut found, mut expected) = (Vec::new(), Vec::new());
    for op in ops {
        run(&scopes, op, &mut found);
        run_model(&mut model, op, &mut expected);
    }
    std::iter::zip(found, expected)
        .try_for_each(|((op, found), (_, expected))| agree(op, found, expected))
}

#[test]
fn nested_blocks() {
    for_each_seed(50, |rng| generate(rng, Shape::Blocks), judge);
}

#[test]
fn owners_and_diamonds() {
    for_each_seed(150, |rng| generate(rng, Shape::Diamonds), judge);
}

#[test]
fn cyclic_inheritance() {
    for_each_seed(150, |rng| generate(rng, Shape::Cycles), judge);
}

#[test]
fn long_chains() {
    for_each_seed(25, |rng| generate(rng, Shape::Chains { has_cycles: false }), judge);
}

#[test]
fn long_chains_with_cycles() {
    for_each_seed(20, |rng| generate(rng, Shape::Chains { has_cycles: true }), judge);
}

#[test]
fn an_attempt_undoes_names_bases_and_surroundings() {
    for shape in [Shape::Blocks, Shape::Cycles, Shape::Chains { has_cycles: true }] {
        let program = |rng: &mut _| {
            let ops = generate(rng, shape);
            with_attempts(rng, ops)
        };
        for_each_seed(30, program, judge);
    }
}

#[test]
fn rounds_on_threads_are_as_in_order() {
    for_each_seed(100, |rng| generate(rng, Shape::Threads), judge);
}

#[test]
fn the_random_loops_are_often_kept_and_often_run_again() {
    for seed in 0..20 {
        let scopes = Scopes::default();
        let ops = generate(&mut fastrand::Rng::with_seed(seed), Shape::Threads);
        ops.iter().for_each(|op| run(&scopes, op, &mut Vec::new()));
    }
    assert!(LOOPS.get().iter().all(|&count| count >= 10), "{:?}", LOOPS.get());
}

#[test]
fn a_meaning_that_is_hidden_on_one_way_into_a_cycle_is_inherited_on_another() {
    let class = |owner, bases: &[u32], value: Option<u32>| {
        let body = value.map(|value| Op::Shadow { name: 0, key: Some(0), value });
        Op::Owned { owner, bases: bases.into(), body: body.into_iter().collect() }
    };
    let ops = [
        class(0, &[1, 3], None),
        class(1, &[2], Some(10)),
        class(2, &[3], Some(20)),
        class(3, &[2], None),
        Op::LookUp { name: 0, of: Some(0) },
    ];
    assert_eq!(judge(&ops), Ok(()));
}

#[test]
fn a_scope_from_a_round_sees_what_the_block_around_the_loop_declares_later() {
    let owned = |body| Op::Owned { owner: 0, bases: vec![], body };
    let block = Op::Block(vec![
        Op::Rounds(vec![(0, owned(vec![]))]),
        Op::Shadow { name: 0, key: None, value: 1 },
        owned(vec![Op::LookUp { name: 0, of: None }]),
    ]);
    assert_eq!(judge(&[block]), Ok(()));
}
