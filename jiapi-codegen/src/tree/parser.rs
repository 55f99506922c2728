//! `parse`, for a spec that has a grammar: the rewritten grammar for pest_derive, its table for the
//! runtime, and the way from a node's parts to the ready tree.

use jiapi_runtime::support::parsing::*;
use jiapi_spec::ir::{Parser, Shape, Ty};
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use crate::names::{DataNames, ShapeNames};
use crate::tree::is_node_list;

impl DataNames<'_> {
    pub fn parser(&self, parser: &Parser) -> TokenStream {
        let (text, table) = (raw_string(&parser.text), parser.table.constant());
        let arms = self.kinds().map(|(kind, shape, names)| self.node_of_parts(kind, shape, names));
        let mirrors_spec = crate::file::mirrors_spec();
        quote! {
            /// Parses a program into `tree`, and gives its root. Spans are in the `file` of that number.
            ///
            /// # Errors
            ///
            /// Gives the first syntax error. The tree may then have nodes that belong to no root.
            pub fn parse(tree: &mut Tree, text: &str, file: u32) -> Result<rt::NodeId, Vec<rt::Diagnostic>> {
                let mut add = |kind, span, parts: &rt::parsing::Fields<'_>| grammar::add(tree, kind, span, parts);
                rt::parsing::parse(&grammar::TABLE, &grammar::run, grammar::TABLE.start, text, file, &mut add).map_err(|error| vec![*error])
            }

            #mirrors_spec
            mod grammar {
                use ::pest::Parser as _;
                use ::std::borrow::Cow::Borrowed;

                use super::rt::parsing::{self, Escape, Expected, Fixity, Form, Refusal, Role, Step};
                use super::{Tree, View, rt};

                #[derive(::pest_derive::Parser)]
                #[grammar_inline = #text]
                struct Pest;

                pub(super) static TABLE: parsing::Grammar = #table;

                pub(super) fn run(rule: usize, text: &str, read: parsing::Reader<'_>) -> Result<(), Refusal> {
                    // `EOI` is the first variant, and is not among these.
                    match Pest::parse(Rule::all_rules()[rule - 1], text) {
                        Ok(pairs) => Ok(read(&mut pairs.tokens().map(|token| match token {
                            ::pest::Token::Start { rule, pos } => Step::Enter(rule as usize, pos.pos()),
                            ::pest::Token::End { pos, .. } => Step::Leave(pos.pos()),
                        }))),
                        Err(error) => {
                            use ::pest::error::{ErrorVariant, InputLocation};
                            let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
                            let cause = match error.variant {
                                ErrorVariant::ParsingError { positives, .. } => Ok(positives.into_iter().map(|rule| rule as usize).collect()),
                                ErrorVariant::CustomError { message } => Err(message),
                            };
                            Err(Refusal { at, cause })
                        }
                    }
                }

                pub(super) fn add(tree: &mut Tree, kind: usize, span: rt::Span, parts: &parsing::Fields<'_>) -> rt::NodeId {
                    let node: View<Tree> = match kind { #(#arms,)* _ => unreachable!("the table has no other kinds") };
                    tree.add(span, node)
                }
            }
        }
    }

    fn node_of_parts(&self, kind: usize, shape: &Shape, names: &ShapeNames) -> TokenStream {
        let (kind, ShapeNames { name, fields }) = (kind.constant(), names);
        if fields.is_empty() {
            return quote!(#kind => View::#name);
        }
        let values = shape.fields.iter().enumerate().map(|(index, field)| {
            let index = index.constant();
            let each = self.value_of_part(field.ty.held(), quote!(part));
            match &field.ty {
                ty if is_node_list(ty) => quote!(tree.list(parts.all(#index).map(|part| #each))),
                Ty::List(_) => quote!(parts.all(#index).map(|part| #each).collect()),
                Ty::Optional(_) => quote!(parts.any(#index).map(|part| #each)),
                Ty::Bool => quote!(parts.flag(#index)),
                ty => self.value_of_part(ty, quote!(parts.one(#index))),
            }
        });
        quote!(#kind => View::#name(super::nodes::#name { #(#fields: #values),* }))
    }

    fn value_of_part(&self, ty: &Ty, part: TokenStream) -> TokenStream {
        match ty {
            Ty::Node(_) => quote!(#part.node()),
            Ty::Int => quote!(#part.int()),
            Ty::Real => quote!(#part.real()),
            Ty::Bool => quote!(#part.constant() == 1),
            Ty::Enum(id) => {
                let (name, variants) = &self.enums[id.0];
                quote!([#(super::enums::#name::#variants),*][#part.constant()])
            }
            Ty::Type(_) => {
                let constants = self.constants[..=self.schema.order.less.len()].iter();
                quote!([#(super::types::#constants),*][#part.constant()])
            }
            _ => quote!(tree.name(#part.span(), #part.text())),
        }
    }
}

/// The text as it is, on lines of its own.
fn raw_string(text: &str) -> Literal {
    let is_free = |hashes: &String| !text.contains(&format!("\"{hashes}"));
    let hashes = (1..256).map(|count| "#".repeat(count)).find(is_free);
    let raw = hashes.and_then(|hashes| format!("r{hashes}\"\n{text}\"{hashes}").parse().ok());
    raw.unwrap_or(Literal::string(text))
}

/// A part of the table.
trait Constant {
    fn constant(&self) -> TokenStream;
}

impl Constant for usize {
    fn constant(&self) -> TokenStream {
        let number = Literal::usize_unsuffixed(*self);
        quote!(#number)
    }
}

impl Constant for bool {
    fn constant(&self) -> TokenStream {
        quote!(#self)
    }
}

impl Constant for u32 {
    fn constant(&self) -> TokenStream {
        (*self as usize).constant()
    }
}

impl Constant for Words {
    fn constant(&self) -> TokenStream {
        quote!(Borrowed(#self))
    }
}

impl<T: Constant + Clone> Constant for Row<T> {
    fn constant(&self) -> TokenStream {
        let items = self.iter().map(T::constant);
        quote!(Borrowed(&[#(#items),*]))
    }
}

impl<A: Constant, B: Constant> Constant for (A, B) {
    fn constant(&self) -> TokenStream {
        let (a, b) = (self.0.constant(), self.1.constant());
        quote!((#a, #b))
    }
}

macro_rules! structs {
    ($($name:ident { $($field:ident),* })*) => {$(
        impl Constant for $name {
            fn constant(&self) -> TokenStream {
                let $name { $($field),* } = self;
                let names = [$(format_ident!("{}", stringify!($field))),*];
                let values = [$($field.constant()),*];
                quote!(parsing::$name { #(#names: #values),* })
            }
        }
    )*};
}

macro_rules! enums {
    ($($name:ident { $($variant:ident $(($($part:ident),*))?),* })*) => {$(
        impl Constant for $name {
            fn constant(&self) -> TokenStream {
                match self {$(
                    $name::$variant $(($($part),*))? => {
                        let parts: &[TokenStream] = &[$($($part.constant()),*)?];
                        let parts = (!parts.is_empty()).then(|| quote!((#(#parts),*)));
                        quote!($name::$variant #parts)
                    }
                )*}
            }
        }
    )*};
}

structs! {
    Grammar { rules, start, scan, expected, delimited }
    Rule { role, is_token, starts }
    Quotes { open, close, has_escapes, is_doubled }
    Build { kind, given }
    Operator { build, fixity, level, operands }
    Delimited { rule, is_comment }
}

enums! {
    Role { Through, Field(field), Text(form), Node(build), NodeOrChild(build, field), Operator(operator), Group, Escape(escape) }
    Form { Name, String(quotes), Int, Real, Constant(value), Spelled(spellings) }
    Escape { Text(text), Character(radix) }
    Fixity { Prefix, Postfix, Left, Right, Nonassoc }
    Expected { Literal(text), Phrase(words), Summary(words, parts), Operator, Sequel(text) }
}
