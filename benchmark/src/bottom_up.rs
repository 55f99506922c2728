//! PCF's bottom-up checker on balanced sums, as in Krebs's thesis, and on deep terms; ML's inference on
//! nested `let`s.

use benchmark::figures::{least, row, timed};
use jiapi_runtime::{NodeId, Span};

use self::sums::{Tree, enums::Op, nodes, pcf as top_down, pcf_bottom_up as derived, types};

mod sums {
    include!(concat!(env!("OUT_DIR"), "/sums.rs"));
}

mod ml {
    include!(concat!(env!("OUT_DIR"), "/ml.rs"));
}

const LEAVES: usize = 65_536;
const LEVELS: usize = 100_000;
const LETS: usize = 100_000;
const ROUNDS: usize = 9;
const EDITS: usize = 200;

struct Sum {
    tree: Tree,
    root: NodeId,
    leaves: Vec<NodeId>,
}

impl Sum {
    /// A balanced sum, whose leaves go round so many variables.
    fn open(leaves: usize, variables: usize) -> Self {
        fn half(
            tree: &mut Tree,
            leaf: &mut impl FnMut(&mut Tree) -> NodeId,
            size: usize,
        ) -> NodeId {
            if size == 1 {
                return leaf(tree);
            }
            let (left, right) = (half(tree, leaf, size / 2), half(tree, leaf, size - size / 2));
            tree.add(Span::default(), nodes::Binary { op: Op::Add, left, right })
        }
        let (mut tree, mut all) = (Tree::new(), Vec::new());
        let mut leaf = |tree: &mut Tree| {
            let name = tree.name(Span::default(), &format!("x{}", all.len() % variables));
            all.push(tree.add(Span::default(), nodes::Var { name }));
            all[all.len() - 1]
        };
        let root = half(&mut tree, &mut leaf, leaves);
        Sum { tree, root, leaves: all }
    }

    /// The same, as the body of a function of its variables.
    fn closed(variables: usize) -> Self {
        let (mut sum, span) = (Self::open(LEAVES, variables), Span::default());
        for index in 0..variables {
            let name = sum.tree.name(span, &format!("x{index}"));
            let annotation = sum.tree.add(span, nodes::Builtin { which: types::NUM });
            sum.root = sum.tree.add(span, nodes::Lambda { name, annotation, body: sum.root });
        }
        sum
    }

    fn check(&self, threads: usize) {
        let checker = derived::Checker::new(&self.tree).with_threads(threads);
        assert!(checker.check(self.root).is_some() && !checker.has_errors());
    }
}

/// The least times of two pieces of work that take turns.
fn race(ours: impl Fn(), theirs: impl Fn()) -> (f64, f64) {
    let (ours, theirs): (Vec<_>, Vec<_>) =
        (0..ROUNDS).map(|_| (timed(&ours).1, timed(&theirs).1)).unzip();
    (least(ours), least(theirs))
}

pub fn run() {
    against_top_down();
    distinct_variables();
    [1, 10, 100].into_iter().for_each(after_an_edit);
    [1, 100].into_iter().for_each(on_two_threads);
    deep_terms();
    nested_lets();
}

fn against_top_down() {
    let sum = Sum::closed(1);
    let top_down = || {
        let checker = top_down::Checker::new(&sum.tree);
        assert!(checker.check(sum.root).is_some() && !checker.has_errors());
    };
    let (ours, theirs) = race(|| sum.check(1), top_down);
    row(&format!("Bottom-up, {LEAVES} leaves, 1 variable"), "ms", ours, ("top-down", theirs));
}

fn distinct_variables() {
    let check = |sum: &Sum| {
        let fragment = derived::Checker::new(&sum.tree).fragment(sum.root);
        assert_eq!(fragment.needs.len(), sum.leaves.len());
    };
    let fewer = LEAVES / 16;
    let [large, small] = [LEAVES, fewer].map(|leaves| Sum::open(leaves, leaves));
    let (large, small) = race(|| check(&large), || (0..16).for_each(|_| check(&small)));
    row(
        &format!("Bottom-up, {LEAVES} leaves, all distinct"),
        "ms",
        large,
        (
            &format!("n log n from {fewer} leaves"),
            small * f64::from(LEAVES.ilog2()) / f64::from(fewer.ilog2()),
        ),
    );
}

