//! After each of many edits, the incremental checker must say what a fresh one does.

use editing::edits::Subject;
use editing::results;
use jiapi_runtime::Span;

const SWAPS: &[(&str, &str)] = &[
    ("1", "yes"),
    ("1", "a"),
    ("1", "f8(1)"),
    ("2", "(new §)"),
    (" + ", " + 1 + "),
    (": Int", ""),
    (": Int", ": §"),
    ("(a)", "(a: §)"),
    (") =", "): § ="),
    (") =", ") = quiet"),
    (" {", " : § {"),
    (" : R0", ""),
    (";", " + 1;"),
    (";", ".s0;"),
];

macro_rules! subject {
    ($language:ident) => {{
        use crate::$language::*;
        Subject {
            start,
            set,
            results: |checked, texts| {
                results!(
                    checked,
                    checked.tree(),
                    texts.keys().flat_map(|&file| checked.tops(file)).copied()
                )
            },
            fresh: |texts| {
                let (mut tree, mut all) = (Tree::new(), Vec::new());
                for (&file, text) in texts {
                    all.extend(items_of(&mut tree, text, file).ok()?);
                }
                let items = tree.list(all.iter().copied());
                let root = tree.add(Span::default(), nodes::File { items });
                let checker = Checker::new(&tree);
                checker.check(root);
                Some(results!(checker, &tree, all))
            },
            program: &crate::programs::program,
            swaps: SWAPS,
        }
    }};
}

#[test]
fn items_in_any_order_are_checked_as_if_afresh() {
    subject!(items).hold(1500);
}

#[test]
fn inferred_types_are_those_of_a_fresh_check() {
    subject!(inferred).hold(1500);
}
