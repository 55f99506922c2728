//! Random programs of what a spec can do with scopes.

use fastrand::Rng;

/// Names and owners are numbers. A `key` selects the namespace whose names have several meanings.
#[derive(Clone, Debug)]
pub enum Op {
    /// `scope { … }`
    Block(Vec<Op>),
    /// `scope for owner extends bases { … }`
    Owned { owner: u32, bases: Vec<u32>, body: Vec<Op> },
    /// `declare … else`
    Declare { name: u32, key: Option<u32>, value: u32 },
    /// `declare`
    Shadow { name: u32, key: Option<u32>, value: u32 },
    /// `n[x]` or `n[x] of k`, in both namespaces.
    LookUp { name: u32, of: Option<u32> },
    /// `names(n)` or `names(n) of k`.
    Names { of: Option<u32> },
    /// `declared(n)`
    Declared,
    /// `attempt { … }`
    Attempt(Vec<Op>),
    /// `parallel forall`: each round with the thread that takes it.
    Rounds(Vec<(usize, Op)>),
}

pub const THREADS: usize = 3;

/// What a program's scopes can be like.
#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    /// Nested blocks that hide each other's names, and seldom anything else.
    Blocks,
    /// A few owners, each of which can extend any that comes before it.
    Diamonds,
    /// The same, and any other.
    Cycles,
    /// Lines of single inheritance with a few branches, long enough for a lookup to skip along them
    /// and to leave waypoints, and with more names than are worth remembering.
    Chains { has_cycles: bool },
    /// Diamonds, and loops whose rounds mostly keep to owners of their own.
    Threads,
}

struct Generator<'r> {
    rng: &'r mut Rng,
    shape: Shape,
    owners: u32,
    names: u32,
    /// In a round, the first of the two owners that it may make.
    round: Option<u32>,
}

/// Puts some stretches of the operations, at any depth, into attempts.
pub fn with_attempts(rng: &mut Rng, ops: Vec<Op>) -> Vec<Op> {
    let mut all = Vec::new();
    for op in ops {
        all.push(match op {
            Op::Block(body) => Op::Block(with_attempts(rng, body)),
            Op::Owned { owner, bases, body } => {
                Op::Owned { owner, bases, body: with_attempts(rng, body) }
            }
            other => other,
        });
        if rng.u8(..12) == 0 {
            let stretch = all.split_off(all.len().saturating_sub(rng.usize(1..8)));
            all.push(Op::Attempt(stretch));
        }
    }
    all
}

pub fn generate(rng: &mut Rng, shape: Shape) -> Vec<Op> {
    let is_long = matches!(shape, Shape::Chains { .. });
    let (owners, names) = (rng.u32(if is_long { 20..90 } else { 2..9 }), rng.u32(1..5));
    let mut generator = Generator { rng, shape, owners, names, round: None };
    let mut ops = if is_long { generator.chains() } else { Vec::new() };
    ops.extend((0..60).map(|_| generator.op(0)));
    // With no change between them, these questions lean on what the runtime remembers of each other.
    for _ in 0..8 {
        let of = Some(rng.u32(..owners));
        ops.extend([Op::Names { of }, Op::LookUp { name: rng.u32(..names), of }]);
    }
    ops
}

impl Generator<'_> {
    fn one_in(&mut self, n: u32) -> bool {
        self.rng.u32(..n) == 0
    }

    fn chains(&mut self) -> Vec<Op> {
        let sparseness = self.rng.u32(2..30);
        let mut ops = Vec::new();
        for owner in 0..self.owners {
            let bases = owner.checked_sub(1).filter(|_| !self.one_in(40)).into_iter().collect();
            let own_name = self.names + owner;
            let mut body = vec![Op::Shadow { name: own_name, key: None, value: 0 }];
            body.extend(self.one_in(sparseness).then(|| self.declaration()));
            ops.push(Op::Owned { owner, bases, body });
        }
        self.rng.shuffle(&mut ops);
        ops
    }

    fn declaration(&mut self) -> Op {
        let has_key = self.one_in(if self.shape == Shape::Blocks { 20 } else { 2 });
        let key = has_key.then(|| self.rng.u32(..3));
        // Few values, so that two scopes sometimes give one meaning.
        let (name, value) = (self.rng.u32(..self.names), self.rng.u32(..12));
        if self.rng.bool() {
            Op::Declare { name, key, value }
        } else {
            Op::Shadow { name, key, value }
        }
    }

    fn body(&mut self, depth: u32) -> Vec<Op> {
        let length = self.rng.u32(..if self.shape == Shape::Blocks { 7 } else { 5 });
        (0..length).map(|_| self.op(depth + 1)).collect()
    }

    fn owner(&mut self) -> u32 {
        match self.round {
            Some(first) if self.rng.u32(..20) > 0 => first + self.rng.u32(..2),
            // What the last rounds made is entered again after their loop.
            None if self.shape == Shape::Threads && self.rng.bool() => {
                self.rng.u32(self.owners.saturating_sub(4)..self.owners)
            }
            _ => self.rng.u32(..self.owners),
        }
    }

    fn owned(&mut self, depth: u32) -> Op {
        let owner = self.owner();
        let (has_cycles, count) = match self.shape {
            Shape::Chains { has_cycles } => (has_cycles, u32::from(self.one_in(8))),
            shape => (shape == Shape::Cycles, self.rng.u32(..5).saturating_sub(2)),
        };
        let below = if has_cycles { self.owners } else { owner };
        let bases = (0..count).filter(|_| below > 0).map(|_| self.rng.u32(..below)).collect();
        Op::Owned { owner, bases, body: self.body(depth) }
    }

    /// A round declares nothing in the scope that the rounds share.
    fn rounds(&mut self, depth: u32) -> Op {
        let rounds = (0..self.rng.u32(2..5)).map(|_| {
            self.round = Some(self.owners);
            self.owners += 2;
            let round =
                if self.rng.bool() { self.owned(depth) } else { Op::Block(self.body(depth)) };
            (self.rng.usize(..THREADS), round)
        });
        let rounds = Op::Rounds(rounds.collect());
        self.round = None;
        rounds
    }

    fn op(&mut self, depth: u32) -> Op {
        let can_spread = self.shape == Shape::Threads && self.round.is_none();
        let of = self.rng.bool().then(|| self.rng.u32(..self.owners));
        match self.rng.u32(if depth < 4 { 0..20 } else { 6..20 }) {
            0 if can_spread => self.rounds(depth),
            1 if can_spread => Op::Block(
                [self.body(depth), vec![self.rounds(depth + 1)], self.body(depth)].concat(),
            ),
            0..2 => Op::Block(self.body(depth)),
            2..5 if self.shape == Shape::Blocks => Op::Block(self.body(depth)),
            2..6 => self.owned(depth),
            6..10 => self.declaration(),
            10 => Op::Declared,
            11 | 12 => Op::Names { of },
            _ => Op::LookUp { name: self.rng.u32(..self.names), of },
        }
    }
}
