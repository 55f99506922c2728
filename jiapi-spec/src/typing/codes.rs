//! The codes of messages, which need no declaration.

use jiapi_runtime::support::Report as Reported;

use super::Body;
use crate::ast::{self, Ident};
use crate::compiler::{Compiler, Symbol};
use crate::ir::*;
use crate::mistake::{Mistake, nearest, suggest};

impl Compiler<'_> {
    /// The codes that stand in a message, or that a checker has by itself.
    pub(super) fn codes(&self) -> impl Iterator<Item = &str> {
        let written = self.ast.codes.iter().map(String::as_str);
        written
            .chain([Reported::DEFAULT_CODE, Reported::FAULT_CODE])
            .chain(self.ast.unifies.then_some(Reported::MISMATCH_CODE))
    }

    /// A test that waits for a code that nothing gives has most likely misspelled it.
    pub(crate) fn check_tested_codes(&mut self) {
        for Ident { text, span } in std::mem::take(&mut self.tested_codes) {
            if !self.given_codes.contains(&text) && !self.is_unread(&text) {
                let known = self.codes().chain(self.given_codes.iter().map(String::as_str));
                let error = Mistake::UnknownName.at(span, format!("there is no `{text}`"));
                let error = suggest(error, &text, known.filter(|_| !self.has_many_mistakes()));
                self.report(error);
            }
        }
    }
}

impl Body<'_, '_> {
    /// Whether `name` is a local, a constant or a context that holds a code.
    pub(super) fn holds_code(&mut self, name: &Ident) -> bool {
        let ty = match (self.binding(&name.text), self.cx.symbols.get(&name.text)) {
            (Some(local), _) => Some(self.locals[local].ty.clone()),
            (_, Some(&(Symbol::Context(id), _))) => Some(self.schema().contexts[id].ty.clone()),
            (_, Some(&(Symbol::Constant(id), _))) => self.cx.result(id),
            _ => None,
        };
        ty.is_some_and(|ty| *ty.required() == Ty::Code)
    }

    /// The code that a name is, where one is expected and the name has no other value.
    pub(super) fn new_code(&mut self, name: &Ident) -> Option<Expr> {
        let is_value = matches!(
            self.cx.symbols.get(&name.text),
            Some((Symbol::Constant(_) | Symbol::Context(_), _))
        );
        let codes = self.bindings.iter().filter(|each| self.locals[each.local].ty == Ty::Code);
        let is_misspelled = nearest(&name.text, codes.map(|each| each.name.as_str())).is_some();
        if is_value || is_misspelled || matches!(&name.text[..], "nil" | "true" | "false" | "super")
        {
            return None;
        }
        if self.cx.functions[self.function].role == Role::Test {
            self.cx.tested_codes.push(name.clone());
        } else {
            self.cx.given_codes.insert(name.text.clone());
        }
        Some(Expr::text(&name.text).typed(Ty::Code))
    }

    /// Notes a code that is passed by its name, as a test may do too.
    pub(super) fn note_given_code(&mut self, ast: &ast::Expr, value: &Expr) {
        if let (Some(name), ExprKind::Literal(_), Ty::Code) =
            (ast.as_name(), &value.kind, &value.ty)
        {
            self.cx.given_codes.insert(name.text.clone());
        }
    }
}
