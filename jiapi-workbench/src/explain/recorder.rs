//! Watches the machine, and keeps the operations that a reader would call steps.

use std::cell::RefCell;
use std::ops::Range;

use jiapi_eval::{Env, Flow, Frame, Machine, Observer, Value};
use jiapi_spec::ir::*;

use super::captions::{caption, describe, is_derived, negation, origin};
use super::derivation::{Derivation, MESSAGE, Origin, Step};
use crate::constants::is_constant;

/// More than anyone reads; an endless recursion would have far more.
const MAX_STEPS: usize = 20_000;
const MAX_DEPTH: usize = 60;

#[derive(Default)]
pub struct Recorder(RefCell<Derivation>);

impl Recorder {
    pub fn take(&self) -> Derivation {
        self.0.take()
    }

    fn change<R>(&self, change: impl FnOnce(&mut Derivation) -> R) -> R {
        change(&mut self.0.borrow_mut())
    }

    /// Starts a step, under which further ones stand until it is closed.
    fn open(&self, text: String, origin: Origin) -> usize {
        self.change(|derivation| {
            derivation.steps.push(Step { depth: derivation.depth, holds: None, text, origin });
            derivation.depth += 1;
            derivation.steps.len() - 1
        })
    }

    fn close(
        &self,
        machine: &Machine,
        index: usize,
        value: Option<Value>,
        ty: &Ty,
        is_negated: bool,
    ) {
        let (holds, suffix) = match value {
            Some(Value::Bool(holds)) => (Some(holds != is_negated), String::new()),
            None | Some(Value::Unit) => (None, String::new()),
            Some(value) => (None, format!(" = {}", describe(machine, &value, ty, 2))),
        };
        self.change(|derivation| {
            derivation.depth -= 1;
            derivation.steps[index].holds = holds;
            derivation.steps[index].text += &suffix;
        });
    }
}

impl Observer for Recorder {
    fn mark(&self) -> usize {
        self.0.borrow().steps.len()
    }

    fn keyed(&self, machine: &Machine, key: &Value, ty: &Ty) {
        let key = describe(machine, key, ty, 1);
        self.change(|Derivation { steps, depth, .. }| {
            steps
                .iter_mut()
                .rfind(|step| step.depth + 1 == *depth)
                .map(|step| step.text += &format!(" {key}"))
        });
    }

    fn round(&self, number: usize) {
        self.change(|Derivation { steps, depth, .. }| {
            let (text, origin) = (format!("round {number}"), Origin::Unplaced);
            steps.extend((steps.len() < MAX_STEPS).then_some(Step {
                depth: *depth,
                holds: None,
                text,
                origin,
            }));
        });
    }

    /// Drops premises that turned out not to decide anything. What checked a node stays.
    fn undecisive(&self, marks: Range<usize>) {
        let Derivation { steps, depth, .. } = &mut *self.0.borrow_mut();
        if steps[marks.clone()]
            .iter()
            .all(|step| step.depth > *depth && !step.text.starts_with("T(") || step.holds.is_some())
        {
            steps.drain(marks);
        }
    }

    /// How a derived function picks its clause is no step, nor is the arm for another variant.
    fn branched(
        &self,
        machine: &Machine,
        frame: &Frame,
        condition: &Expr,
        holds: bool,
        start: usize,
    ) {
        let is_other_arm = !holds
            && matches!(
                (condition.op(), condition.operands()),
                (Some(Op::Is(_)), [Expr { ty: Ty::Enum(_), .. }])
            );
        let is_dispatch = || {
            is_derived(machine.spec, frame.function)
                && !is_in_row(machine, frame)
                && condition.find(&|part| matches!(part.op(), Some(Op::Call(_)))).is_none()
        };
        if is_other_arm || is_dispatch() {
            self.undecisive(start..self.mark());
        }
    }

