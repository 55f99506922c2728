//! The parts of the language that only some specs use. With a few each, a spec stays quick to
//! compile, and a checker that lacks a part is tested as often as one that has it.

use fastrand::Rng;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Topic {
    Defer,
    Expected,
    Attempts,
    Fixpoints,
    Instances,
    Phases,
    Pools,
    /// Inductive sets, and `components`.
    Graphs,
    /// Values of `place` and `code`.
    Messages,
    Numbers,
    Text,
    Reuse,
    Threads,
    Inference,
    Waiting,
    Search,
    Binders,
    Unifiers,
}

use Topic::*;

const OF_ORDER: [Topic; 7] = [Defer, Expected, Attempts, Fixpoints, Instances, Phases, Pools];
const OF_VALUES: [Topic; 5] = [Graphs, Messages, Numbers, Text, Reuse];
const OF_INFERENCE: [Topic; 4] = [Waiting, Search, Binders, Unifiers];

/// The topics of one spec.
#[derive(Clone)]
pub struct Topics(Vec<Topic>);

impl Topics {
    pub fn draw(rng: &mut Rng) -> Self {
        let (of_order, of_values) = (rng.usize(1..5), rng.usize(1..3));
        let mut topics = rng.choose_multiple(OF_ORDER, of_order);
        topics.extend(rng.choose_multiple(OF_VALUES, of_values));
        // A spec with inference stays on one thread.
        match rng.usize(..10) {
            0..=2 => topics.push(Threads),
            3..=6 => {
                topics.push(Inference);
                topics.extend(OF_INFERENCE.into_iter().filter(|_| rng.bool()));
            }
            _ => {}
        }
        Topics(topics)
    }

    pub fn has(&self, topic: Topic) -> bool {
        self.0.contains(&topic)
    }

    pub fn any(&self, rng: &mut Rng) -> Topic {
        self.0[rng.usize(..self.0.len())]
    }

    pub fn remove(&mut self, topic: Topic) {
        self.0.retain(|&each| each != topic);
    }
}
