//! Which functions of a spec go into its checker, and that checker as a whole.

use jiapi_spec::ir::{FunctionId, Role, Spec, reachable};
use proc_macro2::TokenStream;
use quote::quote;

use crate::generator::Generator;

fn has_rust(spec: &Spec) -> bool {
    !spec.header.rust.is_empty() || spec.header.host.is_some() || spec.has_rust()
}

/// Where each function of a spec goes, if anywhere.
pub struct Selection {
    with_tests: bool,
    /// For each function, whether the checker has it, and whether only its tests do.
    is_rule: Vec<bool>,
    of_tests: Vec<bool>,
    /// The waiting blocks that only tests need. They exist only for the tests' own kind of tree.
    test_blocks: Vec<FunctionId>,
}

impl Selection {
    pub fn new(spec: &Spec, with_tests: bool) -> Self {
        let in_checker = reachable(&spec.functions, spec.entry_points());
        let in_tests = reachable(&spec.functions, spec.tests.iter().copied());
        // An unused definition stays, since the spec's Rust may call it.
        let unused = spec.functions.iter().enumerate().filter(|(_, function)| {
            matches!(function.role, Role::Definition | Role::Constant)
                && (spec.files.is_own(function.span.file) || has_rust(spec))
                && spec.roots.is_none()
                && !function.effects.builds
                && !function.effects.uninterpreted
        });
        let unused = reachable(&spec.functions, unused.map(|(index, _)| FunctionId(index)));
        let all = || 0..spec.functions.len();
        let is_rule: Vec<_> = all().map(|index| in_checker[index] || unused[index]).collect();
        let of_tests: Vec<_> =
            all().map(|index| with_tests && in_tests[index] && !is_rule[index]).collect();
        let is_block =
            |id: &FunctionId| of_tests[id.0] && spec.functions[*id].role == Role::Waiting;
        let test_blocks = all().map(FunctionId).filter(is_block).collect();
        Selection { with_tests, is_rule, of_tests, test_blocks }
    }

    /// Whether the checker has a function, whatever its tree.
    pub fn has(&self, id: FunctionId) -> bool {
        self.is_rule[id.0]
    }
}

impl Generator<'_> {
    /// The spec's imports and other Rust items, which stand beside the generated module.
    pub fn user_items(&self) -> TokenStream {
        let all = self.spec.header.rust.iter();
        all.map(|(code, span)| self.passages.items(self.spec, code, *span)).collect()
    }

    pub fn import_of_user_items(&self) -> Option<TokenStream> {
        has_rust(self.spec).then(|| {
            quote!(
                use super::*;
            )
        })
    }

    /// The first value of the field through which a test runs its own waiting blocks, if there are any.
    pub(super) fn no_test_hook(&self) -> Option<TokenStream> {
        (!self.selection.test_blocks.is_empty()).then(|| quote!(_resume_in_test: None,))
    }

    /// The `Checker` with all its methods, and perhaps what runs the spec's tests on it.
    pub fn all(&self) -> TokenStream {
        let (spec, Selection { with_tests, is_rule, of_tests, test_blocks }) =
            (self.spec, &self.selection);
        let functions = |wanted: &dyn Fn(usize) -> bool| -> TokenStream {
            let mut ids: Vec<_> =
                (0..spec.functions.len()).filter(|&index| wanted(index)).map(FunctionId).collect();
            ids.sort_by_key(|&id| (spec.functions[id].role.is_derived(), spec.functions[id].span));
            ids.into_iter().map(|id| self.function(id)).collect()
        };
        let rules = functions(&|index| is_rule[index]);
        let harness =
            with_tests.then(|| self.harness(functions(&|index| of_tests[index]), test_blocks));

        let (checker, dispatch, tree_access) =
            (self.checker(), self.dispatch(), self.tree_access());
        let (bottom_up, mirrors_spec) = (self.bottom_up(), crate::file::mirrors_spec());
        let host = self.host_alias();
        let emitted = |index: usize| is_rule[index] || of_tests[index];
        let (features, control) =
            (self.feature_checks(&emitted), self.control(&emitted, test_blocks));
        let (inference, watching) = (self.inference(), self.watching());
        quote! {
            #features
            #host
            #checker
            #control
            #inference
            #bottom_up
            #watching

            /// The rules of the spec.
            #mirrors_spec
            impl<'t, S: Syntax> Checker<'t, S> { #rules #dispatch }

            /// Reading the tree.
            impl<'t, S: Syntax> Checker<'t, S> { #tree_access }

            #harness
        }
    }
}
