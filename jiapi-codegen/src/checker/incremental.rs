//! `Incremental`: the runtime's, for this spec. Its methods are `#[inline]`, so that no code is made of
//! them, or of the rules for a live tree, unless somebody calls them.

use jiapi_spec::ir::*;
use proc_macro2::TokenStream;
use quote::quote;

use crate::generator::Generator;

impl Generator<'_> {
    /// Why no result of a check can be kept for the next.
    fn obstacle(&self) -> Option<String> {
        let Spec { functions, schema, .. } = self.spec;
        let find = |wanted: &dyn Fn(&Expr) -> bool| {
            let rules =
                functions.iter().enumerate().filter(|(id, _)| self.selection.has(FunctionId(*id)));
            rules
                .filter_map(|(_, function)| function.body.find(&wanted))
                .next()
                .map(|found| self.spec.place(found.span))
        };
        let is_number = |part: &Expr| {
            schema
                .rigid
                .is_some_and(|rigid| part.op() == Some(&Op::Field(Constructor::Type(rigid), 1)))
        };
        let is_unit = |part: &Expr| {
            matches!(
                part.kind,
                ExprKind::Loop(Loop::Parallel, ..)
                    | ExprKind::Op(Op::Control(Control::Defer { .. }), _)
            )
        };
        if self.spec.has_rust() {
            let line = find(&|part| matches!(part.kind, ExprKind::Rust(..)));
            Some(format!(
                "the Rust at {} may read anything",
                line.as_deref().unwrap_or(self.spec.name())
            ))
        } else if let Some(line) = find(&is_number) {
            Some(format!(
                "{line} reads the number of a rigid variable, which depends on all before it"
            ))
        } else {
            find(&is_unit)
                .is_none()
                .then(|| "the spec has no `parallel forall` and no `defer`".into())
        }
    }

    /// The fields that another run does not take over as they are.
    fn restarted(&self) -> TokenStream {
        let members = &self.members;
        let attributes = members.attributes.iter().map(|(field, _)| field);
        let inference = self.unknown().map(|_| quote!(inference: old.inference.restarted(),));
        let namespaces = members.namespaces.iter().map(|(field, _)| field.clone());
        let blank = namespaces.chain(self.control_tables().into_iter().map(|(field, _)| field));
        quote! {
            state: old.state.restarted(),
            scopes: rt::Scopes::watched(),
            #inference
            #(#attributes: old.#attributes.restarted(),)*
            #(#blank: Default::default(),)*
        }
    }

    pub fn incremental(&self) -> Option<TokenStream> {
        self.is_watched().then_some(())?;
        let has_host = self.spec.header.host.is_some();
        let [host_ty, host, into_host] = match has_host {
            true => [quote!(HostOfTheRules), quote!(host), quote!(parked.into_host())],
            false => [quote!(()), quote!(), quote!()],
        };
        let parts = self.parts().into_iter().filter(|part| part != "names");
        let (own_host, hook) = (has_host.then(|| quote!(host: checker.host,)), self.no_test_hook());
        let moved = quote! {
            Checker {
                tree,
                #own_host
                numbering: rt::Numbering::default(),
                names: checker.names.moved_to(tree.spellings()),
                spread: None,
                #hook
                #(#parts: checker.#parts),*
            }
        };
        let obstacle = self.obstacle().map_or(quote!(None), |obstacle| quote!(Some(#obstacle)));
        let namespaces = proc_macro2::Literal::usize_unsuffixed(self.spec.schema.namespaces.len());
        let tables = self.members.records.iter().map(|(table, _)| quote!(#table));
        let tables = tables.chain(self.unknown().map(|_| quote!(inference)));
        let (restarted, mirrors_spec) = (self.restarted(), crate::file::mirrors_spec());
        let (is_foreign, is_clean) = (&self.members.is_foreign, &self.members.is_clean);
        let is_foreign = self.is_vetted().then(|| quote! {
            #[inline]
            fn is_foreign(tree: &LiveTree, node: rt::NodeId) -> bool { Checker::<LiveTree>::#is_foreign(tree, node) }

            #[inline]
            fn has_nothing_foreign(tree: &LiveTree) -> bool { Checker::<LiveTree>::#is_clean(tree) }
        });
        Some(quote! {
            /// A program of many files. After an edit, it checks again only what that can affect.
            pub type Incremental = jiapi_runtime::Incremental<IncrementalRules>;

            /// Stands for this spec, in the types of `jiapi_runtime`.
            #[derive(Clone, Copy, Debug)]
            pub enum IncrementalRules {}

            #[doc(hidden)]
            #mirrors_spec
            impl rt::live::Rules for IncrementalRules {
                type Tree = LiveTree;
                type Host = #host_ty;
                type Checker<'t> = Checker<'t, LiveTree>;
                type Parked = Checker<'static>;

                const OBSTACLE: Option<&'static str> = #obstacle;
                const NAMESPACES: usize = #namespaces;

                #[inline]
                fn start(tree: &LiveTree, host: Self::Host) -> Self::Checker<'_> {
                    Checker { scopes: rt::Scopes::watched(), ..Checker::new(tree, #host) }
                }

                #[inline]
                fn restart(old: Self::Checker<'_>) -> Self::Checker<'_> { Checker { #restarted ..old } }

                #[inline]
                fn park(checker: Self::Checker<'_>) -> Self::Parked {
                    let tree: &'static Tree = &NO_TREE;
                    #moved
                }

                #[inline]
                fn lend(checker: Self::Parked, tree: &LiveTree) -> Self::Checker<'_> { #moved }

                #[inline]
                fn into_host(parked: Self::Parked) -> Self::Host { #into_host }

                #[inline]
                fn names(parked: &mut Self::Parked) -> &mut rt::Names<'static> { &mut parked.names }

                #[inline]
                fn weight(checker: &Self::Checker<'_>) -> usize { checker.types.count() #(+ checker.#tables.count())* }

                #is_foreign

                #[inline]
                fn check(checker: &Self::Checker<'_>, root: rt::NodeId) { checker.check(root); }

                #[inline]
                fn diagnostics(checker: &Self::Checker<'_>) -> Vec<jiapi_runtime::Diagnostic> { checker.diagnostics() }

                #[inline]
                fn type_of(checker: &Self::Checker<'_>, node: rt::NodeId) -> Option<rt::Type> { checker.type_of(node) }

                #[inline]
                fn show(checker: &Self::Checker<'_>, ty: rt::Type) -> String { checker.show(ty) }

                #[inline]
                fn text<'c>(checker: &'c Self::Checker<'_>, name: rt::Name) -> &'c str { checker.text(name) }
            }
        })
    }
}
