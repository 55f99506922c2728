//! How a checker in a family finds what only the other specs declare.

use jiapi_spec::ir::*;
use proc_macro2::TokenStream;
use quote::quote;

use crate::generator::Generator;
use crate::names::{DataNames, ShapeNames, position};

impl Generator<'_> {
    /// For what a field of the annotation `ty` can hold in `shared` but not in this spec, the arms
    /// that give its name.
    fn foreign_values(&self, shared: &DataNames, ty: &Ty) -> TokenStream {
        let own = &self.spec.schema;
        let arm =
            |pattern: TokenStream, Shape { name, .. }: &Shape| quote!(#pattern => Some(#name),);
        match ty.held() {
            Ty::Type(cases) => (cases.listed())
                .filter(|&case| self.data.numbered[case].is_none())
                .map(|case| {
                    let constant = &shared.constants[case];
                    arm(quote!(super::super::types::#constant), &shared.schema.types[case])
                })
                .collect(),
            Ty::Enum(id) => {
                let (all, (name, variants)) = (&shared.schema.enums[*id], &shared.enums[id.0]);
                let known = own.enums.iter().find(|each| each.name == all.name);
                let known = known.map_or(&[][..], |each| &each.variants);
                (all.variants.iter().zip(variants))
                    .filter(|(shape, _)| position(known, &shape.name).is_none())
                    .map(|(shape, variant)| arm(quote!(enums::#name::#variant), shape))
                    .collect()
            }
            _ => quote!(),
        }
    }

    /// If a node of this shape can hold something that this spec lacks, what names that. `read` gives
    /// the field at a position.
    fn foreign_field(
        &self,
        shared: &DataNames,
        shape: &Shape,
        read: impl Fn(usize) -> TokenStream,
    ) -> Option<TokenStream> {
        let tests = shape.fields.iter().enumerate().filter_map(|(index, field)| {
            let arms =
                Some(self.foreign_values(shared, &field.ty)).filter(|arms| !arms.is_empty())?;
            let value = read(index);
            Some(match field.ty.parts()[..] {
                [] => quote!((match #value { #arms _ => None })),
                _ => quote!(#value.iter().find_map(|&each| match each { #arms _ => None })),
            })
        });
        tests.reduce(|first, next| quote!(#first.or_else(|| #next)))
    }

    /// For each kind of node that is, or can hold, something that this spec lacks, an arm that names it.
    /// `read` gives a field by its kind and its position.
    pub(super) fn foreign_arms(
        &self,
        read: impl Fn(usize, usize) -> TokenStream,
    ) -> Vec<TokenStream> {
        let Some(shared) = self.data.shared else { return Vec::new() };
        let arm = |(_, shape, names): (usize, &Shape, &ShapeNames)| {
            let (kind, spelling) = (&names.name, &shape.name);
            let Some(own) = position(&self.spec.schema.nodes, spelling) else {
                return Some(quote!(Kind::#kind => Some(#spelling),));
            };
            let test = self.foreign_field(shared, shape, |index| read(own, index))?;
            Some(quote!(Kind::#kind => #test,))
        };
        shared.kinds().filter_map(arm).collect()
    }

    /// Whether the ready `tree` has nothing that this spec lacks. It keeps each kind of node apart, so
    /// most need no look.
    fn has_nothing_foreign(&self, shared: &DataNames) -> TokenStream {
        let (mut tests, mut fieldless) = (Vec::new(), Vec::new());
        for (kind, shape, ShapeNames { name, fields }) in shared.kinds() {
            match (&shared.columns[kind], position(&self.spec.schema.nodes, &shape.name)) {
                (None, None) => fieldless.push(name),
                (None, Some(_)) => {}
                (Some(column), None) => tests.push(quote!(tree.#column.is_empty())),
                (Some(column), Some(_)) => {
                    let test = self.foreign_field(shared, shape, |index| {
                        let field = &fields[index];
                        quote!(fields.#field)
                    });
                    tests.extend(
                        test.map(|test| quote!(tree.#column.iter().all(|fields| #test.is_none()))),
                    );
                }
            }
        }
        if !fieldless.is_empty() {
            tests.push(quote!(
                !tree.slots.iter().any(|(kind, _)| matches!(kind, #(Kind::#fieldless)|*))
            ));
        }
        quote!(#(#tests)&&*)
    }

    /// Whether the tree can hold what this spec does not declare.
    pub fn is_vetted(&self) -> bool {
        !self.foreign_arms(|_, _| quote!()).is_empty()
    }

    /// The last arm of a `match` that has one for each kind of node of this spec.
    pub fn other_kinds(&self) -> Option<TokenStream> {
        let has_more = self.data.shared?.nodes.len() > self.data.nodes.len();
        has_more.then(|| quote!(_ => unreachable!("a node of another language has been refused"),))
    }

    /// A statement that gives `refusal` unless the spec declares everything under `node`.
    pub fn vet(&self, refusal: TokenStream) -> Option<TokenStream> {
        let admits = &self.members.admits;
        let begin = self.is_watched().then(|| quote!(rt::live::begin(self) &&));
        match self.is_vetted() {
            true => Some(quote!(if #begin !self.#admits(node) { return #refusal; })),
            false => self.notice("begin", quote!()),
        }
    }

    /// The same tests as a checker's, for the nodes of a live tree as they are added.
    fn live_vetting(&self) -> Option<TokenStream> {
        let arms = self.foreign_arms(|kind, index| {
            let (lender, field) = (&self.data.lenders[kind], &self.data.nodes[kind].fields[index]);
            quote!(rt::present(tree.#lender(node)).#field)
        });
        let (is_foreign, is_clean) = (&self.members.is_foreign, &self.members.is_clean);
        let has_nothing_foreign = self.has_nothing_foreign(self.data.shared?);
        (self.is_watched() && !arms.is_empty()).then(|| {
            quote! {
                #[inline]
                fn #is_foreign(tree: &S, node: S::Node) -> bool {
                    let found: Option<&str> = match tree.kind(node) { #(#arms)* _ => None };
                    found.is_some()
                }

                #[inline]
                fn #is_clean(tree: &super::super::later_passes::LiveTree) -> bool { #has_nothing_foreign }
            }
        })
    }

    pub fn vetting(&self) -> Option<TokenStream> {
        let arms = self.foreign_arms(|kind, index| {
            let getter = &self.members.getters[kind][index];
            quote!(self.#getter(node))
        });
        let admits = &self.members.admits;
        // Bottom-up, the messages are those of the last tree.
        let start = self.spec.roots.as_ref().map(|_| quote!(self.state.restart();));
        let (foreign, always) =
            (self.members.method("foreign part"), crate::print::always_inline());
        let live_vetting = self.live_vetting();
        let is_clean = self.has_nothing_foreign(self.data.shared?);
        (!arms.is_empty()).then(|| quote! {
            /// The name of what a node is or holds, if the spec lacks that.
            #always
            fn #foreign(&self, node: rt::NodeId) -> Option<&'static str> {
                match self.kind_of(node) { #(#arms)* _ => None }
            }

            #live_vetting

            /// Whether the spec declares everything under `root`. What it lacks is reported.
            fn #admits(&self, root: S::Node) -> bool {
                #start
                if let Some(tree) = self.tree.as_ready_tree() {
                    self.vetting.begin(tree.node_count(), || #is_clean);
                }
                let children = |node| children(self.tree, self.node(node)).into_iter().map(|child| self.id_of(child)).collect();
                self.vetting.admits(&self.state, self.tree.id_count(), self.id_of(root), #always |node| self.#foreign(node), children)
            }
        })
    }
}
