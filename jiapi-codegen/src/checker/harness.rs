//! What runs a spec's tests on its generated checker.

use jiapi_spec::ir::*;
use proc_macro2::TokenStream;
use quote::quote;

use crate::file::mirrors_spec;
use crate::generator::Generator;
use crate::names::ShapeNames;
use crate::tree::is_node_list;

impl Generator<'_> {
    /// A node that a test builds from these values of its fields.
    pub fn test_node(&self, kind: usize, values: Vec<TokenStream>) -> TokenStream {
        let (shape, ShapeNames { name, fields, .. }) =
            (&self.spec.schema.nodes[kind], &self.data.nodes[kind]);
        let values = shape.fields.iter().zip(values).map(|(field, value)| stored(&field.ty, value));
        let view = if fields.is_empty() {
            quote!(View::#name)
        } else {
            quote!(View::#name(nodes::#name { #(#fields: #values),* }))
        };
        quote!(TestTree::build(self, #view))
    }

    pub fn harness(&self, functions: TokenStream, blocks: &[FunctionId]) -> TokenStream {
        let tables =
            self.members.namespaces.iter().chain(&self.members.attributes).map(|(field, _)| field);
        let inference = self.unknown().map(|_| quote!(self.inference.clear();));
        let deferred = self.spec.uses.defer.then(|| quote!(self.deferred.clear();));
        let children = self.data.kinds_with_fields().map(|(_, shape, ShapeNames { name, fields, .. })| {
            let steps = shape.fields.iter().zip(fields).filter_map(|(field, name)| match field.ty.required() {
                ty if is_node_list(ty) => Some(quote!(fields.#name = self.tree.0.list(self.items(fields.#name).map(&mut *map).collect());)),
                Ty::Node(_) if field.ty.is_optional() => Some(quote!(fields.#name = fields.#name.map(&mut *map);)),
                Ty::Node(_) => Some(quote!(fields.#name = map(fields.#name);)),
                _ => None,
            });
            quote!(View::#name(fields) => { #(#steps)* })
        });
        let host = self.spec.header.host.is_some().then(|| quote!(, Default::default()));
        let tests = self.spec.tests.iter().map(|&id| {
            let Function { name, span, effects, .. } = &self.spec.functions[id];
            let (place, method) = (
                self.spec.place(*span),
                &self.members.functions[id.0].1,
            );
            let env = effects.env.then(|| quote!(&checker.outermost()?));
            let outcome = if effects.stops {
                quote!(checker.#method(#env))
            } else {
                quote!(Ok(checker.#method(#env)))
            };
            quote!(rt::Test { name: #name, place: #place.into(), run: Box::new(|| run_test(|checker| #outcome)) })
        });
        let mirrors_spec = mirrors_spec();
        let (resume, hook) = (!blocks.is_empty()).then(|| {
            let resumptions = blocks.iter().map(|&id| self.resumption(id));
            let resume = quote! {
                #[allow(unreachable_patterns)]
                fn _resume_in_test(&self, waiting: Waiting, is_due: bool) -> Result<(), rt::Stop> {
                    match waiting { #(#resumptions,)* _ => Ok(()) }
                }
            };
            (resume, quote!(let checker = Checker { _resume_in_test: Some(Checker::_resume_in_test), ..checker };))
        }).unzip();
        quote! {
            #[derive(Clone, Default)]
            struct TestTree(rt::Forest<View<TestTree>>);

            impl Syntax for TestTree {
                type Node = rt::NodeId;
                type List = rt::NodeList;
                type Name = rt::Name;

                fn view(&self, node: rt::NodeId) -> View<Self> { self.0.get(node) }
                fn items(&self, list: rt::NodeList) -> impl Iterator<Item = rt::NodeId> { (0..).map_while(move |index| self.item(list, index)) }
                fn item(&self, list: rt::NodeList, index: usize) -> Option<rt::NodeId> { self.0.item(list, index) }
                fn text(&self, _name: rt::Name) -> &str { unreachable!("a test's names are the checker's own") }
                fn span(&self, _node: rt::NodeId) -> rt::Span { rt::Span::default() }
                fn id_count(&self) -> Option<usize> { Some(0) }
                fn node_id(&self, node: rt::NodeId) -> usize { node.index() }
                fn node_with_id(&self, id: usize) -> rt::NodeId { rt::NodeId::new(id) }
                fn interned(&self, name: rt::Name) -> Option<rt::Name> { Some(name) }
            }

            #mirrors_spec
            impl TestTree {
                fn build(checker: &Checker<'_, Self>, view: View<Self>) -> rt::NodeId {
                    checker.tree.0.add(checker.map_children(view, &mut |child| checker.adopt(child)))
                }
            }

            #mirrors_spec
            impl Checker<'_, TestTree> {
                fn reset(&self) {
                    self.state.clear();
                    self.scopes.clear();
                    #inference
                    #deferred
                    #(self.#tables.clear();)*
                }

                fn map_children(&self, mut view: View<TestTree>, map: &mut dyn FnMut(rt::NodeId) -> rt::NodeId) -> View<TestTree> {
                    match &mut view { #(#children)* _ => {} }
                    view
                }

                /// A node has one parent, so one that is used again is copied.
                fn adopt(&self, node: rt::NodeId) -> rt::NodeId {
                    if self.tree.0.adopt(node) {
                        return node;
                    }
                    rt::grow_stack(|| self.adopt(TestTree::build(self, self.tree.0.get(node))))
                }

                fn codes(&self, severity: rt::Severity, root: rt::NodeId) -> rt::List<rt::Text> {
                    let (mut order, mut pending) = (Vec::new(), vec![root]);
                    while let Some(node) = pending.pop() {
                        order.push(node);
                        let first = pending.len();
                        self.map_children(self.tree.0.get(node), &mut |child| { pending.push(child); child });
                        pending[first..].reverse();
                    }
                    self.state.messages.codes(severity, &order)
                }

                #resume
                #functions
            }

            fn run_test(test: impl FnOnce(&Checker<'_, TestTree>) -> Result<Option<rt::Text>, rt::Stop>) -> rt::Outcome {
                let tree = TestTree::default();
                let checker = Checker::new(&tree #host);
                #hook
                rt::Outcome::of(test(&checker), &checker.state, |ty| checker.show(ty))
            }

            #mirrors_spec
            pub(super) fn run_tests() -> bool {
                let transcripts = ::std::env::var_os("JIAPI_TRANSCRIPTS").is_some();
                rt::run_tests(&[#(#tests),*], transcripts, &mut ::std::io::stdout())
            }
        }
    }
}

/// The value of a field as a test's tree holds it.
fn stored(ty: &Ty, value: TokenStream) -> TokenStream {
    match (ty, ty.parts().first()) {
        _ if is_node_list(ty) => quote!(self.tree.0.list(#value.to_vec())),
        (Ty::String, _) => quote!(self.name(&#value)),
        (Ty::Optional(_), Some(Ty::String)) => {
            quote!(#value.map(|text: rt::Text| self.name(&text)))
        }
        (Ty::List(_), Some(Ty::String)) => {
            quote!(#value.iter().map(|text| self.name(text)).collect())
        }
        _ => value,
    }
}
