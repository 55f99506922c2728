//! Checks trees as a compiler would: in the ready `Tree`, on one thread and on two. A spec's own
//! tests cannot, since their trees are of another kind.

mod builder;
mod names;
mod reader;

use jiapi_spec::ir::Spec;
use jiapi_workbench::{Options, Source};
use proc_macro2::TokenStream;
use quote::quote;

use self::builder::Builder;
use self::names::RustNames;

/// The numbers of threads of the checks of one tree. Which thread gets a round is left to chance.
const THREADS: [usize; 4] = [1, 2, 2, 2];

/// A `main` that prints what a checker, with the code `checker`, makes of each tree.
pub fn program(spec: &Spec, checker: &str, trees: &[String]) -> TokenStream {
    let names = RustNames::of(checker);
    let (indices, threads) = (0..trees.len(), THREADS);
    let trees = trees.iter().map(|tree| reader::json(&spec.schema, tree));
    let trees = trees.map(|tree| Builder::statements(&spec.schema, &names, &tree));
    quote! {
        fn main() -> ::std::process::ExitCode {
            #({
                #trees
                print_checks(#indices, &tree, &pre_order);
            })*
            ::std::process::ExitCode::SUCCESS
        }

        fn print_checks(index: usize, tree: &Tree, pre_order: &[::jiapi_runtime::NodeId]) {
            for threads in [#(#threads),*] {
                let checker = Checker::new(tree).with_threads(threads);
                checker.check(pre_order[0]);
                println!("ok    tree {index}, threads: {threads}");
                println!("{:?}", checker.diagnostics());
                for &node in pre_order {
                    if let Some(ty) = checker.type_of(node) {
                        println!("{:?}: {}", tree.span(node), checker.show(ty));
                    }
                }
            }
        }
    }
}

/// What that program must print.
pub fn interpret(spec: &Spec, trees: &[String]) -> String {
    let mut printed = String::new();
    for (index, tree) in trees.iter().enumerate() {
        let mut checked = jiapi_spec::with_deep_stack(|| {
            let json = reader::json(&spec.schema, tree).to_string();
            let source = Source::new(0, tree, tree.as_bytes());
            jiapi_workbench::run_with(
                spec,
                &json,
                1,
                Options { parser: None, source: Some(&source), types: true },
            )
        });
        // Only the interpreter looks for traps.
        checked.diagnostics.retain(|diagnostic| diagnostic.code != "Pitfall");
        for threads in THREADS {
            printed +=
                &format!("ok    tree {index}, threads: {threads}\n{:?}\n", checked.diagnostics);
            printed.extend(checked.types.iter().map(|(span, _, ty)| format!("{span:?}: {ty}\n")));
        }
    }
    printed
}
