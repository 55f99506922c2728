//! The functions that walk any tree without checking it.

use jiapi_spec::ir::Ty;
use proc_macro2::TokenStream;
use quote::quote;

use crate::names::{DataNames, ShapeNames};
use crate::tree::is_node_list;

/// A field that a tree holds as `stored`, made ready to be written.
fn written(ty: &Ty, stored: TokenStream) -> TokenStream {
    let inner = ty.parts().first().map(|part| written(part, quote!(each)));
    match ty {
        _ if is_node_list(ty) => {
            quote!(rt::Written::List(tree.items(#stored).map(rt::Written::Node).collect()))
        }
        Ty::Node(_) => quote!(rt::Written::Node(#stored)),
        Ty::Id | Ty::String => quote!(rt::Written::Text(tree.text(#stored).into())),
        Ty::Optional(_) => quote!(#stored.map_or(rt::Written::Word("nil".into()), |each| #inner)),
        Ty::List(_) => quote!(rt::Written::List(#stored.iter().map(|&each| #inner).collect())),
        Ty::Enum(_) => quote!(rt::Written::Word(#stored.name().into())),
        Ty::Type(_) => quote!(rt::Written::Word(atomic(#stored).into())),
        _ => quote!(rt::Written::Word(#stored.to_string())),
    }
}

impl DataNames<'_> {
    pub fn notation(&self) -> TokenStream {
        let schema = &self.schema;
        let atomics = schema.atomics();
        let (constants, spellings): (Vec<_>, Vec<_>) =
            atomics.listed().map(|case| (&self.constants[case], &schema.types[case].name)).unzip();
        let arms = self.kinds_with_fields().map(|(_, shape, ShapeNames { name, fields, .. })| {
            let fields = shape
                .fields
                .iter()
                .zip(fields)
                .map(|(field, name)| written(&field.ty, quote!(node.#name)));
            quote!(View::#name(node) => vec![#(#fields),*])
        });
        let mirrors_spec = crate::file::mirrors_spec();
        quote! {
            /// The children of a node, in order.
            pub fn children<S: Syntax>(tree: &S, node: S::Node) -> Vec<S::Node> {
                rt::Written::nodes(written_fields(tree, node))
            }

            /// The tree under `root` in the notation of the spec's tests, which `jiapi run` reads.
            pub fn notation<S: Syntax>(tree: &S, root: S::Node) -> String {
                rt::write_tree(root, |node| (tree.kind(node).name(), written_fields(tree, node)))
            }

            #mirrors_spec
            fn written_fields<S: Syntax>(tree: &S, node: S::Node) -> Vec<rt::Written<S::Node>> {
                let atomic = |ty: rt::Type| match ty { #(types::#constants => #spellings,)* _ => "Error" };
                match tree.view(node) { #(#arms,)* _ => Vec::new() }
            }
        }
    }
}
