//! Each function of the IR, as a method of the checker.

mod collections;
mod control;
mod formulas;
mod state;
mod statements;
mod variables;

use jiapi_spec::ir::*;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use self::statements::Dest;
use crate::generator::Generator;
use crate::names::{Case, Namer};
use crate::print::doc;
use crate::values::is_copy;

/// Emits one function's body.
struct Emitter<'n> {
    generator: &'n Generator<'n>,
    function: &'n Function,
    locals: Vec<Option<Ident>>,
    namer: Namer,
    /// Whether an operand changes a variable that another may be borrowing.
    copies_variables: bool,
    /// The methods for the rounds of its `parallel forall`s.
    rounds: TokenStream,
}

/// Whether a constant is worth keeping once it has been computed.
pub fn is_cached(function: &Function) -> bool {
    function.role == Role::Constant
        && !is_copy(&function.result)
        && function.effects == Effects::default()
}

/// The value in a place that cannot be moved from.
pub fn owned(ty: &Ty, place: TokenStream) -> TokenStream {
    if is_copy(ty) { place } else { quote!(#place.clone()) }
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

    /// The place of a field of a type or record.
    pub fn field_of(
        &self,
        constructor: Constructor,
        index: usize,
        value: TokenStream,
    ) -> TokenStream {
        let (field, members) = (&self.data.shape(constructor).fields[index], &self.members);
        match constructor {
            Constructor::Node(kind) => {
                let getter = &members.getters[kind][index];
                quote!(self.#getter(#value))
            }
            Constructor::Record(_) => quote!(self[#value].#field),
            Constructor::Type(case) => {
                let view = &members.type_views[case];
                quote!(self.#view(#value).#field)
            }
        }
    }

    fn parameter(&self, function: &Function, local: LocalId) -> TokenStream {
        let (borrow, ty) = (
            is_borrowed(function, local).then(|| quote!(&)),
            self.data.ty(&function.locals[local].ty),
        );
        quote!(#borrow #ty)
    }

    pub fn function(&self, id: FunctionId) -> TokenStream {
        let function = &self.spec.functions[id];
        let mut emitter = Emitter {
            generator: self,
            function,
            locals: vec![None; function.locals.len()],
            namer: Namer::without("env message report guarded checker index rounds attempts"),
            rounds: quote!(),
            copies_variables: function.body.find(&changes_variable_in_operand).is_some(),
        };
        let params: Vec<_> = function.params().map(|param| emitter.local(param)).collect();
        let tys = function.params().map(|param| self.parameter(function, param));
        let body = emitter.guarded(id, &params);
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
        let Some(table) = self.table(id) else {
            return quote! { #about fn #method #signature { #body } #rounds };
        };
        let computed = self.members.method(&format!("{} computed", function.name));
        let (answer, env) = (
            if function.effects.stops { quote!(Ok(answer)) } else { quote!(answer) },
            env.map(|_| quote!(env,)),
        );
        quote! {
            #about
            #[inline]
            fn #method #signature {
                match #table.get(#(#params),*) {
                    Some(answer) => #answer,
                    None => self.#computed(#env #(#params),*),
                }
            }

            #[inline(never)]
            fn #computed #signature { #body }
        }
    }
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
        let argument = |(param, arg): (LocalId, &Expr)| match arg.kind {
            _ if !is_borrowed(callee, param) => self.value(arg),
            ExprKind::Local(local) if is_borrowed(self.function, local) => {
                self.local(local).into_token_stream()
            }
            _ => {
                let place = self.place(arg);
                quote!(&#place)
            }
        };
        callee.params().zip(args).map(argument).collect()
    }

    fn line(&self, span: jiapi_runtime::Span) -> String {
        self.generator.spec.place(span)
    }

    /// The body, inside what the runtime must do around it.
    fn guarded(&mut self, id: FunctionId, params: &[Ident]) -> TokenStream {
        let function = self.function;
        let (mut body, line) =
            (self.statements(&function.body, Dest::Result), self.line(function.span));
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
            None => body = quote!(let guarded = || { #body }; self.state.descend(#line, guarded)),
            Some(assumed) => {
                let (pure, relation) = (!function.effects.reads, number(id.0));
                let operands = (0..3).map(|index| {
                    params.get(index).map_or(quote!(0), |param| quote!(rt::Bits::bits(#param)))
                });
                let guard = self.namer.name(Case::Snake, "relation");
                let ask = if function.result == Ty::Bool { quote!(ask) } else { quote!(ask_bound) };
                body = quote! {
                    let guarded = || { #body };
                    let #guard = rt::Relation { number: #relation, assumed: #assumed, pure: #pure };
                    self.state.#ask(#line, #guard, [#(#operands),*], guarded)
                };
            }
        }
        match (function.role, params.first(), &self.generator.members.functions[id.0].0) {
            (Role::Pass, Some(node), _) => {
                quote!(let guarded = || { #body }; self.state.messages.at(#node, guarded))
            }
            _ if self.generator.spec.is_abridged(id) => {
                let rest = quote!(rt::Text::literal(#ELLIPSIS));
                let rest = if function.effects.stops { quote!(Ok(#rest)) } else { rest };
                quote!(let guarded = || { #body }; self.state.messages.printer.abridged(#rest, guarded))
            }
            (.., cache) if is_cached(function) => {
                quote!(self.#cache.get_or_init(|| { #body }).clone())
            }
            _ => body,
        }
    }
}
