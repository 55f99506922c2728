//! The functions that a table of overloads becomes.

use crate::ast::{Ident, Row};
use crate::compiler::{Compiler, Question, Source, Symbol, Table, param};
use crate::ir::*;

impl<'a> Compiler<'a> {
    pub(super) fn add_table(&mut self, name: &Ident, doc: &str, rows: &'a [Row]) {
        let table = self.tables.len();
        let result = match rows.iter().all(|row| row.result.is_some()) {
            true => Ty::TYPE,
            false => Ty::TYPE.optional(),
        };
        let overload = Ty::Tuple(vec![Ty::Tuple(vec![Ty::Id, Ty::TYPE]).list(), result]);
        let args = param("args", Ty::TYPE.list());
        let [fitting, candidates] = [Question::Fitting, Question::Candidates].map(|question| {
            let (words, result) = match question {
                Question::Fitting => (name.text.clone(), overload.clone().optional()),
                Question::Candidates => {
                    (format!("{} candidates", name.text), overload.clone().list())
                }
            };
            let mut add = |words: &str, role, params, source, span| {
                self.add_function(words, role, params, result.clone(), source, span)
            };
            let of_row = |row: &'a Row| {
                let (words, source) =
                    (format!("{words} {}", row.names[0].text), Source::Row(row, question));
                (row, add(&words, Role::Row, vec![args.clone()], source, row.span))
            };
            let rows = rows.iter().map(of_row).collect();
            let params = vec![param("name", Ty::Id), args.clone()];
            (add(&words, Role::Derived, params, Source::Table(table, question), name.span), rows)
        });
        self.functions[fitting.0].doc = doc.into();
        let (words, source) = (format!("{} names", name.text), Source::RowNames(rows));
        let names =
            self.add_function(&words, Role::Constant, Vec::new(), Ty::Id.set(), source, name.span);
        self.tables.push(Table { answers: [fitting, candidates], names });
        self.declare(name, Symbol::Table(table));
    }
}