    fn operation<'s>(
        &self,
        machine: &Machine<'s>,
        env: &Env,
        frame: &mut Frame,
        expr: &'s Expr,
        op: &'s Op,
        operands: &'s [Expr],
    ) -> Flow {
        let is_full = self.change(|derivation| {
            derivation.steps.len() >= MAX_STEPS || derivation.depth >= MAX_DEPTH
        });
        let is_machinery =
            *op == Op::Follows || operands.first().and_then(Expr::op) == Some(&Op::ErrorsSeen);
        // A constant that is a formula is a premise like any other.
        let only_names = expr.ty != Ty::Bool
            && matches!(op, Op::Call(id) if is_constant(&machine.spec.functions[*id]));
        if is_full
            || is_machinery
            || only_names
            || matches!(op, Op::Format | Op::Join | Op::Place(_))
        {
            self.change(|derivation| derivation.abridged |= is_full);
            let result = machine.unobserved(|| machine.operation(env, frame, expr, op, operands));
            if *op == Op::Follows && !is_full && matches!(result, Ok(Value::Bool(true))) {
                let text = format!("{}, since a value that it used has an `Error`", MESSAGE[2]);
                let index = self.open(text, Origin::Unplaced);
                self.close(machine, index, None, &expr.ty, false);
            }
            return result;
        }
        if let Op::Control(control) = op
            && control.has_block()
        {
            let index =
                self.open(format!("{control:?}").to_lowercase(), origin(machine, expr.span));
            let result = machine.operation(env, frame, expr, op, operands);
            self.close(machine, index, result.as_ref().ok().cloned(), &expr.ty, false);
            return result;
        }
        let is_step = match op {
            Op::Control(control) => matches!(control, Control::Defer { .. } | Control::Add(_)),
            Op::Call(id) => {
                !machine.spec.functions[*id].effects.builds
                    && !is_clause_of(machine.spec, *id, frame.function)
            }
            Op::Infer(infer) => {
                matches!(infer, Infer::Unify | Infer::Instantiate | Infer::Contains)
            }
            Op::Equal if is_in_row(machine, frame) => operands[0].op() != Some(&Op::Size),
            Op::Equal => !is_derived(machine.spec, frame.function),
            Op::Contains => {
                is_in_row(machine, frame) || !matches!(operands[1].op(), Some(Op::Range { .. }))
            }
            // A comparison that `zip` or `min` makes has no operands of its own in the spec.
            Op::Compare(_) => operands[0].span != expr.span,
            Op::Visit | Op::Lookup(_) | Op::Declare { .. } | Op::Report(_) | Op::Is(_) => true,
            _ => matches!(op, Op::AtomicLess | Op::AtomicLub | Op::AtomicGlb),
        };
        if !is_step {
            // A clause has no step of its own: it is the source of its dispatcher's.
            if let Op::Call(id) = op
                && is_clause_of(machine.spec, *id, frame.function)
            {
                let place = origin(machine, machine.spec.functions[*id].span);
                self.change(|derivation| {
                    derivation
                        .steps
                        .iter_mut()
                        .rfind(|step| step.depth + 1 == derivation.depth)
                        .map(|step| step.origin = place)
                });
            }
            return machine.operation(env, frame, expr, op, operands);
        }
        let mut args = if let Op::Report(_) = op {
            machine.unobserved(|| machine.values(env, frame, operands))?
        } else {
            machine.values(env, frame, operands)?
        };
        // Members that have become equal are one to `in`, and are shown so.
        if matches!(op, Op::Contains | Op::Infer(Infer::Contains)) {
            args[1] = machine.resolved_value(&args[1]);
        }
        let shown: Vec<_> = args
            .iter()
            .zip(operands)
            .map(|(value, operand)| describe(machine, value, &operand.ty, 2))
            .collect();
        let (text, origin) = caption(machine, frame, expr, op, &args, &shown);
        let negation = negation(machine, expr, &text)
            .filter(|_| expr.ty == Ty::Bool && !is_derived(machine.spec, frame.function));
        let (is_negated, text) = (negation.is_some(), negation.unwrap_or(text));
        let is_repeat = *op == Op::Visit && machine.type_of(args[0].node()).is_some();
        // A deferred item is asked for once by its user, and once more where it was deferred.
        if *op == Op::Visit
            && machine.spec.functions[frame.function].role == Role::Waiting
            && self
                .change(|derivation| derivation.steps.last().is_some_and(|step| step.text == text))
        {
            return Ok(machine.apply(env, frame, expr, op, args)?);
        }
        let index = self.open(text, origin);
        let result = machine.apply(env, frame, expr, op, args.clone());
        let value = if *op == Op::Visit {
            machine.type_of(args[0].node()).map(Value::Type)
        } else {
            result.clone().ok()
        };
        self.close(machine, index, value, &expr.ty, is_negated);
        self.change(|derivation| {
            derivation.steps.truncate(if is_repeat { index } else { usize::MAX })
        });
        Ok(result?)
    }
}

fn is_clause_of(spec: &Spec, callee: FunctionId, caller: FunctionId) -> bool {
    let is_operator = spec.operators.iter().any(|&(_, id)| id == callee);
    let is_of_table = [callee, caller].iter().any(|&id| spec.functions[id].role == Role::Row);
    is_derived(spec, caller) && !is_operator && !is_of_table && callee != caller
}

fn is_in_row(machine: &Machine, frame: &Frame) -> bool {
    machine.spec.functions[frame.function].role == Role::Row
}
