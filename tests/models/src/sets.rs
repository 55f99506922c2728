//! Unions, differences and lookups by key against vectors, on sets that are large and come from each other.

use fastrand::Rng;
use jiapi_runtime::Set;

use crate::adapter::{Member, Value, difference, union, with_key};
use crate::seeds::{Verdict, agree, for_each_seed};

const SETS: usize = 4;
const MEMBERS: u32 = 400;
const KEYS: u32 = 9;

/// Each changes the set that it names first, or looks at that. A look changes how a set is kept.
#[derive(Clone, Debug)]
enum Op {
    Fill(usize, Vec<u32>),
    Insert(usize, u32),
    Union(usize, usize, usize),
    Difference(usize, usize, usize),
    Ask(usize, u32),
    List(usize),
}

fn generate(rng: &mut Rng) -> Vec<Op> {
    let op = |_| match ([(); 3].map(|()| rng.usize(..SETS)), rng.u32(..16)) {
        ([to, ..], 0..3) => {
            let count = [0, 1, 3, 10, 200][rng.usize(..5)];
            Op::Fill(to, (0..count).map(|_| rng.u32(..MEMBERS)).collect())
        }
        ([to, ..], 3..5) => Op::Insert(to, rng.u32(..MEMBERS)),
        ([to, a, b], 5..10) => Op::Union(to, a, b),
        ([to, a, b], 10..12) => Op::Difference(to, a, b),
        ([set, ..], 12..15) => Op::Ask(set, rng.u32(..MEMBERS)),
        ([set, ..], _) => Op::List(set),
    };
    (0..150).map(op).chain((0..SETS).map(Op::List)).collect()
}

fn distinct(members: impl IntoIterator<Item = Member>) -> Vec<Member> {
    let mut seen = [false; MEMBERS as usize];
    members
        .into_iter()
        .filter(|member| !std::mem::replace(&mut seen[member.0 as usize], true))
        .collect()
}

fn compare(set: &Set<Member>, model: &[Member]) -> Verdict {
    agree("the members", &set[..], model)?;
    agree("an error", set.has_error(), model.iter().any(Member::has_error))?;
    (0..KEYS).try_for_each(|key| {
        let keyed =
            |all: &[Member]| all.iter().copied().filter(|member| member.0 % KEYS == key).collect();
        agree::<Vec<_>>(
            key,
            keyed(&with_key(set, 0, || key, |member| member.0 % KEYS)),
            keyed(model),
        )
    })
}

fn judge(ops: &[Op]) -> Verdict {
    let (mut own, mut model) = <([Set<Member>; SETS], [Vec<Member>; SETS])>::default();
    for op in ops {
        match *op {
            Op::Fill(to, ref numbers) => {
                let members = numbers.iter().copied().map(Member);
                (own[to], model[to]) = (members.clone().collect(), distinct(members));
            }
            Op::Insert(to, number) => {
                agree(op, own[to].insert(Member(number)), !model[to].contains(&Member(number)))?;
                model[to] = distinct(model[to].iter().copied().chain([Member(number)]));
            }
            Op::Union(to, a, b) => {
                own[to] = union(&own[a], &own[b]);
                model[to] = distinct(model[a].iter().chain(&model[b]).copied());
            }
            Op::Difference(to, a, b) => {
                own[to] = difference(&own[a], &own[b]);
                model[to] =
                    model[a].iter().copied().filter(|member| !model[b].contains(member)).collect();
            }
            Op::Ask(set, number) => {
                let (own, model, member) = (&own[set], &model[set], &Member(number));
                agree(
                    op,
                    (own.len(), own.contains(member)),
                    (model.len(), model.contains(member)),
                )?;
            }
            Op::List(set) => compare(&own[set], &model[set])?,
        }
    }
    Ok(())
}

#[test]
fn sets_that_share_their_members_keep_their_order_and_stay_apart() {
    for_each_seed(100, generate, judge);
}
