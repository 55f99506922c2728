//! Recursive relations give the answers of plain fixpoints, whatever they have cached.

mod rules;

use std::cell::Cell;

use fastrand::Rng;

use self::rules::{FACTS, Formula, Rule, fixpoint};
use crate::adapter::Relations;
use crate::seeds::{Verdict, agree, for_each_seed};

#[derive(Clone, Debug)]
enum Op {
    /// Starts a new check.
    Define(Vec<Rule>),
    Ask(usize),
    /// Asks, and faults once so many rules have been entered.
    Fault(usize, usize),
    /// As a `declare` would, between questions.
    Flip(usize),
}

fn generate(rng: &mut Rng, mixed: bool) -> Vec<Op> {
    let rules = rules::generate(rng, mixed);
    let count = rules.len();
    let steps = (0..20).map(|_| match rng.u32(..8) {
        0 | 1 => Op::Flip(rng.usize(..FACTS)),
        2 => Op::Fault(rng.usize(..count), rng.usize(1..8)),
        _ => Op::Ask(rng.usize(..count)),
    });
    [Op::Define(rules)].into_iter().chain(steps).collect()
}

struct Check<'r> {
    rules: &'r [Rule],
    relations: Relations,
    facts: [bool; FACTS],
    rules_until_fault: Cell<usize>,
}

impl Check<'_> {
    fn ask(&self, question: usize) -> Option<bool> {
        let rule = &self.rules[question];
        self.relations.ask(question, rule.assumed, rule.pure, || {
            self.rules_until_fault.set(self.rules_until_fault.get().checked_sub(1)?);
            rule.formula.holds(&self.facts, &mut |other| self.ask(other))
        })
    }
}

/// `model` gives a question's answer, if the reference settles it.
fn judge(ops: &[Op], model: fn(&[Rule], &[bool], usize) -> Option<bool>) -> Verdict {
    let [Op::Define(rules), ops @ ..] = ops else { return Ok(()) };
    let (relations, facts) = (Relations::new(), [false; FACTS]);
    let mut check = Check { rules, relations, facts, rules_until_fault: Cell::new(0) };
    for op in ops {
        match *op {
            Op::Define(_) => unreachable!("only the first operation defines rules"),
            Op::Flip(fact) => check.facts[fact] ^= true,
            Op::Fault(question, after) => {
                check.rules_until_fault.set(after);
                check.ask(question);
            }
            Op::Ask(question) => {
                check.rules_until_fault.set(usize::MAX);
                let (found, expected) = (check.ask(question), model(rules, &check.facts, question));
                agree(op, found, expected.or(found))?;
            }
        }
    }
    Ok(())
}

fn least_or_greatest(rules: &[Rule], facts: &[bool], question: usize) -> Option<bool> {
    Some(fixpoint(rules, facts, |rule| rule.assumed)[question])
}

/// On a cycle through both kinds, an answer can depend on where the cycle is entered. One that
/// the least and the greatest fixpoint share depends on no assumption at all.
fn beyond_doubt(rules: &[Rule], facts: &[bool], question: usize) -> Option<bool> {
    let [least, greatest] = [false, true].map(|start| fixpoint(rules, facts, |_| start)[question]);
    (least == greatest).then_some(least)
}

#[test]
fn inductive_relations_are_least_fixpoints_and_coinductive_ones_greatest() {
    for_each_seed(2000, |rng| generate(rng, false), |ops| judge(ops, least_or_greatest));
}

#[test]
fn a_cycle_through_both_kinds_changes_no_answer_that_is_beyond_doubt() {
    for_each_seed(2000, |rng| generate(rng, true), |ops| judge(ops, beyond_doubt));
}

#[test]
fn an_inductive_answer_does_not_outlive_the_coinductive_assumption_that_it_leaned_on() {
    use Formula::{All, Any, Ask};
    let rule = |assumed, formula| Rule { layer: 0, assumed, pure: true, formula };
    let rules = vec![
        rule(false, Any(vec![Ask(1), Ask(2)])),
        rule(true, All(vec![Ask(2), Any(vec![])])),
        rule(false, Ask(1)),
    ];
    assert_eq!(judge(&[Op::Define(rules), Op::Ask(0)], beyond_doubt), Ok(()));
}
