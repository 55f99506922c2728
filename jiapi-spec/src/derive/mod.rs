//! What holds without being written, as ordinary functions of the IR.

mod operators;
mod show;
mod walks;

use crate::compiler::Source;
use crate::ir::{Expr, Ty};
use crate::typing::Body;

impl<'a> Body<'_, 'a> {
    pub(crate) fn derive(&mut self, source: Source<'a>) -> Expr {
        match source {
            Source::Family(family) => self.dispatch(family),
            Source::Unifier(family) => self.dispatch_unification(family),
            Source::Blank => match &self.cx.functions[self.function].result {
                Ty::Int => Expr::int(0),
                optional => Expr::nil(optional),
            },
            Source::Structure => self.same_structure(),
            Source::Show(constructor) => self.show_fields(constructor, self.param(0)),
            Source::Pass(pass) => self.dispatch_pass(pass),
            Source::VisitChildren(kind) => self.visit_children(kind),
            Source::ListChildren => self.list_children(),
            _ => unreachable!("this function is written in the spec"),
        }
    }

    fn param(&self, index: usize) -> Expr {
        self.read(crate::ir::LocalId(index))
    }

    fn params(&self) -> Vec<Expr> {
        self.cx.functions[self.function].params().map(|param| self.read(param)).collect()
    }
}
