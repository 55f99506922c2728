//! What the constructs for where and how often a node is checked promise, on seeded programs.

use std::fmt::Debug;

use fastrand::Rng;
use jiapi_runtime::{Diagnostic, NodeId, Span, Type};

const ITEMS: usize = 6;

fn seeds() -> std::ops::Range<u64> {
    let Ok(range) = std::env::var("JIAPI_SEEDS") else { return 0..1_500 };
    let (first, end) = range.split_once("..").unwrap();
    first.parse().unwrap()..end.parse().unwrap()
}

/// How one program is written out.
#[derive(Clone, Copy, Default)]
struct Variant {
    is_shuffled: bool,
    has_attempts: bool,
    can_have_cycles: bool,
    threads: usize,
}

/// The messages, and the type of each node that every variant has.
type Outcome = (Vec<Diagnostic>, Vec<Option<String>>);

/// Declares `outcome`, which checks a variant of a seed's program with the checker of `$spec`. The
/// block builds an expression.
macro_rules! programs {
    ($spec:ident, |$w:ident, $depth:ident| $expression:block, |$v:ident, $name:ident, $value:ident| $item:expr) => {
        use conformance::$spec::{nodes, types, Checker, Tree, View};
        use jiapi_runtime::Ident;

        use super::*;

        struct Writer {
            tree: Tree,
            rng: Rng,
            /// Draws the attempts, so that the rest is the same without them.
            junk: Option<Rng>,
            is_in_junk: bool,
            is_in_item: bool,
            /// How many of the items can be used.
            usable: usize,
            shared: Vec<NodeId>,
        }

        impl Writer {
            fn add(&mut self, node: impl Into<View<Tree>>) -> NodeId {
                let at = self.shared.len();
                let node = self.tree.add(Span::new(self.is_in_junk.into(), at..at + 1), node);
                self.shared.extend((!self.is_in_junk).then_some(node));
                node
            }

            fn name(&mut self, prefix: &str, choices: usize) -> Ident {
                let number = self.rng.usize(..choices.max(1));
                let prefix = if choices == 0 { "x" } else { prefix };
                self.tree.name(Span::default(), &format!("{prefix}{number}"))
            }

            fn atomic(&mut self) -> Type {
                [types::INT, types::FLAG][self.rng.usize(..2)]
            }

            fn expression(&mut self, depth: u32) -> NodeId {
                let Some(mut junk) = self.junk.take() else { return self.plain(depth) };
                let mut attempt = None;
                if junk.u8(..4) == 0 {
                    (self.is_in_junk, junk) = (true, std::mem::replace(&mut self.rng, junk));
                    let inner = self.plain(3);
                    attempt = Some(self.add(nodes::Try { inner }));
                    (self.is_in_junk, junk) = (false, std::mem::replace(&mut self.rng, junk));
                }
                self.junk = Some(junk);
                let right = self.plain(depth);
                let both = |left| self.tree.add(Span::default(), nodes::Both { left, right });
                attempt.map_or(right, both)
            }

            /// An expression that is no attempt of the variant's, though it may hold some.
            fn plain(&mut self, $depth: u32) -> NodeId {
                let $w = self;
                let node: View<Tree> = $expression;
                $w.add(node)
            }
        }

        pub fn outcome(seed: u64, variant: Variant) -> Outcome {
            let junk = variant.has_attempts.then(|| Rng::with_seed(!seed));
            let (tree, rng, shared) = (Tree::new(), Rng::with_seed(seed), Vec::new());
            let mut $v =
                Writer { tree, rng, junk, is_in_junk: false, is_in_item: true, usable: 0, shared };
            let mut item = |index: usize| {
                $v.usable = if variant.can_have_cycles { ITEMS } else { index };
                let ($name, $value) =
                    ($v.tree.name(Span::default(), &format!("i{index}")), $v.expression(3));
                let item = $item;
                $v.add(item)
            };
            let mut items: Vec<_> = (0..ITEMS).map(&mut item).collect();
            ($v.usable, $v.is_in_item) = (ITEMS, false);
            let mut body: Vec<_> = (0..3).map(|_| $v.expression(3)).collect();
            if variant.is_shuffled {
                Rng::with_seed(seed).shuffle(&mut items);
                // Each is now asked for before anything else needs it.
                for index in (0..ITEMS).rev() {
                    let name = $v
                        .tree
                        .name(Span::default(), &format!("i{}", (index + seed as usize) % ITEMS));
                    body.insert(0, $v.tree.add(Span::default(), nodes::Use { name }));
                }
            }
            let (items, body) = ($v.tree.list(items), $v.tree.list(body));
            let root = $v.tree.add(Span::default(), nodes::Program { items, body });
            let checker = Checker::new(&$v.tree).with_threads(variant.threads);
            checker.check(root);
            let types =
                $v.shared.iter().map(|&node| checker.type_of(node).map(|ty| checker.show(ty)));
            (checker.diagnostics(), types.collect())
        }
    };
}

