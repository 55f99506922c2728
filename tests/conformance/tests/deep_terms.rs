//! Bottom-up, the cost of a deep term grows with its size, however many names and checks are open in it.
//! The cost is taken as the bytes that are allocated, freed or not, since that is the same on each run.

use conformance::{fragments_bottom_up as waiting, pcf};
use jiapi_runtime::{Ident, NodeId, Span};

const LEVELS: usize = 400;

/// `work` on ten times the levels takes ten times the bytes, or twice that if its tables have just doubled.
/// Copying all that is open at each level would take a hundred times.
#[track_caller]
fn assert_linear(work: impl Fn(usize)) {
    let [few, many] =
        [LEVELS, 10 * LEVELS].map(|n| allocation_counter::measure(|| work(n)).bytes_total);
    assert!(many < 20 * few, "{few} bytes, and {many} for ten times the levels");
}

/// Writes terms of PCF.
#[derive(Default)]
struct Terms(pcf::Tree);

impl Terms {
    fn add(&mut self, node: impl Into<pcf::View<pcf::Tree>>) -> NodeId {
        self.0.add(Span::default(), node)
    }

    fn name(&mut self, index: usize) -> Ident {
        self.0.name(Span::default(), &format!("x{index}"))
    }

    fn var(&mut self, index: usize) -> NodeId {
        let name = self.name(index);
        self.add(pcf::nodes::Var { name })
    }

    fn num(&mut self) -> NodeId {
        self.add(pcf::nodes::Builtin { which: pcf::types::NUM })
    }

    fn plus(&mut self, left: NodeId, right: NodeId) -> NodeId {
        self.add(pcf::nodes::Binary { op: pcf::enums::Op::Add, left, right })
    }

    /// Starts with `x0`, and joins what it has with each further name, up to `n` in all.
    fn chain(&mut self, n: usize, join: fn(&mut Self, NodeId, NodeId) -> NodeId) -> NodeId {
        (1..n).fold(self.var(0), |chain, index| {
            let next = self.var(index);
            join(self, chain, next)
        })
    }

    fn function(&mut self, parameters: std::ops::Range<usize>, body: NodeId) -> NodeId {
        parameters.rfold(body, |body, index| {
            let (name, annotation) = (self.name(index), self.num());
            self.add(pcf::nodes::Lambda { name, annotation, body })
        })
    }

    /// Checks a closed term in which each name is a number.
    fn assert_closed(&self, root: NodeId) {
        use pcf::Syntax;
        let checker = pcf::Checker::new(&self.0);
        checker.check(root);
        assert_eq!(checker.diagnostics(), []);
        let nodes = (0..self.0.node_count()).map(NodeId::new);
        for var in nodes.filter(|&node| self.0.kind(node) == pcf::Kind::Var) {
            assert_eq!(checker.type_of(var), Some(pcf::types::NUM));
        }
    }
}

#[test]
fn a_sum_of_free_names_needs_them_from_left_to_right() {
    for is_left_deep in [true, false] {
        assert_linear(|n| {
            let (mut terms, mut names) = (Terms::default(), Vec::from_iter(0..n));
            let sum = if is_left_deep {
                terms.chain(n, Terms::plus)
            } else {
                names.reverse();
                terms.chain(n, |terms, chain, next| terms.plus(next, chain))
            };
            let needs = pcf::Checker::new(&terms.0).fragment(sum).needs;
            let found = needs.iter().map(|need| (need.name.as_ref().unwrap().to_string(), need.ty));
            assert!(found.eq(names.iter().map(|at| (format!("x{at}"), Some(pcf::types::NUM)))));
        });
    }
}

#[test]
fn a_function_uses_all_its_parameters() {
    assert_linear(|n| {
        let mut terms = Terms::default();
        let sum = terms.chain(n, Terms::plus);
        let root = terms.function(0..n, sum);
        terms.assert_closed(root);
    });
}

/// In `\x1. … \xn. x0 x1 … xn`, both the type and the one need grow at each level, and stay open.
#[test]
fn a_function_passes_all_its_parameters_to_an_unknown_one() {
    assert_linear(|n| {
        let mut terms = Terms::default();
        let call = terms.chain(n, |terms, function, argument| {
            terms.add(pcf::nodes::Apply { function, argument })
        });
        let root = terms.function(1..n, call);
        let fragment = pcf::Checker::new(&terms.0).fragment(root);
        assert!(fragment.ty.is_some_and(|ty| ty.has_variable()));
        assert_eq!(Vec::from_iter(fragment.needs.iter().map(|need| need.ty)), [fragment.ty]);
    });
}

#[test]
fn each_of_the_nested_lets_is_used_in_the_innermost() {
    assert_linear(|n| {
        let mut terms = Terms::default();
        let root = (1..n).rfold(terms.chain(n, Terms::plus), |body, index| {
            let (name, annotation, value) = (terms.name(index), terms.num(), terms.var(index - 1));
            terms.add(pcf::nodes::Let { name, annotation, value, body })
        });
        let root = terms.function(0..1, root);
        terms.assert_closed(root);
    });
}

#[test]
fn a_builder_checks_a_deep_term_as_it_grows_and_after_an_edit() {
    assert_linear(|n| {
        let (mut builder, span) = (pcf::Builder::default(), Span::default());
        let var = |builder: &mut pcf::Builder, index| {
            let name = builder.tree_mut().name(span, &format!("x{index}"));
            builder.add(span, pcf::nodes::Var { name }).unwrap()
        };
        let (mut sum, mut leaves) = (var(&mut builder, 0), Vec::new());
        for index in 1..n {
            let (op, right) = (pcf::enums::Op::Add, var(&mut builder, index));
            sum = builder.add(span, pcf::nodes::Binary { op, left: sum, right }).unwrap();
            leaves.push(right);
        }
        let one = builder.add(span, pcf::nodes::Number { value: 1 }).unwrap();
        let edited = builder.replace(sum, leaves[n / 2], one).unwrap();
        let mut needs = |root| builder.with_checker(|checker| checker.fragment(root).needs.len());
        assert_eq!([needs(edited), needs(sum)], [n - 1, n]);
    });
}

/// Each sum waits for the one inside it, and each loop declares the name of one of them.
#[test]
fn checks_wait_through_nested_scopes() {
    use waiting::{nodes, types};
    for is_innermost_first in [true, false] {
        assert_linear(|n| {
            let (mut tree, span) = (waiting::Tree::new(), Span::default());
            let mut names = Vec::from_iter((0..n).map(|at| tree.name(span, &format!("x{at}"))));
            let mut sums = vec![tree.add(span, nodes::Literal { which: types::SMALL })];
            for &name in &names {
                let right = tree.add(span, nodes::Var { name });
                sums.push(tree.add(span, nodes::Add { left: sums[sums.len() - 1], right }));
            }
            if !is_innermost_first {
                names.reverse();
            }
            let inner =
                names.iter().fold(tree.add(span, nodes::Use { value: sums[n] }), |inner, &name| {
                    let value = tree.add(span, nodes::Literal { which: types::LARGE });
                    let binding = tree.add(span, nodes::Let { name, value });
                    let body = tree.list([binding, inner]);
                    tree.add(span, nodes::Loop { body })
                });
            let (classes, body) = (tree.list([]), tree.list([inner]));
            let root = tree.add(span, nodes::Program { classes, body });
            let checker = waiting::Checker::new(&tree);
            checker.check(root);
            assert_eq!(checker.diagnostics(), []);
            assert!(sums[1..].iter().all(|&sum| checker.type_of(sum) == Some(types::LARGE)));
        });
    }
}
