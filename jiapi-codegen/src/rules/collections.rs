//! Collections. Ranges and the tree's own lists are walked in place, never built.

use jiapi_spec::ir::*;
use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::statements::Dest;
use crate::names::Case;
use crate::tree::is_node_list;

/// Whether a value is only read, and so is the same whenever that is done. Even building a type
/// is more: of two that are equal, such as `C(0.0)` and `C(-0.0)`, the first stands for both.
fn is_at_hand(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Literal(_) | ExprKind::Local(_) => true,
        ExprKind::Op(Op::Construct(Constructor::Type(_)), fields) => fields.is_empty(),
        ExprKind::Op(
            Op::Field(..)
            | Op::Project(_)
            | Op::Unwrap
            | Op::Collection
            | Op::Optimised(Optimised::Opened | Optimised::At),
            parts,
        ) => parts.iter().all(is_at_hand),
        _ => false,
    }
}

impl<'n> Emitter<'n> {
    /// The tree's own list, if that is what `expr` is.
    fn tree_list(&mut self, expr: &Expr) -> Option<TokenStream> {
        match expr.op() {
            Some(&Op::Field(Constructor::Node(kind), index)) if is_node_list(&expr.ty) => {
                Some(self.node_field(kind, index, &expr.operands()[0]))
            }
            _ => None,
        }
    }

