//! Asks a table of overloads: picks the rows that have a name.

use std::collections::BTreeSet;

use super::{Body, Want};
use crate::ast::{self, Ident, Row};
use crate::compiler::{Question, Symbol};
use crate::ir::*;
use crate::mistake::Mistake;

pub(super) fn id(name: &Ident) -> Expr {
    Expr::text(&name.text).typed(Ty::Id)
}

/// The set of the rows' names.
pub(super) fn names(rows: &[Row]) -> Expr {
    let mut seen = BTreeSet::new();
    let names = rows.iter().flat_map(|row| &row.names).filter(|name| seen.insert(&name.text));
    let names: Vec<_> = names.map(id).collect();
    Op::Collection.of(names, Ty::Id.set())
}

impl Body<'_, '_> {
    /// The body of a function of a name and the arguments.
    pub(super) fn ask_rows(&mut self, table: usize, question: Question) -> Expr {
        let rows = self.cx.tables[table].answers[question as usize].1.clone();
        let result = self.cx.functions[self.function].result.clone();
        // Names that have the same rows share a branch.
        let mut branches: Vec<(Vec<&Ident>, Vec<FunctionId>)> = Vec::new();
        for name in rows.iter().flat_map(|(row, _)| &row.names) {
            let is_same = |other: &Ident| other.text == name.text;
            let own = rows.iter().filter(|(row, _)| row.names.iter().any(is_same));
            let own: Vec<_> = own.map(|(_, function)| *function).collect();
            match branches.iter_mut().find(|(_, functions)| *functions == own) {
                Some((names, _)) if names.iter().copied().any(is_same) => {}
                Some((names, _)) => names.push(name),
                None => branches.push((vec![name], own)),
            }
        }
        let (name, args) = (self.read(LocalId(0)), self.read(LocalId(1)));
        let mut steps = Vec::new();
        for (names, functions) in branches {
            let tests = names.into_iter().map(|each| name.clone().equals(id(each)));
            let calls =
                functions.iter().map(|&row| Op::Call(row).of([args.clone()], result.clone()));
            let answer = match question {
                Question::Fitting => self.first_present(calls.collect()),
                Question::Candidates => self.gather(|this, all| {
                    let add =
                        |call| this.each(Loop::Each, call, |_, overload| all.insert(overload));
                    (Expr::block(calls.map(add).collect::<Vec<_>>()), result.clone())
                }),
            };
            steps.push(any(&tests.collect::<Vec<_>>()).then(answer.returned()));
        }
        steps.push(match question {
            Question::Fitting => Expr::nil(&result),
            Question::Candidates => Op::Collection.of([], result),
        });
        Expr::block(steps)
    }

    /// Returns the first of some optionals that is not `nil`, or else gives the last.
    fn first_present(&mut self, mut values: Vec<Expr>) -> Expr {
        let last = values.pop();
        let attempt = |value| {
            self.if_present(value, |_, found| found.some().returned().dropped(), |_| Expr::unit())
        };
        Expr::block(values.into_iter().map(attempt).chain(last).collect::<Vec<_>>())
    }

    /// `candidates(table, name, args)`.
    pub(super) fn candidates(
        &mut self,
        call: &Ident,
        table: &ast::Expr,
        rest: &[ast::Expr],
        want: Want,
    ) -> Expr {
        let pick = |symbol| if let Symbol::Table(table) = symbol { Some(table) } else { None };
        let table = match table.as_name() {
            Some(name) => self.declared(name, "table of overloads", pick),
            None => {
                self.error(
                    Mistake::Mismatch.at(table.span, "expected the name of a table of overloads"),
                );
                None
            }
        };
        let Some(table) = table else { return self.abandon(rest) };
        let function = self.cx.tables[table].answers[Question::Candidates as usize].0;
        self.call_symbol(Symbol::Function(function), call, rest, want)
    }
}

/// A disjunction that is no deeper than it must be, however many names a row has.
fn any(tests: &[Expr]) -> Expr {
    match tests {
        [only] => only.clone(),
        _ if tests.len() <= 32 => tests.iter().cloned().fold(Expr::bool(false), Expr::or),
        _ => any(&tests[..tests.len() / 2]).or(any(&tests[tests.len() / 2..])),
    }
}