mod plain {
    programs!(
        order,
        |w, depth| {
            let below = depth.saturating_sub(1);
            match w.rng.u8(..if depth == 0 { 8 } else { 22 }) {
                0 => nodes::Lit { which: w.atomic() }.into(),
                1 | 2 => nodes::Use { name: w.name("i", w.usable) }.into(),
                3 => nodes::Use { name: w.name("x", 2) }.into(),
                4 => [View::Bad, View::Break, View::Argument][w.rng.usize(..3)].clone(),
                // What items declare for each other would depend on their order.
                5 if !w.is_in_item || w.is_in_junk => nodes::Export { name: w.name("f", 2) }.into(),
                6 if !w.is_in_item => nodes::Field { name: w.name("f", 2) }.into(),
                5..=7 => {
                    nodes::Class { base: None, fields: [w.name("f", 2), w.name("f", 2)].into() }
                        .into()
                }
                8 | 9 => nodes::Let {
                    name: w.name("x", 2),
                    value: w.expression(below),
                    body: w.expression(below),
                }
                .into(),
                10 | 11 => {
                    nodes::Both { left: w.expression(below), right: w.expression(below) }.into()
                }
                12 => nodes::Loop { body: w.expression(below) }.into(),
                13 => nodes::Wrap { inner: w.expression(below) }.into(),
                14 => nodes::Try { inner: w.expression(below) }.into(),
                15 => nodes::Retry { inner: w.expression(below) }.into(),
                16 => nodes::Relay { inner: w.expression(below) }.into(),
                17 => nodes::Text { inner: w.expression(below) }.into(),
                18 => nodes::Count { limit: 2, body: w.expression(below) }.into(),
                19 => nodes::Each {
                    types: [types::TEXT, w.atomic()].into(),
                    body: w.expression(below),
                }
                .into(),
                20 => nodes::Gate { first: w.expression(below), then: w.expression(below) }.into(),
                _ => {
                    let item = nodes::Item {
                        name: w.name("local", 1),
                        value: w.expression(below),
                        declared: None,
                    };
                    nodes::Local { item: w.add(item), body: w.expression(below) }.into()
                }
            }
        },
        |w, name, value| nodes::Item { name, value, declared: None }
    );
}

mod inferred {
    programs!(
        composing,
        |w, depth| {
            let below = depth.saturating_sub(1);
            match w.rng.u8(..if depth == 0 { 5 } else { 13 }) {
                0 => nodes::Lit { which: w.atomic() }.into(),
                1 if w.usable > 0 => nodes::Use { name: w.name("i", w.usable) }.into(),
                1..=4 => [View::Num, View::New, View::Bad][w.rng.usize(..3)].clone(),
                5..=7 => {
                    // The local is used twice, the second time after anything that may have tried it.
                    let (name, value) = (w.name("x", 1), w.expression(below));
                    let [left, right] = [(); 2].map(|()| {
                        let (ref_, value) = (w.add(nodes::Use { name }), w.expression(below));
                        w.add(nodes::Store { ref_, value })
                    });
                    let (left, right) = (w.add(nodes::Try { inner: left }), right);
                    nodes::Let { name, value, body: w.add(nodes::Both { left, right }) }.into()
                }
                8 => nodes::Want { which: w.atomic(), inner: w.expression(below) }.into(),
                9 => nodes::Get { inner: w.expression(below) }.into(),
                10 => nodes::Over {
                    types: [types::FLAG, types::BYTE].into(),
                    inner: w.expression(below),
                }
                .into(),
                11 => nodes::Store { ref_: w.expression(below), value: w.expression(below) }.into(),
                _ => nodes::Both { left: w.expression(below), right: w.expression(below) }.into(),
            }
        },
        // An unknown type that items shared would be found by whichever came first.
        |w, name, value| {
            let right = w.add(nodes::Lit { which: types::INT });
            nodes::Item { name, value: w.add(nodes::Both { left: value, right }) }
        }
    );
}

const CHECKERS: [fn(u64, Variant) -> Outcome; 2] = [plain::outcome, inferred::outcome];

fn assert_same<T: PartialEq + Debug>(a: Variant, b: Variant, part: impl Fn(Outcome) -> T) {
    for (checker, seed) in
        CHECKERS.iter().enumerate().flat_map(|it| seeds().map(move |seed| (it, seed)))
    {
        assert_eq!(
            part(checker.1(seed, a)),
            part(checker.1(seed, b)),
            "checker {}, seed {seed}",
            checker.0
        );
    }
}

#[test]
fn the_order_of_deferred_items_changes_neither_types_nor_messages() {
    let plain = Variant::default();
    assert_same(plain, Variant { is_shuffled: true, ..plain }, |all| all);
    let failing =
        seeds().filter(|&seed| plain::outcome(seed, plain).0.iter().any(Diagnostic::is_error));
    assert!(failing.count() > 0, "the programs test too little");
}

#[test]
fn an_attempt_leaves_no_trace() {
    let plain = Variant::default();
    assert_same(plain, Variant { has_attempts: true, ..plain }, |all| all);
}

#[test]
fn threads_change_nothing_even_on_cycles() {
    let cyclic = Variant { can_have_cycles: true, ..Variant::default() };
    for seed in seeds().take(300) {
        assert_eq!(
            plain::outcome(seed, cyclic),
            plain::outcome(seed, Variant { threads: 2, ..cyclic }),
            "{seed}"
        );
    }
}

#[test]
fn a_phase_counts_the_items_of_its_threads() {
    use conformance::order::{nodes, Checker, Tree, View};

    let (mut tree, span) = (Tree::new(), Span::default());
    let mut part = |value: View<Tree>| {
        let (name, value) = (tree.name(span, "f"), tree.add(span, value));
        let item = tree.add(span, nodes::Item { name, value, declared: None });
        let body = tree.add(span, nodes::Use { name });
        tree.add(span, nodes::Local { item, body })
    };
    let parts = [View::Argument, View::Break, View::Argument].map(&mut part);
    let parts = tree.list(parts);
    let (first, then) = (tree.add(span, nodes::All { parts }), tree.add(span, View::Bad));
    let root = tree.add(span, nodes::Gate { first, then });
    for threads in [1, 2] {
        let checker = Checker::new(&tree).with_threads(threads);
        checker.check(root);
        let codes: Vec<_> = checker.diagnostics().into_iter().map(|each| each.code).collect();
        assert_eq!(codes, ["Stray"], "on {threads} threads");
    }
}
