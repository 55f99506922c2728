//! Each function of the IR, as a method of the checker.

mod collections;
mod control;
mod formulas;
mod optimised;
mod parallel;
mod places;
mod state;
mod statements;
mod variables;

use std::collections::BTreeSet;

use jiapi_spec::ir::*;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use self::statements::Dest;
use crate::generator::Generator;
use crate::names::{Case, Namer};
use crate::print::doc;

/// The number of formulas in a function that is not worth its call.
const SHORT: usize = 24;

/// Emits one function's body.
struct Emitter<'n> {
    generator: &'n Generator<'n>,
    id: FunctionId,
    function: &'n Function,
    locals: Vec<Option<Ident>>,
    /// The locals that are Rust references to their values.
    references: BTreeSet<LocalId>,
    namer: Namer,
    /// Whether an operand changes a variable that another may be borrowing.
    copies_variables: bool,
    /// The methods for the rounds of its `parallel forall`s.
    rounds: TokenStream,
}

/// The value in a place that cannot be moved from.
pub fn owned(ty: &Ty, place: TokenStream) -> TokenStream {
    if ty.is_copy() { place } else { quote!(#place.clone()) }
}

/// Whether a parameter is passed by reference.
pub fn is_borrowed(function: &Function, local: LocalId) -> bool {
    local.0 < function.arity
        && matches!(function.locals[local].ty, Ty::List(_) | Ty::Set(_) | Ty::Map(..))
}

fn number(value: usize) -> proc_macro2::Literal {
    proc_macro2::Literal::usize_unsuffixed(value)
}

impl Generator<'_> {
    /// A call, which is a `Result` if the function can stop.
    pub fn call(&self, id: FunctionId, args: &[TokenStream]) -> TokenStream {
        let (method, env) = (
            &self.members.functions[id.0].1,
            self.spec.functions[id].effects.env.then(|| quote!(env,)),
        );
        quote!(self.#method(#env #(#args),*))
    }

    /// The fields of a value, as something that a `.` reaches them through.
    pub fn fields_of(&self, constructor: Constructor, value: TokenStream) -> TokenStream {
        let view = match constructor {
            Constructor::Record(_) => return quote!(self[#value]),
            Constructor::Node(kind) => &self.members.node_views[kind],
            Constructor::Type(case) => &self.members.type_views[case],
        };
        quote!(self.#view(#value))
    }

    /// A field of a value: for a type or record, its place.
    pub fn field_of(
        &self,
        constructor: Constructor,
        index: usize,
        value: TokenStream,
    ) -> TokenStream {
        if let Constructor::Node(kind) = constructor {
            let getter = &self.members.getters[kind][index];
            return quote!(self.#getter(#value));
        }
        let (fields, name) =
            (self.fields_of(constructor, value), &self.data.shape(constructor).fields[index]);
        quote!(#fields.#name)
    }

    fn parameter(&self, function: &Function, local: LocalId) -> TokenStream {
        let (borrow, ty) = (
            is_borrowed(function, local).then(|| quote!(&)),
            self.data.ty(&function.locals[local].ty),
        );
        quote!(#borrow #ty)
    }

    /// Rust's own choice is good but for these: a leaf of the tree, which would give `T` a frame, and a
    /// short function on collections, whose caller may have their elements at hand.
    fn is_inlined(&self, id: FunctionId) -> bool {
        let (function, mut size) = (&self.spec.functions[id], 0);
        function.body.walk(&mut |_| size += 1);
        let is_on_collections = function.params().any(|param| is_borrowed(function, param));
        let is_leaf = || {
            function
                .callees()
                .iter()
                .all(|&callee| self.spec.operators.iter().any(|(_, own)| *own == callee))
        };
        self.is_trivial_action(id)
            || is_on_collections && size <= SHORT && !function.effects.writes && is_leaf()
    }

    pub fn function(&self, id: FunctionId) -> TokenStream {
        let function = &self.spec.functions[id];
        let mut emitter = Emitter {
            generator: self,
            id,
            function,
            locals: vec![None; function.locals.len()],
            references: function.params().filter(|&param| is_borrowed(function, param)).collect(),
            namer: Namer::without(
                "env message report guarded checker index rounds attempts values",
            ),
            rounds: quote!(),
            copies_variables: function.body.find(&changes_variable_in_operand).is_some(),
        };
        let params: Vec<_> = function.params().map(|param| emitter.local(param)).collect();
        let tys = function.params().map(|param| self.parameter(function, param));
        let body = emitter.guarded(&params);
        let (about, method, env) = (
            doc(&function.doc, ""),
            &self.members.functions[id.0].1,
            function.effects.env.then(|| quote!(env: &Env,)),
        );
        let result = match (self.data.ty(&function.result), function.effects.stops) {
            (ty, true) => quote!(-> Result<#ty, rt::Stop>),
            _ if function.result == Ty::Unit => quote!(),
            (ty, false) => quote!(-> #ty),
        };
        let rounds = emitter.rounds;
        let signature = quote!((&self, #env #(#params: #tys),*) #result);
        let Some(shortcuts) = self.shortcuts(id, &params) else {
            let inline = self.is_inlined(id).then(crate::print::always_inline);
            return quote! { #about #inline fn #method #signature { #body } #rounds };
        };
        let computed = self.members.method(&format!("{} computed", function.name));
        let env = env.map(|_| quote!(env,));
        let call = quote!(self.#computed(#env #(#params),*));
        let answer = match function.effects.stops {
            true => quote!(Ok(#shortcuts { rt::seldom_stopped(#call)? })),
            false => quote!(#shortcuts { #call }),
        };
        let no = if function.effects.stops { quote!(Ok(false)) } else { quote!(false) };
        let apart = self.apart(id, &params).map(|test| quote!(if #test { return #no; }));
        quote! {
            #about
            #[inline]
            fn #method #signature { #answer }

            #[inline(never)]
            fn #computed #signature { #apart #body }
        }
    }
}

/// Whether a parameter is a list that is only measured and indexed. As a slice, it is found just once.
fn is_indexed(function: &Function, param: LocalId) -> bool {
    let (mut uses, mut sizes, mut indexings) = (0, 0, 0);
    function.body.walk(&mut |part| {
        let is_on_it = part.operands().first().and_then(Expr::local) == Some(param);
        match part.op() {
            Some(Op::Size) if is_on_it => sizes += 1,
            Some(Op::Optimised(Optimised::At)) if is_on_it => indexings += 1,
            _ => uses += usize::from(part.local() == Some(param)),
        }
    });
    is_borrowed(function, param) && indexings > 0 && uses == sizes + indexings
}

fn changes_variable_in_operand(expr: &Expr) -> bool {
    let changes_outer = |operand: &Expr| {
        let is_outer = |local| {
            operand
                .find(&|part| matches!(part.kind, ExprKind::Let(own, _) if own == local))
                .is_none()
        };
        operand.find(&|part| matches!(part.kind, ExprKind::Assign(local, _) | ExprKind::Insert(local, _) if is_outer(local))).is_some()
    };
    matches!(expr.kind, ExprKind::Op(..) | ExprKind::Insert(..))
        && expr.operands().iter().any(changes_outer)
}

impl Emitter<'_> {
    fn local(&mut self, local: LocalId) -> Ident {
        let name = &self.function.locals[local].name;
        self.locals[local.0].get_or_insert_with(|| self.namer.name(Case::Snake, name)).clone()
    }

    fn arguments(&mut self, callee: FunctionId, args: &[Expr]) -> Vec<TokenStream> {
        let callee = &self.generator.spec.functions[callee];
        let argument = |(param, arg): (LocalId, &Expr)| {
            if !is_borrowed(callee, param) {
                return self.value(arg);
            }
            let place = self.place(arg);
            quote!(&#place)
        };
        callee.params().zip(args).map(argument).collect()
    }

    fn line(&self, span: jiapi_runtime::Span) -> String {
        self.generator.spec.place(span)
    }

    /// The body, inside what the runtime must do around it.
    fn guarded(&mut self, params: &[Ident]) -> TokenStream {
        let (id, function) = (self.id, self.function);
        let mentions = self.generator.mentions(function);
        let slices =
            function.params().zip(params).filter(|(param, _)| is_indexed(function, *param));
        let slices = slices.map(|(_, name)| quote!(let #name = &#name[..];));
        let body = self.statements(&function.body, Dest::Result);
        let (mut body, line) = (quote!(#mentions #(#slices)* #body), self.line(function.span));
        match function.assumed {
            _ if !function.effects.recursive => {}
            _ if let Some(validity) = function.table => {
                let (table, validity) = (
                    &self.generator.members.functions[id.0].0,
                    format_ident!("{}", format!("{validity:?}")),
                );
                let key =
                    params.iter().rfold(quote!(()), |rest, param| quote!((#param.clone(), #rest)));
                body = quote! {
                    let guarded = |_: &_| { #body };
                    self.#table.solve(&self.state, #line, rt::Validity::#validity, #key, guarded)
                };
            }
            // To be called again would count as another type that is shown.
            None if self.generator.spec.is_abridged(id) => {
                body = quote!(let guarded = || { #body }; self.state.descend(#line, guarded));
            }
            None => {
                let args = function.params().zip(params).map(|(local, param)| {
                    if is_borrowed(function, local) {
                        quote!(#param)
                    } else {
                        owned(&function.locals[local].ty, quote!(#param))
                    }
                });
                let again = self.generator.call(id, &args.collect::<Vec<_>>());
                body = quote! {
                    let Some(_level) = self.state.level() else { return self.state.deeper(&#line, &mut move || #again) };
                    #body
                };
            }
            Some(assumed) => {
                let (pure, relation) = (!function.effects.reads, number(id.0));
                let operands = (0..3).map(|index| {
                    params.get(index).map_or(quote!(0), |param| quote!(rt::Bits::bits(#param)))
                });
                let guard = self.namer.name(Case::Snake, "relation");
                let ask = if function.result == Ty::Bool { quote!(ask) } else { quote!(ask_bound) };
                body = quote! {
                    let guarded = &mut || { #body };
                    let #guard = rt::Relation { number: #relation, assumed: #assumed, pure: #pure };
                    self.state.#ask(#line, #guard, [#(#operands),*], guarded)
                };
            }
        }
        match (function.role, params.first()) {
            (Role::Pass, Some(node)) => {
                quote!(let guarded = || { #body }; self.state.messages.at(#node, guarded))
            }
            _ if self.generator.spec.is_abridged(id) => {
                let rest = quote!(rt::Text::literal(#ELLIPSIS));
                let rest = if function.effects.stops { quote!(Ok(#rest)) } else { rest };
                quote!(let guarded = || { #body }; self.state.messages.printer.abridged(#rest, guarded))
            }
            _ => body,
        }
    }
}
