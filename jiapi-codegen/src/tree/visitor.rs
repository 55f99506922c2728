//! The `Visitor` trait, for the passes that a compiler writes by hand.

use jiapi_spec::ir::Ty;
use proc_macro2::TokenStream;
use quote::quote;

use crate::names::{Case, DataNames, Namer};
use crate::print::doc;
use crate::tree::is_node_list;

impl DataNames<'_> {
    pub fn visitor(&self) -> TokenStream {
        let mut namer = Namer::without("visit");
        let (mut methods, mut walks, mut arms) = (Vec::new(), Vec::new(), Vec::new());
        for (_, shape, names) in self.kinds() {
            let (kind, method) =
                (&names.name, namer.name(Case::Snake, &format!("visit {}", shape.name)));
            let steps = shape.fields.iter().zip(&names.fields).filter_map(|(field, name)| match field.ty.required() {
                ty if is_node_list(ty) => Some(quote!(for child in tree.items(fields.#name) { visitor.visit(tree, child); })),
                Ty::Node(_) if field.ty.is_optional() => Some(quote!(if let Some(child) = fields.#name { visitor.visit(tree, child); })),
                Ty::Node(_) => Some(quote!(visitor.visit(tree, fields.#name);)),
                _ => None,
            });
            let ty = self.node_struct(shape, names, quote!(S));
            let [param, pattern, arg, lent] = match shape.fields.is_empty() {
                true => Default::default(),
                false => [quote!(fields: &#ty), quote!((fields)), quote!(fields), quote!(&fields)],
            };
            let about =
                doc("", &format!("Visits a `{}`, and by default its children.", shape.name));
            methods.push(quote! {
                #about
                fn #method(&mut self, tree: &S, node: S::Node, #param) { visit::#method(self, tree, node, #arg); }
            });
            let about = doc("", &format!("Visits the children of a `{}`, in order.", shape.name));
            walks.push(quote! {
                #about
                pub fn #method<V: Visitor<S> + ?Sized, S: Syntax>(visitor: &mut V, tree: &S, node: S::Node, #param) { #(#steps)* }
            });
            arms.push(quote!(View::#kind #pattern => visitor.#method(tree, node, #lent)));
        }
        quote! {
            /// A pass over a tree. Each method walks on by default; one that you write can do that with
            /// the function of its name in [`visit`](mod@visit).
            pub trait Visitor<S: Syntax = Tree> {
                /// Visits any node, by default with the method for its kind.
                fn visit(&mut self, tree: &S, node: S::Node) { visit::visit(self, tree, node); }
                #(#methods)*
            }

            /// What the methods of [`Visitor`] do by default.
            pub mod visit {
                use super::super::{Syntax, View, nodes, rt};
                use super::Visitor;

                /// Calls the method for the node's kind, with room on the stack for a tree of any depth.
                pub fn visit<V: Visitor<S> + ?Sized, S: Syntax>(visitor: &mut V, tree: &S, node: S::Node) {
                    rt::grow_stack(|| match tree.view(node) { #(#arms),* });
                }
                #(#walks)*
            }
        }
    }
}