/// Each edit puts a random variable at a random leaf. Its time includes making the new path.
fn after_an_edit(variables: usize) {
    let sum = Sum::closed(variables);
    let full = least((0..ROUNDS).map(|_| timed(|| sum.check(1)).1));
    let Sum { tree, mut root, mut leaves } = sum;
    let (mut builder, mut rng) = (derived::Builder::new(tree), fastrand::Rng::with_seed(1));
    let mut edit = || {
        let (span, text) = (Span::default(), format!("x{}", rng.usize(..variables)));
        let name = builder.tree_mut().name(span, &text);
        let new = builder.tree_mut().add(span, derived::nodes::Var { name });
        let old = std::mem::replace(&mut leaves[rng.usize(..LEAVES)], new);
        root = builder.replace(root, old, new).expect("the leaf is in the sum");
        assert!(
            builder.with_checker(|checker| checker.check(root).is_some() && !checker.has_errors())
        );
    };
    let edits = least((0..ROUNDS).map(|_| timed(|| (0..EDITS).for_each(|_| edit())).1));
    row(
        &format!("Bottom-up, after one leaf changes, {}", counted(variables)),
        "µs",
        1e3 * edits / EDITS as f64,
        ("a full check", 1e3 * full),
    );
}

fn on_two_threads(variables: usize) {
    let sum = Sum::closed(variables);
    let (two, one) = race(|| sum.check(2), || sum.check(1));
    row(&format!("Bottom-up, two threads, {}", counted(variables)), "ms", two, ("one thread", one));
}

/// A deep term in which each level has a name of its own.
#[derive(Clone, Copy)]
enum Deep {
    LeftSum,
    RightSum,
    /// A function of all the names of a sum.
    Function,
    /// A sum inside a `let` for each of its names.
    Lets,
}

impl Deep {
    fn term(self, levels: usize) -> (Tree, NodeId) {
        let (mut tree, span) = (Tree::new(), Span::default());
        let names: Vec<_> = (0..levels).map(|at| tree.name(span, &format!("x{at}"))).collect();
        let mut root = tree.add(span, nodes::Number { value: 0 });
        for &name in &names {
            let var = tree.add(span, nodes::Var { name });
            let (left, right) = if let Deep::RightSum = self { (var, root) } else { (root, var) };
            root = tree.add(span, nodes::Binary { op: Op::Add, left, right });
        }
        if let Deep::LeftSum | Deep::RightSum = self {
            return (tree, root);
        }
        for &name in names.iter().rev() {
            let annotation = tree.add(span, nodes::Builtin { which: types::NUM });
            root = if let Deep::Function = self {
                tree.add(span, nodes::Lambda { name, annotation, body: root })
            } else {
                let value = tree.add(span, nodes::Number { value: 1 });
                tree.add(span, nodes::Let { name, annotation, value, body: root })
            };
        }
        (tree, root)
    }
}

fn deep_terms() {
    let check = |(tree, root): &(Tree, NodeId)| {
        let checker = derived::Checker::new(tree);
        assert!(checker.fragment(*root).ty.is_some() && !checker.has_errors());
    };
    for (shape, what) in [
        (Deep::LeftSum, "names in a left-deep sum"),
        (Deep::RightSum, "names in a right-deep sum"),
        (Deep::Function, "parameters"),
        (Deep::Lets, "nested `let`s"),
    ] {
        let [large, small] = [LEVELS, LEVELS / 10].map(|levels| shape.term(levels));
        let (large, small) = race(|| check(&large), || (0..10).for_each(|_| check(&small)));
        row(&format!("Bottom-up, {LEVELS} {what}"), "ms", large, ("ten times a tenth", small));
    }
}

fn counted(variables: usize) -> String {
    format!("{variables} variable{}", if variables == 1 { "" } else { "s" })
}

/// `let f1 = \x. f0 (f0 x) in …`, where `f0` is the identity: each `let` instantiates and generalizes.
fn lets(count: usize) -> (ml::Tree, NodeId) {
    use ml::nodes::{Apply, Lambda, Let, Var};
    let (mut tree, span) = (ml::Tree::new(), Span::default());
    let x = tree.name(span, "x");
    let names: Vec<_> = (0..count).map(|index| tree.name(span, &format!("f{index}"))).collect();
    let mut root = tree.add(span, Var { name: names[count - 1] });
    for (index, &name) in names.iter().enumerate().rev() {
        let mut body = tree.add(span, Var { name: x });
        for _ in 0..if index == 0 { 0 } else { 2 } {
            let function = tree.add(span, Var { name: names[index - 1] });
            body = tree.add(span, Apply { function, argument: body });
        }
        let [inner, annotation] = [(); 2].map(|()| tree.add(span, ml::View::Inferred));
        let value = tree.add(span, Lambda { name: x, annotation: inner, body });
        root = tree.add(span, Let { name, annotation, value, body: root });
    }
    (tree, root)
}

fn nested_lets() {
    let check = |(tree, root): &(ml::Tree, NodeId)| {
        let checker = ml::Checker::new(tree);
        let ty = checker.check(*root).map(|ty| checker.show(ty));
        assert!(ty.as_deref() == Some("'a -> 'a") && !checker.has_errors());
    };
    let [large, small] = [LETS, LETS / 10].map(lets);
    let (large, small) = race(|| check(&large), || (0..10).for_each(|_| check(&small)));
    row(&format!("ML, {LETS} nested `let`s"), "ms", large, ("ten times a tenth", small));
}
