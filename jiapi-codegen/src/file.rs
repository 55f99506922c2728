//! Assembles the generated file.

use jiapi_spec::MARK;
use jiapi_spec::ir::{FunctionId, Role, Spec, reachable};
use proc_macro2::TokenStream;
use quote::quote;

use crate::generator::Generator;
use crate::names::Literals;
use crate::tidy::{print, verbatim};

/// The Rust of a spec's checker. `with_tests`, `cargo test` runs the spec's tests on it.
pub fn checker(spec: &Spec, with_tests: bool) -> String {
    let test = quote! {
        #[test]
        fn the_specs_tests_pass() { assert!(generated::run_tests()); }
    };
    jiapi_spec::with_deep_stack(|| assemble(spec, with_tests.then_some(test)))
}

/// A Rust program that runs a spec's tests on its checker.
pub fn test_program(spec: &Spec) -> String {
    let main = quote! {
        fn main() -> ::std::process::ExitCode { u8::from(!generated::run_tests()).into() }
    };
    jiapi_spec::with_deep_stack(|| assemble(spec, Some(main)))
}

/// The spec's tests are left out unless there is a `test_runner`.
fn assemble(spec: &Spec, test_runner: Option<TokenStream>) -> String {
    let with_tests = test_runner.is_some();
    let literals = Literals::default();
    let generator = Generator::new(spec, &literals);
    let in_checker = reachable(&spec.functions, spec.entry_points());
    let in_tests = reachable(&spec.functions, spec.tests.iter().copied());
    let has_rust = !spec.header.rust.is_empty() || spec.header.host.is_some() || spec.has_rust();
    // An unused definition stays, since the spec's Rust may call it.
    let unused = spec.functions.iter().enumerate().filter(|(_, function)| {
        matches!(function.role, Role::Definition | Role::Constant)
            && (function.span.file == spec.files.own || has_rust)
            && spec.roots.is_none()
            && !function.effects.builds
            && !function.effects.uninterpreted
    });
    let unused = reachable(&spec.functions, unused.map(|(index, _)| FunctionId(index)));
    let functions = |wanted: &dyn Fn(usize) -> bool| -> TokenStream {
        let mut ids: Vec<_> =
            (0..spec.functions.len()).filter(|&index| wanted(index)).map(FunctionId).collect();
        ids.sort_by_key(|&id| (spec.functions[id].role == Role::Derived, spec.functions[id].span));
        ids.into_iter().map(|id| generator.function(id)).collect()
    };
    let rules = functions(&|index| in_checker[index] || unused[index]);
    let harness = with_tests.then(|| {
        generator
            .harness(functions(&|index| in_tests[index] && !in_checker[index] && !unused[index]))
    });

    let user = spec.header.rust.iter().map(|items| verbatim(items));
    let import_user = has_rust.then(|| {
        quote!(
            use super::*;
        )
    });
    let (types, records, enums, ids) = (
        generator.data.types(),
        generator.data.records(),
        generator.data.enums(),
        literals.items(),
    );
    let (syntax, arena, checker) =
        (generator.data.syntax(), generator.data.arena(), generator.checker());
    let (dispatch, tree_access, mirrors_spec) =
        (generator.dispatch(), generator.tree_access(), mirrors_spec());
    let (notation, bottom_up) = (generator.data.notation(), generator.bottom_up());
    let inference = generator
        .inference(&|index| in_checker[index] || unused[index] || with_tests && in_tests[index]);
    let code = print(quote! {
        #(#user)*

        #[allow(unused_imports)]
        pub use self::generated::*;

        #[rustfmt::skip]
        #[allow(dead_code, unused_imports, unused_variables, reason = "a compiler need not use all of this")]
        #[allow(
            irrefutable_let_patterns, non_camel_case_types, unreachable_code, unreachable_patterns,
            clippy::doc_lazy_continuation, clippy::doc_overindented_list_items, clippy::doc_nested_refdefs,
            clippy::enum_variant_names, clippy::large_enum_variant, clippy::manual_non_exhaustive,
            clippy::match_like_matches_macro, clippy::should_implement_trait, clippy::type_complexity,
            clippy::upper_case_acronyms, clippy::wrong_self_convention,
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
            jiapi_lookup::found::support_of_revision!(2);
            use rt::Value as _;
            #import_user

            #types
            #records
            #enums
            #ids
            #syntax
            #arena
            #notation
            #checker
            #inference
            #bottom_up

            /// The rules of the spec.
            #mirrors_spec
            impl<'t, S: Syntax> Checker<'t, S> { #rules #dispatch }

            /// Reading the tree.
            impl<'t, S: Syntax> Checker<'t, S> { #tree_access }

            #harness
        }

        #test_runner
    });
    let source = spec.name().escape_debug();
    format!("// {MARK} from {source}. Edit that, not this.\n\n{code}")
}

/// A spec may say `x == x`, or nest two conditionals; that must not fail its user's lints.
pub fn mirrors_spec() -> TokenStream {
    quote!(#[allow(unused, redundant_semicolons, clippy::all, reason = "this follows the spec's own logic")])
}
