//! The ways to check a term, and what each prints about one.

use jiapi_runtime::{Diagnostic, NodeId};

use crate::Dialect;
use crate::terms::{Tree, ml, pcf, pcf_bottom_up};

/// A checker, and the syntax that it takes.
pub trait Rules {
    const DIALECT: Dialect;

    /// What there is to say about a term, and its messages.
    fn check(tree: &Tree, root: NodeId, threads: usize) -> (Option<String>, Vec<Diagnostic>);
}

/// Declares rules that print a term's type.
macro_rules! typing {
    ($(#[$about:meta])* $name:ident, $dialect:ident, $module:ident) => {
        $(#[$about])*
        pub struct $name;

        impl Rules for $name {
            const DIALECT: Dialect = Dialect::$dialect;

            fn check(tree: &Tree, root: NodeId, threads: usize) -> (Option<String>, Vec<Diagnostic>) {
                let checker = $module::Checker::new(tree).with_threads(threads);
                (checker.check(root).map(|ty| checker.show(ty)), checker.diagnostics())
            }
        }
    };
}

typing! {
    /// PCF, checked in the ordinary way.
    TopDown, Pcf, pcf
}

typing! {
    /// PCF, checked without a context.
    BottomUp, Pcf, pcf_bottom_up
}

typing! {
    /// ML, whose types are inferred.
    Ml, Ml, ml
}

/// Terms of PCF that can use names which they do not declare.
pub struct Open;

impl Rules for Open {
    const DIALECT: Dialect = Dialect::Pcf;

    fn check(tree: &Tree, root: NodeId, threads: usize) -> (Option<String>, Vec<Diagnostic>) {
        let checker = pcf_bottom_up::Checker::new(tree).with_threads(threads);
        (describe(&checker, root), checker.diagnostics())
    }
}

/// A fragment's type and its needs, as in `'a where f: Num -> 'a, x: Num`.
pub fn describe(checker: &pcf_bottom_up::Checker, root: NodeId) -> Option<String> {
    let fragment = checker.fragment(root);
    let (names, needed): (Vec<_>, Vec<_>) =
        fragment.needs.into_iter().filter_map(|need| need.name.zip(need.ty)).unzip();
    let shown = checker.show_together(&[&[fragment.ty?], &needed[..]].concat());
    let (ty, needed) = shown.split_first()?;
    let needs: Vec<_> =
        names.iter().zip(needed).map(|(name, ty)| format!("{name}: {ty}")).collect();
    Some(if needs.is_empty() { ty.clone() } else { format!("{ty} where {}", needs.join(", ")) })
}
