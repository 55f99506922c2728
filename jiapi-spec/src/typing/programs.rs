//! `parse("…")`. The text is parsed here, and stands for the constructors of its tree.

use jiapi_runtime::support::parsing::{Fields, Part};
use jiapi_runtime::{NodeId, Span};

use super::Body;
use crate::ast::{self, Ident, Program};
use crate::ir::*;
use crate::mistake::Mistake;

/// A tree is a formula here, which the passes and rustc recurse over.
const MAX_DEPTH: usize = 100;

impl Body<'_, '_> {
    pub(super) fn parsed(&mut self, span: Span, rule: Option<&Ident>, program: &Program) -> Expr {
        if let Some(&(_, own)) = self.cx.symbols.get("parse") {
            let error =
                Mistake::Duplicate.at(span, "in a spec with a grammar, `parse` reads source text");
            return self.error(error.with_label(own, "give this another name"));
        }
        let mut nodes = Vec::new();
        let mut add = |kind, _, fields: &Fields| {
            nodes.push((kind, fields.clone().into_owned()));
            NodeId::new(nodes.len() - 1)
        };
        let Some(parser) = &self.cx.parser else { return Expr::unknown() };
        let start = rule.map_or(parser.table.start, |rule| parser.starts[&rule.text]);
        match parser.parse_from(start, &program.text, span.file, &mut add) {
            Ok(root) => self.tree(&nodes, root, 0).unwrap_or_else(|| {
                let error = Mistake::Limit
                    .at(span, format!("the tree of a test can have {MAX_DEPTH} levels"));
                self.error(
                    error.with_help("put this program in a file, for `jiapi test --programs`"),
                )
            }),
            Err(mut error) => {
                let labels = error.labels.iter_mut().map(|label| &mut label.span);
                let fixes = error.fixes.iter_mut().map(|fix| &mut fix.span);
                for span in labels.chain(fixes).chain([&mut error.span]) {
                    [span.start, span.end] =
                        [span.start, span.end].map(|at| program.offsets[at as usize]);
                }
                error.message = error.message.replace("the end of the file", "the end of the text");
                self.error(*error)
            }
        }
    }

    fn tree(&mut self, nodes: &[(usize, Fields)], root: NodeId, depth: usize) -> Option<Expr> {
        let (kind, parts) = nodes.get(root.index()).filter(|_| depth < MAX_DEPTH)?;
        let mut values = Vec::new();
        for (index, Field { ty, .. }) in
            self.schema().nodes[*kind].fields.clone().iter().enumerate()
        {
            let items = parts.all(index).map(|part| self.part(nodes, part, ty.held(), depth));
            let mut items = items.collect::<Option<Vec<_>>>()?;
            values.push(match ty {
                Ty::List(_) => Op::Collection.of(items, ty.clone()),
                Ty::Optional(held) => items.pop().map_or(Expr::nil(held), Expr::some),
                _ => items.pop().unwrap_or(Expr::bool(false)),
            });
        }
        let constructor = Constructor::Node(*kind);
        Some(Op::Construct(constructor).of(values, constructor.ty()))
    }

    fn part(
        &mut self,
        nodes: &[(usize, Fields)],
        part: &Part,
        ty: &Ty,
        depth: usize,
    ) -> Option<Expr> {
        let literal = match (part, ty) {
            (Part::Node(node), _) => return self.tree(nodes, *node, depth + 1),
            (&Part::Constant(case), Ty::Type(_)) => {
                let constructor = Constructor::Type(case);
                return Some(Op::Construct(constructor).of([], constructor.ty()));
            }
            (Part::Constant(truth), Ty::Bool) => Literal::Bool(*truth == 1),
            (Part::Constant(variant), _) => Literal::Variant(*variant),
            (Part::Text(_, text), _) => Literal::Text(text.to_string()),
            (Part::Int(number), _) => Literal::Int(*number),
            (Part::Real(number), _) => Literal::Real(number.0),
        };
        Some(Expr::literal(literal, ty.clone()))
    }

    /// A call of `parse` that has not been read as source text.
    pub(super) fn misplaced_parse(&mut self, name: &Ident, args: &[ast::Expr]) -> Expr {
        let error = match self.cx.files.all.iter().any(|file| file.is_grammar) {
            true => Mistake::Arguments
                .at(name.span, "`parse` takes source text that is written out")
                .with_help("write `parse(\"…\")`, or `parse(rule, \"…\")` for a part of a program"),
            false => Mistake::UnknownName
                .at(name.span, "`parse` needs a grammar, and this spec has none")
                .with_help("write `grammar \"language.pest\"` in the header"),
        };
        if self.cx.is_unread("grammar") { self.abandon(args) } else { self.error(error) }
    }
}
