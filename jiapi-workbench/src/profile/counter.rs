//! Watches the machine, and charges each step to a place in the spec.

use std::cell::Cell;
use std::ops::Range;

use jiapi_eval::{Env, Flow, Frame, Machine, Observer, Value};
use jiapi_runtime::Span;
use jiapi_spec::ir::*;

use super::work;

pub struct Counter {
    /// By file and byte, the steps of the formulas that start there.
    steps: Vec<Vec<Cell<u64>>>,
    /// The innermost running operation that the spec's author wrote.
    here: Cell<Span>,
    /// By kind of node, its action, or its declaration if it has none.
    actions: Vec<Span>,
    /// By function, whether it is a constant that this check has computed.
    is_computed: Vec<Cell<bool>>,
}

impl Counter {
    pub fn new(spec: &Spec) -> Self {
        let bytes = |file: &jiapi_spec::File| vec![Cell::new(0); file.document.text.len()];
        let action = |(&id, node): (&FunctionId, &Shape)| match spec.functions[id].role {
            Role::Derived => declaration(spec, node),
            _ => spec.functions[id].span,
        };
        Counter {
            steps: spec.files.all.iter().map(bytes).collect(),
            here: Cell::default(),
            actions: spec.actions.iter().zip(&spec.schema.nodes).map(action).collect(),
            is_computed: vec![Cell::new(false); spec.functions.len()],
        }
    }

    /// The check of a tree starts, whose root is of this kind.
    pub fn start(&self, kind: usize) {
        self.here.set(self.actions[kind]);
        self.is_computed.iter().for_each(|is_computed| is_computed.set(false));
    }

    pub fn steps(&self, file: u32, bytes: Range<usize>) -> u64 {
        self.steps[file as usize][bytes].iter().map(Cell::get).sum()
    }

    fn charge(&self, place: Span, steps: usize) {
        if let Some(count) = self.steps[place.file as usize].get(place.start as usize) {
            count.update(|count| count + steps as u64);
        }
    }

    /// Derived code has no line of its own, so it counts for the operation that has led to it.
    fn place(&self, spec: &Spec, frame: &Frame, expr: &Expr) -> Span {
        let function = &spec.functions[frame.function];
        match function.role {
            Role::Derived | Role::Pass => self.here.get(),
            _ if expr.span == Span::default() => function.span,
            _ => expr.span,
        }
    }

    fn perform<'s>(
        &self,
        machine: &Machine<'s>,
        env: &Env,
        frame: &mut Frame,
        expr: &'s Expr,
        op: &'s Op,
        operands: &'s [Expr],
    ) -> Flow {
        // A generated checker computes such a constant only once, so doing it again is no cost of the spec's.
        if let Op::Call(id) = op
            && machine.spec.functions[*id].is_cached()
            && self.is_computed[id.0].replace(true)
        {
            return machine.unobserved(|| machine.operation(env, frame, expr, op, operands));
        }
        if !work::varies(machine.spec, op, operands) {
            return machine.operation(env, frame, expr, op, operands);
        }
        let args = machine.values(env, frame, operands)?;
        self.charge(self.here.get(), work::on_operands(expr, op, &args));
        let result = machine.apply(env, frame, expr, op, args)?;
        self.charge(self.here.get(), work::on_result(machine.spec, expr, op, &result));
        Ok(result)
    }
}

impl Observer for Counter {
    fn operation<'s>(
        &self,
        machine: &Machine<'s>,
        env: &Env,
        frame: &mut Frame,
        expr: &'s Expr,
        op: &'s Op,
        operands: &'s [Expr],
    ) -> Flow {
        let outer = self.here.replace(self.place(machine.spec, frame, expr));
        self.charge(self.here.get(), 1);
        let result = self.perform(machine, env, frame, expr, op, operands);
        self.here.set(outer);
        result
    }

    fn insertion(
        &self,
        machine: &Machine,
        frame: &mut Frame,
        expr: &Expr,
        local: LocalId,
        item: Value,
    ) {
        let steps = work::insert(&mut frame.locals[local.0], item);
        self.charge(self.place(machine.spec, frame, expr), 1 + steps);
    }

    fn iterated(&self, machine: &Machine, frame: &Frame, collection: &Expr) {
        self.charge(self.place(machine.spec, frame, collection), 1);
    }

    fn walked(&self, values: &[Value]) {
        self.charge(self.here.get(), values.len() + work::inside_all(values));
    }

    fn keyed(&self, _: &Machine, key: &Value, _: &Ty) {
        self.charge(self.here.get(), work::inside(key));
    }
}

/// The first declaration of the syntax that names this kind of node.
fn declaration(spec: &Spec, node: &Shape) -> Span {
    let syntax = spec.outline.iter().filter(|passage| passage.topic == Topic::Syntax);
    let names_it = |span: &Span| {
        let text = spec.files.quote(*span);
        text.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == node.name)
    };
    let own = syntax.clone().find(|passage| passage.title == node.name);
    own.map(|own| own.span)
        .or_else(|| syntax.map(|passage| passage.span).find(names_it))
        .unwrap_or_default()
}
