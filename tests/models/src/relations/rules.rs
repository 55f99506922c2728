//! Random systems of recursive rules, and what they mean as plain fixpoints.

use fastrand::Rng;

/// So many facts stand for the names and attributes that a relation can read.
pub const FACTS: usize = 3;

#[derive(Clone, Debug)]
pub enum Formula {
    /// True if it has no parts.
    All(Vec<Formula>),
    /// False if it has no parts.
    Any(Vec<Formula>),
    Fact(usize),
    Ask(usize),
    /// Of a question in a lower layer.
    Deny(usize),
}

/// What one question asks. It asks only questions of its own layer and of lower ones.
#[derive(Clone, Debug)]
pub struct Rule {
    pub layer: usize,
    /// Its answer when it meets itself.
    pub assumed: bool,
    /// Whether it reads no fact, not even through another rule.
    pub pure: bool,
    pub formula: Formula,
}

impl Formula {
    /// Goes from left to right, and only as far as it must. `None` is a fault.
    pub fn holds(
        &self,
        facts: &[bool],
        ask: &mut dyn FnMut(usize) -> Option<bool>,
    ) -> Option<bool> {
        let (parts, neutral) = match *self {
            Formula::Fact(fact) => return Some(facts[fact]),
            Formula::Ask(question) => return ask(question),
            Formula::Deny(question) => return Some(!ask(question)?),
            Formula::All(ref parts) => (parts, true),
            Formula::Any(ref parts) => (parts, false),
        };
        let mut answers = parts.iter().map(|part| part.holds(facts, ask));
        answers.find(|&answer| answer != Some(neutral)).unwrap_or(Some(neutral))
    }
}

/// Up to three layers. Each is inductive or coinductive as a whole, unless they are `mixed`.
pub fn generate(rng: &mut Rng, mixed: bool) -> Vec<Rule> {
    let (layers, pure_layers) = (if mixed { 1 } else { rng.usize(1..4) }, rng.usize(..4));
    let mut rules = Vec::new();
    for layer in 0..layers {
        let (own, assumed) = (rules.len()..rules.len() + rng.usize(1..9), rng.bool());
        for _ in own.clone() {
            let (assumed, pure) = (if mixed { rng.bool() } else { assumed }, layer < pure_layers);
            rules.push(Rule { layer, assumed, pure, formula: formula(rng, &own, pure, 0) });
        }
    }
    rules
}

fn formula(rng: &mut Rng, own: &std::ops::Range<usize>, pure: bool, depth: u32) -> Formula {
    if depth == 0 || depth == 1 && rng.u32(..3) == 0 {
        let parts = (0..rng.u32(..4)).map(|_| formula(rng, own, pure, depth + 1)).collect();
        return if rng.bool() { Formula::All(parts) } else { Formula::Any(parts) };
    }
    match rng.u32(..8) {
        0 | 1 if !pure => Formula::Fact(rng.usize(..FACTS)),
        2 if own.start > 0 => Formula::Deny(rng.usize(..own.start)),
        3 => Formula::Ask(rng.usize(..own.end)),
        _ => Formula::Ask(rng.usize(own.clone())),
    }
}

/// The answers that the rules settle on, layer by layer, when each starts out as `start` says.
pub fn fixpoint(rules: &[Rule], facts: &[bool], start: impl Fn(&Rule) -> bool) -> Vec<bool> {
    let mut answers: Vec<_> = rules.iter().map(start).collect();
    for layer in 0..=rules.last().map_or(0, |rule| rule.layer) {
        loop {
            let next = rules.iter().zip(&answers).map(|(rule, &old)| match rule.layer == layer {
                true => rule.formula.holds(facts, &mut |other| Some(answers[other])).unwrap(),
                false => old,
            });
            let next: Vec<_> = next.collect();
            if next == answers {
                break;
            }
            answers = next;
        }
    }
    answers
}
