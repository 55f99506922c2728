//! The walks over the tree that no action spells out.

use jiapi_runtime::Span;

use crate::compiler::{Source, param};
use crate::ir::*;
use crate::typing::Body;

impl Body<'_, '_> {
    /// Runs a statement for each child of `node`, which is of this `kind`.
    fn each_child(
        &mut self,
        kind: usize,
        node: &Expr,
        statement: &mut impl FnMut(&mut Self, Expr) -> Expr,
    ) -> Expr {
        let fields = (0..self.schema().nodes[kind].fields.len())
            .map(|index| node.clone().field(self.schema(), Constructor::Node(kind), index));
        let children: Vec<_> = fields
            .filter(|field| self.schema().holds(&field.ty, &|part| matches!(part, Ty::Node(_))))
            .collect();
        Expr::block(
            children
                .into_iter()
                .map(|child| self.each_present(child, statement))
                .collect::<Vec<_>>(),
        )
    }

    /// For each of `kinds` that has children, the statement for them.
    fn each_child_by_kind(
        &mut self,
        kinds: &Cases,
        statement: &mut impl FnMut(&mut Self, Expr) -> Expr,
    ) -> Vec<(Expr, Expr)> {
        let node = self.param(0);
        let rungs = kinds.listed().map(|kind| {
            (node.clone().one_of(Cases::one(kind)), self.each_child(kind, &node, statement))
        });
        rungs.filter(|(_, statement)| !statement.is(&Literal::Unit)).collect()
    }

    pub(super) fn visit_children(&mut self, kind: usize) -> Expr {
        self.each_child(kind, &self.param(0), &mut |_, child| Op::Visit.of([child], Ty::Unit))
    }

    pub(crate) fn children(&mut self, node: Expr) -> Expr {
        let (params, result) = (vec![param("node", Ty::NODE)], Ty::NODE.list());
        let made = self.cx.children;
        let id = made.unwrap_or_else(|| {
            self.cx.add_function(
                "children",
                Role::Derived,
                params,
                result.clone(),
                Source::ListChildren,
                Span::default(),
            )
        });
        self.cx.children = Some(id);
        Op::Call(id).of([node], result)
    }

    pub(super) fn list_children(&mut self) -> Expr {
        self.gather(|this, children| {
            let rungs = this
                .each_child_by_kind(&this.schema().cases(&Ty::NODE), &mut |_, child| {
                    children.insert(child)
                });
            (Expr::ladder(rungs, Expr::unit()), Ty::NODE.list())
        })
    }

    /// A node without an action visits its children if the pass gives nothing, and gives `nil` if
    /// it gives an optional. For any other pass, typing has seen to it that there is no such node.
    pub(super) fn dispatch_pass(&mut self, pass: usize) -> Expr {
        let (actions, params) = (self.cx.passes[pass].actions.clone(), self.params());
        let (own, result) = (self.function, self.cx.functions[self.function].result.clone());
        let rest = actions
            .iter()
            .fold(self.schema().cases(&Ty::NODE), |rest, (kinds, _)| rest.without(kinds));
        let rung = |(kinds, id)| {
            (params[0].clone().one_of(kinds), Op::Call(id).of(params.clone(), result.clone()))
        };
        let mut rungs: Vec<_> = actions.into_iter().map(rung).collect();
        let (default, stopped) = match &result {
            Ty::Unit => {
                rungs.extend(self.each_child_by_kind(&rest, &mut |_, child| {
                    Op::Call(own).of([&[child], &params[1..]].concat(), Ty::Unit)
                }));
                (Expr::unit(), Some(Expr::unit()))
            }
            Ty::Optional(_) => (Expr::nil(&result), None),
            _ => (
                rungs.pop().map_or(Expr::unknown(), |(_, call)| call),
                (result == Ty::TYPE).then(Expr::error),
            ),
        };
        let body = Expr::ladder(rungs, default);
        match stopped {
            Some(stopped) => Op::Recover.of([stopped, body], result),
            None => body,
        }
    }
}
