//! Reads the rows of a table of overloads.

use std::rc::Rc;

use super::declarations::title;
use super::{Pair, Parts, Reader, Rule};
use crate::ast::*;
use crate::mistake::Mistake;

impl Reader<'_> {
    /// The rows among `entries`, which stand under the `outer` clauses.
    pub(super) fn rows(&mut self, entries: Parts, outer: &[Rc<[Qualifier]>]) -> Vec<Row> {
        let mut rows = Vec::new();
        for entry in entries {
            let (rule, span) = (entry.as_rule(), self.span(&entry));
            let (mut parts, mut wheres) = (Parts::of(entry), outer.to_vec());
            if rule == Rule::row_group {
                wheres.push(self.qualifiers(parts.part()));
                rows.extend(self.rows(parts, &wheres));
                continue;
            }
            let names = Parts::of(parts.part()).map(|name| self.row_name(name)).collect();
            let (mut params, mut required) = (Vec::new(), 0);
            while let Some(mut param) = parts.maybe(Rule::row_param).map(Parts::of) {
                let name = self.ident(&param.part());
                if param.maybe(Rule::optional).is_none() {
                    if required < params.len() {
                        let message = format!(
                            "`{}` follows an optional parameter, so it needs a `?` too",
                            name.text
                        );
                        self.diagnostics.push(Mistake::Declaration.at(name.span, message));
                    }
                    required = params.len() + 1;
                }
                if params.iter().any(|(earlier, _): &(Ident, _)| earlier.text == name.text) {
                    let message = format!("this row has two parameters called `{}`", name.text);
                    self.diagnostics.push(Mistake::Duplicate.at(name.span, message));
                }
                params.push((name, self.expr(param.part())));
            }
            let result = parts.maybe(Rule::chain).map(|result| self.expr(result));
            wheres.extend(parts.next().map(|own| self.qualifiers(own)));
            rows.push(Row { names, params, required, result, wheres, span });
        }
        rows
    }

    fn row_name(&self, name: Pair) -> Ident {
        match name.as_rule() {
            Rule::string => Ident { span: self.span(&name), text: title(name) },
            _ => self.ident(&name),
        }
    }

    fn qualifiers(&mut self, clause: Pair) -> Rc<[Qualifier]> {
        let qualifier = |pair: Pair| match pair.as_rule() {
            Rule::parameter => Qualifier::Open(self.param(pair)),
            _ => Qualifier::Formula(self.expr(pair)),
        };
        Parts::of(clause).map(qualifier).collect()
    }
}
