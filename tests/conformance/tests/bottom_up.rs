//! A checker that is derived with `--bottom-up` says what the ordinary one says.

use jiapi_runtime::{NodeId, Span};

/// One seed in so many gives a deep program.
const DEEP: u64 = 50;
/// How many names that has.
const MANY: usize = 80;

/// Seeded programs of `fragments.jiapi`. Each checker has a type of tree of its own.
macro_rules! programs {
    ($module:ident) => {
        mod $module {
            pub use conformance::$module::*;
            use jiapi_runtime::{Ident, NodeId, NodeList, Span};

            use super::{DEEP, MANY};

            pub struct Writer(pub Tree, pub fastrand::Rng);

            impl Writer {
                pub fn add(&mut self, node: View<Tree>) -> NodeId {
                    let at = self.0.node_count();
                    self.0.add(Span::new(0, at..at), node)
                }

                fn name(&mut self, names: &[&str]) -> Ident {
                    self.0.name(Span::default(), names[self.1.usize(..names.len())])
                }

                fn list(
                    &mut self,
                    most: usize,
                    mut item: impl FnMut(&mut Self) -> NodeId,
                ) -> NodeList {
                    let items: Vec<_> = (0..self.1.usize(..=most)).map(|_| item(self)).collect();
                    self.0.list(items)
                }

                pub fn expr(&mut self, depth: usize) -> NodeId {
                    let (name, below) = (self.name(&["x", "x", "y"]), depth.saturating_sub(1));
                    let node = match self.1.usize(..if depth == 0 { 12 } else { 20 }) {
                        0..=3 => nodes::Literal {
                            which: [types::SMALL, types::SMALL, types::LARGE, types::TRUTH]
                                [self.1.usize(..4)],
                        }
                        .into(),
                        4 => nodes::New { class: self.name(&["A", "B"]) }.into(),
                        5..=8 => nodes::Var { name }.into(),
                        9 | 10 => nodes::Maybe { name }.into(),
                        11 => View::This,
                        12 => nodes::Wrap { value: self.expr(below) }.into(),
                        13..=15 => {
                            nodes::Add { left: self.expr(below), right: self.expr(below) }.into()
                        }
                        16 => {
                            nodes::Same { left: self.expr(below), right: self.expr(below) }.into()
                        }
                        17 => nodes::Index { target: self.expr(below) }.into(),
                        18 => nodes::Field { target: self.expr(below), name }.into(),
                        _ => nodes::Call { argument: self.expr(below) }.into(),
                    };
                    self.add(node)
                }

                fn binding(&mut self) -> NodeId {
                    let node = nodes::Let { name: self.name(&["x", "y"]), value: self.expr(1) };
                    self.add(node.into())
                }

                fn statement(&mut self) -> NodeId {
                    let name = self.name(&["x", "y"]);
                    let node = match self.1.usize(..16) {
                        0..=3 => return self.binding(),
                        4..=6 => nodes::Shadow { name, value: self.expr(1) }.into(),
                        7..=9 => nodes::Loop { body: self.list(3, Self::statement) }.into(),
                        10 => View::Break,
                        11 => nodes::Label { name }.into(),
                        12 => nodes::Goto { name }.into(),
                        _ => nodes::Use { value: self.expr(2) }.into(),
                    };
                    self.add(node)
                }

                fn one_of_many(&mut self) -> Ident {
                    self.0.name(Span::default(), &format!("v{}", self.1.usize(..MANY)))
                }

                /// A sum with so many levels. One in `slips` of its operands is any expression.
                fn deep_expr(&mut self, levels: usize, slips: usize) -> NodeId {
                    let name = self.one_of_many();
                    if levels == 0 {
                        return match self.1.usize(..slips) {
                            0 => self.expr(1),
                            any if any % 4 == 0 => self.add(nodes::Maybe { name }.into()),
                            _ => self.add(nodes::Var { name }.into()),
                        };
                    }
                    let aside = if self.1.usize(..40) == 0 { levels / 2 } else { 0 };
                    let mut sides = [aside, levels - 1 - aside].map(|n| self.deep_expr(n, slips));
                    self.1.shuffle(&mut sides);
                    self.add(nodes::Add { left: sides[0], right: sides[1] }.into())
                }

                /// Nested loops, each with a few other statements.
                pub fn deep_statement(&mut self, levels: usize, slips: usize) -> NodeId {
                    let statement = |this: &mut Self| {
                        let size = if this.1.usize(..16) == 0 { 50 } else { 0 };
                        let (name, value) = (this.one_of_many(), this.deep_expr(size, slips));
                        let node = match this.1.usize(..8) {
                            0 | 1 => nodes::Shadow { name, value }.into(),
                            2 => {
                                let right = this.deep_expr(0, slips);
                                let value = this.add(nodes::Same { left: value, right }.into());
                                nodes::Use { value }.into()
                            }
                            _ => nodes::Use { value }.into(),
                        };
                        this.add(node)
                    };
                    let mut body = vec![statement(self), statement(self)];
                    body.push(match levels {
                        0 => self.add(View::Break),
                        _ => self.deep_statement(levels - 1, slips),
                    });
                    self.1.shuffle(&mut body);
                    let body = self.0.list(body);
                    self.add(nodes::Loop { body }.into())
                }

                /// One in which too much is open to be copied at each node.
                fn deep_program(mut self) -> (Self, NodeId) {
                    let slips = [8, 400, 1_000_000][self.1.usize(..3)];
                    let mut body = Vec::new();
                    for index in 0..MANY {
                        let name = self.0.name(Span::default(), &format!("v{index}"));
                        let value = self.add(nodes::Literal { which: types::SMALL }.into());
                        body.push(self.add(nodes::Let { name, value }.into()));
                    }
                    body.push(self.deep_statement(24, slips));
                    let (classes, body) = (self.0.list([]), self.0.list(body));
                    let root = self.add(nodes::Program { classes, body }.into());
                    (self, root)
                }

                pub fn program(seed: u64) -> (Self, NodeId) {
                    let mut writer = Writer(Tree::new(), fastrand::Rng::with_seed(seed));
                    if seed % DEEP == 0 {
                        return writer.deep_program();
                    }
                    let classes = writer.list(2, |this| {
                        let (name, parent) =
                            (this.name(&["A", "B"]), this.1.bool().then(|| this.name(&["A", "B"])));
                        let node = nodes::ClassDecl {
                            name,
                            parent,
                            fields: this.list(1, Self::binding),
                            body: this.list(1, Self::statement),
                        };
                        this.add(node.into())
                    });
                    let body = writer.list(3, Self::statement);
                    let root = writer.add(nodes::Program { classes, body }.into());
                    (writer, root)
                }
            }

            /// The verdict, and if that is good, the type of each node.
            pub fn results(
                checker: &Checker,
                tree: &Tree,
                root: NodeId,
            ) -> Option<Vec<Option<String>>> {
                checker.check(root);
                assert!(
                    checker
                        .diagnostics()
                        .iter()
                        .all(|each| !["SpecFault", "TypeError"].contains(&&*each.code)),
                    "{:?}",
                    checker.diagnostics()
                );
                let types = super::nodes_under(root, |node| children(tree, node))
                    .into_iter()
                    .map(|node| checker.type_of(node).map(|ty| checker.show(ty)));
                (!checker.has_errors()).then(|| types.collect())
            }
        }
    };
}

