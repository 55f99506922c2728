//! Gives every declaration its meaning, and every function its signature.

mod actions;
mod annotations;
mod definitions;
mod header;
mod laws;
mod order;
mod overloads;
mod overrides;
mod shapes;
mod state;

use jiapi_runtime::{Diagnostic, Span};

pub use self::annotations::BUILT_IN as BUILT_IN_ANNOTATIONS;
pub use self::overrides::Overridden;
use crate::ast::{self, Ident, ItemKind, Section};
use crate::compiler::{Compiler, Symbol};
use crate::files::Files;
use crate::ir::Constructor;
use crate::mistake::Mistake;

pub fn resolve<'a>(
    files: &'a Files,
    ast: &'a ast::Spec,
    diagnostics: &'a mut Vec<Diagnostic>,
) -> Compiler<'a> {
    let mut compiler = Compiler {
        files,
        ast,
        diagnostics,
        header: Default::default(),
        schema: Default::default(),
        parser: None,
        symbols: Default::default(),
        used: Default::default(),
        functions: Vec::new(),
        sources: Vec::new(),
        families: Vec::new(),
        passes: Vec::new(),
        tables: Vec::new(),
        actions: Vec::new(),
        context_defaults: Vec::new(),
        tests: Vec::new(),
        laws: Default::default(),
        shows: Vec::new(),
        children: None,
        unifier: None,
        given_codes: Default::default(),
        tested_codes: Vec::new(),
        waiting: 0,
        overridden: Vec::new(),
        clashes: Vec::new(),
        log: None,
    };
    compiler.check_sections();
    compiler.resolve_header();
    compiler.resolve_atomics();
    compiler.add_variables();
    compiler.resolve_shapes();
    compiler.resolve_grammar();
    compiler.resolve_state();
    compiler.resolve_definitions();
    compiler.resolve_actions();
    compiler.resolve_laws();
    compiler.diagnostics.append(&mut compiler.clashes);
    compiler
}

impl Compiler<'_> {
    /// Declares a name, and tells whether it was free.
    fn declare(&mut self, name: &Ident, symbol: Symbol) -> bool {
        if let Some(&(_, first)) = self.symbols.get(&name.text) {
            let (first, second) = (first.min(name.span), first.max(name.span));
            self.duplicate(&Ident { text: name.text.clone(), span: second }, first);
            return false;
        }
        self.symbols.insert(name.text.clone(), (symbol, name.span));
        true
    }

    /// Only a spec that works with variables has the types `Unknown` and `Rigid`.
    fn add_variables(&mut self) {
        let is_own = |word: &str| self.ast.items.iter().any(|item| item.kind.declares(word));
        let is_called = |word: &&str| self.ast.called.contains(*word) && !is_own(word);
        let binds = self
            .ast
            .items
            .iter()
            .any(|item| matches!(&item.kind, ItemKind::Constr(shape) if shape.binds.is_some()));
        let has_rigid = binds || ["rigid", "free", "Rigid"].iter().any(is_called);
        if has_rigid || self.ast.unifies || crate::typing::ON_VARIABLES.iter().any(is_called) {
            let cases =
                [Some(self.schema.add_unknown()), has_rigid.then(|| self.schema.add_rigid())];
            for case in
                cases.into_iter().flatten().filter(|&case| !is_own(&self.schema.types[case].name))
            {
                let name = &self.schema.types[case].name;
                self.symbols.insert(
                    name.clone(),
                    (Symbol::Constructor(Constructor::Type(case)), Span::default()),
                );
                self.used.insert(name.clone());
            }
        }
    }

    /// Reports the first declaration that is out of place: a missing `%%` moves all the rest.
    fn check_sections(&mut self) {
        use ItemKind::*;
        for item in &self.ast.items {
            let (home, words) = match item.kind {
                Link(_) | PartOf(_) | File(_) | Package(_) | Import(_) | Code(_) | Host(_)
                | Grammar(..) => (Section::Header, "the header, before the first `%%`"),
                Def(_) | Overloads(..) | Law { .. } | Given(_) | Waive { .. }
                    if item.section >= Section::Clauses =>
                {
                    continue;
                }
                Def(_) | Overloads(..) | Law { .. } | Given(_) | Waive { .. } => {
                    (Section::Clauses, "one of the sections after the second `%%`")
                }
                Clause { .. } => (Section::Clauses, "the clauses, after the second `%%`"),
                Action(_) => (Section::Actions, "the actions, after the third `%%`"),
                Test { .. } | Sample(_) => (Section::Tests, "the tests, after the fourth `%%`"),
                _ => (Section::Types, "the types and syntax, after the first `%%`"),
            };
            if item.section != home {
                let error = Mistake::Section.at(item.span, format!("this belongs in {words}"));
                return self.report(error.with_note(
                    "a spec reads: header %% types and syntax %% clauses %% actions %% tests",
                ));
            }
        }
    }
}