    /// A collection that is written out, as an array. A set's may have a member twice.
    fn array(&mut self, expr: &Expr) -> Option<TokenStream> {
        let is_plain = expr.op() == Some(&Op::Collection) && !matches!(expr.ty, Ty::Map(..));
        let [first, rest @ ..] = (if is_plain { expr.operands() } else { return None }) else {
            return None;
        };
        let (ty, first) = (self.generator.data.ty(expr.ty.parts()[0]), self.value(first));
        let rest = self.values(rest);
        // Nothing else might tell Rust the type of a number or of `None`.
        let is_open =
            expr.ty.mentions(&Ty::Int) || expr.find(&|part| part.is(&Literal::Nil)).is_some();
        Some(if is_open {
            quote!([::core::convert::identity::<#ty>(#first) #(, #rest)*])
        } else {
            quote!([#first #(, #rest)*])
        })
    }

    fn range(&mut self, expr: &Expr) -> Option<TokenStream> {
        let ExprKind::Op(Op::Range { closed }, ends) = &expr.kind else { return None };
        let ends = self.values(ends);
        Some(if *closed { quote!((#(#ends)..=*)) } else { quote!((#(#ends)..*)) })
    }

    /// The number of `items`, as a `usize`.
    fn size(&mut self, items: &Expr) -> TokenStream {
        if let Some(list) = self.tree_list(items) {
            return quote!(self.tree.len(#list));
        }
        let items = self.place(items);
        quote!(#items.len())
    }

    /// The elements of the source of a loop, as its `local` is to have them.
    pub(super) fn source(&mut self, local: LocalId, expr: &Expr) -> TokenStream {
        let Some(items) = self.referent(local, expr) else { return self.iterator(expr) };
        let items = self.place(items);
        quote!(#items.iter())
    }

    /// The elements of a collection, by value.
    pub(super) fn iterator(&mut self, expr: &Expr) -> TokenStream {
        if let (Some(Op::Range { closed: false }), [start, end]) = (expr.op(), expr.operands())
            && start.is(&Literal::Int(0))
            && let (Some(Op::Size), [items]) = (end.op(), end.operands())
        {
            let size = self.size(items);
            return quote!(rt::indices(#size));
        }
        if let Some(range) = self.range(expr) {
            return range;
        }
        if let Some(list) = self.tree_list(expr) {
            return quote!(self.items(#list));
        }
        if let Ty::List(_) = expr.ty
            && let Some(array) = self.array(expr)
        {
            return quote!(#array.into_iter());
        }
        // The loop's body may change the variable that it runs over.
        let items = if self.has_variable(expr) { self.value(expr) } else { self.place(expr) };
        match expr.ty {
            Ty::Map(..) => quote!(#items.iter().map(|(key, value)| (key.clone(), value.clone()))),
            _ => quote!(#items.iter().cloned()),
        }
    }

    pub(super) fn quantifier(
        &mut self,
        all: bool,
        local: LocalId,
        [source, body]: &[Expr; 2],
    ) -> TokenStream {
        let (items, item, holds) =
            (self.source(local, source), self.local(local), self.value(body));
        // In edition 2021, what borrows a local cannot be a temporary at the end of its block.
        let is_keyed = matches!(source.op(), Some(Op::Optimised(Optimised::WithKey(..))));
        let leaves = self.generator.spec.effects(body).stops
            || body.find(&|part| matches!(part.kind, ExprKind::Return(..))).is_some();
        if !leaves && !is_keyed {
            return if all {
                quote!(#items.all(|#item| #holds))
            } else {
                quote!(#items.any(|#item| #holds))
            };
        }
        let label = self.namer.name(Case::Snake, if all { "all" } else { "any" });
        let label = syn::Lifetime::new(&format!("'{label}"), label.span());
        let (decides, answer) = (if all { quote!(!#holds) } else { holds }, !all);
        quote!(#label: { for #item in #items { if #decides { break #label #answer; } } #all })
    }

    /// A comprehension that `local` is bound to, built in that local. To move a short collection just after
    /// its last element is written makes the processor wait for that write.
    pub(super) fn built_in_place(&mut self, local: LocalId, value: &Expr) -> Option<TokenStream> {
        let ExprKind::Block(steps) = &value.kind else { return None };
        let [start @ Expr { kind: ExprKind::Let(items, _), .. }, filling, result] = &steps[..]
        else {
            return None;
        };
        let Local { ty, mutable, .. } = &self.function.locals[*items];
        let is_result = result.unmarked(Optimised::Moved).local() == Some(*items);
        if !is_result || !mutable || !matches!(ty, Ty::List(_) | Ty::Set(_) | Ty::Map(..)) {
            return None;
        }
        let name = self.local(local);
        let own = self.locals[items.0].replace(name);
        let statements = [start, filling].map(|step| self.statements(step, Dest::Nowhere));
        self.locals[items.0] = own;
        Some(TokenStream::from_iter(statements))
    }

    pub(super) fn insertion(&mut self, local: LocalId, element: &Expr) -> TokenStream {
        let new = element.marked(Optimised::Distinct);
        let (collection, mut value, mut before) =
            (self.local(local), self.value(new.unwrap_or(element)), quote!());
        let ty = &self.function.locals[local].ty;
        if self.copies_variables || matches!(ty, Ty::Map(..)) {
            let name = self.namer.name(Case::Snake, "element");
            (before, value) = (quote!(let #name = #value;), quote!(#name));
        }
        match ty {
            Ty::List(_) => quote!(#before #collection.push(#value);),
            Ty::Map(..) => quote!(#before #collection.insert(#value.0, #value.1);),
            _ if new.is_some() => quote!(#before rt::insert_new(&mut #collection, #value);),
            _ => quote!(#before #collection.insert(#value);),
        }
    }

    pub(super) fn collection_operation(
        &mut self,
        expr: &Expr,
        op: &Op,
        operands: &[Expr],
    ) -> Option<TokenStream> {
        Some(match (op, operands) {
            (Op::Collection, _) => {
                let (ty, items) = (self.generator.data.ty(&expr.ty), self.values(operands));
                if items.is_empty() {
                    quote!(<#ty>::new())
                } else {
                    quote!(<#ty>::from([#(#items),*]))
                }
            }
            (Op::Range { .. }, _) => {
                let range = self.range(expr);
                quote!(rt::List::<i64>::from_iter(#range))
            }
            (Op::Size, [items]) => {
                let size = self.size(items);
                quote!(#size as i64)
            }
            (Op::Index, [items, index]) => self.index(expr, items, index),
            (Op::Contains, [item, items]) => {
                let item = self.place(item);
                let collection = self.range(items).or_else(|| self.array(items));
                let collection = collection.unwrap_or_else(|| self.place(items));
                let test = |item: TokenStream| match items.ty {
                    Ty::Map(..) => quote!(#collection.get(#item).is_some()),
                    _ => quote!(#collection.contains(#item)),
                };
                // Rust evaluates the collection first, which must not show.
                if !self.copies_variables && operands.iter().any(is_at_hand) {
                    return Some(test(quote!(&#item)));
                }
                let wanted = self.namer.name(Case::Snake, "wanted");
                let test = test(quote!(#wanted));
                quote!({ let #wanted = &#item; #test })
            }
            (Op::Skip, [items, count]) => {
                let (items, count) = (self.place(items), self.value(count));
                self.attempt(expr, quote!(#items.skip(#count)))
            }
            (Op::First | Op::Last | Op::Only | Op::Reverse, [items]) => {
                let items = self.place(items);
                match op {
                    Op::First => quote!(#items.first().cloned()),
                    Op::Last => quote!(#items.last().cloned()),
                    Op::Only => quote!(rt::only(&#items[..])),
                    _ => quote!(#items.reversed()),
                }
            }
            (Op::Join, [items, separator]) => {
                let (items, separator) = (self.place(items), self.place(separator));
                quote!(rt::join(&#items[..], &#separator))
            }
            (Op::Nearest, [name, candidates]) => {
                let (name, candidates) = (self.value(name), self.place(candidates));
                if !self.generator.is_watched() {
                    return Some(quote!(rt::nearest(&self.names, #name, &#candidates[..])));
                }
                quote!(match (#name, &#candidates[..]) {
                    (name, known) => rt::nearest(&self.names, rt::live::guessing(self, name, known), known),
                })
            }
            _ => return None,
        })
    }

    fn index(&mut self, expr: &Expr, items: &Expr, index: &Expr) -> TokenStream {
        if let Some(list) = self.tree_list(items) {
            let index = self.value(index);
            return self.attempt(expr, quote!(self.item_at(#list, #index)));
        }
        let (is_map, items, index) =
            (matches!(items.ty, Ty::Map(..)), self.place(items), self.value(index));
        if is_map {
            quote!(#items.get(&#index).cloned())
        } else {
            self.attempt(expr, quote!(#items.at(#index)))
        }
    }
}