programs!(fragments);
programs!(fragments_bottom_up);

fn nodes_under(root: NodeId, children: impl Fn(NodeId) -> Vec<NodeId>) -> Vec<NodeId> {
    let (mut nodes, mut next) = (vec![root], 0);
    while let Some(&node) = nodes.get(next) {
        nodes.extend(children(node));
        next += 1;
    }
    nodes
}

#[test]
fn both_give_the_same_verdicts_and_types() {
    let (mut accepted, mut deep) = (0, 0);
    for seed in 0..20_000 {
        let ((fragments::Writer(tree, _), root), (fragments_bottom_up::Writer(twin, _), _)) =
            (fragments::Writer::program(seed), fragments_bottom_up::Writer::program(seed));
        let expected = fragments::results(&fragments::Checker::new(&tree), &tree, root);
        let found =
            fragments_bottom_up::results(&fragments_bottom_up::Checker::new(&twin), &twin, root);
        assert_eq!(found, expected, "{}", fragments::notation(&tree, root));
        accepted += usize::from(found.is_some());
        deep += usize::from(found.is_some() && seed % DEEP == 0);
    }
    assert!((100..300).contains(&deep), "{deep}");
    assert!((2_000..18_000).contains(&accepted), "{accepted}");
}

#[test]
fn after_an_edit_only_the_path_is_checked_and_the_results_are_fresh_ones() {
    use fragments_bottom_up::*;
    for seed in 0..2_000 {
        let (mut writer, mut root) = Writer::program(seed);
        let spares: Vec<_> = (0..4).map(|_| writer.expr(0)).collect();
        let (mut builder, mut rng) = (Builder::new(writer.0), writer.1);
        builder.with_checker(|checker| checker.check(root));
        for new in spares {
            let mut leaves = nodes_under(root, |node| children(builder.tree(), node));
            leaves.retain(|&node| matches!(builder.tree().kind(node), Kind::Literal | Kind::Var));
            let (Some(old), before) = (rng.choice(leaves), builder.tree().node_count()) else {
                break;
            };
            root = builder.replace(root, old, new).unwrap();
            let (tree, checked) =
                (builder.tree().clone(), builder.with_checker(|checker| checker.nodes_checked()));
            let fresh = Checker::new(&tree);
            let expected = (results(&fresh, &tree, root), fresh.diagnostics());
            builder.with_checker(|checker| {
                assert_eq!(
                    (results(checker, &tree, root), checker.diagnostics()),
                    expected,
                    "seed {seed}"
                );
                // The new leaf counts, and the root's action has no summary.
                assert_eq!(checker.nodes_checked() - checked, tree.node_count() - before);
            });
        }
    }
}

