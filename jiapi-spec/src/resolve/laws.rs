//! Laws, their waivers and samples, and uninterpreted predicates.

use crate::ast::{Given, Ident, ItemKind};
use crate::compiler::{Compiler, Source, Symbol};
use crate::ir::{Role, Ty, Waiver};
use crate::mistake::Mistake;

impl Compiler<'_> {
    pub(super) fn resolve_laws(&mut self) {
        for item in &self.ast.items {
            match &item.kind {
                ItemKind::Law { name, givens, formula } => {
                    givens.iter().for_each(|given| self.add_given(given));
                    let id = self.add_function(
                        name,
                        Role::Test,
                        Vec::new(),
                        Ty::Bool,
                        Source::Formula(&[], formula),
                        item.span,
                    );
                    if let Some(&first) = self.laws.claims.iter().find(|&&other| {
                        self.functions[other].name == *name && item.span.file <= self.files.own
                    }) {
                        self.duplicate(
                            &Ident { text: name.clone(), span: item.span },
                            self.functions[first].span,
                        );
                    }
                    self.laws.claims.push(id);
                }
                ItemKind::Given(givens) => givens.iter().for_each(|given| self.add_given(given)),
                ItemKind::Waive { law, reason } => {
                    if reason.trim().is_empty() {
                        self.report(Mistake::Declaration.at(item.span, "a waiver needs a reason"));
                    }
                    self.laws.waivers.push(Waiver {
                        law: law.clone(),
                        reason: reason.clone(),
                        span: item.span,
                    });
                }
                ItemKind::Sample(tree) => {
                    let id = self.add_function(
                        "sample",
                        Role::Test,
                        Vec::new(),
                        Ty::Unit,
                        Source::Sample(tree),
                        item.span,
                    );
                    self.laws.samples.push(id);
                }
                _ => {}
            }
        }
    }

    fn add_given(&mut self, Given { name, params }: &Given) {
        let params = self.params(params);
        if !name.text.ends_with('?') || params.iter().any(|param| param.ty != Ty::TYPE) {
            self.report(
                Mistake::Declaration
                    .at(name.span, "`given` declares a predicate on types, such as `P?(x, y)`"),
            );
        }
        // Several laws can each declare the predicate that they speak of.
        if let Some(&(Symbol::Function(id), _)) = self.symbols.get(&name.text)
            && matches!(self.sources[id.0], Source::Given)
            && self.functions[id].arity == params.len()
        {
            return;
        }
        let id =
            self.add_function(&name.text, Role::Test, params, Ty::Bool, Source::Given, name.span);
        self.declare(name, Symbol::Function(id));
    }
}
