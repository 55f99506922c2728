//! Blocks, branches and loops.

use jiapi_spec::ir::*;
use proc_macro2::{Span, TokenStream};
use quote::quote;

use super::Emitter;
use crate::names::Case;
use crate::print::argument;

/// Where the value of the statements goes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dest {
    Nowhere,
    /// It is the value of the Rust block that they are in.
    Block,
    /// It is the function's.
    Result,
}

impl Emitter<'_> {
    /// The inside of a Rust block that does what `expr` does.
    pub(super) fn statements(&mut self, expr: &Expr, dest: Dest) -> TokenStream {
        let can_stop = self.function.effects.stops;
        if dest != Dest::Nowhere && expr.ty == Ty::Unit && expr.op() != Some(&Op::Recover) {
            let (statements, end) = (
                self.statements(expr, Dest::Nowhere),
                (dest == Dest::Result && can_stop).then(|| quote!(Ok(()))),
            );
            return quote!(#statements #end);
        }
        match &expr.kind {
            ExprKind::Block(items) => {
                let dests = (1..items.len()).map(|_| Dest::Nowhere).chain([dest]);
                items.iter().zip(dests).map(|(item, dest)| self.statements(item, dest)).collect()
            }
            ExprKind::Let(local, value) => self.binding(*local, value),
            ExprKind::Assign(local, value) => {
                let (name, value) = (self.local(*local), self.value(value));
                quote!(#name = #value;)
            }
            ExprKind::Insert(local, element) => self.insertion(*local, element),
            ExprKind::If(_) | ExprKind::IfSome(..) => self.branches(expr, dest),
            ExprKind::Loop(Loop::Parallel, local, parts) if self.has_rounds() => {
                self.parallel(expr, *local, parts)
            }
            ExprKind::Loop(Loop::Each | Loop::Parallel, local, parts) => {
                let (items, item, body) = (
                    self.source(*local, &parts[0]),
                    self.local(*local),
                    self.statements(&parts[1], Dest::Nowhere),
                );
                quote!(for #item in #items { #body })
            }
            ExprKind::Scope(_)
            | ExprKind::With(..)
            | ExprKind::Op(Op::Control(Control::Instance), _) => {
                let (entry, body) = (
                    self.entry(expr),
                    expr.operands().last().map(|body| self.statements(body, dest)),
                );
                quote!({ #entry #body })
            }
            ExprKind::Return(None, value) if dest == Dest::Result || value.ty == Ty::Never => {
                self.statements(value, dest)
            }
            ExprKind::Return(label, value) => self.exit(*label, value),
            ExprKind::Op(Op::Stop | Op::Fault, text) => {
                let (line, text) = (self.line(expr.span), text.first().map(|text| self.text(text)));
                let stop = text.map_or(
                    quote!(rt::Stop),
                    |text| quote!(self.state.messages.fault(#line, #text)),
                );
                if dest == Dest::Result { quote!(Err(#stop)) } else { quote!(return Err(#stop);) }
            }
            ExprKind::Op(Op::Report(report), _) => self.out_of_line(expr, report),
            ExprKind::Op(Op::Recover, parts) => {
                let (stopped, body) =
                    (self.value(&parts[0]), self.statements(&parts[1], Dest::Result));
                let end = (dest == Dest::Nowhere).then(|| quote!(?;));
                quote!(let guarded = || { #body }; self.state.recover(#stopped, guarded) #end)
            }
            ExprKind::Op(Op::Call(id), args)
                if dest == Dest::Result && self.is_tail_call(*id, expr) =>
            {
                self.generator.call(*id, &self.arguments(*id, args))
            }
            ExprKind::Literal(_)
            | ExprKind::Local(_)
            | ExprKind::Op(Op::Optimised(Optimised::Moved), _)
                if dest == Dest::Nowhere =>
            {
                quote!()
            }
            _ if dest == Dest::Nowhere
                && expr.operands().is_empty()
                && matches!(expr.op(), Some(Op::Construct(_) | Op::Collection)) =>
            {
                quote!()
            }
            _ => {
                let value = self.value(expr);
                match dest {
                    Dest::Nowhere => quote!(#value;),
                    Dest::Result if can_stop => quote!(Ok(#value)),
                    _ => value,
                }
            }
        }
    }

    /// Keeps the code that makes a message out of the way of the rules around it. Its closure gets
    /// copies, since a local whose address is taken must be kept in memory.
    fn out_of_line(&mut self, expr: &Expr, report: &Report) -> TokenStream {
        let is_plain = |each: &Expr| matches!(each.kind, ExprKind::Literal(_));
        if expr.operands().iter().all(is_plain) || !expr.is_self_contained() {
            return self.report(report, expr.operands());
        }
        let outer = self.references.clone();
        let mut lent = expr.free_locals(&|_| false);
        lent.retain(|&local| {
            !self.function.locals[local].ty.is_copy() && self.references.insert(local)
        });
        let lent: Vec<_> = lent.into_iter().map(|local| self.local(local)).collect();
        let statements = self.report(report, expr.operands());
        self.references = outer;
        let run = match self.generator.spec.effects(expr).stops {
            true => quote!(rt::rarely(move || { #statements Ok::<(), rt::Stop>(()) })?;),
            false => quote!(rt::rarely(move || { #statements });),
        };
        if lent.is_empty() { run } else { quote!({ #(let #lent = &#lent;)* #run }) }
    }

    fn is_tail_call(&self, id: FunctionId, call: &Expr) -> bool {
        let callee = &self.generator.spec.functions[id];
        callee.effects.stops && callee.result == call.ty
    }

    fn exit(&mut self, label: Option<usize>, value: &Expr) -> TokenStream {
        let (before, value) = match value.ty {
            Ty::Unit => (self.statements(value, Dest::Nowhere), None),
            _ => (quote!(), Some(self.value(value))),
        };
        match (label.map(block_label), self.function.effects.stops) {
            // rustc warns that a block after a label looks like a labelled block.
            (Some(label), _)
                if matches!(value.clone().map(argument), Some(syn::Expr::Block(_))) =>
            {
                let result = self.namer.name(Case::Snake, "result");
                quote!(let #result = #value; break #label #result;)
            }
            (Some(label), _) => quote!(#before break #label #value;),
            (None, true) => {
                let value = value.unwrap_or(quote!(()));
                quote!(#before return Ok(#value);)
            }
            (None, false) => quote!(#before return #value;),
        }
    }

    fn binding(&mut self, local: LocalId, value: &Expr) -> TokenStream {
        let Local { ty, mutable, .. } = &self.function.locals[local];
        if let Some(value) = self.referent(local, value) {
            let (name, place) = (self.local(local), self.place(value));
            return quote!(let #name = &#place;);
        }
        if let Some(statements) = self.built_in_place(local, value) {
            return statements;
        }
        let mutable = mutable.then(|| quote!(mut));
        if let ExprKind::IfSome(present, parts) = &value.kind
            && parts[1].unmarked(Optimised::Moved).local() == Some(*present)
            && parts[2].ty == Ty::Never
        {
            let (optional, otherwise) =
                (self.value(&parts[0]), self.statements(&parts[2], Dest::Nowhere));
            let name = self.local(local);
            return quote!(let Some(#mutable #name) = #optional else { #otherwise };);
        }
        let is_open = value.ty == Ty::Never
            || value.find(&|part| part.is(&Literal::Nil)).is_some() && ty.is_optional()
            || !ty.parts().is_empty() && value.op() == Some(&Op::Tuple);
        let ty = Some(self.generator.data.ty(ty)).filter(|_| is_open).into_iter();
        let (name, value) = (self.local(local), self.value(value));
        quote!(let #mutable #name #(: #ty)* = #value;)
    }

    fn branches(&mut self, expr: &Expr, dest: Dest) -> TokenStream {
        if let Some(selection) = self.selection(expr, dest) {
            return selection;
        }
        let [test, then, otherwise] = expr.operands() else {
            unreachable!("a conditional has three parts")
        };
        if let (ExprKind::If(_), ExprKind::If(inner)) = (&expr.kind, &then.kind)
            && [otherwise, &inner[2]].iter().all(|branch| branch.is(&Literal::Unit))
        {
            let (outer, test, then) =
                (self.value(test), self.value(&inner[0]), self.statements(&inner[1], dest));
            return quote!(if #outer && #test { #then });
        }
        let test = match expr.kind {
            ExprKind::IfSome(local, _) => {
                let place = self.referent(local, test).map(|optional| self.place(optional));
                let optional = place.map_or_else(|| self.value(test), |place| quote!(&#place));
                let local = self.local(local);
                quote!(let Some(#local) = #optional)
            }
            _ => self.value(test),
        };
        let then = self.statements(then, dest);
        let is_chained = matches!(otherwise.kind, ExprKind::If(_) | ExprKind::IfSome(..))
            && (dest == Dest::Nowhere || otherwise.ty != Ty::Unit);
        let otherwise = match self.statements(otherwise, dest) {
            nothing if nothing.is_empty() => nothing,
            chain
                if is_chained
                    && chain
                        .clone()
                        .into_iter()
                        .next()
                        .is_some_and(|first| first.to_string() == "if") =>
            {
                quote!(else #chain)
            }
            block => quote!(else { #block }),
        };
        quote!(if #test { #then } #otherwise)
    }

    /// A ladder that tests the case of one local, as a `match`. The test of a second local, as in the choice
    /// among clauses, becomes a guard.
    fn selection(&mut self, expr: &Expr, dest: Dest) -> Option<TokenStream> {
        let (mut rungs, mut rest) = (Vec::<(CaseTest, Option<&Expr>, &Expr)>::new(), expr);
        while let ExprKind::If(parts) = &rest.kind
            && let (test, guard) = match (parts[0].op(), parts[0].operands()) {
                (Some(Op::And), [test, guard]) if CaseTest::of(guard).is_some() => {
                    (test, Some(guard))
                }
                _ => (&parts[0], None),
            }
            && let Some(test) = CaseTest::of(test)
            && rungs.first().is_none_or(|(first, ..)| first.local == test.local)
        {
            rungs.push((test, guard, &parts[1]));
            rest = &parts[2];
        }
        let [(first, ..), _, ..] = &rungs[..] else { return None };
        let (scrutinee, patterns) =
            self.case_patterns(first.subject, rungs.iter().map(|(test, ..)| test.cases).collect());
        let arm = |(&(_, guard, body), pattern): (&(_, Option<_>, _), _)| {
            let guard = guard.map(|guard| argument(self.value(guard))).into_iter();
            let body = self.statements(body, dest);
            quote!(#pattern #(if #guard)* => { #body })
        };
        let arms: TokenStream = rungs.iter().zip(patterns).map(arm).collect();
        let rest = self.statements(rest, dest);
        Some(quote!(match #scrutinee { #arms _ => { #rest } }))
    }
}

/// Whether a local is of some cases.
struct CaseTest<'e> {
    subject: &'e Expr,
    local: LocalId,
    cases: &'e Cases,
}

impl<'e> CaseTest<'e> {
    fn of(test: &'e Expr) -> Option<Self> {
        let (Some(Op::Is(cases)), [subject]) = (test.op(), test.operands()) else { return None };
        let local = subject.unmarked(Optimised::Opened).local()?;
        (!cases.is_empty()).then_some(CaseTest { subject, local, cases })
    }
}

pub(super) fn block_label(label: usize) -> syn::Lifetime {
    syn::Lifetime::new(&format!("'block_{label}"), Span::call_site())
}