/// Asking for a node's fragment has its findings copied, where its parent would take them over.
#[test]
fn the_results_do_not_depend_on_which_parts_were_checked_alone() {
    use fragments_bottom_up::*;
    for seed in (0..30).map(|round| round * DEEP) {
        let (Writer(tree, mut rng), root) = Writer::program(seed);
        let outermost_loop = *children(&tree, root).last().unwrap();
        let outcome = |checker: &Checker| {
            let fragment = checker.fragment(outermost_loop);
            let types = Vec::from_iter(fragment.needs.iter().filter_map(|need| need.ty));
            let sites = Vec::from_iter(fragment.needs.iter().map(|need| need.node));
            let open = (checker.show_together(&types), sites, fragment.undecided);
            (open, results(checker, &tree, root), checker.diagnostics())
        };
        let expected = outcome(&Checker::new(&tree));
        let mut parts = Vec::from_iter((0..root.index()).map(NodeId::new));
        // First each node before its parent, and then some nodes after theirs.
        for _ in 0..2 {
            let checker = Checker::new(&tree);
            parts.iter().for_each(|&part| _ = checker.fragment(part));
            assert_eq!(outcome(&checker), expected, "seed {seed}");
            rng.shuffle(&mut parts);
            parts.truncate(40);
        }
    }
}

#[test]
fn threads_give_the_results_of_one_on_deep_programs() {
    use fragments_bottom_up::*;
    let (mut writer, first) = Writer::program(0);
    let View::Program(program) = writer.0.view(first) else { panic!("the root is no program") };
    let mut body = children(&writer.0, first);
    // Threads start only on a tree with hundreds of subtrees near its root.
    body.extend((0..300).map(|_| writer.deep_statement(3, 1_000_000)));
    let body = writer.0.list(body);
    let root = writer.add(nodes::Program { body, ..program }.into());
    let [one, two] = [1, 2].map(|threads| {
        let checker = Checker::new(&writer.0).with_threads(threads);
        (results(&checker, &writer.0, root), checker.diagnostics(), checker.nodes_checked())
    });
    assert_eq!(one, two);
}

#[test]
fn a_fragment_tells_its_type_and_its_needs() {
    use conformance::pcf::{enums::Op, nodes, Builder};
    let (mut builder, span) = (Builder::default(), Span::default());
    let [f, x] = ["f", "x"].map(|name| {
        let name = builder.tree_mut().name(span, name);
        builder.add(span, nodes::Var { name }).unwrap()
    });
    let one = builder.add(span, nodes::Number { value: 1 }).unwrap();
    let sum = builder.add(span, nodes::Binary { op: Op::Add, left: x, right: one }).unwrap();
    let call = builder.add(span, nodes::Apply { function: f, argument: sum }).unwrap();
    builder.with_checker(|checker| {
        let fragment = checker.fragment(call);
        let types: Vec<_> =
            fragment.needs.iter().filter_map(|need| need.ty).chain(fragment.ty).collect();
        assert_eq!(checker.show_together(&types), ["Num -> 'a", "Num", "'a"]);
        assert!(!checker.has_errors());
        checker.check(call);
        assert_eq!(checker.diagnostics()[0].message, "there is no variable `f`");
    });
    let refused = builder.add(span, nodes::Apply { function: x, argument: sum }).unwrap_err();
    assert_eq!(refused[0].message, "expected a function, found Num");
}
