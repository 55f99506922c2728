//! Tiny's programs in the kinds of tree that compilers bring, each made from the ready one.

pub mod arena;
pub mod boxes;
pub mod plain;

use std::hint::black_box;

use jiapi_runtime::NodeId;

use crate::tiny::{Checker, Syntax, Tree};

/// One program, in each kind of tree.
pub struct Trees {
    pub ready: Tree,
    pub root: NodeId,
    pub arena: arena::Arena,
    pub boxes: boxes::Program,
}

/// The ways to check it.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Way {
    ByHand,
    Ready,
    Arena,
    Plain,
    Boxes,
}

impl Way {
    pub fn title(self) -> &'static str {
        match self {
            Way::ByHand => "by hand",
            Way::Ready => "the ready tree",
            Way::Arena => "an arena with ids and interned names",
            Way::Plain => "the ready tree, through the required methods alone",
            Way::Boxes => "a tree of boxes and strings",
        }
    }
}

fn has_errors<S: Syntax>(checker: Checker<S>, root: S::Node) -> bool {
    checker.check(root);
    checker.has_errors()
}

impl Trees {
    pub fn of((ready, root): (Tree, NodeId)) -> Trees {
        let (arena, boxes) = (arena::Arena::of(&ready), boxes::Program::of(&ready, root));
        Trees { ready, root, arena, boxes }
    }

    /// Checks the program, from making the checker to dropping it.
    ///
    /// # Panics
    /// If it has an error.
    #[inline(never)]
    pub fn check(&self, way: Way, threads: usize) {
        let Trees { ready, root, arena, boxes } = black_box(self);
        assert!(!match way {
            Way::ByHand => !crate::by_hand::Checker::run(ready, *root).diagnostics().is_empty(),
            Way::Ready => has_errors(Checker::new(ready).with_threads(threads), *root),
            Way::Arena =>
                has_errors(Checker::new(arena).with_threads(threads), arena::Id::of(*root)),
            Way::Plain => has_errors(Checker::new(&plain::Plain(ready)), *root),
            Way::Boxes => has_errors(Checker::new(&boxes), boxes.root()),
        });
    }
}
