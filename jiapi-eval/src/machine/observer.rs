//! How a tool watches the machine work, and what it tells the machine about laws.

use std::ops::Range;
use std::rc::Rc;

use jiapi_spec::ir::{Expr, FunctionId, LocalId, Op, Ty};

use super::{Env, Exit, Flow, Frame, Machine, Value};

/// Watches an evaluation, without changing its result.
pub trait Observer {
    /// A function starts.
    fn entered(&self, _function: FunctionId) {}

    /// A message of the spec is made.
    fn reported(&self, _code: &str) {}

    /// Stands around each operation, which it must have the machine do once.
    fn operation<'s>(
        &self,
        machine: &Machine<'s>,
        env: &Env,
        frame: &mut Frame,
        expr: &'s Expr,
        op: &'s Op,
        operands: &'s [Expr],
    ) -> Flow {
        machine.operation(env, frame, expr, op, operands)
    }

    /// The running operation goes through these fields of a type or a record, or through this key.
    fn walked(&self, _values: &[Value]) {}

    /// A loop starts on an element of this collection.
    fn iterated(&self, _: &Machine, _: &Frame, _collection: &Expr) {}

    /// Stands around each insertion into the collection in a local, which it must do once.
    fn insertion(&self, _: &Machine, frame: &mut Frame, _: &Expr, local: LocalId, item: Value) {
        frame.locals[local.0].insert(item);
    }

    /// An `instance` has its key.
    fn keyed(&self, _: &Machine, _key: &Value, _: &Ty) {}

    /// A round of a `fixpoint` starts, counted from 1.
    fn round(&self, _number: usize) {}

    /// How far the evaluation has come, in the observer's own measure.
    fn mark(&self) -> usize {
        0
    }

    /// What was evaluated between these marks did not decide its connective or quantifier.
    fn undecisive(&self, _marks: Range<usize>) {}

    /// A conditional has evaluated its condition, from the mark `start` on.
    fn branched(&self, _: &Machine, _: &Frame, _condition: &Expr, _holds: bool, _start: usize) {}
}

/// The meaning of what only a law can say.
pub trait Model {
    /// The list of types that a quantifier over all types ranges over.
    fn universe(&self) -> Value;

    /// Whether a `given` predicate holds.
    fn holds(&self, predicate: FunctionId, args: &[Value]) -> bool;
}

impl<'s> Machine<'s> {
    /// Without a model, there are no types to range over and no `given` predicate holds.
    pub fn with_model(self, model: Rc<dyn Model>) -> Self {
        Machine { model: Some(model), ..self }
    }

    /// Runs `work` under this observer in place of any other.
    pub fn observed<R>(&self, observer: Rc<dyn Observer>, work: impl FnOnce() -> R) -> R {
        self.under(Some(observer), work)
    }

    /// Runs `work` out of the observer's sight.
    pub fn unobserved<R>(&self, work: impl FnOnce() -> R) -> R {
        self.under(None, work)
    }

    fn under<R>(&self, observer: Option<Rc<dyn Observer>>, work: impl FnOnce() -> R) -> R {
        let outer = self.observer.replace(observer);
        let result = work();
        self.observer.replace(outer);
        result
    }

    pub(super) fn observer(&self) -> Option<Rc<dyn Observer>> {
        self.observer.borrow().clone()
    }

    pub(super) fn tell<R: Default>(&self, event: impl FnOnce(&dyn Observer) -> R) -> R {
        self.observer().map(|observer| event(&*observer)).unwrap_or_default()
    }

    pub(super) fn mark(&self) -> usize {
        self.tell(|observer| observer.mark())
    }

    pub(super) fn condition(
        &self,
        env: &Env,
        frame: &mut Frame,
        condition: &'s Expr,
    ) -> Result<bool, Exit> {
        let start = self.mark();
        let holds = self.eval(env, frame, condition)?.bool();
        self.tell(|observer| observer.branched(self, frame, condition, holds, start));
        Ok(holds)
    }
}
