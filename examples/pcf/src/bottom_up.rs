//! PCF, checked without a context.

#[path = "front/mod.rs"]
mod front;

pub mod checker {
    include!(concat!(env!("OUT_DIR"), "/pcf_bottom_up.rs"));
}

pub use self::front::{Program, parse_term};

use jiapi_report::Sources;
use jiapi_runtime::{Diagnostic, NodeId};

use self::checker::{Checker, Tree, View};

const ML: Option<crate::MlNodes<View<Tree>>> = None;

/// Terms that can use names which they do not declare.
pub struct Open(Program);

impl example_driver::Program for Open {
    fn parse(sources: &mut Sources, files: u32) -> Result<Self, Vec<Diagnostic>> {
        Program::parse(sources, files).map(Open)
    }

    fn node_count(&self) -> usize {
        self.0.node_count()
    }

    fn tree(&self) -> String {
        self.0.tree()
    }

    fn check(&self, threads: usize) -> Vec<Diagnostic> {
        self.0.print_each(threads, describe)
    }
}

/// A fragment's type and its needs, as in `'a where f: Num -> 'a, x: Num`.
pub fn describe(checker: &Checker, root: NodeId) -> Option<String> {
    let fragment = checker.fragment(root);
    let (names, needed): (Vec<_>, Vec<_>) =
        fragment.needs.into_iter().filter_map(|need| need.name.zip(need.ty)).unzip();
    let shown = checker.show_together(&[&[fragment.ty?], &needed[..]].concat());
    let (ty, needed) = shown.split_first()?;
    let needs: Vec<_> =
        names.iter().zip(needed).map(|(name, ty)| format!("{name}: {ty}")).collect();
    Some(if needs.is_empty() { ty.clone() } else { format!("{ty} where {}", needs.join(", ")) })
}
