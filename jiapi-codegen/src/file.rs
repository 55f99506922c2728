//! Assembles a generated file: one checker with its tree, or a family of checkers around one tree.

use jiapi_spec::ir::Spec;
use jiapi_spec::{MARK, optimise};
use proc_macro2::TokenStream;
use quote::quote;

use crate::generator::Generator;
use crate::names::{Case, DataNames, Literals, Namer};
use crate::print::{Passages, doc, print};
use crate::tree::unite;

/// The Rust of a spec's checker. `with_tests`, `cargo test` runs the spec's tests on it.
pub fn checker(spec: &Spec, with_tests: bool) -> String {
    jiapi_spec::with_deep_stack(|| alone(spec, with_tests, with_tests.then(cargo_test)))
}

/// A Rust program that runs a spec's tests on its checker.
pub fn test_program(spec: &Spec) -> String {
    let main = quote! {
        fn main() -> ::std::process::ExitCode { u8::from(!generated::run_tests()).into() }
    };
    // The tests' programs have been parsed already.
    jiapi_spec::with_deep_stack(|| alone(&Spec { parser: None, ..spec.clone() }, true, Some(main)))
}

/// A Rust program that parses and checks its standard input. It prints a line for each message: the
/// severity, the offset, the code and the text, with U+001F between them.
pub fn checking_program(spec: &Spec) -> String {
    let host = spec.header.host.is_some().then(|| quote!(, ::std::default::Default::default()));
    let main = quote! {
        fn main() -> ::std::io::Result<()> {
            let text = ::std::io::read_to_string(::std::io::stdin())?;
            let mut tree = generated::Tree::new();
            let parsed = generated::later_passes::parse(&mut tree, &text, 0);
            let messages = parsed.map(|root| {
                let checker = generated::Checker::new(&tree #host);
                checker.check(root);
                checker.diagnostics()
            });
            for each in messages.unwrap_or_else(|errors| errors) {
                let text = each.message.replace('\n', " ");
                println!("{:?}\u{1f}{}\u{1f}{}\u{1f}{text}", each.severity, each.span.start, each.code);
            }
            Ok(())
        }
    };
    jiapi_spec::with_deep_stack(|| alone(spec, false, Some(main)))
}

fn cargo_test() -> TokenStream {
    quote! {
        #[test]
        fn the_specs_tests_pass() { assert!(generated::run_tests()); }
    }
}

/// The `runner` goes beside the checker, and starts it or its tests.
fn alone(spec: &Spec, with_tests: bool, runner: Option<TokenStream>) -> String {
    let spec = &optimise(spec);
    let (literals, passages) = (Literals::default(), Passages::new([spec].into_iter()));
    let generator = Generator::new(spec, None, &literals, &passages, with_tests);
    let (data, checker) = (&generator.data, generator.all());
    let (user, import_user) = (generator.user_items(), generator.import_of_user_items());
    let (types, records, enums) = (data.types(), data.records(), data.enums());
    let tree = tree(data, &literals, generator.operators_read_nodes());
    let later_passes = later_passes([
        data.visitor(),
        generator.results().unwrap_or_default(),
        parser(&generator),
        if generator.is_watched() { data.live_tree() } else { quote!() },
        generator.incremental().unwrap_or_default(),
    ]);
    let module = outermost_module(quote! {
        use rt::Value as _;
        #import_user
        #types #records #enums #tree #checker #later_passes
    });
    file(&[spec], quote!(#user #module #runner), &passages)
}

/// The Rust of one tree, with a module of the given name for each spec's checker, or why the specs
/// cannot share a tree.
pub fn family(members: &[(String, &Spec)], with_tests: bool) -> Result<String, String> {
    let specs: Vec<_> = members.iter().map(|&(_, spec)| spec).collect();
    let syntax = unite(&specs)?;
    let shared = DataNames::new(&syntax, None);
    let (literals, passages) = (Literals::default(), Passages::new(specs.iter().copied()));
    let mut namer = Namer::without(
        "rt types enums ids nodes visit later_passes generated jiapi_lookup jiapi_runtime",
    );
    let (mut modules, mut is_copied, mut is_watched) = (quote!(), false, false);
    for (name, spec) in members {
        let (spec, with_tests) = (&optimise(spec), with_tests && spec.roots.is_none());
        let generator = Generator::new(spec, Some(&shared), &literals, &passages, with_tests);
        is_copied |= generator.operators_read_nodes();
        is_watched |= generator.is_watched();
        let test_runner = with_tests.then(cargo_test);
        modules.extend(member(&generator, &namer.name(Case::Snake, name), test_runner));
    }
    let (constants, enums) = (shared.type_constants(), shared.enums());
    let tree = tree(&shared, &literals, is_copied);
    let live_tree = if is_watched { shared.live_tree() } else { quote!() };
    let later_passes = later_passes([shared.visitor(), live_tree]);
    let module = outermost_module(quote! {
        /// The atomic types of all the checkers. Each has the same constant in those that have it.
        pub mod types { use super::rt; #constants }
        #enums #tree #later_passes #modules
    });
    Ok(file(&specs, module, &passages))
}

/// The module of one checker in a family.
fn member(
    generator: &Generator,
    name: &syn::Ident,
    test_runner: Option<TokenStream>,
) -> TokenStream {
    let (data, checker) = (&generator.data, generator.all());
    let (user, import_user) = (generator.user_items(), generator.import_of_user_items());
    let (types, records, enums) = (data.types(), data.records(), data.enums());
    let live_tree = generator.is_watched().then(|| quote!(LiveTree));
    let later_passes = later_passes([
        quote!(pub use super::super::super::later_passes::{Visitor, visit, #live_tree};),
        generator.results().unwrap_or_default(),
        parser(generator),
        generator.incremental().unwrap_or_default(),
    ]);
    let way = if generator.spec.roots.is_some() { "bottom-up checker" } else { "checker" };
    let about = doc("", &format!("The {way} of `{}`.", generator.spec.name()));
    quote! {
        #about
        pub mod #name {
            #user
            pub use self::generated::{*, later_passes::*};

            mod generated {
                pub use super::super::{Kind, Syntax, Tree, View, children, nodes, notation};
                pub(super) use super::super::jiapi_runtime;
                use super::super::{LITERAL_IDS, ids, rt};
                use rt::Value as _;
                #import_user
                #types #records #enums #checker #later_passes
            }

            #test_runner
        }
    }
}

/// The `Syntax` trait, the ready tree and the functions on any tree. All rules must have been emitted.
fn tree(data: &DataNames, literals: &Literals, is_copied: bool) -> TokenStream {
    let (ids, syntax, arena, notation) =
        (literals.items(), data.syntax(), data.arena(), data.notation());
    let copying = is_copied.then(|| data.copying());
    quote!(#ids #syntax #arena #copying #notation)
}

fn parser(generator: &Generator) -> TokenStream {
    generator.spec.parser.iter().map(|parser| generator.data.parser(parser)).collect()
}

/// These items are kept out of the rules' sight, where they would hide those of the spec's own Rust.
fn later_passes(items: impl IntoIterator<Item = TokenStream>) -> TokenStream {
    let items = items.into_iter();
    quote!(pub(super) mod later_passes { use super::*; #(#items)* })
}

fn outermost_module(items: TokenStream) -> TokenStream {
    quote! {
        #[allow(unreachable_pub, unused_imports)]
        pub use self::generated::{later_passes::*, *};

        #[rustfmt::skip]
        #[allow(dead_code, unreachable_pub, unused_imports, unused_variables, reason = "a compiler need not use all of this")]
        #[allow(
            irrefutable_let_patterns, non_camel_case_types, unreachable_code, unreachable_patterns,
            clippy::doc_lazy_continuation, clippy::doc_overindented_list_items, clippy::doc_nested_refdefs,
            clippy::enum_variant_names, clippy::large_enum_variant, clippy::manual_non_exhaustive,
            clippy::match_like_matches_macro, clippy::match_single_binding, clippy::should_implement_trait, clippy::type_complexity,
            clippy::upper_case_acronyms, clippy::wrong_self_convention,
            clippy::pedantic, missing_copy_implementations, unused_qualifications,
            reason = "these depend on the spec's names and declarations"
        )]
        mod generated {
            /// Finds the runtime: a module at the crate's root, or else a dependency.
            #[allow(unreachable_pub, clippy::pedantic, clippy::nursery, reason = "either may be there")]
            mod jiapi_lookup {
                pub(crate) use crate::*;
                pub(crate) use jiapi_runtime as found;
            }
            pub(super) use jiapi_lookup::found as jiapi_runtime;
            jiapi_lookup::found::support_of_revision!(6);
            #items
        }
    }
}

fn file(specs: &[&Spec], items: TokenStream, passages: &Passages) -> String {
    let names: jiapi_runtime::Set<_> =
        specs.iter().map(|spec| spec.name().escape_debug().to_string()).collect();
    let that = if names.len() == 1 { "that" } else { "those" };
    format!(
        "// {MARK} from {}. Edit {that}, not this.\n\n{}",
        names.join(", "),
        print(items, passages)
    )
}

/// A spec may say `x == x`, or nest two conditionals; that must not fail its user's lints.
pub fn mirrors_spec() -> TokenStream {
    quote!(#[allow(unused, unused_results, redundant_semicolons, clippy::all, reason = "this follows the spec's own logic")])
}
