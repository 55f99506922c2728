//! The built-in functions on a graph, which a function from a vertex to its neighbours gives.

use super::Body;
use crate::ast;
use crate::ir::*;

impl Body<'_, '_> {
    pub(super) fn components(&mut self, args: &[ast::Expr]) -> Expr {
        let Some((binder, body)) = self.function(&args[1], "components(xs, x -> ys)") else {
            return Expr::unknown();
        };
        let source = self.collection_value(&args[0], None);
        let vertex = source.ty.element().unwrap_or(Ty::Unknown);
        let targets = vertex.clone().list();
        let graph = self.gather(|this, graph| {
            let pair = Ty::Tuple(vec![vertex.clone(), targets.clone()]);
            let statement = this.generate(Loop::Each, &binder, source, |this, item| {
                let needed = this.collection_value(body, Some(&targets));
                // What is no vertex is ignored, so it may be of a wider annotation, or `nil`.
                let fits = needed
                    .ty
                    .element()
                    .is_some_and(|each| each.required().erased() == vertex.erased());
                let needed = match fits
                    && vertex.element().is_none()
                    && !matches!(needed.ty, Ty::Map(..))
                {
                    true => this.gather(|this, all| {
                        (this.each_present(needed, &mut |_, it| all.insert(it)), targets.clone())
                    }),
                    false => this.coerce(needed, &targets),
                };
                graph.insert(Op::Tuple.of([item, needed], pair.clone()))
            });
            (statement, pair.list())
        });
        Op::Components.of([graph], targets.list())
    }

    /// A search by breadth. Its queue is a list that is walked while it grows.
    pub(super) fn reach(&mut self, args: &[ast::Expr]) -> Expr {
        let Some((binder, body)) = self.function(&args[1], "reach(xs, x -> ys)") else {
            return Expr::unknown();
        };
        let starts = self.collection_value(&args[0], None);
        let sample = |all: &Expr| Expr::unknown().typed(all.ty.element().unwrap_or(Ty::Unknown));
        let vertex = self.widen(binder.span, &sample(&starts));
        let ty = Ty::Map(vertex.clone().into(), vertex.clone().into());
        let (found, queue) =
            (self.variable("found", ty.clone()), self.variable("queue", vertex.clone().list()));
        let visit = |this: &mut Self, all: Expr, from: Option<Expr>| {
            let all = this.coerce(all, &vertex.clone().list());
            this.each(Loop::Each, all, |this, next| {
                let is_known = Op::Contains.of([next.clone(), this.read(found)], Ty::Bool);
                let pair = Ty::Tuple(vec![vertex.clone(); 2]);
                let entry = Op::Tuple.of([next.clone(), from.unwrap_or(next.clone())], pair);
                is_known.negated().then(Expr::block([found.insert(entry), queue.insert(next)]))
            })
        };
        let start = visit(self, starts, None);
        let ends = [Expr::int(0), Expr::int(i64::MAX)];
        let positions = Op::Range { closed: false }.of(ends, Ty::Int.list());
        let search = self.each(Loop::Any, positions, |this, position| {
            let is_done = position.clone().equals(this.read(queue).size());
            let current = Op::Index.of([this.read(queue), position], vertex.clone());
            let current = Op::Collection.of([current], vertex.clone().list());
            let step = this.generate(Loop::Each, &binder, current, |this, current| {
                let next = this.collection_value(body, Some(&vertex.clone().list()));
                if next.ty.element() != Some(Ty::Nothing) {
                    this.widen(binder.span, &sample(&next));
                }
                visit(this, next, Some(current))
            });
            is_done.choose(Expr::bool(true), Expr::block([step, Expr::bool(false)]))
        });
        let empty = [(found, ty), (queue, vertex.list())];
        let [no_found, no_queue] = empty.map(|(local, ty)| local.bind(Op::Collection.of([], ty)));
        Expr::block([no_found, no_queue, start, search.dropped(), self.read(found)])
    }
}
