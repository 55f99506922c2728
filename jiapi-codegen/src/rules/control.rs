//! The operations that say where and how often a node is checked.

use jiapi_spec::ir::*;
use proc_macro2::TokenStream;
use quote::quote;

use super::statements::Dest;
use super::{Emitter, number};

impl Emitter<'_> {
    /// A statement as the body of a closure that can stop.
    pub(super) fn stoppable(&mut self, statement: &Expr) -> TokenStream {
        let statement = self.statements(statement, Dest::Nowhere);
        quote!({ #statement Ok(()) })
    }

    /// The same for a formula.
    fn closure(&mut self, formula: &Expr) -> TokenStream {
        let (ty, body) =
            (self.generator.data.ty(&formula.ty), self.statements(formula, Dest::Result));
        quote!(|| -> Result<#ty, rt::Stop> { #body })
    }

    pub(super) fn search(
        &mut self,
        explains: bool,
        local: LocalId,
        [options, block]: &[Expr; 2],
    ) -> TokenStream {
        let (options, option, block) =
            (self.iterator(options), self.local(local), self.stoppable(block));
        quote!(rt::choose::<_, ()>(self, #explains, #options, |#option| #block)?)
    }

    /// The `first` operand of a `when` or a `defer`, and its block, for `then` to hand over.
    pub(super) fn postponed(
        &mut self,
        id: FunctionId,
        operands: &[Expr],
        then: TokenStream,
    ) -> TokenStream {
        let (block, args) = (self.generator.waiting(id), self.values(operands));
        let (first, values) = (&args[0], &args[1..]);
        quote!({
            let (first, block) = (#first, Waiting::#block(env.clone() #(, #values)*));
            self.anchor();
            #then
        })
    }

    pub(super) fn control(
        &mut self,
        expr: &Expr,
        control: Control,
        operands: &[Expr],
    ) -> TokenStream {
        let (generator, line) = (self.generator, self.line(expr.span));
        let pool = |id: PoolId| &generator.members.pools[id.0];
        match control {
            Control::Defer { block, has_else } => {
                let notice = generator.deferring(block, &line);
                let defer =
                    quote!(#notice rt::defer(self, first.iter().copied(), block, #has_else));
                self.postponed(block, operands, defer)
            }
            Control::Attempt => {
                let block = self.closure(&operands[0]);
                quote!(rt::attempt(self, #block)?)
            }
            Control::Fixpoint => {
                let round = self.closure(&operands[0]);
                quote!(rt::fixpoint(self, #line, #round)?)
            }
            Control::Clean => {
                let block = self.stoppable(&operands[0]);
                quote!(self.state.clean(|| #block)?)
            }
            Control::IsOk
            | Control::Value
            | Control::Errors
            | Control::Messages
            | Control::Help
            | Control::WithValue => {
                let (attempt, value) = (self.place(&operands[0]), self.values(&operands[1..]));
                match (control, &expr.ty) {
                    (Control::IsOk, _) => quote!(#attempt.ok),
                    (Control::Value, _) => quote!(#attempt.value.clone()),
                    (Control::Errors, _) => quote!(#attempt.errors()),
                    (Control::Help, _) => quote!(#attempt.help()),
                    (_, Ty::Attempt(ty)) => {
                        let ty = generator.data.ty(ty);
                        quote!(#attempt.with_value::<#ty>(#(#value)*))
                    }
                    _ => quote!(#attempt.messages()),
                }
            }
            _ => {
                let args = self.values(operands);
                match control {
                    Control::Subject => quote!(self.deferred.subject()),
                    Control::Finish => {
                        let finish = generator.finish();
                        quote!((#(#args)*, #finish).0)
                    }
                    Control::Outdate => quote!((#(#args)*, self.state.tables.outdate()).0),
                    Control::Owner => {
                        let node = generator.hook("reading_type", quote!(), quote!(#(#args)*));
                        quote!(self.scopes.owner_here(&self.state.types, #node))
                    }
                    Control::Open(id) => {
                        let (pool, number) = (pool(id), number(id.0));
                        generator.hook("gathering", quote!(#number,), quote!(self.#pool.open()))
                    }
                    Control::Add(id) => {
                        let (pool, number, value) = (pool(id), number(id.0), &args[1]);
                        let gather = generator.hook("adding", quote!(#number,), args[0].clone());
                        self.attempt(expr, quote!(self.#pool.add(#gather, #value)))
                    }
                    Control::Close(id) => {
                        let pool = pool(id);
                        quote!(self.#pool.close(#(#args)*))
                    }
                    _ => unreachable!("{control:?} is emitted elsewhere"),
                }
            }
        }
    }
}
